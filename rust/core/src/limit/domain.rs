//! The box of soil that is analysed: its boundaries, its first mesh and how that is refined.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use crate::mesh::{Edge, Mesh, between, signed_area};
use crate::{CellGround, Footing, Grid, LayeredGround, PlainGround, Point};

/// Breaks of a profile beyond this number cross the elements, which keeps the bounds strict.
const MOST_BREAKS: usize = 16;
/// A triangle at a footing's edge gains a ray until its angle there is one over this, in radians.
const FAN: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Boundary {
    Footing,
    Surface,
    /// The centre line of a half model.
    Axis,
    Side,
    Base,
}

#[derive(Clone, Copy)]
pub struct Domain<'a> {
    pub footing: Footing,
    pub ground: &'a PlainGround,
    pub half_width: f64,
    pub depth: f64,
}

impl<'a> Domain<'a> {
    pub fn new(footing: Footing, ground: &'a PlainGround) -> Self {
        match ground {
            PlainGround::Cells(CellGround { grid, .. }) => {
                Self { footing, ground, half_width: grid.half_width(), depth: grid.depth() }
            }
            PlainGround::Layered(layered) => {
                // Prandtl's mechanism ends this many widths from the footing's edge.
                let angles = [0.0, 0.5, 1.0].map(|at| layered.friction.at(at * footing.width));
                let friction = angles.into_iter().fold(0.0, f64::max).min(1.1);
                let reach = (FRAC_PI_4 + friction / 2.0).tan() * (FRAC_PI_2 * friction.tan()).exp();
                let half_width = footing.width * (4.0 * reach + 2.0).log2().ceil().exp2();
                // The problem is convex and symmetric, so freeing the footing changes nothing.
                let footing = Footing { sway: false, tilt: false, ..footing };
                Self { footing, ground, half_width, depth: half_width }
            }
        }
    }

    pub fn enlarged(self) -> Self {
        Self { half_width: 4.0 * self.half_width, depth: 4.0 * self.depth, ..self }
    }

    /// A half-space is analysed for x ≥ 0 alone.
    pub fn is_half_space(&self) -> bool {
        matches!(self.ground, PlainGround::Layered(_))
    }

    /// The width of the part of the footing that is analysed.
    pub fn loaded_width(&self) -> f64 {
        self.footing.width * if self.is_half_space() { 0.5 } else { 1.0 }
    }

    /// The hydrostatic pressure that carries the surcharge and the soil's weight.
    pub fn overburden(&self, depth: f64) -> f64 {
        self.ground.surcharge() + self.ground.unit_weight() * depth
    }

    pub fn boundary(&self, mesh: &Mesh, edge: &Edge) -> Option<Boundary> {
        if edge.outer.is_some() {
            return None;
        }
        let [start, end] = mesh.ends(edge);
        Some(match mesh.normal(edge) {
            [_, z] if z > 0.5 => Boundary::Base,
            [_, z] if z < -0.5 && (start.x + end.x).abs() < self.footing.width => Boundary::Footing,
            [_, z] if z < -0.5 => Boundary::Surface,
            [x, _] if x < 0.0 && self.is_half_space() => Boundary::Axis,
            _ => Boundary::Side,
        })
    }

    pub fn is_footing_edge(&self, point: Point) -> bool {
        point.z == 0.0 && self.distance_to_footing_edge(point) <= 1e-12 * self.footing.width
    }

    pub fn distance_to_footing_edge(&self, point: Point) -> f64 {
        (point.x.abs() - 0.5 * self.footing.width).hypot(point.z)
    }

    pub fn first_mesh(&self) -> Mesh {
        let mut mesh = match self.ground {
            PlainGround::Cells(ground) => self.cell_mesh(&ground.grid),
            PlainGround::Layered(ground) => self.layered_mesh(ground),
        };
        for _ in 0..3 {
            let at_edge = |&triangle: &usize| {
                mesh.corners(triangle).into_iter().any(|corner| self.is_footing_edge(corner))
            };
            mesh = self.refine(&mesh, (0..mesh.triangles.len()).filter(at_edge));
        }
        mesh
    }

    /// Stress and velocity turn sharply round the footing's edges. Plain bisection adds no rays
    /// there, so the side that faces a footing's edge counts as longer than it is.
    pub fn refine(&self, mesh: &Mesh, marked: impl IntoIterator<Item = usize>) -> Mesh {
        let priority = |index: usize| {
            let edge = &mesh.edges[index];
            let [start, end] = mesh.ends(edge);
            let sides = [Some(edge.inner), edge.outer].into_iter().flatten();
            let facing = sides.map(|side| mesh.corners(side.triangle)[(side.side + 2) % 3]);
            let arc = |pole: Point| {
                let height = 2.0 * signed_area([pole, start, end]).abs();
                height / pole.distance(start).min(pole.distance(end))
            };
            let arcs = facing.filter(|&point| self.is_footing_edge(point)).map(arc);
            arcs.fold(mesh.length(edge), |longest, arc| longest.max(FAN * arc))
        };
        mesh.refined(marked, priority, |start, end| self.cut(start, end))
    }

