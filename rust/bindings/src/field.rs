//! Correlations, Gaussian fields and the sampler of a soil model.

use std::sync::Arc;

use bearcap_core::field::{self as core, Covariance, Distribution, Marginal, Method, Model};
use bearcap_core::ground::Quantity;
use bearcap_core::{Grid, Interrupt, Point, Result};
use ndarray::{Array3, Zip};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyArray3, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::ground::Ground;
use crate::runtime::{run, run_watched};

/// Rows, columns and the side of a cell.
pub type Cells = (usize, usize, f64);

pub fn grid((nz, nx, cell): Cells) -> Grid {
    Grid { nx, nz, cell }
}

#[pyclass(frozen, module = "bearcap._core.field")]
struct Correlation(core::Correlation);

#[pymethods]
impl Correlation {
    /// `dip` is in degrees.
    #[new]
    fn new(model: &str, theta_x: f64, theta_z: f64, dip: f64, nu: f64) -> PyResult<Self> {
        let model = match model {
            "squared_exponential" => Model::SquaredExponential,
            "markov" => Model::Markov,
            "separable_markov" => Model::SeparableMarkov,
            "spherical" => Model::Spherical,
            "matern" => Model::Matern { nu },
            _ => return Err(PyValueError::new_err(format!("no correlation model {model:?}"))),
        };
        Ok(Self(core::Correlation::new(model, theta_x, theta_z).dipping(dip.to_radians())))
    }

    fn at<'py>(
        &self,
        lag_x: PyReadonlyArray1<'py, f64>,
        lag_z: PyReadonlyArray1<'py, f64>,
    ) -> Bound<'py, PyArray1<f64>> {
        let lags = Zip::from(lag_x.as_array()).and(lag_z.as_array());
        lags.map_collect(|&x, &z| self.0.at(x, z)).into_pyarray(lag_x.py())
    }

    /// The covariance of cells `[rows apart, columns apart]`, with the lower one on the right.
    fn lags<'py>(
        &self,
        py: Python<'py>,
        cells: Cells,
        averaged: bool,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let covariance = Covariance { correlation: self.0.clone(), grid: grid(cells), averaged };
        Ok(run(py, |interrupt| covariance.lags((cells.0, cells.1), interrupt))?.into_pyarray(py))
    }
}

#[pyclass(frozen, module = "bearcap._core.field")]
struct GaussianField(Arc<core::GaussianField>);

#[pymethods]
impl GaussianField {
    /// Each row of `readings` is x, z, the score and its noise.
    #[new]
    fn new(
        correlation: &Correlation,
        cells: Cells,
        averaged: bool,
        generator: &str,
        readings: PyReadonlyArray2<f64>,
    ) -> PyResult<Self> {
        let method = match generator {
            "auto" => Method::Auto,
            "cholesky" => Method::Cholesky,
            "circulant" => Method::Circulant,
            "factor" => Method::Factor,
            "fourier" => Method::Fourier,
            _ => return Err(PyValueError::new_err(format!("no generator {generator:?}"))),
        };
        let correlation = correlation.0.clone();
        let covariance = Covariance { correlation, grid: grid(cells), averaged };
        let (py, rows) = (readings.py(), readings.as_array());
        let readings: Vec<_> = rows
            .outer_iter()
            .map(|row| core::Reading {
                point: Point::new(row[0], row[1]),
                score: row[2],
                noise: row[3],
            })
            .collect();
        let build =
            |interrupt: &_| core::GaussianField::new(covariance, method, &readings, interrupt);
        Ok(Self(Arc::new(run(py, build)?)))
    }
}

/// The attributes of the classes of the same names in `bearcap.model.sampler`.
#[derive(FromPyObject)]
struct RandomProperty<'py> {
    band: usize,
    is_friction: bool,
    field: Bound<'py, GaussianField>,
    rows: Vec<(f64, f64)>,
    /// Lognormal where there are none.
    bounds: Option<(f64, f64)>,
    lift: f64,
    common: f64,
    stream: u64,
    leader: Option<(usize, f64)>,
}

#[derive(FromPyObject)]
struct Rows {
    shares: Vec<f64>,
    cohesion: Vec<f64>,
    friction: Vec<f64>,
}

