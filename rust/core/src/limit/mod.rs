//! Finite-element limit analysis: a strict lower and upper bound, on a mesh that adapts to both.

mod collapse;
mod conic;
mod domain;
mod flows;
mod indicator;
mod lower;
mod model;
mod pieces;
mod strength;
#[cfg(test)]
mod tests;
mod upper;

pub use collapse::Collapse;
use domain::Domain;
pub use flows::{kept_flow, pressures_by};
use model::Model;

use crate::{Error, Footing, Interrupt, PlainGround, Result};

/// How often the box of a half-space may be enlarged.
const ENLARGEMENTS: usize = 4;
/// The most that the mesh grows by in one step.
const GROWTH: f64 = 2.6;
/// Refinement is given up after this many meshes on which a solve failed.
const FAILURES: usize = 4;
const NO_FLOW: &str = "limit analysis found no flow that obeys the flow rule. Dilatant soil can lock \
    in a grid that is too small for its friction angle, and so can a friction profile that falls \
    gradually to 0. Enlarge the grid, or end the profile at a small angle";

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Refinement ends when (upper − lower) / (upper + lower) of the net pressures is at most this.
    pub gap: f64,
    /// It also ends at the first mesh with at least this many elements.
    pub max_elements: usize,
    /// If given, refinement also ends once the bracket excludes this pressure.
    pub decide: Option<f64>,
    /// Solve both bounds at once. The answer is the same, and comes sooner if a core is idle.
    pub concurrent: bool,
}

impl Settings {
    pub const fn new(gap: f64, max_elements: usize) -> Self {
        Self { gap, max_elements, decide: None, concurrent: false }
    }
}

/// Bounds on the ultimate pressure, in kPa, with the surcharge.
#[derive(Clone, Debug)]
pub struct Bracket {
    pub lower: f64,
    pub upper: f64,
    /// The number of meshes that were solved.
    pub steps: usize,
    pub collapse: Collapse,
}

pub fn analyse(
    footing: Footing,
    ground: &PlainGround,
    settings: &Settings,
    interrupt: &Interrupt,
) -> Result<Bracket> {
    let first = |domain| Model::first(domain, settings.max_elements / 4, interrupt);
    let mut model = first(Domain::new(footing, ground))?;
    // Net pressures. The overburden alone is an admissible stress field, which carries zero.
    let (mut low, mut high, mut collapse) = (0.0, f64::INFINITY, None);
    let (mut steps, mut failures, mut enlargements, mut steps_in_box) = (0, 0, 0, 0);
    let decide = settings.decide.map(|pressure| pressure - ground.surcharge());
    let negligible = 1e-7 * model.stress;
    let is_done = |low: f64, high: f64| {
        let is_decided = decide.is_some_and(|pressure| pressure < low || high < pressure);
        high <= negligible || gap(low, high) <= settings.gap || (is_decided && high.is_finite())
    };
    loop {
        (steps, steps_in_box) = (steps + 1, steps_in_box + 1);
        // Early meshes only guide the refinement, so they are solved loosely.
        let tolerance = (0.1 * settings.gap).max(0.02 * gap(low, high).min(0.1)).min(0.01);
        let mut is_confined = false;
        let solve_upper = || upper::solve(&model, tolerance, interrupt);
        let solve_lower = || lower::solve(&model, tolerance, interrupt);
        let (upper, lower) = match settings.concurrent {
            true => rayon::join(solve_upper, || Some(solve_lower())),
            false => (solve_upper(), None),
        };
        let upper = upper?;
        if let Some(upper) = &upper {
            let found = Collapse::new(&model, upper);
            is_confined = found.at_wall;
            if upper.pressure < high {
                (high, collapse) = (upper.pressure, Some(found));
            }
        }
        if is_done(low, high) {
            break;
        }
        let lower = lower.unwrap_or_else(solve_lower)?;
        if let Some(lower) = &lower {
            low = lower.pressure.max(low);
            is_confined |= lower.outside_share > 0.05;
        }
        failures += usize::from(lower.is_none() || upper.is_none());
        let count = model.mesh.triangles.len();
        if is_done(low, high) || count >= settings.max_elements || failures == FAILURES {
            break;
        }

        let may_grow = model.domain.is_half_space() && enlargements < ENLARGEMENTS;
        if may_grow && is_confined && steps_in_box > 1 {
            (enlargements, steps_in_box) = (enlargements + 1, 0);
            model = first(model.domain.enlarged())?;
            continue;
        }
        let gaps = match (&lower, &upper) {
            (Some(lower), Some(upper)) => indicator::gaps(&model, lower, upper),
            _ => indicator::coarseness(&model),
        };
        let goal = (growth(gap(low, high) / settings.gap) * count as f64) as usize;
        let mesh = indicator::refined(&model, gaps, goal.min(settings.max_elements));
        model = Model::new(model.domain, mesh, high.is_finite().then_some(high), interrupt)?;
    }
    let collapse = collapse.ok_or_else(|| Error::Solver(NO_FLOW.into()))?;
    assert!(low <= high + negligible, "the bounds {low} and {high} have crossed");
    let surcharge = ground.surcharge();
    Ok(Bracket { lower: surcharge + low.min(high), upper: surcharge + high, steps, collapse })
}

fn gap(lower: f64, upper: f64) -> f64 {
    if upper.is_finite() { (upper - lower) / (upper + lower) } else { 1.0 }
}

/// The gap falls about as one over the number of elements. This is the factor of each of the
/// fewest equal steps that divide it by `excess`, and by a tenth more to be sure.
fn growth(excess: f64) -> f64 {
    let needed = 1.1 * excess;
    needed.powf(1.0 / (needed.ln() / GROWTH.ln()).ceil()).max(1.2)
}
