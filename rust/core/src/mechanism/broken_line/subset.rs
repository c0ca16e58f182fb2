//! Chwała & Zhang's optimiser, after subset simulation.

use super::evolution::Candidate;
use crate::field::Noise;
use crate::{Interrupt, Result};

/// Few enough that Ctrl-C is seen soon on the finest grid.
const DESIGNS_AT_ONCE: usize = 192;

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
    /// `objective` takes designs laid end to end. Gives the last tenth, best first.
    pub fn minimize(
        &self,
        start: Candidate,
        mut objective: impl FnMut(&[f64], &mut [f64]),
        mut noise: Noise,
        interrupt: &Interrupt,
    ) -> Result<Vec<Candidate>> {
        let dimension = start.1.len();
        let mut population = vec![start];
        for _ in 0..self.steps {
            let seeds = population.len();
            let parents = (0..self.samples - seeds).flat_map(|child| &population[child % seeds].1);
            let designs: Vec<f64> =
                parents.map(|angle| angle + self.radius * (2.0 * noise.uniform() - 1.0)).collect();
            for designs in designs.chunks(DESIGNS_AT_ONCE * dimension) {
                interrupt.check()?;
                let mut loads = vec![0.0; designs.len() / dimension];
                objective(designs, &mut loads);
                let children = loads.into_iter().zip(designs.chunks(dimension));
                let admissible = children.filter(|child| child.0.is_finite());
                population.extend(admissible.map(|(load, design)| (load, design.to_vec())));
            }
            population.sort_by(|a, b| a.0.total_cmp(&b.0));
            population.truncate(self.samples / 10);
        }
        Ok(population)
    }
}
