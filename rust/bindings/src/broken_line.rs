//! Broken-line mechanisms: one search, or a batch of them.

use bearcap_core::mechanism::broken_line::{
    self as core, Family, Kind, Mechanism, Optimizer, Settings, Subset,
};
use bearcap_core::{PlainGround, Point};
use pyo3::prelude::*;

use crate::batch::{Batch, Rows};
use crate::ground;
use crate::record::record;
use crate::runtime::run;

/// Reads a `bearcap.MultiStart` or a `bearcap.SubsetSimulation`.
#[derive(FromPyObject)]
enum OptimizerArguments {
    MultiStart { effort: f64 },
    Subset { samples: usize, steps: usize, radius: f64 },
}

#[pyclass(frozen, module = "bearcap._core.broken_line")]
struct Search {
    width: f64,
    settings: Settings,
}

record! {
    struct Summary {
        pressure: f64,
        /// As in the `sides` of a `Search`.
        side: i8,
        volume: f64,
        cohesion_work: f64,
        weight_work: f64,
        surcharge_work: f64,
        at_limit: bool,
    }
}

#[derive(IntoPyObject)]
struct Border {
    points: Vec<(f64, f64)>,
    blocks: (usize, Option<usize>),
}

#[derive(IntoPyObject)]
struct Block {
    velocity: (f64, f64),
    area: f64,
}

#[derive(IntoPyObject)]
struct Solution {
    summary: Summary,
    borders: Vec<Border>,
    blocks: Vec<Block>,
}

#[pymethods]
impl Search {
    /// `sides` lists what to try: −1 for one-sided leftwards, 0 for double-sided, 1 rightwards, and
    /// 2 for Hill's.
    #[new]
    fn new(
        width: f64,
        sway: bool,
        sides: Vec<i8>,
        blocks: usize,
        optimizer: OptimizerArguments,
        seed: u64,
    ) -> Self {
        let family = |side: i8| match side {
            0 => Family::OneWedge(Kind::DoubleSided { sway }),
            2 => Family::Hill,
            _ => Family::OneWedge(Kind::OneSided { leftwards: side < 0 }),
        };
        let optimizer = match optimizer {
            OptimizerArguments::MultiStart { effort } => Optimizer::MultiStart { effort },
            OptimizerArguments::Subset { samples, steps, radius } => {
                Optimizer::Subset(Subset { samples, steps, radius })
            }
        };
        let families = sides.into_iter().map(family).collect();
        Self { width, settings: Settings { blocks, families, optimizer, seed } }
    }

    fn solve(&self, py: Python<'_>, ground: &ground::PlainGround) -> PyResult<Solution> {
        let found =
            run(py, |interrupt| core::search(&ground.0, self.width, &self.settings, interrupt))?;
        let pair = |point: &Point| (point.x, point.z);
        let borders = found.lines.iter().map(|line| Border {
            points: line.points.iter().map(pair).collect(),
            blocks: line.blocks,
        });
        let blocks = found
            .blocks
            .iter()
            .map(|(velocity, area)| Block { velocity: pair(velocity), area: *area });
        Ok(Solution {
            summary: self.summary(&found, &ground.0),
            borders: borders.collect(),
            blocks: blocks.collect(),
        })
    }

    fn solve_batch<'py>(&self, py: Python<'py>, batch: &Batch) -> PyResult<Rows<'py>> {
        batch.solve_each(py, |ground, interrupt| {
            Ok(self.summary(&core::search(ground, self.width, &self.settings, interrupt)?, ground))
        })
    }
}

impl Search {
    fn summary(&self, found: &Mechanism, ground: &PlainGround) -> Summary {
        let side = match found.family {
            Family::OneWedge(Kind::DoubleSided { .. }) => 0,
            Family::OneWedge(Kind::OneSided { leftwards: true }) => -1,
            Family::OneWedge(Kind::OneSided { leftwards: false }) => 1,
            Family::Hill => 2,
        };
        Summary {
            pressure: found.work.total() / self.width,
            side,
            volume: found.volume(),
            cohesion_work: found.work.cohesion,
            weight_work: found.work.weight,
            surcharge_work: found.work.surcharge,
            at_limit: found.touches_wall(ground),
        }
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Search>()
}
