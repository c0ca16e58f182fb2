//! The tangent stiffness matrix and its sparse Cholesky factorisation.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par, Side};

use super::material::Tangent;
use super::model::{Element, Model};
use crate::{Error, Result};

/// The pattern is analysed once for a mesh, and only the numbers change.
pub struct Stiffness {
    /// The upper triangle.
    pattern: SymbolicSparseColMat<usize>,
    values: Vec<f64>,
    /// For each element, where its entries go.
    scatter: Vec<Vec<Entry>>,
    symbolic: SymbolicCholesky<usize>,
    factor: Vec<f64>,
    scratch: MemBuffer,
}

struct Entry {
    row: u8,
    column: u8,
    position: u32,
}

/// An element's entries in the upper triangle: local row and column, then global.
fn entries(element: &Element) -> impl Iterator<Item = ([usize; 2], [usize; 2])> {
    let free = || element.links.iter().enumerate().filter(|(_, link)| link.weight != 0.0);
    free()
        .flat_map(move |(i, a)| free().map(move |(j, b)| ([i, j], [a.unknown, b.unknown])))
        .filter(|(_, [row, column])| row <= column)
}

impl Stiffness {
    pub fn new(model: &Model) -> Result<Self> {
        let size = model.unknowns;
        let mut columns: Vec<Vec<usize>> = (0..size).map(|column| vec![column]).collect();
        for (_, [row, column]) in model.elements.iter().flat_map(entries) {
            columns[column].push(row);
        }
        let mut starts = vec![0];
        for rows in &mut columns {
            rows.sort_unstable();
            rows.dedup();
            starts.push(starts[starts.len() - 1] + rows.len());
        }
        let locate = |([i, j], [row, column]): ([usize; 2], [usize; 2])| {
            let position = starts[column] + columns[column].partition_point(|&other| other < row);
            Entry { row: i as u8, column: j as u8, position: position as u32 }
        };
        let scatter = model.elements.iter().map(|one| entries(one).map(locate).collect()).collect();
        let pattern = SymbolicSparseColMat::new_checked(size, size, starts, None, columns.concat());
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
        .map_err(|error| Error::Solver(format!("the stiffness matrix is too large: {error}")))?;
        let scratch = symbolic
            .factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default())
            .or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        Ok(Self {
            values: vec![0.0; pattern.row_idx().len()],
            factor: vec![0.0; symbolic.len_val()],
            scratch: MemBuffer::new(scratch),
            pattern,
            scatter,
            symbolic,
        })
    }

    /// Replaces `forces` by the displacements that they cause, given each Gauss point's tangent.
    /// `None` if rounding has made the matrix indefinite.
    pub fn solve(&mut self, model: &Model, tangents: &[Tangent], forces: &mut [f64]) -> Option<()> {
        self.values.fill(0.0);
        let elements = model.elements.iter().zip(tangents.chunks(3));
        for ((element, tangents), scatter) in elements.zip(&self.scatter) {
            let matrix = element.stiffness(tangents);
            for entry in scatter {
                let (i, j) = (usize::from(entry.row), usize::from(entry.column));
                let weight = element.links[i].weight * element.links[j].weight;
                self.values[entry.position as usize] += weight * matrix[i][j];
            }
        }
        // An unknown that no node uses, as for a held footing, gets the equation u = 0.
        for &end in &self.pattern.col_ptr()[1..] {
            if self.values[end - 1] == 0.0 {
                self.values[end - 1] = 1.0;
            }
        }
        let stack = MemStack::new(&mut self.scratch);
        let factor = self.symbolic.factorize_numeric_llt(
            &mut self.factor,
            SparseColMatRef::new(self.pattern.as_ref(), &self.values),
            Side::Upper,
            Default::default(),
            Par::Seq,
            stack,
            Default::default(),
        );
        let forces = MatMut::from_column_major_slice_mut(forces, model.unknowns, 1);
        factor.ok()?.solve_in_place_with_conj(Conj::No, forces, Par::Seq, stack);
        Some(())
    }
}
