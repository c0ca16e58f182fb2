//! The flow of the upper bound, as users see it.

use ndarray::Array2;

use super::model::Model;
use super::pieces::cell_pieces;
use super::upper::UpperBound;
use crate::mesh::signed_area;
use crate::{CellGround, Point};

/// The share of the power that may lie beyond each limit of the plastic zone.
const TAIL: f64 = 0.002;

/// Velocities are per unit settlement of the footing's centre.
#[derive(Clone, Debug)]
pub struct Collapse {
    pub triangles: Vec<[Point; 3]>,
    /// For each triangle, (x, z) at its corners and then at the middles of its sides.
    pub velocities: Vec<[[f64; 2]; 6]>,
    /// Each triangle's part of the net pressure, in kPa, with the slip along its sides.
    pub power: Vec<f64>,
    /// Whether the triangles cover x ≥ 0 alone, and have a mirror image.
    pub mirrored: bool,
    pub sway: f64,
    /// In radians per m, positive when the right edge goes down.
    pub tilt: f64,
    /// The limits of the plastic zone.
    pub left: f64,
    pub right: f64,
    pub depth: f64,
    /// Whether the plastic zone reaches the sides or the base of the box.
    pub at_wall: bool,
    /// For each triangle, its shear, and that times the mean compression.
    shear: Vec<[f64; 2]>,
}

impl Collapse {
    pub(super) fn new(model: &Model, upper: &UpperBound) -> Self {
        let Model { domain, mesh, .. } = model;
        let flow = || upper.points.iter().zip(upper.states.iter().map(|state| state.power));
        let mut power = vec![0.0; mesh.triangles.len()];
        flow().for_each(|(point, part)| power[point.triangle] += part);
        let mut shear = vec![[0.0; 2]; power.len()];
        for (point, state) in upper.points.iter().zip(&upper.states) {
            let added = point.sine.filter(|&sine| sine > 0.0).map(|sine| state.confinement / sine);
            let compression = domain.overburden(point.position.z) + added.unwrap_or(0.0);
            shear[point.triangle][0] += state.shear;
            shear[point.triangle][1] += state.shear * compression;
        }
        let tail = TAIL * upper.pressure;
        let limit = |coordinate: fn(Point) -> f64| {
            let mut parts: Vec<_> =
                flow().map(|(at, part)| (coordinate(at.position), part)).collect();
            parts.sort_by(|a, b| b.0.total_cmp(&a.0));
            let mut beyond = 0.0;
            let last = parts.into_iter().find(|&(_, part)| {
                beyond += part;
                beyond > tail
            });
            last.map_or(0.0, |(coordinate, _)| coordinate)
        };
        let (mirrored, right) = (domain.is_half_space(), limit(|point| point.x));
        Self {
            triangles: (0..mesh.triangles.len()).map(|triangle| mesh.corners(triangle)).collect(),
            velocities: upper.velocities.clone(),
            power,
            mirrored,
            sway: upper.freedoms[0],
            tilt: upper.freedoms[1] / domain.footing.width,
            left: if mirrored { -right } else { -limit(|point| -point.x) },
            right,
            depth: limit(|point| point.z),
            at_wall: flow().filter(|(at, _)| at.on_wall).map(|(_, part)| part).sum::<f64>() > tail,
            shear,
        }
    }

    /// The slopes of the upper bound with respect to each cell's cohesion and friction (radians).
    ///
    /// They are the slopes of the radius c cos φ + p sin φ times the shear, which is taken as even
    /// within a triangle. The slope in friction holds only where there is friction already.
    pub fn sensitivities(&self, ground: &CellGround) -> [Array2<f64>; 2] {
        let mut slopes = [(); 2].map(|()| Array2::zeros(ground.cohesion.dim()));
        for (&triangle, [shear, compressed]) in self.triangles.iter().zip(&self.shear) {
            for piece in cell_pieces(ground, triangle) {
                let share = piece.area / signed_area(triangle);
                let (sin, cos) = piece.friction[0].sin_cos();
                slopes[0][piece.cell] += share * shear * cos;
                slopes[1][piece.cell] +=
                    share * (compressed * cos - shear * piece.cohesion[0] * sin);
            }
        }
        slopes
    }
}
