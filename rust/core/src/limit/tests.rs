//! The two fields against the ground itself, point by point, and the loop's other exits.

use ndarray::Array2;

use super::*;
use crate::mesh::between;
use crate::{CellGround, Point};

const FREE: Footing = Footing { width: 1.1, rough: true, sway: true, tilt: true };
const SETTINGS: Settings = Settings::new(0.02, 5000);

/// Rough soil on a grid that no mesh conforms to.
fn rough(friction: f64) -> CellGround {
    let wave = |(row, column): (usize, usize)| ((row * row * 7 + column * column) as f64).sin();
    CellGround {
        friction: Array2::from_shape_fn((19, 61), |at| friction * (1.0 + 0.2 * wave((at.1, at.0)))),
        unit_weight: 18.0,
        surcharge: 5.0,
        ..CellGround::clay(Array2::from_shape_fn((19, 61), |at| 20.0 + 6.0 * wave(at)), 0.17)
    }
}

/// The centroids of n² equal parts of a triangle, as weights of its corners and as points.
fn samples([a, b, c]: [Point; 3], n: usize) -> impl Iterator<Item = ([f64; 3], Point)> {
    let lattice = (0..n).flat_map(move |i| (0..n - i).map(move |j| (i, j)));
    let parts = lattice.flat_map(move |(i, j)| {
        let shifts = [1.0 / 3.0, 2.0 / 3.0].into_iter().take(if i + j + 1 < n { 2 } else { 1 });
        shifts.map(move |shift| [i, j].map(|at| (at as f64 + shift) / n as f64))
    });
    parts.map(move |[u, v]| ([1.0 - u - v, u, v], between(between(a, b, u / (1.0 - v)), c, v)))
}

fn first_model(ground: &PlainGround) -> Model<'_> {
    Model::first(Domain::new(FREE, ground), 1000, &Interrupt::default()).unwrap()
}

#[test]
fn the_stresses_nowhere_exceed_the_strength_of_their_own_cell() {
    for cells in [rough(0.0), rough(0.35)] {
        let ground = PlainGround::Cells(cells.clone());
        let model = first_model(&ground);
        let bound = lower::solve(&model, 1e-3, &Interrupt::default()).unwrap().unwrap();
        let mut worst: f64 = 0.0;
        for (triangle, corners) in bound.stresses.iter().enumerate() {
            for (shapes, point) in samples(model.mesh.corners(triangle), 24) {
                let part =
                    |part: usize| (0..3).map(|at| shapes[at] * corners[at][part]).sum::<f64>();
                let cell = cells.grid.locate(point);
                let (sin, cos) = cells.friction[cell].sin_cos();
                let mean = part(0) + 5.0 + 18.0 * point.z;
                worst =
                    worst.max(part(1).hypot(part(2)) / (cells.cohesion[cell] * cos + mean * sin));
            }
        }
        assert!(0.98 < worst && worst <= 1.0 + 1e-9, "{worst}");
    }
}

#[test]
fn the_power_covers_that_of_the_flow_in_each_cell() {
    for cells in [rough(0.0), rough(0.35)] {
        let ground = PlainGround::Cells(cells.clone());
        let model = first_model(&ground);
        let bound = upper::solve(&model, 1e-3, &Interrupt::default()).unwrap().unwrap();
        let (mut summed, mut claimed) = (0.0, 0.0);
        for (triangle, nodes) in bound.velocities.iter().enumerate() {
            let slopes = model.mesh.gradients(triangle);
            for (shapes, point) in samples(model.mesh.corners(triangle), 24) {
                // The slope along `axis` of the velocity's `part`, from the six shape functions.
                let slope = |part: usize, axis: usize| -> f64 {
                    let of = |i: usize, j: usize| {
                        nodes[i][part] * (4.0 * shapes[i] - 1.0) * slopes[i][axis]
                            + 4.0
                                * nodes[3 + i][part]
                                * (shapes[i] * slopes[j][axis] + shapes[j] * slopes[i][axis])
                    };
                    (0..3).map(|i| of(i, (i + 1) % 3)).sum()
                };
                let dilatation = slope(0, 0) + slope(1, 1);
                let shear = (slope(0, 0) - slope(1, 1)).hypot(slope(0, 1) + slope(1, 0));
                let cell = cells.grid.locate(point);
                let (cohesion, friction) = (cells.cohesion[cell], cells.friction[cell]);
                assert!(dilatation >= friction.sin() * shear - 1e-8);
                let power = if friction == 0.0 {
                    assert!(dilatation < 1e-8);
                    cohesion * shear
                } else {
                    (cohesion / friction.tan() + 5.0 + 18.0 * point.z) * dilatation
                };
                summed += power * model.mesh.area(triangle) / (576.0 * FREE.width);
            }
            claimed += (0..3).map(|at| bound.states[3 * triangle + at].power).sum::<f64>();
        }
        assert!(0.8 * claimed < summed && summed < 1.002 * claimed, "{summed} {claimed}");
    }
}

