//! A Gaussian field on a grid: zero mean and unit variance at a point, before any conditioning.

use std::sync::{Mutex, OnceLock, PoisonError};

use ndarray::{Array2, ArrayView2};

use super::cholesky::Cholesky;
use super::conditioning::{Reading, centres, joint_factor};
use super::generator::{Generator, Method, on_grid};
use super::torus::{Torus, fast_period};
use super::{Covariance, Noise};
use crate::{Error, Interrupt, Result};

pub struct GaussianField {
    covariance: Covariance,
    generator: Generator,
    conditioning: Conditioning,
    torus: OnceLock<Torus>,
    making_torus: Mutex<()>,
}

enum Conditioning {
    None,
    /// The generator has the conditional covariance, and this is the kriged mean.
    Mean(Array2<f64>),
    /// Matheron's rule: add the kriged misfit of each unconditioned draw. Serves any grid.
    Update {
        readings: Vec<Reading>,
        cells: Vec<(usize, usize)>,
        factor: Cholesky,
    },
}

impl GaussianField {
    pub fn new(
        covariance: Covariance,
        method: Method,
        readings: &[Reading],
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let grid = covariance.grid;
        let unconditioned = || Generator::new(&covariance, method, interrupt);
        let at_centres = centres(&grid, readings).filter(|_| !covariance.averaged);
        let (generator, conditioning) = if readings.is_empty() {
            (unconditioned()?, Conditioning::None)
        } else if let Some(cells) = at_centres {
            let factor = joint_factor(&covariance, readings, false, interrupt)?;
            (unconditioned()?, Conditioning::Update { readings: readings.to_vec(), cells, factor })
        } else if matches!(method, Method::Auto | Method::Cholesky) {
            let factor = joint_factor(&covariance, readings, true, interrupt)?;
            let mut whitened: Vec<f64> = readings.iter().map(|reading| reading.score).collect();
            factor.solve_lower(&mut whitened);
            let mean = on_grid(&grid, factor.times(&whitened).split_off(readings.len()));
            (Generator::Dense(factor.trailing(readings.len()), grid), Conditioning::Mean(mean))
        } else {
            return Err(Error::Input(
                "this generator can be conditioned only with averaged=False and every reading at \
                 a cell's centre. Use generator='cholesky' or 'auto'"
                    .into(),
            ));
        };
        let (torus, making_torus) = Default::default();
        Ok(Self { covariance, generator, conditioning, torus, making_torus })
    }

    pub fn is_conditioned(&self) -> bool {
        !matches!(self.conditioning, Conditioning::None)
    }

    /// One draw, row-major `(nz, nx)`.
    pub fn sample(&self, noise: &mut Noise, interrupt: &Interrupt) -> Result<Array2<f64>> {
        let field = self.generator.sample(noise, interrupt)?;
        self.conditioned(field, |reading| reading.score + reading.noise * noise.normal(), interrupt)
    }

    /// The mean of each cell, which is zero unless the field is conditioned.
    pub fn mean(&self, interrupt: &Interrupt) -> Result<Array2<f64>> {
        let grid = self.covariance.grid;
        self.conditioned(Array2::zeros((grid.nz, grid.nx)), |reading| reading.score, interrupt)
    }

    /// The cells' covariance matrix, after any conditioning, times `weights`.
    pub fn covariance_times(
        &self,
        weights: ArrayView2<f64>,
        interrupt: &Interrupt,
    ) -> Result<Array2<f64>> {
        if let (Conditioning::Mean(_), Generator::Dense(factor, grid)) =
            (&self.conditioning, &self.generator)
        {
            interrupt.check()?;
            let weights: Vec<f64> = weights.iter().copied().collect();
            return Ok(on_grid(grid, factor.times(&factor.transpose_times(&weights))));
        }
        self.conditioned(self.torus(interrupt)?.multiply(weights, interrupt)?, |_| 0.0, interrupt)
    }

    fn conditioned(
        &self,
        field: Array2<f64>,
        mut aim: impl FnMut(&Reading) -> f64,
        interrupt: &Interrupt,
    ) -> Result<Array2<f64>> {
        Ok(match &self.conditioning {
            Conditioning::None => field,
            Conditioning::Mean(mean) => field + mean,
            Conditioning::Update { readings, cells, factor } => {
                let misfit = |(reading, &cell)| aim(reading) - field[cell];
                let mut weights: Vec<f64> = readings.iter().zip(cells).map(misfit).collect();
                factor.solve_lower(&mut weights);
                factor.solve_upper(&mut weights);
                let mut spikes = Array2::zeros(field.dim());
                cells.iter().zip(weights).for_each(|(&cell, weight)| spikes[cell] += weight);
                field + self.torus(interrupt)?.multiply(spikes.view(), interrupt)?
            }
        })
    }

    /// Made at first use, by one thread while the others wait.
    fn torus(&self, interrupt: &Interrupt) -> Result<&Torus> {
        if let Some(torus) = self.torus.get() {
            return Ok(torus);
        }
        let _turn = self.making_torus.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(torus) = self.torus.get() {
            return Ok(torus);
        }
        let grid = self.covariance.grid;
        let half = |cells: usize| fast_period(2 * cells) / 2 + 1;
        let lags = self.covariance.signed_lags((half(grid.nz), half(grid.nx)), interrupt)?;
        let torus = Torus::new(lags, interrupt)?;
        Ok(self.torus.get_or_init(|| torus))
    }
}
