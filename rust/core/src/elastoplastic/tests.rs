use std::f64::consts::PI;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::material::{Strain, Stress};
use super::model::Support;
use super::newton::Newton;
use super::*;
use crate::{Error, LayeredGround, Point, Profile};

const SETTINGS: Settings = Settings {
    stiffness_ratio: 200.0,
    poisson: 0.3,
    elements: 300,
    element_size: None,
    max_settlement: f64::INFINITY,
};

fn uniform_clay() -> PlainGround {
    let (cohesion, friction) = (Profile::uniform(1.0), Profile::uniform(0.0));
    PlainGround::Layered(LayeredGround { cohesion, friction, unit_weight: 0.0, surcharge: 0.0 })
}

/// Uneven triangles on the unit square.
fn patch() -> Mesh {
    let mut mesh = Mesh::union_jack(&[0.0, 0.3, 0.55, 1.0], &[0.0, 0.4, 1.0], 0);
    mesh.points[5] = Point::new(0.22, 0.61);
    mesh.bisected([1, 4])
}

/// The stresses in the patch when its boundary follows u = `gradient` · x.
fn patch_stresses(material: Material, gradient: [[f64; 2]; 2]) -> Vec<Stress> {
    let supports = |node: Point| {
        let inside = [node.x, node.z].iter().all(|&at| 0.0 < at && at < 1.0);
        let driven = |[a, b]: [f64; 2]| Support::Driven(a * node.x + b * node.z);
        if inside { [Support::Free; 2] } else { gradient.map(driven) }
    };
    let model = Model::new(&patch(), |_| [material; 3], supports);
    let interrupt = Interrupt::default();
    let mut newton = Newton::new(&model, &interrupt).unwrap();
    let elastic = newton.elastic().unwrap().unwrap();
    let step = newton.solve(&elastic, 1.0, 1e-12).unwrap().unwrap();
    step.trials.iter().map(|trial| material.returned(trial)).collect()
}

/// σx, σz, σy and τxz.
fn components(stress: &Stress) -> [f64; 4] {
    let [half_difference, shear, _, centre] = stress.in_plane();
    let lateral = centre + stress.lateral * 3f64.sqrt();
    [centre + half_difference, centre - half_difference, lateral, shear]
}

fn assert_near(found: [f64; 4], expected: [f64; 4], tolerance: f64) {
    let near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(near, "{found:?} is not {expected:?}");
}

#[test]
fn an_elastic_patch_has_the_stress_of_hookes_law() {
    // E = 260 and ν = 0.3 make G = 100 and λ = 150.
    let stresses = patch_stresses(Material::new(1.0, 260.0, 0.3), [[1e-3, 2e-3], [5e-4, -3e-3]]);
    for stress in stresses {
        assert_near(components(&stress), [-0.1, -0.9, -0.3, 0.25], 1e-9);
    }
}

#[test]
fn a_patch_in_simple_shear_yields_at_its_strength() {
    for stress in patch_stresses(Material::new(7.0, 260.0, 0.3), [[0.0, 0.5], [0.0, 0.0]]) {
        assert_near(components(&stress), [0.0, 0.0, 0.0, 7.0], 1e-5);
    }
}

/// Beside a smooth rigid punch, the surface is higher than it by 2P(1 − ν²)/(πE) · arcosh(x/a)
/// (Johnson 1985, Contact Mechanics, section 2.8).
#[test]
fn the_surface_beside_a_smooth_punch_follows_the_elastic_solution() {
    let footing = Footing { base: 0.0, ..Footing::held(1.0) };
    let domain = Domain { footing, half_width: 512.0, depth: 512.0 };
    let (ground, interrupt) = (&uniform_clay(), &Interrupt::default());
    let mut mesh = domain.first_mesh(ground);
    for _ in 0..2 {
        mesh = mesh.bisected(0..mesh.triangles.len());
    }
    let problem = Problem { domain, ground, settings: &SETTINGS, interrupt };
    let model = problem.model(&mesh, Average::Geometric);
    let step = Newton::new(&model, interrupt).unwrap().elastic().unwrap().unwrap();
    let mut compared = 0;
    for (number, element) in model.elements.iter().enumerate() {
        let nodal = element.gather(&step.unknowns, 1.0);
        for (corner, at) in mesh.corners(number).iter().enumerate() {
            if at.z == 0.0 && (0.7..5.0).contains(&at.x) {
                let exact = 2.0 * step.load * (1.0 - 0.09) / (PI * 200.0) * (2.0 * at.x).acosh();
                let found = 1.0 - nodal[2 * corner + 1];
                assert!((found / exact - 1.0).abs() < 0.01, "{found} for {exact} at {at:?}");
                compared += 1;
            }
        }
    }
    assert!(compared > 10);
}