#[test]
fn a_decision_ends_early_and_on_the_right_side() {
    let ground = PlainGround::Cells(CellGround::clay(Array2::ones((16, 32)), 0.25));
    let solve = |decide| {
        let settings = Settings { gap: 0.005, decide, ..SETTINGS };
        analyse(Footing::held(1.0), &ground, &settings, &Interrupt::default()).unwrap()
    };
    let (full, safe, failing) = (solve(None), solve(Some(4.5)), solve(Some(5.6)));
    assert!(safe.lower > 4.5 && failing.upper < 5.6);
    assert!(safe.steps < full.steps && failing.steps < full.steps);
}

#[test]
fn solving_both_bounds_at_once_changes_nothing() {
    let ground = PlainGround::Cells(rough(0.0));
    let [apart, together] = [false, true].map(|concurrent| {
        let settings = Settings { concurrent, ..Settings::new(0.05, 5000) };
        analyse(FREE, &ground, &settings, &Interrupt::default()).unwrap()
    });
    assert_eq!((apart.lower, apart.upper), (together.lower, together.upper));
}

#[test]
fn sensitivities_follow_prandtls_formula() {
    let nc = |angle: f64| {
        let nq =
            (std::f64::consts::PI * angle.tan()).exp() * (1.0 + angle.sin()) / (1.0 - angle.sin());
        (nq - 1.0) / angle.tan()
    };
    let mut cells = CellGround::clay(Array2::from_elem((16, 48), 10.0), 0.25);
    cells.friction.fill(0.3);
    let ground = PlainGround::Cells(cells.clone());
    let bracket = analyse(Footing::held(1.0), &ground, &SETTINGS, &Interrupt::default()).unwrap();
    let [cohesion, friction] = bracket.collapse.sensitivities(&cells).map(|slopes| slopes.sum());
    assert!((cohesion / nc(0.3) - 1.0).abs() < 0.04);
    assert!((friction / (10.0 * (nc(0.301) - nc(0.299)) / 0.002) - 1.0).abs() < 0.08);
}

#[test]
fn a_kept_flow_prices_its_own_ground_and_its_mirror_image() {
    for cells in [rough(0.0), rough(0.35)] {
        let (ground, settings) = (PlainGround::Cells(cells.clone()), Settings::new(0.1, 1000));
        let found = analyse(FREE, &ground, &settings, &Interrupt::default()).unwrap();
        let flow = kept_flow(found.upper, &found.collapse.sensitivities(&cells), &cells);
        let own = [cells.cohesion.clone(), cells.friction.mapv(f64::to_degrees)];
        let mirrored = own.each_ref().map(|at| at.slice(ndarray::s![.., ..;-1]).to_owned());
        let stronger = [&own[0] + 1.0, own[1].clone()];
        let prices =
            pressures_by(flow.insert_axis(ndarray::Axis(0)).view(), &[own, mirrored, stronger]);
        let [own, mirrored, stronger] = [0, 1, 2].map(|ground| prices[(ground, 0)]);
        assert!(0.9 * found.upper < own && own < found.upper * (1.0 + 1e-12));
        assert!((mirrored / own - 1.0).abs() < 1e-12 && stronger > own + 4.0);
    }
}

#[test]
fn an_interrupt_ends_the_analysis() {
    let interrupt = Interrupt::default();
    interrupt.raise();
    let outcome = analyse(FREE, &PlainGround::Cells(rough(0.0)), &SETTINGS, &interrupt);
    assert_eq!(outcome.err(), Some(Error::Interrupted));
}
