//! The gradient of a mechanism's power, which estimates the resistance of other realisations.
//!
//! On clay the power is linear in the strength, so the least over many mechanisms is close to the
//! capacity of any ground that fails as one of them does. Friction changes which mechanisms are
//! admissible, and enters to first order.

use ndarray::{Array2, Array3, ArrayView3, Axis, s};

use super::Collapse;
use super::collapse::Shearing;
use crate::Ground;
use crate::field::{Sampler, Scores};
use crate::ground::{Quantity, Reduction, Soil};
use crate::mesh::signed_area;

impl Collapse {
    /// The gradient of the mechanism's power in each random property's factors, in kPa.
    ///
    /// It is the derivative of the radius c cos φ + P sin φ times the shear, which is taken as even
    /// within a triangle.
    pub fn gradient(&self, sampler: &Sampler, ground: &Ground) -> Scores {
        let (nz, nx) = (sampler.grid.nz, sampler.grid.nx);
        let mut gradient = vec![Array2::<f64>::zeros((nz + 1, nx + 2)); sampler.properties.len()];
        let (breaks, mut pieces) = (ground.breaks(), Vec::new());
        for (&triangle, shear) in self.triangles.iter().zip(&self.shear) {
            ground.cut(triangle, &breaks, &mut pieces);
            for piece in &pieces {
                let inside = crate::mesh::centroid(piece.corners);
                let (soil, share) = (ground.soil_at(inside), piece.area / signed_area(triangle));
                let reduction = ground.strata[piece.stratum].reduction;
                let own = sampler.properties.iter().zip(&mut gradient);
                for (property, gradient) in own.filter(|(at, _)| at.stratum == piece.stratum) {
                    let of_value = derivative(shear, &soil, reduction, property.quantity);
                    let trend = &ground.strata[piece.stratum].property(property.quantity).trend;
                    gradient[piece.cell] += share * of_value * trend.at(inside.z);
                }
            }
        }
        let on_cells = |(mut all, property): (Array2<f64>, _)| {
            if self.is_mirrored {
                all = (&all + &all.slice(s![.., ..;-1])) / 2.0;
            }
            let mut cells = all.slice(s![..nz, 1..=nx]).to_owned();
            let outside = all.sum() - cells.sum();
            for (mut row, weight) in
                cells.rows_mut().into_iter().zip(sampler.outside_weights(property))
            {
                row += outside * weight;
            }
            cells
        };
        gradient.into_iter().zip(&sampler.properties).map(on_cells).collect()
    }
}

/// The derivative of the power in one of a soil's own strengths, before they are reduced.
fn derivative(shear: &Shearing, soil: &Soil, reduction: Reduction, quantity: Quantity) -> f64 {
    const STEP: f64 = 1e-6;
    let reduced = |own| reduction.applied(own, soil.friction > 0.0);
    let [cohesion, friction] = reduced([soil.cohesion, soil.friction]);
    let (sin, cos) = friction.sin_cos();
    let of_cohesion = shear.against_cohesion * cos;
    if quantity == Quantity::Cohesion {
        return of_cohesion * reduced([1.0, soil.friction])[0];
    }
    let of_friction = (shear.times_pressure + shear.rate * soil.confinement()) * cos
        - shear.against_cohesion * cohesion * sin;
    let moved = reduced([soil.cohesion, soil.friction + STEP]);
    (of_cohesion * (moved[0] - cohesion) + of_friction * (moved[1] - friction)) / STEP
}

/// The sums (grounds, sets, 2) of each set of weights times each ground's factors: over the
/// cohesions, and over the friction angles.
///
/// `weights` is (sets, properties, cells).
pub fn products(sampler: &Sampler, weights: ArrayView3<f64>, grounds: &[Scores]) -> Array3<f64> {
    let (sets, _, cells) = weights.dim();
    let mut sums = Array3::zeros((grounds.len(), sets, 2));
    for (k, property) in sampler.properties.iter().enumerate() {
        let mut values = Vec::with_capacity(grounds.len() * cells);
        for ground in grounds {
            ground[k].rows().into_iter().for_each(|row| values.extend(row));
        }
        let values =
            Array2::from_shape_vec((grounds.len(), cells), values).expect("the grids are one");
        let mut sum =
            sums.index_axis_mut(Axis(2), usize::from(property.quantity == Quantity::Friction));
        sum += &values.dot(&weights.index_axis(Axis(1), k).t());
    }
    sums
}
