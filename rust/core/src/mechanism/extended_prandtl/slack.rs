//! A few key fans that bound all the others from below.
//!
//! Any exit's weights w are a convex combination of four nearby key exits' weights, plus a small
//! residual r. Most of r is moves between neighbouring cells, each of which changes r·S by at most
//! the greatest jump in S between neighbours. Lowering each key exit by the most that any residual
//! near it can be makes the least key exit a lower bound on the least exit of a fan between keys.

use ndarray::{Array1, Array2};
use rayon::prelude::*;

use super::bundles::Bundles;
use super::lattice::Lattice;
use super::sparse::{RowBuilder, Rows, Window};
use super::weights::Weights;
use crate::{Interrupt, Result};

/// The angles α, in degrees, beyond which a fan's remaining exits are bounded as one.
pub(super) const BANDS: [f64; 8] = [-1.0, 46.0, 50.0, 54.0, 58.0, 62.0, 67.0, 73.0];

/// On finer cells the residuals cost more to find than they save, so every fan is a key.
const MOST_CELLS: usize = 2000;

/// Between the keys' radii, in cells. Closer keys cost more in the screen and leave fewer survivors.
const KEY_SPACING: f64 = 0.04;
/// Between a key's exits, in key spacings, at α = 0. It grows as sec² α up to `MOST_GROWTH` times.
const EXIT_SPACING: f64 = 0.85;
const MOST_GROWTH: f64 = 60.0;

pub(super) type Bands = [usize; BANDS.len()];

pub(super) struct Key {
    pub fan: usize,
    /// Some of the exits, lowered, each as the change from the one before. `None` for all of them.
    pub exits: Option<Bundles>,
    /// The first of these exits that can stand in for an exit beyond each band.
    pub bands: Bands,
}

/// How a fan is bounded.
pub(super) struct Between {
    pub keys: [usize; 2],
    /// The second key's share.
    pub share: f32,
    /// The fan's first exit beyond each band.
    pub bands: Bands,
}

pub(super) struct Keys {
    pub keys: Vec<Key>,
    pub fans: Vec<Between>,
}

/// Weights on the window's roughness slots.
type Slack = [f64; 3];

impl Keys {
    pub fn new(lattice: &Lattice, weights: &Weights, interrupt: &Interrupt) -> Result<Self> {
        let angles: Vec<Vec<f64>> = lattice
            .fans
            .iter()
            .map(|fan| lattice.exits(fan).map(|exit| exit.0).collect())
            .collect();
        let window = &weights.window;
        let interpolate = window.cell_count() <= MOST_CELLS;
        let spacing =
            if interpolate { KEY_SPACING * window.grid.cell.min(0.4 * lattice.width) } else { 0.0 };
        let radius = |fan: usize| lattice.fans[fan].radius;
        let chosen = spaced(lattice.fans.len(), |last, fan| radius(fan) - radius(last) >= spacing);

        let between = |fan: usize| {
            let upper = chosen.partition_point(|&key| key < fan);
            let lower = if chosen[upper] == fan { upper } else { upper - 1 };
            let share = share(radius(chosen[lower]), radius(chosen[upper]), radius(fan)) as f32;
            Between { keys: [lower, upper], share, bands: first_beyond(&angles[fan]) }
        };
        let fans: Vec<_> = (0..lattice.fans.len()).map(between).collect();
        if !interpolate {
            let key = |fan: usize| Key { fan, exits: None, bands: fans[fan].bands };
            return Ok(Self { keys: chosen.into_iter().map(key).collect(), fans });
        }

        let nodes_of = |&fan: &usize| Nodes::new(weights, fan, &angles[fan], radius(fan), spacing);
        let nodes: Vec<Nodes> = chosen.iter().map(nodes_of).collect();
        let needs = fans.par_iter().enumerate().map(|(fan, between)| {
            interrupt.check()?;
            Ok(needs_of_fan(weights, fan, &angles[fan], between, &nodes))
        });
        let mut slacks: Vec<Vec<Slack>> =
            nodes.iter().map(|nodes| vec![[0.0; 3]; nodes.angles.len()]).collect();
        for (between, needs) in fans.iter().zip(needs.collect::<Result<Vec<_>>>()?) {
            for (key, needs) in between.keys.into_iter().zip(needs) {
                slacks[key].iter_mut().zip(needs).for_each(|(slack, need)| raise(slack, need));
            }
        }
        let key = |((fan, nodes), slacks): ((usize, &Nodes), &Vec<Slack>)| Key {
            fan,
            exits: Some(Bundles::new(&nodes.lowered(window, slacks))),
            bands: first_beyond(&nodes.angles).map(|first| first.saturating_sub(1)),
        };
        Ok(Self { keys: chosen.into_iter().zip(&nodes).zip(&slacks).map(key).collect(), fans })
    }
}

/// The first and last of `0..count`, and each between that is `far_enough` from the last one taken.
fn spaced(count: usize, far_enough: impl Fn(usize, usize) -> bool) -> Vec<usize> {
    let mut taken = vec![0];
    for next in 1..count {
        if next + 1 == count || far_enough(taken[taken.len() - 1], next) {
            taken.push(next);
        }
    }
    taken
}

fn share(low: f64, high: f64, at: f64) -> f64 {
    if high > low { ((at - low) / (high - low)).clamp(0.0, 1.0) } else { 0.0 }
}

