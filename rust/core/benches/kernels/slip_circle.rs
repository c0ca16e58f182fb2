//! The search on a profile and on Li et al.'s clay, with and without anisotropy.

use bearcap_core::mechanism::slip_circle::{Anisotropy, SlipCircle};
use bearcap_core::{Interrupt, LayeredGround, PlainGround, Profile};
use criterion::Criterion;

use crate::soils::{LI_GRID, clay};

pub fn bench(criterion: &mut Criterion) {
    let crust = PlainGround::Layered(LayeredGround {
        cohesion: Profile::new(&[(0.0, 30.0, -10.0), (0.5, 25.0, 5.0)]),
        friction: Profile::uniform(0.0),
        unit_weight: 0.0,
        surcharge: 0.0,
    });
    let cells = PlainGround::Cells(clay(LI_GRID).realize(1, 0, &Default::default()).unwrap());
    let anisotropic = Anisotropy { ratio: 0.7, psi: 34f64.to_radians() };
    let interrupt = &Interrupt::default();

    let mut group = criterion.benchmark_group("slip circle");
    for (name, ground, anisotropy) in [
        ("bilinear profile", &crust, Anisotropy::NONE),
        ("cells", &cells, Anisotropy::NONE),
        ("anisotropic cells", &cells, anisotropic),
    ] {
        let method = SlipCircle { anisotropy, reach: 10.0 };
        group.bench_function(name, |b| b.iter(|| method.search(ground, 1.0, interrupt)));
    }
}
