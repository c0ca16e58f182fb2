//! A sparse symmetric matrix that is a sum of small dense ones, and its Cholesky factor.
//!
//! The pattern is analysed once for a mesh, and only the numbers change.

use std::mem::take;
use std::sync::Arc;

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::supernodal::{
    SupernodalLltRef, SymbolicSupernodalCholesky, factorize_supernodal_numeric_llt,
};
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::utils::permute_self_adjoint_to_unsorted;
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Par, Side};
use multiversion::multiversion;

use crate::{Error, Interrupt, Result};

/// With more entries than this, ordering or factorising may take over a tenth of a second.
const MANY_ENTRIES: usize = 1_000_000;

pub struct SparseSymmetric {
    /// Where in `values` each part's upper triangle goes, column by column and part by part.
    pub places: Vec<u32>,
    /// The lower triangle in the order of elimination, so that no factorisation has to permute it.
    pub values: Vec<f64>,
    pattern: Arc<SymbolicSparseColMat<u32>>,
    diagonal: Vec<u32>,
    symbolic: Arc<SymbolicCholesky<u32>>,
    factor: Vec<f64>,
    /// `None` once an interrupted factorisation has kept it, with the values and the factor.
    scratch: Option<MemBuffer>,
    interrupt: Interrupt,
}

impl SparseSymmetric {
    /// Each of the `parts` lists its unknowns in increasing order.
    pub fn new<'a>(
        size: usize,
        parts: impl Iterator<Item = &'a [usize]>,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let (upper, places) = upper_triangle(size, parts, interrupt)?;
        let (is_long, kept) = (upper.row_idx().len() > MANY_ENTRIES, interrupt.clone());
        interrupt.abandoning(is_long, move || Self::ordered(upper, places, kept))?
    }

    fn ordered(
        upper: SymbolicSparseColMat<u32>,
        mut places: Vec<u32>,
        interrupt: Interrupt,
    ) -> Result<Self> {
        let size = upper.ncols();
        let parameters = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
            ..Default::default()
        };
        let ordering = SymmetricOrdering::Amd;
        let symbolic =
            factorize_symbolic_cholesky(upper.as_ref(), Side::Upper, ordering, parameters)
                .map_err(|error| Error::Solver(format!("the mesh is too large: {error}")))?;
        let factorising =
            symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default());
        let mut scratch = MemBuffer::new(factorising.or(StackReq::new::<u32>(size)));

        // Permuting the entries' own numbers shows where each one goes.
        let count = upper.row_idx().len();
        let numbers: Vec<f64> = (0..count).map(|entry| entry as f64).collect();
        let (mut values, mut starts, mut rows) =
            (vec![0.0; count], vec![0; size + 1], vec![0; count]);
        permute_self_adjoint_to_unsorted(
            &mut values,
            &mut starts,
            &mut rows,
            SparseColMatRef::new(upper.as_ref(), &numbers),
            symbolic.perm().expect("it was ordered"),
            Side::Upper,
            Side::Lower,
            MemStack::new(&mut scratch),
        );
        let mut moved = vec![0; count];
        values.iter().zip(0..).for_each(|(&entry, place)| moved[entry as usize] = place);
        places.iter_mut().for_each(|place| *place = moved[*place as usize]);
        let diagonal = upper.col_ptr()[1..].iter().map(|&end| moved[end as usize - 1]).collect();
        values.fill(0.0);
        let factor = vec![0.0; symbolic.len_val()];
        let pattern = SymbolicSparseColMat::new_unsorted_checked(size, size, starts, None, rows);
        let (pattern, symbolic, scratch) = (Arc::new(pattern), Arc::new(symbolic), Some(scratch));
        Ok(Self { places, values, pattern, diagonal, symbolic, factor, scratch, interrupt })
    }

    /// Raises the diagonal by the share `shift`, and factorises. An unknown that no part uses gets
    /// the equation u = 0. False if a pivot is not positive.
    pub fn factorise(&mut self, shift: f64) -> Result<bool> {
        let mut scratch = self.scratch.take().ok_or(Error::Interrupted)?;
        for &place in &self.diagonal {
            let entry = &mut self.values[place as usize];
            *entry = if *entry == 0.0 { 1.0 } else { *entry * (1.0 + shift) };
        }
        let (values, mut factor) = (take(&mut self.values), take(&mut self.factor));
        let (pattern, symbolic) = (self.pattern.clone(), self.symbolic.clone());
        let (is_positive, values, factor, scratch) =
            self.interrupt.abandoning(values.len() > MANY_ENTRIES, move || {
                let outcome = factorize_supernodal_numeric_llt(
                    &mut factor,
                    SparseColMatRef::new((*pattern).as_ref(), &values),
                    Default::default(),
                    supernodes(&symbolic),
                    Par::Seq,
                    MemStack::new(&mut scratch),
                    Default::default(),
                );
                (outcome.is_ok(), values, factor, scratch)
            })?;
        (self.values, self.factor, self.scratch) = (values, factor, Some(scratch));
        Ok(is_positive)
    }

    /// Replaces `right` by the solution.
    pub fn solve(&self, right: &mut [f64]) {
        let (order, _) = self.symbolic.perm().expect("it was ordered").arrays();
        let mut ordered: Vec<f64> = order.iter().map(|&from| right[from as usize]).collect();
        substitute(SupernodalLltRef::new(supernodes(&self.symbolic), &self.factor), &mut ordered);
        order.iter().zip(ordered).for_each(|(&to, value)| right[to as usize] = value);
    }
}

