//! The six-node triangle with straight sides and a mean dilatation.
//!
//! Shear strain is linear and sampled at three Gauss points. The volumetric strain is the
//! element's mean (Nagtegaal, Parks & Rice 1974), so plastic flow at constant volume does not lock.
//! Left free, the rest of the dilatation would let soil swell in one corner of an element and
//! shrink in another at no cost, so it counts as a third component of shear.

use super::material::{Material, Strain, Tangent};
use crate::mesh::Mesh;

/// The weight of the uneven dilatation. Every weight converges to the same load, from below if it
/// is 0 and from above if it is large; this one is the closest on coarse meshes.
const UNEVEN_DILATATION: f64 = 0.5;

/// x and z at the three corners, then at the middles of the sides opposite them.
pub type Nodal = [f64; 12];

/// A third of a triangle, nearest one corner.
#[derive(Clone, Debug)]
pub struct GaussPoint {
    pub area: f64,
    pub material: Material,
    /// Each component of [`Strain`] per unit of each nodal displacement.
    rows: [Nodal; 4],
}

impl GaussPoint {
    /// The points at area coordinates (2/3, 1/6, 1/6) and their rotations.
    pub fn of_triangle(mesh: &Mesh, triangle: usize, materials: [Material; 3]) -> [Self; 3] {
        let (area, slopes) = (mesh.area(triangle), mesh.gradients(triangle));
        // A layer being squeezed carries a pressure that varies by its strength times its length
        // over its thickness. This ratio is 1 for half a square.
        let slenderness = mesh.longest_side(triangle).powi(2) / (4.0 * area);
        let weight = UNEVEN_DILATATION * slenderness;
        // Linear strain has its mean at the centroid.
        let [.., dilatation] = strain_rows(&slopes, [1.0 / 3.0; 3]);
        [0, 1, 2].map(|point| {
            let at = [0, 1, 2].map(|corner| if corner == point { 2.0 / 3.0 } else { 1.0 / 6.0 });
            let [stretch, shear, own] = strain_rows(&slopes, at);
            let uneven = std::array::from_fn(|i| weight * (own[i] - dilatation[i]));
            let rows = [stretch, shear, uneven, dilatation];
            Self { area: area / 3.0, material: materials[point], rows }
        })
    }

    pub fn strain(&self, displacement: &Nodal) -> Strain {
        let along = |row: &Nodal| row.iter().zip(displacement).map(|(b, u)| b * u).sum();
        [along(&self.rows[0]), along(&self.rows[1]), along(&self.rows[2]), along(&self.rows[3])]
    }

    /// Bᵀσ over the point's area.
    #[inline(always)]
    pub fn forces(&self, stress: [f64; 4]) -> Nodal {
        let [a, b, c, d] = stress.map(|component| component * self.area);
        let (mut forces, rows) = ([0.0; 12], &self.rows);
        for (i, force) in forces.iter_mut().enumerate() {
            *force = a * rows[0][i] + b * rows[1][i] + c * rows[2][i] + d * rows[3][i];
        }
        forces
    }

    /// Adds BᵀDB over the point's area.
    #[inline(always)]
    pub fn add_stiffness(&self, tangent: &Tangent, matrix: &mut [Nodal; 12]) {
        let (a, b) = (self.forces(tangent[0]), self.forces(tangent[1]));
        let (c, d) = (self.forces(tangent[2]), self.forces(tangent[3]));
        for (i, line) in matrix.iter_mut().enumerate() {
            let [p, q, r, s] = [self.rows[0][i], self.rows[1][i], self.rows[2][i], self.rows[3][i]];
            for (j, entry) in line.iter_mut().enumerate() {
                *entry += p * a[j] + q * b[j] + r * c[j] + s * d[j];
            }
        }
    }
}

/// The strain-displacement matrix at area coordinates `at`, whose gradients are `slopes`.
fn strain_rows(slopes: &[[f64; 2]; 3], at: [f64; 3]) -> [Nodal; 3] {
    let mut rows = [[0.0; 12]; 3];
    for node in 0..6 {
        let (next, last) = ((node + 1) % 3, (node + 2) % 3);
        let [dx, dz] = [0, 1].map(|axis| match node {
            0..3 => (4.0 * at[node] - 1.0) * slopes[node][axis],
            _ => 4.0 * (at[next] * slopes[last][axis] + at[last] * slopes[next][axis]),
        });
        for (row, pair) in rows.iter_mut().zip([[dx, -dz], [dz, dx], [dx, dz]]) {
            row[2 * node..2 * node + 2].copy_from_slice(&pair);
        }
    }
    rows
}