    /// The middle of an edge, or a cell boundary near it.
    fn cut(&self, start: Point, end: Point) -> Point {
        let PlainGround::Cells(CellGround { grid, .. }) = self.ground else {
            return between(start, end, 0.5);
        };
        let share = |from: f64, to: f64| {
            ((0.5 * (from + to) / grid.cell).round() * grid.cell - from) / (to - from)
        };
        let across = share(start.x + self.half_width, end.x + self.half_width);
        let shares =
            [across, share(start.z, end.z)].into_iter().filter(|at| (at - 0.5).abs() < 0.2);
        let nearest = shares.min_by(|a, b| (a - 0.5).abs().total_cmp(&(b - 0.5).abs()));
        between(start, end, nearest.unwrap_or(0.5))
    }

    /// Squares of 2^k cells, whose bisection ends in halves of cells, graded towards the footing.
    fn cell_mesh(&self, grid: &Grid) -> Mesh {
        let width = self.footing.width;
        let wanted = grid.nz.min(grid.nx / 2).max(grid.nx.max(grid.nz) / 16).max(1);
        let block = 1 << wanted.ilog2();
        let lines = |count: usize, through: usize| {
            let inside = (through % block..count).step_by(block);
            let roomy = |&line: &usize| line == through || 4 * line.min(count - line) >= block;
            let inside = inside.filter(|&line| line > 0).filter(roomy);
            [0].into_iter().chain(inside).chain([count]).collect::<Vec<_>>()
        };
        let columns = lines(grid.nx, grid.nx / 2);
        let hub = columns.iter().position(|&line| line == grid.nx / 2).unwrap_or(0);
        let xs: Vec<_> = columns.iter().map(|&i| i as f64 * grid.cell - self.half_width).collect();
        let zs: Vec<_> = lines(grid.nz, 0).iter().map(|&i| i as f64 * grid.cell).collect();
        let mut mesh = Mesh::union_jack(&xs, &zs, hub);

        let finest = 1.5 * grid.cell.clamp(width / 8.0, width / 2.0);
        loop {
            let too_large = |&triangle: &usize| {
                let [a, b, c] = mesh.corners(triangle);
                let centre = Point::new((a.x + b.x + c.x) / 3.0, (a.z + b.z + c.z) / 3.0);
                let allowed = self.distance_to_footing_edge(centre);
                mesh.longest_side(triangle) > allowed.max(finest)
            };
            let marked: Vec<_> = (0..mesh.triangles.len()).filter(too_large).collect();
            if marked.is_empty() {
                break;
            }
            let length = |edge: usize| mesh.length(&mesh.edges[edge]);
            mesh = mesh.refined(marked, length, |start, end| self.cut(start, end));
        }
        [-0.5, 0.5].into_iter().fold(mesh, |mesh, side| with_surface_point(mesh, side * width))
    }

    /// Rectangles that double in size away from the footing, with a line on each layer boundary.
    fn layered_mesh(&self, ground: &LayeredGround) -> Mesh {
        let half = 0.5 * self.footing.width;
        let doubling = |limit: f64| {
            let sizes = std::iter::successors(Some(half), |size| Some(2.0 * size));
            sizes.take_while(move |&size| size < 0.75 * limit)
        };
        let xs: Vec<_> =
            [0.0].into_iter().chain(doubling(self.half_width)).chain([self.half_width]).collect();

        let mut breaks = Vec::new();
        for profile in [&ground.cohesion, &ground.friction] {
            for pair in profile.layers().windows(2).filter(|pair| pair[1].top < self.depth) {
                let (depth, above, below) = (pair[1].top, pair[0].at(pair[1].top), pair[1].value);
                let kink = 0.1 * half * (pair[1].gradient - pair[0].gradient).abs();
                let change = ((below - above).abs() + kink) / (above + below + kink);
                if change > 0.0 {
                    breaks.push((change / (half + depth), depth));
                }
            }
        }
        breaks.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut zs = vec![0.0, self.depth];
        let breaks = breaks.iter().take(MOST_BREAKS).map(|&(_, depth)| (depth, 1e-3 * half));
        for (depth, room) in breaks.chain(doubling(self.depth).map(|depth| (depth, 0.3 * depth))) {
            if zs.iter().all(|line| (line - depth).abs() > room) {
                zs.push(depth);
            }
        }
        zs.sort_by(f64::total_cmp);
        Mesh::union_jack(&xs, &zs, 1)
    }
}

/// The mesh with a point of the surface at `x`. A point that is very near is moved there.
fn with_surface_point(mut mesh: Mesh, x: f64) -> Mesh {
    let spans = |edge: &Edge| {
        let [start, end] = mesh.ends(edge);
        start.z == 0.0 && end.z == 0.0 && start.x <= x && x <= end.x
    };
    let Some(index) = mesh.edges.iter().position(spans) else { return mesh };
    let (edge, wall) = (mesh.edges[index], mesh.points[0].x.abs());
    let near = |&point: &usize| {
        let at = mesh.points[point].x;
        // A wall stays where it is.
        let slack = if at.abs() < wall * (1.0 - 1e-12) { 0.02 } else { 1e-9 };
        (at - x).abs() <= slack * mesh.length(&edge)
    };
    match edge.ends.into_iter().find(near) {
        Some(point) => mesh.points[point].x = x,
        None => return mesh.with_point(index, Point::new(x, 0.0)),
    }
    mesh
}
