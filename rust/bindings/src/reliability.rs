//! Shifted realisations: weighted sums of many, for the surrogate, and limit analyses of a few.

use std::sync::atomic::{AtomicUsize, Ordering};

use bearcap_core::field::{Directions, Sampler, Scores, Shift};
use bearcap_core::limit::{Analysis, Start, products};
use bearcap_core::{Error, Footing, Interrupt, Result};
use ndarray::{Array3, Array4, Axis, concatenate};
use numpy::{IntoPyArray, PyArray2, PyArray3, PyArray4, PyReadonlyArray3, PyReadonlyArray4};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use rayon::prelude::*;

use crate::field::{self, Realization, realization};
use crate::ground::footing;
use crate::limit_analysis::{Summary, summary};
use crate::question::Question;
use crate::runtime::{report_count, run_watched, without_panic};

/// The most cells of grounds that a thread screens at once.
const GROUP_CELLS: usize = 1 << 19;

/// A realisation (−1 for the mean), a direction and a distance.
type Point = (i64, usize, f64);

/// The attributes of `bearcap.reliability.analyses.Job`.
#[derive(FromPyObject)]
struct Job {
    point: Point,
    question: Question,
    /// Its place among the starts.
    start: Option<usize>,
    wants_gradient: bool,
    wants_start: bool,
}

/// Each array is (properties, nz, nx).
struct Sensitivity {
    /// Of the mechanism's power in the factors, in kN/m.
    gradient: Array3<f64>,
    factors: Array3<f64>,
    /// Of the factors in the scores.
    derivatives: Array3<f64>,
}

#[derive(Default)]
struct Found {
    summary: Option<Summary>,
    sensitivity: Option<Sensitivity>,
    start: Option<Vec<u8>>,
    cause: Option<String>,
}

#[derive(IntoPyObject)]
struct Outcome<'py> {
    /// `None` after a failure, which has a `cause`.
    summary: Option<Summary>,
    cause: Option<String>,
    gradient: Option<Bound<'py, PyArray3<f64>>>,
    factors: Option<Bound<'py, PyArray3<f64>>>,
    factor_derivatives: Option<Bound<'py, PyArray3<f64>>>,
    start: Option<Vec<u8>>,
}

#[derive(IntoPyObject)]
struct Screened<'py> {
    /// (points, directions)
    projections: Bound<'py, PyArray2<f64>>,
    /// See [`products`].
    products: Bound<'py, PyArray3<f64>>,
}

#[pyclass(frozen, module = "bearcap._core.reliability")]
struct Shifted {
    sampler: Py<field::Sampler>,
    seed: u64,
    directions: Directions,
    threads: Option<usize>,
}

impl Shifted {
    fn sampler(&self) -> &Sampler {
        &self.sampler.get().0
    }

    fn scores(
        &self,
        &(index, direction, distance): &Point,
        interrupt: &Interrupt,
    ) -> Result<Scores> {
        let shift = Shift { index: index.try_into().ok(), direction, distance };
        self.directions.scores(self.sampler(), self.seed, shift, interrupt)
    }

    fn stacked(&self, arrays: &Scores) -> Array3<f64> {
        let grid = self.sampler().grid;
        Array3::from_shape_fn((arrays.len(), grid.nz, grid.nx), |(k, row, column)| {
            arrays[k][(row, column)]
        })
    }

    fn solve(
        &self,
        footing: Footing,
        job: &Job,
        starts: &[Start],
        interrupt: &Interrupt,
    ) -> Result<Found> {
        let sampler = self.sampler();
        let factors = sampler.factors(self.scores(&job.point, interrupt)?, interrupt)?;
        let ground = sampler.ground(&factors, interrupt)?;
        let mut loading = job.question.loading(&footing, &ground);
        // Realisations are not symmetric, so neither may their start be.
        loading.is_symmetric &= !job.wants_start || factors.is_empty();
        let analysis = Analysis::new(footing, &ground, &loading, job.question.settings());
        let found =
            Analysis { start: job.start.map(|at| &starts[at]), ..analysis }.run(interrupt)?;
        let collapse = found.collapse.as_ref().filter(|_| job.wants_gradient);
        let sensitivity = collapse.map(|collapse| Sensitivity {
            gradient: self.stacked(&collapse.gradient(sampler, &ground)) * footing.width,
            derivatives: self.stacked(&sampler.derivatives(&factors)),
            factors: self.stacked(&factors),
        });
        let start = found.start.as_ref().filter(|_| job.wants_start);
        let start = start.map(|start| postcard::to_stdvec(start).expect("it is plain numbers"));
        Ok(Found {
            summary: Some(summary(&found, &ground, footing.width)),
            sensitivity,
            start,
            cause: None,
        })
    }
}

