//! The loop that solves both bounds and refines the mesh until they are close.

use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::fields::Fields;
use super::indicator::{self, Errors, Solved};
use super::lower::{self, LowerBound, LowerSolve};
use super::upper::{self, UpperBound, UpperSolve};
use super::{Collapse, ContactPoint, Request, Settings, collapse};
use crate::mesh::Mesh;
use crate::problem::{Actions, Loading, Problem, Setting};
use crate::{Error, Footing, Ground, Interrupt, Result};

/// How often the box of a half-space may be enlarged.
const ENLARGEMENTS: usize = 3;
/// The box confines a lower bound that rests on the soil outside it by this share.
const CONFINED: f64 = 0.05;
/// The most that the mesh grows by in one step, by the elements' degree, and the least.
const GROWTH: [f64; 2] = [3.0, 3.6];
const LEAST_GROWTH: f64 = 1.2;
/// The gap falls about as this power of the number of elements, by their degree.
const ORDER: [f64; 2] = [1.0, 1.2];
/// The mesh aims at a gap this many times smaller than is asked for, to be sure.
const OVERSHOOT: f64 = 1.06;
/// A decision is likely at a gap of this share of the distance to it.
const DECISIVE: f64 = 0.8;
/// Refinement is given up after this many meshes on which a bound was not found.
const FAILURES: usize = 5;
/// Each solve may leave this share of the gap that is asked for, or this smaller share of the gap
/// so far, since early meshes only guide the refinement.
const TOLERANCE: [f64; 2] = [0.1, 0.15];
const WIDEST_GUIDING_GAP: f64 = 0.1;
const LOOSEST_TOLERANCE: f64 = 0.01;
/// The capacity is about this many typical stresses.
const BEARING_FACTOR: f64 = 5.0;
/// A capacity under this share of the problem's own pressures is none.
const NEGLIGIBLE: f64 = 1e-5;
/// Bounds may cross by this share of the typical stress.
const ROUNDING: f64 = 1e-6;
const LOCKED: &str = "limit analysis found no flow that obeys the flow rule. Dilatant soil can lock \
    in a closed grid that is too small for its friction angle, and then the load can grow for ever. \
    Open the grid or enlarge it";
const NO_UPPER_BOUND: &str = "limit analysis found no upper bound: on each mesh, the solver's \
    mechanism failed its check";
const NO_BOUNDS: &str = "limit analysis found no stress field that carries any actions on this load \
    path, and no mechanism that passed its check. The held actions may fail by themselves";

/// Bounds on a [`Loading`]'s value.
#[derive(Clone, Debug)]
pub struct Bracket {
    /// −∞ if no stress field was found.
    pub lower: f64,
    /// Under the loading's datum if the dead loads alone cause collapse.
    pub upper: f64,
    /// The actions that the lower bound's stresses carry.
    pub carried: Option<Actions>,
    /// Those stresses under the base.
    pub contact: Vec<ContactPoint>,
    /// `None` only where a lower bound decided the question alone. `upper` is then infinite.
    pub collapse: Option<Collapse>,
    pub history: Vec<Step>,
    /// Whether `upper` is at or under the datum, but for rounding.
    pub carries_nothing: bool,
    /// Whether the soil far from the footing was not shown to carry a slope's weight.
    pub is_deeply_unstable: bool,
    /// The last mesh and its fields.
    pub start: Option<Start>,
}

/// One mesh, with the best bounds up to it.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub elements: usize,
    /// Of the lower bound's solve and of the upper's.
    pub iterations: [usize; 2],
    pub lower: f64,
    pub upper: f64,
    pub seconds: f64,
}

/// A mesh with fields on it, from which a like problem can start: the same footing, grid, layers
/// and symmetry.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Start {
    mesh: Mesh,
    fields: Fields,
    stress: f64,
    is_mirrored: bool,
}

/// One question to limit analysis.
#[derive(Clone, Copy)]
pub struct Analysis<'a> {
    pub footing: Footing,
    pub ground: &'a Ground,
    pub loading: &'a Loading,
    pub settings: Settings,
    pub start: Option<&'a Start>,
    /// Told of each step as it ends.
    pub watch: Option<&'a (dyn Fn(&Step) + Sync)>,
}

/// The best of each bound so far, as a [`Problem`]'s pressures.
struct Best {
    lower: f64,
    upper: f64,
    carried: Option<(Actions, Vec<ContactPoint>)>,
    collapse: Option<Collapse>,
}

struct Search<'a> {
    setting: Setting<'a>,
    settings: Settings,
    interrupt: &'a Interrupt,
    degree: usize,
    best: Best,
    /// The typical stress.
    stress: f64,
    failures: usize,
    enlargements: usize,
    steps_in_box: usize,
}

