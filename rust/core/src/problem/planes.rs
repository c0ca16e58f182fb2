//! Planes that lie below or above a function that is linear on each piece of a triangle.

use crate::Point;
use crate::ground::{Piece, Soil};
use crate::mesh::{shape_functions, signed_area, span};

/// A plane's values at a triangle's corners.
pub type Plane = [f64; 3];

/// A steep plane could leave one corner with next to no strength, so none may fall under this
/// share of the function's least value.
const LEAST_SHARE: f64 = 0.7;

pub fn on_plane(plane: Plane, shapes: [f64; 3]) -> f64 {
    plane[0] * shapes[0] + plane[1] * shapes[1] + plane[2] * shapes[2]
}

pub fn mean(plane: Plane) -> f64 {
    (plane[0] + plane[1] + plane[2]) / 3.0
}

/// A triangle's pieces, with its shape functions at their corners.
#[derive(Default)]
pub struct Patchwork {
    pub triangle: [Point; 3],
    pub pieces: Vec<Piece>,
    pub shapes: Vec<[[f64; 3]; 3]>,
}

impl Patchwork {
    /// `cut` fills in the pieces.
    pub fn fill(&mut self, triangle: [Point; 3], cut: impl FnOnce(&mut Vec<Piece>)) {
        self.triangle = triangle;
        cut(&mut self.pieces);
        let shapes = |piece: &Piece| piece.corners.map(|corner| shape_functions(triangle, corner));
        self.shapes.clear();
        self.shapes.extend(self.pieces.iter().map(shapes));
    }

    pub fn soils(&self) -> impl Iterator<Item = &Soil> {
        self.pieces.iter().flat_map(|piece| &piece.soils)
    }

    pub fn function(&self, at: impl Fn(&Piece) -> [f64; 3]) -> Function<'_> {
        let values: Vec<_> = self.pieces.iter().map(at).collect();
        let mut moments = [0.0; 3];
        for ((piece, shapes), values) in self.pieces.iter().zip(&self.shapes).zip(&values) {
            let total: f64 = values.iter().sum();
            for (shapes, value) in shapes.iter().zip(values) {
                for (moment, shape) in moments.iter_mut().zip(shapes) {
                    *moment += piece.area * shape * (total + value);
                }
            }
        }
        let area = signed_area(self.triangle);
        Function { shapes: &self.shapes, values, fitted: moments.map(|moment| moment / area) }
    }
}

pub struct Function<'a> {
    shapes: &'a [[[f64; 3]; 3]],
    values: Vec<[f64; 3]>,
    /// The least-squares plane, but for a constant.
    fitted: Plane,
}

impl Function<'_> {
    /// The least-squares plane with its slope scaled by `tilt`, shifted to lie below the function
    /// and to lie above it.
    fn planes(&self, tilt: f64) -> [Plane; 2] {
        let plane = self.fitted.map(|at| tilt * at);
        let samples = self.shapes.as_flattened().iter().zip(self.values.as_flattened());
        let excess = samples.map(|(&shapes, value)| value - on_plane(plane, shapes));
        span(excess).map(|shift| plane.map(|at| at + shift))
    }

    pub fn plane_below(&self) -> Plane {
        let [least, greatest] = span(self.values.as_flattened().iter().copied());
        let rounding = 1e-12 * greatest.abs();
        let lowest = least - (1.0 - LEAST_SHARE) * least.abs() - rounding;
        let planes = [0.5, 1.0].map(|tilt| self.planes(tilt)[0]).into_iter();
        let sound = planes.filter(|plane| plane.iter().all(|&at| at >= lowest));
        let higher = |best, plane| if mean(plane) > mean(best) + rounding { plane } else { best };
        sound.fold([least; 3], higher).map(|at| if at.abs() > rounding { at } else { 0.0 })
    }

    pub fn plane_above(&self) -> Plane {
        let [flat, tilted] = [0.0, 1.0].map(|tilt| self.planes(tilt)[1]);
        if mean(tilted) < mean(flat) { tilted } else { flat }.map(|at| at.max(0.0))
    }
}
