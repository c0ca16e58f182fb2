//! Limit analysis: one bracket with its flow, or a batch of summaries.

use bearcap_core::Footing;
use bearcap_core::limit::{Bracket, Settings, analyse};
use ndarray::Array2;
use numpy::{IntoPyArray, PyArray2};
use pyo3::prelude::*;

use crate::batch::{Batch, Rows};
use crate::ground::{Ground, footing};
use crate::record::record;
use crate::runtime::run;

/// Reads a `bearcap.LimitAnalysis`.
pub fn settings(method: &Bound<'_, PyAny>) -> PyResult<Settings> {
    Ok(Settings::new(method.getattr("gap")?.extract()?, method.getattr("max_elements")?.extract()?))
}

record! {
    struct Summary {
        lower: f64,
        upper: f64,
        depth: f64,
        left: f64,
        right: f64,
        sway: f64,
        tilt: f64,
        elements: i64,
        steps: i64,
        at_limit: bool,
        mirrored: bool,
    }
}

fn summary(Bracket { lower, upper, steps, collapse }: &Bracket) -> Summary {
    Summary {
        lower: *lower,
        upper: *upper,
        depth: collapse.depth,
        left: collapse.left,
        right: collapse.right,
        sway: collapse.sway,
        tilt: collapse.tilt.to_degrees(),
        elements: collapse.triangles.len() as i64,
        steps: *steps as i64,
        at_limit: collapse.at_wall,
        mirrored: collapse.mirrored,
    }
}

/// The summary, and a row for each element: its corners' x and z, the velocities of its six nodes,
/// and its power.
#[pyfunction]
fn solve<'py>(
    py: Python<'py>,
    #[pyo3(from_py_with = footing)] footing: Footing,
    ground: &Ground,
    #[pyo3(from_py_with = settings)] method: Settings,
) -> PyResult<(Summary, Bound<'py, PyArray2<f64>>)> {
    let method = Settings { concurrent: true, ..method };
    let bracket = run(py, |interrupt| analyse(footing, &ground.0, &method, interrupt))?;
    let flow = &bracket.collapse;
    let elements = Array2::from_shape_fn((flow.triangles.len(), 19), |(i, column)| match column {
        0 | 2 | 4 => flow.triangles[i][column / 2].x,
        1 | 3 | 5 => flow.triangles[i][column / 2].z,
        6..18 => flow.velocities[i].as_flattened()[column - 6],
        _ => flow.power[i],
    });
    Ok((summary(&bracket), elements.into_pyarray(py)))
}

/// A summary for each realisation.
#[pyfunction]
fn solve_batch<'py>(
    py: Python<'py>,
    #[pyo3(from_py_with = footing)] footing: Footing,
    batch: &Batch,
    #[pyo3(from_py_with = settings)] method: Settings,
) -> PyResult<Rows<'py>> {
    batch.solve_each(py, |ground, interrupt| {
        Ok(summary(&analyse(footing, ground, &method, interrupt)?))
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(solve, module)?)?;
    module.add_function(wrap_pyfunction!(solve_batch, module)?)
}
