//! The papers' random soils.

use std::sync::Arc;

use bearcap_core::field::{
    Correlation, Covariance, Distribution, GaussianField, Marginal, Method, Model, RandomProperty,
    Rows, Sampler,
};
use bearcap_core::ground::{Cells, Quantity, Stratum};
use bearcap_core::{Grid, Ground, Interrupt, Profile};

pub const LI_GRID: Grid = Grid { nx: 32, nz: 16, cell: 0.25 };

pub fn gaussian(correlation: Correlation, grid: Grid, method: Method) -> GaussianField {
    let covariance = Covariance { correlation, grid, averaged: false };
    GaussianField::new(covariance, method, &[], &Interrupt::default()).unwrap()
}

/// Each of the first `count` of cohesion and friction is lognormal, with mean 20 and COV 0.25.
fn lognormal(correlation: Correlation, grid: Grid, count: usize, unit_weight: f64) -> Sampler {
    let variance = 0.0625f64.ln_1p();
    let rows = vec![(20f64.ln() - 0.5 * variance, variance.sqrt()); grid.nz];
    let field = Arc::new(gaussian(correlation, grid, Method::Auto));
    let property = |(quantity, stream)| RandomProperty {
        stratum: 0,
        quantity,
        field: field.clone(),
        marginal: Marginal {
            distribution: Distribution::Lognormal { lift: 0.0 },
            rows: rows.clone(),
        },
        common: 0.0,
        stream,
        leader: None,
    };
    let friction: f64 = if count > 1 { 20.0 } else { 0.0 };
    let [cohesion_trend, friction_trend] = [20.0, friction.to_radians()].map(Profile::uniform);
    let stratum = Stratum::layered(0.0, cohesion_trend, friction_trend, unit_weight);
    let [shares, cohesion, friction] = [1.0, 20.0, friction].map(|value| vec![value; grid.nz]);
    Sampler {
        grid,
        trends: Ground {
            cells: Some(Cells { grid, open: false }),
            ..Ground::half_space(vec![stratum], 0.0)
        },
        rows: vec![Rows { shares, cohesion, friction }],
        properties: [Quantity::Cohesion, Quantity::Friction]
            .into_iter()
            .zip(0..)
            .take(count)
            .map(property)
            .collect(),
    }
}

/// Li et al.'s clay.
pub fn clay(grid: Grid) -> Sampler {
    lognormal(Correlation::new(Model::SquaredExponential, 1.5, 1.5), grid, 1, 0.0)
}

/// Chwała & Zhang's soil.
pub fn frictional(grid: Grid) -> Sampler {
    lognormal(Correlation::new(Model::SeparableMarkov, 5.0, 1.0), grid, 2, 18.0)
}
