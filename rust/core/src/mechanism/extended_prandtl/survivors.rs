//! The exhaustive search on many grounds of one grid: screen them, then score the survivors exactly.

use ndarray::ArrayView2;

use super::direct::search;
use super::lattice::{Half, Lattice, Minimum};
use super::screen::{GROUP, Screen, bound, list_under};
use super::slack::Keys;
use super::sparse::Window;
use super::weights::Weights;
use crate::{CellGround, Grid, Interrupt, PlainGround, Result};

/// A half is seldom scored beyond this many bands of exits.
const USUAL_BANDS: usize = 2;
/// The weights of many more halves would push each other out of the cache.
const MOST_FETCHED: usize = 32;

/// Finds the same minimum as [`search`], after set-up that all the grounds share.
pub struct RepeatedSearch {
    lattice: Lattice,
    /// `None` on cells so fine that each ground is better traced afresh.
    tables: Option<(Weights, Keys)>,
}

impl RepeatedSearch {
    /// The number of grounds that cost as much as one.
    pub const GROUP: usize = GROUP;

    pub fn new(lattice: Lattice, grid: &Grid, interrupt: &Interrupt) -> Result<Self> {
        let weights = Weights::new(&lattice, Window::new(&lattice, grid), interrupt)?;
        let with_keys =
            |weights| Keys::new(&lattice, &weights, interrupt).map(|keys| (weights, keys));
        Ok(Self { tables: weights.map(with_keys).transpose()?, lattice })
    }

    /// How many rows from the surface it reads, if not all.
    pub fn rows_read(&self) -> Option<usize> {
        self.tables.as_ref().map(|(weights, _)| weights.window.rows)
    }

    /// The minimum on each ground. The grounds must have the grid that the search was made for,
    /// down to [`Self::rows_read`].
    pub fn minima(
        &self,
        grounds: impl Iterator<Item = Result<CellGround>>,
        interrupt: &Interrupt,
    ) -> Result<Vec<Minimum>> {
        let Some((weights, keys)) = &self.tables else {
            let alone = |ground| search(&self.lattice, &PlainGround::Cells(ground), interrupt);
            return grounds.map(|ground| ground.and_then(alone)).collect();
        };
        let mut group = Group {
            lattice: &self.lattice,
            weights,
            keys,
            screen: Screen::new(weights, keys),
            exact: vec![vec![0.0; weights.window.slot_count()]; 2 * GROUP],
            scales: Vec::new(),
        };
        let (mut minima, mut survivors) = (Vec::new(), Default::default());
        let mut grounds = grounds.peekable();
        while grounds.peek().is_some() {
            group.scales.clear();
            for ground in grounds.by_ref().take(GROUP) {
                interrupt.check()?;
                group.load(ground?.cohesion.view());
            }
            group.solve(&mut survivors, &mut minima);
        }
        Ok(minima)
    }
}

struct Group<'a> {
    lattice: &'a Lattice,
    weights: &'a Weights,
    keys: &'a Keys,
    screen: Screen,
    /// Each lane's strengths in kPa, with zero in the roughness slots.
    exact: Vec<Vec<f64>>,
    /// For each ground loaded, the kPa in one of the screen's units.
    scales: Vec<f64>,
}

/// The best tip so far, and its two halves.
type Best = (usize, [Half; 2]);

fn total(best: &Best) -> f64 {
    best.1[0].0 + best.1[1].0
}

