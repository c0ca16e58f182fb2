//! Mehrotra's predictor-corrector method with Nesterov-Todd scaling and Gondzio's corrector.
//!
//! Without the self-dual embedding of general solvers, one full step makes the linear conditions
//! hold from then on. An iterate is therefore a bound long before it is the optimum.

use super::cone::{
    Scaling, Vector, add, dot, inverse, inverse_step, product, quotient, towards_range,
};
use super::newton::{Newton, Residuals};
use super::{Programme, Solution};
use crate::{Interrupt, Result};

const MOST_ITERATIONS: usize = 70;
const MOST_OFFERS: usize = 10;
/// The duality gap of a plain start, and what is added to that of a start from other fields. The
/// programmes are scaled so that the optimum is about 5.
const FIRST_GAP: f64 = 10.0;
const ADDED_GAP: f64 = 0.2;
/// Other fields are drawn this far into their cones: the stresses, and the flows.
const SHRINKING: [f64; 2] = [0.9, 0.97];
/// A step goes this share of the way to the nearest cone's wall.
const TO_THE_WALL: f64 = 0.95;
/// A step shorter than this gets Gondzio's (1996) corrector, which aims this much further.
const SHORT_STEP: f64 = 0.8;
const FURTHER: f64 = 0.3;
/// The corrector brings each cone's complementarity between these multiples of the target.
const CENTRED: [f64; 2] = [0.3, 5.0];
/// An iterate that has no more than this share of its first residuals may be worth polishing.
const NEARLY_FEASIBLE: f64 = 0.02;
/// Polishing ends at this residual. It has stalled if a step leaves this share of it, and then the
/// damping is multiplied by this.
const POLISHED: f64 = 1e-10;
const STALLED: f64 = 0.1;
const STIFFENING: f64 = 1e4;
const MOST_POLISHES: usize = 7;
/// An objective is taken as at least this large when its tolerance is set.
const LEAST_OBJECTIVE: f64 = 1e-3;

/// When to stop, in the programme's own units.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// Whether the stresses give the bound, and not the flows.
    pub is_lower: bool,
    /// The duality gap that is allowed, as a share of the objective less `datum`.
    pub tolerance: f64,
    pub datum: f64,
    /// A bound that passes this needs no improving.
    pub enough: Option<f64>,
    /// Once the flows show the optimum to be under this, a lower bound is given up.
    pub hopeless: f64,
}

impl Goal {
    #[cfg(test)]
    pub fn lower(tolerance: f64, datum: f64) -> Self {
        Self { is_lower: true, tolerance, datum, enough: None, hopeless: f64::NEG_INFINITY }
    }

    /// The more, the better the bound.
    pub fn merit(&self, objective: f64) -> f64 {
        if self.is_lower { objective } else { -objective }
    }

    fn is_passed_by(&self, objective: f64) -> bool {
        self.enough.is_some_and(|enough| self.merit(objective) > self.merit(enough))
    }
}

/// A start from other fields. Its slacks and flows may lie on or outside their cones.
pub type Guess = Solution;

pub struct Run {
    pub last: Solution,
    pub iterations: usize,
    /// Whether it gave a bound, or showed that there is none to give.
    pub is_settled: bool,
}

/// Offers promising iterates to `offer`, which gives the best certified objective so far.
pub fn solve(
    programme: &Programme,
    goal: &Goal,
    guess: Option<Guess>,
    interrupt: &Interrupt,
    mut offer: impl FnMut(&Solution) -> Option<f64>,
) -> Result<Run> {
    let mut newton = Newton::new(programme, interrupt)?;
    let mut at = guess.map_or_else(|| plain_start(programme), |guess| centred(programme, guess));
    let (mut offers, mut iterations, mut is_settled) = (0, 0, false);
    // The shares that remain of the stresses' and the flows' first residuals.
    let mut remaining = [1.0; 2];
    while iterations < MOST_ITERATIONS && offers < MOST_OFFERS {
        interrupt.check()?;
        let gap: f64 = at.slacks.iter().zip(&at.flows).map(|(&s, &z)| dot(s, z)).sum();
        let centre = gap.max(1e-12) / at.slacks.len().max(1) as f64;
        let [load, power] = programme.objectives(&at);
        let (own, left) = if goal.is_lower { (load, remaining[0]) } else { (power, remaining[1]) };
        let allowed = goal.tolerance * (own - goal.datum).max(LEAST_OBJECTIVE);
        let is_near = iterations > 0 && gap.max((power - load).abs()) <= allowed;
        if is_near || (left < NEARLY_FEASIBLE && goal.is_passed_by(own)) {
            offers += usize::from(is_near);
            let candidate = polished(&mut newton, &at, goal.is_lower, centre, interrupt)?;
            if let Some(found) = offer(&candidate) {
                is_settled = true;
                let is_close = is_near && goal.merit(own) - goal.merit(found) <= 2.0 * allowed;
                if is_close || goal.is_passed_by(found) {
                    break;
                }
            }
        }
        if remaining[1] < NEARLY_FEASIBLE * NEARLY_FEASIBLE && power.max(load) < goal.hopeless {
            is_settled = true;
            break;
        }
        if !gap.is_finite() || !newton.factorise(&at, centre)? {
            break;
        }
        let residuals = newton.residuals(&at);
        let (step, lengths) = direction(&newton, &residuals, gap, allowed, offers > 0, interrupt)?;
        newton.advance(&mut at, &step, lengths);
        remaining = [0, 1].map(|side| remaining[side] * (1.0 - lengths[side]));
        iterations += 1;
    }
    Ok(Run { last: at, iterations, is_settled })
}

