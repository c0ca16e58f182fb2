//! Reduced strengths: Davis's rule for non-associated flow, and then a design code's factors.
//!
//! Limit analysis needs associated flow, and strengths that are linear within each piece of soil.
//! So a ground with a reduction is replaced by one with none, which is nowhere stronger.

use std::borrow::Cow;

use ndarray::Array2;

use super::{Ground, Property, Stratum};
use crate::{Grid, Profile};

/// A straight trend of φ′ is curved once reduced. Chords of at most 4° follow it.
const CHORD: f64 = 4.0 * std::f64::consts::PI / 180.0;
/// Each chord is compared with its curve at this many points.
const POINTS_ON_A_CHORD: usize = 16;
/// In plane strain, φ′ − φ′cv = 0.8 ψ (Bolton 1986).
const BOLTON: f64 = 0.8;

/// The dilation angle ψ. It is never more than φ′.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dilation {
    /// ψ = φ′.
    Associated,
    Angle(f64),
    /// By Bolton's rule at each point, from the critical-state friction angle φ′cv.
    Bolton {
        critical: f64,
    },
}

/// How a stratum's strength is reduced.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reduction {
    pub dilation: Dilation,
    /// The partial factors that divide tan φ′, c′ and su.
    pub friction: f64,
    pub cohesion: f64,
    pub undrained: f64,
}

impl Reduction {
    pub const NONE: Self =
        Self { dilation: Dilation::Associated, friction: 1.0, cohesion: 1.0, undrained: 1.0 };

    /// Davis's (1968) factor on c′ and tan φ′: cos ψ cos φ′ / (1 − sin ψ sin φ′).
    fn davis_factor(&self, friction: f64) -> f64 {
        let dilation = match self.dilation {
            Dilation::Associated => return 1.0,
            Dilation::Angle(angle) => angle,
            Dilation::Bolton { critical } => ((friction - critical) / BOLTON).max(0.0),
        };
        let dilation = dilation.min(friction);
        dilation.cos() * friction.cos() / (1.0 - dilation.sin() * friction.sin())
    }

    /// The reduced cohesion and friction angle of soil that has these.
    pub fn applied(&self, [cohesion, friction]: [f64; 2], is_drained: bool) -> [f64; 2] {
        if !is_drained {
            return [cohesion / self.undrained, 0.0];
        }
        let factor = self.davis_factor(friction);
        [factor * cohesion / self.cohesion, (factor * friction.tan() / self.friction).atan()]
    }
}

impl Ground {
    /// The ground with each stratum's reduction applied.
    pub fn reduced(&self) -> Cow<'_, Self> {
        let mut ground = Cow::Borrowed(self);
        for (index, stratum) in self.strata.iter().enumerate() {
            if stratum.reduction != Reduction::NONE {
                ground.to_mut().strata[index] = self.reduced_stratum(index);
            }
        }
        ground
    }

    fn reduced_stratum(&self, index: usize) -> Stratum {
        let stratum = &self.strata[index];
        let trends = reduced_trends(stratum, self.bottom(index));
        let has_factors = stratum.cohesion.factors.is_some() || stratum.friction.factors.is_some();
        let factors = match self.cells.filter(|_| has_factors) {
            Some(cells) => self.reduced_factors(index, &trends, cells.grid).map(Some),
            None => [None, None],
        };
        let mut properties = trends.into_iter().zip(factors).map(|(trend, factors)| {
            let is_zero = trend.greatest(0.0, f64::INFINITY) == 0.0;
            Property { trend, factors: factors.filter(|_| !is_zero) }
        });
        let mut next = || properties.next().expect("there are two");
        Stratum { cohesion: next(), friction: next(), reduction: Reduction::NONE, ..*stratum }
    }

    /// A cell has one factor on each reduced trend, so it takes the least that its depths need.
    fn reduced_factors(&self, index: usize, trends: &[Profile; 2], grid: Grid) -> [Array2<f64>; 2] {
        let stratum = &self.strata[index];
        let shape = (grid.nz + 1, grid.nx + 2);
        let mut factors = [(); 2].map(|()| Array2::from_elem(shape, f64::INFINITY));
        for row in 0..=grid.nz {
            for part in straight_parts(&trends[1], self.row_span(index, row, grid)) {
                for cell in (0..shape.1).map(|column| (row, column)) {
                    let needed = part.least_factors(stratum, trends, cell);
                    for (all, own) in factors.iter_mut().zip(needed) {
                        all[cell] = all[cell].min(own);
                    }
                }
            }
        }
        factors.map(|all| all.mapv(|factor| if factor.is_finite() { factor } else { 1.0 }))
    }
}

