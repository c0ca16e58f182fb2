//! Newton's equations for the optimality conditions, reduced block by block.
//!
//! With equations A y = b, cones s = h + G y, load f and the scaled slopes G̃ = W⁻¹ G, each block
//! has the small matrix H = G̃ᵀ G̃ + δ I = L Lᵀ, and the multipliers solve Σ A H⁻¹ Aᵀ. The δ is a
//! proximal term: it holds the pressure in clay, which no cone limits, and biases nothing.

use multiversion::multiversion;

use super::block::{grown, subtract};
use super::cone::{Scaling, Vector, add};
use super::{Programme, Solution};
use crate::sparse::SparseSymmetric;
use crate::{Interrupt, Result};

/// How far an iterate is from satisfying the linear conditions.
pub struct Residuals {
    /// A y − b
    equations: Vec<f64>,
    /// f − Aᵀ u + Gᵀ z
    variables: Vec<f64>,
    /// W⁻¹ (h + G y − s)
    slacks: Vec<Vector>,
}

impl Residuals {
    /// Drops those of the flows, or of the stresses. Gives the size of the rest, as the bound's own
    /// check measures it.
    pub fn keep_side(&mut self, of_stresses: bool) -> f64 {
        if of_stresses {
            self.variables.fill(0.0);
            let largest = |values: &[f64]| values.iter().fold(0.0, |most, at| at.abs().max(most));
            // The slacks' are scaled, so a small one is well within its cone's margin.
            return largest(&self.equations).max(1e-6 * largest(self.slacks.as_flattened()));
        }
        self.equations.fill(0.0);
        self.slacks.fill([0.0; 3]);
        0.05 * self.variables.iter().map(|residual| residual.abs()).sum::<f64>()
    }
}

pub struct Newton<'a> {
    programme: &'a Programme,
    pub scalings: Vec<Scaling>,
    /// G̃, cone by cone.
    slopes: Vec<Vector>,
    /// Each block's L, square and row-major, with its diagonal inverted.
    factors: Vec<f64>,
    matrix: SparseSymmetric,
}

impl<'a> Newton<'a> {
    pub fn new(programme: &'a Programme, interrupt: &Interrupt) -> Result<Self> {
        let mut parts = Vec::with_capacity(programme.shapes.len());
        let lengths = programme
            .each_block(|block| parts.push(&programme.rows[block.first.row..][..block.rows]));
        Ok(Self {
            programme,
            scalings: Vec::new(),
            slopes: vec![[0.0; 3]; lengths.slope],
            factors: vec![0.0; lengths.factor],
            matrix: SparseSymmetric::new(programme.right.len(), parts.into_iter(), interrupt)?,
        })
    }

    /// Whether it succeeded.
    pub fn factorise(&mut self, at: &Solution, centre: f64) -> Result<bool> {
        self.scalings.clear();
        self.scalings.extend(at.slacks.iter().zip(&at.flows).map(|(&s, &z)| Scaling::new(s, z)));
        assemble(self, self.programme.damping * centre);
        // Equations may repeat each other, so the diagonal is raised a little, and further if
        // rounding still makes a pivot negative.
        for shift in [1e-14, 1e-12, 1e-10, 1e-8] {
            if self.matrix.factorise(shift)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn residuals(&self, at: &Solution) -> Residuals {
        let mut equations = self.programme.right.iter().map(|right| -right).collect::<Vec<_>>();
        let mut variables = self.programme.loads.clone();
        let mut slacks = vec![[0.0; 3]; at.slacks.len()];
        self.programme.each_block(
            #[inline(always)]
            |block| {
                let own = &at.variables[block.variables()];
                let residuals = &mut variables[block.variables()];
                block.add_to_equations(own, &mut equations);
                block.subtract_multipliers(&at.multipliers, residuals);
                for (cone, slope) in block.each_cone() {
                    let slopes = &self.programme.slopes[slope..];
                    let slack = add(self.programme.offsets[cone], -1.0, at.slacks[cone]);
                    let slack = block.moved_slack(slopes, slack, own);
                    slacks[cone] = self.scalings[cone].inverse_times(slack);
                    block.add_flow(slopes, at.flows[cone], residuals);
                }
            },
        );
        Residuals { equations, variables, slacks }
    }

    /// The step that removes the residuals and has W⁻¹ Δs + W Δz = `targets`. Its slacks and flows
    /// are these two scaled terms.
    pub fn step(&self, residuals: &Residuals, targets: &[Vector]) -> Solution {
        let mut variables = residuals.variables.clone();
        let mut multipliers = residuals.equations.clone();
        let mut slacks = residuals.slacks.clone();
        let mut work = Vec::new();
        self.programme.each_block(
            #[inline(always)]
            |block| {
                let own = &mut variables[block.variables()];
                for (cone, slope) in block.each_cone() {
                    let target = add(targets[cone], -1.0, slacks[cone]);
                    block.add_flow(&self.slopes[slope..], target, own);
                }
                let solved = grown(&mut work, block.size);
                solved.copy_from_slice(own);
                block.substitute(&self.factors[block.factors()], solved);
                block.add_to_equations(solved, &mut multipliers);
            },
        );
        self.matrix.solve(&mut multipliers);
        self.programme.each_block(
            #[inline(always)]
            |block| {
                let own = &mut variables[block.variables()];
                block.subtract_multipliers(&multipliers, own);
                block.substitute(&self.factors[block.factors()], own);
                for (cone, slope) in block.each_cone() {
                    slacks[cone] = block.moved_slack(&self.slopes[slope..], slacks[cone], own);
                }
            },
        );
        let flows = targets.iter().zip(&slacks).map(|(&to, &slack)| add(to, -1.0, slack)).collect();
        Solution { variables, multipliers, slacks, flows }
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

#[multiversion(targets("x86_64+avx2"))]
fn assemble(newton: &mut Newton, damping: f64) {
    let Newton { programme, scalings, slopes, factors, matrix } = newton;
    matrix.values.fill(0.0);
    let mut work = Vec::new();
    programme.each_block(
        #[inline(always)]
        |block| {
            let factor = &mut factors[block.factors()];
            block.factorise(scalings, damping, slopes, factor);
            block.assemble(
                factor,
                &matrix.places[block.first.place..],
                &mut matrix.values,
                &mut work,
            );
        },
    );
}
