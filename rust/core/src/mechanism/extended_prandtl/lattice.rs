//! The mechanisms that a search tries, described on the right side alone.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_3;
use std::ops::Range;

use super::geometry::{Mechanism, PLAY, exit_angle, fits};
use crate::mechanism::tracer::Arc;
use crate::{Error, Grid, Point, Result};

/// Fans are integrated from this angle, on through the tip and back through the exit. Arcs graze
/// grid lines at 0° and 90°, where their weights change too fast with the radius to interpolate.
pub(super) const SPLIT: f64 = FRAC_PI_3;

/// In footing widths.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SearchRange {
    pub step: f64,
    /// C lies in a box of this width and depth, centred under the footing.
    pub tip_width: f64,
    pub tip_depth: f64,
    /// E and G lie within this distance of the footing's edges.
    pub reach: f64,
}

/// A position of C.
pub(super) struct Tip {
    pub point: Point,
    pub fan: usize,
    /// β
    pub angle: f64,
    pub wedge_slip: f64,
    pub fan_speed: f64,
    /// How many of the fan's exits have α ≤ β: all, unless C lies beyond B.
    pub exit_count: usize,
    pub mirror: usize,
    /// Whether the lattice ends here.
    outermost: bool,
}

/// A radius that one or more tips share.
pub(super) struct Fan {
    pub radius: f64,
    /// |BG| in steps.
    pub exits: Range<usize>,
    pub tips: Vec<usize>,
}

pub struct Lattice {
    pub(super) width: f64,
    /// In m.
    pub(super) step: f64,
    pub(super) tips: Vec<Tip>,
    /// In order of radius.
    pub(super) fans: Vec<Fan>,
}

/// The mechanism of least dissipation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Minimum {
    pub mechanism: Mechanism,
    /// Per unit settlement rate, in kN/m.
    pub dissipation: f64,
    /// A larger grid or search range might hold a lower one.
    pub at_limit: bool,
}

impl Minimum {
    pub fn pressure(&self, surcharge: f64) -> f64 {
        self.dissipation / self.mechanism.width + surcharge
    }
}

/// The least that one side dissipates at a tip, and which of the fan's exits gives it.
pub(super) type Half = (f64, usize);

impl Lattice {
    /// Every mechanism in the range that also fits the grid, if there is one.
    pub fn new(width: f64, range: SearchRange, grid: Option<&Grid>) -> Result<Self> {
        let step = range.step * width;
        let steps = |length: f64| (length / range.step * (1.0 + PLAY)) as i64;
        let inside = |radius, exit| grid.is_none_or(|grid| fits(grid, width, radius, exit));
        let reached = (1..=steps(range.reach)).take_while(|&k| inside(0.0, k as f64 * step));
        let last_exit = reached.count();
        let pole = Point::new(0.5 * width, 0.0);
        let exits = |radius: f64| (radius / step * (1.0 - PLAY)).ceil() as usize..last_exit + 1;
        let exit_count = |point: Point| {
            let (radius, beta) = (pole.distance(point), point.z.atan2(point.x - pole.x));
            match point.x > pole.x {
                _ if !inside(radius, 0.0) => 0,
                false => exits(radius).len(),
                true => exits(radius)
                    .take_while(|&k| exit_angle(radius, k as f64 * step) <= beta + PLAY)
                    .count(),
            }
        };
        let point = |(i, j): (i64, i64)| Point::new(i as f64 * step, j as f64 * step);

        let columns = steps(0.5 * range.tip_width);
        let places: BTreeMap<(i64, i64), usize> = (-columns..=columns)
            .flat_map(|i| (1..=steps(range.tip_depth)).map(move |j| (i, j)))
            .filter(|&(i, j)| exit_count(point((i, j))) > 0 && exit_count(point((-i, j))) > 0)
            .zip(0..)
            .collect();
        if places.is_empty() {
            return Err(Error::Input(format!(
                "no extended Prandtl mechanism fits the grid and the search range: under a footing \
                 {width} m wide, both must reach more than half of that down and beyond each edge"
            )));
        }
        let tip = |&(i, j): &(i64, i64)| {
            let (at, missing) = (point((i, j)), |place| !places.contains_key(&place));
            let radius = pole.distance(at);
            // With C under an edge the mechanism is one-sided, which is a shape's end and no cut.
            let one_sided = (at.x.abs() - pole.x).abs() < PLAY * width;
            Tip {
                point: at,
                fan: 0,
                angle: at.z.atan2(at.x - pole.x),
                wedge_slip: at.z / radius,
                fan_speed: (at.x - pole.x).abs() / radius,
                exit_count: exit_count(at),
                mirror: places[&(-i, j)],
                outermost: missing((i, j + 1)) || (!one_sided && missing((i.abs() + 1, j))),
            }
        };
        let mut tips: Vec<Tip> = places.keys().map(tip).collect();

        let mut by_radius: Vec<_> =
            tips.iter().map(|tip| pole.distance(tip.point)).zip(0..).collect();
        by_radius.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut fans = Vec::new();
        for group in by_radius.chunk_by(|a, b| b.0 - a.0 < 1e-14 * b.0) {
            let members: Vec<usize> = group.iter().map(|member| member.1).collect();
            members.iter().for_each(|&member| tips[member].fan = fans.len());
            fans.push(Fan { radius: group[0].0, exits: exits(group[0].0), tips: members });
        }
        Ok(Self { width, step, tips, fans })
    }

    /// B
    pub(super) fn pole(&self) -> Point {
        Point::new(0.5 * self.width, 0.0)
    }

    /// α, F and G for each of a fan's exits.
    pub(super) fn exits(&self, fan: &Fan) -> impl Iterator<Item = (f64, Point, Point)> {
        fan.exits.clone().map(move |k| {
            let exit = k as f64 * self.step;
            let alpha = exit_angle(fan.radius, exit);
            (alpha, self.pole().towards(alpha, fan.radius), self.pole().towards(0.0, exit))
        })
    }

    /// The sector between two angles, and the sign of the way from the first to the second.
    pub(super) fn sector(&self, fan: &Fan, from: f64, to: f64) -> (Arc, f64) {
        let sweep = from.min(to)..from.max(to);
        (Arc { centre: self.pole(), radius: fan.radius, sweep }, (to - from).signum())
    }

    /// The whole mechanism at a tip, whose left half is the right half of its mirror image.
    pub(super) fn minimum(&self, tip: usize, [left, right]: [Half; 2]) -> Minimum {
        let tip = &self.tips[tip];
        let sides = [(&self.tips[tip.mirror], left.1), (tip, right.1)];
        let steps = |(tip, exit): (&Tip, usize)| self.fans[tip.fan].exits.start + exit;
        let farthest = |side @ (tip, _): (&Tip, usize)| {
            tip.fan_speed > PLAY && steps(side) + 1 == self.fans[tip.fan].exits.end
        };
        let exits = sides.map(|side| steps(side) as f64 * self.step);
        Minimum {
            mechanism: Mechanism { width: self.width, tip: tip.point, exits },
            dissipation: left.0 + right.0,
            at_limit: tip.outermost || sides.into_iter().any(farthest),
        }
    }
}
