//! One mechanism: its points, and what each part of it dissipates.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use crate::mechanism::tracer::{Arc, Strength, cells};
use crate::{Error, Grid, PlainGround, Point, Result};

/// Rounding error allowed in a mechanism's constraints, relative to its size.
pub(super) const PLAY: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mechanism {
    pub width: f64,
    /// C
    pub tip: Point,
    /// |AE| and |BG|
    pub exits: [f64; 2],
}

/// α, for a fan of this radius whose tangent comes up at `exit` from the pole.
pub(super) fn exit_angle(radius: f64, exit: f64) -> f64 {
    if exit <= radius * (1.0 + PLAY) { 0.0 } else { (radius / exit).acos() }
}

/// Half of a mechanism, in the ground's own coordinates.
#[derive(Clone, Debug)]
pub struct Side {
    pub fan: Arc,
    pub tip: Point,
    /// D or F
    pub fan_end: Point,
    /// E or G
    pub exit: Point,
    /// The slip against the wedge, v sin θ3 (Eq. 6).
    pub wedge_slip: f64,
    /// The speed of the fan and of the block, v |cos θ3| (Eq. 13).
    pub fan_speed: f64,
}

impl Mechanism {
    /// The left side and the right, if they can be built inside the ground.
    pub fn sides(&self, ground: &PlainGround) -> Result<[Side; 2]> {
        Ok([self.side(-1.0, self.exits[0], ground)?, self.side(1.0, self.exits[1], ground)?])
    }

    fn side(&self, sign: f64, exit: f64, ground: &PlainGround) -> Result<Side> {
        let name = if sign < 0.0 { "left" } else { "right" };
        let refuse = |reason: String| Err(Error::Input(format!("on the {name}, {reason}")));
        let pole = Point::new(0.5 * sign * self.width, 0.0);
        let radius = pole.distance(self.tip);
        let alpha = exit_angle(radius, exit);
        let beta = self.tip.z.atan2(sign * (self.tip.x - pole.x));
        if exit < radius * (1.0 - PLAY) {
            return refuse(format!(
                "the exit must be at least the fan's radius of {radius:.6} m from the footing's \
                 edge, got {exit}"
            ));
        }
        if alpha > beta + PLAY {
            let farthest = radius / beta.cos();
            return refuse(format!("the exit must be at most {farthest:.6} m away, got {exit}"));
        }
        if let PlainGround::Cells(ground) = ground
            && !fits(&ground.grid, self.width, radius, exit)
        {
            return refuse(format!(
                "the mechanism leaves the grid: it is {radius:.6} m deep and comes up {exit} m \
                 from the footing's edge"
            ));
        }
        let sweep = if sign > 0.0 { alpha..beta } else { PI - beta..PI - alpha };
        let fan = Arc { centre: pole, radius, sweep };
        Ok(Side {
            fan_end: fan.at(if sign > 0.0 { alpha } else { PI - alpha }),
            fan,
            tip: self.tip,
            exit: Point::new(pole.x + sign * exit, 0.0),
            wedge_slip: self.tip.z / radius,
            fan_speed: (self.tip.x - pole.x).abs() / radius,
        })
    }
}

/// The larger fan always passes under its pole, so a mechanism is as deep as that fan's radius.
pub(super) fn fits(grid: &Grid, width: f64, radius: f64, exit: f64) -> bool {
    radius <= grid.depth() * (1.0 + PLAY) && 0.5 * width + exit <= grid.half_width() * (1.0 + PLAY)
}

impl Side {
    /// Along the wedge, inside the fan, along its arc and under the block (Eqs. 21-27), in kN/m.
    pub fn dissipation(&self, strength: &dyn Strength) -> [f64; 4] {
        [
            self.wedge_slip * strength.along_line(self.fan.centre, self.tip),
            self.fan_speed * strength.in_fan(&self.fan),
            self.fan_speed * strength.along_arc(&self.fan),
            self.fan_speed * strength.along_line(self.fan_end, self.exit),
        ]
    }

    /// For the same four parts, the length in each cell crossed; ∬ dr dθ inside the fan.
    pub fn cells(&self, grid: &Grid) -> [BTreeMap<usize, f64>; 4] {
        std::array::from_fn(|part| {
            let mut lengths = BTreeMap::new();
            let add = |cell, length| *lengths.entry(cell).or_insert(0.0) += length;
            match part {
                0 => cells::line(grid, self.fan.centre, self.tip, add),
                1 => cells::fan(grid, &self.fan, add),
                2 => cells::arc(grid, &self.fan, add),
                _ => cells::line(grid, self.fan_end, self.exit, add),
            }
            lengths.retain(|_, length| *length > PLAY * grid.cell);
            lengths
        })
    }
}
