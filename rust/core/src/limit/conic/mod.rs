//! The second-order cone programme that both bounds are, and its solvers.
//!
//! Both look for stresses in equilibrium that carry the greatest load. Yield ties only the few
//! stresses of one block, so each Newton step reduces to one positive definite system.

mod block;
mod cone;
mod fallback;
mod interior;
mod newton;
mod programme;

pub use interior::{Goal, Guess};
pub use programme::{Draft, Programme, Solution};

use crate::{Interrupt, Result};

/// On a larger programme, the next mesh is a cheaper second try than Clarabel.
const MOST_CONES_TO_FALL_BACK: usize = 8000;

/// Who solves the programmes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Solver {
    /// Our interior-point method, with Clarabel behind it.
    #[default]
    Own,
    /// Ours alone, so that a comparison with Clarabel is not one of Clarabel with itself.
    Unaided,
    /// Clarabel alone, as a baseline.
    Clarabel,
}

/// A bound, and the programme's objective that it amounts to.
pub struct Certified<T> {
    pub bound: T,
    pub objective: f64,
}

pub struct Outcome<T> {
    /// `None` if no iterate passed its check.
    pub bound: Option<T>,
    /// The last iterate, which guides refinement even so.
    pub last: Solution,
    pub iterations: usize,
}

impl Programme {
    /// The best bound that `certify` makes of an iterate. It gives `None` for one that fails its
    /// check, and no status of a solver is trusted.
    pub fn solve<T>(
        &self,
        solver: Solver,
        goal: &Goal,
        guess: Option<Guess>,
        interrupt: &Interrupt,
        certify: impl Fn(&Solution) -> Option<Certified<T>>,
    ) -> Result<Outcome<T>> {
        let mut best: Option<Certified<T>> = None;
        let mut offer = |solution: &Solution| {
            let found = certify(solution).into_iter().chain(best.take());
            best = found.max_by(|a, b| goal.merit(a.objective).total_cmp(&goal.merit(b.objective)));
            best.as_ref().map(|found| found.objective)
        };
        let mut iterations = 0;
        let (mut last, mut is_settled) = (Solution::default(), false);
        // A start from other fields can jam against the cones' walls, where a plain one would not.
        let starts =
            guess.map(Some).into_iter().chain([None]).filter(|_| solver != Solver::Clarabel);
        for start in starts {
            let run = interior::solve(self, goal, start, interrupt, &mut offer)?;
            (last, is_settled, iterations) =
                (run.last, run.is_settled, iterations + run.iterations);
            if is_settled {
                break;
            }
        }
        let falls_back = match solver {
            Solver::Own => !is_settled && self.offsets.len() <= MOST_CONES_TO_FALL_BACK,
            Solver::Unaided => false,
            Solver::Clarabel => true,
        };
        if falls_back {
            let (found, more) = fallback::solve(self, goal.tolerance, interrupt)?;
            iterations += more;
            if offer(&found).is_some() || solver == Solver::Clarabel {
                last = found;
            }
        }
        Ok(Outcome { bound: best.map(|found| found.bound), last, iterations })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Locus;

    fn small_programme() -> Programme {
        let (mut programme, mut draft) = (Programme::new(12, 1e-4), Draft::default());
        programme.right[3] = 0.7;
        for index in 0..40 {
            // Only a few pressures enter the equations, or the load would have no limit.
            let is_confined = index < 4;
            draft.begin(3);
            for variable in usize::from(!is_confined)..3 {
                let of = |row: usize| ((index * 31 + variable * 7 + row * row) as f64).sin();
                draft.loads[variable] = if variable > 0 { of(0) } else { 0.0 };
                for row in [index % 7, 7 + (index * 3) % 5] {
                    draft.add(row, variable, of(row + 1));
                }
            }
            let sine = if is_confined { 0.1 * (index % 2) as f64 } else { 0.0 };
            draft.add_cone(&Locus::CIRCLE.cone(1.0 + (index % 4) as f64, sine), sine);
            programme.push(&mut draft);
        }
        programme
    }

    /// With no iterate accepted, our method never settles, which is when Clarabel steps in.
    #[test]
    fn only_the_default_solver_falls_back() {
        let (programme, goal) = (small_programme(), Goal::lower(1e-6, 0.0));
        let interrupt = Interrupt::default();
        let [own, unaided, clarabel] = [Solver::Own, Solver::Unaided, Solver::Clarabel].map(|by| {
            let refuse = |_: &Solution| None::<Certified<()>>;
            programme.solve(by, &goal, None, &interrupt, refuse).unwrap().iterations
        });
        assert!(unaided > 0 && clarabel > 0);
        assert_eq!(own, unaided + clarabel);
    }

    /// Each is called directly, so that neither can answer for the other.
    #[test]
    fn the_two_solvers_find_the_same_optimum() {
        let programme = small_programme();
        let (interrupt, goal) = (Interrupt::default(), Goal::lower(1e-6, 0.0));
        let mut own = [f64::NAN; 2];
        let run = interior::solve(&programme, &goal, None, &interrupt, |at| {
            own = programme.objectives(at);
            Some(own[0])
        });
        assert!(run.unwrap().is_settled);
        let (theirs, _) = fallback::solve(&programme, 1e-7, &interrupt).unwrap();
        let [expected, _] = programme.objectives(&theirs);
        assert!(expected > 1.0);
        assert!(own.iter().all(|objective| (objective / expected - 1.0).abs() < 1e-5));
    }
}
