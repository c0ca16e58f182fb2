//! Mehrotra's predictor-corrector method with Nesterov-Todd scaling.
//!
//! Without the self-dual embedding of general solvers, one full step makes the linear conditions
//! hold from then on. An iterate is therefore a bound long before it is the optimum.

use super::cone::{Scaling, Vector, add, dot, inverse_step, product, quotient};
use super::newton::Newton;
use super::{Programme, Solution};
use crate::{Interrupt, Result};

const MOST_ITERATIONS: usize = 100;
const MOST_OFFERS: usize = 20;
/// The programmes are scaled so that the optimum is about 5.
const FIRST_GAP: f64 = 10.0;

/// Offers iterates within `tolerance` of the optimum to `accept`, until it takes one.
pub fn solve(
    programme: &Programme,
    tolerance: f64,
    interrupt: &Interrupt,
    mut accept: impl FnMut(&Solution) -> bool,
) -> Result<()> {
    let mut newton = Newton::new(programme)?;
    let mut at = start(programme);
    let cones = at.slacks.len().max(1) as f64;
    let mut offers = 0;
    for iteration in 0..MOST_ITERATIONS {
        interrupt.check()?;
        let gap: f64 = at.slacks.iter().zip(&at.flows).map(|(&s, &z)| dot(s, z)).sum();
        let [load, power] = programme.objectives(&at);
        let allowed = tolerance * load.max(1e-3);
        if iteration > 0 && gap.max((power - load).abs()) <= allowed {
            offers += 1;
            if accept(&polished(&newton, &at)) || offers == MOST_OFFERS {
                break;
            }
        }
        if !gap.is_finite() || newton.factorise(&at, gap.max(1e-12) / cones).is_none() {
            break;
        }
        let residuals = newton.residuals(&at);
        let mut targets: Vec<Vector> =
            newton.scalings.iter().map(|at| at.point.map(|x| -x)).collect();
        let predictor = newton.step(&residuals, &targets);
        let [primal, dual] = lengths(&newton.scalings, &predictor, 1.0);
        let changes = predictor.slacks.iter().zip(&predictor.flows);
        let predicted: f64 = (newton.scalings.iter().zip(changes.clone()))
            .map(|(at, (&s, &z))| dot(add(at.point, primal, s), add(at.point, dual, z)))
            .sum();
        // Aiming no lower than is needed keeps the steps long, which is what brings feasibility.
        let floor = (0.5 * allowed / gap).min(0.7);
        let centre = (predicted / gap).powi(3).clamp(floor, 1.0) * gap / cones;
        // Once near enough, only feasibility is lacking, and plain centring brings it soonest.
        let second = f64::from(offers == 0);
        for ((target, at), (&s, &z)) in targets.iter_mut().zip(&newton.scalings).zip(changes) {
            *target = add(
                *target,
                1.0,
                quotient(add([centre, 0.0, 0.0], -second, product(s, z)), at.point),
            );
        }
        let step = newton.step(&residuals, &targets);
        newton.advance(&mut at, &step, lengths(&newton.scalings, &step, 0.95));
    }
    Ok(())
}

/// The overburden alone, and flows that centre it.
fn start(programme: &Programme) -> Solution {
    let slacks: Vec<_> = programme.yields().map(|at| [at.offset + at.room, 0.0, 0.0]).collect();
    let centre = FIRST_GAP / slacks.len() as f64;
    Solution {
        variables: vec![0.0; programme.blocks.iter().map(|block| block.loads.len()).sum()],
        multipliers: vec![0.0; programme.equations],
        flows: slacks.iter().map(|slack| [centre / slack[0], 0.0, 0.0]).collect(),
        slacks,
    }
}

/// The steps, up to 1, that take the slacks and the flows `share` of the way out of their cones.
fn lengths(scalings: &[Scaling], step: &Solution, share: f64) -> [f64; 2] {
    [&step.slacks, &step.flows].map(|changes| {
        let inverses = scalings.iter().zip(changes).map(|(at, &by)| inverse_step(at.point, by));
        share / inverses.fold(share, f64::max)
    })
}

/// The iterate with its linear conditions met to rounding. The correction is the least in the
/// barrier's own metric, so it avoids the points that are near their cones' walls.
fn polished(newton: &Newton, at: &Solution) -> Solution {
    let (mut at, none) = (at.clone(), vec![[0.0; 3]; at.slacks.len()]);
    for _ in 0..3 {
        let step = newton.step(&newton.residuals(&at), &none);
        newton.advance(&mut at, &step, [1.0; 2]);
    }
    at
}
