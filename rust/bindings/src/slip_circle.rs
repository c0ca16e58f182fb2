//! The slip circle: one search, or a batch of them.

use bearcap_core::mechanism::slip_circle::{Anisotropy, Minimum, SlipCircle};
use pyo3::prelude::*;

use crate::batch::{Batch, Rows};
use crate::ground::Ground;
use crate::runtime::run;

/// Anisotropy, ψ in degrees, and reach.
type Settings = (f64, f64, f64);

fn method((ratio, psi, reach): Settings) -> SlipCircle {
    SlipCircle { anisotropy: Anisotropy { ratio, psi: psi.to_radians() }, reach }
}

fn row(Minimum { pressure, arc, at_limit }: Minimum) -> [f64; 5] {
    [pressure, arc.centre.x, arc.centre.z, arc.radius, f64::from(at_limit)]
}

/// The pressure, the centre's x and z, the radius, and 1 if the circle is at a limit.
#[pyfunction]
fn solve(py: Python<'_>, ground: &Ground, width: f64, settings: Settings) -> PyResult<[f64; 5]> {
    run(py, |interrupt| method(settings).search(&ground.0, width, interrupt).map(row))
}

/// Rows as `solve` gives them.
#[pyfunction]
fn solve_batch<'py>(
    py: Python<'py>,
    batch: &Batch,
    width: f64,
    settings: Settings,
) -> PyResult<Rows<'py>> {
    let method = method(settings);
    batch.solve_each(py, |ground, interrupt| method.search(ground, width, interrupt).map(row))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(solve, module)?)?;
    module.add_function(wrap_pyfunction!(solve_batch, module)?)
}
