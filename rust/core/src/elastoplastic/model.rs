//! The discrete problem: elements, and how each of their nodes may move.

use super::element::{GaussPoint, Nodal};
use super::material::{Material, Tangent};
use crate::Point;
use crate::mesh::{Mesh, between};

/// One displacement of a node: `weight` times an entry of the vector of unknowns.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub unknown: usize,
    pub weight: f64,
    /// What it gains from a unit of settlement.
    pub driven: f64,
}

/// How a node may move in one direction.
#[derive(Clone, Copy, Debug)]
pub enum Support {
    Free,
    /// Moves this much for a unit of settlement.
    Driven(f64),
    /// Moves sideways with the footing.
    Swaying,
    /// Settles with the footing, and moves this much more for a unit of its rotation.
    Tilting(f64),
}

/// The first unknowns belong to the footing. They stay zero where it is held.
pub const SWAY: usize = 0;
pub const TILT: usize = 1;

pub struct Element {
    pub links: [Link; 12],
    pub points: [GaussPoint; 3],
}

impl Element {
    pub fn gather(&self, unknowns: &[f64], settlement: f64) -> Nodal {
        self.links.map(|link| link.weight * unknowns[link.unknown] + link.driven * settlement)
    }

    #[inline(always)]
    pub fn stiffness(&self, tangents: &[Tangent]) -> [Nodal; 12] {
        let mut matrix = [[0.0; 12]; 12];
        for (point, tangent) in self.points.iter().zip(tangents) {
            point.add_stiffness(tangent, &mut matrix);
        }
        matrix
    }
}

pub struct Model {
    pub elements: Vec<Element>,
    pub unknowns: usize,
}

impl Model {
    /// `materials` gives a triangle's Gauss points theirs; `supports` gives a node its x and z.
    pub fn new(
        mesh: &Mesh,
        materials: impl Fn(usize) -> [Material; 3],
        supports: impl Fn(Point) -> [Support; 2],
    ) -> Self {
        let mut unknowns = TILT + 1;
        let mut link = |support| match support {
            Support::Free => {
                unknowns += 1;
                Link { unknown: unknowns - 1, weight: 1.0, driven: 0.0 }
            }
            Support::Driven(driven) => Link { unknown: 0, weight: 0.0, driven },
            Support::Swaying => Link { unknown: SWAY, weight: 1.0, driven: 0.0 },
            Support::Tilting(arm) => Link { unknown: TILT, weight: arm, driven: 1.0 },
        };
        let middles = mesh.edges.iter().map(|edge| {
            let [start, end] = mesh.ends(edge);
            between(start, end, 0.5)
        });
        let nodes: Vec<_> = mesh
            .points
            .iter()
            .copied()
            .chain(middles)
            .map(|node| supports(node).map(&mut link))
            .collect();
        let elements = (0..mesh.triangles.len()).map(|triangle| {
            let [a, b, c] = mesh.triangles[triangle];
            let [ab, bc, ca] = mesh.triangle_edges[triangle].map(|edge| mesh.points.len() + edge);
            let links = [a, b, c, bc, ca, ab].map(|node| nodes[node]);
            Element {
                links: std::array::from_fn(|i| links[i / 2][i % 2]),
                points: GaussPoint::of_triangle(mesh, triangle, materials(triangle)),
            }
        });
        Self { elements: elements.collect(), unknowns }
    }

    pub fn points(&self) -> impl Iterator<Item = &GaussPoint> {
        self.elements.iter().flat_map(|element| &element.points)
    }
}
