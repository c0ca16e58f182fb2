//! The whole adaptive loop: on Li et al.'s clay, to a gap and to a decision, and on sand.

use bearcap_core::ground::Stratum;
use bearcap_core::limit::{Analysis, Settings};
use bearcap_core::problem::Loading;
use bearcap_core::{Footing, Ground, Interrupt, Profile};
use criterion::Criterion;

use crate::soils::{LI_GRID, clay};

pub fn bench(criterion: &mut Criterion) {
    let clay = Ground::of_cells(&clay(LI_GRID).realize(1, 0, &Default::default()).unwrap(), false);
    let sand =
        Stratum::layered(0.0, Profile::uniform(0.0), Profile::uniform(30f64.to_radians()), 18.0);
    let sand = Ground::half_space(vec![sand], 0.0);
    let cases = [
        ("gap of 1%", &clay, None),
        ("above or below 60 kPa", &clay, Some(60.0)),
        ("sand at 30°", &sand, None),
    ];
    let mut group = criterion.benchmark_group("limit analysis");
    group.sample_size(10);
    for (name, ground, decide) in cases {
        let footing = Footing::held(1.0);
        let loading = Loading::vertical(&footing, ground);
        let analysis = Analysis::new(
            footing,
            ground,
            &loading,
            Settings { decide, ..Settings::new(0.01, 20_000) },
        );
        group.bench_function(name, |b| b.iter(|| analysis.run(&Interrupt::default())));
    }
}
