//! The Fourier series method with cell averages (Jha & Ching 2013), for separable models.
//!
//! Along each axis the field is Σ σ_m (a_m cos ω_m x + b_m sin ω_m x), where σ_m² is the
//! correlation's Fourier coefficient and a cell average multiplies each term by sinc(ω_m cell / 2).
//! Harmonics too fine for the grid are added to those that they alias, so none is cut off.

use std::f64::consts::{PI, TAU};

use faer::Mat;

use super::axis::AxisFactor;
use crate::field::blocks::tabulated;
use crate::field::correlation::{Axis, Shape};
use crate::{Error, Interrupt, Result};

const MAX_CELLS: usize = 2500;
/// Beyond this many aliases of each frequency, what variance remains is white.
const ALIASES: usize = 1000;

pub fn series(
    axis: Axis,
    cells: usize,
    averaged: bool,
    interrupt: &Interrupt,
) -> Result<AxisFactor> {
    if cells > MAX_CELLS {
        return Err(Error::Input(format!(
            "generator='fourier' serves at most {MAX_CELLS} cells along an axis, and this grid \
             has {cells}. Use generator='factor' or 'auto'"
        )));
    }
    // The series gives the model up to half its period. A squared exponential must also have
    // died out by then, or some coefficients are negative.
    let (half_period, harmonics) = match axis.shape {
        Shape::Exponential => (cells as f64, usize::MAX),
        Shape::Gaussian => {
            let half = axis.range().ceil().max(cells as f64);
            (half, (7.0 * half / axis.theta) as usize + 2)
        }
    };
    let period = 2 * half_period as usize;
    let mut variances = vec![0.0; harmonics.min(period / 2 + 1)];
    for m in 0..harmonics.min(period.saturating_mul(ALIASES)) {
        let frequency = PI * m as f64 / half_period;
        let sinc =
            if averaged && m > 0 { (0.5 * frequency).sin() / (0.5 * frequency) } else { 1.0 };
        let both_signs = if m > 0 { 2.0 } else { 1.0 };
        variances[(m % period).min(period - m % period)] +=
            both_signs * coefficient(axis, half_period, m) * sinc * sinc;
    }
    if variances.len() == period / 2 + 1 {
        let white = (axis.lags(1, averaged)[0] - variances.iter().sum::<f64>()).max(0.0);
        for (m, variance) in variances.iter_mut().enumerate() {
            *variance += white / if m % (period / 2) == 0 { period as f64 } else { half_period };
        }
    }
    let waves = tabulated((2 * variances.len(), cells), interrupt, |(column, cell)| {
        let (sin, cos) = (TAU * (column / 2 * cell) as f64 / period as f64).sin_cos();
        variances[column / 2].sqrt() * if column % 2 == 0 { cos } else { sin }
    })?;
    Ok(AxisFactor::Dense(Mat::from_fn(cells, waves.nrows(), |cell, column| waves[(column, cell)])))
}

/// (1 / 2H) ∫ ρ(τ) cos(π m τ / H) dτ over −H..H.
fn coefficient(axis: Axis, half_period: f64, m: usize) -> f64 {
    let frequency = PI * m as f64 / half_period;
    let transform = match axis.shape {
        Shape::Gaussian => axis.theta * (-(frequency * axis.theta).powi(2) / (4.0 * PI)).exp(),
        Shape::Exponential => {
            let rate = 2.0 / axis.theta;
            let even = -(-rate * half_period).exp_m1();
            let ends = if m.is_multiple_of(2) { even } else { 2.0 - even };
            2.0 * rate * ends / (rate * rate + frequency * frequency)
        }
    };
    transform / (2.0 * half_period)
}
