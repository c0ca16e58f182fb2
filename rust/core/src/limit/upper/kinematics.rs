//! Polynomial velocities on triangles, and the strain rates and jumps that they imply.

use crate::Point;
use crate::bernstein::{lattice, line_mean, weighted};
use crate::criterion::{Contact, traction};
use crate::limit::groups::Groups;
use crate::mesh::{Line, between, point_at};
use crate::problem::{Interface, Motion, Problem};

/// What a velocity is multiplied by in each of a point's three rates: x, then z.
pub type Weights = [[f64; 3]; 2];

/// A control point at which the flow rule is enforced. By convexity it then holds everywhere.
pub struct FlowPoint {
    pub law: Law,
    /// Its terms, among [`Kinematics::terms`].
    terms: std::ops::Range<usize>,
    /// The element whose soil it is of.
    pub element: usize,
    pub position: Point,
}

/// Rates are integrals over the area or the length that a point stands for, over the body's width.
#[derive(Clone, Copy)]
pub enum Law {
    /// With the rates of the soil, at this control point of the element's flow rule.
    Soil { point: usize, sine: f64, radius: f64 },
    /// The rates must vanish.
    Rigid,
    /// The rates are an opening and a slip, at this step along an interface. The body's velocity
    /// at the `offset` from its centre counts too, with these weights.
    Jump { interface: usize, step: usize, contact: Contact, body: Option<(Point, Weights)> },
}

pub struct Kinematics {
    /// The control points that share a velocity, numbered element by element.
    pub nodes: Groups,
    /// The number of each node's velocity along x and z among the unknowns; `None` where it is 0.
    /// The amounts of the body's free motions come first.
    pub unknowns: Vec<[Option<usize>; 2]>,
    pub count: usize,
    pub points: Vec<FlowPoint>,
    terms: Vec<(usize, Weights)>,
    /// The dead pressures' force on each node that has any, over the body's width.
    pub forces: Vec<(usize, [f64; 2])>,
}

/// The dilatation, εxx − εzz and γxz of a velocity whose gradient is itself times this slope.
fn strain([x, z]: [f64; 2]) -> Weights {
    [[x, x, z], [z, -z, x]]
}

pub fn rates_of(weights: &Weights, [x, z]: [f64; 2]) -> [f64; 3] {
    std::array::from_fn(|rate| weights[0][rate] * x + weights[1][rate] * z)
}

impl Kinematics {
    pub fn new(problem: &Problem) -> Self {
        let (mesh, degree) = (&problem.mesh, problem.degree + 1);
        let mut jumps = vec![false; mesh.edges.len()];
        problem.interfaces.iter().for_each(|interface| jumps[interface.edge] = true);
        let plain = || mesh.edges.iter().zip(&jumps).filter(|entry| !entry.1).map(|entry| entry.0);
        let pairs = plain().filter_map(|edge| {
            Some(problem.along(edge.inner, degree).zip(problem.along(edge.outer?, degree).rev()))
        });
        let nodes = Groups::joining(problem.elements() * lattice(degree).count(), pairs.flatten());

        let mut is_fixed = vec![[false; 2]; nodes.count()];
        for edge in
            plain().filter(|edge| matches!(edge.line, Line::Axis | Line::Wall | Line::Floor))
        {
            for point in problem.along(edge.inner, degree) {
                let fixed = &mut is_fixed[nodes.of(point)];
                *fixed = [true, fixed[1] || edge.line != Line::Axis];
            }
        }
        let mut count = problem.body.free.len();
        let mut number = |is_fixed: bool| {
            count += usize::from(!is_fixed);
            (!is_fixed).then(|| count - 1)
        };
        let unknowns = is_fixed.into_iter().map(|fixed| fixed.map(&mut number)).collect();

        let mut forces = Vec::new();
        for &(index, [start, end]) in problem.pressures.iter().filter(|entry| entry.1 != [0.0; 2]) {
            let edge = &mesh.edges[index];
            let length = mesh.length(edge) / ((degree + 1) as f64 * problem.body.width);
            for (step, point) in problem.along(edge.inner, degree).enumerate() {
                let pressure = start + (end - start) * (step + 1) as f64 / (degree + 2) as f64;
                forces
                    .push((nodes.of(point), mesh.normal(edge).map(|out| -pressure * length * out)));
            }
        }
        let mut kinematics =
            Self { nodes, unknowns, count, points: Vec::new(), terms: Vec::new(), forces };
        (0..problem.elements()).for_each(|element| kinematics.add_element(problem, element));
        (0..problem.interfaces.len()).for_each(|index| kinematics.add_interface(problem, index));
        kinematics
    }

    pub fn terms(&self, point: &FlowPoint) -> &[(usize, Weights)] {
        &self.terms[point.terms.clone()]
    }