impl Group<'_> {
    fn load(&mut self, cohesion: ArrayView2<f64>) {
        let window = &self.weights.window;
        let lanes = [self.scales.len(), GROUP + self.scales.len()];
        let [left, right] = self.exact.get_disjoint_mut(lanes).expect("the lanes differ");
        let rows = cohesion.as_slice().expect("grounds are row-major").chunks(window.grid.nx);
        let (first, count) = (window.columns.start, window.columns.len());
        let outputs = left.chunks_mut(count).zip(right.chunks_mut(count));
        for (row, (left, right)) in rows.zip(outputs).take(window.rows) {
            right.copy_from_slice(&row[window.columns.clone()]);
            left.iter_mut()
                .zip(row.iter().rev().skip(first))
                .for_each(|(out, value)| *out = *value);
        }
        // The bits of numbers that are not negative are in order too, and integers vectorise.
        let bits = |values: &[f64]| values.iter().map(|value| value.abs().to_bits()).max();
        let scale = f64::from_bits(bits(left).max(bits(right)).unwrap_or(0)).max(1e-300);
        let inverse = 1.0 / scale;
        for ((slot, left), right) in self.screen.strengths.iter_mut().zip(&*left).zip(&*right) {
            (slot.0[lanes[0]], slot.0[lanes[1]]) =
                ((left * inverse) as f32, (right * inverse) as f32);
        }
        self.scales.push(scale);
    }

    fn solve(&mut self, survivors: &mut [Vec<(f32, u32)>; GROUP], minima: &mut Vec<Minimum>) {
        let promising = bound(&mut self.screen, self.lattice, self.weights, self.keys);
        let mirror = |tip: u32| self.lattice.tips[tip as usize].mirror;
        self.fetch(promising.iter().flat_map(|&tip| [mirror(tip), tip as usize]));
        let first = |ground: usize| {
            self.score(ground, promising[ground] as usize, f64::INFINITY).expect("anything wins")
        };
        let firsts: Vec<Best> = (0..self.scales.len()).map(first).collect();
        let mut thresholds = [f32::NEG_INFINITY; GROUP];
        for (ground, best) in firsts.iter().enumerate() {
            thresholds[ground] = ((total(best) / self.scales[ground]) as f32).next_up();
        }
        list_under(&self.screen, self.lattice, thresholds, survivors);
        for (ground, (mut best, tips)) in firsts.into_iter().zip(survivors).enumerate() {
            tips.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            self.fetch(tips.iter().take(MOST_FETCHED).map(|tip| mirror(tip.1)));
            for &(bound, tip) in tips.iter().filter(|tip| tip.1 != promising[ground]) {
                if f64::from(bound) * self.scales[ground] < total(&best) {
                    best = self.score(ground, tip as usize, total(&best)).unwrap_or(best);
                }
            }
            minima.push(self.lattice.minimum(best.0, best.1));
        }
    }

    /// Reads these halves' weights into the cache. Scoring would wait for each miss in turn, whereas
    /// here they overlap.
    fn fetch(&self, tips: impl Iterator<Item = usize>) {
        let spans = |tip: usize| {
            let fan = self.lattice.tips[tip].fan;
            let exits = 0..self.keys.fans[fan].bands[USUAL_BANDS];
            [self.weights.tips.row(tip), self.weights.exits[fan].span(exits)]
        };
        let spans: Vec<_> = tips.map(spans).collect();
        let quads = spans.iter().flatten().copied().flatten();
        std::hint::black_box(quads.fold(0, |all, quad| all | quad.slots[0]));
    }

    /// The exact halves at a tip, if they add up to less than `to_beat`.
    fn score(&self, ground: usize, tip: usize, to_beat: f64) -> Option<Best> {
        let (mirror, scale) = (self.lattice.tips[tip].mirror, self.scales[ground]);
        let right_at_least = scale * f64::from(self.screen.halves[tip].0[GROUP + ground]);
        let left = self.half(ground, mirror, to_beat - right_at_least)?;
        let right = self.half(GROUP + ground, tip, to_beat - left.0)?;
        Some((tip, [left, right]))
    }

    /// One side's exact minimum, if it is under `to_beat`. The exits are taken in order, until the
    /// screen shows that none of the rest can win.
    fn half(&self, lane: usize, index: usize, to_beat: f64) -> Option<Half> {
        let (tip, strengths) = (&self.lattice.tips[index], &self.exact[lane]);
        let (rows, fan) = (&self.weights.exits[tip.fan], &self.keys.fans[tip.fan]);
        let inner = self.weights.tips.dot(index, strengths);
        let (mut outer, mut best) = (0.0, (to_beat, None));
        for (band, &first) in fan.bands.iter().enumerate() {
            let rest = self.scales[lane % GROUP] * f64::from(self.screen.beyond(fan, band, lane));
            if inner + tip.fan_speed * rest >= best.0 {
                break;
            }
            let end =
                fan.bands.get(band + 1).map_or(tip.exit_count, |&end| end.min(tip.exit_count));
            for exit in first..end {
                outer += rows.dot(exit, strengths);
                if inner + tip.fan_speed * outer < best.0 {
                    best = (inner + tip.fan_speed * outer, Some(exit));
                }
            }
        }
        best.1.map(|exit| (best.0, exit))
    }
}

#[test]
fn without_tables_the_minimum_is_the_same() {
    let strength = |(row, column)| 10.0 + ((3 * row + 7 * column) % 11) as f64;
    let ground = CellGround::clay(ndarray::Array2::from_shape_fn((8, 24), strength), 0.25);
    let range = super::SearchRange { step: 0.1, tip_width: 1.0, tip_depth: 1.0, reach: 3.0 };
    let (lattice, interrupt) =
        (Lattice::new(1.0, range, Some(&ground.grid)), &Interrupt::default());
    let mut search = RepeatedSearch::new(lattice.unwrap(), &ground.grid, interrupt).unwrap();
    let screened = search.minima([Ok(ground.clone())].into_iter(), interrupt).unwrap()[0];
    search.tables = None;
    let traced = search.minima([Ok(ground)].into_iter(), interrupt).unwrap()[0];
    assert_eq!(screened.mechanism, traced.mechanism);
    assert!((screened.dissipation / traced.dissipation - 1.0).abs() < 1e-13);
}
