//! Chwała & Zhang's optimiser, after subset simulation.

use super::evolution::Candidate;
use crate::field::Noise;
use crate::{Interrupt, Result};

/// Their N, T and r.
#[derive(Clone, Copy, Debug)]
pub struct Subset {
    pub samples: usize,
    pub steps: usize,
    /// In radians.
    pub radius: f64,
}

impl Subset {
    /// Each step keeps the best tenth, and moves copies of them by a uniform amount within ±r.
    pub fn minimize(
        &self,
        start: Candidate,
        mut objective: impl FnMut(&[f64]) -> f64,
        mut noise: Noise,
        interrupt: &Interrupt,
    ) -> Result<Candidate> {
        let mut population = vec![start];
        for _ in 0..self.steps {
            let seeds = population.len();
            for child in 0..self.samples - seeds {
                interrupt.check()?;
                let moved = |angle: &f64| angle + self.radius * (2.0 * noise.uniform() - 1.0);
                let design: Vec<f64> = population[child % seeds].1.iter().map(moved).collect();
                population.push((objective(&design), design));
            }
            population.retain(|candidate| candidate.0.is_finite());
            population.sort_by(|a, b| a.0.total_cmp(&b.0));
            population.truncate(self.samples / 10);
        }
        Ok(population.swap_remove(0))
    }
}
