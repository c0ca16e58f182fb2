//! One mesh of the domain with its strengths: what both bounds are computed on.

use super::domain::Domain;
use super::strength::Strength;
use crate::mesh::Mesh;
use crate::{Interrupt, PlainGround, Result};

pub struct Model<'a> {
    pub domain: Domain<'a>,
    pub mesh: Mesh,
    pub strengths: Vec<Strength>,
    /// A typical shear strength under the footing, in kPa, which scales the programmes.
    pub stress: f64,
}

impl<'a> Model<'a> {
    /// `pressure` is an estimate of the net capacity, if there is one yet.
    pub fn new(
        domain: Domain<'a>,
        mesh: Mesh,
        pressure: Option<f64>,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let strength = |triangle: usize| {
            interrupt.check()?;
            assert!(mesh.area(triangle) > 0.0, "a triangle has collapsed");
            Ok(Strength::of(&domain, mesh.corners(triangle)))
        };
        let strengths = (0..mesh.triangles.len()).map(strength).collect::<Result<Vec<_>>>()?;
        let stress =
            pressure.map_or_else(|| first_guess(&domain, &mesh, &strengths), |at| at / 5.0);
        Ok(Self { domain, mesh, strengths, stress })
    }

    /// On the domain's first mesh. A triangle over cells both with and without friction cannot
    /// flow, so such triangles are split at once, as far as `elements` allows.
    pub fn first(domain: Domain<'a>, elements: usize, interrupt: &Interrupt) -> Result<Self> {
        let mut model = Self::new(domain, domain.first_mesh(), None, interrupt)?;
        let PlainGround::Cells(ground) = domain.ground else { return Ok(model) };
        while model.mesh.triangles.len() < elements {
            let is_mixed = |&triangle: &usize| {
                model.strengths[triangle].outer.is_none()
                    && model.mesh.longest_side(triangle) > ground.grid.cell
            };
            let mixed: Vec<_> = (0..model.mesh.triangles.len()).filter(is_mixed).collect();
            if mixed.is_empty() {
                break;
            }
            model = Self::new(domain, domain.refine(&model.mesh, mixed), None, interrupt)?;
        }
        Ok(model)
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
