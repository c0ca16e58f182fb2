//! Realisations whose Gaussian scores are moved along chosen directions, for importance sampling.

use ndarray::{Array2, Array3};

use super::{Sampler, Scores};
use crate::{Interrupt, Result};

/// A realisation, or the mean if it has no index, moved some distance along one direction.
#[derive(Clone, Copy, Debug)]
pub struct Shift {
    pub index: Option<u64>,
    pub direction: usize,
    pub distance: f64,
}

/// Weights a on the scores, each with the move C·a that raises a·g by its own variance.
pub struct Directions {
    weights: Vec<Scores>,
    moves: Vec<Scores>,
    mean: Scores,
}

fn dot(a: &Scores, b: &Scores) -> f64 {
    let product = |(a, b): (&Array2<f64>, &Array2<f64>)| a.flatten().dot(&b.flatten());
    a.iter().zip(b).map(product).sum()
}

impl Directions {
    pub fn new(sampler: &Sampler, weights: Vec<Scores>, interrupt: &Interrupt) -> Result<Self> {
        let moves = weights.iter().map(|weights| sampler.covariance_times(weights, interrupt));
        let moves = moves.collect::<Result<_>>()?;
        Ok(Self { weights, moves, mean: sampler.mean_scores(interrupt)? })
    }

    /// C·a for each direction a.
    pub fn shifts(&self) -> &[Scores] {
        &self.moves
    }

    /// For each direction and property, the variance of a·g that is the property's own scatter,
    /// and that which is its site-wide factor's.
    pub fn variances(&self, sampler: &Sampler) -> Array3<f64> {
        Array3::from_shape_fn(
            (self.weights.len(), sampler.properties.len(), 2),
            |(direction, k, part)| {
                let (weights, moves) = (&self.weights[direction][k], &self.moves[direction][k]);
                let common = (sampler.properties[k].common * weights.sum()).powi(2);
                if part == 0 { weights.flatten().dot(&moves.flatten()) - common } else { common }
            },
        )
    }

    pub fn scores(
        &self,
        sampler: &Sampler,
        seed: u64,
        shift: Shift,
        interrupt: &Interrupt,
    ) -> Result<Scores> {
        let mut scores = match shift.index {
            Some(index) => sampler.scores(seed, index, interrupt)?,
            None => self.mean.clone(),
        };
        let moves = &self.moves[shift.direction];
        scores
            .iter_mut()
            .zip(moves)
            .for_each(|(scores, moved)| scores.scaled_add(shift.distance, moved));
        Ok(scores)
    }

    /// a·(g − mean) for each direction.
    pub fn projections(&self, scores: &Scores) -> Vec<f64> {
        self.weights.iter().map(|weights| dot(weights, scores) - dot(weights, &self.mean)).collect()
    }
}