/// The step, and how far the stresses and the flows go along it.
fn direction(
    newton: &Newton,
    residuals: &Residuals,
    gap: f64,
    allowed: f64,
    is_near: bool,
    interrupt: &Interrupt,
) -> Result<(Solution, [f64; 2])> {
    let step_to = |targets: &[Vector]| interrupt.check().map(|()| newton.step(residuals, targets));
    let scalings = &newton.scalings;
    let mut targets: Vec<Vector> = scalings.iter().map(|at| at.point.map(|x| -x)).collect();
    let predictor = step_to(&targets)?;
    let reached = moved(scalings, &predictor, lengths(scalings, &predictor, 1.0));
    let predicted: f64 = reached.map(|(slack, flow)| dot(slack, flow)).sum();
    // Aiming no lower than is needed keeps the steps long, which is what brings feasibility.
    let floor = (0.5 * allowed / gap).min(0.7);
    let centre = (predicted / gap).powi(3).max(floor).min(1.0) * gap / scalings.len() as f64;
    // Once near enough, only feasibility is lacking, and plain centring brings it soonest.
    let second = f64::from(!is_near);
    let changes = predictor.slacks.iter().zip(&predictor.flows);
    for ((target, at), (&s, &z)) in targets.iter_mut().zip(scalings).zip(changes) {
        let wanted = add([centre, 0.0, 0.0], -second, product(s, z));
        *target = add(*target, 1.0, quotient(wanted, at.point));
    }
    let step = step_to(&targets)?;
    let [primal, dual] = lengths(scalings, &step, TO_THE_WALL);
    if primal.min(dual) >= SHORT_STEP {
        return Ok((step, [primal, dual]));
    }

    let reached = moved(scalings, &step, [primal, dual].map(|length| (length + FURTHER).min(1.0)));
    for ((target, at), (slack, flow)) in targets.iter_mut().zip(scalings).zip(reached) {
        let change = towards_range(product(slack, flow), CENTRED.map(|share| share * centre));
        *target = add(*target, 1.0, quotient(change, at.point));
    }
    let corrected = step_to(&targets)?;
    let longer = lengths(scalings, &corrected, TO_THE_WALL);
    let is_better = longer[0] + longer[1] > primal + dual;
    Ok(if is_better { (corrected, longer) } else { (step, [primal, dual]) })
}

/// Each cone's scaled slack and flow after a step.
fn moved(
    scalings: &[Scaling],
    step: &Solution,
    [primal, dual]: [f64; 2],
) -> impl Iterator<Item = (Vector, Vector)> {
    let changes = scalings.iter().zip(step.slacks.iter().zip(&step.flows));
    changes.map(move |(at, (&s, &z))| (add(at.point, primal, s), add(at.point, dual, z)))
}

/// The overburden alone, and flows that centre it.
fn plain_start(programme: &Programme) -> Solution {
    let inside = |(&[size, a, b], room): (&Vector, &f64)| {
        [(size + room).max(1.1 * a.hypot(b)).max(*room).max(1e-6), a, b]
    };
    let slacks: Vec<_> = programme.offsets.iter().zip(&programme.rooms).map(inside).collect();
    let centre = FIRST_GAP / slacks.len() as f64;
    Solution {
        variables: vec![0.0; programme.variables()],
        multipliers: vec![0.0; programme.right.len()],
        flows: slacks.iter().map(|&slack| inverse(slack).map(|part| centre * part)).collect(),
        slacks,
    }
}

/// The guess drawn a little inside its cones, with flows added that centre its stresses.
fn centred(programme: &Programme, mut at: Guess) -> Solution {
    let centre = ADDED_GAP / at.slacks.len() as f64;
    let inside = |[size, a, b]: Vector, least: f64, share: f64| {
        [size.max((a * a + b * b).sqrt()).max(least), share * a, share * b]
    };
    for ((slack, flow), offset) in at.slacks.iter_mut().zip(&mut at.flows).zip(&programme.offsets) {
        *slack = inside(*slack, 0.1 * offset[0].max(0.0) + 1e-4, SHRINKING[0]);
        *flow = add(inside(*flow, 0.0, SHRINKING[1]), centre, inverse(*slack));
    }
    at
}

/// The steps, up to 1, that take the slacks and the flows `share` of the way out of their cones.
fn lengths(scalings: &[Scaling], step: &Solution, share: f64) -> [f64; 2] {
    [&step.slacks, &step.flows].map(|changes| {
        let inverses = scalings.iter().zip(changes).map(|(at, &by)| inverse_step(at.point, by));
        share / inverses.fold(share, f64::max)
    })
}

/// The iterate with the bound's own linear conditions met to rounding. The correction is the least
/// in the barrier's metric, so it avoids the points that are near their cones' walls. Where soils
/// differ greatly that metric is too ill-conditioned for the last digits, and a stiffer one takes over.
fn polished(
    newton: &mut Newton,
    start: &Solution,
    is_lower: bool,
    centre: f64,
    interrupt: &Interrupt,
) -> Result<Solution> {
    let (mut at, none) = (start.clone(), vec![[0.0; 3]; start.slacks.len()]);
    let (mut before, mut stiffening) = (f64::INFINITY, 1.0);
    for _ in 0..MOST_POLISHES {
        interrupt.check()?;
        let mut residuals = newton.residuals(&at);
        let error = residuals.keep_side(is_lower);
        if error <= POLISHED {
            break;
        }
        if error > STALLED * before {
            stiffening *= STIFFENING;
            if !is_lower || !newton.factorise(start, stiffening * centre)? {
                break;
            }
            residuals = newton.residuals(&at);
            residuals.keep_side(is_lower);
        }
        newton.advance(&mut at, &newton.step(&residuals, &none), [1.0; 2]);
        before = error;
    }
    Ok(at)
}
