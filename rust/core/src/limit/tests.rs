//! The two fields against the ground itself, point by point, and the loop's other exits.

use ndarray::Array2;

use super::fields::Fields;
use super::*;
use crate::bernstein::lattice;
use crate::ground::{Cells, Property, Slope, Stratum};
use crate::mesh::point_at;
use crate::problem::{Actions, Loading, Setting};
use crate::{CellGround, Error, Footing, Grid, Ground, Profile};

const FREE: Footing = Footing { sway: true, tilt: true, tension: false, ..Footing::held(1.1) };
const SETTINGS: Settings = Settings::new(0.02, 5000);
const SAMPLES: usize = 12;

fn wave((row, column): (usize, usize)) -> f64 {
    ((row * row * 7 + column * column) as f64).sin()
}

/// Rough soil on a grid that no mesh conforms to.
fn rough(friction: f64) -> Ground {
    let cells = CellGround {
        friction: Array2::from_shape_fn((19, 61), |at| friction * (1.0 + 0.2 * wave((at.1, at.0)))),
        unit_weight: 18.0,
        surcharge: 5.0,
        ..CellGround::clay(Array2::from_shape_fn((19, 61), |at| 20.0 + 6.0 * wave(at)), 0.17)
    };
    Ground::of_cells(&cells, true)
}

/// Sand whose friction fades into clay, with rough factors, beside a wet slope.
fn fading() -> Ground {
    let factors = Array2::from_shape_fn((12, 40), |at| 1.0 + 0.1 * wave(at));
    let friction = Profile::new(&[(0.0, 0.7, -0.1), (1.0, 0.6, -1.2), (1.5, 0.0, 0.0)]);
    let cohesion = Profile::new(&[(0.0, 4.0, 0.0), (1.0, 4.0, 60.0), (1.5, 34.0, 2.0)]);
    let mut stratum = Stratum::layered(0.0, cohesion.clone(), friction, 19.0);
    stratum.cohesion = Property::surrounded(cohesion, factors.view(), 0.9);
    Ground {
        cells: Some(Cells { grid: Grid { nx: 40, nz: 12, cell: 0.3 }, open: true }),
        water_table: Some(0.4),
        slope: Some(Slope { crest: 1.5, toe: 5.0, height: 1.2 }),
        ..Ground::half_space(vec![stratum], 0.0)
    }
}

/// The centroids of equal parts of a triangle, as its shape functions.
fn samples() -> impl Iterator<Item = [f64; 3]> {
    let corners = (0..SAMPLES).flat_map(|i| (0..SAMPLES - i).map(move |j| (i, j)));
    let parts = corners.flat_map(|(i, j)| {
        let shifts =
            [1.0 / 3.0, 2.0 / 3.0].into_iter().take(if i + j + 1 < SAMPLES { 2 } else { 1 });
        shifts.map(move |shift| [i, j].map(|at| (at as f64 + shift) / SAMPLES as f64))
    });
    parts.map(|[u, v]| [1.0 - u - v, u, v])
}

/// Checks each degree's fields on the first mesh, the second time with the first's as a guide.
fn on_first_meshes(check: impl Fn(&Ground, &Problem, &lower::LowerBound, &upper::UpperBound)) {
    let interrupt = Interrupt::default();
    let request = Request {
        tolerance: 1e-3,
        datum: 0.0,
        decide: None,
        solver: Solver::Own,
        interrupt: &interrupt,
    };
    for (ground, degree) in [(rough(0.0), 1), (rough(0.35), 2), (fading(), 2), (rough(0.35), 3)] {
        let loading = Loading::growing(Actions([1.0, 0.1, -0.05]), Actions::default(), FREE.width);
        let setting = Setting::new(FREE, &ground, &loading);
        let mut fields: Option<Fields> = None;
        for _ in 0..2 {
            let expected = |element: usize| fields.as_ref()?.least_pressure(element);
            let mesh = setting.first_mesh().unwrap();
            let problem = setting.problem(mesh, degree, 40.0, expected, &interrupt).unwrap();
            let lower = lower::solve(&problem, &request, fields.as_ref()).unwrap();
            let upper = upper::solve(&problem, &request, fields.as_ref()).unwrap().bound.unwrap();
            check(&ground, &problem, lower.bound.as_ref().unwrap(), &upper);
            fields = Some(Fields::new(&problem, Some(&lower), &upper, None));
        }
    }
}