fn first_beyond(angles: &[f64]) -> Bands {
    BANDS.map(|band| angles.partition_point(|&angle| angle <= band.to_radians()))
}

fn raise(slack: &mut Slack, need: Slack) {
    *slack = [0, 1, 2].map(|k| slack[k].max(need[k]));
}

/// Calls `visit(exit, weights)` with the dense weights on the cells of each exit of a fan.
fn each_exit(weights: &Weights, fan: usize, mut visit: impl FnMut(usize, &[f64])) {
    let mut dense = vec![0.0; weights.window.slot_count()];
    for exit in 0..weights.exits[fan].len() {
        weights.exits[fan].add_row_to(exit, &mut dense);
        visit(exit, &dense[..weights.window.cell_count()]);
    }
}

/// The exits of a key fan that the screen evaluates.
struct Nodes {
    angles: Vec<f64>,
    /// (nodes, cells)
    weights: Array2<f64>,
}

impl Nodes {
    fn new(weights: &Weights, fan: usize, angles: &[f64], radius: f64, spacing: f64) -> Self {
        // Exits far beyond 45° seldom come near the minimum, and so can afford more slack.
        let exit = |k: usize| radius / angles[k].cos();
        let gap = |k: usize| EXIT_SPACING * spacing * (exit(k) / radius).powi(2).min(MOST_GROWTH);
        let kept = spaced(angles.len(), |last, next| exit(next) - exit(last) >= gap(last));
        let mut dense = Array2::zeros((kept.len(), weights.window.cell_count()));
        each_exit(weights, fan, |exit, weights| {
            if let Ok(node) = kept.binary_search(&exit) {
                dense.row_mut(node).assign(&ndarray::aview1(weights));
            }
        });
        Self { angles: kept.iter().map(|&exit| angles[exit]).collect(), weights: dense }
    }

    /// The nodes on either side of an angle, with their shares.
    fn around(&self, angle: f64) -> [(usize, f64); 2] {
        let beyond = self.angles.partition_point(|&node| node <= angle);
        let (lower, upper) = (beyond.saturating_sub(1), beyond.min(self.angles.len() - 1));
        // The base's length is linear in tan α.
        let share = share(self.angles[lower].tan(), self.angles[upper].tan(), angle.tan());
        [(lower, 1.0 - share), (upper, share)]
    }

    fn lowered(&self, window: &Window, slacks: &[Slack]) -> Rows {
        let mut rows = RowBuilder::new(window);
        for node in 0..self.angles.len() {
            for (node, sign) in [(Some(node), 1.0), (node.checked_sub(1), -1.0)] {
                let Some(node) = node else { continue };
                let slots =
                    self.weights.row(node).into_iter().copied().chain(slacks[node].map(|s| -s));
                slots.enumerate().for_each(|(slot, weight)| rows.add(slot, sign * weight));
            }
            rows.end_row();
        }
        rows.finish()
    }
}

/// The slack that each node of the two keys must have to stand in for this fan's exits.
fn needs_of_fan(
    weights: &Weights,
    fan: usize,
    angles: &[f64],
    between: &Between,
    nodes: &[Nodes],
) -> [Vec<Slack>; 2] {
    let keys = between.keys.map(|key| &nodes[key]);
    let shares = [1.0 - f64::from(between.share), f64::from(between.share)];
    let mut needs = keys.map(|key| vec![[0.0; 3]; key.angles.len()]);
    let mut residual = Array1::zeros(weights.window.cell_count());
    each_exit(weights, fan, |exit, dense| {
        residual.assign(&ndarray::aview1(dense));
        let corners = keys.map(|key| key.around(angles[exit]));
        for side in 0..2 {
            for (node, share) in corners[side] {
                residual.scaled_add(-shares[side] * share, &keys[side].weights.row(node));
            }
        }
        let cells = residual.as_slice_mut().expect("new arrays are contiguous");
        let need = slack_of(cells, weights.window.columns.len());
        for side in 0..2 {
            corners[side].into_iter().for_each(|(node, _)| raise(&mut needs[side][node], need));
        }
    });
    needs
}

/// Weights with r·S ≥ −Σ slack·roughness for every S ≥ 0. It uses up the residual.
fn slack_of(residual: &mut [f64], columns: usize) -> Slack {
    const NEIGHBOURS: [(isize, isize); 12] = [
        (0, 1),
        (1, 0),
        (0, -1),
        (-1, 0),
        (1, 1),
        (1, -1),
        (-1, 1),
        (-1, -1),
        (0, 2),
        (2, 0),
        (0, -2),
        (-2, 0),
    ];
    let rows = residual.len() / columns;
    let short: Vec<_> = (0..residual.len()).filter(|&cell| residual[cell] < -1e-13).collect();
    let mut moved = 0.0;
    for (down, across) in NEIGHBOURS {
        for &cell in &short {
            let row = (cell / columns).wrapping_add_signed(down);
            let column = (cell % columns).wrapping_add_signed(across);
            if row < rows && column < columns {
                let amount = residual[row * columns + column].min(-residual[cell]).max(0.0);
                residual[row * columns + column] -= amount;
                residual[cell] += amount;
                moved += amount * (down.abs() + across.abs()) as f64;
            }
        }
    }
    let lacking: f64 = residual.iter().map(|weight| (-weight).max(0.0)).sum();
    let spare: f64 = residual.iter().map(|weight| weight.max(0.0)).sum();
    [moved, lacking.min(spare), (lacking - spare).max(0.0)]
}
