//! The papers' random soils.

use std::sync::Arc;

use bearcap_core::field::{
    Correlation, Covariance, Distribution, GaussianField, Marginal, Method, Model, Property,
    RandomProperty, Sampler,
};
use bearcap_core::{Grid, Interrupt};

pub const LI_GRID: Grid = Grid { nx: 32, nz: 16, cell: 0.25 };

pub fn gaussian(correlation: Correlation, grid: Grid, method: Method) -> GaussianField {
    let covariance = Covariance { correlation, grid, averaged: false };
    GaussianField::new(covariance, method, &[], &Interrupt::default()).unwrap()
}

/// Mean 20 and COV 0.25.
fn lognormal(correlation: Correlation, grid: Grid) -> Property {
    let variance = 0.0625f64.ln_1p();
    let rows = vec![(20f64.ln() - 0.5 * variance, variance.sqrt()); grid.nz];
    Property::Random(RandomProperty {
        field: Arc::new(gaussian(correlation, grid, Method::Auto)),
        marginal: Marginal { distribution: Distribution::Lognormal, rows },
        common: 0.0,
    })
}

/// Li et al.'s clay.
pub fn clay(grid: Grid) -> Sampler {
    let cohesion = lognormal(Correlation::new(Model::SquaredExponential, 1.5, 1.5), grid);
    let properties = [cohesion, Property::Fixed(vec![0.0; grid.nz])];
    Sampler { grid, properties, cross_correlation: 0.0, unit_weight: 0.0, surcharge: 0.0 }
}

/// Chwała & Zhang's soil.
pub fn frictional(grid: Grid) -> Sampler {
    let field = lognormal(Correlation::new(Model::SeparableMarkov, 5.0, 1.0), grid);
    let properties = [field.clone(), field];
    Sampler { grid, properties, cross_correlation: 0.0, unit_weight: 18.0, surcharge: 0.0 }
}
