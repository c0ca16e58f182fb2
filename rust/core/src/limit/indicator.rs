//! Where the gap between the bounds arises.

use super::lower::LowerBound;
use super::model::Model;
use super::upper::UpperBound;
use crate::mesh::Mesh;

/// A triangle's gap goes with about this power of its area.
const DECAY: f64 = 1.75;

/// Each triangle's part of the gap, in kPa.
///
/// By virtual work, the upper bound's power less the work that the lower bound's stresses do on its
/// flow sums to the gap. That is blind where the upper bound is rigid,
/// so the same is added for the two solves' multipliers.
pub fn gaps(model: &Model, lower: &LowerBound, upper: &UpperBound) -> Vec<f64> {
    let mut gaps = vec![0.0; model.mesh.triangles.len()];
    for (index, (point, state)) in upper.points.iter().zip(&upper.states).enumerate() {
        let corners = &lower.stresses[point.triangle];
        let work = |corner: usize| {
            (0..3).map(|part| corners[corner][part] * state.rates[part]).sum::<f64>()
        };
        // Stresses are positive in compression and rates in extension.
        let work = -(0..3).map(|corner| point.shapes[corner] * work(corner)).sum::<f64>();
        gaps[point.triangle] += state.power - work * point.extent / model.domain.loaded_width();
        if !point.is_jump {
            let flow = lower.flows[point.triangle][index % 3];
            let slack = flow[1].hypot(flow[2]) * state.stress[0]
                + flow[1] * state.stress[1]
                + flow[2] * state.stress[2];
            // A triangle that is kept rigid is charged for all the flow that it would rather have.
            let lost = flow[1].hypot(flow[2]) * model.stress;
            gaps[point.triangle] += if point.sine.is_some() { slack } else { lost };
        }
    }
    gaps
}

/// What stands in for the gaps when a solve has failed: the triangles that are coarse for their
/// distance from the footing.
pub fn coarseness(Model { domain, mesh, .. }: &Model) -> Vec<f64> {
    let of = |triangle: usize| {
        let distance = domain.distance_to_footing_edge(mesh.corners(triangle)[0]);
        mesh.area(triangle) / (distance + domain.footing.width).powi(3)
    };
    (0..mesh.triangles.len()).map(of).collect()
}

/// The mesh with about `goal` triangles, from bisecting the worst again and again.
pub fn refined(model: &Model, mut gaps: Vec<f64>, goal: usize) -> Mesh {
    let mut mesh = model.mesh.clone();
    while mesh.triangles.len() < goal {
        let count = mesh.triangles.len();
        let mut worst: Vec<usize> = (0..count).collect();
        worst.sort_by(|&a, &b| gaps[b].total_cmp(&gaps[a]));
        // Each marked triangle adds about three.
        worst.truncate((count / 16).min((goal - count) / 3).max(4));
        let finer = model.domain.refine(&mesh, worst);
        let inherited = |(child, &parent): (usize, &usize)| {
            gaps[parent] * (finer.area(child) / mesh.area(parent)).powf(DECAY)
        };
        gaps = finer.parents.iter().enumerate().map(inherited).collect();
        mesh = finer;
    }
    mesh
}