/// The depths of a row in which the reduced trends are straight.
struct StraightPart {
    top: f64,
    bottom: f64,
    is_level: bool,
}

fn straight_parts(friction: &Profile, [from, to]: [f64; 2]) -> impl Iterator<Item = StraightPart> {
    let parts = friction.layers().iter().map(move |layer| StraightPart {
        top: layer.top.max(from),
        bottom: layer.bottom.min(to),
        is_level: layer.gradient == 0.0,
    });
    parts.filter(|part| part.top < part.bottom)
}

impl StraightPart {
    /// The factors on the reduced trends that leave a cell nowhere too strong in this part.
    fn least_factors(
        &self,
        stratum: &Stratum,
        trends: &[Profile; 2],
        cell: (usize, usize),
    ) -> [f64; 2] {
        let inside = 0.5 * (self.top + self.bottom.min(self.top + 1.0));
        let friction_at = |depth: f64| stratum.friction.at(inside, depth, cell);
        let is_drained = friction_at(inside) > 0.0;

        // Under a level trend of friction, every depth needs the same factors.
        let mut depths = vec![inside];
        if !self.is_level {
            let mut shares = vec![0.0, 0.25, 0.75, 1.0];
            // Davis's factor has a sharp least value where the cell starts to dilate.
            if let Dilation::Bolton { critical } = stratum.reduction.dilation {
                let [upper, lower] = [self.top, self.bottom].map(friction_at);
                shares.push((critical - upper) / (lower - upper));
            }
            shares.retain(|share| (0.0..=1.0).contains(share));
            depths.extend(shares.iter().map(|share| self.top + share * (self.bottom - self.top)));
        }

        let mut least = [f64::INFINITY; 2];
        for depth in depths {
            let own = [stratum.cohesion.at(inside, depth, cell), friction_at(depth)];
            let reduced = stratum.reduction.applied(own, is_drained);
            for k in (0..2).filter(|&k| own[k] > 0.0 || depth == inside) {
                // A trend of 0 gives NaN, which `min` passes over.
                least[k] = least[k].min(reduced[k] / trends[k].layer_at(inside).at(depth));
            }
        }
        least
    }
}

/// The reduced trends of cohesion and of friction. Both have the same tops.
fn reduced_trends(stratum: &Stratum, bottom: f64) -> [Profile; 2] {
    let trends = [&stratum.cohesion.trend, &stratum.friction.trend];
    let tops = trends.iter().flat_map(|trend| trend.layers()).map(|layer| layer.top);
    let mut tops: Vec<f64> = tops.filter(|&top| stratum.top < top && top < bottom).collect();
    tops.extend([stratum.top, bottom]);
    tops.sort_by(f64::total_cmp);
    tops.dedup();

    let mut layers = [Vec::new(), Vec::new()];
    for span in tops.windows(2) {
        let [cohesion, friction] = trends.map(|trend| trend.layer_at(span[0]));
        let is_drained = friction.value != 0.0 || friction.gradient != 0.0;
        let curve = |depth: f64| {
            let own = [cohesion, friction].map(|layer| layer.at(depth).max(0.0));
            stratum.reduction.applied(own, is_drained)
        };
        if friction.gradient == 0.0 {
            let [ratio, angle] = stratum.reduction.applied([1.0, friction.value], is_drained);
            layers[0].push((span[0], curve(span[0])[0], ratio * cohesion.gradient));
            layers[1].push((span[0], angle, 0.0));
            continue;
        }
        let mut corners = span.to_vec();
        if let Dilation::Bolton { critical } = stratum.reduction.dilation {
            let kink = friction.top + (critical - friction.value) / friction.gradient;
            corners.splice(1..1, (span[0] < kink && kink < span[1]).then_some(kink));
        }
        for ends in corners.windows(2) {
            let turn = (friction.gradient * (ends[1] - ends[0])).abs();
            let count = (turn / CHORD).ceil().max(1.0) as usize;
            for (k, own) in layers.iter_mut().enumerate() {
                own.extend(chords_under(|depth| curve(depth)[k], [ends[0], ends[1]], count));
            }
        }
    }
    layers.map(|mut own| {
        // A profile starts at the surface, though the stratum may not.
        if stratum.top > 0.0 {
            own.insert(0, (0.0, own[0].1, 0.0));
        }
        // Nor may it fall for ever below the stratum.
        if bottom.is_finite() {
            own.push((bottom, 0.0, 0.0));
        }
        Profile::new(&own)
    })
}