impl<'a> Analysis<'a> {
    pub fn new(
        footing: Footing,
        ground: &'a Ground,
        loading: &'a Loading,
        settings: Settings,
    ) -> Self {
        Self { footing, ground, loading, settings, start: None, watch: None }
    }

    /// The seconds that both bounds take on a start's mesh, from nothing: to compare solvers.
    pub fn seconds_on(&self, start: &Start, interrupt: &Interrupt) -> Result<f64> {
        let mut search = Search::new(self, interrupt);
        let (problem, _) = search.resume(start)?;
        let request = search.request(TOLERANCE[0] * self.settings.gap);
        let clock = Instant::now();
        lower::solve(&problem, &request, None)?;
        upper::solve(&problem, &request, None)?;
        Ok(clock.elapsed().as_secs_f64())
    }

    pub fn run(&self, interrupt: &Interrupt) -> Result<Bracket> {
        let ground = self.ground.reduced();
        let mut search = Search::new(&Analysis { ground: &ground, ..*self }, interrupt);
        let start = self.start.filter(|start| start.is_mirrored == search.setting.is_mirrored);
        let (mut problem, mut fields) = match start {
            Some(start) => search.resume(start)?,
            None => (search.first_problem()?, None),
        };
        let (mut history, mut clock) = (Vec::new(), Instant::now());
        if fields.as_ref().is_some_and(|kept| search.is_settled_by(&problem, kept)) {
            return search.into_bracket(problem, None, history);
        }
        loop {
            let (lower, upper) = search.solve(&problem, fields.as_ref())?;
            interrupt.check()?;
            history.push(search.step(&problem, &lower, &upper, &mut clock));
            self.watch.inspect(|watch| watch(&history[history.len() - 1]));
            let flow = upper.and_then(|solve| solve.bound);
            fields = flow.as_ref().map(|flow| Fields::new(&problem, lower.as_ref(), flow, fields));
            let Some(lower) = lower.filter(|_| !search.is_over(&problem)) else { break };
            if search.should_enlarge(&lower) {
                (problem, fields) = (search.enlarged()?, None);
                continue;
            }
            let errors = match (&flow, &fields) {
                (Some(upper), Some(fields)) => {
                    Solved { problem: &problem, lower: &lower, upper, fields }
                        .errors(search.is_directed())
                }
                _ => indicator::coarseness(&search.setting, &problem),
            };
            interrupt.check()?;
            (problem, fields) = search.refined(&problem, &errors, fields)?;
        }
        search.into_bracket(problem, fields, history)
    }
}

impl<'a> Search<'a> {
    fn new(analysis: &Analysis<'a>, interrupt: &'a Interrupt) -> Self {
        let setting = Setting::new(analysis.footing, analysis.ground, analysis.loading);
        let best =
            Best { lower: f64::NEG_INFINITY, upper: f64::INFINITY, carried: None, collapse: None };
        Self {
            degree: analysis.settings.degree.unwrap_or(1 + usize::from(setting.is_frictional())),
            stress: setting.bearing / BEARING_FACTOR,
            settings: analysis.settings,
            setting,
            interrupt,
            best,
            failures: 0,
            enlargements: 0,
            steps_in_box: 0,
        }
    }

    fn value(&self, pressure: f64) -> f64 {
        pressure * self.setting.value_per_pressure()
    }

    fn pressure(&self, value: f64) -> f64 {
        value / self.setting.value_per_pressure()
    }

    fn datum(&self) -> f64 {
        self.pressure(self.setting.loading.datum)
    }

    fn problem(&self, mesh: Mesh, fields: Option<&Fields>) -> Result<Problem> {
        let expected = |element: usize| fields?.least_pressure(element);
        self.setting.problem(mesh, self.degree, self.stress, expected, self.interrupt)
    }

    /// An element over cells both with and without friction cannot flow, so those are split at once.
    fn first_problem(&self) -> Result<Problem> {
        let mut problem = self.problem(self.setting.first_mesh()?, None)?;
        while problem.elements() < self.settings.max_elements / 4 {
            let is_mixed = |element: usize| {
                problem.materials[element].outer.is_none()
                    && self.setting.spans_cells(problem.mesh.corners(element))
            };
            if !(0..problem.elements()).any(is_mixed) {
                break;
            }
            problem = self.problem(self.setting.bisected(&problem.mesh, is_mixed), None)?;
        }
        Ok(problem)
    }

    fn resume(&mut self, start: &Start) -> Result<(Problem, Option<Fields>)> {
        (self.degree, self.stress) = (start.fields.degree, start.stress);
        Ok((self.problem(start.mesh.clone(), Some(&start.fields))?, Some(start.fields.clone())))
    }

