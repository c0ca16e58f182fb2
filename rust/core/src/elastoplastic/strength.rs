//! The strength at Gauss points, from ground that may vary within an element.

use super::domain::SKIN;
use crate::mesh::Mesh;
use crate::{Error, PlainGround, Point, Result};

/// Samples along each side of a Gauss point's part of a triangle.
const MOST_SAMPLES: f64 = 32.0;
/// The most that strength may multiply across the top row of elements: kB/c0 = 133.
const STEEPEST_RISE: f64 = 5.0;

/// How one strength stands for several.
#[derive(Clone, Copy, Debug)]
pub enum Average {
    /// The usual rule for lognormal soil (Fenton & Griffiths 2003).
    Geometric,
    /// Leans to the weakest, so that a coarse mesh feels a thin weak seam and is refined there.
    Harmonic,
}

/// Refuses ground that is too weak, somewhere, for this method to be right about it.
pub fn check(ground: &PlainGround, width: f64) -> Result<()> {
    let (void, steep) = match ground {
        PlainGround::Cells(cells) => {
            (cells.cohesion.iter().any(|&strength| strength <= 0.0), false)
        }
        PlainGround::Layered(layered) => {
            let layers = layered.cohesion.layers();
            let void = layers.iter().any(|layer| layer.value <= 0.0 && layer.gradient <= 0.0);
            let skin = layers[0].bottom.min(SKIN * width);
            (void, layers[0].at(skin) > STEEPEST_RISE * layers[0].value)
        }
    };
    let need = if void {
        // Such soil would have no stiffness either, and act as a hole.
        "cohesion above 0 in every cell or layer, since stiffness is in proportion to it"
    } else if steep {
        "more cohesion at the surface: from nearly 0 it rises so fast that the soil fails in a \
         skin thinner than the elements"
    } else {
        return Ok(());
    };
    Err(Error::Input(format!("FiniteElement needs {need}. Use LimitAnalysis()")))
}

/// The strengths of a triangle's three Gauss points.
pub fn at_gauss_points(
    ground: &PlainGround,
    mesh: &Mesh,
    triangle: usize,
    average: Average,
) -> [f64; 3] {
    let corners = mesh.corners(triangle);
    let [a, b, c] = corners;
    let size = mesh.longest_side(triangle);
    let parts = [[a, b, c], [b, c, a], [c, a, b]];
    match ground {
        PlainGround::Cells(cells) => parts.map(|part| {
            let strength = |point| cells.cohesion[cells.grid.locate(point)];
            mean(part, size / cells.grid.cell, average, strength)
        }),
        PlainGround::Layered(layered) => {
            let profile = &layered.cohesion;
            let layer = profile.layer_at((a.z + b.z + c.z) / 3.0);
            let slack = 1e-9 * size;
            let within =
                |corner: &Point| (layer.top - slack..layer.bottom + slack).contains(&corner.z);
            if corners.iter().all(within) {
                parts.map(|part| layer.at(inside(part, 1.0 / 6.0, 1.0 / 6.0).z))
            } else {
                parts.map(|part| mean(part, MOST_SAMPLES, average, |point| profile.at(point.z)))
            }
        }
    }
}

fn inside([a, b, c]: [Point; 3], u: f64, v: f64) -> Point {
    Point::new(a.x + u * (b.x - a.x) + v * (c.x - a.x), a.z + u * (b.z - a.z) + v * (c.z - a.z))
}

/// The mean over the third of a triangle nearest its first corner, mapped from a unit square.
fn mean(corners: [Point; 3], samples: f64, average: Average, at: impl Fn(Point) -> f64) -> f64 {
    let count = samples.ceil().clamp(2.0, MOST_SAMPLES);
    let middles = || (0..count as usize).map(|i| (i as f64 + 0.5) / count);
    let weighted = middles().flat_map(|u| middles().map(move |v| (u, v))).map(|(u, v)| {
        let strength = at(inside(corners, u / 2.0 - u * v / 6.0, v / 2.0 - u * v / 6.0));
        ((3.0 - u - v) / (2.0 * count * count), strength.max(f64::MIN_POSITIVE))
    });
    match average {
        Average::Geometric => weighted.map(|(weight, c)| weight * c.ln()).sum::<f64>().exp(),
        Average::Harmonic => weighted.map(|(weight, c)| weight / c).sum::<f64>().recip(),
    }
}
