//! A dipping squared exponential as a sum of plane waves. Lengths are in cells.
//!
//! It is separable in x and w = z − slope·x, so it is a product of Fourier series in those two,
//! with periods long enough that no image reaches the grid. A wave exp(i·ν·x + i·ω·w) has the
//! frequency ν − slope·ω across and ω down, and a cell's average takes a sinc of each.

use std::f64::consts::{PI, TAU};

use ndarray::{Array2, Zip, s};

use crate::field::Noise;
use crate::field::blocks::{product, tabulated};
use crate::field::dipping::Metric;
use crate::{Grid, Interrupt, Result};

/// The covariance that a term may lose to its images, or to the harmonics left out.
const TOLERANCE: f64 = 1e-12;

/// The Fourier series of exp(−π τ²/θ²).
#[derive(Clone, Copy)]
struct Series {
    theta: f64,
    period: f64,
    highest: usize,
}

impl Series {
    /// Good for lags up to `span`. The correlation is negligible beyond `reach` times θ.
    fn new(theta: f64, span: f64, reach: f64) -> Self {
        let period = span + reach * theta;
        Self { theta, period, highest: (reach * period / theta).ceil() as usize }
    }

    fn frequency(&self, harmonic: f64) -> f64 {
        TAU * harmonic / self.period
    }

    fn variance(&self, harmonic: f64) -> f64 {
        let ratio = self.theta / self.period;
        ratio * (-PI * (ratio * harmonic).powi(2)).exp()
    }
}

/// The harmonics that a term needs, which tell its cost before anything is built.
pub struct Harmonics {
    weight: f64,
    slope: f64,
    x: Series,
    w: Series,
}

impl Harmonics {
    /// Of weight·exp(−π r²/scale²).
    pub fn new((weight, scale): (f64, f64), metric: &Metric, grid: &Grid) -> Self {
        let reach = ((weight / TOLERANCE).ln().max(1.0) / PI).sqrt();
        let (slope, width, depth) = (metric.slope(), grid.nx as f64, grid.nz as f64);
        Self {
            weight,
            slope,
            x: Series::new(scale * metric.extents()[1], width, reach),
            w: Series::new(scale / metric.zz.sqrt(), depth + slope.abs() * width, reach),
        }
    }

    /// The number of values that its waves keep, to which a draw's time is proportional too.
    pub fn size(&self, grid: &Grid) -> f64 {
        (self.w.highest as f64 + 1.0) * ((grid.nx + grid.nz) as f64 + 2.0 * self.x.highest as f64)
    }
}

/// Complex arrays are kept as their real part and then their imaginary part.
pub struct Waves {
    /// `[ω, ν]`, for ω ≥ 0.
    deviations: Array2<f64>,
    /// exp(i·ν·x), `[ν, column]`.
    across: Array2<f64>,
    /// The (sin, cos) of −slope·ω·x, `[ω, column]`.
    shear: Array2<(f64, f64)>,
    /// exp(−i·ω·z), `[row, ω]`.
    down: Array2<f64>,
}

impl Waves {
    pub fn new(
        &Harmonics { weight, slope, x, w }: &Harmonics,
        grid: &Grid,
        averaged: bool,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let (count_w, count_x) = (w.highest + 1, 2 * x.highest + 1);
        let signed = |n: usize| n as f64 - x.highest as f64;
        let (omega, nu) = (|m: usize| w.frequency(m as f64), |n: usize| x.frequency(signed(n)));
        let sinc = |k: f64| if averaged && k != 0.0 { (0.5 * k).sin() / (0.5 * k) } else { 1.0 };
        let deviation = |(m, n): (usize, usize)| {
            let both_signs = if m > 0 { 2.0 } else { 1.0 };
            let variance = both_signs * weight * w.variance(m as f64) * x.variance(signed(n));
            variance.sqrt() * sinc(omega(m)) * sinc(nu(n) - slope * omega(m))
        };
        let part = |is_real: bool, phase: f64| if is_real { phase.cos() } else { phase.sin() };
        Ok(Self {
            deviations: tabulated((count_w, count_x), interrupt, deviation)?,
            across: tabulated((2 * count_x, grid.nx), interrupt, |(n, column)| {
                part(n < count_x, nu(n % count_x) * column as f64)
            })?,
            shear: tabulated((count_w, grid.nx), interrupt, |(m, column)| {
                (-slope * omega(m) * column as f64).sin_cos()
            })?,
            down: tabulated((grid.nz, 2 * count_w), interrupt, |(row, m)| {
                part(m < count_w, -omega(m % count_w) * row as f64)
            })?,
        })
    }

    /// Row-major, `(nz, nx)`.
    pub fn sample(&self, noise: &mut Noise, interrupt: &Interrupt) -> Result<Array2<f64>> {
        let (count_w, count_x) = self.deviations.dim();
        let mut amplitudes = Array2::zeros((2 * count_w, 2 * count_x));
        for ((m, n), deviation) in self.deviations.indexed_iter() {
            let (real, imaginary) = (deviation * noise.normal(), deviation * noise.normal());
            amplitudes[(m, n)] = real;
            amplitudes[(m, count_x + n)] = -imaginary;
            amplitudes[(count_w + m, n)] = imaginary;
            amplitudes[(count_w + m, count_x + n)] = real;
        }
        let mut columns = product(amplitudes.view(), self.across.view(), interrupt)?;
        let (real, imaginary) = columns.multi_slice_mut((s![..count_w, ..], s![count_w.., ..]));
        Zip::from(real).and(imaginary).and(&self.shear).for_each(|re, im, &(sin, cos)| {
            (*re, *im) = (*re * cos - *im * sin, *re * sin + *im * cos);
        });
        product(self.down.view(), columns.view(), interrupt)
    }
}

#[test]
fn waves_have_the_covariance_that_quadrature_gives() {
    use crate::field::{Correlation, Covariance, Model};
    let grid = Grid { nx: 9, nz: 6, cell: 0.25 };
    let interrupt = &Interrupt::default();
    for (theta_x, theta_z, dip) in [(4.0, 0.6, 0.3), (3.0, 0.05, -0.9), (0.4, 30.0, 0.1)] {
        for averaged in [false, true] {
            let correlation =
                Correlation::new(Model::SquaredExponential, theta_x, theta_z).dipping(dip);
            let harmonics =
                Harmonics::new((1.0, 1.0), &Metric::new(&correlation, grid.cell), &grid);
            let Waves { deviations, across, shear, down } =
                Waves::new(&harmonics, &grid, averaged, interrupt).unwrap();
            let (count_w, count_x) = deviations.dim();
            let covariance = Covariance { correlation, grid, averaged };
            let lags = covariance.lags((grid.nz, grid.nx), interrupt).unwrap();
            // Every wave's phase is zero in the first cell.
            for ((row, column), expected) in lags.indexed_iter() {
                let term = |((m, n), deviation): ((usize, usize), &f64)| {
                    let phase = across[(count_x + n, column)].atan2(across[(n, column)])
                        + shear[(m, column)].0.atan2(shear[(m, column)].1)
                        - down[(row, count_w + m)].atan2(down[(row, m)]);
                    deviation * deviation * phase.cos()
                };
                let found: f64 = deviations.indexed_iter().map(term).sum();
                assert!((found - expected).abs() < 1e-10, "{found} against {expected}");
            }
        }
    }
}
