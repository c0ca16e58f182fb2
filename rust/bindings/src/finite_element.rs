//! Elasto-plastic finite elements: one analysis with its fields, or a batch of summaries.

use bearcap_core::Footing;
use bearcap_core::elastoplastic::{Analysis, Settings, analyse};
use ndarray::Array2;
use numpy::{IntoPyArray, PyArray2};
use pyo3::prelude::*;

use crate::batch::{Batch, Rows};
use crate::ground::{Ground, footing};
use crate::runtime::run;

/// Reads a `bearcap.FiniteElement`.
fn settings(method: &Bound<'_, PyAny>) -> PyResult<Settings> {
    let max_settlement: Option<f64> = method.getattr("max_settlement")?.extract()?;
    Ok(Settings {
        stiffness_ratio: method.getattr("stiffness_ratio")?.extract()?,
        poisson: method.getattr("poisson")?.extract()?,
        elements: method.getattr("elements")?.extract()?,
        max_settlement: max_settlement.unwrap_or(f64::INFINITY),
    })
}

fn summary(analysis: &Analysis, width: f64, surcharge: f64) -> [f64; 6] {
    let Analysis { history, mesh_change, confined, .. } = analysis;
    [
        surcharge + history.collapse().load / width,
        history.stiffness / width,
        history.settlement_at(history.collapse().load / 3.0),
        history.iterations as f64,
        *mesh_change,
        f64::from(*confined),
    ]
}

type Table<'py> = Bound<'py, PyArray2<f64>>;

/// The summary; the curve (settlement, pressure, sway, tilt); and a row for each element, with
/// its corners' x and z, its plastic strain and its flow.
#[pyfunction]
fn solve<'py>(
    py: Python<'py>,
    #[pyo3(from_py_with = footing)] footing: Footing,
    ground: &Ground,
    #[pyo3(from_py_with = settings)] method: Settings,
) -> PyResult<([f64; 6], Table<'py>, Table<'py>)> {
    let analysis = run(py, |interrupt| analyse(footing, &ground.0, &method, interrupt))?;
    let (history, surcharge) = (&analysis.history, ground.0.surcharge());
    let curve = history.curve.iter().map(|state| {
        let pressure = surcharge + state.load / footing.width;
        [state.settlement, pressure, state.sway, state.tilt.to_degrees()]
    });
    let elements = (0..history.flow.len()).map(|i| {
        let [a, b, c] = analysis.mesh.corners(i);
        [a.x, a.z, b.x, b.z, c.x, c.z, history.plastic_strain[i], history.flow[i]]
    });
    Ok((
        summary(&analysis, footing.width, surcharge),
        Array2::from(curve.collect::<Vec<_>>()).into_pyarray(py),
        Array2::from(elements.collect::<Vec<_>>()).into_pyarray(py),
    ))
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
