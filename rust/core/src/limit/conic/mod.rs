//! The second-order cone programme that both bounds are, and its solvers.
//!
//! Both look for stresses in equilibrium that carry the greatest load. Yield ties only the few
//! stresses of one block, so each Newton step reduces to one positive definite system.

mod block;
mod cone;
mod fallback;
mod interior;
mod newton;

use crate::{Interrupt, Result};

/// A linear function: (index, coefficient), with no index twice.
pub type Form = Vec<(usize, f64)>;

pub fn value(form: &[(usize, f64)], variables: &[f64]) -> f64 {
    form.iter().map(|&(variable, coefficient)| coefficient * variables[variable]).sum()
}

pub fn combine<'a>(terms: impl IntoIterator<Item = (f64, &'a Form)>) -> Form {
    let mut sum = Form::with_capacity(12);
    for (factor, form) in terms.into_iter().filter(|&(factor, _)| factor != 0.0) {
        for &(variable, coefficient) in form {
            match sum.iter_mut().find(|term| term.0 == variable) {
                Some(term) => term.1 += factor * coefficient,
                None => sum.push((variable, factor * coefficient)),
            }
        }
    }
    // Terms that cancel would only add fill to the factorisation.
    let largest = sum.iter().fold(0.0, |largest, term| term.1.abs().max(largest));
    sum.retain(|term| term.1.abs() > 1e-14 * largest);
    sum
}

/// The condition that (offset, 0, 0) + Σ slopes[j] · y[j] lies in the cone s₀ ≥ |(s₁, s₂)|, over
/// the variables y of one block.
pub struct Yield {
    pub offset: f64,
    /// How far inside the cone the solver starts.
    pub room: f64,
    pub slopes: Vec<[f64; 3]>,
}

/// Variables that share yield conditions.
#[derive(Default)]
pub struct Block {
    /// The equations that the variables enter.
    pub rows: Vec<usize>,
    /// For each variable in turn, its coefficient in each of `rows`.
    pub coefficients: Vec<f64>,
    /// One for each variable.
    pub loads: Vec<f64>,
    pub yields: Vec<Yield>,
}

impl Block {
    /// From each variable's coefficients in the load, which is row 0, and in the equations.
    pub fn new(columns: &[Form], yields: Vec<Yield>) -> Self {
        let entered = columns.iter().flatten().filter_map(|term| term.0.checked_sub(1));
        let mut rows: Vec<usize> = entered.collect();
        rows.sort_unstable();
        rows.dedup();
        let mut coefficients = vec![0.0; columns.len() * rows.len()];
        let mut loads = vec![0.0; columns.len()];
        for (variable, column) in columns.iter().enumerate() {
            for &(row, coefficient) in column {
                match row.checked_sub(1).and_then(|row| rows.binary_search(&row).ok()) {
                    Some(at) => coefficients[variable * rows.len() + at] = coefficient,
                    None => loads[variable] = -coefficient,
                }
            }
        }
        Self { rows, coefficients, loads, yields }
    }

    fn column(&self, variable: usize) -> impl Iterator<Item = (usize, f64)> {
        let coefficients = &self.coefficients[variable * self.rows.len()..];
        self.rows.iter().copied().zip(coefficients.iter().copied())
    }
}

/// Maximise the load where all equations vanish and all yield conditions hold.
pub struct Programme {
    pub equations: usize,
    /// The stiffness that holds a pressure which no cone limits, relative to that of a cone's
    /// centre. More keeps the equations accurate, and less keeps their multipliers accurate.
    pub damping: f64,
    pub blocks: Vec<Block>,
}

#[derive(Clone)]
pub struct Solution {
    pub variables: Vec<f64>,
    /// The equations' multipliers: velocities.
    pub multipliers: Vec<f64>,
    /// Each yield condition's point in its cone.
    pub slacks: Vec<[f64; 3]>,
    /// Each yield condition's multipliers: a plastic flow.
    pub flows: Vec<[f64; 3]>,
}

impl Programme {
    fn yields(&self) -> impl Iterator<Item = &Yield> {
        self.blocks.iter().flat_map(|block| &block.yields)
    }

    /// The load that the variables carry, and the power of the flows. They meet at the optimum.
    pub fn objectives(&self, solution: &Solution) -> [f64; 2] {
        let loads = self.blocks.iter().flat_map(|block| &block.loads);
        [
            loads.zip(&solution.variables).map(|(load, variable)| load * variable).sum(),
            self.yields().zip(&solution.flows).map(|(at, flow)| at.offset * flow[0]).sum(),
        ]
    }

    /// The best bound that `certify` makes of an iterate within `tolerance` of the optimum.
    ///
    /// `certify` gives the bound and the share of it that repair cost, or `None` if the iterate
    /// fails its check. No status of a solver is trusted.
    pub fn solve<T>(
        &self,
        tolerance: f64,
        interrupt: &Interrupt,
        certify: impl Fn(&Solution) -> Option<(T, f64)>,
    ) -> Result<Option<T>> {
        let mut best: Option<(T, f64)> = None;
        interior::solve(self, tolerance, interrupt, |solution| {
            let found = certify(solution).into_iter().chain(best.take());
            best = found.min_by(|a, b| a.1.total_cmp(&b.1));
            best.as_ref().is_some_and(|&(_, loss)| loss <= 2.0 * tolerance)
        })?;
        if best.is_none() {
            best = certify(&fallback::solve(self, interrupt)?);
        }
        Ok(best.map(|(bound, _)| bound))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_two_solvers_find_the_same_optimum() {
        let block = |index: usize| {
            let column = |variable: usize| {
                let rows = [0, 1 + index % 7, 8 + (index * 3) % 5];
                rows.map(|row| (row, ((index * 31 + variable * 7 + row * row) as f64).sin()))
                    .to_vec()
            };
            // Only a few pressures enter the equations, or the load would have no limit.
            let (pressure, sine) = match index {
                0..4 => (column(0)[1..].to_vec(), 0.1 * (index % 2) as f64),
                _ => (Form::new(), 0.0),
            };
            let slopes = vec![[sine, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
            let yields = vec![Yield { offset: 1.0 + (index % 4) as f64, room: sine, slopes }];
            Block::new(&[pressure, column(1), column(2)], yields)
        };
        let programme =
            Programme { equations: 12, damping: 1e-4, blocks: (0..40).map(block).collect() };
        let interrupt = Interrupt::default();
        let own = programme.solve(1e-6, &interrupt, |at| Some((programme.objectives(at), 0.0)));
        let [load, power] = own.unwrap().unwrap();
        let [expected, _] = programme.objectives(&fallback::solve(&programme, &interrupt).unwrap());
        assert!(expected > 1.0);
        assert!((load / expected - 1.0).abs() < 1e-5 && (power / expected - 1.0).abs() < 1e-5);
    }
}