#[test]
fn the_first_mesh_is_graded_at_the_footings_edges() {
    let ground = uniform_clay();
    let mesh = Domain::new(Footing::held(3.0), &ground).first_mesh(&ground);
    let sizes = || (0..mesh.triangles.len()).map(|i| (mesh.corners(i), mesh.longest_side(i)));
    for x in [-1.5, 1.5] {
        let at_edge: Vec<_> = sizes().filter(|(at, _)| at.contains(&Point::new(x, 0.0))).collect();
        assert!(at_edge.len() >= 4 && at_edge.iter().all(|(_, size)| *size < 0.04));
    }
}

#[test]
fn an_interrupt_stops_the_analysis() {
    let interrupt = Interrupt::default();
    interrupt.raise();
    let outcome = analyse(Footing::held(1.0), &uniform_clay(), &SETTINGS, &interrupt);
    assert_eq!(outcome.unwrap_err(), Error::Interrupted);
}

/// Strains that reach every face and corner of the hexagon, at G = 100 and c = 1.
fn strains() -> impl Strategy<Value = Strain> {
    (-0.02..0.02, -0.02..0.02, -0.01..0.01, -0.06..0.06).prop_map(Strain::from)
}

fn stress_after(strain: Strain) -> (Material, Stress, Stress) {
    let material = Material::new(1.0, 260.0, 0.3);
    let trial = material.trial(&Stress::default(), strain);
    (material, trial, material.returned(&trial))
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..ProptestConfig::with_cases(2000)
    })]

    #[test]
    fn returned_stresses_meet_trescas_criterion(strain in strains()) {
        let (_, trial, stress) = stress_after([strain[0], strain[1], 0.0, strain[3]]);
        let [x, z, y, shear] = components(&stress);
        let (centre, radius) = (0.5 * (x + z), (0.5 * (x - z)).hypot(shear));
        let greatest_shear = 0.5 * (y.max(centre + radius) - y.min(centre - radius));
        prop_assert!(greatest_shear <= 1.0 + 1e-12);
        prop_assert!(stress == trial || greatest_shear >= 1.0 - 1e-12);
    }

    /// Hill's principle: no admissible stress does more work on the plastic strain.
    #[test]
    fn plastic_flow_is_normal_to_the_yield_surface(strain in strains(), other in strains()) {
        let ((_, trial, stress), (.., rival)) = (stress_after(strain), stress_after(other));
        let deviator = |s: Stress| [s.shear[0], s.shear[1], s.shear[2], s.lateral];
        let [trial, stress, rival] = [trial, stress, rival].map(deviator);
        let gain: f64 = (0..4).map(|i| (trial[i] - stress[i]) * (rival[i] - stress[i])).sum();
        prop_assert!(gain <= 1e-12);
    }

    #[test]
    fn the_tangent_is_the_derivative_of_the_return(strain in strains()) {
        let (material, trial, stress) = stress_after(strain);
        for (component, row) in material.tangent(&trial, stress.shear).into_iter().enumerate() {
            let mut nudged = strain;
            nudged[component] += 1e-9;
            let after = stress_after(nudged).2.in_plane();
            let slopes = std::array::from_fn(|i| (after[i] - stress.in_plane()[i]) / 1e-9);
            assert_near(slopes, row, 1e-3);
        }
    }
}
