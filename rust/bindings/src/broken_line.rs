//! Broken-line mechanisms: one search, or a batch of them.

use bearcap_core::mechanism::broken_line::{self as core, Kind, Mechanism, Optimizer, Settings};
use bearcap_core::{PlainGround, Point};
use pyo3::prelude::*;

use crate::batch::{Batch, Rows};
use crate::ground::Ground;
use crate::runtime::run;

/// MultiStart's effort, or SubsetSimulation's samples, steps and radius.
#[derive(FromPyObject)]
enum OptimizerArguments {
    MultiStart((f64,)),
    Subset((usize, usize, f64)),
}

#[pyclass(frozen, module = "bearcap._core.broken_line")]
struct Search {
    width: f64,
    settings: Settings,
}

/// The values of `Search::row`, each line's points and blocks, and each block's velocity and area.
type Solution = ([f64; 7], Vec<(Vec<[f64; 2]>, usize, Option<usize>)>, Vec<([f64; 2], f64)>);

#[pymethods]
impl Search {
    /// `sides` lists the kinds to try: −1 for one-sided leftwards, 0 for double-sided, 1 rightwards.
    #[new]
    fn new(
        width: f64,
        sway: bool,
        sides: Vec<i8>,
        blocks: usize,
        optimizer: OptimizerArguments,
        seed: u64,
    ) -> Self {
        let kind = |side: i8| match side {
            0 => Kind::DoubleSided { sway },
            _ => Kind::OneSided { leftwards: side < 0 },
        };
        let optimizer = match optimizer {
            OptimizerArguments::MultiStart((effort,)) => Optimizer::MultiStart { effort },
            OptimizerArguments::Subset((samples, steps, radius)) => {
                Optimizer::Subset { samples, steps, radius }
            }
        };
        let kinds = sides.into_iter().map(kind).collect();
        Self { width, settings: Settings { blocks, kinds, optimizer, seed } }
    }

    fn solve(&self, py: Python<'_>, ground: &Ground) -> PyResult<Solution> {
        let found =
            run(py, |interrupt| core::search(&ground.0, self.width, &self.settings, interrupt))?;
        let pair = |point: &Point| [point.x, point.z];
        let line = |line: &core::Line| {
            (line.points.iter().map(pair).collect(), line.blocks.0, line.blocks.1)
        };
        let blocks = found.blocks.iter().map(|(velocity, area)| (pair(velocity), *area));
        Ok((self.row(&found, &ground.0), found.lines.iter().map(line).collect(), blocks.collect()))
    }

    fn solve_batch<'py>(&self, py: Python<'py>, batch: &Batch) -> PyResult<Rows<'py>> {
        batch.solve_each(py, |ground, interrupt| {
            Ok(self.row(&core::search(ground, self.width, &self.settings, interrupt)?, ground))
        })
    }
}

impl Search {
    /// The pressure, the side, the volume, the three parts of the work, and 1 if it is at a wall.
    fn row(&self, found: &Mechanism, ground: &PlainGround) -> [f64; 7] {
        let side = match found.kind {
            Kind::DoubleSided { .. } => 0.0,
            Kind::OneSided { leftwards } => 1.0 - 2.0 * f64::from(leftwards),
        };
        let (work, at_limit) = (found.work, f64::from(found.touches_wall(ground)));
        [
            work.total() / self.width,
            side,
            found.volume(),
            work.cohesion,
            work.weight,
            work.surcharge,
            at_limit,
        ]
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Search>()
}
