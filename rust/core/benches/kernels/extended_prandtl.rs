//! The search on Li et al.'s clay: alone, its set-up for many, and many.

use bearcap_core::mechanism::extended_prandtl::{Lattice, RepeatedSearch, SearchRange, search};
use bearcap_core::{Interrupt, PlainGround};
use criterion::Criterion;

use crate::soils::{LI_GRID, clay};

pub fn bench(criterion: &mut Criterion) {
    let (sampler, interrupt) = (clay(LI_GRID), &Interrupt::default());
    let range = SearchRange { step: 0.025, tip_width: 1.0, tip_depth: 1.0, reach: 3.0 };
    let lattice = || Lattice::new(1.0, range, Some(&LI_GRID)).unwrap();
    let ground = PlainGround::Cells(sampler.realize(1, 0, &Default::default()).unwrap());
    let set_up = || RepeatedSearch::new(lattice(), &LI_GRID, interrupt).unwrap();
    let repeated = set_up();
    let many =
        || repeated.minima((0..256).map(|index| sampler.realize(1, index, interrupt)), interrupt);

    let mut group = criterion.benchmark_group("extended Prandtl");
    group.sample_size(20);
    group.bench_function("one ground", |b| b.iter(|| search(&lattice(), &ground, interrupt)));
    group.bench_function("set-up for many", |b| b.iter(set_up));
    group.bench_function("256 realisations with their fields", |b| b.iter(many));
}
