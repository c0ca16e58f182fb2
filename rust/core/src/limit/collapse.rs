//! The flow of the upper bound and the contact of the lower, as users see them.

use super::upper::{FlowPoint, FlowState, Law, UpperBound};
use crate::Point;
use crate::bernstein::lattice;
use crate::criterion::Stress;
use crate::mesh::{Line, between, centroid};
use crate::problem::{Motion, Problem, Setting};

/// The share of the power that may lie beyond each limit of the plastic zone.
const TAIL: f64 = 0.002;
/// A point of the base has lifted if it opens at this share of the footing's speed.
const OPEN: f64 = 0.02;
/// The footing overturns once this share of its base has lifted: an eccentricity of a third.
const OVERTURNED: f64 = 2.0 / 3.0;
/// It slides if the base slips at this share of its speed, on average.
const SLIPPING: f64 = 0.5;
/// A slope takes part if the weight that it sheds does this share of the power's work.
const SLOPE_WORK: f64 = 0.1;
/// Or if its face moves at this share of the footing's speed.
const SLOPE_SPEED: f64 = 0.2;
/// The footing punches if this share of the shearing lies in soil that has under this share of the
/// bearing capacity of the soil at its base.
const PUNCHING: [f64; 2] = [0.2, 0.7];
/// The corners and then the middles of the sides.
const NODES: [[f64; 3]; 6] = [
    [1.0, 0.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 0.0, 1.0],
    [0.5, 0.5, 0.0],
    [0.0, 0.5, 0.5],
    [0.5, 0.0, 0.5],
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Bearing,
    Sliding,
    Overturning,
    Punching,
    Slope,
    Uplift,
}

/// The total stress under the base, in kPa. The shear is that of the footing on the soil, along x.
#[derive(Clone, Copy, Debug)]
pub struct ContactPoint {
    pub x: f64,
    pub pressure: f64,
    pub shear: f64,
}

/// The shear rate, integrated over a triangle and the slip lines along its sides.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shearing {
    pub rate: f64,
    /// The part of it that cohesion resists.
    pub against_cohesion: f64,
    /// It times the mean stress above the overburden.
    pub times_pressure: f64,
}

/// Velocities are for a driven motion of size 1, which for a vertical load is a unit settlement.
#[derive(Clone, Debug)]
pub struct Collapse {
    pub triangles: Vec<[Point; 3]>,
    /// For each triangle, (x, z) at its corners and then at the middles of its sides.
    pub velocities: Vec<[[f64; 2]; 6]>,
    /// Each triangle's power over the footing's width, in kPa, with the slip along its sides.
    pub power: Vec<f64>,
    /// Whether the triangles cover x ≥ 0 alone, and have a mirror image.
    pub is_mirrored: bool,
    pub motion: Motion,
    /// No actions are carried whose work in `motion` exceeds this.
    pub resistance: f64,
    /// The part of the loads' work that a slope's own weight does, over the footing's width.
    pub slope_work: f64,
    /// The limits of the plastic zone.
    pub left: f64,
    pub right: f64,
    pub depth: f64,
    /// Whether the plastic zone reaches the sides or the base of the box.
    pub at_wall: bool,
    pub mode: Mode,
    /// The stretches of the base that lift, by their ends' x.
    pub lifted: Vec<[f64; 2]>,
    /// For each triangle.
    pub(super) shear: Vec<Shearing>,
    /// About the pressure on the soil at collapse.
    pub(super) typical_pressure: f64,
}

