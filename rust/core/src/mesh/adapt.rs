//! Bisection of one triangle at a time, along directions that the caller chooses.

use std::collections::BinaryHeap;

use super::{Line, Mesh, signed_area};
use crate::Point;

/// A triangle's error goes with about this power of its size squared, besides its area.
const DECAY: f64 = 0.75;
/// A neighbour is split first only if it would rather lose a side this much longer, squared.
const RELUCTANCE: f64 = 1.2;
/// The furthest that one bisection passes itself on. Lengths that differ from one triangle to the
/// next could send it round in a circle.
const LONGEST_PATH: usize = 12;
const NONE: usize = usize::MAX;

/// How to bisect.
pub trait Guide {
    /// The square of the length that each side counts as having. `parent` is the triangle of the
    /// coarser mesh that this one lies in.
    fn squares(&self, parent: usize, corners: [Point; 3]) -> [f64; 3];

    /// Where to put a new point on a side.
    fn cut(&self, start: Point, end: Point) -> Point;
}

#[derive(Clone, Copy)]
struct Triangle {
    corners: [usize; 3],
    neighbours: [usize; 3],
    lines: [Line; 3],
    squares: [f64; 3],
    parent: usize,
    error: f64,
    /// How often its place has been taken by a half of it.
    version: u32,
}

pub struct Bisection<'a, G> {
    guide: &'a G,
    points: Vec<Point>,
    triangles: Vec<Triangle>,
    /// The bits of a positive float sort as it does.
    worst: BinaryHeap<(u64, usize, u32)>,
}

impl<'a, G: Guide> Bisection<'a, G> {
    pub fn new(mesh: &Mesh, errors: &[f64], guide: &'a G) -> Self {
        let triangle = |index: usize| {
            let edges = mesh.triangle_edges[index].map(|edge| &mesh.edges[edge]);
            let other = |edge: &super::Edge| match edge.outer {
                Some(outer) if outer.triangle != index => outer.triangle,
                Some(_) => edge.inner.triangle,
                None => NONE,
            };
            Triangle {
                corners: mesh.triangles[index],
                neighbours: edges.map(other),
                lines: edges.map(|edge| edge.line),
                squares: guide.squares(index, mesh.corners(index)),
                parent: index,
                error: errors[index].max(0.0),
                version: 0,
            }
        };
        let triangles: Vec<_> = (0..mesh.triangles.len()).map(triangle).collect();
        let worst = triangles.iter().enumerate().map(|(k, at)| (at.error.to_bits(), k, 0));
        Self { guide, points: mesh.points.clone(), worst: worst.collect(), triangles }
    }

    /// Bisects the worst triangle again and again, predicting the errors of its halves, until
    /// there are `goal` triangles or none has any error.
    pub fn until(mut self, goal: usize) -> Mesh {
        while self.triangles.len() < goal {
            match self.worst.pop() {
                Some((error, index, version)) if error > 0 => self.bisect(index, version),
                _ => break,
            }
        }
        self.into_mesh()
    }

    /// Bisects each triangle that has an error once.
    pub fn once(mut self) -> Mesh {
        let marked = std::mem::take(&mut self.worst).into_sorted_vec();
        for (_, index, version) in marked.into_iter().filter(|entry| entry.0 > 0) {
            self.bisect(index, version);
        }
        self.into_mesh()
    }

    fn into_mesh(self) -> Mesh {
        let lines: Vec<_> = self.triangles.iter().map(|triangle| triangle.lines).collect();
        let corners = self.triangles.iter().map(|triangle| triangle.corners).collect();
        let parents = self.triangles.iter().map(|triangle| triangle.parent).collect();
        Mesh { parents, ..Mesh::named(self.points, corners, &lines) }
    }

    /// Rivara's (1984) rule: follow longest sides to one that its two triangles agree on.
    fn bisect(&mut self, index: usize, version: u32) {
        while self.triangles[index].version == version {
            let (mut at, mut side) = (index, self.longest(index));
            for _ in 0..LONGEST_PATH {
                let next = self.triangles[at].neighbours[side];
                if next == NONE {
                    break;
                }
                let (squares, longest) = (self.triangles[next].squares, self.longest(next));
                if squares[longest] < RELUCTANCE * squares[self.side_facing(next, at)] {
                    break;
                }
                (at, side) = (next, longest);
            }
            self.split(at, side);
        }
    }

