//! Quadratic velocities on triangles, and the strain rates and jumps that they imply.

use crate::Point;
use crate::limit::conic::{Form, combine};
use crate::limit::domain::{Boundary, Domain};
use crate::limit::model::Model;
use crate::mesh::{Edge, Mesh, Side, between};

/// The variable that is the velocity of the footing's centre, downwards.
const SETTLEMENT: usize = 0;

/// A velocity (x, z) in terms of the variables.
pub type Velocity = [Form; 2];

/// A point at which the flow rule is enforced. Strain rates are linear and jumps quadratic, so by
/// convexity the rule holds everywhere if it holds at the corners and the Bernstein control points.
pub struct FlowPoint {
    /// The dilatation, εxx − εzz and γxz, times a length that makes them velocities.
    pub rates: [Form; 3],
    /// The sine of the dilatancy; `None` where the soil must stay rigid.
    pub sine: Option<f64>,
    /// The power per unit of shear rate, in kN/m.
    pub resistance: f64,
    /// The length of slip line, or the area over the length in `rates`, that the point stands for.
    pub extent: f64,
    pub position: Point,
    pub triangle: usize,
    /// The weights of the triangle's corners in the stress that works on this point.
    pub shapes: [f64; 3],
    pub is_jump: bool,
    pub on_wall: bool,
}

pub struct Kinematics {
    pub variables: usize,
    /// For each triangle, at its corners and then at the middles of its sides.
    pub velocities: Vec<[Velocity; 6]>,
    /// The footing's velocity along x, and its rotation times its width.
    pub freedoms: [Form; 2],
    /// The three corners of each triangle in turn, and then the jumps.
    pub points: Vec<FlowPoint>,
}

/// The nodes along a side: its start, middle and end.
fn nodes_along(side: Side) -> [usize; 3] {
    let [start, end] = side.corners();
    [start, 3 + side.side, end].map(|node| 6 * side.triangle + node)
}

/// Whether the velocity may jump across an inner edge. Jumps pay only on rays from the footing's
/// edges, where the exact velocity has many values.
fn is_ray(domain: &Domain, mesh: &Mesh, edge: &Edge) -> bool {
    mesh.ends(edge).into_iter().any(|end| domain.is_footing_edge(end))
}

impl Kinematics {
    pub fn new(model: &Model) -> Self {
        let Model { domain, mesh, .. } = model;
        let mut variables = SETTLEMENT + 1;
        let mut variable = || {
            variables += 1;
            vec![(variables - 1, 1.0)]
        };
        let Domain { footing, .. } = domain;
        let freedoms = [footing.sway && footing.rough, footing.tilt]
            .map(|free| if free { variable() } else { Form::new() });
        let of_footing = |x: f64| -> Velocity {
            let settlement = vec![(SETTLEMENT, 1.0)];
            [freedoms[0].clone(), combine([(1.0, &settlement), (x / footing.width, &freedoms[1])])]
        };
        let along = |edge: &Edge| {
            let [start, end] = mesh.ends(edge);
            [start, between(start, end, 0.5), end]
        };

        // Nodes that are joined across an edge share their velocity with the lowest of them.
        let mut shared: Vec<usize> = (0..6 * mesh.triangles.len()).collect();
        let lowest = |shared: &[usize], mut node: usize| {
            while shared[node] != node {
                node = shared[node];
            }
            node
        };
        let mut jumps = Vec::new();
        let mut imposed = Vec::new();
        for edge in &mesh.edges {
            let nodes = nodes_along(edge.inner);
            match (edge.outer, domain.boundary(mesh, edge)) {
                (Some(outer), _) if !is_ray(domain, mesh, edge) => {
                    for pair in nodes.into_iter().zip(nodes_along(outer).into_iter().rev()) {
                        let (a, b) = (lowest(&shared, pair.0), lowest(&shared, pair.1));
                        shared[a.max(b)] = a.min(b);
                    }
                }
                (_, Some(Boundary::Surface)) => {}
                (_, Some(Boundary::Axis)) => {
                    imposed.extend(nodes.map(|node| (node, 0, Form::new())))
                }
                (_, Some(Boundary::Footing)) if !footing.rough => {
                    let down = along(edge).map(|point| of_footing(point.x)[1].clone());
                    imposed.extend(nodes.into_iter().zip(down).map(|(node, down)| (node, 1, down)));
                }
                (_, boundary) => jumps.push((edge, boundary)),
            }
        }
        let mut known = vec![[None, None]; shared.len()];
        for (node, axis, form) in imposed {
            known[lowest(&shared, node)][axis] = Some(form);
        }
        let mut of_node = |node: usize| -> Velocity {
            let known = &mut known[lowest(&shared, node)];
            known.each_mut().map(|form| form.get_or_insert_with(&mut variable).clone())
        };
        let velocities: Vec<[Velocity; 6]> = (0..mesh.triangles.len())
            .map(|triangle| std::array::from_fn(|node| of_node(6 * triangle + node)))
            .collect();

        let mut points = Vec::new();
        for (triangle, nodes) in velocities.iter().enumerate() {
            points.extend((0..3).map(|corner| corner_point(model, triangle, corner, nodes)));
        }
        let on_side = |side: Side| nodes_along(side).map(|at| velocities[at / 6][at % 6].clone());
        for (edge, boundary) in jumps {
            let mut beyond = match (edge.outer, boundary) {
                (Some(outer), _) => on_side(outer),
                (_, Some(Boundary::Footing)) => [2, 1, 0].map(|at| of_footing(along(edge)[at].x)),
                _ => Default::default(),
            };
            beyond.reverse();
            points.extend(jump_points(model, edge, &on_side(edge.inner), &beyond));
        }
        Self { variables, velocities, freedoms, points }
    }
}

