//! The first mesh: a constrained Delaunay triangulation of points that are graded towards the
//! poles. They lie on rays from the poles, or on the cells' corners where there are cells.

use std::collections::HashMap;
use std::f64::consts::PI;

use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::Setting;
use super::outline::Segment;
use crate::mesh::{Line, Mesh, between, centroid};
use crate::{Error, Point, Result};

/// A point is left out if it is nearer to a line than this share of the spacing around it.
const CLEARANCE: f64 = 0.3;
/// Rays in a half turn near a pole; half as many far from it.
const RAYS: usize = 8;

impl Setting<'_> {
    pub fn first_mesh(&self) -> Result<Mesh> {
        let segments = self.segments();
        let is_clear = |&(point, spacing): &(Point, f64)| {
            self.holds(point) && segments.iter().all(|at| at.distance(point) > CLEARANCE * spacing)
        };
        let inner = if self.follows_cells() { self.lattice_points() } else { self.ray_points() };
        let inner = inner.into_iter().filter(is_clear).map(|(point, _)| point);
        let mesh = self.triangulated(&segments, inner).ok_or_else(|| {
            Error::Solver("the ground's layers, slope and footing could not be meshed".into())
        })?;
        Ok(self.with_finer_fans(&mesh))
    }

    /// The length that an element may have at a point.
    fn spacing(&self, point: Point) -> f64 {
        let allowed = self.poles.iter().map(|pole| pole.at.distance(point).max(pole.finest));
        allowed.fold(f64::INFINITY, f64::min)
    }

    /// The corners and centres of squares of 2^k cells, whose bisections fall on the cells' edges.
    fn lattice_points(&self) -> Vec<(Point, f64)> {
        let Point { x: origin, .. } = self.origin();
        let reach = (self.right - origin).max(origin - self.left).max(self.floor);
        let side = self.unit() * (reach / self.unit()).log2().ceil().exp2();
        let mut squares = vec![(origin - side, 0.0, side), (origin, 0.0, side)];
        let mut points = Vec::new();
        while let Some((x, z, side)) = squares.pop() {
            let half = 0.5 * side;
            let centre = Point::new(x + half, z + half);
            if x >= self.right || x + side <= self.left || z >= self.floor {
                continue;
            }
            if side > self.spacing(centre) {
                let corners = [(x, z), (x + half, z), (x, z + half), (x + half, z + half)];
                squares.extend(corners.map(|(x, z)| (x, z, half)));
            } else {
                let corners = [(x, z), (x + side, z), (x, z + side), (x + side, z + side)];
                points.extend(corners.map(|(x, z)| (Point::new(x, z), side)));
                points.push((centre, side));
            }
        }
        // A corner that squares share is computed by each, with its own rounding.
        let fine = self.unit() / 1024.0;
        let key = |point: Point| [point.x - origin, point.z].map(|at| (at / fine).round() as i64);
        points.sort_by(|a, b| key(a.0).cmp(&key(b.0)).then(a.1.total_cmp(&b.1)));
        points.dedup_by_key(|point| key(point.0));
        points
    }

    /// Rings that double in radius, each about the pole that is nearest to it.
    fn ray_points(&self) -> Vec<(Point, f64)> {
        let mut points = Vec::new();
        for pole in &self.poles {
            for radius in self.radii(pole.finest) {
                let rays = if radius > self.plastic_reach { RAYS / 2 } else { RAYS };
                let step = PI / rays as f64;
                let ring = (0..2 * rays).map(|ray| pole.at.towards(ray as f64 * step, radius));
                let others = || self.poles.iter().filter(|other| other.at != pole.at);
                // Where two poles' rings meet, the first pole's stand.
                let is_own = |point: &Point| {
                    let crowded =
                        |&(other, _): &(Point, f64)| point.distance(other) < 0.7 * radius * step;
                    others().all(|other| other.at.distance(*point) > 0.999 * radius)
                        && !points.iter().any(crowded)
                };
                let own: Vec<_> = ring.filter(is_own).map(|point| (point, radius * step)).collect();
                points.extend(own);
            }
        }
        points
    }

    fn radii(&self, first: f64) -> impl Iterator<Item = f64> {
        let limit = (self.right - self.left).max(self.floor);
        std::iter::successors(Some(first), |radius| Some(2.0 * radius))
            .take_while(move |&at| at < limit)
    }

    /// The points along a segment, with its ends.
    fn points_along(&self, &Segment { ends: [start, end], .. }: &Segment) -> Vec<Point> {
        let length = start.distance(end);
        let mut shares = vec![0.0, 1.0];
        for pole in self.poles.iter().filter(|_| !self.follows_cells()) {
            for (own, other, from) in [(start, end, 0.0), (end, start, 1.0)] {
                let room = if self.poles.iter().any(|pole| pole.at == other) { 0.4 } else { 0.7 };
                let radii =
                    self.radii(pole.finest).filter(|&at| pole.at == own && at < room * length);
                shares.extend(radii.map(|radius| (from - radius / length).abs()));
            }
        }
        shares.sort_by(f64::total_cmp);
        let mut points = vec![start];
        for &share in &shares[1..] {
            self.subdivide(
                if share == 1.0 { end } else { between(start, end, share) },
                &mut points,
            );
        }
        points
    }

    /// Adds points from the last one up to `end`, at the roundest coordinates, so that parallel
    /// lines have theirs in line.
    fn subdivide(&self, end: Point, points: &mut Vec<Point>) {
        let start = points[points.len() - 1];
        if start.distance(end) <= 1.001 * self.spacing(between(start, end, 0.5)) {
            return points.push(end);
        }
        let is_level = (end.x - start.x).abs() >= (end.z - start.z).abs();
        let [from, to] =
            [start, end].map(|at| if is_level { at.x - self.origin().x } else { at.z });
        let mut step = self.unit() * ((to - from).abs() / self.unit()).log2().ceil().exp2();
        let share = loop {
            let share = ((0.5 * (from + to) / step).round() * step - from) / (to - from);
            if (share - 0.5).abs() <= 0.25 {
                break share;
            }
            step *= 0.5;
        };
        self.subdivide(between(start, end, share), points);
        self.subdivide(end, points);
    }

    fn triangulated(
        &self,
        segments: &[Segment],
        inner: impl Iterator<Item = Point>,
    ) -> Option<Mesh> {
        let mut delaunay = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
        let mut insert = |point: Point| {
            delaunay.insert(spade::mitigate_underflow(Point2::new(point.x, point.z))).ok()
        };
        let mut constraints = Vec::new();
        for segment in segments {
            let handles: Option<Vec<_>> =
                self.points_along(segment).into_iter().map(&mut insert).collect();
            constraints.extend(handles?.windows(2).map(|pair| (pair[0], pair[1], segment.line)));
        }
        // With a point in the air above it, a slope's face is not on the hull, where rounding
        // would leave slivers.
        for point in inner.chain([Point::new(self.right, 0.0)]) {
            insert(point)?;
        }
        let mut names = HashMap::new();
        for (start, end, line) in constraints {
            (delaunay.try_add_constraint(start, end).len() == 1).then_some(())?;
            names.extend([(start, end), (end, start)].map(|(a, b)| ((a.index(), b.index()), line)));
        }
        let position = |vertex: Point2<f64>| Point::new(vertex.x, vertex.y);
        let points: Vec<Point> = delaunay.vertices().map(|at| position(at.position())).collect();
        let faces = delaunay.inner_faces().map(|face| face.vertices().map(|at| at.fix().index()));
        let triangles: Vec<[usize; 3]> =
            faces.filter(|corners| self.holds(centroid(corners.map(|at| points[at])))).collect();
        let name =
            |start: usize, end: usize| names.get(&(start, end)).copied().unwrap_or(Line::Inner);
        let lines: Vec<_> =
            triangles.iter().map(|&[a, b, c]| [name(a, b), name(b, c), name(c, a)]).collect();
        let mesh = Mesh::named(points, triangles, &lines);
        let is_named = |edge: &crate::mesh::Edge| {
            edge.outer.is_some() == matches!(edge.line, Line::Inner | Line::Seam)
        };
        mesh.edges.iter().all(is_named).then_some(mesh)
    }
}