fn check_stresses(ground: &Ground, problem: &Problem, bound: &lower::LowerBound) {
    let (basis, mut worst) = (lattice(problem.degree), 0.0f64);
    for (element, controls) in bound.stresses.chunks(basis.count()).enumerate() {
        for shapes in samples() {
            let [p, d, t] = basis.value(controls, shapes);
            let soil = ground.soil_at(point_at(problem.mesh.corners(element), shapes));
            let (sin, cos) = soil.friction.sin_cos();
            worst = worst.max(d.hypot(t) / (soil.cohesion * cos + (p + soil.confinement()) * sin));
        }
    }
    assert!(0.97 < worst && worst <= 1.0 + 1e-8, "{worst}");
}

fn check_flow(ground: &Ground, problem: &Problem, bound: &upper::UpperBound) {
    let (basis, mut summed) = (lattice(problem.degree + 1), 0.0);
    for (element, controls) in bound.velocities.chunks(basis.count()).enumerate() {
        let (corners, slopes) = (problem.mesh.corners(element), problem.mesh.gradients(element));
        let step = 1e-4 * problem.mesh.area(element) / problem.mesh.longest_side(element);
        for shapes in samples() {
            // By central differences, which share nothing with the solver's own strain rates.
            let [[xx, zx], [xz, zz]] = [0, 1].map(|axis| {
                let moved = |by: f64| {
                    basis.value(controls, [0, 1, 2].map(|at| shapes[at] + by * slopes[at][axis]))
                };
                [0, 1].map(|part| (moved(step)[part] - moved(-step)[part]) / (2.0 * step))
            });
            let (dilatation, shear) = (xx + zz, (xx - zz).hypot(xz + zx));
            let soil = ground.soil_at(point_at(corners, shapes));
            let rounding = 1e-5 * (1.0 + shear);
            assert!(dilatation >= soil.friction.sin() * shear - rounding);
            let power = if soil.friction == 0.0 {
                assert!(dilatation < rounding);
                soil.cohesion * shear
            } else {
                (soil.cohesion / soil.friction.tan() + soil.confinement()) * dilatation
            };
            summed +=
                power * problem.mesh.area(element) / ((SAMPLES * SAMPLES) as f64 * FREE.width);
        }
    }
    let of_soil = bound
        .points
        .iter()
        .zip(&bound.states)
        .filter(|at| matches!(at.0.law, upper::Law::Soil { .. }));
    let claimed: f64 = of_soil.map(|(_, state)| state.power).sum();
    assert!(0.75 * claimed < summed && summed < 1.005 * claimed, "{summed} {claimed}");
}

#[test]
fn both_fields_are_admissible_at_every_point_of_the_ground_itself() {
    on_first_meshes(|ground, problem, lower, upper| {
        assert!(lower.pressure < upper.pressure);
        check_stresses(ground, problem, lower);
        check_flow(ground, problem, upper);
    });
}

