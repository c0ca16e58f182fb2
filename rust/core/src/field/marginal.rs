//! From a Gaussian score g to the value of a soil property.

use multiversion::multiversion;
use ndarray::{Array2, Zip};

/// With y = location + scale·g:
#[derive(Clone, Copy, Debug)]
pub enum Distribution {
    /// exp(y). Each location is ln(mean) − scale²/2 + `lift`.
    Lognormal { lift: f64 },
    /// low + (high − low) / (1 + exp(−y)): Fenton & Griffiths' (2003) tanh, free to be skewed.
    Bounded { low: f64, high: f64 },
}

#[derive(Clone, Debug)]
pub struct Marginal {
    pub distribution: Distribution,
    /// (location, scale) for each row of cells.
    pub rows: Vec<(f64, f64)>,
}

impl Marginal {
    /// Replaces row-major scores with values.
    pub fn apply(&self, scores: &mut Array2<f64>) {
        let columns = scores.ncols();
        let values = scores.as_slice_mut().expect("scores are row-major");
        match self.distribution {
            Distribution::Lognormal { .. } => exponentiate(values, columns, &self.rows, 1.0),
            Distribution::Bounded { low, high } => {
                exponentiate(values, columns, &self.rows, -1.0);
                scores.mapv_inplace(|odds| low + (high - low) / (1.0 + odds));
            }
        }
    }

    /// Replaces row-major scores with values over their rows' `means`.
    pub fn apply_as_factors(&self, scores: &mut Array2<f64>, means: &[f64]) {
        if let Distribution::Lognormal { lift } = self.distribution {
            // Not by division, since a row whose mean is 0 still has a factor for the soil under it.
            let rows =
                self.rows.iter().map(|&(_, scale)| (lift - 0.5 * scale * scale, scale)).collect();
            return Self { distribution: self.distribution, rows }.apply(scores);
        }
        self.apply(scores);
        Zip::indexed(scores).for_each(|(row, _), value| *value /= means[row]);
    }

    /// d factor / d score, at these factors.
    pub fn slope_of_factors(&self, factors: &Array2<f64>, means: &[f64]) -> Array2<f64> {
        Zip::indexed(factors).map_collect(|(row, _), &factor| {
            self.rows[row].1
                * match self.distribution {
                    Distribution::Lognormal { .. } => factor,
                    Distribution::Bounded { low, high } => {
                        let value = factor * means[row];
                        (value - low) * (high - value) / ((high - low) * means[row])
                    }
                }
        })
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn exponentiate(values: &mut [f64], columns: usize, rows: &[(f64, f64)], sign: f64) {
    for (row, &(location, scale)) in values.chunks_exact_mut(columns).zip(rows) {
        for value in row {
            *value = exp(sign * (location + scale * *value));
        }
    }
}

/// eˣ to two units in the last place. Unlike the system's, it vectorises and is the same everywhere.
///
/// x = k·ln 2 + r with |r| ≤ ln 2 / 2 (Cody & Waite 1980), then Taylor's series to r¹³.
#[inline(always)]
fn exp(x: f64) -> f64 {
    const LN_2_HIGH: f64 = 0.693_147_180_369_123_8;
    const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;
    // Adding 1.5·2⁵² rounds to a whole number and leaves it in the low bits.
    const ROUND: f64 = 6_755_399_441_055_744.0;
    const TAYLOR: [f64; 14] = {
        let (mut terms, mut k) = ([1.0; 14], 1);
        while k < 14 {
            terms[k] = terms[k - 1] / k as f64;
            k += 1;
        }
        terms
    };
    let clamped = x.clamp(-700.0, 700.0);
    let shifted = clamped * std::f64::consts::LOG2_E + ROUND;
    let k = shifted - ROUND;
    let r = clamped - k * LN_2_HIGH - k * LN_2_LOW;
    let (squared, pair) = (r * r, |k: usize| TAYLOR[k] + r * TAYLOR[k + 1]);
    let fourth = squared * squared;
    let quad = |k: usize| pair(k) + squared * pair(k + 2);
    let tail = quad(2) + fourth * (quad(6) + fourth * quad(10));
    let power = f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
    if x < -700.0 { 0.0 } else { (1.0 + (r + squared * tail)) * power }
}

#[test]
fn exp_matches_the_system() {
    for step in -69_000..69_000 {
        let x = 0.010_13 * f64::from(step);
        assert!((exp(x) / x.exp() - 1.0).abs() <= 2.0 * f64::EPSILON, "{x}");
    }
    assert_eq!((exp(0.0), exp(f64::NEG_INFINITY)), (1.0, 0.0));
}