    /// From each node's velocity and the body's motion.
    pub fn rates(&self, point: &FlowPoint, velocities: &[[f64; 2]], motion: Motion) -> [f64; 3] {
        let mut sum = match point.law {
            Law::Jump { body: Some((offset, weights)), .. } => {
                rates_of(&weights, motion.velocity(offset))
            }
            _ => [0.0; 3],
        };
        for (node, weights) in self.terms(point) {
            let rates = rates_of(weights, velocities[*node]);
            sum = std::array::from_fn(|rate| sum[rate] + rates[rate]);
        }
        sum
    }

    fn add_element(&mut self, problem: &Problem, element: usize) {
        let (mesh, outer) = (&problem.mesh, &problem.materials[element].outer);
        let (strains, first) =
            (lattice(problem.degree), element * lattice(problem.degree + 1).count());
        let basis = lattice(outer.as_ref().map_or(problem.degree, |outer| outer.degree));
        let scale = (problem.degree + 1) as f64 * mesh.area(element)
            / (basis.count() as f64 * problem.body.width);
        let slopes = mesh.gradients(element).map(|slope| strain(slope.map(|at| at * scale)));
        for point in 0..basis.count() {
            let start = self.terms.len();
            let mut add = |strain_point: usize, shares: [f64; 3]| {
                for (node, slope) in strains.raised[strain_point].into_iter().zip(slopes) {
                    let weights =
                        slope.map(|row| std::array::from_fn(|rate| row[rate] * shares[rate]));
                    self.terms.push((self.nodes.of(first + node), weights));
                }
            };
            match outer.as_ref().filter(|outer| outer.degree > problem.degree) {
                None => add(point, [1.0; 3]),
                // The control points of the dilatation, and of the shear times the sine.
                Some(outer) => {
                    let sine = outer.sine(point).max(f64::MIN_POSITIVE);
                    for (corner, lower, share) in basis.lowered(point) {
                        let of_shear = share * outer.sines[corner] / sine;
                        add(lower, [share, of_shear, of_shear]);
                    }
                }
            }
            let law = outer.as_ref().map_or(Law::Rigid, |outer| Law::Soil {
                point,
                sine: outer.sine(point),
                radius: outer.radii[point],
            });
            let position = point_at(mesh.corners(element), basis.centroid(point));
            self.points.push(FlowPoint { law, terms: start..self.terms.len(), element, position });
        }
    }

    fn add_interface(&mut self, problem: &Problem, interface: usize) {
        let (mesh, degree) = (&problem.mesh, problem.degree + 1);
        let Interface { edge, outer, within, .. } = &problem.interfaces[interface];
        let edge = &mesh.edges[*edge];
        let ([start, end], [x, z]) = (mesh.ends(edge), mesh.normal(edge));
        let scale = mesh.length(edge) / ((degree + 1) as f64 * problem.body.width);
        let weights =
            |sign: f64| [[x, -z, 0.0], [z, x, 0.0]].map(|row| row.map(|at| sign * scale * at));
        let mut beyond = edge.outer.map(|side| problem.along(side, degree).rev());
        for (step, point) in problem.along(edge.inner, degree).enumerate() {
            let own = self.nodes.of(point);
            let other = beyond.as_mut().and_then(Iterator::next).map(|at| self.nodes.of(at));
            // A jump closes where its line ends.
            if other == Some(own) {
                continue;
            }
            let first = self.terms.len();
            self.terms.push((own, weights(-1.0)));
            self.terms.extend(other.map(|node| (node, weights(1.0))));
            let (at, centre) =
                (between(start, end, step as f64 / degree as f64), problem.body.centre);
            let offset = Point::new(at.x - centre.x, at.z - centre.z);
            let body = matches!(edge.line, Line::Base | Line::Face).then(|| (offset, weights(1.0)));
            // The power is concave in the law, so the law at the basis function's centroid errs high.
            let share = (step + 1) as f64 / (degree + 2) as f64;
            self.points.push(FlowPoint {
                law: Law::Jump { interface, step, contact: Interface::between(outer, share), body },
                terms: first..self.terms.len(),
                element: within.triangle,
                position: between(start, end, share),
            });
        }
    }
}

/// The mean traction (σ, τ, 0) under the basis function of a jump's control point.
pub fn mean_traction(
    problem: &Problem,
    interface: usize,
    step: usize,
    stresses: &[[f64; 3]],
) -> [f64; 3] {
    let edge = &problem.mesh.edges[problem.interfaces[interface].edge];
    let mean =
        weighted(problem.along(edge.inner, problem.degree).enumerate().map(|(own, point)| {
            (line_mean((step, problem.degree + 1), (own, problem.degree)), &stresses[point])
        }));
    let [normal, shear] = traction(problem.mesh.normal(edge))
        .map(|row| (0..3).map(|part| row[part] * mean[part]).sum());
    [normal, shear, 0.0]
}
