//! One block's part in Newton's equations. [`super::newton`] has the notation.

use super::Block;
use super::cone::{Scaling, Vector, add, dot};

/// A block with its sizes apart, so that the compiler can take them as constants.
#[derive(Clone, Copy)]
pub struct Shaped<'a> {
    block: &'a Block,
    pub size: usize,
    pub rows: usize,
    pub cones: usize,
}

impl Block {
    /// Most blocks are an upper bound's corners. With their sizes known, their loops unroll.
    #[inline(always)]
    pub(super) fn shaped(&self, mut work: impl FnMut(Shaped)) {
        match (self.loads.len(), self.rows.len(), self.yields.len()) {
            (3, 10, 1) => work(Shaped { block: self, size: 3, rows: 10, cones: 1 }),
            (size, rows, cones) => work(Shaped { block: self, size, rows, cones }),
        }
    }
}

impl Shaped<'_> {
    #[inline(always)]
    fn coefficients(&self, variable: usize) -> &[f64] {
        &self.block.coefficients[variable * self.rows..][..self.rows]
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
        for (cone, condition) in self.block.yields[..self.cones].iter().enumerate() {
            let (given, slopes) = (&condition.slopes[..size], &mut slopes[cone * size..][..size]);
            for i in 0..size {
                slopes[i] = scalings[cone].inverse_times(given[i]);
                for j in 0..i + 1 {
                    factor[i * size + j] += dot(slopes[i], slopes[j]);
                }
            }
            reach = (condition.offset + condition.room).max(reach);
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
        let (coefficients, rows) = (&self.block.coefficients[..self.size * self.rows], self.rows);
        for (local, &row) in self.block.rows[..rows].iter().enumerate() {
            let terms = variables[..self.size].iter().enumerate();
            equations[row] += terms.map(|(i, y)| coefficients[i * rows + local] * y).sum::<f64>();
        }
    }

    /// variables −= Aᵀ u
    #[inline(always)]
    pub fn subtract_multipliers(&self, multipliers: &[f64], variables: &mut [f64]) {
        let (coefficients, rows) = (&self.block.coefficients[..self.size * self.rows], self.rows);
        for (local, &row) in self.block.rows[..rows].iter().enumerate() {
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
