//! The upper bound: the least power of a flow on six-node triangles (Makrodimopoulos & Martin 2007).

mod kinematics;

pub use kinematics::FlowPoint;
use kinematics::Kinematics;

use super::conic::{Block, Form, Programme, Solution, Yield, value};
use super::model::Model;
use crate::{Interrupt, Result};

/// A flow may break the flow rule by this much, summed over the domain, per unit of flow under the
/// footing.
const ROUNDING: f64 = 1e-8;
/// What is left of that is charged at this multiple of the bound's own pressure.
const PENALTY: f64 = 1e3;

pub struct UpperBound {
    /// Above the surcharge, in kPa.
    pub pressure: f64,
    /// For each triangle, at its corners and then the middles of its sides, per unit settlement.
    pub velocities: Vec<[[f64; 2]; 6]>,
    /// The footing's velocity along x, and its rotation times its width.
    pub freedoms: [f64; 2],
    pub points: Vec<FlowPoint>,
    /// The state of each point.
    pub states: Vec<FlowState>,
}

pub struct FlowState {
    pub rates: [f64; 3],
    /// The shear rate times the area that the point stands for, over the footing's width.
    pub shear: f64,
    /// This point's part of `pressure`.
    pub power: f64,
    /// The multipliers of the flow rule, as a stress: the radius of yield, d and t.
    pub stress: [f64; 3],
    /// The part of that radius that the stress above the overburden adds.
    pub confinement: f64,
}

/// The dual of the flow rule: a stress (p, d, t) at the point, within yield. The velocities are
/// the multipliers of these stresses' equilibrium.
fn block(model: &Model, point: &FlowPoint) -> Block {
    let weight = point.extent / model.domain.loaded_width();
    let columns = point.rates.each_ref().map(|rate| {
        rate.iter().map(|&(velocity, slope)| (velocity, weight * slope)).collect::<Form>()
    });
    let offset = point.resistance / (point.extent * model.stress);
    match point.sine {
        None => Block::new(&columns, Vec::new()),
        // Clay with no strength is a fluid, and a jump closes where its ray ends.
        Some(sine) if sine + offset == 0.0 || point.rates.iter().all(Form::is_empty) => {
            Block::new(&columns[..1], Vec::new())
        }
        Some(sine) => {
            let slopes = vec![[sine, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
            // Starting as if under the footing's pressure lets the flow become admissible early.
            Block::new(&columns, vec![Yield { offset, room: 5.0 * sine, slopes }])
        }
    }
}

/// `None` if no flow passes the check.
pub fn solve(model: &Model, tolerance: f64, interrupt: &Interrupt) -> Result<Option<UpperBound>> {
    let Kinematics { variables, velocities, freedoms, points } = Kinematics::new(model);
    let width = model.domain.loaded_width();
    let blocks = points.iter().map(|point| block(model, point)).collect();
    let programme = Programme { equations: variables - 1, damping: 1e-5, blocks };

    let found = programme.solve(tolerance, interrupt, |solution: &Solution| {
        let variables = [&[1.0], &solution.multipliers[..]].concat();
        let mut slacks = solution.slacks.iter();
        let (mut states, mut violation) = (Vec::with_capacity(points.len()), 0.0);
        for (point, block) in points.iter().zip(&programme.blocks) {
            let rates = point.rates.each_ref().map(|rate| value(rate, &variables));
            let (rate, error) = judge(point.sine, rates);
            violation += error * point.extent / width;
            let slack = block.yields.first().and_then(|_| slacks.next());
            let stress = slack.map_or([0.0; 3], |slack| slack.map(|part| part * model.stress));
            states.push(FlowState {
                rates,
                shear: rate * point.extent / width,
                power: rate * point.resistance / width,
                stress,
                confinement: stress[0] - point.resistance / point.extent,
            });
        }
        let power: f64 = states.iter().map(|state| state.power).sum();
        let pressure = power * (1.0 + PENALTY * violation + ROUNDING);
        let loss = pressure / (model.stress * programme.objectives(solution)[1]) - 1.0;
        (power.is_finite() && violation <= ROUNDING)
            .then_some(((pressure, states, variables), loss))
    })?;
    Ok(found.map(|(pressure, states, variables)| {
        let of = |form: &Form| value(form, &variables);
        let at_nodes =
            |nodes: &[[Form; 2]; 6]| nodes.each_ref().map(|node| node.each_ref().map(of));
        let velocities = velocities.iter().map(at_nodes).collect();
        UpperBound { pressure, velocities, freedoms: freedoms.each_ref().map(of), points, states }
    }))
}

/// The shear rate that the power is charged on, and by how much the rates break the flow rule.
fn judge(sine: Option<f64>, [dilatation, stretch, shear]: [f64; 3]) -> (f64, f64) {
    let rate = (stretch * stretch + shear * shear).sqrt();
    match sine {
        None => (0.0, rate + dilatation.abs()),
        Some(0.0) => (rate, dilatation.abs()),
        // Dilatation beyond the rule's is flow at the apex of the cone.
        Some(sine) => (rate.max(dilatation / sine), (sine * rate - dilatation).max(0.0)),
    }
}
