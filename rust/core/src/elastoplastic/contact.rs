//! Whether the footing, which is glued to the soil, pulls on it at collapse.

use super::model::Model;
use crate::mesh::Mesh;

/// A pull under this share of the footing's load is passed over. That covers the wiggle at its
/// singular edges, and the pull of a strong cell there in clay with a COV of 0.5.
const NOTABLE_SHARE: f64 = 0.05;

/// The side of one element that lies under the footing.
struct Patch {
    length: f64,
    /// Total, with compression positive.
    pressure: f64,
    at_edge: bool,
}

/// The greatest tensile total stress under the base, or 0 if the base pulls on next to nothing.
///
/// `stresses` are those beyond the surcharge, by Gauss point.
pub fn greatest_tension(
    mesh: &Mesh,
    model: &Model,
    stresses: &[[f64; 4]],
    width: f64,
    surcharge: f64,
) -> f64 {
    let patches = patches(mesh, model, stresses, width, surcharge);
    let load: f64 = patches.iter().map(|patch| patch.pressure * patch.length).sum();
    let pull: f64 = patches.iter().map(|patch| (-patch.pressure).max(0.0) * patch.length).sum();
    if pull <= NOTABLE_SHARE * load {
        return 0.0;
    }
    let inner = patches.iter().filter(|patch| !patch.at_edge);
    inner.map(|patch| -patch.pressure).fold(0.0, f64::max)
}

/// Pressures from the reactions, which are in equilibrium, as stresses at a boundary are not.
fn patches(
    mesh: &Mesh,
    model: &Model,
    stresses: &[[f64; 4]],
    width: f64,
    surcharge: f64,
) -> Vec<Patch> {
    let mut patches = Vec::new();
    for (number, (element, stresses)) in model.elements.iter().zip(stresses.chunks(3)).enumerate() {
        let corners = mesh.corners(number);
        for opposite in 0..3 {
            let (start, end) = (corners[(opposite + 1) % 3], corners[(opposite + 2) % 3]);
            let reach = start.x.abs().max(end.x.abs());
            if start.z > 0.0 || end.z > 0.0 || reach > 0.5 * width {
                continue;
            }
            // A side's middle node belongs to this element alone, and takes 2/3 of the side's load.
            let downward = 2 * (3 + opposite) + 1;
            let points = element.points.iter().zip(stresses);
            let reaction: f64 = points.map(|(point, &stress)| point.forces(stress)[downward]).sum();
            let length = (end.x - start.x).abs();
            let pressure = surcharge + 1.5 * reaction / length;
            patches.push(Patch { length, pressure, at_edge: reach == 0.5 * width });
        }
    }
    patches
}
