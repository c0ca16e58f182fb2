//! Ways to draw a stationary Gaussian field. Each gives the covariance asked for, or refuses.

mod axis;
mod circulant;
mod dipping;
mod fourier;
mod product;
mod waves;

use ndarray::Array2;

use self::axis::AxisFactor;
use self::circulant::Circulant;
use self::product::Product;
use super::cholesky::{Cholesky, MAX_SIZE};
use super::covariance::Lags;
use super::{Covariance, Noise};
use crate::{Error, Grid, Interrupt, Result};

/// Up to this many cells, a dense product is faster than a pair of Fourier transforms.
const FEW_CELLS: usize = 600;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// The fastest of `Factor`, `Circulant` and `Cholesky` that can serve.
    Auto,
    Cholesky,
    Circulant,
    Factor,
    Fourier,
}

pub(super) enum Generator {
    Dense(Cholesky, Grid),
    Product(Product),
    Circulant(Circulant),
}

impl Generator {
    pub fn new(covariance: &Covariance, method: Method, interrupt: &Interrupt) -> Result<Self> {
        let Covariance { grid, averaged, .. } = *covariance;
        let cells = grid.cell_count();
        let separable = covariance.correlation.separable(grid.cell);
        let circulant = |limit| Circulant::new(covariance, limit, interrupt);
        let refuse = |reason: &str| Err(Error::Input(reason.to_owned()));
        match (method, separable) {
            (Method::Auto | Method::Factor, Some(term)) => {
                let x = AxisFactor::new(term.x, grid.nx, averaged, interrupt)?;
                let z = AxisFactor::new(term.z, grid.nz, averaged, interrupt)?;
                Ok(Self::Product(Product { x, z }))
            }
            (Method::Fourier, Some(term)) => {
                let x = fourier::series(term.x, grid.nx, averaged, interrupt)?;
                let z = fourier::series(term.z, grid.nz, averaged, interrupt)?;
                Ok(Self::Product(Product { x, z }))
            }
            (Method::Factor | Method::Fourier, None) => refuse(
                "generator='factor' and generator='fourier' need a separable correlation: \
                 SquaredExponential, or Markov(separable=True), with no dip. \
                 Use generator='circulant' or 'auto'",
            ),
            (Method::Cholesky, _) if cells > MAX_SIZE => refuse(&format!(
                "generator='cholesky' serves at most {MAX_SIZE} cells, and this grid has {cells}. \
                 Use generator='circulant' or 'auto'"
            )),
            (Method::Cholesky, _) => Self::dense(covariance, interrupt),
            (Method::Auto, None) if cells <= FEW_CELLS => Self::dense(covariance, interrupt),
            // A cell of the torus costs about as much as 20 entries of the triangle.
            (Method::Auto, None) if cells <= MAX_SIZE => match circulant(cells * cells / 40)? {
                Some(circulant) => Ok(Self::Circulant(circulant)),
                None => Self::dense(covariance, interrupt),
            },
            (Method::Auto | Method::Circulant, _) => match circulant(usize::MAX)? {
                Some(circulant) => Ok(Self::Circulant(circulant)),
                None if covariance.correlation.dips() => refuse(&format!(
                    "circulant embedding cannot give this dipping covariance on {cells} cells \
                     within memory. generator='cholesky' serves any correlation on up to \
                     {MAX_SIZE} cells. A larger grid needs larger cells or a shorter θ, or Markov \
                     in place of Spherical or Markov(separable=True)"
                )),
                None => refuse(&format!(
                    "circulant embedding cannot give this covariance on {cells} cells within \
                     memory. generator='cholesky' serves any correlation on up to {MAX_SIZE} \
                     cells, and generator='factor' a separable one on any grid. A Spherical θ far \
                     beyond a larger grid needs larger cells, or Markov in its place"
                )),
            },
        }
    }

    fn dense(covariance: &Covariance, interrupt: &Interrupt) -> Result<Self> {
        let grid = covariance.grid;
        let lags = covariance.signed_lags((grid.nz, grid.nx), interrupt)?;
        let fill = |cell, out: &mut [f64]| {
            fill_column(&lags, cell, out);
            Ok(())
        };
        let factor = Cholesky::new(grid.cell_count(), 0, fill, interrupt)?.ok_or_else(|| {
            Error::Input("the covariance has no Cholesky factor. Use generator='circulant'".into())
        })?;
        Ok(Self::Dense(factor, grid))
    }

    pub fn sample(&self, noise: &mut Noise, interrupt: &Interrupt) -> Result<Array2<f64>> {
        interrupt.check()?;
        match self {
            Self::Dense(factor, grid) => {
                let white = noise.normals((grid.nz, grid.nx));
                let white = white.as_slice().expect("new arrays are row-major");
                Ok(on_grid(grid, factor.times(white)))
            }
            Self::Product(product) => product.sample(noise, interrupt),
            Self::Circulant(circulant) => circulant.sample(noise, interrupt),
        }
    }
}

/// The covariance of `cell` with itself and with each later cell.
pub(super) fn fill_column(lags: &Lags, cell: usize, out: &mut [f64]) {
    let columns = lags.falling.ncols();
    let (row, column) = (cell / columns, cell % columns);
    for (other, value) in (cell..).zip(out) {
        *value = lags.between(other / columns - row, column, other % columns);
    }
}

pub(super) fn on_grid(grid: &Grid, values: Vec<f64>) -> Array2<f64> {
    Array2::from_shape_vec((grid.nz, grid.nx), values).expect("one value for each cell")
}
