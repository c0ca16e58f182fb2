//! Bearing capacity of strip footings on soil that varies from point to point.
//!
//! Units are m, kPa, kN/m³ and radians. x runs from the footing's centre and z runs down.

pub mod elastoplastic;
pub mod field;
pub mod limit;
pub mod mechanism;
pub mod mesh;

mod error;
mod geometry;
mod interrupt;
mod plain_ground;
mod profile;
mod sparse;

pub use error::{Error, Result};
pub use geometry::{Footing, Grid, Point};
pub use interrupt::Interrupt;
pub use plain_ground::{CellGround, LayeredGround, PlainGround};
pub use profile::{Layer, Profile};