    fn gap(&self) -> f64 {
        let [lower, upper] = [self.best.lower, self.best.upper].map(|at| at - self.datum());
        if upper.is_finite() && lower > 0.0 { (upper - lower) / (upper + lower) } else { 1.0 }
    }

    /// A value far from the one to decide needs only a wide bracket.
    fn wanted_gap(&self) -> f64 {
        let middle = 0.5 * (self.best.lower + self.best.upper);
        let distance =
            |value: f64| ((self.pressure(value) - middle) / (middle - self.datum())).abs();
        let enough = self.settings.decide.filter(|_| self.gap() < 1.0).map(distance);
        self.settings.gap.max(DECISIVE * enough.unwrap_or(0.0))
    }

    fn carries_nothing(&self) -> bool {
        self.best.upper - self.datum() <= NEGLIGIBLE * self.setting.least_pressure()
    }

    fn is_answered(&self) -> bool {
        let Best { lower, upper, .. } = self.best;
        let decide = self.settings.decide.map(|value| self.pressure(value));
        let is_decided = decide.is_some_and(|at| at < lower || upper < at);
        self.carries_nothing() || is_decided || self.gap() <= self.settings.gap
    }

    fn is_over(&self, problem: &Problem) -> bool {
        self.is_answered()
            || problem.elements() >= self.settings.max_elements
            || self.failures == FAILURES
    }

    fn note_lower(&mut self, problem: &Problem, found: Option<&LowerBound>) {
        if let Some(found) = found.filter(|found| found.pressure > self.best.lower) {
            self.best.lower = found.pressure;
            let contact = collapse::contact(&self.setting, problem, &found.stresses);
            self.best.carried = Some((self.setting.whole(found.live), contact));
        }
    }

    fn note_upper(&mut self, problem: &Problem, found: Option<&UpperBound>) {
        if let Some(found) = found.filter(|found| found.pressure < self.best.upper) {
            self.best.upper = found.pressure;
            self.best.collapse = Some(Collapse::new(&self.setting, problem, found));
        }
    }

    /// Whether another ground's fields decide the question with no solve.
    fn is_settled_by(&mut self, problem: &Problem, kept: &Fields) -> bool {
        match self.settings {
            Settings { decide: None, .. } => return false,
            Settings { expects_more: true, .. } => {
                self.note_lower(problem, lower::kept(problem, kept).as_ref())
            }
            _ => self.note_upper(problem, upper::kept(problem, kept).as_ref()),
        }
        self.is_answered()
    }

