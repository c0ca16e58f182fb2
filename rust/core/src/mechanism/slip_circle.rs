//! The optimised slip circle on clay (Raymond 1967; Reddy & Srinivasan 1967).
//!
//! The footing and a segment of soil turn as one body about a centre on or above the surface.
//! The segment is symmetric about that centre, so its weight does no work, and moments give
//! p = q + R ∫ c dl / (B |x_centre|).

use std::f64::consts::{FRAC_PI_2, PI};

use super::tracer::{Arc, cells};
use crate::{CellGround, Error, Ground, Interrupt, Point, Profile, Result};

/// The least depth over the half chord. Flatter arcs lose digits, and gain under 1e-5.
const FLATTEST: f64 = 1e-3;
/// The spacing of the first exits and depths tried, as a ratio.
const SEED_RATIO: f64 = 1.25;
/// The most boundaries between rows or layers that are tried as depths.
const MOST_BOUNDARIES: usize = 128;
/// The number of first circles that are refined.
const STARTS: usize = 8;
/// A limit on refinement, which can crawl along a crease.
const MOST_MOVES: usize = 2000;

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
    fn resistance(self, ground: &Ground, arc: &Arc) -> f64 {
        let isotropic = ground.strength().along_arc(arc);
        if self.ratio == 1.0 {
            return isotropic;
        }
        let phase = 2.0 * self.psi * arc.centre.x.signum();
        let harmonic = match ground {
            Ground::Cells(ground) => harmonic_on_cells(ground, arc, phase),
            Ground::Layered(ground) => phase.cos() * harmonic_on_layers(&ground.cohesion, arc),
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

/// A circle in the terms of the search, in m. The objective has a crease wherever the lowest point
/// touches a stronger layer, and with the depth as a coordinate the search can follow it.
#[derive(Clone, Copy, Debug)]
struct Circle {
    /// 1 where the soil comes up on the right, and −1 on the left.
    side: f64,
    /// From the footing's edge on that side to the end of the arc.
    exit: f64,
    /// From its other edge to the start of the arc.
    overhang: f64,
    depth: f64,
}

#[derive(Clone, Debug)]
pub struct Minimum {
    pub pressure: f64,
    pub arc: Arc,
    /// Whether the circle touches the edge of the grid or of the search range.
    pub at_limit: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct SlipCircle {
    pub anisotropy: Anisotropy,
    /// How far from the footing's edges the arc may end, in widths.
    pub reach: f64,
}

impl SlipCircle {
    /// The least pressure: a coarse scan of circles, then a pattern search from the best few.
    pub fn search(&self, ground: &Ground, width: f64, interrupt: &Interrupt) -> Result<Minimum> {
        let (room, deepest) = match ground {
            Ground::Cells(CellGround { grid, .. }) => (grid.half_width(), grid.depth()),
            Ground::Layered(_) => (f64::INFINITY, f64::INFINITY),
        };
        let farthest = (self.reach * width).min(room - 0.5 * width);
        let search = Search { anisotropy: self.anisotropy, ground, width, farthest, deepest };
        let mut starts = search.scan(interrupt)?;
        starts.truncate(STARTS);
        let refined = starts.into_iter().map(|start| search.refine(start, interrupt));
        let best = refined.collect::<Result<Vec<_>>>()?.into_iter().min_by(by_pressure);
        let (pressure, circle) = best.filter(|best| best.0.is_finite()).ok_or_else(|| {
            Error::Input("no slip circle fits in this grid. Make it wider or deeper".into())
        })?;
        Ok(Minimum {
            pressure: pressure.max(0.0) + ground.surcharge(),
            arc: search.arc(circle),
            at_limit: circle.exit > 0.999 * farthest || circle.depth > 0.999 * deepest,
        })
    }
}

/// A net pressure and its circle.
type Trial = (f64, Circle);

fn by_pressure(a: &Trial, b: &Trial) -> std::cmp::Ordering {
    a.0.total_cmp(&b.0)
}

struct Search<'a> {
    anisotropy: Anisotropy,
    ground: &'a Ground,
    width: f64,
    farthest: f64,
    deepest: f64,
}

impl Search<'_> {
    fn half_chord(&self, circle: Circle) -> f64 {
        0.5 * (self.width + circle.exit + circle.overhang)
    }

    fn arc(&self, circle: Circle) -> Arc {
        let (half_chord, depth) = (self.half_chord(circle), circle.depth);
        let height = (half_chord - depth) * (half_chord + depth) / (2.0 * depth);
        let centre = Point::new(0.5 * circle.side * (circle.exit - circle.overhang), -height);
        let half_angle = half_chord.atan2(height);
        Arc {
            centre,
            radius: height + depth,
            sweep: FRAC_PI_2 - half_angle..FRAC_PI_2 + half_angle,
        }
    }

    /// The nearest circle that is allowed, with its net pressure.
    fn trial(&self, mut circle: Circle) -> Trial {
        circle.exit = circle.exit.clamp(0.0, self.farthest);
        circle.overhang = circle.overhang.clamp(0.0, circle.exit);
        let half_chord = self.half_chord(circle);
        circle.depth = circle.depth.max(FLATTEST * half_chord).min(half_chord);
        if circle.overhang == circle.exit || FLATTEST * half_chord > self.deepest {
            return (f64::INFINITY, circle);
        }
        circle.depth = circle.depth.min(self.deepest);
        let arc = self.arc(circle);
        let moment = arc.radius * self.anisotropy.resistance(self.ground, &arc);
        (moment / (self.width * arc.centre.x.abs()), circle)
    }

    /// The depths to scan: a geometric series, and the boundaries that a circle may graze.
    fn depths(&self) -> Vec<f64> {
        let most = self.deepest.min(0.5 * self.width + self.farthest);
        let mut boundaries: Vec<f64> = match self.ground {
            Ground::Cells(CellGround { grid, .. }) => {
                (1..=grid.nz).map(|row| row as f64 * grid.cell).collect()
            }
            Ground::Layered(ground) => {
                ground.cohesion.layers().iter().skip(1).map(|layer| layer.top).collect()
            }
        };
        boundaries.retain(|&depth| depth <= most);
        let stride = boundaries.len().div_ceil(MOST_BOUNDARIES).max(1);
        series(most, 0.05 * self.width).chain(boundaries.into_iter().step_by(stride)).collect()
    }

    /// The best coarse circle for each side and depth, least pressure first.
    fn scan(&self, interrupt: &Interrupt) -> Result<Vec<Trial>> {
        // On a profile the sides are alike, and an overhang only shortens the load's lever.
        let (sides, overhangs): (&[f64], &[f64]) = match self.ground {
            Ground::Cells(_) => (&[1.0, -1.0], &[0.0, 0.15, 0.35]),
            Ground::Layered(_) => (&[1.0], &[0.0]),
        };
        let mut best = Vec::new();
        for depth in self.depths() {
            for &side in sides {
                interrupt.check()?;
                let circles = series(self.farthest, 0.2 * self.width).flat_map(|exit| {
                    let circle = move |share| Circle { side, exit, overhang: share * exit, depth };
                    overhangs.iter().map(circle)
                });
                let possible = circles.filter(|&circle| depth <= self.half_chord(circle));
                best.extend(possible.map(|circle| self.trial(circle)).min_by(by_pressure));
            }
        }
        best.sort_by(by_pressure);
        Ok(best)
    }

    /// Moves along the axes and diagonals while that helps, and then shortens the step.
    fn refine(&self, mut best: Trial, interrupt: &Interrupt) -> Result<Trial> {
        // Exit, depth and overhang.
        const MOVES: [[f64; 3]; 7] = [
            [1.0, 0.0, 0.0],
            [0.0, 1.0, 0.0],
            [1.0, 1.0, 0.0],
            [1.0, -1.0, 0.0],
            [0.0, 0.0, 1.0],
            [1.0, 0.0, 1.0],
            [1.0, 0.0, -1.0],
        ];
        let (moves, least_step) = match self.ground {
            Ground::Cells(_) => (&MOVES[..], 3e-4),
            Ground::Layered(_) => (&MOVES[..4], 1e-7),
        };
        let mut step: f64 = 0.125;
        for _ in 0..MOST_MOVES {
            interrupt.check()?;
            let before = best.0;
            for [exit, depth, overhang] in moves {
                for signed in [step, -step] {
                    let (mut circle, length) = (best.1, signed * self.half_chord(best.1));
                    circle.exit += exit * length;
                    circle.overhang += overhang * length;
                    circle.depth *= 1.0 + depth * signed;
                    best = std::cmp::min_by(best, self.trial(circle), by_pressure);
                }
            }
            if best.0 >= before * (1.0 - 1e-13) {
                step /= 3.0;
                if step < least_step {
                    break;
                }
            }
        }
        Ok(best)
    }
}

/// A geometric series from `first` down to about `last`. It always holds `first`.
fn series(first: f64, last: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(first), move |&at| (at > last).then_some(at / SEED_RATIO))
}