impl Collapse {
    pub(super) fn new(setting: &Setting, problem: &Problem, upper: &UpperBound) -> Self {
        let (mesh, width) = (&problem.mesh, setting.footing.width);
        let flow = Flow { setting, problem, upper };
        let (mut power, mut shear) =
            (vec![0.0; problem.elements()], vec![Shearing::default(); problem.elements()]);
        for (point, state) in flow.each() {
            let (own, sum) = (flow.shearing(point, state), &mut shear[point.element]);
            power[point.element] += state.power;
            sum.rate += own.rate;
            sum.against_cohesion += own.against_cohesion;
            sum.times_pressure += own.times_pressure;
        }
        let basis = lattice(problem.degree + 1);
        let at_nodes = |own: &[[f64; 2]]| NODES.map(|shapes| basis.value(own, shapes));
        let centres: Vec<Point> =
            (0..problem.elements()).map(|element| centroid(mesh.corners(element))).collect();
        let tail = TAIL * power.iter().sum::<f64>();
        let right = flow.limit(tail, |point| point.x);
        let on_wall =
            mesh.edges.iter().filter(|edge| matches!(edge.line, Line::Wall | Line::Floor));
        let (lifted, live) = (flow.lifted(), upper.pressure * width);
        let is_weaker = |element: &usize| flow.is_weaker(centres[*element]);
        let weak_share = (0..problem.elements())
            .filter(|&at| shear[at].rate > 0.0)
            .filter(is_weaker)
            .map(|at| shear[at].rate)
            .sum::<f64>()
            / shear.iter().map(|at| at.rate).sum::<f64>();
        let dead = problem.body.dead.times(1.0 / problem.body.width);
        Self {
            triangles: (0..problem.elements()).map(|element| mesh.corners(element)).collect(),
            velocities: upper.velocities.chunks(basis.count()).map(at_nodes).collect(),
            is_mirrored: setting.is_mirrored,
            motion: upper.motion,
            resistance: live + setting.loading.held.work(upper.motion),
            slope_work: upper.surface_work,
            left: if setting.is_mirrored { -right } else { -flow.limit(tail, |point| -point.x) },
            right,
            depth: flow.limit(tail, |point| point.z),
            at_wall: on_wall.map(|edge| power[edge.inner.triangle]).sum::<f64>() > tail,
            mode: flow.mode(&lifted, weak_share, tail / TAIL),
            typical_pressure: (upper.pressure + dead.work(problem.body.driven)).abs().max(
                problem.body.free.iter().map(|&free| dead.work(free).abs()).fold(0.0, f64::max),
            ),
            lifted,
            power,
            shear,
        }
    }
}

struct Flow<'a> {
    setting: &'a Setting<'a>,
    problem: &'a Problem,
    upper: &'a UpperBound,
}

