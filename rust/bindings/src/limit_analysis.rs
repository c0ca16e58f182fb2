//! Limit analysis: one bracket with its flow, several on one ground, or a batch of summaries.

use std::sync::{Mutex, PoisonError};

use bearcap_core::limit::{Analysis, Bracket, Collapse, Mode, Settings, Solver, Step};
use bearcap_core::{self as core, Error, Footing, Interrupt, Result};
use ndarray::Array3;
use numpy::{IntoPyArray, PyArray1, PyArray3};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::prelude::*;

use crate::batch::{Batch, Rows};
use crate::ground::{Ground, footing};
use crate::question::Question;
use crate::record::{Record, record};
use crate::runtime::{run, run_watched};

const MODES: [(Mode, &str); 6] = [
    (Mode::Bearing, "bearing"),
    (Mode::Sliding, "sliding"),
    (Mode::Overturning, "overturning"),
    (Mode::Punching, "punching"),
    (Mode::Slope, "slope"),
    (Mode::Uplift, "uplift"),
];

record! {
    /// The flow's parts are 0 where a lower bound decided the question alone.
    pub struct Summary {
        lower: f64,
        upper: f64,
        depth: f64,
        left: f64,
        right: f64,
        settlement: f64,
        sway: f64,
        /// In degrees per m.
        tilt: f64,
        elements: i64,
        steps: i64,
        at_limit: bool,
        /// Its place in `MODES`.
        mode: i64,
        /// No actions are carried whose work in the footing's motion exceeds this.
        resistance: f64,
        /// The work of a slope's own weight, in kN/m.
        slope_work: f64,
        carries_nothing: bool,
        deeply_unstable: bool,
        /// The actions that the lower bound carries; NaN if there is none.
        vertical: f64,
        horizontal: f64,
        moment: f64,
    }
}

pub fn summary(bracket: &Bracket, ground: &core::Ground, width: f64) -> Summary {
    let [vertical, horizontal, moment] = bracket.carried.map_or([f64::NAN; 3], |actions| actions.0);
    let bounds = Summary {
        lower: bracket.lower,
        upper: bracket.upper,
        steps: bracket.history.len() as i64,
        carries_nothing: bracket.carries_nothing,
        deeply_unstable: bracket.is_deeply_unstable,
        vertical,
        horizontal,
        moment,
        ..Summary::default()
    };
    let Some(collapse) = &bracket.collapse else { return bounds };
    let [settlement, sway, rotation] = collapse.motion.0;
    Summary {
        depth: collapse.depth,
        left: collapse.left,
        right: collapse.right,
        settlement,
        sway,
        tilt: rotation.to_degrees(),
        elements: collapse.triangles.len() as i64,
        at_limit: collapse.at_wall && !ground.is_open(),
        mode: MODES.iter().position(|mode| mode.0 == collapse.mode).expect("it is listed") as i64,
        resistance: collapse.resistance,
        slope_work: collapse.slope_work * width,
        ..bounds
    }
}

record! {
    struct History {
        elements: i64,
        lower_iterations: i64,
        upper_iterations: i64,
        lower: f64,
        upper: f64,
        seconds: f64,
    }
}

fn history(&Step { elements, iterations, lower, upper, seconds }: &Step) -> History {
    let [lower_iterations, upper_iterations] = iterations.map(|count| count as i64);
    History { elements: elements as i64, lower_iterations, upper_iterations, lower, upper, seconds }
}

record! {
    struct Contact {
        x: f64,
        pressure: f64,
        shear: f64,
    }
}

#[derive(IntoPyObject)]
struct Flow<'py> {
    /// (elements, 3, 2)
    triangles: Bound<'py, PyArray3<f64>>,
    /// (elements, 6, 2)
    velocities: Bound<'py, PyArray3<f64>>,
    power: Bound<'py, PyArray1<f64>>,
    mirrored: bool,
    lifted: Vec<(f64, f64)>,
}

fn flow(py: Python<'_>, collapse: Collapse) -> Flow<'_> {
    let corners = collapse.triangles.iter().map(|corners| corners.map(|at| [at.x, at.z]));
    Flow {
        triangles: Array3::from(corners.collect::<Vec<_>>()).into_pyarray(py),
        velocities: Array3::from(collapse.velocities).into_pyarray(py),
        power: collapse.power.into_pyarray(py),
        mirrored: collapse.is_mirrored,
        lifted: collapse.lifted.into_iter().map(Into::into).collect(),
    }
}

#[derive(IntoPyObject)]
struct Answer<'py> {
    summary: Summary,
    flow: Option<Flow<'py>>,
    contact: Bound<'py, PyDict>,
    history: Bound<'py, PyDict>,
}

