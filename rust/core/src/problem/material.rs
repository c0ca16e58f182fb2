//! The strength of an element that may span many cells or layers, from below and from above.
//!
//! With P the effective mean stress, Mohr-Coulomb's criterion is |deviator| ≤ c cos φ + P sin φ.

use super::planes::{Patchwork, Plane, mean, on_plane};
use crate::Locus;
use crate::bernstein::{lattice, weighted};
use crate::criterion::Cone;
use crate::ground::{Ground, Piece, Soil};
use crate::mesh::{signed_area, span};

/// A second cone is not worth its cost for less than this share of the strength.
const WORTH_A_CONE: f64 = 0.002;
/// Nor is a dilatancy that varies, for less than this share of the friction angle.
const WORTH_GRADING: f64 = 0.002;
/// Where friction varies, cot φ is integrated over strips in which φ grows by at most this factor,
/// from this share of the element's greatest angle. Radon's rule is then good to 10⁻⁶.
const STRIP_RATIO: f64 = 1.2;
const THINNEST_STRIP: f64 = 1e-3;
/// Added to that integral, to be sure.
const QUADRATURE_MARGIN: f64 = 1e-5;

/// Shape functions and weights. The middles of the sides integrate degree 2 exactly.
const MIDDLES: [([f64; 3], f64); 3] =
    [([0.5, 0.5, 0.0], 1.0 / 3.0), ([0.0, 0.5, 0.5], 1.0 / 3.0), ([0.5, 0.0, 0.5], 1.0 / 3.0)];
/// Radon's (1948) seven points integrate degree 5.
const RADON: [([f64; 3], f64); 7] = {
    const ROOT_15: f64 = 3.872_983_346_207_417;
    let (a, b) = ((6.0 - ROOT_15) / 21.0, (6.0 + ROOT_15) / 21.0);
    let (of_a, of_b) = ((155.0 - ROOT_15) / 1200.0, (155.0 + ROOT_15) / 1200.0);
    let (c, d) = (1.0 - 2.0 * a, 1.0 - 2.0 * b);
    [
        ([1.0 / 3.0; 3], 0.225),
        ([c, a, a], of_a),
        ([a, c, a], of_a),
        ([a, a, c], of_a),
        ([d, b, b], of_b),
        ([b, d, b], of_b),
        ([b, b, d], of_b),
    ]
};

/// |deviator| ≤ radius + sine · p
#[derive(Clone, Copy, Debug)]
pub struct Inner {
    pub sine: f64,
    pub radius: Plane,
}

/// A flow that is admissible at these control points is admissible all over the element.
#[derive(Clone, Debug)]
pub struct Outer {
    /// At least sin φ, everywhere.
    pub sines: Plane,
    /// The control points' degree: that of the strain rates, or one more where `sines` vary, since
    /// the flow rule then holds their product.
    pub degree: usize,
    /// For each control point, the mean under its basis function of the radius that the soil has at
    /// that point's sine. With it the power is exact.
    pub radii: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct Material {
    pub locus: Locus,
    /// A stress within all of these is within the criterion at every point of the element.
    pub inner: Vec<Inner>,
    /// `None` if the element cannot flow, as where clay meets sand within it.
    pub outer: Option<Outer>,
}

impl Material {
    /// `expected` is about the least mean stress above the overburden that the element will have.
    pub fn new(ground: &Ground, patches: &Patchwork, degree: usize, expected: Option<f64>) -> Self {
        let largest = patches.pieces.iter().max_by(|a, b| a.area.total_cmp(&b.area));
        let locus = ground.strata[largest.expect("a triangle has a piece").stratum].locus;
        let confinement = span(patches.soils().map(Soil::confinement))[0];
        let pivot = expected.map_or(0.0, |stress| (confinement + stress).max(0.0));
        Self { locus, inner: inner(patches, pivot), outer: outer(ground, patches, degree) }
    }

    /// The conditions on a stress's control point.
    pub fn cones(&self, shapes: [f64; 3]) -> impl Iterator<Item = Cone> {
        self.inner.iter().map(move |cone| self.locus.cone(on_plane(cone.radius, shapes), cone.sine))
    }
}

impl Outer {
    /// About the radius, and the sine, at a point.
    pub fn at(&self, shapes: [f64; 3]) -> (f64, f64) {
        let basis = lattice(self.degree);
        // Each corner's mean lies at its centroid, so the plane through them is stretched.
        let corners = [0, 1, 2].map(|corner| self.radii[basis.sides[corner][0]]);
        let stretch = (self.degree + 3) as f64 / self.degree as f64;
        let radius = mean(corners) + stretch * (on_plane(corners, shapes) - mean(corners));
        (radius, on_plane(self.sines, shapes))
    }

