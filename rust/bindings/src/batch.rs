//! Some realisations, solved in parallel into named columns.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use bearcap_core::{Error, Interrupt, PlainGround, Result};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::prelude::*;

use crate::field::Sampler;
use crate::record::Record;
use crate::runtime::{report_count, run_watched, without_panic};

#[derive(IntoPyObject)]
pub struct Rows<'py> {
    /// An array for each field of the record. The values in a failed row mean nothing.
    columns: Bound<'py, PyDict>,
    /// The cause of each failure, by its row.
    failures: BTreeMap<usize, String>,
}

#[pyclass(frozen, module = "bearcap._core")]
pub struct Batch {
    pub sampler: Py<Sampler>,
    pub seed: u64,
    indices: Vec<u64>,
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
        indices: PyReadonlyArray1<u64>,
        threads: Option<usize>,
        progress: Option<Py<PyAny>>,
    ) -> Self {
        Self { sampler, seed, indices: indices.as_array().to_vec(), threads, progress }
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
    pub fn solve_each<'py, R: Record>(
        &self,
        py: Python<'py>,
        solve: impl Fn(&PlainGround, &Interrupt) -> Result<R> + Sync,
    ) -> PyResult<Rows<'py>> {
        let sampler = &self.sampler.get().0;
        self.solve_groups(py, 1, |indices, interrupt| {
            let ground = PlainGround::Cells(sampler.realize(self.seed, indices[0], interrupt)?);
            Ok(vec![solve(&ground, interrupt)?])
        })
    }

    /// Rows for `size` realisations at a time, for methods that treat several at once.
    pub fn solve_groups<'py, R: Record>(
        &self,
        py: Python<'py>,
        size: usize,
        solve: impl Fn(&[u64], &Interrupt) -> Result<Vec<R>> + Sync,
    ) -> PyResult<Rows<'py>> {
        let mut rows = vec![R::default(); self.indices.len()];
        let finished = AtomicUsize::new(0);
        let report = |py: Python<'_>| report_count(py, self.progress.as_ref(), &finished);
        let failures = run_watched(py, self.threads, report, |interrupt| {
            let solve_group = |(group, rows): (usize, &mut [R])| {
                interrupt.check()?;
                let positions = group * size..group * size + rows.len();
                let outcome = without_panic(|| solve(&self.indices[positions.clone()], interrupt));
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
        let failures = failures.into_iter().flatten().collect();
        Ok(Rows { columns: R::columns(py, &rows)?, failures })
    }
}
