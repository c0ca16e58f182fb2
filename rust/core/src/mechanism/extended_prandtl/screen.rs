//! A lower bound on every tip's dissipation, for many grounds at once in single precision.
//!
//! Each SIMD lane holds one side of one ground, so the loops have no branches on the data.

use multiversion::multiversion;
use multiversion::target::target_cfg_f;

use super::bundles::{BUNDLE, Bundles};
use super::lattice::Lattice;
use super::slack::{BANDS, Between, Keys};
use super::sparse::{Rows, Window};
use super::weights::Weights;

/// Grounds screened together. Lane k is ground k's left side, and lane k + GROUP its right.
pub(super) const GROUP: usize = 16;
const LANES: usize = 2 * GROUP;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Lanes(pub [f32; LANES]);

impl Lanes {
    const ZERO: Self = Self([0.0; LANES]);
    const INFINITE: Self = Self([f32::INFINITY; LANES]);

    #[inline(always)]
    fn with(mut self, other: &Self, combine: impl Fn(f32, f32) -> f32) -> Self {
        for lane in 0..LANES {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    fn plus<const FUSED: bool>(self, (other, weight): (&Self, f32)) -> Self {
        self.with(other, |sum, x| if FUSED { x.mul_add(weight, sum) } else { x * weight + sum })
    }
}

// Unlike `f32::min` and `f32::max`, each of these is one instruction.
#[inline(always)]
fn least(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
fn greatest(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// The screen's input and output, in units of each ground's greatest strength in the window.
pub(super) struct Screen {
    /// The strength in each slot of the window.
    pub strengths: Vec<Lanes>,
    /// Room for one key's exits, twice over: a minimum taken in place compiles to slow masked stores.
    exits: [Vec<Lanes>; 2],
    /// For each key, a bound on its exits beyond each band.
    beyond: Vec<[Lanes; BANDS.len()]>,
    /// For each tip, a bound on the side that has it on the right.
    pub halves: Vec<Lanes>,
}

impl Screen {
    pub fn new(weights: &Weights, keys: &Keys) -> Self {
        let most_exits = weights.exits.iter().map(Rows::len).max().unwrap_or(0);
        Self {
            exits: [(); 2].map(|()| vec![Lanes::ZERO; most_exits.next_multiple_of(BUNDLE)]),
            strengths: vec![Lanes::ZERO; weights.window.slot_count()],
            beyond: vec![[Lanes::ZERO; BANDS.len()]; keys.keys.len()],
            halves: vec![Lanes::ZERO; weights.tips.len().next_multiple_of(BUNDLE)],
        }
    }

    /// A bound on a fan's exits beyond a band.
    #[inline(always)]
    pub fn beyond(&self, fan: &Between, band: usize, lane: usize) -> f32 {
        let [lower, upper] = fan.keys.map(|key| self.beyond[key][band].0[lane]);
        lower + fan.share * (upper - lower)
    }

    /// A bound on the whole mechanism at a tip, for each ground.
    #[inline(always)]
    fn totals(&self, lattice: &Lattice, tip: usize) -> [f32; GROUP] {
        let (left, right) = (&self.halves[lattice.tips[tip].mirror], &self.halves[tip]);
        std::array::from_fn(|ground| left.0[ground] + right.0[GROUP + ground])
    }
}

/// Fills in the bounds from the cells' strengths, and gives each ground's most promising tip.
#[multiversion(targets("x86_64+avx512f+fma", "x86_64+avx2+fma"))]
pub(super) fn bound(
    screen: &mut Screen,
    lattice: &Lattice,
    weights: &Weights,
    keys: &Keys,
) -> [u32; GROUP] {
    const FUSED: bool = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    measure_roughness(&mut screen.strengths, &weights.window);
    let strengths = &screen.strengths[..];

    for (key, beyond) in keys.keys.iter().zip(&mut screen.beyond) {
        let [changes, exits] = &mut screen.exits;
        let count = match &key.exits {
            Some(bundles) => {
                multiply::<FUSED>(bundles, strengths, changes);
                bundles.row_count
            }
            None => {
                let rows = &weights.exits[key.fan];
                for (exit, change) in changes[..rows.len()].iter_mut().enumerate() {
                    *change = dot::<FUSED>(rows, exit, strengths);
                }
                rows.len()
            }
        };
        accumulate(changes[..count].iter().zip(&mut exits[..count]), Lanes::ZERO, |a, b| a + b);
        let least_onward = &mut changes[..count];
        accumulate(exits[..count].iter().zip(&mut *least_onward).rev(), Lanes::INFINITE, least);
        for (lowest, &first) in beyond.iter_mut().zip(&key.bands) {
            *lowest = *least_onward.get(first).unwrap_or(&Lanes::INFINITE);
        }
    }

    multiply::<FUSED>(&weights.bundled_tips, strengths, &mut screen.halves);
    for (tip, half) in lattice.tips.iter().zip(&mut screen.halves) {
        let (fan, speed) = (&keys.fans[tip.fan], tip.fan_speed as f32);
        let [lower, upper] = fan.keys.map(|key| &screen.beyond[key][0]);
        let outer = lower.with(upper, |a, b| a + fan.share * (b - a));
        *half = half.with(&outer, |a, b| a + speed * b);
    }

    let (mut lowest, mut best) = ([f32::INFINITY; GROUP], [0; GROUP]);
    for tip in 0..lattice.tips.len() {
        let totals = screen.totals(lattice, tip);
        for ground in 0..GROUP {
            best[ground] = if totals[ground] < lowest[ground] { tip as u32 } else { best[ground] };
            lowest[ground] = least(totals[ground], lowest[ground]);
        }
    }
    best
}

/// Lists, for each ground, the bound and index of every tip whose bound is under its threshold.
#[multiversion(targets("x86_64+avx512f+fma", "x86_64+avx2+fma"))]
pub(super) fn list_under(
    screen: &Screen,
    lattice: &Lattice,
    thresholds: [f32; GROUP],
    lists: &mut [Vec<(f32, u32)>; GROUP],
) {
    lists.iter_mut().for_each(Vec::clear);
    for tip in 0..lattice.tips.len() {
        let totals = screen.totals(lattice, tip);
        // Few tips are listed at all, and this test vectorises where the mask does not.
        if !(0..GROUP).fold(false, |any, ground| any | (totals[ground] < thresholds[ground])) {
            continue;
        }
        let mut under = 0u32;
        for ground in 0..GROUP {
            under |= u32::from(totals[ground] < thresholds[ground]) << ground;
        }
        while under != 0 {
            let ground = under.trailing_zeros() as usize;
            lists[ground].push((totals[ground], tip as u32));
            under &= under - 1;
        }
    }
}

/// Gives the place beside each value its combination with all those before it.
#[inline(always)]
fn accumulate<'a>(
    values: impl Iterator<Item = (&'a Lanes, &'a mut Lanes)>,
    mut total: Lanes,
    combine: impl Fn(f32, f32) -> f32 + Copy,
) {
    for (value, out) in values {
        total = total.with(value, combine);
        *out = total;
    }
}

/// Each row times the strengths. `products` has room for whole bundles.
#[inline(always)]
fn multiply<const FUSED: bool>(bundles: &Bundles, strengths: &[Lanes], products: &mut [Lanes]) {
    for (entries, products) in bundles.iter().zip(products.as_chunks_mut::<BUNDLE>().0) {
        let mut sums = [Lanes::ZERO; BUNDLE];
        for entry in entries {
            let strength = &strengths[entry.slot as usize];
            for (sum, weight) in sums.iter_mut().zip(entry.weights) {
                *sum = sum.plus::<FUSED>((strength, weight));
            }
        }
        *products = sums;
    }
}

#[inline(always)]
fn dot<const FUSED: bool>(rows: &Rows, row: usize, strengths: &[Lanes]) -> Lanes {
    let (mut even, mut odd) = (Lanes::ZERO, Lanes::ZERO);
    for quad in rows.row(row) {
        let weights = quad.weights.map(|weight| weight as f32);
        let term = |k: usize| (&strengths[quad.slots[k] as usize], weights[k]);
        even = even.plus::<FUSED>(term(0)).plus::<FUSED>(term(2));
        odd = odd.plus::<FUSED>(term(1)).plus::<FUSED>(term(3));
    }
    even.with(&odd, |a, b| a + b)
}

#[inline(always)]
fn measure_roughness(strengths: &mut [Lanes], window: &Window) {
    let (mut jump, mut weakest, columns) = (Lanes::ZERO, Lanes::INFINITE, window.columns.len());
    for row in 0..window.rows {
        for column in 0..columns {
            let cell = row * columns + column;
            let above = if row > 0 { cell - columns } else { cell };
            for neighbour in [cell - usize::from(column > 0), above] {
                let difference = strengths[cell].with(&strengths[neighbour], |a, b| (a - b).abs());
                jump = jump.with(&difference, greatest);
            }
            weakest = weakest.with(&strengths[cell], least);
        }
    }
    let strongest = Lanes([1.0; LANES]);
    let measures = [jump, strongest.with(&weakest, |a, b| a - b), strongest];
    for (slot, measure) in window.roughness_slots().into_iter().zip(measures) {
        strengths[slot] = measure;
    }
}
