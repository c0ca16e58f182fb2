//! The extended Prandtl mechanism: one search, one evaluation, or a batch of searches.

use bearcap_core::PlainGround::{Cells, Layered};
use bearcap_core::Point;
use bearcap_core::mechanism::extended_prandtl::{
    self as core, Lattice, Mechanism, Minimum, SearchRange,
};
use pyo3::prelude::*;

use crate::batch::{Batch, Rows};
use crate::field;
use crate::ground::PlainGround;
use crate::record::record;
use crate::runtime::{run, run_watched, to_python};

/// Reads a `bearcap.ExtendedPrandtl`.
fn search_range(method: &Bound<'_, PyAny>) -> PyResult<SearchRange> {
    Ok(SearchRange {
        step: method.getattr("step")?.extract()?,
        tip_width: method.getattr("tip_width")?.extract()?,
        tip_depth: method.getattr("tip_depth")?.extract()?,
        reach: method.getattr("reach")?.extract()?,
    })
}

record! {
    struct Summary {
        pressure: f64,
        tip_x: f64,
        tip_z: f64,
        left_exit: f64,
        right_exit: f64,
        at_limit: bool,
    }
}

fn summary(minimum: &Minimum, surcharge: f64) -> Summary {
    let Mechanism { tip, exits: [left_exit, right_exit], .. } = minimum.mechanism;
    Summary {
        pressure: minimum.pressure(surcharge),
        tip_x: tip.x,
        tip_z: tip.z,
        left_exit,
        right_exit,
        at_limit: minimum.at_limit,
    }
}

#[pyfunction]
fn search(
    py: Python<'_>,
    ground: &PlainGround,
    width: f64,
    #[pyo3(from_py_with = search_range)] method: SearchRange,
) -> PyResult<Summary> {
    let grid = match &ground.0 {
        Cells(ground) => Some(&ground.grid),
        Layered(_) => None,
    };
    run(py, |interrupt| {
        let lattice = Lattice::new(width, method, grid)?;
        Ok(summary(&core::search(&lattice, &ground.0, interrupt)?, ground.0.surcharge()))
    })
}

/// Refuses a grid that holds no mechanism, with no need of its values.
#[pyfunction]
fn check_fits(
    py: Python<'_>,
    cells: field::Cells,
    width: f64,
    #[pyo3(from_py_with = search_range)] method: SearchRange,
) -> PyResult<()> {
    run(py, |_| Lattice::new(width, method, Some(&field::grid(cells))).map(drop))
}

/// One term of the dissipation.
#[derive(IntoPyObject)]
struct Part {
    dissipation: f64,
    /// The length in each cell that the part crosses, by the cell's number. A profile has none.
    lengths: Vec<(usize, f64)>,
}

#[derive(IntoPyObject)]
struct Side {
    fan_end: (f64, f64),
    /// In degrees.
    fan_angle: f64,
    wedge: Part,
    fan: Part,
    arc: Part,
    block: Part,
}

#[derive(IntoPyObject)]
struct Sides {
    left: Side,
    right: Side,
}

#[pyfunction]
fn evaluate(
    ground: &PlainGround,
    width: f64,
    tip: (f64, f64),
    left_exit: f64,
    right_exit: f64,
) -> PyResult<Sides> {
    let mechanism =
        Mechanism { width, tip: Point::new(tip.0, tip.1), exits: [left_exit, right_exit] };
    let [left, right] = mechanism.sides(&ground.0).map_err(to_python)?.map(|side| {
        let lengths = match &ground.0 {
            Cells(ground) => side.cells(&ground.grid).map(Vec::from_iter),
            Layered(_) => Default::default(),
        };
        let terms = side.dissipation(ground.0.strength());
        let [wedge, fan, arc, block] =
            std::array::from_fn(|i| Part { dissipation: terms[i], lengths: lengths[i].clone() });
        let fan_angle = (side.fan.sweep.end - side.fan.sweep.start).to_degrees();
        Side { fan_end: (side.fan_end.x, side.fan_end.z), fan_angle, wedge, fan, arc, block }
    });
    Ok(Sides { left, right })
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
        #[pyo3(from_py_with = search_range)] method: SearchRange,
        threads: Option<usize>,
    ) -> PyResult<Self> {
        let grid = field::grid(cells);
        let prepare = |interrupt: &_| {
            let lattice = Lattice::new(width, method, Some(&grid))?;
            core::RepeatedSearch::new(lattice, &grid, interrupt)
        };
        Ok(Self(run_watched(py, threads, |_| Ok(()), prepare)?))
    }

    /// A summary for each realisation. The batch must have the grid that this was made for.
    fn solve<'py>(&self, py: Python<'py>, batch: &Batch) -> PyResult<Rows<'py>> {
        let sampler = &batch.sampler.get().0;
        let rows = self.0.rows_read().unwrap_or(sampler.grid.nz);
        // Enough at a time to spread the cost of the workspace.
        let groups = (8192 / sampler.grid.cell_count()).max(1);
        batch.solve_groups(py, groups * core::RepeatedSearch::GROUP, |indices, interrupt| {
            let grounds = indices
                .iter()
                .map(|&index| sampler.realize_top(batch.seed, index, rows, interrupt));
            let minima = self.0.minima(grounds, interrupt)?;
            Ok(minima.iter().map(|minimum| summary(minimum, sampler.trends.surcharge)).collect())
        })
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(check_fits, module)?)?;
    module.add_function(wrap_pyfunction!(search, module)?)?;
    module.add_function(wrap_pyfunction!(evaluate, module)?)?;
    module.add_class::<RepeatedSearch>()
}
