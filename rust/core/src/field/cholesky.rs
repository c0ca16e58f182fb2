//! The Cholesky factor of a dense covariance matrix.
//!
//! It is built and kept in panels of columns, which halves the memory and lets it be interrupted.

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Accum, Mat, MatMut, MatRef, Par, Side};

use crate::{Interrupt, Result};

/// The largest matrix, which takes 1 GB.
pub const MAX_SIZE: usize = 16_000;

/// Added to the diagonal, the least that works: smooth covariances are singular to rounding error.
const NUGGETS: [f64; 3] = [1e-13, 1e-11, 1e-9];

/// Columns `start..` of the factor, from row `start` down.
struct Panel {
    start: usize,
    values: Mat<f64>,
}

pub struct Cholesky {
    pub nugget: f64,
    size: usize,
    panels: Vec<Panel>,
}

impl Cholesky {
    /// `fill(j, out)` writes column j from the diagonal down. The factor can be split at `split`.
    /// `None` if the matrix is not positive definite.
    pub fn new(
        size: usize,
        split: usize,
        fill: impl Fn(usize, &mut [f64]) -> Result<()>,
        interrupt: &Interrupt,
    ) -> Result<Option<Self>> {
        // Narrow panels store fewer zeros, and wide ones multiply faster.
        let width = (size / 16).clamp(32, 192);
        let starts: Vec<_> =
            (0..split).step_by(width).chain((split..size).step_by(width)).chain([size]).collect();
        'nuggets: for nugget in NUGGETS {
            let mut factor = Self { nugget, size, panels: Vec::new() };
            for ends in starts.windows(2) {
                let mut values = Mat::zeros(size - ends[0], ends[1] - ends[0]);
                for k in 0..values.ncols() {
                    interrupt.check()?;
                    fill(ends[0] + k, &mut values.col_as_slice_mut(k)[k..])?;
                    values[(k, k)] += nugget;
                }
                if !factor.append(Panel { start: ends[0], values }, interrupt)? {
                    continue 'nuggets;
                }
            }
            return Ok(Some(factor));
        }
        Ok(None)
    }

    /// One step of the left-looking block algorithm (Golub & Van Loan 2013, §4.2.9).
    fn append(&mut self, mut panel: Panel, interrupt: &Interrupt) -> Result<bool> {
        let (height, width) = panel.values.shape();
        for earlier in &self.panels {
            interrupt.check()?;
            let rows = earlier.values.subrows(panel.start - earlier.start, height);
            let top = rows.subrows(0, width).transpose();
            matmul(&mut panel.values, Accum::Add, rows, top, -1.0, Par::Seq);
        }
        let (mut diagonal, below) = panel.values.split_at_row_mut(width);
        let Ok(block) = diagonal.llt(Side::Lower) else { return Ok(false) };
        diagonal.copy_from(block.L());
        solve_lower_triangular_in_place(block.L(), below.transpose_mut(), Par::Seq);
        self.panels.push(panel);
        Ok(true)
    }

    /// The factor of what remains when the first `split` variables are known.
    pub fn trailing(mut self, split: usize) -> Self {
        self.panels.retain(|panel| panel.start >= split);
        self.panels.iter_mut().for_each(|panel| panel.start -= split);
        self.size -= split;
        self
    }

    /// The panels of the first `count` columns, as (start, values).
    fn leading(&self, count: usize) -> impl DoubleEndedIterator<Item = (usize, MatRef<'_, f64>)> {
        let within = self.panels.iter().filter(move |panel| panel.start < count);
        within.map(|panel| (panel.start, panel.values.as_ref()))
    }

    /// L·v, where `v` may end at the split and is then zero beyond it.
    pub fn times(&self, v: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.size];
        for (start, values) in self.leading(v.len()) {
            let part = column(&v[start..start + values.ncols()]);
            matmul(column_mut(&mut product[start..]), Accum::Add, values, part, 1.0, Par::Seq);
        }
        product
    }

    /// Lᵀ·v
    pub fn transpose_times(&self, v: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.size];
        for (start, values) in self.leading(self.size) {
            let out = column_mut(&mut product[start..start + values.ncols()]);
            matmul(out, Accum::Replace, values.transpose(), column(&v[start..]), 1.0, Par::Seq);
        }
        product
    }

    /// v ← L⁻¹·v, for the leading block if `v` ends at the split.
    pub fn solve_lower(&self, v: &mut [f64]) {
        for (start, values) in self.leading(v.len()) {
            let (head, rest) = v[start..].split_at_mut(values.ncols());
            let (diagonal, below) = values.split_at_row(head.len());
            solve_lower_triangular_in_place(diagonal, column_mut(head), Par::Seq);
            let below = below.subrows(0, rest.len());
            matmul(column_mut(rest), Accum::Add, below, column(head), -1.0, Par::Seq);
        }
    }

    /// v ← L⁻ᵀ·v, for the leading block if `v` ends at the split.
    pub fn solve_upper(&self, v: &mut [f64]) {
        for (start, values) in self.leading(v.len()).rev() {
            let (head, rest) = v[start..].split_at_mut(values.ncols());
            let (diagonal, below) = values.split_at_row(head.len());
            let below = below.subrows(0, rest.len()).transpose();
            matmul(column_mut(head), Accum::Add, below, column(rest), -1.0, Par::Seq);
            solve_upper_triangular_in_place(diagonal.transpose(), column_mut(head), Par::Seq);
        }
    }
}

fn column(values: &[f64]) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(values, values.len(), 1)
}

fn column_mut(values: &mut [f64]) -> MatMut<'_, f64> {
    let length = values.len();
    MatMut::from_column_major_slice_mut(values, length, 1)
}