/// The rates of the velocity gradient Σ velocity ⊗ slope.
fn rates(terms: &[(&Velocity, [f64; 2])]) -> [Form; 3] {
    let rate = |factors: fn([f64; 2]) -> [f64; 2]| {
        combine(
            terms.iter().flat_map(|&(velocity, slope)| factors(slope).into_iter().zip(velocity)),
        )
    };
    [rate(|[x, z]| [x, z]), rate(|[x, z]| [x, -z]), rate(|[x, z]| [z, x])]
}

fn corner_point(model: &Model, triangle: usize, corner: usize, nodes: &[Velocity; 6]) -> FlowPoint {
    let Model { domain, mesh, strengths, .. } = model;
    let size = 0.5 * mesh.area(triangle) / mesh.longest_side(triangle);
    let (next, last) = ((corner + 1) % 3, (corner + 2) % 3);
    let gradients = mesh.gradients(triangle);
    let term = |node: usize, factor: f64, of: usize| {
        (&nodes[node], gradients[of].map(|slope| factor * size * slope))
    };
    let terms = [
        term(corner, 3.0, corner),
        term(next, -1.0, next),
        term(last, -1.0, last),
        term(3 + corner, 4.0, next),
        term(3 + last, 4.0, last),
    ];
    let corners = mesh.corners(triangle);
    let own = corners[corner];
    FlowPoint {
        rates: rates(&terms),
        sine: strengths[triangle].outer.map(|cone| cone.sine),
        resistance: strengths[triangle].power[corner] / size,
        extent: mesh.area(triangle) / (3.0 * size),
        position: between(own, between(corners[next], corners[last], 0.5), 0.5),
        triangle,
        shapes: std::array::from_fn(|other| if other == corner { 0.5 } else { 0.25 }),
        is_jump: false,
        on_wall: (own.x.abs() / domain.half_width).max(own.z / domain.depth) > 1.0 - 1e-9,
    }
}

/// The jump from the velocities `within` the edge's inner triangle to those `beyond` it.
fn jump_points(
    model: &Model,
    edge: &Edge,
    within: &[Velocity; 3],
    beyond: &[Velocity; 3],
) -> [FlowPoint; 3] {
    let Model { domain, mesh, strengths, .. } = model;
    // The slip may lie just within either triangle, so it takes the weaker.
    let outer = edge.outer.map(|side| (side.triangle, [side.corners()[1], side.side]));
    let weakness = |&(triangle, [start, end]): &(usize, [usize; 2])| {
        strengths[triangle].outer.map_or(f64::INFINITY, |cone| {
            cone.radius[start] + cone.radius[end] + 4.0 * cone.sine * model.stress
        })
    };
    let inner = (edge.inner.triangle, edge.inner.corners());
    let (triangle, corners) = outer.filter(|at| weakness(at) < weakness(&inner)).unwrap_or(inner);
    let cone = strengths[triangle].outer;
    let ([start, end], normal) = (mesh.ends(edge), mesh.normal(edge));
    let extent = mesh.length(edge) / 3.0;
    let controls = [[1.0, 0.0, 0.0], [-0.5, 2.0, -0.5], [0.0, 0.0, 1.0]];
    std::array::from_fn(|control| {
        let sides = [(beyond, 1.0), (within, -1.0)].into_iter();
        let terms = sides.flat_map(|(velocities, sign)| {
            let slopes = controls[control].map(|factor| normal.map(|at| sign * factor * at));
            velocities.iter().zip(slopes)
        });
        // The centroid of this control point's Bernstein polynomial.
        let share = 0.25 * (control + 1) as f64;
        let mut shapes = [0.0; 3];
        (shapes[corners[0]], shapes[corners[1]]) = (1.0 - share, share);
        let radius = cone.map_or(0.0, |cone| (0..3).map(|at| shapes[at] * cone.radius[at]).sum());
        FlowPoint {
            rates: rates(&terms.collect::<Vec<_>>()),
            sine: cone.map(|cone| cone.sine),
            resistance: radius * extent,
            extent,
            position: between(start, end, share),
            triangle,
            shapes,
            is_jump: true,
            on_wall: matches!(domain.boundary(mesh, edge), Some(Boundary::Side | Boundary::Base)),
        }
    })
}
