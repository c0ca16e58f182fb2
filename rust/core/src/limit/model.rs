//! One mesh of the domain with its strengths: what both bounds are computed on.

use super::domain::Domain;
use super::strength::Strength;
use crate::mesh::Mesh;

pub struct Model<'a> {
    pub domain: Domain<'a>,
    pub mesh: Mesh,
    pub strengths: Vec<Strength>,
    /// A typical shear strength under the footing, in kPa, which scales the programmes.
    pub stress: f64,
}

impl<'a> Model<'a> {
    /// `pressure` is an estimate of the net capacity, if there is one yet.
    pub fn new(domain: Domain<'a>, mesh: Mesh, pressure: Option<f64>) -> Self {
        let triangles = 0..mesh.triangles.len();
        let strengths: Vec<_> =
            triangles.map(|triangle| Strength::of(&domain, mesh.corners(triangle))).collect();
        let stress =
            pressure.map_or_else(|| first_guess(&domain, &mesh, &strengths), |at| at / 5.0);
        Self { domain, mesh, strengths, stress }
    }
}

/// The mean strength near the footing, raised for the confinement that friction gains under it.
fn first_guess(domain: &Domain, mesh: &Mesh, strengths: &[Strength]) -> f64 {
    let (mut total, mut weights) = (0.0, 0.0);
    for (triangle, strength) in strengths.iter().enumerate() {
        let cone = strength.outer.unwrap_or(strength.inner[0]);
        for (corner, radius) in mesh.corners(triangle).into_iter().zip(cone.radius) {
            let distance = domain.distance_to_footing_edge(corner) / domain.footing.width;
            let weight = mesh.area(triangle) / (0.5 + distance).powi(5);
            total += weight * radius * (4.0 * cone.sine).exp();
            weights += weight;
        }
    }
    if total > 0.0 { total / weights } else { 1.0 }
}