#[test]
fn a_spoilt_field_is_no_bound() {
    let (ground, interrupt) = (rough(0.0), Interrupt::default());
    let loading = Loading::vertical(&FREE, &ground);
    let setting = Setting::new(FREE, &ground, &loading);
    let problem =
        setting.problem(setting.first_mesh().unwrap(), 1, 20.0, |_| None, &interrupt).unwrap();
    let request = Request {
        tolerance: 1e-4,
        datum: 0.0,
        decide: None,
        solver: Solver::Own,
        interrupt: &interrupt,
    };
    let sound = lower::solve(&problem, &request, None).unwrap().bound.unwrap().stresses;
    let passes = |spoil: &dyn Fn(usize, &mut [f64; 3])| {
        let mut stresses = sound.clone();
        stresses.iter_mut().enumerate().for_each(|(point, stress)| spoil(point, stress));
        lower::checked(&problem, stresses).is_some()
    };
    assert!(passes(&|_, _| ()));
    assert!(!passes(&|_, stress| *stress = stress.map(|part| part * 1.001)), "yield");
    assert!(!passes(&|_, stress| stress[0] += 1e-6), "the free surface");
    assert!(!passes(&|point, stress| stress[0] += 1e-6 * f64::from(point / 3 == 9)), "a traction");
    assert!(!passes(&|point, stress| stress[0] += if point == 9 { f64::NAN } else { 0.0 }));

    let flow = upper::solve(&problem, &request, None).unwrap().bound.unwrap();
    let mut fields = Fields::new(&problem, None, &flow, None);
    assert!(upper::kept(&problem, &fields).is_some());
    fields.velocities.iter_mut().for_each(|velocity| velocity[0] *= 1.0001);
    assert!(upper::kept(&problem, &fields).is_none(), "clay keeps its volume");
}

fn analysed(
    footing: Footing,
    ground: &Ground,
    settings: Settings,
    start: Option<&Start>,
) -> Bracket {
    let loading = Loading::vertical(&footing, ground);
    let analysis = Analysis { start, ..Analysis::new(footing, ground, &loading, settings) };
    analysis.run(&Interrupt::default()).unwrap()
}

#[test]
fn every_degree_and_both_solvers_hold_prandtls_value() {
    let clay = Stratum::layered(0.0, Profile::uniform(1.0), Profile::uniform(0.0), 0.0);
    let ground = Ground::half_space(vec![clay], 0.0);
    for (degree, solver) in
        [(1, Solver::Unaided), (2, Solver::Unaided), (3, Solver::Unaided), (1, Solver::Clarabel)]
    {
        let found =
            analysed(FREE, &ground, Settings { degree: Some(degree), solver, ..SETTINGS }, None);
        assert!((found.lower..found.upper).contains(&(2.0 + std::f64::consts::PI)));
        assert!(found.upper < 1.041 * found.lower);
    }
}

#[test]
fn a_decision_ends_early_and_on_the_right_side() {
    let ground = rough(0.0);
    let full = analysed(FREE, &ground, SETTINGS, None);
    let decided = |share: f64, start| {
        let settings =
            Settings { decide: Some(share * full.lower), expects_more: share < 1.0, ..SETTINGS };
        analysed(FREE, &ground, settings, start)
    };
    let (safe, failing) = (decided(0.8, None), decided(1.2, None));
    assert!(safe.lower > 0.8 * full.lower && failing.upper < 1.2 * full.lower);
    assert!(safe.history.len().max(failing.history.len()) < full.history.len());
    // Kept fields settle both with no solve.
    for share in [0.8, 1.2] {
        let kept = decided(share, full.start.as_ref());
        assert!(kept.history.is_empty() && kept.lower <= full.upper && kept.upper >= full.lower);
    }
}

#[test]
fn solving_both_bounds_at_once_changes_nothing() {
    let ground = rough(0.0);
    let [apart, together] = [false, true].map(|concurrent| {
        analysed(FREE, &ground, Settings { concurrent, ..Settings::new(0.05, 5000) }, None)
    });
    assert_eq!((apart.lower, apart.upper), (together.lower, together.upper));
}

#[test]
fn an_interrupt_ends_the_analysis() {
    let (interrupt, ground) = (Interrupt::default(), rough(0.0));
    interrupt.raise();
    let loading = Loading::vertical(&FREE, &ground);
    let outcome = Analysis::new(FREE, &ground, &loading, SETTINGS).run(&interrupt);
    assert_eq!(outcome.err(), Some(Error::Interrupted));
}
