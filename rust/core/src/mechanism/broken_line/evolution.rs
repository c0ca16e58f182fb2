//! CMA-ES (Hansen 2016), with a Cholesky factor in place of the covariance's root (Krause et al. 2016).
//!
//! It is written here so that runs can be raced against each other, a generation at a time, and
//! because its own cost must stay well under an evaluation's microsecond or two.

use std::collections::VecDeque;

use super::columns::{Columns, add_squares, cholesky, lower_times};
use crate::field::Noise;

/// The generations over which a run must have settled.
const HISTORY: usize = 5;

/// A value of the objective and where it was found.
pub type Candidate = (f64, Vec<f64>);

/// The learning rates of Hansen's Table 1.
struct Rates {
    /// One for each member of the population, best first. The worse half's are negative.
    weights: Vec<f64>,
    parents: f64,
    step_path: f64,
    damping: f64,
    shape_path: f64,
    rank_one: f64,
    rank_many: f64,
}

impl Rates {
    fn new(dimension: usize, population: usize) -> Self {
        let n = dimension as f64;
        let raw = |rank: usize| (0.5 * (population + 1) as f64 / (rank + 1) as f64).ln();
        let mut weights: Vec<f64> = (0..population).map(raw).collect();
        let (better, worse) = weights.split_at_mut(population / 2);
        let sum = |weights: &[f64]| weights.iter().sum::<f64>().abs();
        let effective = |w: &[f64]| sum(w).powi(2) / w.iter().map(|w| w * w).sum::<f64>();
        let parents = effective(better);
        let step_path = (parents + 2.0) / (n + parents + 5.0);
        let rank_one = 2.0 / ((n + 1.3).powi(2) + parents);
        let rank_many = (2.0 * (parents - 1.75 + 1.0 / parents) / ((n + 2.0).powi(2) + parents))
            .min(1.0 - rank_one);
        let negative = (1.0 + rank_one / rank_many)
            .min(1.0 + 2.0 * effective(worse) / (parents + 2.0))
            .min((1.0 - rank_one - rank_many) / (n * rank_many));
        for (half, total) in [(better, 1.0), (worse, negative)] {
            let scale = total / sum(half);
            half.iter_mut().for_each(|weight| *weight *= scale);
        }
        Self {
            weights,
            parents,
            step_path,
            damping: 1.0 + 2.0 * (((parents - 1.0) / (n + 1.0)).sqrt() - 1.0).max(0.0) + step_path,
            shape_path: (4.0 + parents / n) / (n + 4.0 + 2.0 * parents / n),
            rank_one,
            rank_many,
        }
    }
}

pub struct Evolution {
    rates: Rates,
    mean: Vec<f64>,
    step: f64,
    /// Only its lower triangle is kept up.
    covariance: Columns,
    factor: Columns,
    step_path: Vec<f64>,
    /// Of each member of the last generation.
    normals: Columns,
    /// Each member's normals times the factor, and last the path that the shape follows.
    steps: Columns,
    noise: Noise,
    /// The median value of each recent generation.
    history: VecDeque<f64>,
    pub best: Candidate,
}

impl Evolution {
    pub fn new(
        start: Candidate,
        step: f64,
        covariance: Columns,
        population: usize,
        noise: Noise,
    ) -> Self {
        let n = start.1.len();
        Self {
            rates: Rates::new(n, population),
            mean: start.1.clone(),
            step,
            factor: Columns::from_fn(n, n, |i, j| f64::from(i == j)),
            covariance,
            step_path: vec![0.0; n],
            normals: Columns::zeros(n, population),
            steps: Columns::zeros(n, population + 1),
            noise,
            history: VecDeque::new(),
            best: start,
        }
    }

    /// Whether typical members have stayed within this relative distance of the best one.
    pub fn has_settled(&self, tolerance: f64) -> bool {
        let close = |&value: &f64| value - self.best.0 <= tolerance * self.best.0.abs();
        self.step < 1e-9 || (self.history.len() == HISTORY && self.history.iter().all(close))
    }

    /// `objective(points, values)` may adjust the points, which lie end to end. It gives infinity
    /// for those that are not valid.
    pub fn generation(&mut self, objective: impl FnOnce(&mut [f64], &mut [f64])) {
        let (n, population) = (self.mean.len(), self.rates.weights.len());
        if let Some(factor) = cholesky(&self.covariance) {
            self.factor = factor;
        }
        for member in 0..population {
            self.noise.fill_normals(self.normals.column_mut(member));
        }
        lower_times(&self.factor, &self.normals, population, &mut self.steps);
        let mut points = vec![0.0; n * population];
        for (member, point) in points.chunks_mut(n).enumerate() {
            let moves = self.mean.iter().zip(self.steps.column(member));
            point.iter_mut().zip(moves).for_each(|(x, (mean, step))| *x = mean + self.step * step);
        }
        let mut values = vec![0.0; population];
        objective(&mut points, &mut values);
        let mut ranked: Vec<(f64, usize)> = values.into_iter().zip(0..).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        if ranked[0].0 < self.best.0 {
            self.best = (ranked[0].0, points[n * ranked[0].1..][..n].to_vec());
        }

        if self.history.len() == HISTORY {
            self.history.pop_front();
        }
        self.history.push_back(ranked[population / 2].0);
        if ranked[population / 4].0.is_infinite() {
            // Too few are valid to learn from, so close in on the best that is.
            self.mean.clone_from(&self.best.1);
            self.step *= 0.6;
            return;
        }
        let mut weights = vec![0.0; population];
        ranked
            .iter()
            .zip(&self.rates.weights)
            .for_each(|(&(_, member), &weight)| weights[member] = weight);
        self.adapt(weights);
    }

    /// Hansen's Eqs. 41-47, with a weight for each member.
    fn adapt(&mut self, mut weights: Vec<f64>) {
        let Rates { parents, step_path, damping, shape_path, rank_one, rank_many, .. } = self.rates;
        let n = self.mean.len() as f64;
        let positive: Vec<f64> = weights.iter().map(|weight| weight.max(0.0)).collect();
        let shift = self.steps.times(&positive);
        self.mean.iter_mut().zip(&shift).for_each(|(mean, shift)| *mean += self.step * shift);
        let follow = |path: &mut [f64], rate: f64, shift: &[f64]| {
            let gain = (rate * (2.0 - rate) * parents).sqrt();
            path.iter_mut().zip(shift).for_each(|(x, shift)| *x = (1.0 - rate) * *x + gain * shift);
        };
        follow(&mut self.step_path, step_path, &self.normals.times(&positive));
        follow(self.steps.column_mut(weights.len()), shape_path, &shift);
        let expected = n.sqrt() * (1.0 - 1.0 / (4.0 * n) + 1.0 / (21.0 * n * n));
        let length = squared_norm(&self.step_path).sqrt();
        self.step *= (step_path / damping * (length / expected - 1.0)).min(0.5).exp();

        let decay = 1.0 - rank_one - rank_many * weights.iter().sum::<f64>();
        for (member, weight) in weights.iter_mut().enumerate() {
            if *weight < 0.0 {
                *weight *= n / squared_norm(self.normals.column(member));
            }
            *weight *= rank_many;
        }
        weights.push(rank_one);
        add_squares(&mut self.covariance, decay, &self.steps, &weights);
    }
}

fn squared_norm(vector: &[f64]) -> f64 {
    vector.iter().map(|x| x * x).sum()
}
