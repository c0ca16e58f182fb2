//! What makes a stress field a lower bound. Nothing here relies on the solver or its matrices.

use super::conditions::Condition;
use super::statics::{Tie, divergence};
use super::{Statics, dot};
use crate::bernstein::lattice;
use crate::criterion::Stress;
use crate::problem::{Actions, Problem};

/// The error allowed in any condition, as a share of the typical stress.
pub const ROUNDING: f64 = 1e-9;
/// The bound is lowered by this many times that error.
const MARGIN: f64 = 100.0;

/// Shrinks the stresses towards the overburden until none is beyond yield, if the overburden is
/// within it there. With no dead load, equilibrium still holds.
pub fn shrink_to_yield(conditions: &[Condition], stresses: &mut [Stress]) {
    let share = |condition: &Condition| {
        let [own, at_rest] =
            [stresses[condition.point], [0.0; 3]].map(|at| condition.cone.margin(at));
        if own < 0.0 && at_rest > 0.0 { at_rest / (at_rest - own) } else { 1.0 }
    };
    let share = conditions.iter().map(share).fold(1.0, f64::min);
    stresses.as_flattened_mut().iter_mut().for_each(|part| *part *= share);
}

/// The live load that the stresses carry and its work as a pressure, if they are in equilibrium and
/// nowhere beyond yield.
pub(super) fn carried(
    problem: &Problem,
    statics: &Statics,
    stresses: &[Stress],
) -> Option<(Actions, f64)> {
    let (mesh, body) = (&problem.mesh, &problem.body);
    let allowed = ROUNDING * problem.stress;
    // Written so that NaN fails.
    let is_small = |error: f64| error <= allowed;
    let yields = |at: &Condition| is_small(-at.cone.margin(stresses[at.point]));
    let holds = |tie: &Tie| {
        let other = tie.other.map_or(0.0, |other| dot(tie.factors, stresses[other]));
        is_small((dot(tie.factors, stresses[tie.point]) - other - tie.value).abs())
    };
    let is_balanced = |(element, own): (usize, &[Stress])| {
        let size = 2.0 * mesh.area(element) / mesh.longest_side(element);
        let rows = mesh.gradients(element).map(divergence);
        lattice(problem.degree - 1).raised.iter().all(|raised| {
            let force =
                |axis: usize| (0..3).map(|at| dot(rows[at][axis], own[raised[at]])).sum::<f64>();
            is_small(size * force(0).abs()) && is_small(size * force(1).abs())
        })
    };
    let mut live = body.dead.times(-1.0);
    for (point, units) in &statics.reactions {
        live = (0..3).fold(live, |sum, part| sum.plus(stresses[*point][part], units[part]));
    }
    let is_admissible = problem.far_field.as_ref().is_none_or(|far| far.corners_hold)
        && statics.conditions.iter().all(yields)
        && statics.ties.iter().all(holds)
        && stresses.chunks(lattice(problem.degree).count()).enumerate().all(is_balanced)
        && body.free.iter().all(|&motion| is_small(live.work(motion).abs() / body.width));
    let largest = stresses.as_flattened().iter().fold(0.0, |largest, part| part.abs().max(largest));
    let pressure = live.work(body.driven) / body.width - MARGIN * allowed.min(ROUNDING * largest);
    (is_admissible && pressure.is_finite()).then_some((live, pressure))
}
