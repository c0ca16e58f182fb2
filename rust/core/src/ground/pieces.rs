//! A triangle cut into pieces, in each of which every property of the ground is linear.

use super::{Cell, Ground, Soil};
use crate::Point;
use crate::mesh::{between, centroid, signed_area, span};

/// A sliver under this share of its triangle is the rounding of a side that lies on a boundary.
const ROUNDING: f64 = 1e-10;
/// A triangle within a rectangle has at most seven corners.
const MOST_CORNERS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub corners: [Point; 3],
    pub area: f64,
    pub soils: [Soil; 3],
    pub stratum: usize,
    pub cell: Cell,
}

impl Piece {
    /// The least and the greatest angle.
    pub fn friction(&self) -> [f64; 2] {
        span(self.soils.map(|soil| soil.friction))
    }
}

impl Ground {
    /// Fills `pieces`, and cuts at `depths` too, which are in order and hold [`Self::breaks`].
    pub fn cut(&self, triangle: [Point; 3], depths: &[f64], pieces: &mut Vec<Piece>) {
        pieces.clear();
        let least = ROUNDING * signed_area(triangle);
        let cells = self.cells.filter(|_| self.has_factors());
        let whole = Polygon::of(&triangle);
        let height = span(triangle.map(|corner| corner.z));
        let rows = cells.iter().flat_map(|cells| cells.depths_within(height));
        let first = depths.partition_point(|&depth| depth <= height[0]);
        let breaks = depths[first..].iter().copied().take_while(|&depth| depth < height[1]);
        for band in bands(height, rows.chain(breaks)).windows(2) {
            let strip = whole.clipped(|point| point.z, band[0], band[1]);
            let width = span(strip.corners().iter().map(|point| point.x));
            let columns = cells.iter().flat_map(|cells| cells.sides_within(width));
            for band in bands(width, columns.chain(self.water_bends(width))).windows(2) {
                let part = strip.clipped(|point| point.x, band[0], band[1]);
                let parts = part.triangles().filter(|&corners| signed_area(corners) > least);
                pieces.extend(parts.map(|corners| self.piece(corners)));
            }
        }
    }

    fn piece(&self, corners: [Point; 3]) -> Piece {
        let inside = centroid(corners);
        Piece {
            corners,
            area: signed_area(corners),
            soils: corners.map(|corner| self.soil_like(inside, corner)),
            stratum: self.stratum_at(inside.z),
            cell: self.cell_at(inside),
        }
    }

    /// The x at which the water table meets a slope's face and its toe.
    fn water_bends(&self, [from, to]: [f64; 2]) -> impl Iterator<Item = f64> {
        let bends = self.wet_face().map(|(slope, table)| {
            [slope.crest + (slope.toe - slope.crest) * table / slope.height, slope.toe]
        });
        bends.into_iter().flatten().filter(move |&x| from < x && x < to)
    }
}

fn bands(ends: [f64; 2], cuts: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut lines: Vec<f64> = cuts.chain(ends).filter(|line| line.is_finite()).collect();
    lines.sort_unstable_by(f64::total_cmp);
    lines
}

/// A convex polygon.
#[derive(Clone, Copy, Default)]
struct Polygon {
    points: [Point; MOST_CORNERS],
    count: usize,
}

impl Polygon {
    fn of(corners: &[Point]) -> Self {
        let mut polygon = Self::default();
        corners.iter().for_each(|&corner| polygon.push(corner));
        polygon
    }

    fn push(&mut self, point: Point) {
        self.points[self.count] = point;
        self.count += 1;
    }

    fn corners(&self) -> &[Point] {
        &self.points[..self.count]
    }

    fn triangles(self) -> impl Iterator<Item = [Point; 3]> {
        (2..self.count).map(move |last| [0, last - 1, last].map(|corner| self.points[corner]))
    }

    /// The part where `coordinate` lies between `low` and `high`.
    fn clipped(&self, coordinate: impl Fn(&Point) -> f64, low: f64, high: f64) -> Self {
        let mut kept = Self::default();
        for (index, start) in self.corners().iter().enumerate() {
            let end = &self.points[(index + 1) % self.count];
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
}
