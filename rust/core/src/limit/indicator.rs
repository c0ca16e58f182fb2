//! Where the gap between the bounds arises.

use super::lower::LowerBound;
use super::model::Model;
use super::tune;
use super::upper::UpperBound;
use crate::mesh::Mesh;

/// Each triangle's part of the gap, in kPa.
///
/// By virtual work, the upper bound's power less the work that the lower bound's stresses do on its
/// flow sums to the gap (Ciria, Peraire & Bonet 2008). That is blind where the upper bound is rigid,
/// so the same is added, with less weight, for the two solves' multipliers.
pub fn gaps(model: &Model, lower: &LowerBound, upper: &UpperBound) -> Vec<f64> {
    let mut gaps = vec![0.0; model.mesh.triangles.len()];
    let reverse_weight = tune("REV", 0.3);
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
            gaps[point.triangle] += reverse_weight * slack;
        }
    }
    gaps
}

/// The mesh with about `goal` triangles, from bisecting the worst again and again.
pub fn refined(model: &Model, mut gaps: Vec<f64>, goal: usize) -> Mesh {
    let mut mesh = model.mesh.clone();
    while mesh.triangles.len() < goal {
        let count = mesh.triangles.len();
        let mut worst: Vec<usize> = (0..count).collect();
        worst.sort_by(|&a, &b| gaps[b].total_cmp(&gaps[a]));
        // Each marked triangle adds about three.
        worst.truncate((count / tune("PASS", 10.0) as usize).min((goal - count) / 3).max(4));
        let finer = model.domain.refine(&mesh, worst);
        let decay = tune("DECAY", 1.5);
        let inherited = |(child, &parent): (usize, &usize)| {
            gaps[parent] * (finer.area(child) / mesh.area(parent)).powf(decay)
        };
        gaps = finer.parents.iter().enumerate().map(inherited).collect();
        mesh = finer;
    }
    mesh
}