    pub fn sine(&self, point: usize) -> f64 {
        on_plane(self.sines, lattice(self.degree).place(point))
    }
}

/// The radius of the cone of slope `sine` that shares its apex with soil of this `friction`.
pub fn radius_at(sine: f64, friction: f64, soil: &Soil) -> f64 {
    if friction == 0.0 {
        return soil.cohesion;
    }
    sine * (soil.cohesion / friction.tan() + soil.confinement())
}

fn inner(patches: &Patchwork, pivot: f64) -> Vec<Inner> {
    let [least, greatest] = span(patches.soils().map(|soil| soil.friction));
    // The confinement is taken apart, so that a bare surface keeps exactly the strength it needs.
    let confinement =
        || patches.function(|piece| piece.soils.map(|at| at.confinement())).plane_below();
    let confinement = if greatest > 0.0 { confinement() } else { [0.0; 3] };
    let cone = |sine: f64, pivot: f64, strengths: &dyn Fn(&Piece) -> [f64; 3]| {
        let strength = patches.function(strengths).plane_below();
        Inner { sine, radius: [0, 1, 2].map(|at| strength[at] + sine * (confinement[at] - pivot)) }
    };
    let through_apex = || {
        let unconfined = |soil: Soil| Soil { overburden: 0.0, ..soil };
        let sine = least.sin();
        cone(sine, 0.0, &|piece| {
            piece.soils.map(|at| radius_at(sine, piece.friction()[1], &unconfined(at)))
        })
    };
    if least == greatest {
        return vec![through_apex()];
    }
    // McCormick's (1976) envelope of P sin φ: the flattest and the steepest line through the
    // strength at P = pivot. It loses only the product of the changes in P and in φ.
    let through_pivot = |angle: f64| cone(angle.sin(), pivot, &|piece| strengths_at(piece, pivot));
    let flattest = through_pivot(least);
    if least > 0.0 {
        let single = through_apex();
        let strength = mean(single.radius).max(single.sine * pivot);
        if mean(flattest.radius) - mean(single.radius) <= WORTH_A_CONE * strength {
            return vec![single];
        }
    }
    vec![flattest, through_pivot(greatest)]
}

/// The strength at P = `pivot`. It is concave over a piece, so the corners stand for all of it.
fn strengths_at(piece: &Piece, pivot: f64) -> [f64; 3] {
    let [a, b, c] = piece.soils;
    let opposed = |a: Soil, b: Soil| (a.cohesion - b.cohesion) * (a.friction - b.friction) < 0.0;
    // But c cos φ is convex where c rises as φ falls.
    let steepest = (opposed(a, b) || opposed(b, c) || opposed(c, a)).then(|| piece.friction()[1]);
    piece.soils.map(|soil| {
        let of_cohesion = soil.cohesion * steepest.unwrap_or(soil.friction).cos();
        of_cohesion + pivot * soil.friction.sin()
    })
}

fn outer(ground: &Ground, patches: &Patchwork, degree: usize) -> Option<Outer> {
    let [least, greatest] = span(patches.soils().map(|soil| soil.friction));
    let ranges = || patches.pieces.iter().map(Piece::friction);
    if greatest > 0.0 && ranges().any(|[_, greatest]| greatest == 0.0) {
        return None;
    }
    if ranges().any(|[low, high]| high - low > WORTH_GRADING * high) {
        let sines = if least > 0.0 { sines_above(patches) } else { sines_from_zero(patches)? };
        return Some(graded(ground, patches, sines, degree + 1));
    }
    let (sine, basis) = (greatest.sin(), lattice(degree));
    let radii = |piece: &Piece| piece.soils.map(|at| radius_at(sine, piece.friction()[0], &at));
    let radii = match &patches.pieces[..] {
        [_] => {
            let plane = patches.function(radii).plane_above();
            (0..basis.count()).map(|point| on_plane(plane, basis.centroid(point))).collect()
        }
        _ => means(patches, degree, degree > 1, |piece, shapes| on_plane(radii(piece), shapes)),
    };
    Some(Outer { sines: [sine; 3], degree, radii })
}

/// The power of a dilatation θ ≥ |shear| sin φ is θ (c cot φ + p₀′).
fn graded(ground: &Ground, patches: &Patchwork, sines: Plane, degree: usize) -> Outer {
    let mut strips = Patchwork::default();
    let has_cohesion = patches.soils().any(|soil| soil.cohesion > 0.0);
    let mut depths = ground.breaks();
    depths.extend(patches.pieces.iter().filter(|_| has_cohesion).flat_map(strip_depths));
    depths.sort_by(f64::total_cmp);
    depths.dedup();
    strips.fill(patches.triangle, |pieces| ground.cut(patches.triangle, &depths, pieces));
    let apex = |piece: &Piece, shapes: [f64; 3]| {
        let at = |of: fn(&Soil) -> f64| on_plane(piece.soils.each_ref().map(of), shapes);
        at(|soil| soil.cohesion) / at(|soil| soil.friction).tan() + at(Soil::confinement)
    };
    let mut outer = Outer { sines, degree, radii: means(&strips, degree, true, apex) };
    for point in 0..outer.radii.len() {
        outer.radii[point] *= outer.sine(point) * (1.0 + QUADRATURE_MARGIN);
    }
    outer
}

fn strip_depths(piece: &Piece) -> Vec<f64> {
    let by_angle =
        |a: &usize, b: &usize| piece.soils[*a].friction.total_cmp(&piece.soils[*b].friction);
    let ends = [(0..3).min_by(by_angle), (0..3).max_by(by_angle)];
    let [from, to] = ends.map(|corner| piece.corners[corner.expect("there are three")].z);
    let [low, high] = piece.friction();
    let angles = std::iter::successors(Some(high / STRIP_RATIO), |angle| Some(angle / STRIP_RATIO));
    let angles = angles.take_while(|&angle| angle > low.max(THINNEST_STRIP * high));
    angles.map(|angle| from + (to - from) * (angle - low) / (high - low)).collect()
}

/// The sine is concave, so it lies under any of its tangents.
fn sines_above(patches: &Patchwork) -> Plane {
    let tangent = |piece: &Piece| {
        let [low, high] = piece.friction();
        let touch = (low * high).sqrt();
        piece.soils.map(|soil| touch.sin() + touch.cos() * (soil.friction - touch))
    };
    patches.function(tangent).plane_above()
}

/// Where friction fades to 0 the dilatation must fade with it, or its power has no limit. That is
/// possible only along the element's top or bottom.
fn sines_from_zero(patches: &Patchwork) -> Option<Plane> {
    let samples = || patches.pieces.iter().flat_map(|piece| piece.corners.iter().zip(&piece.soils));
    let [top, bottom] = span(patches.triangle.map(|corner| corner.z));
    let rounding = 1e-9 * (bottom - top);
    let zeros = || samples().filter(|(_, soil)| soil.friction == 0.0);
    let level = [top, bottom]
        .into_iter()
        .find(|level| zeros().all(|(corner, _)| (corner.z - level).abs() <= rounding))?;
    let others = samples().filter(|(_, soil)| soil.friction > 0.0);
    let slope = span(others.map(|(corner, soil)| soil.friction / (corner.z - level).abs()))[1];
    slope.is_finite().then(|| patches.triangle.map(|corner| slope * (corner.z - level).abs()))
}

/// A function's mean under each basis function. It takes a piece and that piece's shape functions.
fn means(
    patches: &Patchwork,
    degree: usize,
    is_curved: bool,
    function: impl Fn(&Piece, [f64; 3]) -> f64,
) -> Vec<f64> {
    let basis = lattice(degree);
    let rule = if is_curved { &RADON[..] } else { &MIDDLES[..] };
    let scale = basis.count() as f64 / signed_area(patches.triangle);
    let mut means = vec![0.0; basis.count()];
    for (piece, corners) in patches.pieces.iter().zip(&patches.shapes) {
        for &(within, weight) in rule {
            let part = scale * piece.area * weight * function(piece, within);
            let shapes = weighted(within.into_iter().zip(corners));
            means.iter_mut().zip(basis.basis(shapes)).for_each(|(to, at)| *to += part * at);
        }
    }
    means
}
