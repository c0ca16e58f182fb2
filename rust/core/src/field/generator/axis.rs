//! A matrix F with F·Fᵀ equal to the covariance along one axis.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par, Side};
use multiversion::multiversion;
use ndarray::{Array1, Array2, ArrayView2, s};

use crate::field::blocks::{product_blocks, row_major};
use crate::field::correlation::{Axis, Shape};
use crate::{Interrupt, Result};

/// Variance under this is rounding error.
const TOLERANCE: f64 = 1e-13;
const SHORT_AXIS: usize = 64;

pub enum AxisFactor {
    /// (cells, normals)
    Dense(Mat<f64>),
    /// x_k = carry·x_(k−1) + Σ_j band[k, j]·ε_(k−j)
    Causal { carry: f64, band: Array2<f64> },
}

impl AxisFactor {
    pub fn new(axis: Axis, cells: usize, averaged: bool, interrupt: &Interrupt) -> Result<Self> {
        if axis.shape == Shape::Gaussian && cells <= SHORT_AXIS {
            return Self::square_root(&axis.lags(cells, averaged), interrupt);
        }
        Self::cheapest(axis, cells, averaged, interrupt)
    }

    pub fn cheapest(
        axis: Axis,
        cells: usize,
        averaged: bool,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        if axis.shape == Shape::Exponential {
            return Self::markov(axis, cells, averaged, interrupt);
        }
        // The spectrum falls to rounding error after about this many harmonics.
        let rank = (3.6 * cells as f64 / axis.theta + 10.0).min(cells as f64);
        // A dense product runs about four times as fast as a banded one.
        if 4.0 * axis.range() >= rank {
            return Self::pivoted(&axis.lags(cells, averaged), interrupt);
        }
        let lags = axis.lags(axis.range() as usize + 1, averaged);
        let entry = |_, lag: usize| lags[lag] + if lag == 0 { 10.0 * TOLERANCE } else { 0.0 };
        Ok(Self::Causal { carry: 0.0, band: banded_cholesky(cells, lags.len(), entry, interrupt)? })
    }

    /// The symmetric root varies smoothly with θ, so one seed gives like fields for like models.
    fn square_root(lags: &[f64], interrupt: &Interrupt) -> Result<Self> {
        let matrix = Mat::from_fn(lags.len(), lags.len(), |i, j| lags[i.abs_diff(j)]);
        let Ok(eigen) = matrix.self_adjoint_eigen(Side::Lower) else {
            return Self::pivoted(lags, interrupt);
        };
        let root = |value: f64| (value - TOLERANCE * lags[0]).max(0.0).sqrt();
        let scaled =
            Mat::from_fn(lags.len(), lags.len(), |i, k| eigen.U()[(i, k)] * root(eigen.S()[k]));
        Ok(Self::Dense(scaled * eigen.U().transpose()))
    }

    /// Pivoted Cholesky (Harbrecht et al. 2012), which stops at the numerical rank.
    fn pivoted(lags: &[f64], interrupt: &Interrupt) -> Result<Self> {
        let cells = lags.len();
        let mut remaining = Array1::from_elem(cells, lags[0]);
        let mut columns: Vec<Array1<f64>> = Vec::new();
        loop {
            interrupt.check()?;
            let greatest = remaining.fold(0.0, |greatest: f64, &value| greatest.max(value));
            if greatest <= TOLERANCE * lags[0] {
                return Ok(Self::Dense(Mat::from_fn(cells, columns.len(), |i, k| columns[k][i])));
            }
            // Symmetry makes ties, which rounding error must not be left to break.
            let pivot = remaining.iter().position(|&value| value > 0.9 * greatest).unwrap_or(0);
            let mut column = Array1::from_shape_fn(cells, |i| lags[i.abs_diff(pivot)]);
            for earlier in &columns {
                column.scaled_add(-earlier[pivot], earlier);
            }
            column /= remaining[pivot].sqrt();
            remaining.zip_mut_with(&column, |variance, value| *variance -= value * value);
            remaining[pivot] = 0.0;
            columns.push(column);
        }
    }

