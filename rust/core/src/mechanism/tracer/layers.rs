//! The tracer's integrals on a piecewise linear profile.

use std::f64::consts::PI;

use super::{Arc, Strength};
use crate::{Point, Profile};

/// One term of S(z) = Σ [z > depth]·(jump + bend·(z − depth)).
struct Ramp {
    depth: f64,
    jump: f64,
    bend: f64,
}

impl Profile {
    /// The ramps that start above `depth`.
    fn ramps(&self, depth: f64) -> impl Iterator<Item = Ramp> {
        let layers = self.layers();
        let above = std::iter::once(None).chain(layers.iter().map(Some));
        layers.iter().zip(above).take_while(move |(layer, _)| layer.top < depth).map(
            |(layer, above)| Ramp {
                depth: layer.top,
                jump: layer.value - above.map_or(0.0, |above| above.at(layer.top)),
                bend: layer.gradient - above.map_or(0.0, |above| above.gradient),
            },
        )
    }

    /// The sum over ramps of `integral(ramp, d, θ0, θ1)`, where d is the ramp's depth below the
    /// arc's centre and θ0..θ1 is the part of the sweep that lies in it.
    fn over_sweep(&self, arc: &Arc, integral: impl Fn(&Ramp, f64, f64, f64) -> f64) -> f64 {
        let term = |ramp: Ramp| {
            let depth = ramp.depth - arc.centre.z;
            let entry = (depth / arc.radius).clamp(0.0, 1.0).asin();
            let (from, to) = (arc.sweep.start.max(entry), arc.sweep.end.min(PI - entry));
            if from < to { integral(&ramp, depth, from, to) } else { 0.0 }
        };
        self.ramps(arc.centre.z + arc.radius).map(term).sum()
    }
}

impl Strength for Profile {
    fn along_line(&self, from: Point, to: Point) -> f64 {
        let (top, bottom) = (from.z.min(to.z), from.z.max(to.z));
        if top == bottom {
            return from.distance(to) * self.at(top);
        }
        let in_layer = |layer: &crate::Layer| {
            let (upper, lower) = (layer.top.max(top), layer.bottom.min(bottom));
            (lower - upper).max(0.0) * layer.at(0.5 * (upper + lower))
        };
        let reached = self.layers().iter().take_while(|layer| layer.top < bottom);
        from.distance(to) * reached.map(in_layer).sum::<f64>() / (bottom - top)
    }

    fn along_arc(&self, arc: &Arc) -> f64 {
        let r = arc.radius;
        self.over_sweep(arc, |ramp, d, from, to| {
            r * ((ramp.jump - ramp.bend * d) * (to - from)
                + ramp.bend * r * (from.cos() - to.cos()))
        })
    }

    /// Along a ray, a ramp gives jump·(R − d csc θ) + bend·(R² sin θ / 2 − d R + d² csc θ / 2).
    fn in_fan(&self, arc: &Arc) -> f64 {
        let r = arc.radius;
        self.over_sweep(arc, |ramp, d, from, to| {
            let cosecant = if d > 0.0 { ((0.5 * to).tan() / (0.5 * from).tan()).ln() } else { 0.0 };
            (ramp.jump - ramp.bend * d) * r * (to - from)
                + 0.5 * ramp.bend * r * r * (from.cos() - to.cos())
                + (0.5 * ramp.bend * d - ramp.jump) * d * cosecant
        })
    }
}
