//! The upper bound: the least power of a flow on polynomial triangles, less the work of the dead
//! loads (Makrodimopoulos & Martin 2007, for the quadratic ones).
//!
//! It is solved as its dual: a stress at each flow point, within yield. The velocities are the
//! multipliers of these stresses' equilibrium.

mod kinematics;

pub use kinematics::{FlowPoint, Law, mean_traction};
use kinematics::{Kinematics, rates_of};

use super::Request;
use super::conic::{Certified, Draft, Guess, Programme, Solution};
use super::fields::Fields;
use crate::Result;
use crate::bernstein::{lattice, weighted};
use crate::criterion::{Cone, Stress};
use crate::problem::{Motion, Problem};

/// A flow may break the flow rule by this much, summed over the domain, per unit of the body's flow.
const ROUNDING: f64 = 1e-8;
/// What is left of that is charged at this multiple of the flow's own power and the dead loads.
const PENALTY: f64 = 1e3;
/// See [`Programme::damping`]. Here the multipliers must be accurate.
const DAMPING: f64 = 1e-5;
/// A plain start is as if under the footing's pressure, in typical stresses, which lets the flow
/// become admissible early.
const FIRST_PRESSURE: f64 = 5.0;

pub struct UpperBound {
    /// What the live load's work in `motion` cannot exceed, over the body's width.
    pub pressure: f64,
    pub motion: Motion,
    /// At each element's control points.
    pub velocities: Vec<[f64; 2]>,
    pub points: Vec<FlowPoint>,
    pub states: Vec<FlowState>,
    /// The dead pressures' work, likewise.
    pub surface_work: f64,
}

pub struct FlowState {
    pub rates: [f64; 3],
    /// This point's part of `pressure`.
    pub power: f64,
    /// The flow rule's multipliers: a stress, or a traction.
    pub stress: Stress,
}

pub struct UpperSolve {
    pub bound: Option<UpperBound>,
    pub iterations: usize,
}

/// The number of a point's stresses that are not held at 0, and its cones.
fn dual(problem: &Problem, point: &FlowPoint) -> (usize, [Option<Cone>; 2]) {
    match point.law {
        Law::Rigid => (3, [None; 2]),
        // Clay with no strength is a fluid.
        Law::Soil { sine, radius, .. } if sine + radius == 0.0 => (1, [None; 2]),
        Law::Soil { sine, radius, .. } => {
            (3, [Some(problem.materials[point.element].locus.cone(radius, sine)), None])
        }
        Law::Jump { contact, .. } => {
            let is_smooth = contact.slip.is_some_and(|slip| slip.is_smooth());
            let of_slip = contact.slip.filter(|_| !is_smooth).map(|slip| slip.cone());
            (if is_smooth { 1 } else { 2 }, [of_slip, contact.cut_off()])
        }
    }
}

/// A point's power, and by how much its rates break the flow rule.
fn judge(problem: &Problem, point: &FlowPoint, rates: [f64; 3]) -> (f64, f64) {
    match point.law {
        Law::Rigid => (0.0, rates.iter().map(|rate| rate.abs()).sum()),
        Law::Soil { sine, radius, .. } => {
            let (power, error) = problem.materials[point.element].locus.power(sine, rates);
            (radius * power, error)
        }
        Law::Jump { contact, .. } => contact.power(rates[0], rates[1]),
    }
}

fn pose(problem: &Problem, kinematics: &Kinematics) -> Programme {
    let body = &problem.body;
    let mut programme = Programme::new(kinematics.count, DAMPING);
    let dead_work = |motion: Motion| body.dead.work(motion) / (body.width * problem.stress);
    programme.constant = -dead_work(body.driven);
    body.free
        .iter()
        .enumerate()
        .for_each(|(row, &motion)| programme.right[row] = -dead_work(motion));
    for (node, force) in &kinematics.forces {
        for (row, force) in kinematics.unknowns[*node].iter().zip(force) {
            row.inspect(|&row| programme.right[row] -= force / problem.stress);
        }
    }
    let mut draft = Draft::default();
    let add = |row: &mut [f64], weights: [f64; 3]| {
        row.iter_mut().zip(weights).for_each(|(to, by)| *to += by)
    };
    for point in &kinematics.points {
        let (size, cones) = dual(problem, point);
        draft.begin(size);
        for (node, weights) in kinematics.terms(point) {
            for (row, &weights) in kinematics.unknowns[*node].iter().zip(weights) {
                row.inspect(|&row| add(draft.row(row), weights));
            }
        }
        if let Law::Jump { body: Some((offset, weights)), .. } = point.law {
            let rates = |motion: Motion| rates_of(&weights, motion.velocity(offset));
            add(&mut draft.loads, rates(body.driven).map(|rate| -rate));
            body.free.iter().enumerate().for_each(|(row, &free)| add(draft.row(row), rates(free)));
        }
        for cone in cones.into_iter().flatten() {
            let scaled = Cone { offset: cone.offset.map(|at| at / problem.stress), ..cone };
            draft.add_cone(&scaled, FIRST_PRESSURE * cone.factors[0][0]);
        }
        programme.push(&mut draft);
    }
    programme
}

pub fn solve(problem: &Problem, request: &Request, start: Option<&Fields>) -> Result<UpperSolve> {
    let kinematics = Kinematics::new(problem);
    let programme = pose(problem, &kinematics);
    let guess = start.map(|fields| guess(problem, &kinematics, fields));
    let certify = |solution: &Solution| {
        let bound = checked(problem, &kinematics, solution)?;
        Some(Certified { objective: bound.pressure / problem.stress, bound })
    };
    let outcome = programme.solve(
        request.solver,
        &request.goal(problem, false),
        guess,
        request.interrupt,
        certify,
    )?;
    let bound = outcome.bound.map(|bound| UpperBound { points: kinematics.points, ..bound });
    Ok(UpperSolve { bound, iterations: outcome.iterations })
}

