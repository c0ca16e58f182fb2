//! Conforming meshes of triangles, and their refinement.

mod adapt;
mod refine;

pub use adapt::{Bisection, Guide};

use serde::{Deserialize, Serialize};

use crate::Point;

/// Side `side` of a triangle runs from its corner `side` to the next.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Side {
    pub triangle: usize,
    pub side: usize,
}

impl Side {
    /// The triangle's corners at the start and the end of this side.
    pub fn corners(self) -> [usize; 2] {
        [self.side, (self.side + 1) % 3]
    }
}

/// What an edge lies on. It is named once, on the first mesh, and its halves keep the name.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Line {
    Inner,
    /// A step in strength within the soil.
    Seam,
    Surface,
    /// Under the footing.
    Base,
    /// Beside an embedded footing.
    Face,
    /// The centre line of a half model.
    Axis,
    /// The sides and the bottom of the box.
    Wall,
    Floor,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Edge {
    pub line: Line,
    /// In the order of `inner`. `outer` runs the other way.
    pub ends: [usize; 2],
    pub inner: Side,
    /// `None` on the boundary.
    pub outer: Option<Side>,
}

/// Corners turn from +x towards +z.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mesh {
    pub points: Vec<Point>,
    pub triangles: Vec<[usize; 3]>,
    pub edges: Vec<Edge>,
    /// The edge along each side of each triangle.
    pub triangle_edges: Vec<[usize; 3]>,
    /// After a refinement, the triangle of the coarser mesh that each one lies in.
    pub parents: Vec<usize>,
}

impl Mesh {
    fn new(points: Vec<Point>, triangles: Vec<[usize; 3]>) -> Self {
        let mut sides = Vec::with_capacity(3 * triangles.len());
        for (triangle, corners) in triangles.iter().enumerate() {
            for side in 0..3 {
                let (start, end) = (corners[side], corners[(side + 1) % 3]);
                sides.push(((start.min(end), start.max(end)), Side { triangle, side }));
            }
        }
        sides.sort_by_key(|&(ends, _)| ends);
        let mut triangle_edges = vec![[0; 3]; triangles.len()];
        let mut edges = Vec::new();
        for shared in sides.chunk_by(|a, b| a.0 == b.0) {
            for (_, side) in shared {
                triangle_edges[side.triangle][side.side] = edges.len();
            }
            let inner = shared[0].1;
            let ends = inner.corners().map(|corner| triangles[inner.triangle][corner]);
            let outer = shared.get(1).map(|&(_, side)| side);
            edges.push(Edge { line: Line::Inner, ends, inner, outer });
        }
        Self { points, triangles, edges, triangle_edges, parents: Vec::new() }
    }

    /// With the line that each side of each triangle lies on.
    pub fn named(points: Vec<Point>, triangles: Vec<[usize; 3]>, lines: &[[Line; 3]]) -> Self {
        let mut mesh = Self::new(points, triangles);
        for edge in &mut mesh.edges {
            edge.line = lines[edge.inner.triangle][edge.inner.side];
        }
        mesh
    }

    /// The rectangles between increasing `xs` and `zs`, halved by diagonals that alternate and
    /// meet at `(xs[hub], zs[0])`.
    pub fn union_jack(xs: &[f64], zs: &[f64], hub: usize) -> Self {
        let points = zs.iter().flat_map(|&z| xs.iter().map(move |&x| Point::new(x, z))).collect();
        let mut triangles = Vec::new();
        for row in 0..zs.len() - 1 {
            for column in 0..xs.len() - 1 {
                let a = row * xs.len() + column;
                let (b, c, d) = (a + 1, a + 1 + xs.len(), a + xs.len());
                let falls = (row + column + hub).is_multiple_of(2);
                triangles.extend(if falls {
                    [[a, b, c], [a, c, d]]
                } else {
                    [[a, b, d], [b, c, d]]
                });
            }
        }
        Self::new(points, triangles)
    }

    pub fn corners(&self, triangle: usize) -> [Point; 3] {
        self.triangles[triangle].map(|point| self.points[point])
    }

    pub fn ends(&self, edge: &Edge) -> [Point; 2] {
        edge.ends.map(|point| self.points[point])
    }

    pub fn length(&self, edge: &Edge) -> f64 {
        let [start, end] = self.ends(edge);
        start.distance(end)
    }

    /// The unit normal out of the edge's inner triangle, as (x, z).
    pub fn normal(&self, edge: &Edge) -> [f64; 2] {
        let ([start, end], length) = (self.ends(edge), self.length(edge));
        [(end.z - start.z) / length, (start.x - end.x) / length]
    }

    pub fn area(&self, triangle: usize) -> f64 {
        signed_area(self.corners(triangle))
    }

    pub fn longest_side(&self, triangle: usize) -> f64 {
        let lengths = self.triangle_edges[triangle].map(|edge| self.length(&self.edges[edge]));
        lengths.into_iter().fold(0.0, f64::max)
    }

    /// The gradient (x, z) of each corner's linear shape function.
    pub fn gradients(&self, triangle: usize) -> [[f64; 2]; 3] {
        let (corners, twice_area) = (self.corners(triangle), 2.0 * self.area(triangle));
        std::array::from_fn(|corner| {
            let (next, last) = (corners[(corner + 1) % 3], corners[(corner + 2) % 3]);
            [(next.z - last.z) / twice_area, (last.x - next.x) / twice_area]
        })
    }
}

pub fn signed_area([a, b, c]: [Point; 3]) -> f64 {
    0.5 * ((b.x - a.x) * (c.z - a.z) - (c.x - a.x) * (b.z - a.z))
}

pub fn centroid([a, b, c]: [Point; 3]) -> Point {
    Point::new((a.x + b.x + c.x) / 3.0, (a.z + b.z + c.z) / 3.0)
}

pub fn shape_functions(triangle: [Point; 3], point: Point) -> [f64; 3] {
    let ([a, b, c], inverse) = (triangle, 1.0 / signed_area(triangle));
    [[point, b, c], [a, point, c], [a, b, point]].map(|part| signed_area(part) * inverse)
}

/// The point that has these shape functions.
pub fn point_at([a, b, c]: [Point; 3], [u, v, w]: [f64; 3]) -> Point {
    Point::new(u * a.x + v * b.x + w * c.x, u * a.z + v * b.z + w * c.z)
}

/// The least and the greatest value.
pub fn span(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let empty = [f64::INFINITY, f64::NEG_INFINITY];
    values.into_iter().fold(empty, |[low, high], value| [low.min(value), high.max(value)])
}

/// The point at `share` of the way. A coordinate that both ends have is kept exactly.
pub fn between(start: Point, end: Point, share: f64) -> Point {
    Point::new(start.x + share * (end.x - start.x), start.z + share * (end.z - start.z))
}