impl Flow<'_> {
    fn each(&self) -> impl Iterator<Item = (&FlowPoint, &FlowState)> {
        self.upper.points.iter().zip(&self.upper.states)
    }

    /// The shear that a point's strength is charged on.
    fn shearing(&self, point: &FlowPoint, state: &FlowState) -> Shearing {
        let (rate, pressure, has_cohesion) = match point.law {
            Law::Rigid => (0.0, 0.0, false),
            Law::Soil { sine, .. } => {
                let (rate, _) =
                    self.problem.materials[point.element].locus.power(sine, state.rates);
                (rate, state.stress[0], true)
            }
            Law::Jump { contact, interface, .. } => {
                let mesh = &self.problem.mesh;
                let edge = &mesh.edges[self.problem.interfaces[interface].edge];
                let face = self.setting.face(mesh, edge).expect("it has a jump");
                let friction = contact.slip.map_or(0.0, |slip| slip.friction);
                let slip = contact.soil_slip(state.rates[0], state.rates[1]);
                // On a slip line, the circle's centre lies τ tan φ beyond the normal stress.
                let pressure = state.stress[0] + friction * state.stress[1].abs();
                (
                    face.roughness * slip.abs() * friction.hypot(1.0),
                    pressure,
                    face.has_cohesion(friction),
                )
            }
        };
        let against_cohesion = if has_cohesion { rate } else { 0.0 };
        Shearing { rate, against_cohesion, times_pressure: rate * pressure }
    }

    /// The coordinate beyond which lies `tail` of the power.
    fn limit(&self, tail: f64, coordinate: fn(Point) -> f64) -> f64 {
        // Most points are all but rigid, and together they hold under a tenth of the tail.
        let least = 0.1 * tail / self.upper.points.len() as f64;
        let notable = self.each().filter(|(_, state)| state.power > least);
        let mut parts: Vec<_> =
            notable.map(|(at, state)| (coordinate(at.position), state.power)).collect();
        parts.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut beyond = 0.0;
        let last = parts.into_iter().find(|&(_, part)| {
            beyond += part;
            beyond > tail
        });
        last.map_or(0.0, |(coordinate, _)| coordinate)
    }

    /// Each stretch of the base that a jump's control point stands for, with the speeds at which it
    /// parts and slips.
    fn base(&self) -> impl Iterator<Item = ([f64; 2], f64, f64)> {
        let (mesh, steps) = (&self.problem.mesh, (self.problem.degree + 2) as f64);
        self.each().filter_map(move |(point, state)| {
            let Law::Jump { interface, step, contact, .. } = point.law else { return None };
            let edge = &mesh.edges[self.problem.interfaces[interface].edge];
            let [start, end] = mesh.ends(edge);
            let per_length = steps * self.problem.body.width / mesh.length(edge);
            let [opening, slip, _] = state.rates.map(|rate| rate * per_length);
            let parting = opening - contact.slip.map_or(0.0, |law| law.friction) * slip.abs();
            let ends = [step, step + 1].map(|at| between(start, end, at as f64 / steps).x);
            (edge.line == Line::Base).then_some((ends, parting, slip))
        })
    }

    fn speed(&self) -> f64 {
        self.upper.motion.size(0.5 * self.setting.footing.width)
    }

    fn lifted(&self) -> Vec<[f64; 2]> {
        let opens = |&(_, parting, _): &([f64; 2], f64, f64)| {
            !self.setting.footing.tension && parting > OPEN * self.speed()
        };
        let mut parts: Vec<[f64; 2]> = self.base().filter(opens).map(|(ends, ..)| ends).collect();
        if self.setting.is_mirrored {
            parts.extend(parts.clone().into_iter().map(|[from, to]| [-to, -from]));
        }
        parts.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let (mut joined, width): (Vec<[f64; 2]>, f64) = (Vec::new(), self.setting.footing.width);
        for [from, to] in parts {
            match joined.last_mut() {
                Some(last) if from - last[1] < OPEN * width => last[1] = to,
                _ => joined.push([from, to]),
            }
        }
        // A speck beside a corner is the mesh's, and not the footing's.
        joined.retain(|[from, to]| to - from > OPEN * width);
        joined
    }

    /// Whether the soil at a point under the base is much weaker than that at the base.
    fn is_weaker(&self, point: Point) -> bool {
        let (ground, footing) = (self.setting.ground, self.setting.footing);
        let at = |z: f64| ground.row_bearing(z, footing.width);
        let base = footing.depth + 0.02 * footing.width;
        point.z > base && at(point.z) < PUNCHING[1] * at(base)
    }

    fn slope_moves(&self, power: f64) -> bool {
        let (mesh, degree) = (&self.problem.mesh, self.problem.degree + 1);
        let is_face =
            |edge: &&crate::mesh::Edge| edge.line == Line::Surface && mesh.normal(edge)[0] > 1e-9;
        let points = mesh
            .edges
            .iter()
            .filter(is_face)
            .flat_map(|edge| self.problem.along(edge.inner, degree));
        let fastest =
            points.map(|at| self.upper.velocities[at]).map(|[x, z]| x.hypot(z)).fold(0.0, f64::max);
        self.upper.surface_work > SLOPE_WORK * power || fastest > SLOPE_SPEED * self.speed()
    }

    fn mode(&self, lifted: &[[f64; 2]], weak_share: f64, power: f64) -> Mode {
        let width = self.setting.footing.width;
        let [settlement, sway, rotation] = self.upper.motion.0;
        let turning = 0.5 * width * rotation.abs();
        let slip = self.base().map(|([from, to], _, slip)| (to - from) * slip).sum::<f64>() / width;
        let lifted_share = lifted.iter().map(|[from, to]| to - from).sum::<f64>() / width;
        let slides = !self.setting.is_mirrored
            && slip.abs() > SLIPPING * self.speed()
            && sway.abs() > turning;
        if slides {
            Mode::Sliding
        } else if -settlement > 2.0 * turning.max(sway.abs()) {
            Mode::Uplift
        } else if lifted_share > OVERTURNED {
            Mode::Overturning
        } else if self.slope_moves(power) {
            Mode::Slope
        } else if weak_share > PUNCHING[0] {
            Mode::Punching
        } else {
            Mode::Bearing
        }
    }
}

/// Along the base in order of x. A stress that jumps has two points at one x.
pub(super) fn contact(
    setting: &Setting,
    problem: &Problem,
    stresses: &[Stress],
) -> Vec<ContactPoint> {
    let (mesh, basis) = (&problem.mesh, lattice(problem.degree));
    let overburden = setting.ground.overburden(setting.footing.depth);
    let mut edges: Vec<_> = mesh.edges.iter().filter(|edge| edge.line == Line::Base).collect();
    edges.sort_by(|a, b| mesh.ends(a)[0].x.total_cmp(&mesh.ends(b)[0].x));
    let mut points = Vec::new();
    for edge in edges {
        let own = &stresses[edge.inner.triangle * basis.count()..][..basis.count()];
        for &control in &basis.sides[edge.inner.side] {
            let [p, d, shear] = basis.value(own, basis.place(control));
            let x =
                crate::mesh::point_at(mesh.corners(edge.inner.triangle), basis.place(control)).x;
            points.push(ContactPoint { x, pressure: overburden + p - d, shear });
        }
    }
    if setting.is_mirrored {
        let image = |at: &ContactPoint| ContactPoint { x: -at.x, shear: -at.shear, ..*at };
        points = points.iter().rev().map(image).chain(points.iter().copied()).collect();
    }
    points
}
