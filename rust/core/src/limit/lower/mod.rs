//! The lower bound: the greatest load that polynomial stress triangles can carry, with a stress
//! discontinuity on every edge (Makrodimopoulos & Martin 2006, for the linear ones).

mod check;
mod conditions;
mod sites;
mod statics;

use conditions::{Condition, Source};
use sites::Sites;
use statics::{Tie, divergence};

use super::Request;
use super::conic::{Certified, Draft, Guess, Programme, Solution};
use super::fields::Fields;
use super::groups::Groups;
use crate::Result;
use crate::bernstein::lattice;
use crate::criterion::Stress;
use crate::problem::{Actions, Motion, Problem};

/// See [`Programme::damping`]. Here the equations must be accurate.
const DAMPING: f64 = 4e-3;

pub struct LowerBound {
    /// The live load's work in the driven motion, over the body's width.
    pub pressure: f64,
    pub live: Actions,
    /// At each element's control points.
    pub stresses: Vec<Stress>,
}

/// What a solve leaves, whether or not it found a bound.
pub struct LowerSolve {
    pub bound: Option<LowerBound>,
    /// At each control point, the rates that its yield conditions' multipliers amount to.
    pub rates: Vec<[f64; 3]>,
    /// The share of the bound that rests on the soil outside the box.
    pub outside_share: f64,
    pub iterations: usize,
}

/// All that an admissible field satisfies, besides equilibrium within each element.
struct Statics {
    conditions: Vec<Condition>,
    ties: Vec<Tie>,
    reactions: Vec<(usize, [Actions; 3])>,
}

impl Statics {
    fn new(problem: &Problem) -> Self {
        Self {
            conditions: conditions::conditions(problem),
            ties: statics::ties(problem),
            reactions: statics::reactions(problem),
        }
    }

