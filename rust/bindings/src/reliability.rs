//! Shifted realisations: their projections, their mechanisms and their limit analyses.

use std::sync::atomic::{AtomicUsize, Ordering};

use bearcap_core::field::{Directions, Sampler, Scores, Shift};
use bearcap_core::limit::{Settings, analyse};
use bearcap_core::{Error, Footing, Ground, Interrupt, Result};
use ndarray::{Array2, Array4, s};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyArray4, PyReadonlyArray4};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::extended_prandtl::RepeatedSearch;
use crate::field;
use crate::ground::footing;
use crate::limit_analysis::settings;
use crate::runtime::{run_watched, without_panic};

/// Each point's realisation (−1 for the mean), direction and distance.
type Points = Vec<(i64, usize, f64)>;

type Vector<'py> = Bound<'py, PyArray1<f64>>;
type Matrix<'py> = Bound<'py, PyArray2<f64>>;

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

    fn scores(&self, &(index, direction, distance): &(i64, usize, f64)) -> Scores {
        let shift = Shift { index: index.try_into().ok(), direction, distance };
        self.directions.scores(self.sampler(), self.seed, shift)
    }

    fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Interrupt) -> Result<T> + Send,
    ) -> PyResult<T> {
        run_watched(py, self.threads, |_| Ok(()), work)
    }
}

#[pymethods]
impl Shifted {
    /// `directions` is (directions, 2, nz, nx). A property that is fixed ignores its weights.
    #[new]
    fn new(
        sampler: Py<field::Sampler>,
        seed: u64,
        directions: PyReadonlyArray4<f64>,
        threads: Option<usize>,
    ) -> PyResult<Self> {
        let (core, given) = (&sampler.get().0, directions.as_array());
        let weights = |k: usize| {
            [0, 1].map(|property| {
                let cells = given.slice(s![k, property, .., ..]);
                core.properties[property].random().map(|_| cells.as_standard_layout().into_owned())
            })
        };
        let weights = (0..given.dim().0).map(weights).collect();
        let directions = run_watched(
            directions.py(),
            threads,
            |_| Ok(()),
            |_| Ok(Directions::new(core, weights)),
        )?;
        Ok(Self { sampler, seed, directions, threads })
    }

    fn covariances<'py>(&self, py: Python<'py>) -> Matrix<'py> {
        self.directions.covariances().into_pyarray(py)
    }

    /// (points, directions)
    fn projections<'py>(&self, py: Python<'py>, points: Points) -> PyResult<Matrix<'py>> {
        let rows: Vec<Vec<f64>> = self.run(py, |interrupt| {
            let row = |point| {
                interrupt.check().map(|()| self.directions.projections(&self.scores(point)))
            };
            points.par_iter().map(row).collect()
        })?;
        Ok(PyArray2::from_vec2(py, &rows)?)
    }

    fn prandtl_pressures<'py>(
        &self,
        py: Python<'py>,
        points: Points,
        search: &RepeatedSearch,
    ) -> PyResult<Vector<'py>> {
        let sampler = self.sampler();
        let minima: Vec<_> = self.run(py, |interrupt| {
            let group = |points: &[_]| {
                search.0.minima(
                    points.iter().map(|point| sampler.ground(self.scores(point))),
                    interrupt,
                )
            };
            points.par_chunks(128).map(group).collect::<Result<_>>()
        })?;
        Ok(PyArray1::from_iter(
            py,
            minima.iter().flatten().map(|minimum| minimum.pressure(sampler.surcharge)),
        ))
    }

    /// The middle of each bracket, and the gradient of its logarithm, (points, 2, nz, nx).
    fn gradients<'py>(
        &self,
        py: Python<'py>,
        points: Points,
        #[pyo3(from_py_with = self::footing)] footing: Footing,
        #[pyo3(from_py_with = self::settings)] method: Settings,
    ) -> PyResult<(Vector<'py>, Bound<'py, PyArray4<f64>>)> {
        // There are only a few points, too few to keep the cores busy.
        let (sampler, settings) = (self.sampler(), Settings { concurrent: true, ..method });
        let mut gradients = Array4::zeros((points.len(), 2, sampler.grid.nz, sampler.grid.nx));
        let outputs: Vec<_> = gradients.outer_iter_mut().collect();
        let pressures: Vec<f64> = self.run(py, |interrupt| {
            let linearise = |(point, mut gradient): (_, ndarray::ArrayViewMut3<f64>)| {
                let scores = self.scores(point);
                let ground = sampler.ground(scores.clone())?;
                let bracket =
                    analyse(footing, &Ground::Cells(ground.clone()), &settings, interrupt)?;
                let pairs =
                    sampler.slopes(scores).into_iter().zip(bracket.collapse.sensitivities(&ground));
                for ((slope, sensitivity), mut output) in pairs.zip(gradient.outer_iter_mut()) {
                    slope
                        .into_iter()
                        .for_each(|slope| output.assign(&(slope * &sensitivity / bracket.upper)));
                }
                Ok(0.5 * (bracket.lower + bracket.upper))
            };
            points.par_iter().zip(outputs).map(linearise).collect()
        })?;
        Ok((pressures.into_pyarray(py), gradients.into_pyarray(py)))
    }

    /// Rows of the lower bound, the upper, and 1 if at a wall; and the cause of each failed solve,
    /// whose bounds are 0 and infinity.
    fn brackets<'py>(
        &self,
        points: Points,
        #[pyo3(from_py_with = self::footing)] footing: Footing,
        #[pyo3(from_py_with = self::settings)] method: Settings,
        decide: Vec<Option<f64>>,
        progress: Bound<'py, PyAny>,
    ) -> PyResult<(Matrix<'py>, Vec<String>)> {
        let (py, finished) = (progress.py(), AtomicUsize::new(0));
        let progress = (!progress.is_none()).then(|| progress.unbind());
        let report = |py: Python<'_>| {
            progress
                .iter()
                .try_for_each(|call| call.call1(py, (finished.load(Ordering::Relaxed),)).map(drop))
        };
        let outcomes: Vec<_> = run_watched(py, self.threads, report, |interrupt| {
            let solve = |(point, decide)| {
                let outcome = without_panic(|| {
                    let ground = Ground::Cells(self.sampler().ground(self.scores(point))?);
                    analyse(footing, &ground, &Settings { decide, ..method }, interrupt)
                });
                finished.fetch_add(1, Ordering::Relaxed);
                match outcome {
                    Ok(found) => {
                        Ok(([found.lower, found.upper, f64::from(found.collapse.at_wall)], None))
                    }
                    Err(Error::Solver(cause)) => Ok(([0.0, f64::INFINITY, 0.0], Some(cause))),
                    Err(error) => Err(error),
                }
            };
            points.par_iter().zip(decide).with_max_len(1).map(solve).collect::<Result<_>>()
        })?;
        let (rows, causes): (Vec<_>, Vec<_>) = outcomes.into_iter().unzip();
        Ok((Array2::from(rows).into_pyarray(py), causes.into_iter().flatten().collect()))
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Shifted>()
}
