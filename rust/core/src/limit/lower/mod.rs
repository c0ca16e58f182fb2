//! The lower bound: the greatest load that linear stress triangles can carry, with a stress
//! discontinuity on every edge (Makrodimopoulos & Martin 2006).

mod basis;
mod check;

use basis::Basis;

use super::conic::{Block, Form, Programme, Solution, Yield, combine, value};
use super::domain::{Boundary, Domain};
use super::model::Model;
use super::strength::cones_below;
use crate::{Interrupt, PlainGround, Result};

/// (p, d, t) above the overburden, with σxx = p + d, σzz = p − d and σxz = t. Compression is
/// positive.
pub type Stress = [f64; 3];

pub struct LowerBound {
    /// Above the surcharge, in kPa.
    pub pressure: f64,
    pub stresses: Vec<[Stress; 3]>,
    /// At each corner, the multipliers of its yield condition: a plastic flow.
    pub flows: Vec<[[f64; 3]; 3]>,
    /// The share of the bound that rests on the soil outside the box of a half-space.
    pub outside_share: f64,
}

/// The normal and the shear traction on a plane, as factors of (p, d, t).
fn traction([x, z]: [f64; 2]) -> [[f64; 3]; 2] {
    [[1.0, x * x - z * z, 2.0 * x * z], [0.0, -2.0 * x * z, x * x - z * z]]
}

/// The two components of div σ, as factors of (p, d, t) at a corner with this shape gradient.
fn divergence([x, z]: [f64; 2]) -> [[f64; 3]; 2] {
    [[x, x, z], [z, -z, x]]
}

/// Whether a boundary takes no shear.
fn is_smooth(domain: &Domain, boundary: Boundary) -> bool {
    match boundary {
        Boundary::Surface | Boundary::Axis => true,
        Boundary::Footing => !domain.footing.rough,
        Boundary::Side | Boundary::Base => domain.is_half_space(),
    }
}

/// A yield condition on the stress at a corner, or on the stress that it causes outside the box.
struct Condition {
    triangle: usize,
    corner: usize,
    sine: f64,
    radius: f64,
    /// The normal traction on a wall of a half-space's box. It goes on to infinity as a uniaxial
    /// stress, which makes the bound hold for the half-space.
    outside: Option<[f64; 3]>,
}

