//! Which side of a triangle to bisect, and where.

use super::Setting;
use crate::Point;
use crate::mesh::{Bisection, Guide, Mesh, between, signed_area, span};

/// Stress and velocity turn sharply round a pole, and plain bisection adds no rays there. So a
/// triangle at a pole gains a ray until its angle there is one over this, in radians.
const FAN: f64 = 3.0;
/// A side is cut at a cell's edge if that is within this share of its length from its middle.
const SNAP: f64 = 0.2;

/// The square of a vector's length is xx·x² + 2·xz·x·z + zz·z².
#[derive(Clone, Copy, Debug, Default)]
pub struct Metric {
    pub xx: f64,
    pub xz: f64,
    pub zz: f64,
}

struct Rules<'a> {
    setting: &'a Setting<'a>,
    /// For each triangle of the coarser mesh; `None` for plain lengths.
    metrics: Option<&'a [Metric]>,
}

impl Setting<'_> {
    /// The mesh with about `goal` triangles, refined where the `errors` are.
    pub fn refined(
        &self,
        mesh: &Mesh,
        errors: &[f64],
        metrics: Option<&[Metric]>,
        goal: usize,
    ) -> Mesh {
        Bisection::new(mesh, errors, &Rules { setting: self, metrics }).until(goal)
    }

    /// With each of the marked triangles bisected.
    pub fn bisected(&self, mesh: &Mesh, is_marked: impl Fn(usize) -> bool) -> Mesh {
        let marks: Vec<f64> =
            (0..mesh.triangles.len()).map(|at| f64::from(is_marked(at))).collect();
        Bisection::new(mesh, &marks, &Rules { setting: self, metrics: None }).once()
    }

    pub(super) fn with_finer_fans(&self, mesh: &Mesh) -> Mesh {
        self.bisected(mesh, |triangle| {
            mesh.corners(triangle).into_iter().any(|at| self.is_pole(at))
        })
    }

    /// Whether a triangle lies in more than one cell.
    pub fn spans_cells(&self, corners: [Point; 3]) -> bool {
        let Some(cells) = self.ground.cells.filter(|_| self.follows_cells()) else { return false };
        let slack = 1e-9 * cells.grid.cell;
        let inside = |[from, to]: [f64; 2]| [from + slack, to - slack];
        let (across, down) = (span(corners.map(|at| at.x)), span(corners.map(|at| at.z)));
        let half_width = cells.grid.half_width();
        let is_within =
            down[0] < cells.grid.depth() && across[0] < half_width && across[1] > -half_width;
        is_within
            && cells
                .sides_within(inside(across))
                .chain(cells.depths_within(inside(down)))
                .next()
                .is_some()
    }
}

impl Guide for Rules<'_> {
    fn squares(&self, parent: usize, corners: [Point; 3]) -> [f64; 3] {
        // Triangles over several cells keep to the lattice's pattern.
        let metrics = self.metrics.filter(|_| !self.setting.spans_cells(corners));
        std::array::from_fn(|side| {
            let [start, end, facing] = [0, 1, 2].map(|step| corners[(side + step) % 3]);
            let (x, z) = (end.x - start.x, end.z - start.z);
            if let Some(metrics) = metrics {
                let Metric { xx, xz, zz } = metrics[parent];
                return xx * x * x + 2.0 * xz * x * z + zz * z * z;
            }
            let mut square = x * x + z * z;
            if self.setting.is_pole(facing) {
                let nearest = facing.distance(start).min(facing.distance(end));
                square = square.max((FAN * 2.0 * signed_area(corners) / nearest).powi(2));
            }
            square
        })
    }

    fn cut(&self, start: Point, end: Point) -> Point {
        let cells = self.setting.ground.cells.filter(|_| self.setting.follows_cells());
        let Some(grid) = cells.map(|cells| cells.grid) else { return between(start, end, 0.5) };
        let share = |from: f64, to: f64| {
            ((0.5 * (from + to) / grid.cell).round() * grid.cell - from) / (to - from)
        };
        let across = share(start.x + grid.half_width(), end.x + grid.half_width());
        let near = [across, share(start.z, end.z)].into_iter().filter(|at| (at - 0.5).abs() < SNAP);
        let nearest = near.min_by(|a, b| (a - 0.5).abs().total_cmp(&(b - 0.5).abs()));
        between(start, end, nearest.unwrap_or(0.5))
    }
}
