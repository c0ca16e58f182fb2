//! Rows of weights on the cells that the right side of a mechanism can reach.

use std::ops::Range;

use super::lattice::Lattice;
use crate::Grid;

/// A block of cells from the surface down. Its slots are the cells, row-major, and then three
/// measures of a ground's roughness, on which the screen's error bounds are weights too.
#[derive(Clone)]
pub(super) struct Window {
    pub grid: Grid,
    pub rows: usize,
    pub columns: Range<usize>,
}

impl Window {
    pub fn new(lattice: &Lattice, grid: &Grid) -> Self {
        let widest = lattice.fans.last().expect("a lattice is never empty");
        let left = lattice.tips[0].point.x.min(0.5 * lattice.width);
        let right = 0.5 * lattice.width + (widest.exits.end - 1) as f64 * lattice.step;
        // The margin takes in both sides of a line along a cell edge.
        let margin = 1e-6 * grid.cell;
        let (_, first) = grid.locate(crate::Point::new(left - margin, 0.0));
        let (row, last) = grid.locate(crate::Point::new(right + margin, widest.radius + margin));
        Self { grid: *grid, rows: row + 1, columns: first..last + 1 }
    }

    pub fn cell_count(&self) -> usize {
        self.rows * self.columns.len()
    }

    pub fn slot_count(&self) -> usize {
        self.cell_count() + 3
    }

    /// The slots of the greatest difference between neighbours, of the greatest difference between
    /// any cells, and of the greatest strength.
    pub fn roughness_slots(&self) -> [usize; 3] {
        [0, 1, 2].map(|k| self.cell_count() + k)
    }

    pub fn slot(&self, cell: usize) -> usize {
        let (row, column) = (cell as u32 / self.grid.nx as u32, cell as u32 % self.grid.nx as u32);
        row as usize * self.columns.len() + column as usize - self.columns.start
    }
}

/// Entries come in fours, padded with zeros, so that a sum has independent chains of additions
/// and a quarter of the branches.
#[derive(Clone, Copy, Default)]
pub(super) struct Quad {
    pub slots: [u32; 4],
    pub weights: [f64; 4],
}

/// Compressed sparse rows.
pub(super) struct Rows {
    starts: Vec<u32>,
    quads: Vec<Quad>,
}

impl Rows {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[Quad] {
        &self.quads[self.starts[row] as usize..self.starts[row + 1] as usize]
    }

    #[inline(always)]
    pub fn dot(&self, row: usize, values: &[f64]) -> f64 {
        self.row(row).iter().fold(0.0, |sum, quad| {
            let term = |k: usize| quad.weights[k] * values[quad.slots[k] as usize];
            sum + ((term(0) + term(1)) + (term(2) + term(3)))
        })
    }

    /// A row's slots and weights, without the padding.
    pub fn entries(&self, row: usize) -> impl Iterator<Item = (u32, f64)> {
        let padded = self.row(row).iter().flat_map(|quad| quad.slots.into_iter().zip(quad.weights));
        padded.filter(|entry| entry.1 != 0.0)
    }

    /// Some rows, end to end.
    pub fn span(&self, rows: Range<usize>) -> &[Quad] {
        &self.quads[self.starts[rows.start] as usize..self.starts[rows.end] as usize]
    }

    pub fn add_row_to(&self, row: usize, dense: &mut [f64]) {
        for quad in self.row(row) {
            (0..4).for_each(|k| dense[quad.slots[k] as usize] += quad.weights[k]);
        }
    }
}

/// Builds [`Rows`], adding up repeated slots, and making each row safe to sum in single precision.
pub(super) struct RowBuilder {
    rows: Rows,
    sums: Vec<f64>,
    touched: Vec<usize>,
    greatest_slot: usize,
    /// In m: more than the sum of the weights of any running total of rows.
    size: f64,
}

impl RowBuilder {
    pub fn new(window: &Window) -> Self {
        let [.., greatest_slot] = window.roughness_slots();
        Self {
            rows: Rows { starts: vec![0], quads: Vec::new() },
            sums: vec![0.0; window.slot_count()],
            touched: Vec::new(),
            greatest_slot,
            size: (7 * window.rows + window.columns.len()) as f64 * window.grid.cell,
        }
    }

    pub fn add(&mut self, slot: usize, weight: f64) {
        if self.sums[slot] == 0.0 {
            self.touched.push(slot);
        }
        self.sums[slot] += weight;
    }

    pub fn end_row(&mut self) {
        // A sum of n products errs by at most n·u·Σ|terms| (Higham 2002, §3.1); ε is 2u. Taking
        // that off keeps the screen's value low. The exact sum has zero in this slot.
        self.touched.retain(|&slot| self.sums[slot] != 0.0);
        let magnitude: f64 = self.touched.iter().map(|&slot| self.sums[slot].abs()).sum();
        let rounding = (self.touched.len() + 4) as f64 * magnitude + 2.0 * self.size;
        self.add(self.greatest_slot, -f64::from(f32::EPSILON) * rounding);
        let mut filled = 0;
        for slot in self.touched.drain(..) {
            let weight = std::mem::take(&mut self.sums[slot]);
            if weight != 0.0 {
                if filled % 4 == 0 {
                    self.rows.quads.push(Quad::default());
                }
                let quad = self.rows.quads.last_mut().expect("just pushed");
                (quad.slots[filled % 4], quad.weights[filled % 4]) = (slot as u32, weight);
                filled += 1;
            }
        }
        self.rows.starts.push(self.rows.quads.len() as u32);
    }

    pub fn finish(mut self) -> Rows {
        self.rows.quads.shrink_to_fit();
        self.rows
    }
}
