//! The whole adaptive loop on Li et al.'s clay, to a gap and to a decision.

use bearcap_core::limit::{Settings, analyse};
use bearcap_core::{Footing, Interrupt, PlainGround};
use criterion::Criterion;

use crate::soils::{LI_GRID, clay};

pub fn bench(criterion: &mut Criterion) {
    let ground = PlainGround::Cells(clay(LI_GRID).realize(1, 0).unwrap());
    let mut group = criterion.benchmark_group("limit analysis");
    group.sample_size(10);
    for (name, decide) in [("gap of 1%", None), ("above or below 60 kPa", Some(60.0))] {
        let settings = Settings { decide, ..Settings::new(0.01, 20_000) };
        group.bench_function(name, |b| {
            b.iter(|| analyse(Footing::held(1.0), &ground, &settings, &Interrupt::default()))
        });
    }
}
