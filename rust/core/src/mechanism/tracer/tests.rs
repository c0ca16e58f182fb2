//! The tracer against the midpoint rule, and against exact totals.

use std::f64::consts::PI;

use super::{Arc, Strength, cells};
use crate::{CellGround, Grid, Point, Profile};
use ndarray::Array2;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const GRID: Grid = Grid { nx: 21, nz: 10, cell: 0.3 };

fn rough_ground() -> CellGround {
    let strength = |(row, column): (usize, usize)| 1.0 + ((7 * row + 13 * column) % 11) as f64;
    CellGround::clay(Array2::from_shape_fn((GRID.nz, GRID.nx), strength), GRID.cell)
}

fn midpoint_mean(points: usize, value: impl Fn(f64) -> f64) -> f64 {
    (0..points).map(|k| value((k as f64 + 0.5) / points as f64)).sum::<f64>() / points as f64
}

fn assert_matches_quadrature(strength: &dyn Strength, at: impl Fn(Point) -> f64, arc: &Arc) {
    let sweep = arc.sweep.end - arc.sweep.start;
    let angle = |t: f64| arc.sweep.start + t * sweep;
    let close = |exact: f64, sampled: f64, tolerance: f64| {
        assert!((exact - sampled).abs() <= tolerance * sampled, "{exact} {sampled} {arc:?}");
    };
    let (from, to) = (arc.at(arc.sweep.start), arc.at(arc.sweep.end));
    let on_line = |t| at(Point::new(from.x + t * (to.x - from.x), from.z + t * (to.z - from.z)));
    close(strength.along_line(from, to), from.distance(to) * midpoint_mean(100_000, on_line), 2e-4);
    let on_arc = midpoint_mean(100_000, |t| at(arc.at(angle(t))));
    close(strength.along_arc(arc), arc.radius * sweep * on_arc, 2e-4);
    let on_ray = |t| midpoint_mean(500, |s| at(arc.centre.towards(angle(t), s * arc.radius)));
    close(strength.in_fan(arc), arc.radius * sweep * midpoint_mean(500, on_ray), 3e-3);
}

fn arcs() -> impl Strategy<Value = Arc> {
    // Half of the values fall on the grid's lines and on the axes, where the special cases are.
    let x = prop_oneof![-0.9..0.9, (-6..=6).prop_map(|k| 0.15 * f64::from(k))];
    let radius = prop_oneof![0.05..2.2, (1..=7).prop_map(|k| 0.3 * f64::from(k))];
    let start = prop_oneof![0.0..3.0, (0..4).prop_map(|k| PI / 4.0 * f64::from(k))];
    (x, radius, start, 0.05..3.0).prop_map(|(x, radius, start, sweep): (_, _, f64, f64)| Arc {
        centre: Point::new(x, 0.0),
        radius,
        sweep: start..(start + sweep).min(PI),
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn cells_match_quadrature(arc in arcs()) {
        let ground = rough_ground();
        assert_matches_quadrature(&ground, |point| ground.cohesion[GRID.locate(point)], &arc);
    }

    #[test]
    fn profiles_match_quadrature(arc in arcs()) {
        let profile = Profile::new(&[(0.0, 30.0, -10.0), (0.4, 8.0, 0.0), (0.9, 12.0, 20.0)]);
        assert_matches_quadrature(&profile, |point| profile.at(point.z), &arc);
    }

    #[test]
    fn rows_of_cells_equal_steps(arc in arcs()) {
        let value = |row: usize| 1.0 + ((5 * row) % 7) as f64;
        let steps: Vec<_> = (0..GRID.nz).map(|k| (k as f64 * GRID.cell, value(k), 0.0)).collect();
        let rows = Array2::from_shape_fn((GRID.nz, GRID.nx), |(row, _)| value(row));
        let (profile, ground) = (Profile::new(&steps), CellGround::clay(rows, GRID.cell));
        prop_assert!((profile.in_fan(&arc) - ground.in_fan(&arc)).abs() < 1e-11);
        // An arc that grazes a step dips under it by the square root of the rounding error.
        prop_assert!((profile.along_arc(&arc) - ground.along_arc(&arc)).abs() < 1e-6);
    }

    #[test]
    fn no_cell_has_a_negative_share_of_a_fan(arc in arcs()) {
        let mut shares = vec![0.0; GRID.cell_count()];
        cells::fan(&GRID, &arc, |cell, weight| shares[cell] += weight);
        let total = arc.radius * (arc.sweep.end - arc.sweep.start);
        prop_assert!(shares.iter().all(|&share| share > -1e-12));
        prop_assert!((shares.iter().sum::<f64>() - total).abs() < 1e-12);
    }
}

#[test]
fn a_line_along_an_edge_takes_half_of_each_side() {
    let ground = rough_ground();
    let along = ground.along_line(Point::new(0.15, 0.0), Point::new(0.15, 0.3));
    assert!((along - 0.15 * (ground.cohesion[(0, 10)] + ground.cohesion[(0, 11)])).abs() < 1e-12);
}
