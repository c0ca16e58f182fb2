//! Shifted realisations: a cheap look at many, and limit analyses of a few.

use std::sync::atomic::{AtomicUsize, Ordering};

use bearcap_core::field::{Directions, Sampler, Scores, Shift};
use bearcap_core::limit::{Settings, analyse, kept_flow, pressures_by};
use bearcap_core::{Error, Footing, Interrupt, PlainGround, Result};
use ndarray::{Array2, Array3, Axis, concatenate, s};
use numpy::{IntoPyArray, PyArray2, PyArray3, PyReadonlyArray3, PyReadonlyArray4};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::field;
use crate::ground::footing;
use crate::limit_analysis::settings;
use crate::runtime::{report_count, run_watched, without_panic};

/// The most cells of grounds that a thread screens at once.
const GROUP_CELLS: usize = 1 << 19;

/// A realisation (−1 for the mean), a direction and a distance.
type Point = (i64, usize, f64);
type Points = Vec<Point>;
type Matrix<'py> = Bound<'py, PyArray2<f64>>;

/// The lower bound, the upper, and whether the plastic zone is at a wall.
type Bounds = (f64, f64, bool);
/// The gradient of ln(upper bound) in the scores, (2, nz, nx), and the flow as `screen` takes it.
type Slopes = (Array3<f64>, Array2<f64>);
/// The bounds, which are 0 and infinity after a failure; the slopes, unless there was a load to
/// decide; and the cause of any failure.
type Analysis<'py> = (Bounds, Option<(Bound<'py, PyArray3<f64>>, Matrix<'py>)>, Option<String>);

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

    fn scores(&self, &(index, direction, distance): &Point) -> Scores {
        let shift = Shift { index: index.try_into().ok(), direction, distance };
        self.directions.scores(self.sampler(), self.seed, shift)
    }

    fn bracket(
        &self,
        point: &Point,
        footing: Footing,
        settings: &Settings,
        interrupt: &Interrupt,
    ) -> Result<(Bounds, Option<Slopes>)> {
        let (sampler, scores) = (self.sampler(), self.scores(point));
        let ground = sampler.ground(scores.clone())?;
        let found = analyse(footing, &PlainGround::Cells(ground.clone()), settings, interrupt)?;
        let slopes = (settings.decide.is_none() && found.upper > 0.0).then(|| {
            let of_values = found.collapse.sensitivities(&ground);
            let mut gradient = Array3::zeros((2, ground.grid.nz, ground.grid.nx));
            for (k, slope) in sampler.slopes(scores).into_iter().enumerate() {
                let Some(slope) = slope else { continue };
                gradient.index_axis_mut(Axis(0), k).assign(&(slope * &of_values[k] / found.upper));
            }
            (gradient, kept_flow(found.upper, &of_values, &ground))
        });
        Ok(((found.lower, found.upper, found.collapse.at_wall), slopes))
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

    /// Each point's projection on each direction, and its pressure by each of the kept `flows`.
    fn screen<'py>(
        &self,
        points: Points,
        flows: PyReadonlyArray3<'py, f64>,
    ) -> PyResult<(Matrix<'py>, Matrix<'py>)> {
        let (py, flows, sampler) = (flows.py(), flows.as_array(), self.sampler());
        let group = (GROUP_CELLS / sampler.grid.cell_count()).clamp(1, 64);
        let screen = |points: &[_]| {
            let scores: Vec<_> = points.iter().map(|point| self.scores(point)).collect();
            let along: Vec<_> = scores.iter().map(|at| self.directions.projections(at)).collect();
            let grounds: Vec<_> = scores.into_iter().map(|at| sampler.values(at)).collect();
            (along, pressures_by(flows, &grounds))
        };
        let (projections, pressures): (Vec<_>, Vec<_>) = self.run(py, |interrupt| {
            points.par_chunks(group).map(|at| interrupt.check().map(|()| screen(at))).collect()
        })?;
        let views: Vec<_> = pressures.iter().map(|part: &Array2<f64>| part.view()).collect();
        let pressures = concatenate(Axis(0), &views).expect("there is a point");
        Ok((PyArray2::from_vec2(py, &projections.concat())?, pressures.into_pyarray(py)))
    }

    /// A limit analysis of each point, which stops once it excludes that point's `decide`.
    fn analyse<'py>(
        &self,
        points: Points,
        #[pyo3(from_py_with = self::footing)] footing: Footing,
        #[pyo3(from_py_with = self::settings)] method: Settings,
        decide: Vec<Option<f64>>,
        progress: Bound<'py, PyAny>,
    ) -> PyResult<Vec<Analysis<'py>>> {
        let (py, finished) = (progress.py(), AtomicUsize::new(0));
        let progress = (!progress.is_none()).then(|| progress.unbind());
        let report = |py: Python<'_>| report_count(py, progress.as_ref(), &finished);
        let outcomes: Vec<_> = run_watched(py, self.threads, report, |interrupt| {
            let solve = |(point, decide)| {
                let settings = Settings { decide, ..method };
                let outcome = without_panic(|| self.bracket(point, footing, &settings, interrupt));
                finished.fetch_add(1, Ordering::Relaxed);
                match outcome {
                    Ok((bounds, slopes)) => Ok((bounds, slopes, None)),
                    Err(Error::Solver(cause)) => {
                        Ok(((0.0, f64::INFINITY, false), None, Some(cause)))
                    }
                    Err(error) => Err(error),
                }
            };
            points.par_iter().zip(decide).with_max_len(1).map(solve).collect::<Result<_>>()
        })?;
        let arrays = |(gradient, flow): Slopes| (gradient.into_pyarray(py), flow.into_pyarray(py));
        Ok(outcomes
            .into_iter()
            .map(|(at, slopes, cause)| (at, slopes.map(arrays), cause))
            .collect())
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Shifted>()
}
