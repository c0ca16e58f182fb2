//! The three integrals on one ground.

use std::hint::black_box;

use bearcap_core::Point;
use bearcap_core::mechanism::tracer::{Arc, Strength};
use criterion::Criterion;

use crate::soils::{LI_GRID, clay};

pub fn bench(criterion: &mut Criterion) {
    let ground = clay(LI_GRID).realize(1, 0, &Default::default()).unwrap();
    let arc = Arc { centre: Point::new(0.5, 0.0), radius: 0.9, sweep: 0.7..2.4 };
    let (from, to) = (arc.at(0.7), Point::new(2.0, 0.0));
    criterion.bench_function("tracer/line", |b| b.iter(|| ground.along_line(black_box(from), to)));
    criterion.bench_function("tracer/arc", |b| b.iter(|| ground.along_arc(black_box(&arc))));
    criterion.bench_function("tracer/fan", |b| b.iter(|| ground.in_fan(black_box(&arc))));
}
