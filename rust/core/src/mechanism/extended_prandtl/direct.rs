//! The exhaustive search on one ground, tracing as it goes and storing nothing.

use ndarray::s;
use rayon::prelude::*;

use super::lattice::{Fan, Half, Lattice, Minimum, SPLIT};
use crate::mechanism::tracer::Strength;
use crate::{CellGround, Interrupt, PlainGround, Result};

/// The least dissipation over the whole lattice.
pub fn search(lattice: &Lattice, ground: &PlainGround, interrupt: &Interrupt) -> Result<Minimum> {
    let right = right_halves(lattice, ground.strength(), interrupt)?;
    let left = match ground {
        PlainGround::Layered(_) => right.clone(),
        PlainGround::Cells(ground) => {
            let mirrored = ground.cohesion.slice(s![.., ..;-1]).as_standard_layout().into_owned();
            right_halves(lattice, &CellGround::clay(mirrored, ground.grid.cell), interrupt)?
        }
    };
    let halves = |tip: usize| [left[lattice.tips[tip].mirror], right[tip]];
    let total = |tip: usize| halves(tip)[0].0 + halves(tip)[1].0;
    let best = (0..right.len()).min_by(|&a, &b| total(a).total_cmp(&total(b)));
    let best = best.expect("a lattice is never empty");
    Ok(lattice.minimum(best, halves(best)))
}

fn right_halves(
    lattice: &Lattice,
    strength: &dyn Strength,
    interrupt: &Interrupt,
) -> Result<Vec<Half>> {
    let by_fan = lattice.fans.par_iter().map(|fan| {
        interrupt.check()?;
        Ok(halves_of_fan(lattice, fan, strength))
    });
    let mut halves = vec![(0.0, 0); lattice.tips.len()];
    for (fan, found) in lattice.fans.iter().zip(by_fan.collect::<Result<Vec<_>>>()?) {
        fan.tips.iter().zip(found).for_each(|(&tip, half)| halves[tip] = half);
    }
    Ok(halves)
}

fn halves_of_fan(lattice: &Lattice, fan: &Fan, strength: &dyn Strength) -> Vec<Half> {
    let swept = |from, to| {
        let (sector, sign) = lattice.sector(fan, from, to);
        sign * (strength.in_fan(&sector) + strength.along_arc(&sector))
    };
    let (mut angle, mut to_split, mut best) = (SPLIT, 0.0, (f64::INFINITY, 0));
    let mut best_so_far = Vec::with_capacity(fan.exits.len());
    for (exit, (alpha, fan_end, surface)) in lattice.exits(fan).enumerate() {
        to_split += swept(alpha, angle);
        angle = alpha;
        let outer = to_split + strength.along_line(fan_end, surface);
        if outer < best.0 {
            best = (outer, exit);
        }
        best_so_far.push(best);
    }
    let half = |&tip: &usize| {
        let tip = &lattice.tips[tip];
        let (outer, exit) = best_so_far[tip.exit_count - 1];
        let wedge = tip.wedge_slip * strength.along_line(lattice.pole(), tip.point);
        (wedge + tip.fan_speed * (swept(SPLIT, tip.angle) + outer), exit)
    };
    fan.tips.iter().map(half).collect()
}
