//! Newton's equations for the optimality conditions, reduced block by block.
//!
//! With equations A y = 0, cones s = h + G y, load f and the scaled slopes G̃ = W⁻¹ G, each block
//! has the small matrix H = G̃ᵀ G̃ + δ I = L Lᵀ, and the multipliers solve Σ A H⁻¹ Aᵀ. The δ is a
//! proximal term: it holds the pressure in clay, which no cone limits, and biases nothing.

use super::cone::{Scaling, Vector, add, dot};
use super::normal::NormalMatrix;
use super::{Programme, Solution};
use crate::Result;

/// How far an iterate is from satisfying the linear conditions.
pub struct Residuals {
    /// A y
    equations: Vec<f64>,
    /// f − Aᵀ u + Gᵀ z
    variables: Vec<f64>,
    /// W⁻¹ (h + G y − s)
    slacks: Vec<Vector>,
}

pub struct Newton<'a> {
    programme: &'a Programme,
    pub scalings: Vec<Scaling>,
    /// G̃, cone by cone.
    slopes: Vec<Vector>,
    /// Each block's L, square and row-major, with its diagonal inverted.
    factors: Vec<f64>,
    matrix: NormalMatrix,
}

impl<'a> Newton<'a> {
    pub fn new(programme: &'a Programme) -> Result<Self> {
        let matrix = NormalMatrix::new(programme)?;
        Ok(Self {
            programme,
            scalings: Vec::new(),
            slopes: Vec::new(),
            factors: Vec::new(),
            matrix,
        })
    }

    pub fn factorise(&mut self, at: &Solution, centre: f64) -> Option<()> {
        self.scalings.clear();
        self.scalings.extend(at.slacks.iter().zip(&at.flows).map(|(&s, &z)| Scaling::new(s, z)));
        self.slopes.clear();
        self.factors.clear();
        self.matrix.values.fill(0.0);
        let (mut scalings, mut places) = (self.scalings.iter(), &self.matrix.places[..]);
        let (mut reduced, mut sums) = (Vec::new(), Vec::new());
        for block in &self.programme.blocks {
            let (size, rows, start) = (block.loads.len(), block.rows.len(), self.factors.len());
            self.factors.resize(start + size * size, 0.0);
            let factor = &mut self.factors[start..];
            for (condition, scaling) in block.yields.iter().zip(&mut scalings) {
                let first = self.slopes.len();
                self.slopes.extend(condition.slopes.iter().map(|&at| scaling.inverse_times(at)));
                let slopes = &self.slopes[first..];
                for (i, row) in factor.chunks_exact_mut(size).enumerate() {
                    row.iter_mut().zip(&slopes[..=i]).for_each(|(to, &j)| *to += dot(slopes[i], j));
                }
            }
            let reach = block.yields.iter().fold(1.0, |most, at| (at.offset + at.room).max(most));
            cholesky(factor, size, self.programme.damping * centre / (reach * reach));

            // L⁻¹ Aᵀ, whose Gram matrix is the block's part.
            reduced.clone_from(&block.coefficients);
            for i in 0..size {
                let (done, own) = reduced[..(i + 1) * rows].split_at_mut(i * rows);
                for j in 0..i {
                    subtract(own, factor[i * size + j], &done[j * rows..]);
                }
                own.iter_mut().for_each(|entry| *entry *= factor[i * size + i]);
            }
            for column in 0..rows {
                sums.clear();
                sums.resize(column + 1, 0.0);
                reduced.chunks_exact(rows).for_each(|row| subtract(&mut sums, -row[column], row));
                for (&place, sum) in places.iter().zip(&sums) {
                    self.matrix.values[place as usize] += sum;
                }
                places = &places[column + 1..];
            }
        }
        self.matrix.factorise()
    }

    pub fn residuals(&self, at: &Solution) -> Residuals {
        let mut equations = vec![0.0; self.programme.equations];
        let mut variables = Vec::with_capacity(at.variables.len());
        let mut slacks = Vec::with_capacity(at.slacks.len());
        for block in &self.programme.blocks {
            let first = variables.len();
            let own = &at.variables[first..first + block.loads.len()];
            for (variable, (&load, value)) in block.loads.iter().zip(own).enumerate() {
                let mut residual = load;
                for (row, coefficient) in block.column(variable) {
                    equations[row] += coefficient * value;
                    residual -= coefficient * at.multipliers[row];
                }
                variables.push(residual);
            }
            for condition in &block.yields {
                let cone = slacks.len();
                let mut slack = add([condition.offset, 0.0, 0.0], -1.0, at.slacks[cone]);
                for ((&slope, &value), to) in
                    condition.slopes.iter().zip(own).zip(&mut variables[first..])
                {
                    slack = add(slack, value, slope);
                    *to += dot(slope, at.flows[cone]);
                }
                slacks.push(self.scalings[cone].inverse_times(slack));
            }
        }
        Residuals { equations, variables, slacks }
    }

