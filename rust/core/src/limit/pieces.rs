//! A triangle cut along the boundaries of cells or layers.

use crate::mesh::{between, signed_area};
use crate::{CellGround, LayeredGround, PlainGround, Point};

/// A triangle within one cell or layer.
#[derive(Clone, Copy)]
pub struct Piece {
    pub corners: [Point; 3],
    pub area: f64,
    /// At the corners; linear between them.
    pub cohesion: [f64; 3],
    /// The least and the greatest angle.
    pub friction: [f64; 2],
    /// The cell's row and column; zeros in a layer.
    pub cell: (usize, usize),
}

/// A sliver under this share of its triangle is the rounding of a side that lies on a boundary.
const ROUNDING: f64 = 1e-10;

pub fn pieces(ground: &PlainGround, triangle: [Point; 3]) -> Vec<Piece> {
    match ground {
        PlainGround::Cells(ground) => cell_pieces(ground, triangle),
        PlainGround::Layered(ground) => layer_pieces(ground, triangle),
    }
}

pub fn cell_pieces(ground: &CellGround, triangle: [Point; 3]) -> Vec<Piece> {
    let grid = ground.grid;
    let row_of = |depth: f64| grid.locate(Point::new(0.0, depth)).0;
    let column_of = |x: f64| grid.locate(Point::new(x, 0.0)).1;
    let top_of = |row: usize| row as f64 * grid.cell;
    let left_of = |column: usize| column as f64 * grid.cell - grid.half_width();
    let [top, bottom] = span(triangle.map(|corner| corner.z)).map(row_of);
    let mut pieces = Vec::new();
    for row in top..=bottom {
        let strip = clip(&triangle, |point| point.z, top_of(row), top_of(row + 1));
        let [left, right] = span(strip.iter().map(|point| point.x)).map(column_of);
        for column in left..=right {
            let polygon = clip(&strip, |point| point.x, left_of(column), left_of(column + 1));
            pieces.extend(fan(polygon, triangle).map(|(corners, area)| Piece {
                corners,
                area,
                cohesion: [ground.cohesion[(row, column)]; 3],
                friction: [ground.friction[(row, column)]; 2],
                cell: (row, column),
            }));
        }
    }
    pieces
}

fn layer_pieces(ground: &LayeredGround, triangle: [Point; 3]) -> Vec<Piece> {
    let [mut from, bottom] = span(triangle.map(|corner| corner.z));
    let mut pieces = Vec::new();
    while from < bottom {
        let (cohesion, friction) = (ground.cohesion.layer_at(from), ground.friction.layer_at(from));
        let to = cohesion.bottom.min(friction.bottom).min(bottom);
        let polygon = clip(&triangle, |point| point.z, from, to);
        pieces.extend(fan(polygon, triangle).map(|(corners, area)| Piece {
            corners,
            area,
            cohesion: corners.map(|corner| cohesion.at(corner.z).max(0.0)),
            friction: span([from, to].map(|depth| friction.at(depth).max(0.0))),
            cell: (0, 0),
        }));
        from = to;
    }
    pieces
}

/// A convex part of `whole` as triangles, with their areas.
fn fan(polygon: Vec<Point>, whole: [Point; 3]) -> impl Iterator<Item = ([Point; 3], f64)> {
    (2..polygon.len())
        .map(move |last| [polygon[0], polygon[last - 1], polygon[last]])
        .map(|corners| (corners, signed_area(corners)))
        .filter(move |&(_, area)| area > ROUNDING * signed_area(whole))
}

/// The least and the greatest value.
pub fn span(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let empty = [f64::INFINITY, f64::NEG_INFINITY];
    values.into_iter().fold(empty, |[low, high], value| [low.min(value), high.max(value)])
}

/// The part of a convex polygon where `coordinate` lies between `low` and `high`.
fn clip(polygon: &[Point], coordinate: impl Fn(&Point) -> f64, low: f64, high: f64) -> Vec<Point> {
    let mut kept = Vec::with_capacity(polygon.len() + 2);
    for (start, end) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (from, to) = (coordinate(start), coordinate(end));
        if (low..=high).contains(&from) {
            kept.push(*start);
        }
        for line in if from < to { [low, high] } else { [high, low] } {
            if from.min(to) < line && line < from.max(to) {
                kept.push(between(*start, *end, (line - from) / (to - from)));
            }
        }
    }
    kept
}
