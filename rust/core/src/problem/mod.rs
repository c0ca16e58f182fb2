//! The discrete problem that both bounds read: a mesh with named lines, a material for each
//! element, a law for each interface, and loads. Nothing in it speaks of footings or of ground.
//!
//! [`Setting`] builds it from a footing, a ground and their loading.

mod far_field;
mod first_mesh;
mod interface;
mod loading;
mod material;
mod outline;
mod planes;
mod refinement;
mod setting;

pub use interface::{Face, Interface};
pub use loading::{Actions, Loading, Motion};
pub use material::{Material, Outer};
pub use refinement::Metric;
pub use setting::Setting;

use crate::Point;
use crate::bernstein::lattice;
use crate::criterion::Cone;
use crate::mesh::{Mesh, Side};

pub struct Problem {
    pub mesh: Mesh,
    /// Of the stresses and the strain rates. Velocities have one more.
    pub degree: usize,
    pub materials: Vec<Material>,
    pub interfaces: Vec<Interface>,
    /// The dead pressure on each edge of the free surface, above the overburden, at its two ends.
    pub pressures: Vec<(usize, [f64; 2])>,
    /// `None` if the walls are real.
    pub far_field: Option<FarField>,
    pub body: Body,
    /// A typical shear stress, in kPa, which scales the programmes.
    pub stress: f64,
}

/// How the stress field goes on to infinity: each wall's normal traction, in a straight strip.
pub struct FarField {
    pub strips: Vec<Strip>,
    /// Whether the soil in the corners between the strips carries its own, fixed, stress.
    pub corners_hold: bool,
}

pub struct Strip {
    pub edge: usize,
    /// For each control point along the edge, the conditions on its stress.
    pub cones: Vec<Vec<Cone>>,
}

/// The rigid body that the loads act on. Motions have a size of about 1.
pub struct Body {
    pub centre: Point,
    /// The bounds are on the work of the live load in this motion.
    pub driven: Motion,
    /// The motions in which the live load does no work.
    pub free: Vec<Motion>,
    /// With the overburden's push on the body.
    pub dead: Actions,
    /// The length that turns forces into pressures.
    pub width: f64,
}

impl Body {
    /// How much of one of the free motions there is in a motion. They are square to each other.
    pub fn amount_of(&self, free: Motion, motion: Motion) -> f64 {
        let ([a, b, c], [d, e, f]) = (free.0, motion.0);
        a * d + b * e + c * f * self.width * self.width
    }
}

impl Problem {
    pub fn elements(&self) -> usize {
        self.mesh.triangles.len()
    }

    /// The control points of some degree along a side, numbered element by element.
    pub fn along(
        &self,
        side: Side,
        degree: usize,
    ) -> impl DoubleEndedIterator<Item = usize> + use<> {
        let basis = lattice(degree);
        basis.sides[side.side].iter().map(move |own| side.triangle * basis.count() + own)
    }

    /// The area that a control point of the stress stands for.
    pub fn share_of_area(&self, point: usize) -> f64 {
        let count = lattice(self.degree).count();
        self.mesh.area(point / count) / count as f64
    }
}
