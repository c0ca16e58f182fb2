//! The extended Prandtl mechanism: one search, one evaluation, or a batch of searches.

use bearcap_core::PlainGround::{Cells, Layered};
use bearcap_core::Point;
use bearcap_core::mechanism::extended_prandtl::{
    self as core, Lattice, Mechanism, Minimum, SearchRange,
};
use pyo3::prelude::*;

use crate::batch::{Batch, Rows};
use crate::field;
use crate::ground::Ground;
use crate::runtime::{run, run_watched, to_python};

/// Step, tip width, tip depth and reach.
type Range = (f64, f64, f64, f64);

fn search_range((step, tip_width, tip_depth, reach): Range) -> SearchRange {
    SearchRange { step, tip_width, tip_depth, reach }
}

fn row(minimum: &Minimum, surcharge: f64) -> [f64; 6] {
    let Mechanism { tip, exits: [left, right], .. } = minimum.mechanism;
    [minimum.pressure(surcharge), tip.x, tip.z, left, right, f64::from(minimum.at_limit)]
}

/// The pressure, the tip's x and z, the left and right exits, and 1 if they are at a limit.
#[pyfunction]
fn search(py: Python<'_>, ground: &Ground, width: f64, range: Range) -> PyResult<[f64; 6]> {
    let grid = match &ground.0 {
        Cells(ground) => Some(&ground.grid),
        Layered(_) => None,
    };
    run(py, |interrupt| {
        let lattice = Lattice::new(width, search_range(range), grid)?;
        Ok(row(&core::search(&lattice, &ground.0, interrupt)?, ground.0.surcharge()))
    })
}

/// The fan's end, the fan's angle, the four terms, and the (cell, length) pairs of each term.
type Side = ((f64, f64), f64, [f64; 4], Vec<Vec<(usize, f64)>>);

/// The left side and the right of one mechanism.
#[pyfunction]
fn evaluate(ground: &Ground, width: f64, tip: (f64, f64), exits: [f64; 2]) -> PyResult<[Side; 2]> {
    let mechanism = Mechanism { width, tip: Point::new(tip.0, tip.1), exits };
    Ok(mechanism.sides(&ground.0).map_err(to_python)?.map(|side| {
        let cells = match &ground.0 {
            Cells(ground) => side.cells(&ground.grid).map(Vec::from_iter).into(),
            Layered(_) => Vec::new(),
        };
        let angle = (side.fan.sweep.end - side.fan.sweep.start).to_degrees();
        ((side.fan_end.x, side.fan_end.z), angle, side.dissipation(ground.0.strength()), cells)
    }))
}

#[pyclass(frozen, module = "bearcap._core.extended_prandtl")]
struct RepeatedSearch(core::RepeatedSearch);

#[pymethods]
impl RepeatedSearch {
    #[new]
    fn new(
        py: Python<'_>,
        cells: field::Cells,
        width: f64,
        range: Range,
        threads: Option<usize>,
    ) -> PyResult<Self> {
        let grid = field::grid(cells);
        let prepare = |interrupt: &_| {
            let lattice = Lattice::new(width, search_range(range), Some(&grid))?;
            core::RepeatedSearch::new(lattice, &grid, interrupt)
        };
        Ok(Self(run_watched(py, threads, |_| Ok(()), prepare)?))
    }

    /// Rows as `search` gives them. The batch must have the grid that this was made for.
    fn solve<'py>(&self, py: Python<'py>, batch: &Batch) -> PyResult<Rows<'py>> {
        let sampler = &batch.sampler.get().0;
        // Enough at a time to spread the cost of the workspace.
        let groups = (8192 / sampler.grid.cell_count()).max(1);
        batch.solve_groups(py, groups * core::RepeatedSearch::GROUP, |indices, interrupt| {
            let grounds = indices.map(|index| sampler.realize(batch.seed, index));
            let minima = self.0.minima(grounds, interrupt)?;
            Ok(minima.iter().map(|minimum| row(minimum, sampler.surcharge)).collect())
        })
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(search, module)?)?;
    module.add_function(wrap_pyfunction!(evaluate, module)?)?;
    module.add_class::<RepeatedSearch>()
}
