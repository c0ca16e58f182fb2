//! Exact integrals of strength along lines and arcs, and over fans.
//!
//! There is no quadrature, so a mechanism that is summed from them is a strict upper bound.

pub mod cells;
mod layers;
#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::{CellGround, PlainGround, Point};

/// Part of the lower half of a circle. The sweep lies in 0..=π, from +x towards +z.
#[derive(Clone, Debug)]
pub struct Arc {
    pub centre: Point,
    pub radius: f64,
    pub sweep: Range<f64>,
}

impl Arc {
    pub fn at(&self, angle: f64) -> Point {
        self.centre.towards(angle, self.radius)
    }
}

/// A cohesion S that can be integrated exactly.
pub trait Strength: Sync {
    /// ∫ S dl.
    fn along_line(&self, from: Point, to: Point) -> f64;
    /// ∫ S R dθ.
    fn along_arc(&self, arc: &Arc) -> f64;
    /// ∬ S dr dθ over the sector of an arc whose centre is on the surface.
    fn in_fan(&self, arc: &Arc) -> f64;
}

impl CellGround {
    fn weighted_cohesion(&self, trace: impl FnOnce(&mut dyn FnMut(usize, f64))) -> f64 {
        let cohesion = self.cohesion.as_slice().expect("grounds are row-major");
        let mut sum = 0.0;
        trace(&mut |cell, weight| sum += weight * cohesion[cell]);
        sum
    }
}

impl Strength for CellGround {
    fn along_line(&self, from: Point, to: Point) -> f64 {
        self.weighted_cohesion(|visit| cells::line(&self.grid, from, to, visit))
    }

    fn along_arc(&self, arc: &Arc) -> f64 {
        self.weighted_cohesion(|visit| cells::arc(&self.grid, arc, visit))
    }

    fn in_fan(&self, arc: &Arc) -> f64 {
        self.weighted_cohesion(|visit| cells::fan(&self.grid, arc, visit))
    }
}

impl PlainGround {
    pub fn strength(&self) -> &dyn Strength {
        match self {
            Self::Cells(ground) => ground,
            Self::Layered(ground) => &ground.cohesion,
        }
    }
}
