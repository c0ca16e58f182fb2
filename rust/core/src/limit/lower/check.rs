//! What makes a stress field a lower bound. Nothing here relies on the solver or its matrices.

use super::{Condition, Stress, divergence, is_smooth, resultants, traction};
use crate::limit::domain::Boundary;
use crate::limit::model::Model;

/// The error allowed in any condition, as a share of the typical stress.
const ROUNDING: f64 = 1e-9;

fn dot(factors: [f64; 3], stress: Stress) -> f64 {
    factors.iter().zip(stress).map(|(factor, part)| factor * part).sum()
}

/// The radius that a stress needs in order to meet the condition.
fn demand(condition: &Condition, stresses: &[[Stress; 3]]) -> f64 {
    let stress = stresses[condition.triangle][condition.corner];
    let [confinement, d, t] = condition.factors().map(|factors| dot(factors, stress));
    (d * d + t * t).sqrt() - confinement
}

/// Scales the stresses until the worst point just yields. Equilibrium is homogeneous, so it holds.
/// Returns the share of its strength that the worst point used before.
pub fn scale_to_yield(conditions: &[Condition], stresses: &mut [[Stress; 3]]) -> f64 {
    let strong = conditions.iter().filter(|condition| condition.radius > 0.0);
    let usage = strong.map(|at| demand(at, stresses) / at.radius).fold(0.9, f64::max);
    stresses.as_flattened_mut().as_flattened_mut().iter_mut().for_each(|part| *part /= usage);
    usage
}

/// The net pressure on the footing, if the stresses are in equilibrium and nowhere beyond yield.
pub fn carried_pressure(
    model: &Model,
    conditions: &[Condition],
    stresses: &[[Stress; 3]],
) -> Option<f64> {
    let Model { domain, mesh, .. } = model;
    let mut errors: Vec<f64> =
        conditions.iter().map(|at| demand(at, stresses) - at.radius).collect();
    for (triangle, corners) in stresses.iter().enumerate() {
        let size = 2.0 * mesh.area(triangle) / mesh.longest_side(triangle);
        let rows = mesh.gradients(triangle).map(divergence);
        let force = |axis: usize| (0..3).map(|at| dot(rows[at][axis], corners[at])).sum::<f64>();
        errors.push(size * force(0).hypot(force(1)));
    }
    for edge in &mesh.edges {
        let (parts, boundary) = (traction(mesh.normal(edge)), domain.boundary(mesh, edge));
        for end in 0..2 {
            let inner = stresses[edge.inner.triangle][edge.inner.corners()[end]];
            let outer = edge.outer.map(|side| stresses[side.triangle][side.corners()[1 - end]]);
            let [normal, shear] =
                parts.map(|part| (dot(part, inner) - dot(part, outer.unwrap_or_default())).abs());
            errors.extend(boundary.is_none_or(|at| at == Boundary::Surface).then_some(normal));
            errors.extend(boundary.is_none_or(|at| is_smooth(domain, at)).then_some(shear));
        }
    }
    let resultants = resultants(model);
    let [pressure, shear, moment] = std::array::from_fn(|part| {
        let terms = resultants.iter();
        terms.map(|&(triangle, corner, of)| dot(of[part], stresses[triangle][corner])).sum::<f64>()
    });
    errors.extend(domain.footing.sway.then_some(shear.abs()));
    errors.extend(domain.footing.tilt.then_some(moment.abs()));

    let allowed = ROUNDING * model.stress;
    // Written so that NaN fails. The overburden alone carries a net pressure of zero.
    (pressure.is_finite() && errors.iter().all(|&error| error <= allowed))
        .then(|| (pressure * (1.0 - 100.0 * ROUNDING)).max(0.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limit::domain::Domain;
    use crate::limit::lower::{conditions, solve};
    use crate::{CellGround, Footing, Interrupt, PlainGround};

    #[test]
    fn a_spoilt_field_is_no_bound() {
        let ground = PlainGround::Cells(CellGround::clay(ndarray::Array2::ones((8, 16)), 0.5));
        let interrupt = Interrupt::default();
        let model =
            Model::first(Domain::new(Footing::held(1.0), &ground), 100, &interrupt).unwrap();
        let sound = solve(&model, 1e-3, &interrupt).unwrap().unwrap().stresses;
        let passes = |spoil: &dyn Fn(usize, &mut Stress)| {
            let mut stresses = sound.clone();
            stresses.as_flattened_mut().iter_mut().enumerate().for_each(|(i, at)| spoil(i, at));
            carried_pressure(&model, &conditions(&model), &stresses).is_some()
        };
        assert!(passes(&|_, _| ()));
        assert!(!passes(&|_, stress| *stress = stress.map(|part| part * 1.000001)), "yield");
        assert!(!passes(&|_, stress| stress[0] += 1e-6), "the free surface");
        assert!(!passes(&|i, stress| stress[0] += 1e-6 * f64::from(i / 3 == 9)), "a traction");
        assert!(!passes(&|i, stress| stress[0] += if i == 9 { f64::NAN } else { 0.0 }));
    }
}
