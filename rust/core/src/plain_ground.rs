//! Ground as the papers have it, for the mechanisms and the finite elements: cells, or one profile.

use ndarray::Array2;

use crate::{Grid, Profile};

/// Cell-wise constant soil in a box with fixed sides and base. Arrays are `(nz, nx)`, row-major.
#[derive(Clone, Debug)]
pub struct CellGround {
    pub grid: Grid,
    pub cohesion: Array2<f64>,
    pub friction: Array2<f64>,
    pub unit_weight: f64,
    pub surcharge: f64,
}

impl CellGround {
    /// Weightless clay with no surcharge.
    pub fn clay(cohesion: Array2<f64>, cell: f64) -> Self {
        let (nz, nx) = cohesion.dim();
        let friction = Array2::zeros((nz, nx));
        Self { grid: Grid { nx, nz, cell }, cohesion, friction, unit_weight: 0.0, surcharge: 0.0 }
    }
}

/// A half-space whose strength varies with depth alone.
#[derive(Clone, Debug)]
pub struct LayeredGround {
    pub cohesion: Profile,
    pub friction: Profile,
    pub unit_weight: f64,
    pub surcharge: f64,
}

#[derive(Clone, Debug)]
pub enum PlainGround {
    Cells(CellGround),
    Layered(LayeredGround),
}

impl PlainGround {
    pub fn unit_weight(&self) -> f64 {
        match self {
            Self::Cells(ground) => ground.unit_weight,
            Self::Layered(ground) => ground.unit_weight,
        }
    }

    pub fn surcharge(&self) -> f64 {
        match self {
            Self::Cells(ground) => ground.surcharge,
            Self::Layered(ground) => ground.surcharge,
        }
    }
}
