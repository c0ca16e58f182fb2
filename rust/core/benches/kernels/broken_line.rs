//! The default search on Chwała & Zhang's soil.

use bearcap_core::mechanism::broken_line::{Family, Kind, Optimizer, Settings, search};
use bearcap_core::{Grid, Interrupt, PlainGround};
use criterion::Criterion;

use crate::soils::frictional;

pub fn bench(criterion: &mut Criterion) {
    let ground = PlainGround::Cells(
        frictional(Grid { nx: 200, nz: 50, cell: 0.1 }).realize(1, 0, &Default::default()).unwrap(),
    );
    let mut group = criterion.benchmark_group("broken line");
    group.sample_size(10);
    for (name, kind) in [
        ("double-sided", Kind::DoubleSided { sway: false }),
        ("one-sided", Kind::OneSided { leftwards: false }),
    ] {
        let optimizer = Optimizer::MultiStart { effort: 1.0 };
        let settings =
            Settings { blocks: 5, families: vec![Family::OneWedge(kind)], optimizer, seed: 0 };
        group.bench_function(name, |b| {
            b.iter(|| search(&ground, 1.0, &settings, &Interrupt::default()))
        });
    }
}
