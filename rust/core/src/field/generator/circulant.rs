//! Circulant embedding (Wood & Chan 1994; Dietrich & Newsam 1997), never with a clipped spectrum.
//!
//! A correlation that is still strong at the torus's edge has negative eigenvalues. Padding cures
//! that while it is cheap. Beyond that, the model's long-range terms are drawn apart as products,
//! which have low rank, and only the short-range ones are embedded.

use std::f64::consts::FRAC_1_SQRT_2;

use ndarray::Array2;
use rustfft::num_complex::Complex64;

use super::axis::AxisFactor;
use super::product::Product;
use super::waves::Waves;
use crate::field::blocks::row_major;
use crate::field::correlation::Term;
use crate::field::covariance::Lags;
use crate::field::torus::{Torus, fast_period, folded};
use crate::field::{Covariance, Noise};
use crate::{Grid, Interrupt, Result};

/// The most that any covariance may be off by, as a share of the variance.
const TOLERANCE: f64 = 1e-9;
const MAX_TORUS_CELLS: usize = 120_000_000;
/// How many times the smallest torus's cells are worth spending on padding.
const PADDING: usize = 3;

pub struct Circulant {
    grid: Grid,
    /// Its spectrum holds standard deviations, transposed to `[kx, kz]`.
    torus: Torus,
    long_range: Vec<LongRange>,
}

/// A term that is drawn apart from the torus.
pub enum LongRange {
    Product { deviation: f64, product: Product },
    Waves(Waves),
}

/// A torus's height and width, in cells.
pub type Periods = [usize; 2];

/// The shape of the lags up to half of each period.
pub fn quarter(periods: Periods) -> (usize, usize) {
    (periods[0] / 2 + 1, periods[1] / 2 + 1)
}

/// Longer in the direction that holds the fewest of the correlation's `scales`.
pub fn padded(mut periods: Periods, scales: [f64; 2]) -> Periods {
    let tighter = usize::from(periods[1] as f64 / scales[1] < periods[0] as f64 / scales[0]);
    periods[tighter] = fast_period(periods[tighter] * 3 / 2);
    periods
}

impl Circulant {
    /// `None` if that takes a torus of more than `limit` cells.
    pub fn new(
        covariance: &Covariance,
        limit: usize,
        interrupt: &Interrupt,
    ) -> Result<Option<Self>> {
        let Covariance { grid, averaged, ref correlation } = *covariance;
        if correlation.dips() {
            return super::dipping::embed(covariance, limit, interrupt);
        }
        let thetas = [correlation.theta_z / grid.cell, correlation.theta_x / grid.cell];
        let ranges = thetas.map(|theta| ((correlation.range() * theta).min(1e9) + 2.0) as usize);
        let spans = [grid.nz - 1, grid.nx - 1];
        let smallest = [0, 1].map(|k| fast_period(spans[k] + spans[k].min(ranges[k])));
        let cells = |periods: Periods| periods[0].saturating_mul(periods[1]);
        let limit = limit.min(MAX_TORUS_CELLS);
        if cells(smallest) > limit {
            return Ok(None);
        }

        let affordable = limit.min(PADDING * cells(smallest));
        let mut periods = smallest;
        loop {
            let lags = covariance.signed_lags(quarter(periods), interrupt)?;
            if let Some(plain) = Self::embed(grid, lags, Vec::new(), interrupt)? {
                return Ok(Some(plain));
            }
            let padded = padded(periods, thetas);
            if cells(padded) > affordable {
                break;
            }
            periods = padded;
        }

        let Some(terms) = correlation.terms(grid.cell) else {
            // A model with a finite range embeds in any torus that holds twice the range.
            let periods = [0, 1].map(|k| smallest[k].max(2 * ranges[k]));
            if cells(periods) > limit {
                return Ok(None);
            }
            let lags = covariance.signed_lags(quarter(periods.map(fast_period)), interrupt)?;
            return Self::embed(grid, lags, Vec::new(), interrupt);
        };
        let fits = |term: &Term| {
            2.0 * term.z.range() <= periods[0] as f64 && 2.0 * term.x.range() <= periods[1] as f64
        };
        let (short, long): (Vec<Term>, Vec<Term>) = terms.into_iter().partition(fits);
        let product = |term: &Term| {
            let x = AxisFactor::cheapest(term.x, grid.nx, averaged, interrupt)?;
            let z = AxisFactor::cheapest(term.z, grid.nz, averaged, interrupt)?;
            Ok(LongRange::Product { deviation: term.weight.sqrt(), product: Product { x, z } })
        };
        let long_range = long.iter().map(product).collect::<Result<_>>()?;
        let lags = covariance.lags_of(&short, quarter(periods), interrupt)?;
        Self::embed(grid, Lags::even(lags), long_range, interrupt)
    }

