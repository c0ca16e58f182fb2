//! Collapse flows, kept to estimate the capacity of other grounds on the same grid.
//!
//! On clay a flow's power is linear in the strength, so the least over many flows is close to the
//! capacity of any ground that fails as one of them does. Friction changes which flows are
//! admissible, and enters to first order. A flow's estimate is (a + Σ s·c) · exp(b + Σ t·φ).

use ndarray::{Array1, Array2, ArrayView3, Axis, s};

use crate::CellGround;

/// The rows (a, s) and (b, t), from the slopes of an upper bound on its own ground. t is per degree.
pub fn kept_flow(upper: f64, slopes: &[Array2<f64>; 2], ground: &CellGround) -> Array2<f64> {
    let (cohesion, friction) = (slopes[0].flatten(), &slopes[1].flatten() / upper);
    let mut flow = Array2::zeros((2, 1 + cohesion.len()));
    flow[(0, 0)] = upper - cohesion.dot(&ground.cohesion.flatten());
    flow[(1, 0)] = -friction.dot(&ground.friction.flatten());
    flow.slice_mut(s![0, 1..]).assign(&cohesion);
    flow.slice_mut(s![1, 1..]).assign(&friction.mapv(f64::to_radians));
    flow
}

/// (grounds, flows): the pressure by each flow or by its mirror image, whichever is less.
///
/// Each ground is its cohesion, and its friction in degrees.
pub fn pressures_by(flows: ArrayView3<f64>, grounds: &[[Array2<f64>; 2]]) -> Array2<f64> {
    let [linear, exponent] = [0, 1].map(|property| {
        let mut values = Vec::new();
        for cells in grounds.iter().map(|ground| &ground[property]) {
            for image in [cells.view(), cells.slice(s![.., ..;-1])] {
                values.push(1.0);
                image.rows().into_iter().for_each(|row| values.extend(row));
            }
        }
        let values = Array1::from(values).into_shape_with_order((2 * grounds.len(), flows.dim().2));
        values.expect("the grids are one").dot(&flows.index_axis(Axis(1), property).t())
    });
    Array2::from_shape_fn((grounds.len(), flows.dim().0), |(ground, flow)| {
        let of = |image: usize| linear[(image, flow)] * exponent[(image, flow)].exp();
        of(2 * ground).min(of(2 * ground + 1))
    })
}