/// Equal chords of a curve, all lowered until they lie under it: each one's top, value and gradient.
fn chords_under(
    curve: impl Fn(f64) -> f64,
    [from, to]: [f64; 2],
    count: usize,
) -> Vec<(f64, f64, f64)> {
    let length = (to - from) / count as f64;
    let tops = (0..count).map(|k| from + k as f64 * length);
    let chords: Vec<_> =
        tops.map(|top| (top, curve(top), (curve(top + length) - curve(top)) / length)).collect();
    let mut lowering: f64 = 1.0;
    for &(top, value, gradient) in &chords {
        for step in 1..POINTS_ON_A_CHORD {
            let along = length * step as f64 / POINTS_ON_A_CHORD as f64;
            lowering = lowering.min(curve(top + along) / (value + gradient * along));
        }
    }
    chords.into_iter().map(|(top, value, rise)| (top, lowering * value, lowering * rise)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Point;
    use crate::ground::Cells;

    #[test]
    fn with_no_dilation_the_tangent_of_the_reduced_angle_is_the_sine() {
        let reduction = Reduction { dilation: Dilation::Angle(0.0), ..Reduction::NONE };
        let [cohesion, friction] = reduction.applied([10.0, 0.6], true);
        assert!((friction.tan() - 0.6f64.sin()).abs() < 1e-15);
        assert!((cohesion - 10.0 * 0.6f64.cos()).abs() < 1e-14);
    }

    #[test]
    fn a_reduced_ground_is_nowhere_too_strong_and_nowhere_much_too_weak() {
        let radians = f64::to_radians;
        let friction = Profile::new(&[
            (0.0, 0.0, 0.0),
            (1.0, radians(22.0), radians(11.0)),
            (3.0, radians(44.0), radians(-44.0)),
            (4.0, radians(35.0), 0.0),
        ]);
        let dilation = Dilation::Bolton { critical: radians(32.0) };
        let reduction = Reduction { dilation, friction: 1.25, cohesion: 1.25, undrained: 1.4 };
        let stratum = Stratum::layered(0.0, Profile::new(&[(0.0, 0.0, 3.0)]), friction, 18.0);
        let level = Ground::half_space(vec![Stratum { reduction, ..stratum }], 0.0);

        let mut random = level.clone();
        let grid = Grid { nx: 4, nz: 20, cell: 0.25 };
        let factors = |(row, column)| 1.0 + 0.15 * ((3 * row + 5 * column) as f64).sin();
        random.cells = Some(Cells { grid, open: true });
        random.strata[0].friction.factors = Some(Array2::from_shape_fn((21, 6), factors));

        for ground in [level, random] {
            let reduced = ground.reduced();
            for step in 0..600 {
                let point =
                    Point::new(0.3 * f64::from(step % 5) - 0.6, 0.003 + 0.01 * f64::from(step));
                let (own, found) = (ground.soil_at(point), reduced.soil_at(point));
                let exact = reduction.applied([own.cohesion, own.friction], own.friction > 0.0);
                for (found, exact) in [found.cohesion, found.friction].into_iter().zip(exact) {
                    assert!(found <= exact * (1.0 + 1e-4), "{found} > {exact} at {point:?}");
                    // A cell has one factor, which costs 4% where φ′ falls by 11° within it.
                    assert!(found >= exact * 0.95, "{found} < {exact} at {point:?}");
                }
            }
        }
    }
}
