//! One block's part in Newton's equations. [`super::newton`] has the notation.

use std::ops::Range;

use super::cone::{Scaling, Vector, add, dot};
use super::programme::{Programme, Shape};

/// A block's sizes, and where its numbers start in each of the flat arrays.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    programme: &'a Programme,
    pub size: usize,
    pub rows: usize,
    pub cones: usize,
    pub first: Starts,
}

#[derive(Clone, Copy, Default)]
pub struct Starts {
    pub variable: usize,
    pub row: usize,
    pub coefficient: usize,
    pub cone: usize,
    pub slope: usize,
    pub factor: usize,
    pub place: usize,
}

impl Programme {
    /// Visits each block, and gives the arrays' lengths. The commonest shapes are passed as
    /// constants, so that their loops unroll.
    #[inline(always)]
    pub(super) fn each_block(&self, mut visit: impl FnMut(Block)) -> Starts {
        let mut first = Starts::default();
        for &Shape { size, rows, cones } in &self.shapes {
            let block = |size, rows, cones| Block { programme: self, size, rows, cones, first };
            match (size, rows, cones) {
                // A control point of an upper bound, and the middle of an edge or a corner of six
                // elements in a lower bound.
                (3, 6, 1) => visit(block(3, 6, 1)),
                (4, 8, 2) => visit(block(4, 8, 2)),
                (4, 8, 4) => visit(block(4, 8, 4)),
                (6, 12, 6) => visit(block(6, 12, 6)),
                _ => visit(block(size, rows, cones)),
            }
            first.variable += size;
            first.row += rows;
            first.coefficient += size * rows;
            first.cone += cones;
            first.slope += size * cones;
            first.factor += size * size;
            first.place += rows * (rows + 1) / 2;
        }
        first
    }
}

