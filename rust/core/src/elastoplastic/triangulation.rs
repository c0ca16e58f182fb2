//! A conforming mesh of triangles, refined by longest-edge bisection (Rivara 1984).

use std::collections::HashMap;

use crate::Point;

#[derive(Clone, Debug)]
pub struct Triangulation {
    pub vertices: Vec<Point>,
    pub triangles: Vec<[usize; 3]>,
}

impl Triangulation {
    /// The rectangles between these lines, halved so that diagonals meet at `(xs[pole], zs[0])`.
    pub fn union_jack(xs: &[f64], zs: &[f64], pole: usize) -> Self {
        let vertices = zs.iter().flat_map(|&z| xs.iter().map(move |&x| Point::new(x, z))).collect();
        let halves = |row: usize, column: usize| {
            let a = row * xs.len() + column;
            let (b, c, d) = (a + 1, a + 1 + xs.len(), a + xs.len());
            let falling = (row + column + pole).is_multiple_of(2);
            if falling { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] }
        };
        let triangles = (0..zs.len() - 1)
            .flat_map(|row| (0..xs.len() - 1).flat_map(move |column| halves(row, column)))
            .collect();
        Self { vertices, triangles }
    }

    pub fn corners(&self, triangle: usize) -> [Point; 3] {
        self.triangles[triangle].map(|vertex| self.vertices[vertex])
    }

    /// The mesh with the `marked` triangles halved, and as many others as keep it conforming.
    pub fn bisected(&self, marked: &[usize]) -> Self {
        let mut mesh = self.clone();
        let mut middles = HashMap::new();
        marked.iter().for_each(|&triangle| mesh.halve(triangle, &mut middles));
        loop {
            let count = mesh.triangles.len();
            for triangle in 0..count {
                let [a, b, c] = mesh.triangles[triangle];
                if [edge(a, b), edge(b, c), edge(c, a)].iter().any(|e| middles.contains_key(e)) {
                    mesh.halve(triangle, &mut middles);
                }
            }
            if mesh.triangles.len() == count {
                return mesh;
            }
        }
    }

    /// One half takes the triangle's place and the other goes last.
    fn halve(&mut self, triangle: usize, middles: &mut HashMap<[usize; 2], usize>) {
        let [a, b, c] = self.triangles[triangle];
        let base = |[_, from, to]: [usize; 3]| self.vertices[from].distance(self.vertices[to]);
        let [apex, from, to] = [[b, c, a], [c, a, b]]
            .into_iter()
            .fold([a, b, c], |best, next| if base(next) > base(best) { next } else { best });
        let middle = *middles.entry(edge(from, to)).or_insert_with(|| {
            self.vertices.push(midpoint(self.vertices[from], self.vertices[to]));
            self.vertices.len() - 1
        });
        self.triangles[triangle] = [apex, from, middle];
        self.triangles.push([apex, middle, to]);
    }
}

/// The name of the edge between two vertices, whichever comes first.
pub fn edge(from: usize, to: usize) -> [usize; 2] {
    [from.min(to), from.max(to)]
}

pub fn midpoint(from: Point, to: Point) -> Point {
    Point::new(0.5 * (from.x + to.x), 0.5 * (from.z + to.z))
}

pub fn longest_side([a, b, c]: [Point; 3]) -> f64 {
    a.distance(b).max(b.distance(c)).max(c.distance(a))
}
