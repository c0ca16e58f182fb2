//! Bisection of many triangles at once, for the finite elements. It keeps a mesh conforming.

use super::{Mesh, between};
use crate::Point;

impl Mesh {
    /// Bisects the `marked` triangles across their longest sides, and as many others as that needs.
    pub fn bisected(&self, marked: impl IntoIterator<Item = usize>) -> Self {
        let lengths: Vec<f64> = self.edges.iter().map(|edge| self.length(edge)).collect();
        let first_side = |triangle: usize| {
            let of = |side: usize| lengths[self.triangle_edges[triangle][side]];
            (1..3).fold(0, |best, side| if of(side) > of(best) { side } else { best })
        };
        let mut points = self.points.clone();
        let mut cuts = vec![None; self.edges.len()];
        let mut waiting: Vec<usize> = marked.into_iter().collect();
        while let Some(triangle) = waiting.pop() {
            let index = self.triangle_edges[triangle][first_side(triangle)];
            if cuts[index].is_none() {
                let edge = &self.edges[index];
                let [start, end] = self.ends(edge);
                cuts[index] = Some(points.len());
                points.push(between(start, end, 0.5));
                waiting.push(edge.inner.triangle);
                waiting.extend(edge.outer.map(|side| side.triangle));
            }
        }
        self.divided(points, &cuts, first_side)
    }

    /// A triangle with any side cut must have its `first_side` cut.
    fn divided(
        &self,
        points: Vec<Point>,
        cuts: &[Option<usize>],
        first_side: impl Fn(usize) -> usize,
    ) -> Self {
        let mut triangles = Vec::with_capacity(2 * self.triangles.len());
        let mut parents = Vec::new();
        for (triangle, corners) in self.triangles.iter().enumerate() {
            let order = [0, 1, 2].map(|step| (first_side(triangle) + step) % 3);
            let [a, b, c] = order.map(|corner| corners[corner]);
            let [ab, bc, ca] = order.map(|side| cuts[self.triangle_edges[triangle][side]]);
            let Some(middle) = ab else {
                triangles.push(*corners);
                parents.push(triangle);
                continue;
            };
            for (start, end, cut) in [(b, c, bc), (c, a, ca)] {
                match cut {
                    Some(cut) => triangles.extend([[start, cut, middle], [cut, end, middle]]),
                    None => triangles.push([start, end, middle]),
                }
            }
            parents.resize(triangles.len(), triangle);
        }
        Self { parents, ..Self::new(points, triangles) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn refinement_keeps_the_area_and_leaves_no_hanging_point() {
        let mut mesh = Mesh::union_jack(&[0.0, 1.0, 3.0], &[0.0, 0.5, 2.0], 1);
        for step in 0..12 {
            let before = mesh.triangles.len();
            mesh = mesh.bisected((step % 3..before).step_by(5));
            assert!(mesh.triangles.len() > before);
        }
        let areas: Vec<f64> = (0..mesh.triangles.len()).map(|index| mesh.area(index)).collect();
        assert!(areas.iter().all(|&area| area > 0.0));
        assert!((areas.iter().sum::<f64>() - 6.0).abs() < 1e-12);
        // A hanging point would leave edges with one triangle inside the rectangle.
        let boundary = mesh.edges.iter().filter(|edge| edge.outer.is_none());
        assert!((boundary.map(|edge| mesh.length(edge)).sum::<f64>() - 10.0).abs() < 1e-12);
    }
}
