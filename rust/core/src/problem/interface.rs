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
        let tension = start.tension.zip(end.tension).map(|(start, end)| at(start, end));
        Contact { slip, tension, contact_friction: start.contact_friction }
    }
}

/// The kind of line that an interface is.
#[derive(Clone, Copy)]
pub struct Face {
    /// The fraction of the soil's c and tan φ that it has.
    pub roughness: f64,
    pub opens: bool,
    /// See [`crate::Footing::contact_friction`]. It is `None` unless the face opens.
    pub contact_friction: Option<f64>,
}

impl Face {
    /// A slip line within the soil.
    pub const IN_SOIL: Self = Self { roughness: 1.0, opens: false, contact_friction: None };

    /// Whether the face has the cohesion of soil with this friction.
    pub fn has_cohesion(&self, friction: f64) -> bool {
        self.contact_friction.is_none() || friction == 0.0
    }
}

/// The soil just inside one side of a triangle.
pub struct Lining {
    face: Face,
    /// Whether the face lacks some of the soil's cohesion, which `stretches` then leave out.
    lacks_cohesion: bool,
    /// For each piece on the side, the share of the way and the soil at its two ends.
    stretches: Vec<Ends<(f64, Soil)>>,
    /// The middle and half the range of the shear that the soil takes on this plane, over c.
    shear: [f64; 2],
}

impl Lining {
    /// `is_reversed` if the edge runs against the triangle's side.
    pub fn new(
        face: Face,
        patches: &Patchwork,
        side: usize,
        is_reversed: bool,
        shear: [f64; 2],
    ) -> Self {
        let (end, opposite) = (if is_reversed { side } else { (side + 1) % 3 }, (side + 2) % 3);
        let mut stretches: Vec<Ends<(f64, Soil)>> = Vec::new();
        for (piece, shapes) in patches.pieces.iter().zip(&patches.shapes) {
            for pair in [[0, 1], [1, 2], [2, 0]] {
                if pair.iter().all(|&corner| shapes[corner][opposite] < ROUNDING) {
                    stretches.push(pair.map(|corner| (shapes[corner][end], piece.soils[corner])));
                }
            }
        }
        assert!(!stretches.is_empty(), "a side has no soil");
        let mut lacks_cohesion = false;
        for stretch in &mut stretches {
            if !face.has_cohesion(stretch[0].1.friction.max(stretch[1].1.friction)) {
                for (_, soil) in stretch {
                    lacks_cohesion |= std::mem::take(&mut soil.cohesion) > 0.0;
                }
            }
        }
        Self { face, lacks_cohesion, stretches, shear }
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
    pub fn outer(&self) -> Ends<Contact> {
        let Face { roughness, opens, contact_friction } = self.face;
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
            contact_friction: contact_friction.filter(|_| greatest == 0.0 && roughness > 0.0),
        })
    }

    pub fn inner(&self) -> Vec<Ends<Contact>> {
        let Face { roughness, opens, contact_friction } = self.face;
        let mut laws = Vec::new();
        // A smooth face has no friction to keep it from pulling on the soil's cohesion.
        if opens && (self.needs_cut_off() || (self.lacks_cohesion && roughness == 0.0)) {
            let is_undrained =
                |stretch: &Ends<(f64, Soil)>| stretch.iter().all(|end| end.1.friction == 0.0);
            let has_clay = self.stretches.iter().any(is_undrained);
            let contact_friction = contact_friction.filter(|_| has_clay && roughness > 0.0);
            let cut_off =
                |tension| Contact { slip: None, tension: Some(tension), contact_friction };
            laws.push(self.tensions()[0].map(cut_off));
        }
        // A fully rough face is as strong as the soil, whose own conditions then suffice.
        if roughness < 1.0 || self.lacks_cohesion {
            // c + σ′ tan φ is least at one extreme of φ or the other.
            let mut angles = self.friction().to_vec();
            angles.dedup();
            for friction in angles.into_iter().map(f64::tan) {
                let [adhesions, _] =
                    self.lines(|soil, _| soil.cohesion + friction * soil.confinement());
                let slips = adhesions.map(|adhesion| self.slip(adhesion, friction, roughness));
                laws.push(slips.map(|slip| Contact {
                    slip: Some(slip),
                    tension: None,
                    contact_friction: None,
                }));
            }
        }
        laws
    }
}
