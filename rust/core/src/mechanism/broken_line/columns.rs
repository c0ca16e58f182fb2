//! Small matrices for the evolution strategy, where a general library's set-up outweighs the sums.

use multiversion::multiversion;

const BLOCK: usize = 4;
type Block = [f64; BLOCK];

/// Column-major, with each column padded by zeros to whole vectors.
#[derive(Clone)]
pub struct Columns {
    rows: usize,
    /// In each column.
    blocks: usize,
    values: Vec<Block>,
}

impl Columns {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        let blocks = rows.div_ceil(BLOCK);
        Self { rows, blocks, values: vec![[0.0; BLOCK]; blocks * columns] }
    }

    pub fn from_fn(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let mut matrix = Self::zeros(rows, columns);
        for j in 0..columns {
            matrix.column_mut(j).iter_mut().enumerate().for_each(|(i, out)| *out = entry(i, j));
        }
        matrix
    }

    #[inline(always)]
    pub fn column(&self, j: usize) -> &[f64] {
        &self.values.as_flattened()[BLOCK * self.blocks * j..][..self.rows]
    }

    #[inline(always)]
    pub fn column_mut(&mut self, j: usize) -> &mut [f64] {
        &mut self.values.as_flattened_mut()[BLOCK * self.blocks * j..][..self.rows]
    }

    /// One block of rows of the first columns, each times its factor, added up.
    #[inline(always)]
    fn combine(&self, block: usize, factors: &[f64]) -> Block {
        let mut sum = [0.0; BLOCK];
        for (k, factor) in factors.iter().enumerate() {
            let part = self.values[k * self.blocks + block];
            sum = std::array::from_fn(|i| sum[i] + factor * part[i]);
        }
        sum
    }

    /// The first columns, each times its factor, added up.
    pub fn times(&self, factors: &[f64]) -> Vec<f64> {
        let blocks: Vec<Block> = (0..self.blocks).map(|k| self.combine(k, factors)).collect();
        let mut product = blocks.into_flattened();
        product.truncate(self.rows);
        product
    }
}

/// Column j of `product` ← `lower`·column j of `right`, for the first `count` columns.
#[multiversion(targets("x86_64+avx2"))]
pub fn lower_times(lower: &Columns, right: &Columns, count: usize, product: &mut Columns) {
    for block in 0..lower.blocks {
        let filled = lower.rows.min(BLOCK * (block + 1));
        for j in 0..count {
            let factors = &right.column(j)[..filled];
            product.values[j * lower.blocks + block] = lower.combine(block, factors);
        }
    }
}

/// The lower triangle of `matrix` ← `decay`·matrix + Σ weight·v·vᵀ, over the `vectors` v.
#[multiversion(targets("x86_64+avx2"))]
pub fn add_squares(matrix: &mut Columns, decay: f64, vectors: &Columns, weights: &[f64]) {
    let mut factors = weights.to_vec();
    for j in 0..matrix.rows {
        for (k, factor) in factors.iter_mut().enumerate() {
            *factor = weights[k] * vectors.column(k)[j];
        }
        for block in j / BLOCK..matrix.blocks {
            let sum = vectors.combine(block, &factors);
            let out = &mut matrix.values[j * matrix.blocks + block];
            *out = std::array::from_fn(|i| decay * out[i] + sum[i]);
        }
    }
}

/// The Cholesky factor from a lower triangle, or `None` if that is not positive definite.
#[multiversion(targets("x86_64+avx2"))]
pub fn cholesky(matrix: &Columns) -> Option<Columns> {
    let mut factor = Columns::zeros(matrix.rows, matrix.rows);
    let mut row = Vec::with_capacity(matrix.rows);
    for j in 0..matrix.rows {
        row.clear();
        row.extend((0..j).map(|k| factor.column(k)[j]));
        for block in j / BLOCK..matrix.blocks {
            let (place, known) = (j * matrix.blocks + block, factor.combine(block, &row));
            factor.values[place] = std::array::from_fn(|i| matrix.values[place][i] - known[i]);
        }
        let pivot = Some(factor.column(j)[j]).filter(|&pivot| pivot > 0.0)?;
        let scale = pivot.sqrt().recip();
        for block in j / BLOCK..matrix.blocks {
            let out = &mut factor.values[j * matrix.blocks + block];
            let scales: Block =
                std::array::from_fn(|i| if BLOCK * block + i < j { 0.0 } else { scale });
            *out = std::array::from_fn(|i| scales[i] * out[i]);
        }
    }
    Some(factor)
}

#[test]
fn the_factor_squares_to_the_matrix() {
    let entry = |i: usize, j: usize| 0.8_f64.powi(i.abs_diff(j) as i32);
    let factor = cholesky(&Columns::from_fn(7, 7, entry)).unwrap();
    let mut square = Columns::zeros(7, 7);
    add_squares(&mut square, 0.0, &factor, &[1.0; 7]);
    for j in 0..7 {
        assert!(factor.column(j)[..j].iter().all(|&above| above == 0.0));
        assert!((j..7).all(|i| (square.column(j)[i] - entry(i, j)).abs() < 1e-14));
    }
    assert!(cholesky(&Columns::from_fn(2, 2, |i, j| (1 + i.abs_diff(j)) as f64)).is_none());
}