#[derive(IntoPyObject)]
pub struct Realization<'py> {
    /// Each cell's means.
    cohesion: Bound<'py, PyArray2<f64>>,
    friction: Bound<'py, PyArray2<f64>>,
    /// For each random property, with the endless cells outside the grid.
    factors: Vec<Bound<'py, PyArray2<f64>>>,
}

/// The realisation whose scores `draw` gives.
pub fn realization<'py>(
    py: Python<'py>,
    sampler: &core::Sampler,
    draw: impl FnOnce(&Interrupt) -> Result<core::Scores> + Send,
) -> PyResult<Realization<'py>> {
    let (mut ground, means) = run(py, |interrupt| {
        let scores = draw(interrupt)?;
        let ground = sampler.ground(&sampler.factors(scores.clone(), interrupt)?, interrupt)?;
        Ok((ground, sampler.cell_means(scores, interrupt)?))
    })?;
    let mut factors = |at: &core::RandomProperty| {
        let own = ground.strata[at.stratum].property_mut(at.quantity).factors.take();
        own.expect("it is random").into_pyarray(py)
    };
    let [cohesion, friction] = means.map(|values| values.into_pyarray(py));
    Ok(Realization {
        cohesion,
        friction,
        factors: sampler.properties.iter().map(&mut factors).collect(),
    })
}

#[pyclass(frozen, module = "bearcap._core.field")]
pub struct Sampler(pub core::Sampler);

#[pymethods]
impl Sampler {
    #[new]
    fn new(
        cells: Cells,
        trends: &Ground,
        rows: Vec<Rows>,
        properties: Vec<RandomProperty<'_>>,
    ) -> Self {
        let property = |given: RandomProperty| {
            let bounded = |(low, high)| Distribution::Bounded { low, high };
            let distribution =
                given.bounds.map_or(Distribution::Lognormal { lift: given.lift }, bounded);
            core::RandomProperty {
                stratum: given.band,
                quantity: if given.is_friction { Quantity::Friction } else { Quantity::Cohesion },
                field: given.field.get().0.clone(),
                marginal: Marginal { distribution, rows: given.rows },
                common: given.common,
                stream: given.stream,
                leader: given.leader,
            }
        };
        let rows = rows.into_iter().map(|Rows { shares, cohesion, friction }| core::Rows {
            shares,
            cohesion,
            friction,
        });
        Self(core::Sampler {
            grid: grid(cells),
            trends: trends.0.clone(),
            rows: rows.collect(),
            properties: properties.into_iter().map(property).collect(),
        })
    }

    fn realize<'py>(&self, py: Python<'py>, seed: u64, index: u64) -> PyResult<Realization<'py>> {
        realization(py, &self.0, |interrupt| self.0.scores(seed, index, interrupt))
    }

    /// Each random property's values over its trend, even of a ground that `realize` refuses.
    fn factors<'py>(
        &self,
        py: Python<'py>,
        seed: u64,
        index: u64,
    ) -> PyResult<Vec<Bound<'py, PyArray2<f64>>>> {
        let draw =
            |interrupt: &_| self.0.factors(self.0.scores(seed, index, interrupt)?, interrupt);
        Ok(run(py, draw)?.into_iter().map(|factors| factors.into_pyarray(py)).collect())
    }

    /// The cohesion of realisations 0 to `count` − 1.
    fn sample<'py>(
        &self,
        py: Python<'py>,
        seed: u64,
        count: usize,
        threads: Option<usize>,
    ) -> PyResult<Bound<'py, PyArray3<f64>>> {
        let (sampler, grid) = (&self.0, self.0.grid);
        let mut fields = Array3::zeros((count, grid.nz, grid.nx));
        let flat = fields.as_slice_mut().expect("new arrays are row-major");
        let fill = |interrupt: &Interrupt| {
            flat.par_chunks_mut(grid.cell_count()).enumerate().try_for_each(|(index, out)| {
                let scores = sampler.scores(seed, index as u64, interrupt)?;
                let [cohesion, _] = sampler.cell_means(scores, interrupt)?;
                out.copy_from_slice(cohesion.as_slice().expect("fields are row-major"));
                Ok(())
            })
        };
        run_watched(py, threads, |_| Ok(()), fill)?;
        Ok(fields.into_pyarray(py))
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Correlation>()?;
    module.add_class::<GaussianField>()?;
    module.add_class::<Sampler>()
}
