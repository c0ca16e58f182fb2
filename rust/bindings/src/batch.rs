//! A run of consecutive realisations, solved in parallel into rows of numbers.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use bearcap_core::{Error, Interrupt, PlainGround, Result};
use ndarray::Array2;
use numpy::{IntoPyArray, PyArray2};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::field::Sampler;
use crate::runtime::{report_count, run_watched, without_panic};

/// Values `(realisations, N)`, and the position and cause of each failure. Failed rows are NaN.
pub type Rows<'py> = (Bound<'py, PyArray2<f64>>, Vec<(usize, String)>);

#[pyclass(frozen, module = "bearcap._core")]
pub struct Batch {
    pub sampler: Py<Sampler>,
    pub seed: u64,
    indices: Range<u64>,
    #[pyo3(get)]
    pub threads: Option<usize>,
    /// Called with the number of realisations finished so far.
    progress: Option<Py<PyAny>>,
}

#[pymethods]
impl Batch {
    #[new]
    fn new(
        sampler: Py<Sampler>,
        seed: u64,
        start: u64,
        stop: u64,
        threads: Option<usize>,
        progress: Option<Py<PyAny>>,
    ) -> Self {
        Self { sampler, seed, indices: start..stop, threads, progress }
    }

    /// The grid's rows, columns and cell size.
    #[getter]
    fn cells(&self) -> (usize, usize, f64) {
        let grid = self.sampler.get().0.grid;
        (grid.nz, grid.nx, grid.cell)
    }
}

impl Batch {
    /// One row for each realisation, which is drawn and handed to `solve`.
    pub fn solve_each<'py, const N: usize>(
        &self,
        py: Python<'py>,
        solve: impl Fn(&PlainGround, &Interrupt) -> Result<[f64; N]> + Sync,
    ) -> PyResult<Rows<'py>> {
        let sampler = &self.sampler.get().0;
        self.solve_groups(py, 1, |indices, interrupt| {
            let ground = PlainGround::Cells(sampler.realize(self.seed, indices.start)?);
            Ok(vec![solve(&ground, interrupt)?])
        })
    }

    /// Rows for `size` realisations at a time, for methods that treat several at once.
    pub fn solve_groups<'py, const N: usize>(
        &self,
        py: Python<'py>,
        size: usize,
        solve: impl Fn(Range<u64>, &Interrupt) -> Result<Vec<[f64; N]>> + Sync,
    ) -> PyResult<Rows<'py>> {
        let mut rows = vec![[f64::NAN; N]; (self.indices.end - self.indices.start) as usize];
        let finished = AtomicUsize::new(0);
        let report = |py: Python<'_>| report_count(py, self.progress.as_ref(), &finished);
        let failures = run_watched(py, self.threads, report, |interrupt| {
            let solve_group = |(group, rows): (usize, &mut [[f64; N]])| {
                interrupt.check()?;
                let positions = group * size..group * size + rows.len();
                let start = self.indices.start + positions.start as u64;
                let outcome = without_panic(|| solve(start..start + rows.len() as u64, interrupt));
                finished.fetch_add(rows.len(), Ordering::Relaxed);
                match outcome {
                    Ok(solved) => rows.copy_from_slice(&solved),
                    Err(Error::Solver(cause)) => {
                        return Ok(positions.map(|position| (position, cause.clone())).collect());
                    }
                    Err(error) => return Err(error),
                }
                Ok(Vec::new())
            };
            let groups = rows.par_chunks_mut(size).enumerate().with_max_len(1);
            groups.map(solve_group).collect::<Result<Vec<_>>>()
        })?;
        Ok((Array2::from(rows).into_pyarray(py), failures.concat()))
    }
}
