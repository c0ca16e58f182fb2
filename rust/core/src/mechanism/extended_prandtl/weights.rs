//! The lattice traced once into weights on the cells, since dissipation is linear in strength.

use rayon::prelude::*;

use super::bundles::Bundles;
use super::lattice::{Fan, Lattice, SPLIT};
use super::sparse::{RowBuilder, Rows, Window};
use crate::mechanism::tracer::cells;
use crate::{Interrupt, Point, Result};

/// About 1 GB.
const MAX_ENTRIES: f64 = 80e6;

pub(super) struct Weights {
    pub window: Window,
    /// For each tip: the wedge, and the fan from the split on to the tip.
    pub tips: Rows,
    /// The same, for the screen.
    pub bundled_tips: Bundles,
    /// For each fan and exit: the block's base, and the fan from there to the split, at unit speed.
    /// Each row is the change from the exit before, so that it holds only a sliver of the fan.
    pub exits: Vec<Rows>,
}

impl Weights {
    /// `None` if they would not fit in memory.
    pub fn new(lattice: &Lattice, window: Window, interrupt: &Interrupt) -> Result<Option<Self>> {
        if estimated_entries(lattice, window.grid.cell) > MAX_ENTRIES {
            return Ok(None);
        }
        let tracer = || Tracer { lattice, window: &window, rows: RowBuilder::new(&window) };
        let of_fan = |fan| interrupt.check().map(|()| tracer().exits(fan));
        let (tips, exits) = rayon::join(
            || tracer().tips(interrupt),
            || lattice.fans.par_iter().map(of_fan).collect::<Result<_>>(),
        );
        let tips = tips?;
        Ok(Some(Self { bundled_tips: Bundles::new(&tips), tips, exits: exits?, window }))
    }
}

fn estimated_entries(lattice: &Lattice, cell: f64) -> f64 {
    let of_fan = |fan: &Fan| {
        let (radius, reach) = (fan.radius / cell, fan.exits.end as f64 * lattice.step / cell);
        fan.exits.len() as f64 * (6.0 + reach + 2.0 * radius)
            + (1 + fan.tips.len()) as f64 * 0.6 * (radius + 2.0).powi(2)
    };
    lattice.fans.iter().map(of_fan).sum()
}

struct Tracer<'a> {
    lattice: &'a Lattice,
    window: &'a Window,
    rows: RowBuilder,
}

impl Tracer<'_> {
    fn tips(mut self, interrupt: &Interrupt) -> Result<Rows> {
        let lattice = self.lattice;
        for tip in &lattice.tips {
            interrupt.check()?;
            self.line(lattice.pole(), tip.point, tip.wedge_slip);
            self.sweep(&lattice.fans[tip.fan], SPLIT, tip.angle, tip.fan_speed);
            self.rows.end_row();
        }
        Ok(self.rows.finish())
    }

    fn exits(mut self, fan: &Fan) -> Rows {
        let lattice = self.lattice;
        let mut before = (SPLIT, lattice.pole(), lattice.pole());
        for exit @ (alpha, fan_end, surface) in lattice.exits(fan) {
            self.line(before.1, before.2, -1.0);
            self.line(fan_end, surface, 1.0);
            self.sweep(fan, alpha, before.0, 1.0);
            self.rows.end_row();
            before = exit;
        }
        self.rows.finish()
    }

    fn line(&mut self, from: Point, to: Point, factor: f64) {
        let Self { window, rows, .. } = self;
        cells::line(&window.grid, from, to, |cell, length| {
            rows.add(window.slot(cell), factor * length)
        });
    }

    fn sweep(&mut self, fan: &Fan, from: f64, to: f64, factor: f64) {
        let Self { lattice, window, rows } = self;
        let (sector, sign) = lattice.sector(fan, from, to);
        let mut add = |cell, weight| rows.add(window.slot(cell), sign * factor * weight);
        cells::fan(&window.grid, &sector, &mut add);
        cells::arc(&window.grid, &sector, &mut add);
    }
}
