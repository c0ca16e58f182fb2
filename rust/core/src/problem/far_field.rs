//! The stress field beyond the box, which makes a lower bound hold for the half-space.
//!
//! The walls take no shear, and each one's normal traction goes on in a straight strip. Past a
//! slope's toe the ground lacks an overburden P. Under the box σxx must be one value at every x,
//! so it is −P/2 throughout, which leaves a deviator of P/4 in the two corners.

use super::material::{Material, radius_at};
use super::{FarField, Strip};
use crate::bernstein::lattice;
use crate::criterion::{Cone, traction};
use crate::ground::{Ground, Soil};
use crate::mesh::{Line, Mesh, span};
use crate::{Locus, Point};

pub fn far_field(ground: &Ground, mesh: &Mesh, materials: &[Material], degree: usize) -> FarField {
    let lacking = ground.slope.map_or(0.0, |slope| ground.overburden(slope.height));
    let (basis, breaks) = (lattice(degree), ground.breaks());
    let mut strips = Vec::new();
    for (index, edge) in mesh.edges.iter().enumerate() {
        let [start, end] = mesh.ends(edge);
        // (p, d, t) where the traction is one principal stress, along x for a `sign` of 1.
        let carried_on = |cone: Cone, other: f64, sign: f64| {
            let half = traction(mesh.normal(edge))[0].map(|factor| 0.5 * factor);
            let matrix = [half, half.map(|factor| sign * factor), [0.0; 3]];
            cone.of([0.5 * other, -0.5 * sign * other, 0.0], matrix)
        };
        let cones = match edge.line {
            Line::Wall => {
                let vertical = if start.x > 0.0 { -lacking } else { 0.0 };
                let at = |&point: &usize| {
                    let own = materials[edge.inner.triangle].cones(basis.place(point));
                    own.map(|cone| carried_on(cone, vertical, 1.0)).collect()
                };
                basis.sides[edge.inner.side].iter().map(at).collect()
            }
            Line::Floor => {
                let below = cones_below(ground, &breaks, span([start.x, end.x]), start.z);
                let below = below.into_iter().map(|cone| carried_on(cone, -0.5 * lacking, -1.0));
                vec![below.collect(); degree + 1]
            }
            _ => continue,
        };
        strips.push(Strip { edge: index, cones });
    }

    let [left, right] = span(mesh.points.iter().map(|point| point.x));
    let floor = span(mesh.points.iter().map(|point| point.z))[1];
    let corners_hold = [(left, 0.0), (right, -lacking)].into_iter().all(|(x, vertical)| {
        let stress = [0.5 * (vertical - 0.5 * lacking), -0.5 * (vertical + 0.5 * lacking), 0.0];
        cones_below(ground, &breaks, [x; 2], floor).iter().all(|cone| cone.margin(stress) >= 0.0)
    });
    FarField { strips, corners_hold }
}

/// Cones that all soil under a stretch of the floor satisfies if it satisfies each. The floor lies
/// under every cell, and no trend falls without end.
fn cones_below(ground: &Ground, breaks: &[f64], across: [f64; 2], floor: f64) -> Vec<Cone> {
    let mut xs = across.to_vec();
    if let Some(cells) = ground.cells.filter(|_| ground.has_factors()) {
        xs.extend(cells.sides_within(across).map(|side| side + 0.5 * cells.grid.cell));
    }
    let tops: Vec<f64> =
        [floor].into_iter().chain(breaks.iter().copied().filter(|&z| z > floor)).collect();
    // The criterion is linear in c and p₀′ and concave in φ, so each span's extremes stand for it.
    let mut groups: Vec<(Locus, bool, Vec<Soil>)> = Vec::new();
    for (index, &top) in tops.iter().enumerate() {
        let bottom = tops.get(index + 1).copied().unwrap_or(top);
        let locus = ground.strata[ground.stratum_at(top)].locus;
        for &x in &xs {
            let inside = Point::new(x, top);
            let ends = [top, bottom].map(|z| ground.soil_like(inside, Point::new(x, z)));
            let cohesion = ends[0].cohesion.min(ends[1].cohesion);
            let weakest =
                if ends[0].confinement() < ends[1].confinement() { ends[0] } else { ends[1] };
            for soil in ends.map(|end| Soil { cohesion, friction: end.friction, ..weakest }) {
                let is_sand = soil.friction > 0.0;
                match groups.iter_mut().find(|group| (group.0, group.1) == (locus, is_sand)) {
                    Some(group) => group.2.push(soil),
                    None => groups.push((locus, is_sand, vec![soil])),
                }
            }
        }
    }
    let cone = |(locus, _, soils): (Locus, bool, Vec<Soil>)| {
        let sine = span(soils.iter().map(|soil| soil.friction))[0].sin();
        locus.cone(span(soils.iter().map(|soil| radius_at(sine, soil.friction, soil)))[0], sine)
    };
    groups.into_iter().map(cone).collect()
}
