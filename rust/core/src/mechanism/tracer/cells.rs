//! The share of each cell in a line, an arc or a fan.
//!
//! Each function calls `visit(row * nx + column, weight)`, perhaps more than once for a cell.
//! Shapes must lie inside the grid.

use std::f64::consts::{FRAC_PI_2, PI};
use std::ops::Range;

use super::Arc;
use crate::{Grid, Point};

/// In cells. Anything nearer than this to a grid line is on it.
const ON_EDGE: f64 = 1e-11;

/// Column and row coordinates, in which grid lines are the whole numbers.
fn in_cells(grid: &Grid, point: Point) -> (f64, f64) {
    (point.x / grid.cell + 0.5 * grid.nx as f64, point.z / grid.cell)
}

/// The grid lines strictly between two coordinates, but for the outer ones, 0 and `count`.
fn lines_between(low: f64, high: f64, count: usize) -> Range<usize> {
    (low + ON_EDGE) as usize + 1..((high - ON_EDGE + 1.0) as usize).min(count)
}

/// The length of a straight line in each cell. One along a cell edge is shared equally between
/// the two sides, which keeps the rule linear and the same in a mirror.
pub fn line(grid: &Grid, from: Point, to: Point, mut visit: impl FnMut(usize, f64)) {
    let length = from.distance(to);
    if length <= ON_EDGE * grid.cell {
        return;
    }
    let ((u0, v0), (u1, v1)) = (in_cells(grid, from), in_cells(grid, to));
    let on_edge = |a: f64, b: f64| (a - b).abs() < ON_EDGE && (a - a.round()).abs() < ON_EDGE;
    let (du, dv) = match (on_edge(u0, u1), on_edge(v0, v1)) {
        (true, _) => (0.5, 0.0),
        (_, true) => (0.0, 0.5),
        _ => return walk(grid, (u0, v0), (u1, v1), length, &mut visit),
    };
    walk(grid, (u0 - du, v0 - dv), (u1 - du, v1 - dv), 0.5 * length, &mut visit);
    walk(grid, (u0 + du, v0 + dv), (u1 + du, v1 + dv), 0.5 * length, &mut visit);
}

/// A walker's place on one axis, and the fraction of the line at which it next changes.
struct Stride {
    index: usize,
    last: usize,
    start: f64,
    per_cell: f64,
    next: f64,
}

impl Stride {
    fn new(start: f64, end: f64, count: usize) -> Self {
        let inward = ON_EDGE.copysign(end - start);
        let cell = |at: f64| (at as usize).min(count - 1);
        let index = cell(start + inward);
        let last = if (end - start).abs() > 2.0 * ON_EDGE { cell(end - inward) } else { index };
        let mut stride = Self { index, last, start, per_cell: 1.0 / (end - start), next: 0.0 };
        stride.aim();
        stride
    }

    fn aim(&mut self) {
        let edge = self.index + usize::from(self.last > self.index);
        let arrived = self.index == self.last;
        self.next = if arrived { 1.0 } else { (edge as f64 - self.start) * self.per_cell };
    }

    fn advance(&mut self) {
        self.index = if self.last > self.index { self.index + 1 } else { self.index - 1 };
        self.aim();
    }
}

/// Amanatides & Woo's (1987) traversal, sharing `total` among the cells.
fn walk(
    grid: &Grid,
    from: (f64, f64),
    to: (f64, f64),
    total: f64,
    visit: &mut impl FnMut(usize, f64),
) {
    let mut across = Stride::new(from.0, to.0, grid.nx);
    let mut down = Stride::new(from.1, to.1, grid.nz);
    let mut done = 0.0;
    loop {
        let next = across.next.min(down.next);
        if next > done {
            visit(down.index * grid.nx + across.index, total * (next - done));
            done = next;
        }
        if next >= 1.0 {
            return;
        }
        if across.next < down.next { across.advance() } else { down.advance() }
    }
}

/// The length of an arc in each cell.
pub fn arc(grid: &Grid, arc: &Arc, mut visit: impl FnMut(usize, f64)) {
    arc_pieces(grid, arc, |cell, piece| visit(cell, arc.radius * (piece.end - piece.start)));
}