/// The bound that another ground's flow gives with no solve, if it obeys this one's flow rule.
pub fn kept(problem: &Problem, fields: &Fields) -> Option<UpperBound> {
    let kinematics = Kinematics::new(problem);
    let bound = checked(problem, &kinematics, &guess(problem, &kinematics, fields))?;
    Some(UpperBound { points: kinematics.points, ..bound })
}

/// The bound, from the velocities alone, if they obey the flow rule. It lacks its points.
fn checked(problem: &Problem, kinematics: &Kinematics, solution: &Solution) -> Option<UpperBound> {
    let body = &problem.body;
    let amounts = body.free.iter().zip(&solution.multipliers);
    let motion = amounts.fold(body.driven, |sum, (&free, &amount)| sum.plus(amount, free));
    let velocity = |unknown: Option<usize>| unknown.map_or(0.0, |at| solution.multipliers[at]);
    let velocities: Vec<[f64; 2]> = kinematics.unknowns.iter().map(|at| at.map(velocity)).collect();

    let (mut states, mut violation) = (Vec::with_capacity(kinematics.points.len()), 0.0);
    let mut variables = solution.variables.iter();
    for point in &kinematics.points {
        let rates = kinematics.rates(point, &velocities, motion);
        let (power, error) = judge(problem, point, rates);
        let mut stress = [0.0; 3];
        let own = stress[..dual(problem, point).0].iter_mut().zip(variables.by_ref());
        own.for_each(|(to, variable)| *to = variable * problem.stress);
        violation += error;
        states.push(FlowState { rates, power, stress });
    }
    let power: f64 = states.iter().map(|state| state.power).sum();
    let work =
        |&(node, [x, z]): &(usize, [f64; 2])| x * velocities[node][0] + z * velocities[node][1];
    let surface_work: f64 = kinematics.forces.iter().map(work).sum();
    let dead_work = body.dead.work(motion) / body.width + surface_work;
    // Where the dead loads alone cause collapse, the flow grows without limit.
    let speed = velocities.as_flattened().iter().fold(1.0, |most, at| at.abs().max(most));
    let size = if power < dead_work { speed } else { 1.0 };
    let held_across: f64 = body.free.iter().map(|&free| body.dead.work(free).abs()).sum();
    let stresses = power + surface_work.abs() + held_across / body.width;
    let charge = (PENALTY * violation / size + ROUNDING) * stresses;
    let pressure = power - dead_work + charge;
    let count = problem.elements() * lattice(problem.degree + 1).count();
    (pressure.is_finite() && violation <= ROUNDING * size).then(|| UpperBound {
        pressure,
        motion,
        velocities: (0..count).map(|point| velocities[kinematics.nodes.of(point)]).collect(),
        points: Vec::new(),
        states,
        surface_work,
    })
}

fn guess(problem: &Problem, kinematics: &Kinematics, fields: &Fields) -> Guess {
    let (body, basis) = (&problem.body, lattice(problem.degree));
    let nodes = 0..kinematics.nodes.count();
    let velocities: Vec<[f64; 2]> =
        nodes.map(|node| fields.velocities[kinematics.nodes.members(node)[0]]).collect();
    let mut guess = Guess { multipliers: vec![0.0; kinematics.count], ..Guess::default() };
    for (amount, &free) in guess.multipliers.iter_mut().zip(&body.free) {
        *amount = body.amount_of(free, fields.motion);
    }
    for (unknowns, velocity) in kinematics.unknowns.iter().zip(&velocities) {
        for (unknown, &part) in unknowns.iter().zip(velocity) {
            unknown.inspect(|&at| guess.multipliers[at] = part);
        }
    }
    for point in &kinematics.points {
        let material = &problem.materials[point.element];
        let own = &fields.upper_stresses[point.element * basis.count()..][..basis.count()];
        let rates = kinematics.rates(point, &velocities, fields.motion);
        let (stress, flows) = match point.law {
            Law::Rigid => ([0.0; 3], [[0.0; 3]; 2]),
            Law::Soil { point, sine, .. } => {
                let degree = material.outer.as_ref().map_or(problem.degree, |outer| outer.degree);
                let stress = match degree > problem.degree {
                    true => weighted(
                        lattice(degree).lowered(point).map(|(_, at, share)| (share, &own[at])),
                    ),
                    false => own[point],
                };
                let mut flow = material.locus.flow(rates);
                flow[0] = if sine > 0.0 { flow[0].max(rates[0] / sine) } else { flow[0] };
                (stress, [flow; 2])
            }
            Law::Jump { interface, step, contact, .. } => {
                let (opening, slip) = (rates[0], contact.soil_slip(rates[0], rates[1]));
                let of_cut_off = (rates[1] - slip) * contact.contact_friction.unwrap_or(0.0);
                let friction = contact.slip.map_or(0.0, |slip| slip.friction);
                let shear = match contact.tension.is_none() && friction > 0.0 {
                    true => slip.abs().max(opening / friction),
                    false => slip.abs(),
                };
                let traction = mean_traction(problem, interface, step, &fields.upper_stresses);
                (traction, [[shear, slip, 0.0], [opening - friction * shear, of_cut_off, 0.0]])
            }
        };
        let (size, cones) = dual(problem, point);
        guess.variables.extend(stress[..size].iter().map(|part| part / problem.stress));
        for (cone, flow) in
            cones.into_iter().zip(flows).filter_map(|(cone, flow)| Some((cone?, flow)))
        {
            guess.slacks.push(cone.at(stress).map(|part| part / problem.stress));
            guess.flows.push(flow);
        }
    }
    guess
}
