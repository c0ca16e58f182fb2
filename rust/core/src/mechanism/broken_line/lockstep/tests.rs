use ndarray::Array2;
use pulp::{Scalar, Simd};

use super::super::blocks::Builder;
use super::super::design::{Kind, Layout};
use super::super::medium::Medium;
use super::{Job, Lockstep};
use crate::field::Noise;
use crate::{CellGround, Grid, PlainGround};

const KINDS: [Kind; 3] = [
    Kind::DoubleSided { sway: false },
    Kind::DoubleSided { sway: true },
    Kind::OneSided { leftwards: false },
];
/// No multiple of any vector's lanes.
const DESIGNS: usize = 203;

/// Rough enough that many lines slide along borders, and small enough that some leave the grid.
fn rough_ground(nx: usize, noise: &mut Noise) -> CellGround {
    let grid = Grid { nx, nz: 14, cell: 0.125 };
    let mut field = |low: f64, high: f64| {
        Array2::from_shape_simple_fn((grid.nz, nx), || low + (high - low) * noise.uniform())
    };
    let (cohesion, friction) = (field(5.0, 40.0), field(0.1, 0.55));
    CellGround { grid, cohesion, friction, unit_weight: 18.0, surcharge: 7.0 }
}

#[test]
fn loads_are_those_found_singly_and_do_not_depend_on_the_processor() {
    let mut noise = Noise::new(1, 0, 0);
    for (nx, width, blocks) in [(64, 1.0, 5), (61, 0.9, 3), (50, 0.75, 8)] {
        let cells = rough_ground(nx, &mut noise);
        let ground = PlainGround::Cells(cells.clone());
        let medium = Medium::new(&ground, width);
        let media = [&medium, &medium.mirrored()];
        let whole = KINDS.map(|kind| (kind, [-0.5 * width, 0.5 * width]));
        let of_hill = (Kind::OneSided { leftwards: false }, [-0.2 * width, 0.5 * width]);
        for (kind, span) in whole.into_iter().chain([of_hill]) {
            let layout = Layout { kind, blocks };
            let mut designs = layout.start(0.33, [2.2; 2], 0.05).repeat(DESIGNS);
            for design in designs.chunks_mut(layout.dimension()) {
                design.iter_mut().for_each(|angle| *angle += 0.12 * noise.normal());
                layout.order(design, 0);
            }
            let mut builder = Builder::new(layout, media, &ground, span);
            let lockstep = Lockstep::new(layout, media, &cells, span);
            for fans in [[true, true], [true, false], [false, true]] {
                let [mut loads, mut unvectorised] = [[0.0; DESIGNS]; 2];
                lockstep.partial_loads(&designs, fans, &mut loads);
                let job =
                    Job { ground: &lockstep, designs: &designs, fans, loads: &mut unvectorised };
                Scalar::new().vectorize(job);
                assert_eq!(loads.map(f64::to_bits), unvectorised.map(f64::to_bits));
                assert!(loads.iter().filter(|load| load.is_finite()).count() > DESIGNS / 10);
                for (design, load) in designs.chunks(layout.dimension()).zip(loads) {
                    let single = builder.partial_load(design, fans);
                    let agrees = load == single || (load - single).abs() < 1e-9 * single.abs();
                    assert!(agrees || load.is_nan(), "{load} against {single}");
                }
            }
        }
    }
}