    /// `None` if the lags have negative eigenvalues on their torus.
    pub fn embed(
        grid: Grid,
        lags: Lags,
        long_range: Vec<LongRange>,
        interrupt: &Interrupt,
    ) -> Result<Option<Self>> {
        let mut torus = Torus::new(lags, interrupt)?;
        if torus.negative_variance() > TOLERANCE {
            return Ok(None);
        }
        torus.spectrum.mapv_inplace(|variance| variance.max(0.0).sqrt());
        torus.spectrum = row_major(torus.spectrum.t(), interrupt)?;
        Ok(Some(Self { grid, torus, long_range }))
    }

    pub fn sample(&self, noise: &mut Noise, interrupt: &Interrupt) -> Result<Array2<f64>> {
        let mut field =
            self.transform_rows(&self.transform_columns(noise, interrupt)?, interrupt)?;
        for term in &self.long_range {
            match term {
                LongRange::Product { deviation, product } => {
                    field.scaled_add(*deviation, &product.sample(noise, interrupt)?);
                }
                LongRange::Waves(waves) => field += &waves.sample(noise, interrupt)?,
            }
        }
        Ok(field)
    }

    /// `[row, kx]` for kx up to half the width: a real field's other half is the conjugate.
    fn transform_columns(
        &self,
        noise: &mut Noise,
        interrupt: &Interrupt,
    ) -> Result<Array2<Complex64>> {
        let Torus { spectrum, down, .. } = &self.torus;
        let mut half = Array2::zeros((self.grid.nz, spectrum.nrows()));
        let mut line = vec![Complex64::ZERO; down.len()];
        let mut scratch = vec![Complex64::ZERO; down.get_inplace_scratch_len()];
        for (deviations, mut column) in spectrum.outer_iter().zip(half.columns_mut()) {
            interrupt.check()?;
            for (kz, value) in line.iter_mut().enumerate() {
                let white = Complex64::new(noise.normal(), noise.normal());
                *value = white * deviations[folded(kz, down.len(), deviations.len())];
            }
            down.process_with_scratch(&mut line, &mut scratch);
            column.iter_mut().zip(&line).for_each(|(out, value)| *out = *value);
        }
        Ok(half)
    }

    /// Two real rows from each complex transform.
    fn transform_rows(
        &self,
        half: &Array2<Complex64>,
        interrupt: &Interrupt,
    ) -> Result<Array2<f64>> {
        let (across, Grid { nx, nz, .. }) = (&self.torus.across, self.grid);
        let width = across.len();
        let mut field = Array2::zeros((nz, nx));
        let mut line = vec![Complex64::ZERO; width];
        let mut scratch = vec![Complex64::ZERO; across.get_inplace_scratch_len()];
        for upper in (0..nz).step_by(2) {
            interrupt.check()?;
            let lower = (upper + 1).min(nz - 1);
            for (kx, (a, b)) in half.row(upper).iter().zip(half.row(lower)).enumerate() {
                if kx == 0 || 2 * kx == width {
                    line[kx] = Complex64::new(a.re, b.re);
                } else {
                    line[kx] = Complex64::new(a.re - b.im, a.im + b.re) * FRAC_1_SQRT_2;
                    line[width - kx] = Complex64::new(a.re + b.im, b.re - a.im) * FRAC_1_SQRT_2;
                }
            }
            across.process_with_scratch(&mut line, &mut scratch);
            field.row_mut(lower).iter_mut().zip(&line).for_each(|(out, value)| *out = value.im);
            field.row_mut(upper).iter_mut().zip(&line).for_each(|(out, value)| *out = value.re);
        }
        Ok(field)
    }
}
