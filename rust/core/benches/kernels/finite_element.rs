//! A whole analysis of Li et al.'s clay: fitting the mesh, then the curve.

use bearcap_core::elastoplastic::{Settings, analyse};
use bearcap_core::{Footing, Interrupt, PlainGround};
use criterion::Criterion;

use crate::soils::{LI_GRID, clay};

pub fn bench(criterion: &mut Criterion) {
    let ground = PlainGround::Cells(clay(LI_GRID).realize(1, 0, &Default::default()).unwrap());
    let mut group = criterion.benchmark_group("finite elements");
    group.sample_size(10);
    for elements in [400, 800] {
        let max_settlement = f64::INFINITY;
        let settings = Settings {
            stiffness_ratio: 200.0,
            poisson: 0.49,
            elements,
            element_size: None,
            max_settlement,
        };
        let solve = || analyse(Footing::held(1.0), &ground, &settings, &Interrupt::default());
        group.bench_function(format!("{elements} elements"), |b| b.iter(solve));
    }
}