/// The range of angles over which an arc is in each cell, in order.
pub fn arc_pieces(grid: &Grid, arc: &Arc, mut visit: impl FnMut(usize, Range<f64>)) {
    let (u, v) = in_cells(grid, arc.centre);
    let radius = arc.radius / grid.cell;
    let Range { start, end } = arc.sweep;
    // On each side of the lowest point, the arc crosses a grid line at most once.
    for (from, to) in [(start, end.min(FRAC_PI_2)), (start.max(FRAC_PI_2), end)] {
        if from >= to {
            continue;
        }
        let descending = from < FRAC_PI_2;
        let ((sin0, cos0), (sin1, cos1)) = (from.sin_cos(), to.sin_cos());
        let (high, low) = (v + radius * sin0.min(sin1), v + radius * sin0.max(sin1));
        let mut columns = lines_between(u + radius * cos1, u + radius * cos0, grid.nx);
        let mut rows = lines_between(high, low, grid.nz);
        let mut column = columns.end.max(1) - 1;
        let mut row = (if descending { rows.start } else { rows.end.max(1) } - 1).min(grid.nz - 1);
        let mut next_column = || columns.next_back().map(|k| ((k as f64 - u) / radius).acos());
        let mut next_row = || match descending {
            true => rows.next().map(|k| ((k as f64 - v) / radius).asin()),
            false => rows.next_back().map(|k| PI - ((k as f64 - v) / radius).asin()),
        };
        let (mut column_ends, mut row_ends) = (next_column(), next_row());
        let mut done = from;
        while done < to {
            let next = column_ends.unwrap_or(to).min(row_ends.unwrap_or(to)).min(to);
            if next > done {
                visit(row * grid.nx + column, done..next);
                done = next;
            }
            if column_ends == Some(next) {
                (column, column_ends) = (column - 1, next_column());
            } else if row_ends == Some(next) {
                (row, row_ends) = (if descending { row + 1 } else { row - 1 }, next_row());
            }
        }
    }
}

/// ∬ dr dθ over each cell's part of the sector of an arc whose centre is on the surface
/// (Li et al. 2021, Eq. 24). A cell's weights, some negative, add up to its integral.
///
/// By Green's theorem this is ∮ r dθ around that part: nothing along a ray, the length along the
/// arc, and d·Δasinh(t/d) along a grid line at distance d from the centre, t being measured along it.
pub fn fan(grid: &Grid, sector: &Arc, mut visit: impl FnMut(usize, f64)) {
    let Range { start, end } = sector.sweep;
    if start >= end {
        return;
    }
    arc(grid, sector, &mut visit);
    let (u, _) = in_cells(grid, sector.centre);
    let radius = sector.radius / grid.cell;
    let ((sin0, cos0), (sin1, cos1)) = (start.sin_cos(), end.sin_cos());
    let mut edge = |near: usize, far: usize, weight: f64| {
        visit(near, weight * grid.cell);
        visit(far, -weight * grid.cell);
    };
    let deepest = if cos0 * cos1 < 0.0 { 1.0 } else { sin0.max(sin1) };
    let slopes = [Slope::new(cos1 / sin1), Slope::new(cos0 / sin0)];
    for row in lines_between(0.0, radius * deepest, grid.nz) {
        along_grid_line(row as f64, radius, slopes, u, grid.nx, |column, weight| {
            edge((row - 1) * grid.nx + column, row * grid.nx + column, weight);
        });
    }
    for (side, (sin_a, cos_a), (sin_b, cos_b)) in
        [(1.0, (sin0, cos0), (sin1, cos1)), (-1.0, (sin1, -cos1), (sin0, -cos0))]
    {
        if cos_a <= 0.0 {
            continue;
        }
        let steepest = if cos_b > 0.0 { sin_b / cos_b } else { f64::INFINITY };
        let slopes = [Slope::new(sin_a / cos_a), Slope::new(steepest)];
        let reach = u + side * radius * cos_a;
        for column in lines_between(u.min(reach), u.max(reach), grid.nx) {
            let (near, far) = if side > 0.0 { (column - 1, column) } else { (column, column - 1) };
            let distance = (column as f64 - u).abs();
            along_grid_line(distance, radius, slopes, 0.0, grid.nz, |row, weight| {
                edge(row * grid.nx + near, row * grid.nx + far, weight);
            });
        }
    }
}

/// t/d of a ray, with its asinh, which all parallel grid lines share.
#[derive(Clone, Copy)]
struct Slope {
    ratio: f64,
    asinh: f64,
}

impl Slope {
    fn new(ratio: f64) -> Self {
        let asinh = (ratio.abs() + (ratio * ratio + 1.0).sqrt()).ln().copysign(ratio);
        Self { ratio, asinh }
    }
}

/// ∫ r dθ beside each of `count` cells along a grid line, between two rays and inside the circle.
/// The line's nearest point to the centre is at the coordinate `foot`.
fn along_grid_line(
    distance: f64,
    radius: f64,
    [low, high]: [Slope; 2],
    foot: f64,
    count: usize,
    mut visit: impl FnMut(usize, f64),
) {
    let chord = ((radius - distance) * (radius + distance)).sqrt() / distance;
    let low = if low.ratio < -chord { Slope::new(-chord) } else { low };
    let high = if high.ratio > chord { Slope::new(chord) } else { high };
    if low.ratio >= high.ratio {
        return;
    }
    let crossings = lines_between(foot + distance * low.ratio, foot + distance * high.ratio, count);
    let mut cell = (crossings.start - 1).min(count - 1);
    let mut done = low.asinh;
    for crossing in crossings {
        let next = Slope::new((crossing as f64 - foot) / distance).asinh;
        visit(cell, distance * (next - done));
        (cell, done) = (crossing, next);
    }
    visit(cell, distance * (high.asinh - done));
}
