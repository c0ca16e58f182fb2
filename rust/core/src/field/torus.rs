//! A stationary covariance wrapped on a periodic grid, where the Fourier transform diagonalises it.

use std::sync::Arc;

use ndarray::{Array2, ArrayView2, Axis, s};
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::covariance::Lags;
use crate::{Interrupt, Result};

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
    /// Where the two diagonals differ, it has every frequency down.
    pub spectrum: Array2<f64>,
    pub down: Arc<dyn Fft<f64>>,
    pub across: Arc<dyn Fft<f64>>,
}

/// Where index `k` of a sequence of this period is, among `stored` values. An even one keeps half.
pub fn folded(k: usize, period: usize, stored: usize) -> usize {
    if k < stored { k } else { period - k }
}

impl Torus {
    /// From the covariance at lags up to half of each period.
    pub fn new(lags: Lags, interrupt: &Interrupt) -> Result<Self> {
        if lags.rising.is_some() {
            Self::dipping(&lags, interrupt)
        } else {
            Self::even(lags.falling, interrupt)
        }
    }

    fn even(mut lags: Array2<f64>, interrupt: &Interrupt) -> Result<Self> {
        let mut planner = FftPlanner::new();
        let mut transform = |axis| {
            let period = 2 * (lags.len_of(Axis(axis)) - 1);
            let fft = planner.plan_fft_forward(period);
            let mut line = vec![Complex64::ZERO; period];
            for mut lane in lags.lanes_mut(Axis(axis)) {
                interrupt.check()?;
                for (k, value) in line.iter_mut().enumerate() {
                    *value = lane[folded(k, period, lane.len())].into();
                }
                fft.process(&mut line);
                lane.iter_mut().zip(&line).for_each(|(out, value)| *out = value.re / period as f64);
            }
            Ok(fft)
        };
        let (down, across) = (transform(0)?, transform(1)?);
        Ok(Self { spectrum: lags, down, across })
    }

    /// Taking real parts averages the two covariances that meet at half a period.
    fn dipping(lags: &Lags, interrupt: &Interrupt) -> Result<Self> {
        let (rows, columns) = lags.falling.dim();
        let (height, width) = (2 * (rows - 1), 2 * (columns - 1));
        let mut planner = FftPlanner::new();
        let [down, across] = [height, width].map(|period| planner.plan_fft_forward(period));

        let mut half = Array2::<Complex64>::zeros((rows, columns));
        let mut line = vec![Complex64::ZERO; width];
        for (row, mut out) in half.outer_iter_mut().enumerate() {
            interrupt.check()?;
            for (k, value) in line.iter_mut().enumerate() {
                *value = lags.between(row, if k < columns { 0 } else { width }, k).into();
            }
            line[width / 2].re = 0.5 * (line[width / 2].re + lags.between(row, width / 2, 0));
            across.process(&mut line);
            out.iter_mut().zip(&line).for_each(|(out, value)| *out = *value);
        }

        let mut spectrum = Array2::zeros((height, columns));
        let mut line = vec![Complex64::ZERO; height];
        let cells = (height * width) as f64;
        for (column, mut out) in half.columns().into_iter().zip(spectrum.columns_mut()) {
            interrupt.check()?;
            // C(−τ) = C(τ), so the rows above are the conjugates of those below.
            for (k, value) in line.iter_mut().enumerate() {
                *value = if k < rows { column[k] } else { column[height - k].conj() };
            }
            down.process(&mut line);
            out.iter_mut().zip(&line).for_each(|(out, value)| *out = value.re / cells);
        }
        Ok(Self { spectrum, down, across })
    }

    fn eigenvalue(&self, kz: usize, kx: usize) -> f64 {
        let (height, width) = (self.down.len(), self.across.len());
        let (rows, columns) = self.spectrum.dim();
        // Opposite frequencies share one.
        let (kz, kx) = if kx < columns || kz == 0 { (kz, kx) } else { (height - kz, width - kx) };
        self.spectrum[(folded(kz, height, rows), folded(kx, width, columns))]
    }

    /// At least the most that any covariance changes if negative eigenvalues are set to zero.
    pub fn negative_variance(&self) -> f64 {
        -4.0 * self.spectrum.iter().map(|value| value.min(0.0)).sum::<f64>()
    }

    /// The covariance matrix times `cells`, which must span less than half of each period.
    pub fn multiply(&self, cells: ArrayView2<f64>, interrupt: &Interrupt) -> Result<Array2<f64>> {
        let (rows, columns) = cells.dim();
        let (height, width) = (self.down.len(), self.across.len());
        let mut work = Array2::<Complex64>::zeros((rows, width));
        work.slice_mut(s![.., ..columns]).zip_mut_with(&cells, |out, &value| out.re = value);
        self.transform_rows(&mut work, interrupt)?;
        let mut line = vec![Complex64::ZERO; height];
        for (kx, mut column) in work.columns_mut().into_iter().enumerate() {
            interrupt.check()?;
            line.fill(Complex64::ZERO);
            line.iter_mut().zip(&column).for_each(|(out, value)| *out = *value);
            self.down.process(&mut line);
            // The forward transform of the conjugate is the conjugate of the inverse.
            for (kz, value) in line.iter_mut().enumerate() {
                *value = value.conj() * self.eigenvalue(kz, kx);
            }
            self.down.process(&mut line);
            column.iter_mut().zip(&line).for_each(|(out, value)| *out = *value);
        }
        self.transform_rows(&mut work, interrupt)?;
        Ok(work.slice(s![.., ..columns]).mapv(|value| value.re))
    }

    fn transform_rows(&self, work: &mut Array2<Complex64>, interrupt: &Interrupt) -> Result<()> {
        let mut scratch = vec![Complex64::ZERO; self.across.get_inplace_scratch_len()];
        for mut row in work.outer_iter_mut() {
            interrupt.check()?;
            let row = row.as_slice_mut().expect("new arrays are row-major");
            self.across.process_with_scratch(row, &mut scratch);
        }
        Ok(())
    }
}