    fn request(&self, tolerance: f64) -> Request<'a> {
        Request {
            tolerance: tolerance.min(LOOSEST_TOLERANCE),
            datum: self.datum(),
            decide: self.settings.decide.map(|value| self.pressure(value)),
            solver: self.settings.solver,
            interrupt: self.interrupt,
        }
    }

    /// Both bounds on one mesh, or the first alone if that answers the question.
    fn solve(
        &mut self,
        problem: &Problem,
        fields: Option<&Fields>,
    ) -> Result<(Option<LowerSolve>, Option<UpperSolve>)> {
        let guiding = TOLERANCE[1] * self.gap().min(WIDEST_GUIDING_GAP);
        let request = self.request((TOLERANCE[0] * self.settings.gap).max(guiding));
        let solve_upper = || upper::solve(problem, &request, fields);
        let solve_lower = || lower::solve(problem, &request, fields);
        let (mut early_lower, mut early_upper) = (None, None);
        if self.settings.concurrent {
            let (lower, upper) = rayon::join(solve_lower, solve_upper);
            (early_lower, early_upper) = (Some(lower), Some(upper));
        }
        let (mut lower, mut upper) = (None, None);
        let is_lower_first = self.settings.decide.is_some() && self.settings.expects_more;
        for is_lower in [is_lower_first, !is_lower_first] {
            if is_lower {
                let found = lower.insert(early_lower.take().unwrap_or_else(solve_lower)?);
                self.note_lower(problem, found.bound.as_ref());
            } else {
                let found = upper.insert(early_upper.take().unwrap_or_else(solve_upper)?);
                self.note_upper(problem, found.bound.as_ref());
            }
            if self.is_answered() {
                return Ok((lower, upper));
            }
        }
        let found = [
            lower.as_ref().map(|at| at.bound.is_some()),
            upper.as_ref().map(|at| at.bound.is_some()),
        ];
        self.failures += usize::from(found.contains(&Some(false)));
        self.steps_in_box += 1;
        Ok((lower, upper))
    }

    fn step(
        &self,
        problem: &Problem,
        lower: &Option<LowerSolve>,
        upper: &Option<UpperSolve>,
        clock: &mut Instant,
    ) -> Step {
        let iterations =
            [lower.as_ref().map(|at| at.iterations), upper.as_ref().map(|at| at.iterations)];
        Step {
            elements: problem.elements(),
            iterations: iterations.map(Option::unwrap_or_default),
            lower: self.value(self.best.lower),
            upper: self.value(self.best.upper),
            seconds: std::mem::replace(clock, Instant::now()).elapsed().as_secs_f64(),
        }
    }

    fn should_enlarge(&self, lower: &LowerSolve) -> bool {
        let at_wall = self.best.collapse.as_ref().is_some_and(|collapse| collapse.at_wall);
        let is_confined = at_wall || lower.outside_share > CONFINED;
        // A first mesh is too coarse to tell, unless there is no field at all outside the box.
        let is_clear = self.steps_in_box > 1 || lower.outside_share >= 1.0;
        self.setting.ground.is_open() && self.enlargements < ENLARGEMENTS && is_confined && is_clear
    }

    fn enlarged(&mut self) -> Result<Problem> {
        self.setting = self.setting.clone().enlarged();
        (self.enlargements, self.steps_in_box) = (self.enlargements + 1, 0);
        self.first_problem()
    }

    /// Linear stresses on cells do best by keeping to the cells' own pattern.
    fn is_directed(&self) -> bool {
        self.degree > 1 || !self.setting.follows_cells()
    }

    fn refined(
        &mut self,
        problem: &Problem,
        errors: &Errors,
        fields: Option<Fields>,
    ) -> Result<(Problem, Option<Fields>)> {
        // Go there in the fewest equal steps.
        let needed = (OVERSHOOT * self.gap() / self.wanted_gap())
            .powf(1.0 / ORDER[usize::from(self.degree > 1)])
            .max(LEAST_GROWTH);
        let steps = (needed.ln() / GROWTH[usize::from(self.degree > 1)].ln()).ceil();
        let goal = needed.powf(1.0 / steps).max(LEAST_GROWTH) * problem.elements() as f64;
        let goal = (goal as usize).min(self.settings.max_elements);
        let mut mesh =
            self.setting.refined(&problem.mesh, &errors.gaps, errors.metrics.as_deref(), goal);
        if mesh.triangles.len() == problem.elements() {
            let plain = indicator::coarseness(&self.setting, problem);
            mesh = self.setting.refined(&problem.mesh, &plain.gaps, None, goal);
        }
        if let Some(collapse) = &self.best.collapse {
            self.stress = (collapse.typical_pressure / BEARING_FACTOR)
                .max(NEGLIGIBLE.sqrt() * self.setting.least_pressure());
        }
        let fields = fields.map(|fields| fields.on(&problem.mesh, &mesh));
        Ok((self.problem(mesh, fields.as_ref())?, fields))
    }

    fn why_no_mechanism(&self) -> &'static str {
        let can_lock = !self.setting.ground.is_open() && self.setting.is_frictional();
        match (can_lock, self.best.lower.is_finite()) {
            (true, _) => LOCKED,
            (false, true) => NO_UPPER_BOUND,
            (false, false) => NO_BOUNDS,
        }
    }

    fn into_bracket(
        mut self,
        problem: Problem,
        fields: Option<Fields>,
        history: Vec<Step>,
    ) -> Result<Bracket> {
        if self.carries_nothing() {
            self.note_lower(&problem, lower::at_rest(&problem).as_ref());
        }
        if self.best.collapse.is_none() && !self.is_answered() {
            return Err(Error::Solver(self.why_no_mechanism().into()));
        }
        let [lower, upper] = [self.best.lower, self.best.upper].map(|at| self.value(at));
        let (rounding, carries_nothing) =
            (self.value(ROUNDING * self.stress), self.carries_nothing());
        assert!(lower <= upper + rounding, "the bounds {lower} and {upper} have crossed");
        let (carried, contact) = self.best.carried.unzip();
        let is_mirrored = self.setting.is_mirrored;
        Ok(Bracket {
            lower: lower.min(upper),
            upper,
            carried: carried.map(|live| self.setting.loading.held.plus(1.0, live)),
            contact: contact.unwrap_or_default(),
            collapse: self.best.collapse,
            history,
            carries_nothing,
            is_deeply_unstable: problem.far_field.is_some_and(|far| !far.corners_hold),
            start: fields.map(|fields| Start {
                mesh: problem.mesh,
                fields,
                stress: self.stress,
                is_mirrored,
            }),
        })
    }
}
