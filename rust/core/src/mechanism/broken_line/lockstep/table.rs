//! A grid's cells for lines that walk in lockstep.
//!
//! Lengths are in cells, and x runs from the left of the cell that holds the footing's right edge.
//! So a cell's corners are whole numbers, and no edge need be looked up.

use pulp::Simd;

use super::pack::{Pack, Vector};
use crate::mechanism::broken_line::medium::{Cell, Medium};
use crate::{Grid, Point};

/// 2⁵². A whole number added to it is left in the low bits, where it serves as an index.
const INDEX_BASE: f64 = 4_503_599_627_370_496.0;
/// The key of a corner of the border, which no line enters.
pub const NOWHERE: f64 = INDEX_BASE;

pub struct Table {
    /// Row-major, inside a border of NaN at which lines stop.
    cells: Vec<Cell>,
    stride: f64,
    /// The key of the cell at (0, 0).
    origin: f64,
    /// In m.
    pub cell: f64,
    /// The x of the footing's centre.
    pub centre: f64,
    /// The x of the wedge's left and right corners, and of their cells' left sides.
    pub edges: [(f64, f64); 2],
}

impl Table {
    pub fn new(medium: &Medium, grid: &Grid, span: [f64; 2]) -> Self {
        let outside = Cell { cohesion: f64::NAN, tan_friction: f64::NAN };
        let stride = grid.nx + 2;
        let mut cells = vec![outside; stride * (grid.nz + 2)];
        for (out, row) in cells.chunks_mut(stride).skip(1).zip(medium.cells.chunks(grid.nx)) {
            out[1..=grid.nx].copy_from_slice(row);
        }
        let column = |x: f64| medium.locate(Point::new(x, 0.0)).1;
        let first = column(span[1]);
        let edge = |x: f64| {
            let left = column(x) as f64 - first as f64;
            (left + (x - medium.x_edges[column(x)]) / grid.cell, left)
        };
        Self {
            cells,
            stride: stride as f64,
            origin: INDEX_BASE + (stride + 1 + first) as f64,
            cell: grid.cell,
            centre: 0.5 * grid.nx as f64 - first as f64,
            edges: span.map(edge),
        }
    }

    /// Of the cells with these top left corners.
    #[inline(always)]
    pub fn key<S: Simd>(&self, corner: Vector<S>) -> Pack<S> {
        corner.z * self.stride + (corner.x + self.origin)
    }

    /// The cells' cohesion and tan φ.
    #[inline(always)]
    pub fn soil<S: Simd>(&self, keys: Pack<S>) -> (Pack<S>, Pack<S>) {
        let (mut cohesion, mut tan_friction) = (keys, keys);
        for lane in 0..S::F64_LANES {
            let cell = self.cells[keys.lanes()[lane].to_bits() as u32 as usize];
            cohesion.lanes_mut()[lane] = cell.cohesion;
            tan_friction.lanes_mut()[lane] = cell.tan_friction;
        }
        (cohesion, tan_friction)
    }
}