    /// From lag 1 on the covariance falls by ρ a cell, so x_k − ρ·x_(k−1) is correlated with its
    /// neighbours alone: ARMA(1, 1), and AR(1) for point values.
    fn markov(axis: Axis, cells: usize, averaged: bool, interrupt: &Interrupt) -> Result<Self> {
        let (carry, lags) = (axis.at(1.0), axis.lags(2, averaged));
        let neighbours = lags[1] - carry * lags[0];
        let variance = lags[0] * (1.0 - carry * carry) - 2.0 * carry * neighbours;
        let entry = |k, lag| match (k, lag) {
            (0, _) => lags[0],
            (_, 0) => variance,
            _ => neighbours,
        };
        let band = banded_cholesky(cells, 1 + usize::from(averaged), entry, interrupt)?;
        Ok(Self::Causal { carry, band })
    }

    /// The number of cells, and of standard normals that they take.
    pub fn shape(&self) -> (usize, usize) {
        match self {
            Self::Dense(matrix) => matrix.shape(),
            Self::Causal { band, .. } => (band.nrows(), band.nrows()),
        }
    }

    /// F·input, row-major. `input` is contiguous, in either order.
    pub fn apply(&self, input: ArrayView2<f64>, interrupt: &Interrupt) -> Result<Array2<f64>> {
        let (rows, columns) = input.dim();
        let mut output = Array2::zeros((self.shape().0, columns));
        let out = output.as_slice_mut().expect("new arrays are row-major");
        match self {
            Self::Dense(matrix) => {
                let values = input.as_slice_memory_order().expect("contiguous");
                let input = match input.is_standard_layout() {
                    true => MatRef::from_row_major_slice(values, rows, columns),
                    false => MatRef::from_column_major_slice(values, rows, columns),
                };
                let mut out = MatMut::from_row_major_slice_mut(out, matrix.nrows(), columns);
                for block in product_blocks(matrix.nrows(), values.len()) {
                    interrupt.check()?;
                    let out = out.as_mut().subrows_mut(block.start, block.len());
                    let factor = matrix.subrows(block.start, block.len());
                    matmul(out, Accum::Replace, factor, input, 1.0, Par::Seq);
                }
            }
            Self::Causal { carry, band } => {
                let copy;
                let input = match input.as_slice() {
                    Some(values) => values,
                    None => {
                        copy = row_major(input, interrupt)?;
                        copy.as_slice().expect("made row-major")
                    }
                };
                filter(*carry, band, input, columns, out, interrupt)?;
            }
        }
        Ok(output)
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn filter(
    carry: f64,
    band: &Array2<f64>,
    input: &[f64],
    columns: usize,
    out: &mut [f64],
    interrupt: &Interrupt,
) -> Result<()> {
    for (k, weights) in band.outer_iter().enumerate() {
        interrupt.check()?;
        let (done, rest) = out.split_at_mut(k * columns);
        let previous = (carry, &done[done.len().saturating_sub(columns)..]);
        let sources = weights.iter().copied().zip(input[..(k + 1) * columns].rchunks(columns));
        for (weight, source) in sources.chain([previous]) {
            rest.iter_mut().zip(source).for_each(|(sum, value)| *sum += weight * value);
        }
    }
    Ok(())
}

/// `band[k, j]` = L[k, k − j], for the matrix whose `[k, k − j]` is `entry(k, j)` up to `width`.
fn banded_cholesky(
    size: usize,
    width: usize,
    entry: impl Fn(usize, usize) -> f64,
    interrupt: &Interrupt,
) -> Result<Array2<f64>> {
    let mut band = Array2::<f64>::zeros((size, width));
    for k in 0..size {
        interrupt.check()?;
        for j in (0..width.min(k + 1)).rev() {
            let shared = band.slice(s![k, j + 1..]).dot(&band.slice(s![k - j, 1..width - j]));
            let (rest, pivot) = (entry(k, j) - shared, band[(k - j, 0)]);
            band[(k, j)] = match j {
                0 => rest.max(0.0).sqrt(),
                _ if pivot > 0.0 => rest / pivot,
                _ => 0.0,
            };
        }
    }
    Ok(band)
}
