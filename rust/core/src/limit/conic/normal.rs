//! The sparse matrix that the blocks add up to, and its Cholesky factor.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::LltRegularization;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, LltRef, SymbolicCholesky, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par, Side};

use super::Programme;
use crate::{Error, Result};

pub struct NormalMatrix {
    /// The upper triangle, with the diagonal last in each column.
    pattern: SymbolicSparseColMat<u32>,
    /// Where each block's upper triangle goes, column by column and block by block.
    pub places: Vec<u32>,
    pub values: Vec<f64>,
    symbolic: SymbolicCholesky<u32>,
    factor: Vec<f64>,
    scratch: MemBuffer,
}

impl NormalMatrix {
    pub fn new(programme: &Programme) -> Result<Self> {
        let size = programme.equations;
        let mut entered = vec![Vec::new(); size];
        let mut count = 0;
        for block in &programme.blocks {
            for (local, &column) in block.rows.iter().enumerate() {
                entered[column].push((&block.rows[..=local], count));
                count += local + 1;
            }
        }
        let (mut starts, mut rows, mut places) = (vec![0], Vec::new(), vec![0; count]);
        let (mut seen_in, mut place_of) = (vec![usize::MAX; size], vec![0; size]);
        for (column, parts) in entered.iter().enumerate() {
            let start = rows.len();
            for &row in parts.iter().flat_map(|part| part.0).chain([&column]) {
                if std::mem::replace(&mut seen_in[row], column) != column {
                    rows.push(row as u32);
                }
            }
            rows[start..].sort_unstable();
            (start..rows.len()).for_each(|place| place_of[rows[place] as usize] = place as u32);
            for &(own, first) in parts {
                places[first..].iter_mut().zip(own).for_each(|(to, &row)| *to = place_of[row]);
            }
            starts.push(rows.len() as u32);
        }
        let pattern = SymbolicSparseColMat::new_checked(size, size, starts, None, rows);
        let parameters = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
            ..Default::default()
        };
        let symbolic = factorize_symbolic_cholesky(
            pattern.as_ref(),
            Side::Upper,
            SymmetricOrdering::Amd,
            parameters,
        )
        .map_err(|error| Error::Solver(format!("the mesh is too large: {error}")))?;
        let factorising =
            symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default());
        Ok(Self {
            values: vec![0.0; pattern.row_idx().len()],
            factor: vec![0.0; symbolic.len_val()],
            scratch: MemBuffer::new(
                factorising.or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq)),
            ),
            pattern,
            places,
            symbolic,
        })
    }

    /// Factorises `values`. Equations may repeat each other, so the diagonal is raised a little,
    /// and further if rounding still makes a pivot negative.
    pub fn factorise(&mut self) -> Option<()> {
        for shift in [1e-14, 1e-12, 1e-10, 1e-8] {
            for &end in &self.pattern.col_ptr()[1..] {
                let diagonal = &mut self.values[end as usize - 1];
                *diagonal = if *diagonal == 0.0 { 1.0 } else { *diagonal * (1.0 + shift) };
            }
            let outcome = self.symbolic.factorize_numeric_llt(
                &mut self.factor,
                SparseColMatRef::new(self.pattern.as_ref(), &self.values),
                Side::Upper,
                LltRegularization::default(),
                Par::Seq,
                MemStack::new(&mut self.scratch),
                Default::default(),
            );
            if outcome.is_ok() {
                return Some(());
            }
        }
        None
    }

    pub fn solve(&mut self, right: &mut [f64]) {
        let size = right.len();
        LltRef::new(&self.symbolic, &self.factor).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(right, size, 1),
            Par::Seq,
            MemStack::new(&mut self.scratch),
        );
    }
}
