//! Finite-element limit analysis: a strict lower and upper bound, on a mesh that adapts to both.

mod adaptive;
mod collapse;
mod conic;
mod fields;
mod gradient;
mod groups;
mod indicator;
mod lower;
#[cfg(test)]
mod tests;
mod upper;

pub use adaptive::{Analysis, Bracket, Start, Step};
pub use collapse::{Collapse, ContactPoint, Mode};
use conic::Goal;
pub use conic::Solver;
pub use gradient::products;

use crate::Interrupt;
use crate::problem::Problem;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Refinement ends when (upper − lower) / (upper + lower), both less the loading's datum, is at
    /// most this.
    pub gap: f64,
    /// It also ends at the first mesh with at least this many elements.
    pub max_elements: usize,
    /// If given, it also ends once the bracket excludes this value.
    pub decide: Option<f64>,
    /// With `decide`, whether the value is likely to be above it. The lower bound is then tried first.
    pub expects_more: bool,
    /// Of the stresses. By default 2 on frictional soil, and 1 on clay.
    pub degree: Option<usize>,
    /// Solve both bounds at once. The answer is the same, and comes sooner if a core is idle.
    pub concurrent: bool,
    pub solver: Solver,
}

impl Settings {
    pub const fn new(gap: f64, max_elements: usize) -> Self {
        Self {
            gap,
            max_elements,
            decide: None,
            expects_more: false,
            degree: None,
            concurrent: false,
            solver: Solver::Own,
        }
    }
}

/// What is asked of the two solves on one mesh. Its values are a [`Problem`]'s pressures.
struct Request<'a> {
    tolerance: f64,
    datum: f64,
    decide: Option<f64>,
    solver: Solver,
    interrupt: &'a Interrupt,
}

/// A value this many typical stresses under the datum shows that nothing is carried.
const CLEARLY_NOTHING: f64 = 0.01;

impl Request<'_> {
    fn goal(&self, problem: &Problem, is_lower: bool) -> Goal {
        let (datum, decide) =
            (self.datum / problem.stress, self.decide.map(|at| at / problem.stress));
        let nothing = datum - CLEARLY_NOTHING;
        let (enough, hopeless) = match is_lower {
            true => (decide, nothing),
            false => (Some(decide.map_or(nothing, |at| at.max(nothing))), f64::NEG_INFINITY),
        };
        Goal { is_lower, tolerance: self.tolerance, datum, enough, hopeless }
    }
}
