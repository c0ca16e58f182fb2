//! A property as its trend times a factor for each cell, with a ring of endless cells outside.

use ndarray::{Array2, ArrayView2, s};

use crate::{Grid, Point, Profile};

/// A row and a column of [`Property::factors`].
pub type Cell = (usize, usize);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cells {
    pub grid: Grid,
    /// Part of a half-space. Otherwise the grid's sides and base are fixed walls.
    pub open: bool,
}

impl Cells {
    pub fn locate(&self, point: Point) -> Cell {
        let Grid { nx, nz, cell } = self.grid;
        let column = (point.x + self.grid.half_width()) / cell + 1.0;
        (((point.z / cell) as usize).min(nz), (column as usize).min(nx + 1))
    }

    /// The depths of the cells' edges strictly between two depths.
    pub fn depths_within(&self, span: [f64; 2]) -> impl Iterator<Item = f64> {
        lines_within(span, 0.0, self.grid.cell, self.grid.nz)
    }

    /// Likewise along x.
    pub fn sides_within(&self, span: [f64; 2]) -> impl Iterator<Item = f64> {
        lines_within(span, -self.grid.half_width(), self.grid.cell, self.grid.nx)
    }
}

fn lines_within(
    [from, to]: [f64; 2],
    first: f64,
    cell: f64,
    count: usize,
) -> impl Iterator<Item = f64> {
    let index = |at: f64| (((at - first) / cell) as usize).min(count);
    let lines = (index(from)..=(index(to) + 1).min(count)).map(move |k| first + k as f64 * cell);
    lines.filter(move |&line| from < line && line < to)
}

#[derive(Clone, Debug)]
pub struct Property {
    pub trend: Profile,
    /// (nz + 1, nx + 2): the grid's cells, and a last row and outer columns that have no end.
    pub factors: Option<Array2<f64>>,
}

impl Property {
    /// With factors (nz, nx) that go on outward as their edge cells.
    pub fn extending_edges(trend: Profile, factors: ArrayView2<f64>) -> Self {
        let (nz, nx) = factors.dim();
        let nearest = |(row, column): Cell| factors[(row.min(nz - 1), column.clamp(1, nx) - 1)];
        Self { trend, factors: Some(Array2::from_shape_fn((nz + 1, nx + 2), nearest)) }
    }

    /// With factors (nz, nx), and one factor for all the soil outside them.
    pub fn surrounded(trend: Profile, factors: ArrayView2<f64>, outside: f64) -> Self {
        let (nz, nx) = factors.dim();
        let mut all = Array2::from_elem((nz + 1, nx + 2), outside);
        all.slice_mut(s![..nz, 1..=nx]).assign(&factors);
        Self { trend, factors: Some(all) }
    }

    pub fn factor(&self, cell: Cell) -> f64 {
        self.factors.as_ref().map_or(1.0, |factors| factors[cell])
    }

    /// The value at `depth` by the straight part of the trend that holds the depth `inside`.
    pub fn at(&self, inside: f64, depth: f64, cell: Cell) -> f64 {
        let layer = self.trend.layer_at(inside);
        // Where a trend falls to 0, rounding must not leave a trace of either sign.
        let value = layer.at(depth);
        let rounding = 1e-13 * (layer.value.abs() + (layer.gradient * depth).abs());
        if value <= rounding { 0.0 } else { value * self.factor(cell) }
    }

    pub fn is_symmetric(&self) -> bool {
        self.factors.as_ref().is_none_or(|factors| factors == factors.slice(s![.., ..;-1]))
    }
}
