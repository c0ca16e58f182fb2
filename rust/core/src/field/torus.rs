//! A stationary covariance wrapped on a periodic grid, where the Fourier transform diagonalises it.

use std::sync::Arc;

use ndarray::{Array2, ArrayView2, Axis, s};
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

/// The least even period of at least `cells` that has only small prime factors.
pub fn fast_period(cells: usize) -> usize {
    let is_smooth = |&period: &usize| {
        let strip = |mut rest: usize, prime: usize| {
            while rest.is_multiple_of(prime) {
                rest /= prime;
            }
            rest
        };
        [2, 3, 5].into_iter().fold(period, strip) == 1
    };
    (cells.max(2).next_multiple_of(2)..).step_by(2).find(is_smooth).expect("powers of 2 are")
}

pub struct Torus {
    /// Eigenvalues over the number of cells, for frequencies up to half of each period.
    pub spectrum: Array2<f64>,
    pub down: Arc<dyn Fft<f64>>,
    pub across: Arc<dyn Fft<f64>>,
}

/// Where index `k` of an even sequence of this period is stored.
pub fn folded(k: usize, period: usize) -> usize {
    k.min(period - k)
}

impl Torus {
    /// From the covariance at lags up to half of each period.
    pub fn new(mut lags: Array2<f64>) -> Self {
        let mut planner = FftPlanner::new();
        let [down, across] = [0, 1].map(|axis| {
            let period = 2 * (lags.len_of(Axis(axis)) - 1);
            let fft = planner.plan_fft_forward(period);
            let mut line = vec![Complex64::ZERO; period];
            for mut lane in lags.lanes_mut(Axis(axis)) {
                for (k, value) in line.iter_mut().enumerate() {
                    *value = lane[folded(k, period)].into();
                }
                fft.process(&mut line);
                lane.iter_mut().zip(&line).for_each(|(out, value)| *out = value.re / period as f64);
            }
            fft
        });
        Self { spectrum: lags, down, across }
    }

    /// At least the most that any covariance changes if negative eigenvalues are set to zero.
    pub fn negative_variance(&self) -> f64 {
        -4.0 * self.spectrum.iter().map(|value| value.min(0.0)).sum::<f64>()
    }

    /// The covariance matrix times `cells`, which must span at most half of each period.
    pub fn multiply(&self, cells: ArrayView2<f64>) -> Array2<f64> {
        let (rows, columns) = cells.dim();
        let (height, width) = (self.down.len(), self.across.len());
        let mut work = Array2::<Complex64>::zeros((rows, width));
        work.slice_mut(s![.., ..columns]).zip_mut_with(&cells, |out, &value| out.re = value);
        self.across.process(work.as_slice_mut().expect("new arrays are row-major"));
        let mut line = vec![Complex64::ZERO; height];
        for (kx, mut column) in work.columns_mut().into_iter().enumerate() {
            line.fill(Complex64::ZERO);
            line.iter_mut().zip(&column).for_each(|(out, value)| *out = *value);
            self.down.process(&mut line);
            // The forward transform of the conjugate is the conjugate of the inverse.
            for (kz, value) in line.iter_mut().enumerate() {
                *value = value.conj() * self.spectrum[(folded(kz, height), folded(kx, width))];
            }
            self.down.process(&mut line);
            column.iter_mut().zip(&line).for_each(|(out, value)| *out = *value);
        }
        self.across.process(work.as_slice_mut().expect("new arrays are row-major"));
        work.slice(s![.., ..columns]).mapv(|value| value.re)
    }
}
