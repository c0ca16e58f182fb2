//! Elasto-plastic finite elements: one analysis with its fields, or a batch of summaries.

use bearcap_core::Footing;
use bearcap_core::elastoplastic::{Analysis, Settings, analyse};
use ndarray::Array3;
use numpy::{IntoPyArray, PyArray1, PyArray3};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::batch::{Batch, Rows};
use crate::ground::{PlainGround, footing};
use crate::record::{Record, record};
use crate::runtime::run;

/// Reads a `bearcap.FiniteElement`.
fn settings(method: &Bound<'_, PyAny>) -> PyResult<Settings> {
    let max_settlement: Option<f64> = method.getattr("max_settlement")?.extract()?;
    Ok(Settings {
        stiffness_ratio: method.getattr("stiffness_ratio")?.extract()?,
        poisson: method.getattr("poisson")?.extract()?,
        elements: method.getattr("elements")?.extract()?,
        element_size: method.getattr("element_size")?.extract()?,
        max_settlement: max_settlement.unwrap_or(f64::INFINITY),
    })
}

record! {
    struct Summary {
        pressure: f64,
        stiffness: f64,
        /// Under a third of the net capacity.
        settlement: f64,
        iterations: i64,
        mesh_change: f64,
        at_limit: bool,
        tension: f64,
        in_tension: bool,
    }
}

record! {
    /// A point of the load-settlement curve.
    struct Step {
        settlement: f64,
        pressure: f64,
        sway: f64,
        /// In degrees.
        tilt: f64,
    }
}

#[derive(IntoPyObject)]
struct Solution<'py> {
    summary: Summary,
    /// The columns of `Step`.
    curve: Bound<'py, PyDict>,
    /// The x and z of each element's corners, `(elements, 3, 2)`.
    triangles: Bound<'py, PyArray3<f64>>,
    plastic_strain: Bound<'py, PyArray1<f64>>,
    flow: Bound<'py, PyArray1<f64>>,
}

fn summary(analysis: &Analysis, width: f64, surcharge: f64) -> Summary {
    let history = &analysis.history;
    Summary {
        pressure: surcharge + history.collapse().load / width,
        stiffness: history.stiffness / width,
        settlement: history.settlement_at(history.collapse().load / 3.0),
        iterations: history.iterations as i64,
        mesh_change: analysis.mesh_change,
        at_limit: analysis.confined,
        tension: analysis.tension,
        in_tension: analysis.tension > 0.0,
    }
}

#[pyfunction]
fn solve<'py>(
    py: Python<'py>,
    #[pyo3(from_py_with = footing)] footing: Footing,
    ground: &PlainGround,
    #[pyo3(from_py_with = settings)] method: Settings,
) -> PyResult<Solution<'py>> {
    let analysis = run(py, |interrupt| analyse(footing, &ground.0, &method, interrupt))?;
    let (history, surcharge) = (&analysis.history, ground.0.surcharge());
    let steps = history.curve.iter().map(|state| Step {
        settlement: state.settlement,
        pressure: surcharge + state.load / footing.width,
        sway: state.sway,
        tilt: state.tilt.to_degrees(),
    });
    let triangles = Array3::from_shape_fn((history.flow.len(), 3, 2), |(element, corner, axis)| {
        let point = analysis.mesh.corners(element)[corner];
        [point.x, point.z][axis]
    });
    Ok(Solution {
        summary: summary(&analysis, footing.width, surcharge),
        curve: Step::columns(py, &steps.collect::<Vec<_>>())?,
        triangles: triangles.into_pyarray(py),
        plastic_strain: PyArray1::from_slice(py, &history.plastic_strain),
        flow: PyArray1::from_slice(py, &history.flow),
    })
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
        let analysis = analyse(footing, ground, &method, interrupt)?;
        Ok(summary(&analysis, footing.width, ground.surcharge()))
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(solve, module)?)?;
    module.add_function(wrap_pyfunction!(solve_batch, module)?)
}
