//! Points, the grid of cells and the footing.

use serde::{Deserialize, Serialize};

/// x from the footing's centre and z down from the surface, in m.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub x: f64,
    pub z: f64,
}

impl Point {
    pub const fn new(x: f64, z: f64) -> Self {
        Self { x, z }
    }

    pub fn distance(self, other: Self) -> f64 {
        (self.x - other.x).hypot(self.z - other.z)
    }

    /// The point `distance` away, at `angle` from +x towards +z.
    pub fn towards(self, angle: f64, distance: f64) -> Self {
        let (sin, cos) = angle.sin_cos();
        Self::new(self.x + distance * cos, self.z + distance * sin)
    }

    /// The image in the footing's centre line.
    pub fn mirrored(self) -> Self {
        Self::new(-self.x, self.z)
    }
}

/// `nz` rows of `nx` square cells, centred on the footing, row 0 at the surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub nx: usize,
    pub nz: usize,
    pub cell: f64,
}

impl Grid {
    pub fn cell_count(&self) -> usize {
        self.nx * self.nz
    }

    pub fn half_width(&self) -> f64 {
        0.5 * self.nx as f64 * self.cell
    }

    pub fn depth(&self) -> f64 {
        self.nz as f64 * self.cell
    }

    pub fn centre(&self, row: usize, column: usize) -> Point {
        let x = (column as f64 + 0.5) * self.cell - self.half_width();
        Point::new(x, (row as f64 + 0.5) * self.cell)
    }

    /// Row and column of the cell that holds `point`, or of the nearest one.
    pub fn locate(&self, point: Point) -> (usize, usize) {
        let row = (point.z / self.cell) as usize;
        let column = ((point.x + self.half_width()) / self.cell) as usize;
        (row.min(self.nz - 1), column.min(self.nx - 1))
    }
}

/// A rigid block from the surface down to `depth`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Footing {
    pub width: f64,
    pub depth: f64,
    /// The shares of the soil's c and tan φ that the base and the sides have.
    pub base: f64,
    pub sides: f64,
    /// Whether the soil sticks to it.
    pub tension: bool,
    /// On undrained soil, a face that can open carries a shear of at most this times its pressure.
    /// On drained soil such a face then has no cohesion.
    pub contact_friction: Option<f64>,
    pub unit_weight: f64,
    /// Free to move sideways.
    pub sway: bool,
    /// Free to rotate.
    pub tilt: bool,
}

impl Footing {
    /// A rough footing on the surface that can only move down, as in the papers.
    pub const fn held(width: f64) -> Self {
        Self {
            width,
            depth: 0.0,
            base: 1.0,
            sides: 0.0,
            tension: true,
            contact_friction: None,
            unit_weight: 0.0,
            sway: false,
            tilt: false,
        }
    }
}
