//! Whole-array steps taken in blocks of rows, so that the largest grids can be interrupted.

use std::ops::Range;

use ndarray::linalg::general_mat_mul;
use ndarray::{Array2, ArrayView2, s};

use crate::{Interrupt, Result};

/// About 50 ms of a matrix product.
const MULTIPLICATIONS: usize = 500_000_000;
/// A copy of this many values takes no longer.
const COPIED: usize = 1_000_000;

fn blocks(rows: usize, most: usize) -> impl Iterator<Item = Range<usize>> {
    let most = most.max(1);
    (0..rows).step_by(most).map(move |first| first..rows.min(first + most))
}

/// The rows of a product, whose right factor has `right_size` values.
pub fn product_blocks(rows: usize, right_size: usize) -> impl Iterator<Item = Range<usize>> {
    blocks(rows, MULTIPLICATIONS / right_size.max(1))
}

/// left·right, row-major.
pub fn product(
    left: ArrayView2<f64>,
    right: ArrayView2<f64>,
    interrupt: &Interrupt,
) -> Result<Array2<f64>> {
    let mut out = Array2::zeros((left.nrows(), right.ncols()));
    for rows in product_blocks(left.nrows(), right.len()) {
        interrupt.check()?;
        let rows = s![rows, ..];
        general_mat_mul(1.0, &left.slice(rows), &right, 0.0, &mut out.slice_mut(rows));
    }
    Ok(out)
}

/// A row-major copy.
pub fn row_major(values: ArrayView2<f64>, interrupt: &Interrupt) -> Result<Array2<f64>> {
    let mut out = Array2::zeros(values.dim());
    for rows in blocks(values.nrows(), COPIED / values.ncols().max(1)) {
        interrupt.check()?;
        let rows = s![rows, ..];
        out.slice_mut(rows).assign(&values.slice(rows));
    }
    Ok(out)
}

/// `value((row, column))` for each place.
pub fn tabulated<T>(
    (rows, columns): (usize, usize),
    interrupt: &Interrupt,
    value: impl Fn((usize, usize)) -> T,
) -> Result<Array2<T>> {
    let mut values = Vec::with_capacity(rows * columns);
    for row in 0..rows {
        for column in 0..columns {
            // A row may have 50,000 values, each of them an integral.
            interrupt.check()?;
            values.push(value((row, column)));
        }
    }
    Ok(Array2::from_shape_vec((rows, columns), values).expect("one value for each place"))
}

#[test]
fn blocks_change_no_value() {
    let interrupt = Interrupt::default();
    let left = tabulated((1100, 1000), &interrupt, |(i, k)| ((i * 7 + k) as f64).sin()).unwrap();
    let right = left.slice(s![..600, ..]).reversed_axes();
    assert!(product_blocks(left.nrows(), right.len()).count() > 1);
    assert_eq!(product(left.view(), right, &interrupt).unwrap(), left.dot(&right));
    assert_eq!(row_major(left.t(), &interrupt).unwrap(), left.t());
}
