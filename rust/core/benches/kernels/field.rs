//! One draw from each generator.

use bearcap_core::field::{Correlation, Method, Model, Noise};
use bearcap_core::{Grid, Interrupt};
use criterion::Criterion;

use crate::soils::{LI_GRID, gaussian};

const FINE: Grid = Grid { nx: 320, nz: 160, cell: 0.025 };

pub fn bench(criterion: &mut Criterion) {
    let cases = [
        ("factor, squared exponential", Method::Factor, Model::SquaredExponential, LI_GRID),
        ("factor, squared exponential", Method::Factor, Model::SquaredExponential, FINE),
        ("factor, Markov", Method::Factor, Model::SeparableMarkov, FINE),
        ("fourier, Markov", Method::Fourier, Model::SeparableMarkov, FINE),
        ("cholesky, Markov", Method::Cholesky, Model::Markov, LI_GRID),
        ("circulant, Markov", Method::Circulant, Model::Markov, FINE),
    ];
    for (name, method, model, grid) in cases {
        let field = gaussian(Correlation::new(model, 1.5, 1.5), grid, method);
        let (mut noise, interrupt) = (Noise::new(1, 0, 0), Interrupt::default());
        criterion.bench_function(
            &format!("field/{name}, {} cells", grid.cell_count()),
            |bencher| {
                bencher.iter(|| field.sample(&mut noise, &interrupt));
            },
        );
    }
}