/// `progress` is called with the latest step, ten times a second.
#[pyfunction]
fn solve<'py>(
    py: Python<'py>,
    #[pyo3(from_py_with = footing)] footing: Footing,
    ground: &Ground,
    question: Question,
    progress: Option<Py<PyAny>>,
) -> PyResult<Answer<'py>> {
    let loading = question.loading(&footing, &ground.0);
    // A decision mostly needs one bound alone.
    let concurrent = question.settings().decide.is_none();
    let settings = Settings { concurrent, ..question.settings() };
    let latest = Mutex::new(None);
    let watch =
        |step: &Step| *latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(history(step));
    let report = |py: Python<'_>| {
        let step = *latest.lock().unwrap_or_else(PoisonError::into_inner);
        progress.as_ref().zip(step).map_or(Ok(()), |(call, step)| call.call1(py, (step,)).map(drop))
    };
    let analysis =
        Analysis { watch: Some(&watch), ..Analysis::new(footing, &ground.0, &loading, settings) };
    let bracket = run_watched(py, None, report, |interrupt| analysis.run(interrupt))?;
    let contact = bracket.contact.iter().map(|at| Contact {
        x: at.x,
        pressure: at.pressure,
        shear: at.shear,
    });
    Ok(Answer {
        summary: summary(&bracket, &ground.0, footing.width),
        contact: Contact::columns(py, &contact.collect::<Vec<_>>())?,
        history: History::columns(py, &bracket.history.iter().map(history).collect::<Vec<_>>())?,
        flow: bracket.collapse.map(|collapse| flow(py, collapse)),
    })
}

fn answer(
    footing: Footing,
    ground: &core::Ground,
    question: &Question,
    interrupt: &Interrupt,
) -> Result<Summary> {
    let loading = question.loading(&footing, ground);
    let bracket = Analysis::new(footing, ground, &loading, question.settings()).run(interrupt)?;
    Ok(summary(&bracket, ground, footing.width))
}

/// Several questions of one ground, spread over the threads.
#[pyfunction]
fn solve_each(
    py: Python<'_>,
    #[pyo3(from_py_with = footing)] footing: Footing,
    ground: &Ground,
    questions: Vec<Question>,
    threads: Option<usize>,
) -> PyResult<Vec<Summary>> {
    let work = |interrupt: &Interrupt| {
        let each = questions.par_iter().with_max_len(1);
        each.map(|question| answer(footing, &ground.0, question, interrupt)).collect()
    };
    run_watched(py, threads, |_| Ok(()), work)
}

/// The seconds that each solver takes over the same two programmes.
#[derive(IntoPyObject)]
struct Race {
    own: f64,
    clarabel: f64,
}

/// On the last mesh of an analysis, for benchmarks.
#[pyfunction]
fn race(
    py: Python<'_>,
    #[pyo3(from_py_with = footing)] footing: Footing,
    ground: &Ground,
    question: Question,
) -> PyResult<Race> {
    let loading = question.loading(&footing, &ground.0);
    let by = |solver| {
        Analysis::new(footing, &ground.0, &loading, Settings { solver, ..question.settings() })
    };
    run(py, |interrupt| {
        let start = by(Solver::Own).run(interrupt)?.start;
        let start = start.ok_or_else(|| Error::Solver("the last mesh gave no flow".into()))?;
        let [own, clarabel] =
            [Solver::Unaided, Solver::Clarabel].map(|at| by(at).seconds_on(&start, interrupt));
        Ok(Race { own: own?, clarabel: clarabel? })
    })
}

/// A summary for each realisation.
#[pyfunction]
fn solve_batch<'py>(
    py: Python<'py>,
    #[pyo3(from_py_with = footing)] footing: Footing,
    batch: &Batch,
    question: Question,
) -> PyResult<Rows<'py>> {
    let sampler = &batch.sampler.get().0;
    batch.solve_groups(py, 1, |indices, interrupt| {
        let scores = sampler.scores(batch.seed, indices[0], interrupt)?;
        let ground = sampler.ground(&sampler.factors(scores, interrupt)?, interrupt)?;
        Ok(vec![answer(footing, &ground, &question, interrupt)?])
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("MODES", MODES.map(|mode| mode.1))?;
    module.add_function(wrap_pyfunction!(race, module)?)?;
    module.add_function(wrap_pyfunction!(solve, module)?)?;
    module.add_function(wrap_pyfunction!(solve_each, module)?)?;
    module.add_function(wrap_pyfunction!(solve_batch, module)?)
}
