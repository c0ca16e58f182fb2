//! `cargo bench`: one module for each part of the core.

mod broken_line;
mod extended_prandtl;
mod field;
mod finite_element;
mod limit_analysis;
mod slip_circle;
mod soils;
mod tracer;

criterion::criterion_group!(
    kernels,
    field::bench,
    tracer::bench,
    extended_prandtl::bench,
    slip_circle::bench,
    broken_line::bench,
    limit_analysis::bench,
    finite_element::bench,
);
criterion::criterion_main!(kernels);
