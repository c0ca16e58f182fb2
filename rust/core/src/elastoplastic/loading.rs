//! Pushing the footing down, in steps that size themselves, until the load stops rising.

use super::element::GaussPoint;
use super::material::{Stress, norm};
use super::model::{Element, Model, SWAY, TILT};
use super::newton::{Newton, Step};
use crate::{Error, Interrupt, Result};

/// The load has levelled off when d(ln load) / d(ln settlement) is under this.
const PLATEAU_SLOPE: f64 = 2e-3;
/// In a mechanism the soil's volume changes by under this share of what the footing displaces.
/// Without this test, a very soft pocket being squeezed would pass for a plateau.
const PLATEAU_COMPRESSION: f64 = 0.02;
/// How far the straight line between two steps may stray from the curve, over the collapse load.
const CHORD_ERROR: f64 = 3e-3;
const STEP_TOLERANCE: f64 = 3e-4;
const SURVEY_TOLERANCE: f64 = 2e-3;
/// A survey settles this many times as far as elastic soil would under the collapse load.
const SURVEY_REACH: f64 = 30.0;
const MOST_STEPS: usize = 120;
const MOST_RETRIES: usize = 12;

/// The footing after a step.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct State {
    pub settlement: f64,
    /// Per unit length, beyond the surcharge that was there at the start.
    pub load: f64,
    pub sway: f64,
    /// Positive when the edge at +x goes down.
    pub tilt: f64,
}

/// A whole run, from no load to the plateau. The fields are listed by element.
#[derive(Clone, Debug)]
pub struct History {
    pub curve: Vec<State>,
    /// Load per unit settlement before any soil yields.
    pub stiffness: f64,
    /// The accumulated plastic shear strain |ε1 − ε3|.
    pub plastic_strain: Vec<f64>,
    /// The plastic shear strain per unit settlement on the plateau: the mechanism.
    pub flow: Vec<f64>,
    /// At collapse, by Gauss point: the shears, and the mean stress in the plane.
    pub stresses: Vec<[f64; 4]>,
    pub iterations: usize,
}

impl History {
    pub fn collapse(&self) -> State {
        self.curve[self.curve.len() - 1]
    }

    /// The settlement at which the curve first reaches `load`; NaN if it never does.
    pub fn settlement_at(&self, load: f64) -> f64 {
        self.curve.windows(2).find(|pair| pair[1].load >= load).map_or(f64::NAN, |pair| {
            let share = (load - pair[0].load) / (pair[1].load - pair[0].load);
            pair[0].settlement + share * (pair[1].settlement - pair[0].settlement)
        })
    }
}

/// An estimate of the collapse load and its mechanism, for fitting a mesh.
pub struct Survey {
    pub load: f64,
    /// Each element's strength times its shear strain times its area.
    pub dissipation: Vec<f64>,
}

fn start<'a>(model: &'a Model, interrupt: &'a Interrupt) -> Result<(Newton<'a>, Step)> {
    let mut newton = Newton::new(model, interrupt)?;
    let elastic = newton.elastic()?.filter(|step| step.load > 0.0 && step.load.is_finite());
    let cause = "the stiffness matrix is singular: strengths or lengths are too far apart";
    Ok((newton, elastic.ok_or_else(|| Error::Solver(cause.into()))?))
}

/// Sums `value` over each element's Gauss points, which it is given with their numbers.
fn by_element(model: &Model, value: impl Fn(&GaussPoint, usize) -> f64) -> Vec<f64> {
    let sum = |(number, element): (usize, &Element)| {
        element.points.iter().zip(3 * number..).map(|(point, i)| value(point, i)).sum()
    };
    model.elements.iter().enumerate().map(sum).collect()
}

fn dissipation(model: &Model, step: &Step) -> Vec<f64> {
    by_element(model, |point, i| {
        point.area * point.material.strength * norm([0, 1, 2].map(|k| step.strains[i][k]))
    })
}

/// One loose step far past yield. The collapse load does not depend on the path that leads to it.
pub fn survey(model: &Model, expected_load: Option<f64>, interrupt: &Interrupt) -> Result<Survey> {
    let (mut newton, elastic) = start(model, interrupt)?;
    // The load that would drive the elastic displacements as a mechanism is of the right order.
    let load = expected_load.unwrap_or_else(|| dissipation(model, &elastic).iter().sum());
    let mut settlement = SURVEY_REACH * load / elastic.load;
    for _ in 0..MOST_RETRIES {
        if let Some(step) = newton.solve(&elastic, settlement, SURVEY_TOLERANCE)? {
            return Ok(Survey { load: step.load, dissipation: dissipation(model, &step) });
        }
        settlement *= 0.25;
    }
    Err(Error::Solver("the search for the mechanism did not converge".into()))
}

/// The load against settlement up to the plateau, which is expected near `expected_load`.
pub fn push(
    model: &Model,
    width: f64,
    expected_load: f64,
    most_settlement: f64,
    interrupt: &Interrupt,
) -> Result<History> {
    let (mut newton, mut last) = start(model, interrupt)?;
    let stiffness = last.load;
    let (mut now, mut slope, mut retries) = (State::default(), stiffness, 0);
    let mut curve = vec![now];
    let mut plastic_strain = vec![0.0; model.elements.len()];
    let mut size = 0.3 * expected_load / stiffness;
    while curve.len() <= MOST_STEPS && now.settlement < most_settlement * (1.0 - 1e-9) {
        size = size.min(most_settlement - now.settlement);
        let solved = newton.solve(&last, size, STEP_TOLERANCE)?;
        // A chord strays from the curve by its length times its change of slope, over 8.
        let stray = solved.as_ref().map_or(f64::INFINITY, |step| {
            (step.load - now.load - slope * size).abs() / (8.0 * expected_load.max(step.load))
        });
        let resize = (CHORD_ERROR / stray).sqrt();
        let Some(step) = solved.filter(|_| resize > 0.5 || retries == MOST_RETRIES) else {
            retries += 1;
            if retries > MOST_RETRIES {
                return Err(Error::Solver("a step did not converge, however short".into()));
            }
            size *= resize.max(0.25);
            continue;
        };
        newton.accept(&step);
        slope = (step.load - now.load) / size;
        now = State {
            settlement: now.settlement + size,
            load: step.load,
            sway: now.sway + step.unknowns[SWAY],
            tilt: now.tilt + step.unknowns[TILT],
        };
        curve.push(now);
        let flow = by_element(model, |point, i| {
            point.material.plastic_shear(&step.trials[i]) / (3.0 * size)
        });
        plastic_strain.iter_mut().zip(&flow).for_each(|(total, rate)| *total += rate * size);
        let compression = by_element(model, |point, i| point.area * step.strains[i][3].abs());
        if slope.abs() * now.settlement <= PLATEAU_SLOPE * now.load
            && compression.iter().sum::<f64>() <= PLATEAU_COMPRESSION * width * size
        {
            let iterations = newton.iterations;
            let stresses = newton.stresses().iter().map(Stress::in_plane).collect();
            return Ok(History { curve, stiffness, plastic_strain, flow, stresses, iterations });
        }
        size *= resize.min(if now.load < 0.9 * expected_load { 1.3 } else { 2.5 });
        (last, retries) = (step, 0);
    }
    Err(Error::Solver(if curve.len() > MOST_STEPS {
        format!("the load reached no plateau in {MOST_STEPS} steps")
    } else {
        format!("the load reached no plateau within max_settlement={most_settlement} m")
    }))
}
