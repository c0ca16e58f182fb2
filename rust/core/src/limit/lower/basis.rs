//! Stresses whose tractions are continuous by construction.
//!
//! With linear stress, the conditions on an edge hold if they hold at its ends, and there they tie
//! only the corners that meet at one point. Solving them point by point leaves a third of the
//! variables and a quarter of the equalities, none of them redundant.

use std::ops::Range;

use super::traction;
use crate::limit::conic::Form;
use crate::limit::domain::Boundary;
use crate::limit::model::Model;

pub struct Basis {
    /// The variables of each point of the mesh.
    pub variables: Vec<Range<usize>>,
    /// (p, d, t) at each corner of each triangle.
    pub stresses: Vec<[[Form; 3]; 3]>,
}

pub fn basis(model: &Model) -> Basis {
    let Model { domain, mesh, strengths, .. } = model;
    let mut corners_at = vec![Vec::new(); mesh.points.len()];
    let mut slots = vec![[0; 3]; mesh.triangles.len()];
    for (triangle, points) in mesh.triangles.iter().enumerate() {
        for (corner, &point) in points.iter().enumerate() {
            slots[triangle][corner] = 3 * corners_at[point].len();
            corners_at[point].push((triangle, corner));
        }
    }

    let mut conditions = vec![Vec::new(); mesh.points.len()];
    let mut require = |point: usize, terms: &[(usize, [f64; 3])]| {
        let mut row = vec![0.0; 3 * corners_at[point].len()];
        terms.iter().for_each(|(slot, factors)| row[*slot..slot + 3].copy_from_slice(factors));
        conditions[point].push(row);
    };
    let mut on_surface = vec![false; mesh.points.len()];
    for edge in &mesh.edges {
        let [normal, shear] = traction(mesh.normal(edge));
        let boundary = domain.boundary(mesh, edge);
        for (end, point) in edge.ends.into_iter().enumerate() {
            let inner = slots[edge.inner.triangle][edge.inner.corners()[end]];
            if let Some(side) = edge.outer {
                let outer = slots[side.triangle][side.corners()[1 - end]];
                for part in [normal, shear] {
                    require(point, &[(inner, part), (outer, part.map(|factor| -factor))]);
                }
            }
            if boundary == Some(Boundary::Surface) {
                on_surface[point] = true;
                require(point, &[(inner, normal)]);
            }
            if boundary.is_some_and(|boundary| super::is_smooth(domain, boundary)) {
                require(point, &[(inner, shear)]);
            }
        }
    }
    // With no strength, a cone has no inside for the solver to move in: clay is then a fluid, and
    // sand at the free surface carries nothing.
    for (triangle, strength) in strengths.iter().enumerate() {
        for (corner, &point) in mesh.triangles[triangle].iter().enumerate() {
            for cone in strength.inner.iter().filter(|cone| cone.radius[corner] == 0.0) {
                let held = if on_surface[point] {
                    0
                } else if cone.sine == 0.0 {
                    1
                } else {
                    3
                };
                for component in held..3 {
                    let unit = std::array::from_fn(|other| f64::from(other == component));
                    require(point, &[(slots[triangle][corner], unit)]);
                }
            }
        }
    }

    let mut stresses = vec![<[[Form; 3]; 3]>::default(); mesh.triangles.len()];
    let (mut variables, mut count) = (Vec::new(), 0);
    for (corners, rows) in corners_at.iter().zip(conditions) {
        let first = count;
        for vector in null_space(rows, 3 * corners.len()) {
            for (slot, value) in vector {
                let (triangle, corner) = corners[slot / 3];
                stresses[triangle][corner][slot % 3].push((count, value));
            }
            count += 1;
        }
        variables.push(first..count);
    }
    Basis { variables, stresses }
}

/// A sparse basis of the vectors that all `rows` send to zero, by Gauss-Jordan elimination with
/// full pivoting. The rows' entries are of order 1.
fn null_space(mut rows: Vec<Vec<f64>>, columns: usize) -> Vec<Form> {
    let mut pivots = Vec::new();
    for done in 0..rows.len() {
        let (mut largest, mut at) = (0.0, (done, 0));
        for (index, row) in rows.iter().enumerate().skip(done) {
            for (column, entry) in row.iter().enumerate() {
                if entry.abs() > largest {
                    (largest, at) = (entry.abs(), (index, column));
                }
            }
        }
        if largest < 1e-10 {
            break;
        }
        rows.swap(done, at.0);
        let pivot: Vec<f64> = rows[done].iter().map(|entry| entry / rows[done][at.1]).collect();
        for row in &mut rows {
            let factor = row[at.1];
            if factor != 0.0 {
                row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
            }
        }
        rows[done] = pivot;
        pivots.push(at.1);
    }
    let vector = |free: usize| {
        let tied = pivots.iter().zip(&rows).map(|(&column, row)| (column, -row[free]));
        tied.filter(|term| term.1.abs() > 1e-13).chain([(free, 1.0)]).collect()
    };
    (0..columns).filter(|column| !pivots.contains(column)).map(vector).collect()
}
