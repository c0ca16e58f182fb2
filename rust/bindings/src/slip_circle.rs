//! The slip circle: one search, or a batch of them.

use bearcap_core::mechanism::slip_circle::{Anisotropy, Minimum, SlipCircle};
use pyo3::prelude::*;

use crate::batch::{Batch, Rows};
use crate::ground::PlainGround;
use crate::record::record;
use crate::runtime::run;

/// Reads a `bearcap.SlipCircle`.
fn settings(method: &Bound<'_, PyAny>) -> PyResult<SlipCircle> {
    let ratio = method.getattr("anisotropy")?.extract()?;
    let psi: f64 = method.getattr("psi")?.extract()?;
    let reach = method.getattr("reach")?.extract()?;
    Ok(SlipCircle { anisotropy: Anisotropy { ratio, psi: psi.to_radians() }, reach })
}

record! {
    struct Summary {
        pressure: f64,
        centre_x: f64,
        centre_z: f64,
        radius: f64,
        at_limit: bool,
    }
}

fn summary(Minimum { pressure, arc, at_limit }: Minimum) -> Summary {
    Summary {
        pressure,
        centre_x: arc.centre.x,
        centre_z: arc.centre.z,
        radius: arc.radius,
        at_limit,
    }
}

#[pyfunction]
fn solve(
    py: Python<'_>,
    ground: &PlainGround,
    width: f64,
    #[pyo3(from_py_with = settings)] method: SlipCircle,
) -> PyResult<Summary> {
    run(py, |interrupt| method.search(&ground.0, width, interrupt).map(summary))
}

/// A summary for each realisation.
#[pyfunction]
fn solve_batch<'py>(
    py: Python<'py>,
    batch: &Batch,
    width: f64,
    #[pyo3(from_py_with = settings)] method: SlipCircle,
) -> PyResult<Rows<'py>> {
    batch.solve_each(py, |ground, interrupt| method.search(ground, width, interrupt).map(summary))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(solve, module)?)?;
    module.add_function(wrap_pyfunction!(solve_batch, module)?)
}
