//! The footing and the ground, from Python's description to the core's. Degrees end here.

use bearcap_core::{self as core, CellGround, Grid, LayeredGround, Profile};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;

/// Reads a `bearcap.Footing`: use as `#[pyo3(from_py_with = footing)]`.
pub fn footing(object: &Bound<'_, PyAny>) -> PyResult<core::Footing> {
    Ok(core::Footing {
        width: object.getattr("width")?.extract()?,
        rough: object.getattr("base")?.eq("rough")?,
        sway: object.getattr("sway")?.extract()?,
        tilt: object.getattr("tilt")?.extract()?,
    })
}

/// Each layer's top, value at the top, and gradient.
type Layers = Vec<(f64, f64, f64)>;

#[pyclass(frozen, module = "bearcap._core")]
pub struct Ground(pub core::PlainGround);

#[pymethods]
impl Ground {
    #[staticmethod]
    fn cells(
        cohesion: PyReadonlyArray2<f64>,
        friction: PyReadonlyArray2<f64>,
        cell: f64,
        unit_weight: f64,
        surcharge: f64,
    ) -> Self {
        let cohesion = cohesion.as_array().as_standard_layout().into_owned();
        let friction = friction.as_array().as_standard_layout().mapv(f64::to_radians);
        let grid = Grid { nx: cohesion.ncols(), nz: cohesion.nrows(), cell };
        Self(core::PlainGround::Cells(CellGround {
            grid,
            cohesion,
            friction,
            unit_weight,
            surcharge,
        }))
    }

    #[staticmethod]
    fn layered(cohesion: Layers, mut friction: Layers, unit_weight: f64, surcharge: f64) -> Self {
        for (_, value, gradient) in &mut friction {
            (*value, *gradient) = (value.to_radians(), gradient.to_radians());
        }
        let (cohesion, friction) = (Profile::new(&cohesion), Profile::new(&friction));
        Self(core::PlainGround::Layered(LayeredGround {
            cohesion,
            friction,
            unit_weight,
            surcharge,
        }))
    }
}
