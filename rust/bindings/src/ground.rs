//! The footing and the ground, from Python's description to the core's. Degrees end here.

use bearcap_core::ground::{Cells, Dilation, Property, Reduction, Slope, Stratum};
use bearcap_core::{self as core, CellGround, Grid, LayeredGround, Locus, Profile};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;

use crate::field;

/// Reads a `bearcap.Footing`: use as `#[pyo3(from_py_with = footing)]`.
pub fn footing(object: &Bound<'_, PyAny>) -> PyResult<core::Footing> {
    let roughness = |name: &str| {
        let face = object.getattr(name)?;
        face.extract().or_else(|_| face.eq("rough").map(f64::from))
    };
    Ok(core::Footing {
        width: object.getattr("width")?.extract()?,
        depth: object.getattr("depth")?.extract()?,
        base: roughness("base")?,
        sides: roughness("sides")?,
        tension: object.getattr("tension")?.extract()?,
        contact_friction: object.getattr("contact_friction")?.extract()?,
        unit_weight: object.getattr("unit_weight")?.extract()?,
        sway: object.getattr("sway")?.extract()?,
        tilt: object.getattr("tilt")?.extract()?,
    })
}

/// Each layer's top, value at the top, and gradient.
type Layers = Vec<(f64, f64, f64)>;

fn in_radians(mut layers: Layers) -> Layers {
    for (_, value, gradient) in &mut layers {
        (*value, *gradient) = (value.to_radians(), gradient.to_radians());
    }
    layers
}

#[pyclass(frozen, module = "bearcap._core")]
pub struct PlainGround(pub core::PlainGround);

#[pymethods]
impl PlainGround {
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
    fn layered(cohesion: Layers, friction: Layers, unit_weight: f64, surcharge: f64) -> Self {
        let (cohesion, friction) = (Profile::new(&cohesion), Profile::new(&in_radians(friction)));
        Self(core::PlainGround::Layered(LayeredGround {
            cohesion,
            friction,
            unit_weight,
            surcharge,
        }))
    }
}

/// The attributes of the classes of the same names in `bearcap.model.makeup`.
#[derive(FromPyObject)]
struct Trend<'py> {
    layers: Layers,
    factors: Option<PyReadonlyArray2<'py, f64>>,
}

#[derive(FromPyObject)]
struct Anisotropy {
    passive: f64,
    direct: f64,
}

/// The attributes of `bearcap.model.reduction.Reduction`.
#[derive(FromPyObject)]
struct GivenReduction {
    dilation: Option<f64>,
    bolton_angle: Option<f64>,
    friction: f64,
    cohesion: f64,
    undrained: f64,
}

impl From<GivenReduction> for Reduction {
    fn from(given: GivenReduction) -> Self {
        let dilation = match (given.dilation, given.bolton_angle) {
            (Some(angle), _) => Dilation::Angle(angle.to_radians()),
            (None, Some(critical)) => Dilation::Bolton { critical: critical.to_radians() },
            (None, None) => Dilation::Associated,
        };
        let GivenReduction { friction, cohesion, undrained, .. } = given;
        Self { dilation, friction, cohesion, undrained }
    }
}

#[derive(FromPyObject)]
struct Band<'py> {
    top: f64,
    cohesion: Trend<'py>,
    friction: Trend<'py>,
    unit_weight: f64,
    anisotropy: Option<Anisotropy>,
    row_height: Option<f64>,
    reduction: GivenReduction,
}

#[derive(FromPyObject)]
struct Makeup<'py> {
    bands: Vec<Band<'py>>,
    water_table: Option<f64>,
    surcharge: f64,
    cells: Option<field::Cells>,
    open: bool,
}

#[derive(FromPyObject)]
struct Face {
    crest: f64,
    toe: f64,
    height: f64,
}

#[pyclass(frozen, module = "bearcap._core")]
pub struct Ground(pub core::Ground);

#[pymethods]
impl Ground {
    /// `face` places the slope, which depends on the footing's width.
    #[new]
    fn new(makeup: Makeup<'_>, face: Option<Face>) -> Self {
        let property = |layers: Layers, factors: Option<PyReadonlyArray2<f64>>| Property {
            trend: Profile::new(&layers),
            factors: factors.map(|factors| factors.as_array().as_standard_layout().into_owned()),
        };
        let stratum = |band: Band| Stratum {
            top: band.top,
            cohesion: property(band.cohesion.layers, band.cohesion.factors),
            friction: property(in_radians(band.friction.layers), band.friction.factors),
            unit_weight: band.unit_weight,
            locus: band
                .anisotropy
                .map_or(Locus::CIRCLE, |at| Locus::ellipse(at.passive, at.direct)),
            row_height: band.row_height,
            reduction: band.reduction.into(),
        };
        Self(core::Ground {
            strata: makeup.bands.into_iter().map(stratum).collect(),
            cells: makeup.cells.map(|cells| Cells { grid: field::grid(cells), open: makeup.open }),
            water_table: makeup.water_table,
            surcharge: makeup.surcharge,
            slope: face.map(|Face { crest, toe, height }| Slope { crest, toe, height }),
        })
    }

    /// The depths at which anything but the grid's cells steps or bends.
    fn breaks(&self) -> Vec<f64> {
        self.0.breaks()
    }

    /// About what a footing this wide would carry if all soil were like that at each depth.
    fn bearings(&self, depths: Vec<f64>, width: f64) -> Vec<f64> {
        depths.into_iter().map(|depth| self.0.row_bearing(depth, width)).collect()
    }

    fn overburden(&self, depth: f64) -> f64 {
        self.0.overburden(depth)
    }
}
