//! A programme's numbers, block by block in flat arrays.

use super::cone::{Vector, dot};
use crate::criterion::Cone;

/// The numbers of a block's variables, of the equations that they enter, and of its cones.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    pub size: usize,
    pub rows: usize,
    pub cones: usize,
}

/// Maximise the load `constant + f·y`, where A y = `right` and each h + G y lies in the cone
/// s₀ ≥ |(s₁, s₂)|. A cone holds the variables of one block alone.
#[derive(Default)]
pub struct Programme {
    pub right: Vec<f64>,
    pub constant: f64,
    /// The stiffness that holds a pressure which no cone limits, relative to that of a cone's
    /// centre. More keeps the equations accurate, and less keeps their multipliers accurate.
    pub damping: f64,
    pub(super) shapes: Vec<Shape>,
    /// The equations that each block enters, in increasing order.
    pub(super) rows: Vec<usize>,
    /// A: for each block, each variable's coefficient in each of its rows.
    pub(super) coefficients: Vec<f64>,
    /// f
    pub(super) loads: Vec<f64>,
    /// h
    pub(super) offsets: Vec<Vector>,
    /// G: for each cone, a column for each of its block's variables.
    pub(super) slopes: Vec<Vector>,
    /// How far inside each cone a plain start is.
    pub(super) rooms: Vec<f64>,
}

#[derive(Clone, Default)]
pub struct Solution {
    pub variables: Vec<f64>,
    /// The equations' multipliers: velocities.
    pub multipliers: Vec<f64>,
    /// Each yield condition's point in its cone.
    pub slacks: Vec<Vector>,
    /// Each yield condition's multipliers: a plastic flow.
    pub flows: Vec<Vector>,
}

/// One block, while it is being written.
#[derive(Default)]
pub struct Draft {
    pub loads: Vec<f64>,
    /// Each row, and where its coefficients start.
    rows: Vec<(usize, usize)>,
    coefficients: Vec<f64>,
    cones: Vec<(Vector, f64)>,
    slopes: Vec<Vector>,
}

impl Draft {
    pub fn begin(&mut self, size: usize) {
        self.loads.clear();
        self.loads.resize(size, 0.0);
        self.rows.clear();
        self.coefficients.clear();
        self.cones.clear();
        self.slopes.clear();
    }

    /// The variables' coefficients in an equation.
    pub fn row(&mut self, row: usize) -> &mut [f64] {
        let size = self.loads.len();
        let known = self.rows.iter().find(|entry| entry.0 == row).map(|entry| entry.1);
        let start = known.unwrap_or_else(|| {
            self.rows.push((row, self.coefficients.len()));
            self.coefficients.resize(self.coefficients.len() + size, 0.0);
            self.coefficients.len() - size
        });
        &mut self.coefficients[start..start + size]
    }

    #[cfg(test)]
    pub fn add(&mut self, row: usize, variable: usize, coefficient: f64) {
        self.row(row)[variable] += coefficient;
    }

    /// A cone on the block's own variables, of which there are at most three.
    pub fn add_cone(&mut self, cone: &Cone, room: f64) {
        let column = |variable: usize| cone.factors.map(|row| row[variable]);
        self.add_slopes(cone.offset, room, (0..self.loads.len()).map(column));
    }

    pub fn add_slopes(&mut self, offset: Vector, room: f64, slopes: impl Iterator<Item = Vector>) {
        self.cones.push((offset, room));
        self.slopes.extend(slopes);
    }
}

impl Programme {
    pub fn new(equations: usize, damping: f64) -> Self {
        Self { right: vec![0.0; equations], damping, ..Self::default() }
    }

    pub fn push(&mut self, draft: &mut Draft) {
        let Draft { loads, rows, coefficients, cones, slopes } = draft;
        let size = loads.len();
        // Terms that cancel would only add fill to the factorisation.
        let largest = coefficients.iter().fold(0.0, |largest, at| at.abs().max(largest));
        rows.retain(|&(_, start)| {
            coefficients[start..start + size].iter().any(|at| at.abs() > 1e-14 * largest)
        });
        rows.sort_unstable();
        self.shapes.push(Shape { size, rows: rows.len(), cones: cones.len() });
        self.rows.extend(rows.iter().map(|entry| entry.0));
        for variable in 0..size {
            self.coefficients.extend(rows.iter().map(|entry| coefficients[entry.1 + variable]));
        }
        self.loads.extend_from_slice(loads);
        self.offsets.extend(cones.iter().map(|cone| cone.0));
        self.rooms.extend(cones.iter().map(|cone| cone.1));
        self.slopes.extend_from_slice(slopes);
    }

    pub fn variables(&self) -> usize {
        self.loads.len()
    }

    /// The load that the variables carry, and the power of the flows less the dead loads' work.
    /// They meet at the optimum.
    pub fn objectives(&self, at: &Solution) -> [f64; 2] {
        let inner = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let power: f64 = self.offsets.iter().zip(&at.flows).map(|(&h, &z)| dot(h, z)).sum();
        [inner(&self.loads, &at.variables), power + inner(&self.right, &at.multipliers)]
            .map(|objective| objective + self.constant)
    }
}