fn supernodes(symbolic: &SymbolicCholesky<u32>) -> &SymbolicSupernodalCholesky<u32> {
    match symbolic.raw() {
        SymbolicCholeskyRaw::Supernodal(supernodes) => supernodes,
        SymbolicCholeskyRaw::Simplicial(_) => unreachable!("supernodes are forced"),
    }
}

/// The pattern, with the diagonal last in each column, and the place of each part's entries in it.
fn upper_triangle<'a>(
    size: usize,
    parts: impl Iterator<Item = &'a [usize]>,
    interrupt: &Interrupt,
) -> Result<(SymbolicSparseColMat<u32>, Vec<u32>)> {
    let mut entered = vec![Vec::new(); size];
    let mut count = 0;
    for unknowns in parts {
        for (local, &column) in unknowns.iter().enumerate() {
            entered[column].push((&unknowns[..=local], count));
            count += local + 1;
        }
    }
    let (mut starts, mut rows, mut places) = (vec![0], Vec::new(), vec![0; count]);
    let (mut seen_in, mut place_of) = (vec![usize::MAX; size], vec![0; size]);
    for (column, parts) in entered.iter().enumerate() {
        interrupt.check()?;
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
    Ok((SymbolicSparseColMat::new_checked(size, size, starts, None, rows), places))
}

/// x ← (L Lᵀ)⁻¹ x. Most supernodes have a few columns, where faer's own solve is mostly dispatch.
#[multiversion(targets("x86_64+avx2"))]
fn substitute(factor: SupernodalLltRef<'_, u32, f64>, x: &mut [f64]) {
    let mut work = Vec::new();
    let count = factor.symbolic().n_supernodes();
    for (index, forwards) in
        (0..count).map(|k| (k, true)).chain((0..count).rev().map(|k| (k, false)))
    {
        let node = factor.supernode(index);
        let (own, below) = (node.start()..node.start() + node.val().ncols(), node.pattern());
        let column =
            |k: usize| &node.val().col(k).try_as_col_major().expect("it is").as_slice()[k..];
        work.clear();
        work.extend_from_slice(&x[own.clone()]);
        work.extend(below.iter().map(|&row| x[row as usize]));
        if forwards {
            for k in 0..own.len() {
                let (column, (value, rest)) = (column(k), work[k..].split_at_mut(1));
                value[0] /= column[0];
                rest.iter_mut().zip(&column[1..]).for_each(|(to, entry)| *to -= value[0] * entry);
            }
            below.iter().zip(&work[own.len()..]).for_each(|(&row, &value)| x[row as usize] = value);
        } else {
            for k in (0..own.len()).rev() {
                let column = column(k);
                work[k] = (work[k] - dot(&column[1..], &work[k + 1..])) / column[0];
            }
        }
        x[own.clone()].copy_from_slice(&work[..own.len()]);
    }
}

/// In four running sums, which vectorise.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((quads_a, rest_a), (quads_b, rest_b)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in quads_a.iter().zip(quads_b) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    let rest: f64 = rest_a.iter().zip(rest_b).map(|(a, b)| a * b).sum();
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}

#[test]
fn it_solves_what_a_dense_product_gives() {
    let size = 300;
    let parts: Vec<Vec<usize>> =
        (0..280).map(|k| vec![k, k + 1 + k % 3, k + 5 + k * k % 13]).collect();
    let slices = parts.iter().map(Vec::as_slice);
    let mut sparse = SparseSymmetric::new(size, slices, &Interrupt::default()).unwrap();
    let expected: Vec<f64> = (0..size).map(|k| (k as f64).sin()).collect();
    let (mut right, mut places) = (vec![0.0; size], sparse.places.iter());
    for part in &parts {
        for (j, &column) in part.iter().enumerate() {
            for &row in &part[..=j] {
                let entry = if row == column { 3.0 } else { ((row * column) as f64).cos() };
                sparse.values[*places.next().unwrap() as usize] += entry;
                right[row] += entry * expected[column];
                right[column] += entry * expected[row] * f64::from(row != column);
            }
        }
    }
    assert_eq!(sparse.factorise(0.0), Ok(true));
    sparse.solve(&mut right);
    for (unknown, (found, expected)) in right.iter().zip(expected).enumerate() {
        let used = parts.iter().any(|part| part.contains(&unknown));
        assert!((found - expected * f64::from(used)).abs() < 1e-12);
    }
}
