//! Conforming meshes of triangles, and their refinement.

mod refine;

use crate::Point;

/// Side `side` of a triangle runs from its corner `side` to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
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

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// In the order of `inner`. `outer` runs the other way.
    pub ends: [usize; 2],
    pub inner: Side,
    /// `None` on the boundary.
    pub outer: Option<Side>,
}

/// Corners turn from +x towards +z.
#[derive(Clone, Debug)]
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
            edges.push(Edge { ends, inner, outer: shared.get(1).map(|&(_, side)| side) });
        }
        Self { points, triangles, edges, triangle_edges, parents: Vec::new() }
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

/// The point at `share` of the way. A coordinate that both ends have is kept exactly.
pub fn between(start: Point, end: Point, share: f64) -> Point {
    Point::new(start.x + share * (end.x - start.x), start.z + share * (end.z - start.z))
}