    /// The bound that these stresses give, if they pass the check.
    fn bound(&self, problem: &Problem, stresses: Vec<Stress>) -> Option<LowerBound> {
        let (live, pressure) = check::carried(problem, self, &stresses)?;
        Some(LowerBound { pressure, live, stresses })
    }
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The overburden alone is a bound wherever it is admissible, though no solve could start there.
pub fn at_rest(problem: &Problem) -> Option<LowerBound> {
    let count = problem.elements() * lattice(problem.degree).count();
    checked(problem, vec![[0.0; 3]; count])
}

pub fn checked(problem: &Problem, stresses: Vec<Stress>) -> Option<LowerBound> {
    Statics::new(problem).bound(problem, stresses)
}

/// The bound that another ground's stresses give with no solve, once they are shrunk to fit.
pub fn kept(problem: &Problem, fields: &Fields) -> Option<LowerBound> {
    let (statics, mut stresses) = (Statics::new(problem), fields.lower_stresses.clone()?);
    check::shrink_to_yield(&statics.conditions, &mut stresses);
    statics.bound(problem, stresses)
}

pub fn solve(problem: &Problem, request: &Request, start: Option<&Fields>) -> Result<LowerSolve> {
    let statics = Statics::new(problem);
    let count = problem.elements() * lattice(problem.degree).count();
    if problem.far_field.as_ref().is_some_and(|far| !far.corners_hold) {
        return Ok(LowerSolve {
            bound: None,
            rates: vec![[0.0; 3]; count],
            outside_share: 1.0,
            iterations: 0,
        });
    }
    request.interrupt.check()?;
    let sites = Sites::new(problem, &statics.ties, &statics.conditions);
    request.interrupt.check()?;
    let (programme, posed) = pose(problem, &statics, &sites);
    if let Some(rates) = impossible_points(problem, &statics, &sites, &posed) {
        return Ok(LowerSolve { bound: None, rates, outside_share: 0.0, iterations: 0 });
    }
    let posed: Vec<&Condition> =
        posed.into_iter().map(|index| &statics.conditions[index]).collect();
    let guess = start.and_then(|fields| guess(problem, &programme, &sites, &posed, fields));
    let is_homogeneous =
        programme.right.iter().chain(sites.particular.as_flattened()).all(|at| at.abs() < 1e-14);
    let certify = |solution: &Solution| {
        let stress =
            |point: usize| sites.stress(point, &solution.variables).map(|at| at * problem.stress);
        let mut stresses: Vec<Stress> = (0..count).map(stress).collect();
        if is_homogeneous {
            check::shrink_to_yield(&statics.conditions, &mut stresses);
        }
        let bound = statics.bound(problem, stresses)?;
        Some(Certified { objective: bound.pressure / problem.stress, bound })
    };
    let outcome = programme.solve(
        request.solver,
        &request.goal(problem, true),
        guess,
        request.interrupt,
        certify,
    )?;

    let (mut rates, mut outside, mut total) = (vec![[0.0; 3]; count], 0.0, 0.0);
    for ((condition, &flow), slack) in
        posed.iter().zip(&outcome.last.flows).zip(&outcome.last.slacks)
    {
        let power = slack[0] * flow[1].hypot(flow[2]);
        total += power;
        match condition.source {
            Source::Soil => {
                let per_area = problem.body.width / problem.share_of_area(condition.point);
                for (part, rate) in rates[condition.point].iter_mut().enumerate() {
                    *rate += per_area * dot(condition.cone.factors.map(|row| row[part]), flow);
                }
            }
            Source::FarField => outside += power,
            Source::Interface => {}
        }
    }
    let bound = match outcome.bound {
        Some(found) if found.pressure / problem.stress > programme.constant => Some(found),
        found => at_rest(problem).or(found),
    };
    Ok(LowerSolve { bound, rates, outside_share: outside / total, iterations: outcome.iterations })
}

/// Where the boundary conditions alone put a stress beyond yield, as at a loaded crest with too few
/// rays, no solve can help. Gives rates that lead refinement there.
fn impossible_points(
    problem: &Problem,
    statics: &Statics,
    sites: &Sites,
    posed: &[usize],
) -> Option<Vec<[f64; 3]>> {
    let mut is_fixed = vec![true; statics.conditions.len()];
    posed.iter().for_each(|&index| is_fixed[index] = false);
    let mut rates = None;
    for (condition, _) in statics.conditions.iter().zip(is_fixed).filter(|entry| entry.1) {
        let stress = sites.particular[condition.point].map(|part| part * problem.stress);
        if condition.cone.margin(stress) < -check::ROUNDING * problem.stress {
            let all = rates.get_or_insert_with(|| vec![[0.0; 3]; sites.particular.len()]);
            all[condition.point] =
                [-1.0, 0.0, 1.0].map(|part| part / problem.share_of_area(condition.point));
        }
    }
    rates
}

/// The programme, and the index in `conditions` of each of its cones. Its equations are those of
/// the body's free motions, and then of each element's equilibrium.
fn pose(problem: &Problem, statics: &Statics, sites: &Sites) -> (Programme, Vec<usize>) {
    let (mesh, body) = (&problem.mesh, &problem.body);
    let (basis, below) = (lattice(problem.degree), lattice(problem.degree - 1));
    let mut programme =
        Programme::new(body.free.len() + 2 * below.count() * problem.elements(), DAMPING);
    let dead_work = |motion: Motion| body.dead.work(motion) / (body.width * problem.stress);
    programme.constant = -dead_work(body.driven);
    body.free
        .iter()
        .enumerate()
        .for_each(|(row, &motion)| programme.right[row] = dead_work(motion));

    let count = sites.members.count();
    let conditions =
        Groups::sorting(count, statics.conditions.iter().map(|at| sites.members.of(at.point)));
    let reactions =
        Groups::sorting(count, statics.reactions.iter().map(|at| sites.members.of(at.0)));
    let slopes: Vec<[[f64; 2]; 3]> = (0..problem.elements())
        .map(|element| {
            let size = mesh.area(element).sqrt();
            mesh.gradients(element).map(|slope| slope.map(|at| at * size))
        })
        .collect();
    let (mut draft, mut posed) = (Draft::default(), Vec::with_capacity(statics.conditions.len()));
    for site in 0..count {
        draft.begin(sites.size(site));
        // Adds factors · stress to a row, and gives its constant part.
        let enter = |row: &mut [f64], point: usize, factors: [f64; 3]| {
            row.iter_mut().zip(sites.columns(point)).for_each(|(to, &by)| *to += dot(factors, by));
            dot(factors, sites.particular[point])
        };
        for &point in sites.members.members(site) {
            let element = point / basis.count();
            for (corner, lower, _) in basis.lowered(point % basis.count()) {
                let first = body.free.len() + 2 * (element * below.count() + lower);
                for (row, factors) in (first..).zip(divergence(slopes[element][corner])) {
                    programme.right[row] -= enter(draft.row(row), point, factors);
                }
            }
        }
        for (point, units) in reactions.members(site).iter().map(|&at| statics.reactions[at]) {
            let work = |motion: Motion| units.map(|unit| unit.work(motion) / body.width);
            programme.constant += enter(&mut draft.loads, point, work(body.driven));
            for (row, &motion) in body.free.iter().enumerate() {
                programme.right[row] -= enter(draft.row(row), point, work(motion));
            }
        }
        for &index in conditions.members(site) {
            let Condition { point, cone, .. } = statics.conditions[index];
            let slopes =
                sites.columns(point).iter().map(|&column| cone.factors.map(|row| dot(row, column)));
            if slopes.clone().flatten().any(|slope| slope.abs() > 1e-12) {
                let offset = cone.at(sites.particular[point].map(|at| at * problem.stress));
                draft.add_slopes(offset.map(|at| at / problem.stress), cone.factors[0][0], slopes);
                posed.push(index);
            }
        }
        if sites.size(site) > 0 {
            programme.push(&mut draft);
        }
    }
    (programme, posed)
}

fn guess(
    problem: &Problem,
    programme: &Programme,
    sites: &Sites,
    posed: &[&Condition],
    fields: &Fields,
) -> Option<Guess> {
    let stresses = fields.lower_stresses.as_ref()?;
    let slack = |at: &&Condition| at.cone.at(stresses[at.point]).map(|part| part / problem.stress);
    let flow = |at: &&Condition| {
        let material = &problem.materials[at.point / lattice(problem.degree).count()];
        let share =
            problem.share_of_area(at.point) / (problem.body.width * material.inner.len() as f64);
        match at.source {
            Source::Soil => material.locus.flow(fields.rates[at.point]).map(|part| part * share),
            _ => [0.0; 3],
        }
    };
    Some(Guess {
        variables: sites
            .meanings
            .iter()
            .map(|&(point, part)| stresses[point][part] / problem.stress)
            .collect(),
        multipliers: vec![0.0; programme.right.len()],
        slacks: posed.iter().map(slack).collect(),
        flows: posed.iter().map(flow).collect(),
    })
}
