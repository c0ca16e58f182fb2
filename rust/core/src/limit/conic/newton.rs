//! Newton's equations for the optimality conditions, reduced block by block.
//!
//! With equations A y = 0, cones s = h + G y, load f and the scaled slopes G̃ = W⁻¹ G, each block
//! has the small matrix H = G̃ᵀ G̃ + δ I = L Lᵀ, and the multipliers solve Σ A H⁻¹ Aᵀ. The δ is a
//! proximal term: it holds the pressure in clay, which no cone limits, and biases nothing.

use std::ops::Range;

use multiversion::multiversion;

use super::block::{Shaped, grown, subtract};
use super::cone::{Scaling, Vector, add};
use super::{Block, Programme, Solution};
use crate::Result;
use crate::sparse::SparseSymmetric;

/// How far an iterate is from satisfying the linear conditions.
pub struct Residuals {
    /// A y
    equations: Vec<f64>,
    /// f − Aᵀ u + Gᵀ z
    variables: Vec<f64>,
    /// W⁻¹ (h + G y − s)
    slacks: Vec<Vector>,
}

/// Where a block's numbers start in each of the flat arrays.
#[derive(Clone, Copy, Default)]
struct Offsets {
    variable: usize,
    cone: usize,
    slope: usize,
    factor: usize,
    place: usize,
}

impl Offsets {
    #[inline(always)]
    fn variables(&self, block: Shaped) -> Range<usize> {
        self.variable..self.variable + block.size
    }

    #[inline(always)]
    fn factors(&self, block: Shaped) -> Range<usize> {
        self.factor..self.factor + block.size * block.size
    }

    /// Each cone's index, and the first of its slopes.
    #[inline(always)]
    fn cones(self, block: Shaped) -> impl Iterator<Item = (usize, usize)> {
        let size = block.size;
        (0..block.cones).map(move |k| (self.cone + k, self.slope + k * size))
    }
}

/// Visits each block, and gives the arrays' lengths.
#[inline(always)]
fn each_block(programme: &Programme, mut visit: impl FnMut(&Block, Shaped, Offsets)) -> Offsets {
    let mut at = Offsets::default();
    for block in &programme.blocks {
        block.shaped(
            #[inline(always)]
            |shaped| {
                visit(block, shaped, at);
                let Shaped { size, rows, cones, .. } = shaped;
                (at.variable, at.cone) = (at.variable + size, at.cone + cones);
                (at.slope, at.factor) = (at.slope + size * cones, at.factor + size * size);
                at.place += rows * (rows + 1) / 2;
            },
        );
    }
    at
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
    pub fn new(programme: &'a Programme) -> Result<Self> {
        let parts = programme.blocks.iter().map(|block| &block.rows[..]);
        let lengths = each_block(programme, |_, _, _| ());
        Ok(Self {
            programme,
            scalings: Vec::new(),
            slopes: vec![[0.0; 3]; lengths.slope],
            factors: vec![0.0; lengths.factor],
            matrix: SparseSymmetric::new(programme.equations, parts)?,
        })
    }

    pub fn factorise(&mut self, at: &Solution, centre: f64) -> Option<()> {
        self.scalings.clear();
        self.scalings.extend(at.slacks.iter().zip(&at.flows).map(|(&s, &z)| Scaling::new(s, z)));
        assemble(self, self.programme.damping * centre);
        // Equations may repeat each other, so the diagonal is raised a little, and further if
        // rounding still makes a pivot negative.
        [1e-14, 1e-12, 1e-10, 1e-8].into_iter().find_map(|shift| self.matrix.factorise(shift))
    }

    pub fn residuals(&self, at: &Solution) -> Residuals {
        let mut equations = vec![0.0; self.programme.equations];
        let mut variables = vec![0.0; at.variables.len()];
        let mut slacks = vec![[0.0; 3]; at.slacks.len()];
        each_block(
            self.programme,
            #[inline(always)]
            |given, block, first| {
                let own = &at.variables[first.variables(block)];
                let residuals = &mut variables[first.variables(block)];
                residuals.copy_from_slice(&given.loads[..block.size]);
                block.add_to_equations(own, &mut equations);
                block.subtract_multipliers(&at.multipliers, residuals);
                for ((cone, _), condition) in first.cones(block).zip(&given.yields) {
                    let slack = add([condition.offset, 0.0, 0.0], -1.0, at.slacks[cone]);
                    let slack = block.moved_slack(&condition.slopes, slack, own);
                    slacks[cone] = self.scalings[cone].inverse_times(slack);
                    block.add_flow(&condition.slopes, at.flows[cone], residuals);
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
        each_block(
            self.programme,
            #[inline(always)]
            |_, block, first| {
                let own = &mut variables[first.variables(block)];
                for (cone, slope) in first.cones(block) {
                    let target = add(targets[cone], -1.0, slacks[cone]);
                    block.add_flow(&self.slopes[slope..], target, own);
                }
                let solved = grown(&mut work, block.size);
                solved.copy_from_slice(own);
                block.substitute(&self.factors[first.factors(block)], solved);
                block.add_to_equations(solved, &mut multipliers);
            },
        );
        self.matrix.solve(&mut multipliers);
        each_block(
            self.programme,
            #[inline(always)]
            |_, block, first| {
                let own = &mut variables[first.variables(block)];
                block.subtract_multipliers(&multipliers, own);
                block.substitute(&self.factors[first.factors(block)], own);
                for (cone, slope) in first.cones(block) {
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
    each_block(
        programme,
        #[inline(always)]
        |_, block, first| {
            let factor = &mut factors[first.factors(block)];
            block.factorise(&scalings[first.cone..], damping, &mut slopes[first.slope..], factor);
            block.assemble(factor, &matrix.places[first.place..], &mut matrix.values, &mut work);
        },
    );
}
