//! Bearing capacity of strip footings on soil that varies from point to point.
//!
//! Units are m, kPa, kN/m³ and radians. x runs from the footing's centre and z runs down.

pub mod elastoplastic;
pub mod field;
pub mod ground;
pub mod limit;
pub mod mechanism;
pub mod mesh;
pub mod problem;

mod bernstein;
mod criterion;
mod error;
mod geometry;
mod interrupt;
mod plain_ground;
mod profile;
mod sparse;

pub use criterion::Locus;
pub use error::{Error, Result};
pub use geometry::{Footing, Grid, Point};
pub use ground::Ground;
pub use interrupt::Interrupt;
pub use plain_ground::{CellGround, LayeredGround, PlainGround};
pub use profile::{Layer, Profile};
