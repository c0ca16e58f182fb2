//! The extended Prandtl mechanism on clay (Li et al. 2021): a wedge, two fans and two passive blocks.
//!
//! A and B are the footing's edges and C is the wedge's tip. On the right, with R = |BC|, the fan
//! about B runs from C to F, and FG is its tangent up to the surface. With angles α of BF and β of
//! BC measured from the surface, that side dissipates, per unit settlement rate,
//!
//! sin β · ∫_BC S dl + |cos β| · (∬_fan S dr dθ + ∫_CF S dl + ∫_FG S dl).
//!
//! The left side, through D and E, is the right side of the mirrored ground. Given C the sides are
//! independent, and the best α depends on R alone. The soil keeps its volume, so its weight does no
//! net work and a surcharge adds itself to the pressure.

mod bundles;
mod direct;
mod geometry;
mod lattice;
mod screen;
mod slack;
mod sparse;
mod survivors;
mod weights;

pub use direct::search;
pub use geometry::{Mechanism, Side};
pub use lattice::{Lattice, Minimum, SearchRange};
pub use survivors::RepeatedSearch;
