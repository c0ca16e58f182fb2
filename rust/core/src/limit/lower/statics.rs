//! The linear conditions of equilibrium, on the control points of a stress field in kPa.

use crate::Point;
use crate::criterion::traction;
use crate::mesh::{Line, between};
use crate::problem::{Actions, Problem};

/// `factors` times the stress at `point`, less that at `other` if there is one, is `value`.
pub struct Tie {
    pub point: usize,
    pub other: Option<usize>,
    pub factors: [f64; 3],
    pub value: f64,
}

/// The tractions are continuous across each edge, and meet each boundary's conditions. They are
/// polynomials along it, so it is enough that their control points do.
pub fn ties(problem: &Problem) -> Vec<Tie> {
    let (mesh, degree) = (&problem.mesh, problem.degree);
    let mut ties = Vec::with_capacity(2 * (degree + 1) * mesh.edges.len());
    for edge in &mesh.edges {
        let (parts, points) = (traction(mesh.normal(edge)), problem.along(edge.inner, degree));
        let is_smooth = match edge.line {
            Line::Surface | Line::Axis => true,
            Line::Wall | Line::Floor => problem.far_field.is_some(),
            _ => false,
        };
        if let Some(outer) = edge.outer {
            for (point, other) in points.zip(problem.along(outer, degree).rev().map(Some)) {
                ties.extend(parts.map(|factors| Tie { point, other, factors, value: 0.0 }));
            }
        } else if is_smooth {
            ties.extend(points.map(|point| Tie {
                point,
                other: None,
                factors: parts[1],
                value: 0.0,
            }));
        }
    }
    for &(index, [start, end]) in &problem.pressures {
        let edge = &mesh.edges[index];
        let [factors, _] = traction(mesh.normal(edge));
        for (step, point) in problem.along(edge.inner, degree).enumerate() {
            let value = start + (end - start) * step as f64 / degree as f64;
            ties.push(Tie { point, other: None, factors, value });
        }
    }
    ties
}

/// The two components of div σ, as factors of (p, d, t) where the shape gradient is this.
pub fn divergence([x, z]: [f64; 2]) -> [[f64; 3]; 2] {
    [[x, x, z], [z, -z, x]]
}

/// The actions on the body that a unit p, d and t at a control point hold in balance.
pub fn reactions(problem: &Problem) -> Vec<(usize, [Actions; 3])> {
    let (mesh, centre, degree) = (&problem.mesh, problem.body.centre, problem.degree);
    let mut terms = Vec::new();
    for edge in mesh.edges.iter().filter(|edge| matches!(edge.line, Line::Base | Line::Face)) {
        let ([start, end], [x, z]) = (mesh.ends(edge), mesh.normal(edge));
        let length = mesh.length(edge) / (degree + 1) as f64;
        for (step, point) in problem.along(edge.inner, degree).enumerate() {
            let at = between(start, end, (step + 1) as f64 / (degree + 2) as f64);
            let offset = Point::new(at.x - centre.x, at.z - centre.z);
            // The soil pushes on the body with σ·n.
            let forces = [[x, z], [x, -z], [z, x]];
            terms
                .push((point, forces.map(|force| Actions::of_force(force, offset).times(-length))));
        }
    }
    terms
}