impl Block<'_> {
    #[inline(always)]
    pub fn variables(&self) -> Range<usize> {
        self.first.variable..self.first.variable + self.size
    }

    #[inline(always)]
    pub fn factors(&self) -> Range<usize> {
        self.first.factor..self.first.factor + self.size * self.size
    }

    /// Each cone's index, and the first of its slopes.
    #[inline(always)]
    pub fn each_cone(self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.cones).map(move |k| (self.first.cone + k, self.first.slope + k * self.size))
    }

    #[inline(always)]
    pub fn equations(&self) -> &[usize] {
        &self.programme.rows[self.first.row..][..self.rows]
    }

    #[inline(always)]
    pub fn coefficients(&self, variable: usize) -> &[f64] {
        &self.all_coefficients()[variable * self.rows..][..self.rows]
    }

    #[inline(always)]
    fn all_coefficients(&self) -> &[f64] {
        &self.programme.coefficients[self.first.coefficient..][..self.size * self.rows]
    }

    /// Writes G̃, and L with its diagonal inverted. δ is `damping` over the cones' reach squared.
    #[inline(always)]
    pub fn factorise(
        &self,
        scalings: &[Scaling],
        damping: f64,
        slopes: &mut [Vector],
        factor: &mut [f64],
    ) {
        let (size, mut reach) = (self.size, 1.0);
        factor.fill(0.0);
        for (cone, slope) in self.each_cone() {
            let (given, slopes) =
                (&self.programme.slopes[slope..][..size], &mut slopes[slope..][..size]);
            for i in 0..size {
                slopes[i] = scalings[cone].inverse_times(given[i]);
                for j in 0..i + 1 {
                    factor[i * size + j] += dot(slopes[i], slopes[j]);
                }
            }
            reach = (self.programme.offsets[cone][0] + self.programme.rooms[cone]).max(reach);
        }
        let shift = damping / (reach * reach);
        for i in 0..size {
            for j in 0..i + 1 {
                let known = inner(&factor[i * size..][..j], &factor[j * size..]);
                let entry = factor[i * size + j];
                factor[i * size + j] = if j < i {
                    (entry - known) * factor[j * size + j]
                } else {
                    1.0 / ((entry - known).max(1e-15 * entry) + shift).sqrt()
                };
            }
        }
    }

    /// Adds A H⁻¹ Aᵀ, the Gram matrix of L⁻¹ Aᵀ, to `values` at its `places`.
    #[inline(always)]
    pub fn assemble(
        &self,
        factor: &[f64],
        places: &[u32],
        values: &mut [f64],
        work: &mut Vec<f64>,
    ) {
        let Self { size, rows, .. } = *self;
        // Whole vectors of four are summed, which may run past a row's end.
        let reduced = grown(work, size * rows + 3);
        for i in 0..size {
            let (done, own) = reduced[..(i + 1) * rows].split_at_mut(i * rows);
            own.copy_from_slice(self.coefficients(i));
            for j in 0..i {
                subtract(own, factor[i * size + j], &done[j * rows..][..rows]);
            }
            own.iter_mut().for_each(|entry| *entry *= factor[i * size + i]);
        }
        for column in 0..rows {
            let places = &places[column * (column + 1) / 2..][..column + 1];
            for (quad, places) in places.chunks(4).enumerate() {
                let mut sums = [0.0; 4];
                for i in 0..size {
                    subtract(
                        &mut sums,
                        -reduced[i * rows + column],
                        &reduced[i * rows + 4 * quad..][..4],
                    );
                }
                places.iter().zip(sums).for_each(|(&place, sum)| values[place as usize] += sum);
            }
        }
    }

    /// equations += A y
    #[inline(always)]
    pub fn add_to_equations(&self, variables: &[f64], equations: &mut [f64]) {
        let (coefficients, rows) = (self.all_coefficients(), self.rows);
        for (local, &row) in self.equations().iter().enumerate() {
            let terms = variables[..self.size].iter().enumerate();
            equations[row] += terms.map(|(i, y)| coefficients[i * rows + local] * y).sum::<f64>();
        }
    }

    /// variables −= Aᵀ u
    #[inline(always)]
    pub fn subtract_multipliers(&self, multipliers: &[f64], variables: &mut [f64]) {
        let (coefficients, rows) = (self.all_coefficients(), self.rows);
        for (local, &row) in self.equations().iter().enumerate() {
            let multiplier = multipliers[row];
            for (i, to) in variables[..self.size].iter_mut().enumerate() {
                *to -= coefficients[i * rows + local] * multiplier;
            }
        }
    }

    /// variables += Gᵀ z, for one cone's slopes.
    #[inline(always)]
    pub fn add_flow(&self, slopes: &[Vector], flow: Vector, variables: &mut [f64]) {
        let pairs = variables[..self.size].iter_mut().zip(&slopes[..self.size]);
        pairs.for_each(|(to, &slope)| *to += dot(slope, flow));
    }

    /// slack + G y, for one cone's slopes.
    #[inline(always)]
    pub fn moved_slack(&self, slopes: &[Vector], slack: Vector, variables: &[f64]) -> Vector {
        let pairs = slopes[..self.size].iter().zip(&variables[..self.size]);
        pairs.fold(slack, |sum, (&slope, &value)| add(sum, value, slope))
    }

    /// Replaces `right` by H⁻¹ · right.
    #[inline(always)]
    pub fn substitute(&self, factor: &[f64], right: &mut [f64]) {
        let (size, right) = (self.size, &mut right[..self.size]);
        for i in 0..size {
            right[i] = (right[i] - inner(&right[..i], &factor[i * size..])) * factor[i * size + i];
        }
        for i in (0..size).rev() {
            right[i] *= factor[i * size + i];
            let value = right[i];
            subtract(&mut right[..i], value, &factor[i * size..][..i]);
        }
    }
}

/// The first `length` entries, whatever they hold.
#[inline(always)]
pub fn grown(work: &mut Vec<f64>, length: usize) -> &mut [f64] {
    if work.len() < length {
        work.resize(length, 0.0);
    }
    &mut work[..length]
}

#[inline(always)]
fn inner(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(&b[..a.len()]).map(|(a, b)| a * b).sum()
}

#[inline(always)]
pub fn subtract(from: &mut [f64], factor: f64, other: &[f64]) {
    from.iter_mut().zip(other).for_each(|(entry, other)| *entry -= factor * other);
}