impl Condition {
    /// sine · p, d and t of the stress that is judged, as factors of the corner's (p, d, t).
    fn factors(&self) -> [[f64; 3]; 3] {
        match self.outside {
            None => [[self.sine, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
            Some(normal) => [self.sine, 1.0, 0.0].map(|part| normal.map(|at| 0.5 * part * at)),
        }
    }
}

fn conditions(model: &Model) -> Vec<Condition> {
    let Model { domain, mesh, strengths, .. } = model;
    let own = |triangle: usize, corner: usize| {
        strengths[triangle].inner.iter().map(move |cone| (cone.sine, cone.radius[corner]))
    };
    let mut conditions = Vec::new();
    let mut add = |triangle, corner, outside, (sine, radius)| {
        conditions.push(Condition { triangle, corner, sine, radius, outside });
    };
    for triangle in 0..mesh.triangles.len() {
        for corner in 0..3 {
            own(triangle, corner).for_each(|cone| add(triangle, corner, None, cone));
        }
    }
    if let PlainGround::Layered(ground) = domain.ground {
        let below = cones_below(domain, ground, domain.depth);
        for edge in &mesh.edges {
            let triangle = edge.inner.triangle;
            for corner in edge.inner.corners() {
                let cones = match domain.boundary(mesh, edge) {
                    Some(Boundary::Side) => own(triangle, corner).collect(),
                    Some(Boundary::Base) => below.clone(),
                    _ => continue,
                };
                let normal = Some(traction(mesh.normal(edge))[0]);
                cones.into_iter().for_each(|cone| add(triangle, corner, normal, cone));
            }
        }
    }
    conditions
}

/// The mean pressure, the mean shear and the moment over width² under the footing, each as factors
/// of the stress at a triangle's corner.
fn resultants(model: &Model) -> Vec<(usize, usize, [[f64; 3]; 3])> {
    let Model { domain, mesh, .. } = model;
    let mut terms = Vec::new();
    for edge in mesh.edges.iter().filter(|e| domain.boundary(mesh, e) == Some(Boundary::Footing)) {
        let [normal, shear] = traction(mesh.normal(edge));
        let (ends, share) = (mesh.ends(edge), 0.5 * mesh.length(edge) / domain.loaded_width());
        for (end, corner) in edge.inner.corners().into_iter().enumerate() {
            let arm = (2.0 * ends[end].x + ends[1 - end].x) / (3.0 * domain.footing.width);
            let parts = [(normal, share), (shear, share), (normal, share * arm)];
            terms.push((edge.inner.triangle, corner, parts.map(|(of, by)| of.map(|at| at * by))));
        }
    }
    terms
}

/// The programme, and the index in `conditions` of each of its yield conditions.
fn pose(model: &Model, basis: &Basis, conditions: &[Condition]) -> (Programme, Vec<usize>) {
    let Model { domain, mesh, .. } = model;
    let terms = |triangle: usize, corner: usize, factors: [f64; 3]| {
        factors.into_iter().zip(&basis.stresses[triangle][corner])
    };
    let resultants = resultants(model);
    let [pressure, shear, moment]: [Form; 3] = std::array::from_fn(|part| {
        combine(
            resultants.iter().flat_map(|&(triangle, corner, of)| terms(triangle, corner, of[part])),
        )
    });
    let mut rows = vec![combine([(-1.0, &pressure)])];
    rows.extend((domain.footing.sway && domain.footing.rough).then_some(shear));
    rows.extend(domain.footing.tilt.then_some(moment));
    for triangle in 0..mesh.triangles.len() {
        let size = mesh.area(triangle).sqrt();
        let factors = mesh.gradients(triangle).map(|slope| divergence(slope.map(|at| at * size)));
        rows.extend([0, 1].map(|axis| {
            combine((0..3).flat_map(|corner| terms(triangle, corner, factors[corner][axis])))
        }));
    }
    let mut columns = vec![Form::new(); basis.variables.last().map_or(0, |last| last.end)];
    for (row, form) in rows.iter().enumerate() {
        form.iter().for_each(|&(variable, coefficient)| columns[variable].push((row, coefficient)));
    }

    let mut blocks: Vec<_> =
        basis.variables.iter().map(|own| Block::new(&columns[own.clone()], Vec::new())).collect();
    let mut posed = vec![Vec::new(); blocks.len()];
    for (index, condition) in conditions.iter().enumerate() {
        let point = mesh.triangles[condition.triangle][condition.corner];
        let own = &basis.variables[point];
        let mut slopes = vec![[0.0; 3]; own.len()];
        for (part, factors) in condition.factors().into_iter().enumerate() {
            for (factor, form) in terms(condition.triangle, condition.corner, factors) {
                form.iter().for_each(|&(at, by)| slopes[at - own.start][part] += factor * by);
            }
        }
        if slopes.as_flattened().iter().any(|slope| slope.abs() > 1e-13) {
            let offset = condition.radius / model.stress;
            blocks[point].yields.push(Yield { offset, room: condition.sine, slopes });
            posed[point].push(index);
        }
    }
    blocks.retain(|block| !block.loads.is_empty());
    (Programme { equations: rows.len() - 1, damping: 4e-3, blocks }, posed.concat())
}

/// `None` if no stress field passes the check.
pub fn solve(model: &Model, tolerance: f64, interrupt: &Interrupt) -> Result<Option<LowerBound>> {
    let (basis, conditions) = (basis::basis(model), conditions(model));
    let (programme, posed) = pose(model, &basis, &conditions);
    programme.solve(tolerance, interrupt, |solution: &Solution| {
        let stress = |of: &Form| model.stress * value(of, &solution.variables);
        let at_corners = |of: &[[Form; 3]; 3]| of.each_ref().map(|of| of.each_ref().map(stress));
        let mut stresses: Vec<_> = basis.stresses.iter().map(at_corners).collect();
        let usage = check::scale_to_yield(&conditions, &mut stresses);
        let pressure = check::carried_pressure(model, &conditions, &stresses)?;

        let (mut flows, mut outside) = (vec![[[0.0; 3]; 3]; stresses.len()], 0.0);
        for (&index, multipliers) in posed.iter().zip(&solution.flows) {
            let condition = &conditions[index];
            if condition.outside.is_some() {
                outside += condition.radius * multipliers[1].abs();
            } else {
                let flow = &mut flows[condition.triangle][condition.corner];
                flow.iter_mut().zip(multipliers).for_each(|(total, part)| *total += part);
            }
        }
        let outside_share = outside / (model.stress * programme.objectives(solution)[1]);
        Some((LowerBound { pressure, stresses, flows, outside_share }, usage - 1.0))
    })
}
