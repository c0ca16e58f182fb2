//! The strength of an element that may span many cells or layers, from below and from above.
//!
//! Stresses are measured from the overburden p₀ = q + γz, which is hydrostatic and in equilibrium
//! with the surcharge and the weight. Mohr-Coulomb's criterion is then
//! |deviator| ≤ c cos φ + p₀ sin φ + p sin φ, and neither bound has a body force.

use super::domain::Domain;
use super::pieces::{Piece, pieces, span};
use crate::mesh::signed_area;
use crate::{LayeredGround, Point};

/// |deviator| ≤ radius + sine · p, with a radius that is linear between the element's corners.
#[derive(Clone, Copy, Debug)]
pub struct Cone {
    pub sine: f64,
    pub radius: [f64; 3],
}

#[derive(Clone, Debug)]
pub struct Strength {
    /// A stress within all of these is within the criterion at every point of the element.
    pub inner: Vec<Cone>,
    /// Holds the criterion of every point. `None` if no cone does, as where clay meets sand.
    pub outer: Option<Cone>,
    /// For each corner, the integral of its shape function times the radius that the soil has at
    /// the outer cone's slope: the exact power of a flow with that dilatancy.
    pub power: [f64; 3],
}

impl Strength {
    pub fn of(domain: &Domain, triangle: [Point; 3]) -> Self {
        let pieces = pieces(domain.ground, triangle);
        let angles = || pieces.iter().flat_map(|piece| piece.friction);
        let [least, greatest] = span(angles());
        let radii = |angle: f64, of: &dyn Fn(&Piece) -> Option<f64>| {
            let at = |piece: &Piece, own: f64| {
                std::array::from_fn(|corner| {
                    let depth = piece.corners[corner].z;
                    radius(piece.cohesion[corner], own, domain.overburden(depth), angle)
                })
            };
            let values = pieces.iter().filter_map(|piece| Some((piece, at(piece, of(piece)?))));
            Radii::new(triangle, values)
        };

        // The criterion is concave in φ, so a piece's two extreme angles stand for all between.
        let mut inner = Vec::new();
        if least == 0.0 {
            let clay = radii(0.0, &|piece| (piece.friction[0] == 0.0).then_some(0.0));
            inner.push(Cone { sine: 0.0, radius: clay.plane_below() });
        }
        if greatest > 0.0 {
            let [angle, _] = span(angles().filter(|&angle| angle > 0.0));
            let sand = radii(angle, &|piece| Some(piece.friction[1]).filter(|&own| own > 0.0));
            inner.push(Cone { sine: angle.sin(), radius: sand.plane_below() });
        }
        if least == 0.0 && greatest > 0.0 {
            return Self { inner, outer: None, power: [0.0; 3] };
        }
        let all = radii(greatest, &|piece| Some(piece.friction[0]));
        let outer = Some(Cone { sine: greatest.sin(), radius: all.plane_above() });
        Self { inner, outer, power: all.moments }
    }
}

/// The radius of the cone of slope `angle` that shares its apex with the soil's own.
fn radius(cohesion: f64, friction: f64, overburden: f64, angle: f64) -> f64 {
    let ratio = if friction == angle { 1.0 } else { angle.sin() / friction.sin() };
    cohesion * friction.cos() * ratio + overburden * angle.sin()
}

/// The sine and radius of cones that all soil below `depth` satisfies if it satisfies each.
pub fn cones_below(domain: &Domain, ground: &LayeredGround, depth: f64) -> Vec<(f64, f64)> {
    let mut soils = Vec::new();
    let mut from = depth;
    while from.is_finite() {
        let (cohesion, friction) = (ground.cohesion.layer_at(from), ground.friction.layer_at(from));
        let to = cohesion.bottom.min(friction.bottom);
        let ends = |layer: &crate::Layer| {
            [layer.at(from), layer.at(if layer.gradient == 0.0 { from } else { to })]
        };
        let weakest = span(ends(cohesion))[0].max(0.0);
        let angles = ends(friction).map(|angle| angle.clamp(0.0, std::f64::consts::FRAC_PI_2));
        soils.extend(angles.map(|angle| (weakest, angle, domain.overburden(from))));
        from = to;
    }
    let (clay, sand): (Vec<_>, Vec<_>) = soils.into_iter().partition(|soil| soil.1 == 0.0);
    let cone = |soils: Vec<(f64, f64, f64)>| {
        let [angle, _] = span(soils.iter().map(|soil| soil.1));
        let radii = soils.iter().map(|&(c, own, overburden)| radius(c, own, overburden, angle));
        (angle.sin(), span(radii)[0])
    };
    [clay, sand].into_iter().filter(|soils| !soils.is_empty()).map(cone).collect()
}

/// A function that is linear on each piece of a triangle.
struct Radii {
    /// The shape functions and the value at each corner of each piece.
    samples: Vec<([f64; 3], f64)>,
    /// The integral of the function times each shape function.
    moments: [f64; 3],
    area: f64,
}

impl Radii {
    fn new<'a>(triangle: [Point; 3], values: impl Iterator<Item = (&'a Piece, [f64; 3])>) -> Self {
        let (mut samples, mut moments) = (Vec::new(), [0.0; 3]);
        for (piece, values) in values {
            let total: f64 = values.iter().sum();
            for (corner, value) in piece.corners.into_iter().zip(values) {
                let shapes = shape_functions(triangle, corner);
                for (moment, shape) in moments.iter_mut().zip(shapes) {
                    *moment += piece.area / 12.0 * shape * (total + value);
                }
                samples.push((shapes, value));
            }
        }
        Self { samples, moments, area: signed_area(triangle) }
    }

    /// The least-squares plane with its slope scaled by `tilt`, shifted to lie below the function
    /// and to lie above it.
    fn planes(&self, tilt: f64) -> [[f64; 3]; 2] {
        let plane = self.moments.map(|moment| tilt * 12.0 * moment / self.area);
        let excess = |&(shapes, value): &([f64; 3], f64)| {
            value - shapes.iter().zip(plane).map(|(shape, at)| shape * at).sum::<f64>()
        };
        span(self.samples.iter().map(excess)).map(|shift| plane.map(|at| at + shift))
    }

    fn plane_below(&self) -> [f64; 3] {
        let [least, greatest] = span(self.samples.iter().map(|sample| sample.1));
        let rounding = 1e-12 * greatest;
        // A steep plane could leave one corner with next to no strength.
        let planes = [0.5, 1.0].map(|tilt| self.planes(tilt)[0]).into_iter();
        let sound = planes.filter(|plane| plane.iter().all(|&at| at >= 0.7 * least - rounding));
        let higher = |best, plane| if sum(plane) > sum(best) + rounding { plane } else { best };
        sound.fold([least; 3], higher).map(|at| if at > rounding { at } else { 0.0 })
    }

    fn plane_above(&self) -> [f64; 3] {
        let [flat, tilted] = [0.0, 1.0].map(|tilt| self.planes(tilt)[1]);
        if sum(tilted) < sum(flat) { tilted } else { flat }.map(|at| at.max(0.0))
    }
}

fn sum(values: [f64; 3]) -> f64 {
    values.iter().sum()
}

pub fn shape_functions(triangle: [Point; 3], point: Point) -> [f64; 3] {
    let [a, b, c] = triangle;
    let parts = [[point, b, c], [a, point, c], [a, b, point]];
    parts.map(|part| signed_area(part) / signed_area(triangle))
}
