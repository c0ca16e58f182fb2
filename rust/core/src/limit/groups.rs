//! Numbered things sorted into numbered groups.

pub struct Groups {
    group_of: Vec<usize>,
    starts: Vec<usize>,
    members: Vec<usize>,
}

impl Groups {
    /// From each thing's group.
    pub fn sorting(count: usize, groups: impl Iterator<Item = usize>) -> Self {
        let group_of: Vec<usize> = groups.collect();
        let mut starts = vec![0; count + 1];
        group_of.iter().for_each(|&group| starts[group + 1] += 1);
        (0..count).for_each(|group| starts[group + 1] += starts[group]);
        let (mut members, mut next) = (vec![0; group_of.len()], starts.clone());
        for (thing, &group) in group_of.iter().enumerate() {
            members[next[group]] = thing;
            next[group] += 1;
        }
        Self { group_of, starts, members }
    }

    /// The things that `pairs` connect, with groups in the order of their first members.
    pub fn joining(things: usize, pairs: impl Iterator<Item = (usize, usize)>) -> Self {
        let mut earlier: Vec<usize> = (0..things).collect();
        let first = |earlier: &[usize], mut thing: usize| {
            while earlier[thing] != thing {
                thing = earlier[thing];
            }
            thing
        };
        for (a, b) in pairs {
            let (a, b) = (first(&earlier, a), first(&earlier, b));
            earlier[a.max(b)] = a.min(b);
        }
        let (mut groups, mut count) = (Vec::with_capacity(things), 0);
        for (thing, &earlier) in earlier.iter().enumerate() {
            groups.push(if earlier == thing { count } else { groups[earlier] });
            count += usize::from(earlier == thing);
        }
        Self::sorting(count, groups.into_iter())
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn of(&self, thing: usize) -> usize {
        self.group_of[thing]
    }

    pub fn members(&self, group: usize) -> &[usize] {
        &self.members[self.starts[group]..self.starts[group + 1]]
    }
}