#[pymethods]
impl Shifted {
    /// `directions` is (directions, properties, nz, nx).
    #[new]
    fn new(
        sampler: Py<field::Sampler>,
        seed: u64,
        directions: PyReadonlyArray4<f64>,
        threads: Option<usize>,
    ) -> PyResult<Self> {
        let (core, given) = (&sampler.get().0, directions.as_array());
        let of_direction = |all: ndarray::ArrayView3<f64>| {
            all.outer_iter().map(|cells| cells.as_standard_layout().into_owned()).collect()
        };
        let weights = given.outer_iter().map(of_direction).collect();
        let prepare = |interrupt: &_| Directions::new(core, weights, interrupt);
        let directions = run_watched(directions.py(), threads, |_| Ok(()), prepare)?;
        Ok(Self { sampler, seed, directions, threads })
    }

    /// C·a for each direction a, in the directions' own shape.
    fn shifts<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray4<f64>> {
        let (sampler, shifts) = (self.sampler(), self.directions.shifts());
        let shape = (shifts.len(), sampler.properties.len(), sampler.grid.nz, sampler.grid.nx);
        let value = |(direction, k, row, column): (usize, usize, usize, usize)| {
            shifts[direction][k][(row, column)]
        };
        Array4::from_shape_fn(shape, value).into_pyarray(py)
    }

    /// (directions, properties, 2): the parts of each direction's variance that are scatter, and
    /// site-wide.
    fn variances<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray3<f64>> {
        self.directions.variances(self.sampler()).into_pyarray(py)
    }

    fn realize<'py>(&self, py: Python<'py>, point: Point) -> PyResult<Realization<'py>> {
        realization(py, self.sampler(), |interrupt| self.scores(&point, interrupt))
    }

    /// `weights` is (sets, properties, cells).
    fn screen<'py>(
        &self,
        points: Vec<Point>,
        weights: PyReadonlyArray3<'py, f64>,
    ) -> PyResult<Screened<'py>> {
        let (py, weights, sampler) = (weights.py(), weights.as_array(), self.sampler());
        let group = (GROUP_CELLS / sampler.grid.cell_count()).clamp(1, 64);
        let screen = |points: &[_], interrupt: &Interrupt| {
            let (mut along, mut grounds) = (Vec::new(), Vec::new());
            for point in points {
                let scores = self.scores(point, interrupt)?;
                along.push(self.directions.projections(&scores));
                grounds.push(sampler.factors(scores, interrupt)?);
            }
            Ok((along, products(sampler, weights, &grounds)))
        };
        let work = |interrupt: &Interrupt| {
            points.par_chunks(group).map(|at| screen(at, interrupt)).collect()
        };
        let (projections, parts): (Vec<_>, Vec<_>) =
            run_watched(py, self.threads, |_| Ok(()), work)?;
        let views: Vec<_> = parts.iter().map(|part: &Array3<f64>| part.view()).collect();
        Ok(Screened {
            projections: PyArray2::from_vec2(py, &projections.concat())?,
            products: concatenate(Axis(0), &views).expect("there is a point").into_pyarray(py),
        })
    }

    /// A limit analysis for each job. `starts` are as earlier outcomes gave them.
    fn analyse<'py>(
        &self,
        #[pyo3(from_py_with = self::footing)] footing: Footing,
        jobs: Vec<Job>,
        starts: Vec<PyBackedBytes>,
        progress: Bound<'py, PyAny>,
    ) -> PyResult<Vec<Outcome<'py>>> {
        let (py, finished) = (progress.py(), AtomicUsize::new(0));
        let starts: postcard::Result<Vec<Start>> =
            starts.iter().map(|at| postcard::from_bytes(at)).collect();
        let starts = starts.map_err(|error| PyValueError::new_err(error.to_string()))?;
        let progress = (!progress.is_none()).then(|| progress.unbind());
        let report = |py: Python<'_>| report_count(py, progress.as_ref(), &finished);
        let found: Vec<Found> = run_watched(py, self.threads, report, |interrupt| {
            let solve = |job: &Job| {
                let outcome = without_panic(|| self.solve(footing, job, &starts, interrupt));
                finished.fetch_add(1, Ordering::Relaxed);
                match outcome {
                    Err(Error::Solver(cause)) => {
                        Ok(Found { cause: Some(cause), ..Found::default() })
                    }
                    other => other,
                }
            };
            jobs.par_iter().with_max_len(1).map(solve).collect()
        })?;
        let outcome = |Found { summary, sensitivity, start, cause }| {
            let arrays =
                sensitivity.map(|of: Sensitivity| [of.gradient, of.factors, of.derivatives]);
            let [gradient, factors, factor_derivatives] =
                arrays.map_or([None, None, None], |all| all.map(|at| Some(at.into_pyarray(py))));
            Outcome { summary, cause, gradient, factors, factor_derivatives, start }
        };
        Ok(found.into_iter().map(outcome).collect())
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Shifted>()
}