    fn longest(&self, index: usize) -> usize {
        let squares = self.triangles[index].squares;
        (1..3).fold(0, |best, side| if squares[side] > squares[best] { side } else { best })
    }

    fn side_facing(&self, index: usize, neighbour: usize) -> usize {
        let sides = self.triangles[index].neighbours;
        sides.iter().position(|&other| other == neighbour).expect("neighbours are mutual")
    }

    fn split(&mut self, index: usize, side: usize) {
        let Triangle { corners, neighbours, .. } = self.triangles[index];
        let [start, end] = [side, (side + 1) % 3].map(|corner| self.points[corners[corner]]);
        self.points.push(self.guide.cut(start, end));
        let (other, count) = (neighbours[side], self.triangles.len());
        if other == NONE {
            return self.halve(index, side, [NONE; 2]);
        }
        let facing = self.side_facing(other, index);
        self.halve(index, side, [count + 1, other]);
        self.halve(other, facing, [count, index]);
    }

    /// At the newest point. The half at the side's start takes the triangle's place, and `across`
    /// are the triangles that will face the two halves.
    fn halve(&mut self, index: usize, side: usize, across: [usize; 2]) {
        let (whole, middle, new) =
            (self.triangles[index], self.points.len() - 1, self.triangles.len());
        let order = [0, 1, 2].map(|step| (side + step) % 3);
        let [a, b, c] = order.map(|corner| whole.corners[corner]);
        let [ab, bc, ca] = order.map(|side| whole.lines[side]);
        let [_, past_bc, past_ca] = order.map(|side| whole.neighbours[side]);
        if past_bc != NONE {
            let facing = self.side_facing(past_bc, index);
            self.triangles[past_bc].neighbours[facing] = new;
        }
        let area = |corners: [usize; 3]| signed_area(corners.map(|point| self.points[point]));
        let half = |corners: [usize; 3], neighbours, lines, version| {
            let squares = self.guide.squares(whole.parent, corners.map(|at| self.points[at]));
            let size = squares.iter().sum::<f64>() / whole.squares.iter().sum::<f64>();
            let error = whole.error * area(corners) / area(whole.corners) * size.powf(DECAY);
            Triangle { corners, neighbours, lines, squares, parent: whole.parent, error, version }
        };
        let first = half(
            [a, middle, c],
            [across[0], new, past_ca],
            [ab, Line::Inner, ca],
            whole.version + 1,
        );
        let second = half([middle, b, c], [across[1], past_bc, index], [ab, bc, Line::Inner], 0);
        self.triangles[index] = first;
        self.triangles.push(second);
        self.worst.push((first.error.to_bits(), index, first.version));
        self.worst.push((second.error.to_bits(), new, 0));
    }
}

#[test]
fn adapting_keeps_the_area_and_leaves_no_hanging_point() {
    struct Skewed;
    impl Guide for Skewed {
        fn squares(&self, parent: usize, corners: [Point; 3]) -> [f64; 3] {
            std::array::from_fn(|side| {
                let (start, end) = (corners[side], corners[(side + 1) % 3]);
                (end.x - start.x).powi(2) * (1 + 7 * (parent % 2)) as f64
                    + (end.z - start.z).powi(2)
            })
        }

        fn cut(&self, start: Point, end: Point) -> Point {
            super::between(start, end, 0.45)
        }
    }
    let coarse = Mesh::union_jack(&[0.0, 1.0, 3.0], &[0.0, 0.5, 2.0], 1);
    let errors: Vec<f64> = (0..8).map(|k| f64::from(k * k)).collect();
    let mesh = Bisection::new(&coarse, &errors, &Skewed).until(500);
    let areas: Vec<f64> = (0..mesh.triangles.len()).map(|index| mesh.area(index)).collect();
    assert!(areas.len() >= 500 && areas.iter().all(|&area| area > 0.0));
    assert!((areas.iter().sum::<f64>() - 6.0).abs() < 1e-12);
    // A hanging point would leave edges with one triangle inside the rectangle.
    let boundary = mesh.edges.iter().filter(|edge| edge.outer.is_none());
    assert!((boundary.map(|edge| mesh.length(edge)).sum::<f64>() - 10.0).abs() < 1e-12);
}
