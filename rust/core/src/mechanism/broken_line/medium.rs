//! Cells or layers, as one rectilinear table that a line can walk through.

use crate::{CellGround, LayeredGround, PlainGround, Point};

/// A friction angle that changes with depth is followed in steps of this many radians.
const FRICTION_STEP: f64 = 1e-3;
/// Where a half-space ends, in footing widths.
const FAR: f64 = 1e4;

#[derive(Clone, Copy)]
pub struct Cell {
    /// At z = 0, were the row's gradient to continue there.
    pub cohesion: f64,
    pub tan_friction: f64,
}

pub struct Medium {
    pub x_edges: Vec<f64>,
    pub z_edges: Vec<f64>,
    /// Row-major.
    pub cells: Vec<Cell>,
    /// Of cohesion with depth, in each row.
    pub gradients: Vec<f64>,
}

impl Medium {
    pub fn new(ground: &PlainGround, width: f64) -> Self {
        match ground {
            PlainGround::Cells(ground) => Self::of_cells(ground),
            PlainGround::Layered(ground) => Self::of_layers(ground, FAR * width),
        }
    }

    fn of_cells(ground: &CellGround) -> Self {
        let grid = ground.grid;
        let cell =
            |(&cohesion, friction): (&f64, &f64)| Cell { cohesion, tan_friction: friction.tan() };
        Self {
            x_edges: (0..=grid.nx).map(|k| (k as f64 - 0.5 * grid.nx as f64) * grid.cell).collect(),
            z_edges: (0..=grid.nz).map(|k| k as f64 * grid.cell).collect(),
            cells: ground.cohesion.iter().zip(&ground.friction).map(cell).collect(),
            gradients: vec![0.0; grid.nz],
        }
    }

    fn of_layers(ground: &LayeredGround, far: f64) -> Self {
        let mut z_edges: Vec<f64> =
            ground.cohesion.layers().iter().map(|layer| layer.top).collect();
        for layer in ground.friction.layers() {
            let thickness = layer.bottom.min(far) - layer.top;
            let steps = ((layer.gradient * thickness).abs() / FRICTION_STEP).ceil().max(1.0);
            z_edges.extend((0..steps as usize).map(|k| layer.top + thickness * k as f64 / steps));
        }
        z_edges.retain(|&edge| edge < far);
        z_edges.push(far);
        z_edges.sort_by(f64::total_cmp);
        z_edges.dedup();
        let row = |ends: &[f64]| {
            let middle = 0.5 * (ends[0] + ends[1]);
            let layer = ground.cohesion.layer_at(middle);
            let tan_friction = ground.friction.at(middle).tan();
            (Cell { cohesion: layer.at(0.0), tan_friction }, layer.gradient)
        };
        let (cells, gradients) = z_edges.windows(2).map(row).unzip();
        Self { x_edges: vec![-far, far], z_edges, cells, gradients }
    }

    pub fn columns(&self) -> usize {
        self.x_edges.len() - 1
    }

    pub fn mirrored(&self) -> Self {
        let rows = self.cells.chunks(self.columns());
        let mut cells = Vec::with_capacity(self.cells.len());
        rows.for_each(|row| cells.extend(row.iter().rev()));
        let (x_edges, z_edges) = (self.x_edges.clone(), self.z_edges.clone());
        Self { x_edges, z_edges, cells, gradients: self.gradients.clone() }
    }

    /// The row and column that hold a point, or the nearest.
    pub fn locate(&self, point: Point) -> (usize, usize) {
        let index = |edges: &[f64], at| edges[1..edges.len() - 1].partition_point(|&e| e <= at);
        (index(&self.z_edges, point.z), index(&self.x_edges, point.x))
    }

    /// The mean friction angle over the ground that a footing of this width always moves.
    pub fn typical_friction(&self, width: f64) -> f64 {
        let angle = |k: usize| {
            let (across, down) = ((k % 16) as f64 / 15.0 - 0.5, ((k / 16) as f64 + 0.5) / 4.0);
            let (row, column) = self.locate(Point::new(3.0 * width * across, width * down));
            self.cells[row * self.columns() + column].tan_friction.atan()
        };
        (0..64).map(angle).sum::<f64>() / 64.0
    }
}
