//! Strength that depends on direction, integrated exactly along an arc.

use std::f64::consts::PI;

use crate::mechanism::tracer::{Arc, cells};
use crate::{CellGround, PlainGround, Profile};

/// Casagrande & Carillo's strength c (k + (1 − k) cos² i), where the major principal stress is at
/// i from the vertical and at ψ from the slip line (Al-Shamrani & Moghal 2015, Eq. 3).
#[derive(Clone, Copy, Debug)]
pub struct Anisotropy {
    /// k, the horizontal strength over the vertical.
    pub ratio: f64,
    pub psi: f64,
}

impl Anisotropy {
    pub const NONE: Self = Self { ratio: 1.0, psi: 0.25 * PI };

    /// ∫ c dl along an arc whose soil moves towards its centre's side of the footing.
    ///
    /// At u from the lowest point towards the footing, i = π/2 − u − ψ. So at the arc's own angle
    /// t the strength is c ((1 + k) + (1 − k) cos(2t ± 2ψ)) / 2.
    pub(super) fn resistance(self, ground: &PlainGround, arc: &Arc) -> f64 {
        let isotropic = ground.strength().along_arc(arc);
        if self.ratio == 1.0 {
            return isotropic;
        }
        let phase = 2.0 * self.psi * arc.centre.x.signum();
        let harmonic = match ground {
            PlainGround::Cells(ground) => harmonic_on_cells(ground, arc, phase),
            PlainGround::Layered(ground) => phase.cos() * harmonic_on_layers(&ground.cohesion, arc),
        };
        0.5 * ((1.0 + self.ratio) * isotropic + (1.0 - self.ratio) * harmonic)
    }
}

/// ∫ c cos(2t + phase) dl.
fn harmonic_on_cells(ground: &CellGround, arc: &Arc, phase: f64) -> f64 {
    let cohesion = ground.cohesion.as_slice().expect("grounds are row-major");
    let mut sum = 0.0;
    let mut before = (2.0 * arc.sweep.start + phase).sin();
    cells::arc_pieces(&ground.grid, arc, |cell, piece| {
        let after = (2.0 * piece.end + phase).sin();
        sum += cohesion[cell] * (after - before);
        before = after;
    });
    0.5 * arc.radius * sum
}

/// ∫ c cos 2t dl, on an arc from surface to surface. By symmetry ∫ c sin 2t dl is 0.
fn harmonic_on_layers(profile: &Profile, arc: &Arc) -> f64 {
    let angle_at = |depth: f64| ((depth - arc.centre.z) / arc.radius).min(1.0).asin();
    let reached = profile.layers().iter().take_while(|layer| layer.top < arc.centre.z + arc.radius);
    let halves = reached.map(|layer| {
        // In the layer, c = level + rise sin t.
        let (level, rise) = (layer.at(arc.centre.z), layer.gradient * arc.radius);
        let primitive = |t: f64| t.cos() * (level * t.sin() + rise * (1.0 - t.cos().powi(2) / 1.5));
        primitive(angle_at(layer.bottom)) - primitive(angle_at(layer.top))
    });
    2.0 * arc.radius * halves.sum::<f64>()
}
