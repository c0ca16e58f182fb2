//! The angles that fix a mechanism, and where a search for them starts.
//!
//! Angles run from +x towards +z. A fan of n blocks has the jumps' directions β0 > … > β(n−1)
//! across its rays, and then the blocks' directions a1 ≥ … ≥ an. A design is the right fan's angles,
//! then the left fan's (mirrored) if there is one, then the wedge's direction a0 if that is free.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A fan on each side. The wedge moves straight down unless the footing can sway.
    DoubleSided { sway: bool },
    /// One fan, which the footing moves towards.
    OneSided { leftwards: bool },
}

/// What a search may be asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    OneWedge(Kind),
    /// Two wedges that slide apart under a smooth base, each with its fan.
    Hill,
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub kind: Kind,
    pub blocks: usize,
}

impl Layout {
    pub fn fans(&self) -> usize {
        if matches!(self.kind, Kind::DoubleSided { .. }) { 2 } else { 1 }
    }

    pub fn dimension(&self) -> usize {
        2 * self.blocks * self.fans() + usize::from(self.kind != Kind::DoubleSided { sway: false })
    }

    /// A fan's β and a.
    pub fn fan<'a>(&self, design: &'a [f64], fan: usize) -> (&'a [f64], &'a [f64]) {
        design[2 * self.blocks * fan..][..2 * self.blocks].split_at(self.blocks)
    }

    /// a0
    pub fn wedge(&self, design: &[f64]) -> f64 {
        design.get(2 * self.blocks * self.fans()).copied().unwrap_or(FRAC_PI_2)
    }

    /// Puts each fan's angles in order, so that a step which swaps two of them is not wasted.
    /// `angles` are a design's from position `first` on.
    pub fn order(&self, angles: &mut [f64], first: usize) {
        let (head, rest) = angles.split_at_mut(first.next_multiple_of(self.blocks) - first);
        for group in rest.chunks_mut(self.blocks).chain([head]) {
            sort_falling(group);
        }
    }

    /// Prandtl's mechanism in blocks, with each fan's first ray at the angle given. Tightening turns
    /// the bases inwards by that angle, and so makes the mechanism smaller.
    pub fn start(&self, friction: f64, first_rays: [f64; 2], tightening: f64) -> Vec<f64> {
        let (n, last) = (self.blocks, FRAC_PI_4 - 0.5 * friction);
        let mut design = Vec::with_capacity(self.dimension());
        for &first in &first_rays[..self.fans()] {
            let ray = |j: usize| first + (last - first) * j as f64 / (n - 1).max(1) as f64;
            design.extend((0..n).map(|j| ray(j) + friction));
            design.extend((1..=n).map(|i| {
                let across = if i < n { 0.5 * (ray(i - 1) + ray(i)) } else { last };
                // The jump across a ray must stay under 180° from the block that follows it.
                (across - FRAC_PI_2 - tightening).max(ray(i - 1) + friction - 0.97 * PI)
            }));
        }
        match self.kind {
            Kind::OneSided { .. } => design.push(first_rays[0] - FRAC_PI_2 - 0.5 * tightening),
            Kind::DoubleSided { sway: true } => design.push(FRAC_PI_2),
            Kind::DoubleSided { sway: false } => {}
        }
        design
    }

    /// How two angles of a design should vary together at first. Neighbours in a fan move as one,
    /// which keeps them in order however many blocks there are.
    pub fn correlation(&self, i: usize, j: usize) -> f64 {
        let apart = i.abs_diff(j) as f64 / self.blocks as f64;
        if i / self.blocks == j / self.blocks { (-3.0 * apart).exp() } else { 0.0 }
    }
}

fn sort_falling(angles: &mut [f64]) {
    // Up to here, comparing every pair costs less than a sort's mispredicted branches.
    const FEW: usize = 10;
    if angles.len() > FEW {
        return angles.sort_unstable_by(|a, b| b.total_cmp(a));
    }
    for next in 1..angles.len() {
        let mut carried = angles[next];
        for angle in &mut angles[..next] {
            (*angle, carried) = (angle.max(carried), angle.min(carried));
        }
        angles[next] = carried;
    }
}
