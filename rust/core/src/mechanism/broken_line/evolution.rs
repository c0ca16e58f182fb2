//! CMA-ES (Hansen 2016), with a Cholesky factor in place of the covariance's root (Krause et al. 2016).
//!
//! It is written here so that runs can be raced against each other, a generation at a time, and
//! because its own cost must stay well under an evaluation's few microseconds.

use std::collections::VecDeque;

use faer::linalg::matmul::matmul;
use faer::{Accum, Col, Mat, Par, Scale, Side};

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
    mean: Col<f64>,
    step: f64,
    covariance: Mat<f64>,
    factor: Mat<f64>,
    step_path: Col<f64>,
    shape_path: Col<f64>,
    noise: Noise,
    /// The median value of each recent generation.
    history: VecDeque<f64>,
    pub best: Candidate,
}

impl Evolution {
    pub fn new(
        start: Candidate,
        step: f64,
        covariance: Mat<f64>,
        population: usize,
        noise: Noise,
    ) -> Self {
        let n = start.1.len();
        Self {
            rates: Rates::new(n, population),
            mean: Col::from_fn(n, |i| start.1[i]),
            step,
            factor: Mat::identity(n, n),
            covariance,
            step_path: Col::zeros(n),
            shape_path: Col::zeros(n),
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

    /// `objective` may adjust the point that it is given, and returns infinity where none is valid.
    pub fn generation(&mut self, mut objective: impl FnMut(&mut [f64]) -> f64) {
        let (n, population) = (self.mean.nrows(), self.rates.weights.len());
        if let Ok(cholesky) = self.covariance.llt(Side::Lower) {
            self.factor.copy_from(cholesky.L());
        }
        let normals = Mat::from_fn(n, population, |_, _| self.noise.normal());
        let steps = &self.factor * &normals;
        let mut point = vec![0.0; n];
        let mut evaluate = |member: usize| {
            point
                .iter_mut()
                .enumerate()
                .for_each(|(i, x)| *x = self.mean[i] + self.step * steps[(i, member)]);
            let value = objective(&mut point);
            if value < self.best.0 {
                self.best = (value, point.clone());
            }
            (value, member)
        };
        let mut ranked: Vec<(f64, usize)> = (0..population).map(&mut evaluate).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));

        if self.history.len() == HISTORY {
            self.history.pop_front();
        }
        self.history.push_back(ranked[population / 2].0);
        if ranked[population / 4].0.is_infinite() {
            // Too few are valid to learn from, so close in on the best that is.
            self.mean = Col::from_fn(n, |i| self.best.1[i]);
            self.step *= 0.6;
            return;
        }
        let mut weights = Col::zeros(population);
        ranked
            .iter()
            .zip(&self.rates.weights)
            .for_each(|(&(_, member), &weight)| weights[member] = weight);
        self.adapt(&normals, &steps, &weights);
    }

    /// Hansen's Eqs. 41-47.
    fn adapt(&mut self, normals: &Mat<f64>, steps: &Mat<f64>, weights: &Col<f64>) {
        let Rates { parents, step_path, damping, shape_path, rank_one, rank_many, .. } = self.rates;
        let n = self.mean.nrows() as f64;
        let positive = Col::from_fn(weights.nrows(), |member| weights[member].max(0.0));
        let shift = steps * &positive;
        self.mean += Scale(self.step) * &shift;
        let follow = |path: &Col<f64>, rate: f64, shift: &Col<f64>| {
            Scale(1.0 - rate) * path + Scale((rate * (2.0 - rate) * parents).sqrt()) * shift
        };
        self.step_path = follow(&self.step_path, step_path, &(normals * &positive));
        self.shape_path = follow(&self.shape_path, shape_path, &shift);
        let expected = n.sqrt() * (1.0 - 1.0 / (4.0 * n) + 1.0 / (21.0 * n * n));
        self.step *=
            (step_path / damping * (self.step_path.norm_l2() / expected - 1.0)).min(0.5).exp();

        let mut weighted = steps.clone();
        for (member, &weight) in weights.iter().enumerate() {
            let length = if weight < 0.0 { n / normals.col(member).squared_norm_l2() } else { 1.0 };
            weighted.col_as_slice_mut(member).iter_mut().for_each(|x| *x *= weight * length);
        }
        self.covariance *= Scale(1.0 - rank_one - rank_many * weights.sum());
        let path = self.shape_path.as_mat();
        matmul(&mut self.covariance, Accum::Add, path, path.transpose(), rank_one, Par::Seq);
        matmul(&mut self.covariance, Accum::Add, &weighted, steps.transpose(), rank_many, Par::Seq);
    }
}
