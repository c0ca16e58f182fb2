//! The laws of lines along which the velocity may jump, from below and from above.

use super::planes::Patchwork;
use crate::criterion::{Contact, Slip};
use crate::ground::Soil;
use crate::mesh::{Side, span};

/// A piece's corner lies on a side if the opposite corner's shape function is under this.
const ROUNDING: f64 = 1e-8;

/// Values at the start and the end of an edge, linear between them.
type Ends<T> = [T; 2];

pub struct Interface {
    pub edge: usize,
    /// A traction within all of these is admissible, if the soil beside it carries its stress.
    pub inner: Vec<Ends<Contact>>,
    /// It holds the law of every point of the edge.
    pub outer: Ends<Contact>,
    /// The side whose soil the outer law is of.
    pub within: Side,
}

impl Interface {
    /// The law at a share of the way along the edge.
    pub fn between([start, end]: &Ends<Contact>, share: f64) -> Contact {
        let at = |start: f64, end: f64| start + share * (end - start);
        let slip = start.slip.zip(end.slip).map(|(start, end)| Slip {
            adhesion: at(start.adhesion, end.adhesion),
            friction: start.friction,
            bias: at(start.bias, end.bias),
        });
        Contact { slip, tension: start.tension.zip(end.tension).map(|(start, end)| at(start, end)) }
    }
}

/// The soil just inside one side of a triangle.
pub struct Lining {
    /// For each piece on the side, the share of the way and the soil at its two ends.
    stretches: Vec<Ends<(f64, Soil)>>,
    /// The middle and half the range of the shear that the soil takes on this plane, over c.
    shear: [f64; 2],
}

impl Lining {
    /// `is_reversed` if the edge runs against the triangle's side.
    pub fn new(patches: &Patchwork, side: usize, is_reversed: bool, shear: [f64; 2]) -> Self {
        let (end, opposite) = (if is_reversed { side } else { (side + 1) % 3 }, (side + 2) % 3);
        let mut stretches = Vec::new();
        for (piece, shapes) in patches.pieces.iter().zip(&patches.shapes) {
            for pair in [[0, 1], [1, 2], [2, 0]] {
                if pair.iter().all(|&corner| shapes[corner][opposite] < ROUNDING) {
                    stretches.push(pair.map(|corner| (shapes[corner][end], piece.soils[corner])));
                }
            }
        }
        assert!(!stretches.is_empty(), "a side has no soil");
        Self { stretches, shear }
    }

    fn friction(&self) -> [f64; 2] {
        span(self.stretches.as_flattened().iter().map(|(_, soil)| soil.friction))
    }

    /// The straight lines that touch a function from below and from above. It is given a soil, and
    /// the least and greatest friction of that soil's stretch.
    fn lines(&self, function: impl Fn(&Soil, [f64; 2]) -> f64) -> [Ends<f64>; 2] {
        let mut samples = Vec::with_capacity(2 * self.stretches.len());
        for stretch in &self.stretches {
            let angles = span(stretch.map(|(_, soil)| soil.friction));
            samples.extend(stretch.map(|(share, soil)| (share, function(&soil, angles))));
        }
        let [least, greatest] = span(samples.iter().map(|sample| sample.1));
        let by_share = |a: &&(f64, f64), b: &&(f64, f64)| a.0.total_cmp(&b.0);
        let [start, end] = [samples.iter().min_by(by_share), samples.iter().max_by(by_share)]
            .map(|sample| sample.expect("there is a stretch").1);
        let excess = samples.iter().map(|(share, value)| value - start - share * (end - start));
        let rounding = 1e-9 * greatest;
        let [below, above] = span(excess).map(|shift| match shift.abs() <= rounding {
            true => [start, end],
            false => [start + shift, end + shift],
        });
        let is_useful = below[0].min(below[1]) >= 0.0 && below[0] + below[1] > 2.0 * least;
        [
            if is_useful { below } else { [least; 2] },
            if above[0] + above[1] < 2.0 * greatest { above } else { [greatest; 2] },
        ]
    }

    /// The tension at which the contact opens: in effective stress on drained soil, else in total.
    fn tensions(&self) -> [Ends<f64>; 2] {
        self.lines(
            |soil, [_, angle]| if angle > 0.0 { soil.confinement() } else { soil.overburden },
        )
    }

    /// Sand with no cohesion takes no tension anyway.
    fn needs_cut_off(&self) -> bool {
        let mut soils = self.stretches.as_flattened().iter();
        soils.any(|(_, soil)| soil.cohesion > 0.0 || soil.friction == 0.0)
    }

    fn slip(&self, adhesion: f64, friction: f64, roughness: f64) -> Slip {
        let [bias, range] = self.shear.map(|part| roughness * part * adhesion);
        Slip { adhesion: range, friction: roughness * friction, bias }
    }

    /// A thin layer of the soil with `roughness` times its c and tan φ, which may open.
    pub fn outer(&self, roughness: f64, opens: bool) -> Ends<Contact> {
        let [least, greatest] = self.friction();
        let friction = greatest.tan();
        // The steepest law through each point's own apex.
        let adhesions = self.lines(|soil, [own, _]| match own {
            0.0 => soil.cohesion,
            _ => friction * (soil.cohesion / own.tan() + soil.confinement()),
        });
        let can_slip = least > 0.0 || greatest == 0.0 || roughness == 0.0;
        let opens = opens && (self.needs_cut_off() || roughness == 0.0);
        let tensions = self.tensions()[1];
        [0, 1].map(|end| Contact {
            slip: can_slip.then(|| self.slip(adhesions[1][end], friction, roughness)),
            tension: opens.then_some(tensions[end]),
        })
    }

    pub fn inner(&self, roughness: f64, opens: bool) -> Vec<Ends<Contact>> {
        let mut laws = Vec::new();
        if opens && self.needs_cut_off() {
            laws.push(self.tensions()[0].map(|at| Contact { slip: None, tension: Some(at) }));
        }
        // A fully rough face is as strong as the soil, whose own conditions then suffice.
        if roughness < 1.0 {
            // c + σ′ tan φ is least at one extreme of φ or the other.
            let mut angles = self.friction().to_vec();
            angles.dedup();
            for friction in angles.into_iter().map(f64::tan) {
                let [adhesions, _] =
                    self.lines(|soil, _| soil.cohesion + friction * soil.confinement());
                let slips = adhesions.map(|adhesion| self.slip(adhesion, friction, roughness));
                laws.push(slips.map(|slip| Contact { slip: Some(slip), tension: None }));
            }
        }
        laws
    }
}
