//! The optimised slip circle on clay (Raymond 1967; Reddy & Srinivasan 1967).
//!
//! The footing and a segment of soil turn as one body about a centre on or above the surface.
//! The segment is symmetric about that centre, so its weight does no work, and moments give
//! p = q + R ∫ c dl / (B |x_centre|).

mod anisotropy;

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

pub use anisotropy::Anisotropy;

use super::tracer::Arc;
use crate::{CellGround, Error, Interrupt, PlainGround, Point, Result};

/// The least depth over the half chord. Flatter arcs lose digits, and gain under 1e-5.
const FLATTEST: f64 = 1e-3;
/// The overhangs of the first circles, as shares of the exit, and the ratio between their exits.
/// Most minima have no overhang, so those circles lie closest.
const OVERHANGS: [(f64, f64); 3] = [(0.0, 1.07), (0.15, 1.25), (0.35, 1.25)];
/// The most boundaries between rows or layers that are tried as depths.
const MOST_BOUNDARIES: usize = 128;
/// A limit on refinement, which can crawl along a crease.
const MOST_MOVES: usize = 200;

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
    /// The least pressure: scans of circles, each followed by pattern searches from the best.
    pub fn search(
        &self,
        ground: &PlainGround,
        width: f64,
        interrupt: &Interrupt,
    ) -> Result<Minimum> {
        let (room, deepest) = match ground {
            PlainGround::Cells(CellGround { grid, .. }) => (grid.half_width(), grid.depth()),
            PlainGround::Layered(_) => (f64::INFINITY, f64::INFINITY),
        };
        let farthest = (self.reach * width).min(room - 0.5 * width);
        let search = Search { anisotropy: self.anisotropy, ground, width, farthest, deepest };
        let refined = |trials: &[Trial], count: usize, steps: Range<f64>| {
            let each = trials.iter().take(count).map(|&at| search.refine(at, &steps, interrupt));
            each.collect::<Result<_>>().map(ranked)
        };
        let rough = refined(&search.scan(interrupt)?, 30, 0.01..0.05)?;
        let near = rough.iter().take(3).flat_map(|&(_, circle)| search.scan_around(circle));
        let close = refined(&ranked(near.collect()), 10, 1e-3..0.01)?;
        let best = refined(&close, 1, 1e-7..1e-3)?;
        let &(pressure, circle) = best.first().ok_or_else(|| {
            Error::Input("no slip circle fits in this grid. Make it wider or deeper".into())
        })?;
        let touches = circle.exit > 0.999 * farthest || circle.depth > 0.999 * deepest;
        Ok(Minimum {
            pressure: pressure.max(0.0) + ground.surcharge(),
            arc: search.arc(circle),
            at_limit: touches && pressure > 0.0,
        })
    }
}

/// A net pressure and its circle.
type Trial = (f64, Circle);

fn by_pressure(a: &Trial, b: &Trial) -> std::cmp::Ordering {
    a.0.total_cmp(&b.0)
}

/// The possible circles, least pressure first, each once.
fn ranked(mut trials: Vec<Trial>) -> Vec<Trial> {
    trials.retain(|trial| trial.0.is_finite());
    trials.sort_by(by_pressure);
    trials.dedup_by_key(|trial| trial.0);
    trials
}

struct Search<'a> {
    anisotropy: Anisotropy,
    ground: &'a PlainGround,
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
            PlainGround::Cells(CellGround { grid, .. }) => {
                (1..=grid.nz).map(|row| row as f64 * grid.cell).collect()
            }
            PlainGround::Layered(ground) => {
                ground.cohesion.layers().iter().skip(1).map(|layer| layer.top).collect()
            }
        };
        boundaries.retain(|&depth| depth <= most);
        let stride = boundaries.len().div_ceil(MOST_BOUNDARIES).max(1);
        series(most, 0.08 * self.width, 1.15)
            .chain(boundaries.into_iter().step_by(stride))
            .collect()
    }

    /// The best coarse circle for each side, depth and overhang.
    fn scan(&self, interrupt: &Interrupt) -> Result<Vec<Trial>> {
        // On a profile the sides are alike, and an overhang only shortens the load's lever.
        let (sides, overhangs): (&[f64], &[_]) = match self.ground {
            PlainGround::Cells(_) => (&[1.0, -1.0], &OVERHANGS),
            PlainGround::Layered(_) => (&[1.0], &OVERHANGS[..1]),
        };
        let mut best = Vec::new();
        for depth in self.depths() {
            for &side in sides {
                interrupt.check()?;
                for &(share, ratio) in overhangs {
                    let circles = series(self.farthest, 0.2 * self.width, ratio)
                        .map(|exit| Circle { side, exit, overhang: share * exit, depth })
                        .filter(|&circle| depth <= self.half_chord(circle));
                    best.extend(circles.map(|circle| self.trial(circle)).min_by(by_pressure));
                }
            }
        }
        Ok(ranked(best))
    }

    /// The best circle at each of some depths near this one's. A pattern search alone stalls on
    /// cells, where every strong corner that the arc clips makes a local minimum.
    fn scan_around(&self, circle: Circle) -> impl Iterator<Item = Trial> {
        let shifts = || (-6..=6).map(|step| 0.025 * f64::from(step));
        shifts().filter_map(move |down| {
            let trials = shifts().map(|out| {
                let exit = circle.exit + 1.5 * out * self.half_chord(circle);
                self.trial(Circle { exit, depth: circle.depth * (1.0 + down), ..circle })
            });
            trials.min_by(by_pressure)
        })
    }

    /// Moves along the axes and diagonals while that helps, and then shortens the step.
    fn refine(&self, mut best: Trial, steps: &Range<f64>, interrupt: &Interrupt) -> Result<Trial> {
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
        let moves = match self.ground {
            PlainGround::Cells(_) => &MOVES[..],
            PlainGround::Layered(_) => &MOVES[..4],
        };
        let mut step = steps.end;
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
                if step < steps.start {
                    break;
                }
            }
        }
        Ok(best)
    }
}

/// A geometric series from `first` down to about `last`. It always holds `first`.
fn series(first: f64, last: f64, ratio: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(first), move |&at| (at > last).then_some(at / ratio))
}