    /// The step that removes the residuals and has W⁻¹ Δs + W Δz = `targets`. Its slacks and flows
    /// are these two scaled terms.
    pub fn step(&mut self, residuals: &Residuals, targets: &[Vector]) -> Solution {
        let mut variables = residuals.variables.clone();
        let mut multipliers = residuals.equations.clone();
        let mut slacks = residuals.slacks.clone();
        let mut work = Vec::new();
        self.each_block(&mut variables, |block, own, factor, slopes, first| {
            for (cone, slopes) in (first..).zip(slopes.chunks_exact(own.len())) {
                let target = add(targets[cone], -1.0, slacks[cone]);
                own.iter_mut().zip(slopes).for_each(|(to, &slope)| *to += dot(slope, target));
            }
            work.clear();
            work.extend_from_slice(own);
            substitute(factor, &mut work);
            for (variable, value) in work.iter().enumerate() {
                block.column(variable).for_each(|(row, by)| multipliers[row] += by * value);
            }
        });
        self.matrix.solve(&mut multipliers);
        self.each_block(&mut variables, |block, own, factor, slopes, first| {
            for (variable, to) in own.iter_mut().enumerate() {
                *to -= block.column(variable).map(|(row, by)| by * multipliers[row]).sum::<f64>();
            }
            substitute(factor, own);
            for (slack, slopes) in slacks[first..].iter_mut().zip(slopes.chunks_exact(own.len())) {
                *slack = slopes.iter().zip(&*own).fold(*slack, |sum, (&of, &by)| add(sum, by, of));
            }
        });
        let flows = targets.iter().zip(&slacks).map(|(&to, &slack)| add(to, -1.0, slack)).collect();
        Solution { variables, multipliers, slacks, flows }
    }

    /// Visits each block with its variables, its factor, its slopes and its first cone's index.
    fn each_block(
        &self,
        mut variables: &mut [f64],
        mut visit: impl FnMut(&super::Block, &mut [f64], &[f64], &[Vector], usize),
    ) {
        let (mut factors, mut slopes, mut cone) = (&self.factors[..], &self.slopes[..], 0);
        for block in &self.programme.blocks {
            let size = block.loads.len();
            let (own, factor, own_slopes);
            (own, variables) = variables.split_at_mut(size);
            (factor, factors) = factors.split_at(size * size);
            (own_slopes, slopes) = slopes.split_at(size * block.yields.len());
            visit(block, own, factor, own_slopes, cone);
            cone += block.yields.len();
        }
    }

    /// Moves along a step, by one length in the stresses and another in the multipliers.
    pub fn advance(&self, at: &mut Solution, step: &Solution, [primal, dual]: [f64; 2]) {
        subtract(&mut at.variables, -primal, &step.variables);
        subtract(&mut at.multipliers, -dual, &step.multipliers);
        for (cone, scaling) in self.scalings.iter().enumerate() {
            at.slacks[cone] = add(at.slacks[cone], primal, scaling.times(step.slacks[cone]));
            at.flows[cone] = add(at.flows[cone], dual, scaling.inverse_times(step.flows[cone]));
        }
    }
}

fn subtract(from: &mut [f64], factor: f64, other: &[f64]) {
    from.iter_mut().zip(other).for_each(|(entry, other)| *entry -= factor * other);
}

/// Replaces the lower triangle of H by the factor of H + shift · I.
fn cholesky(matrix: &mut [f64], size: usize, shift: f64) {
    for i in 0..size {
        for j in 0..=i {
            let known: f64 = (0..j).map(|k| matrix[i * size + k] * matrix[j * size + k]).sum();
            let entry = matrix[i * size + j];
            matrix[i * size + j] = if j < i {
                (entry - known) * matrix[j * size + j]
            } else {
                1.0 / ((entry - known).max(1e-15 * entry) + shift).sqrt()
            };
        }
    }
}

/// Replaces `right` by (L Lᵀ)⁻¹ · right.
fn substitute(factor: &[f64], right: &mut [f64]) {
    let size = right.len();
    for (i, row) in factor.chunks_exact(size).enumerate() {
        let known: f64 = row.iter().zip(&right[..i]).map(|(a, b)| a * b).sum();
        right[i] = (right[i] - known) * row[i];
    }
    for (i, row) in factor.chunks_exact(size).enumerate().rev() {
        right[i] *= row[i];
        let value = right[i];
        subtract(&mut right[..i], value, row);
    }
}
