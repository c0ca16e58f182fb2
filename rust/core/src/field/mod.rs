//! Random fields: correlations, generators and conditioning.
//!
//! A [`GaussianField`] is drawn first, and a [`Marginal`] turns it into a soil property.

mod averaging;
mod blocks;
mod cholesky;
mod conditioning;
mod correlation;
mod covariance;
mod dipping;
mod gaussian;
mod generator;
mod marginal;
mod matern;
mod noise;
mod sampler;
mod shift;
#[cfg(test)]
mod tests;
mod torus;
mod ziggurat;

pub use conditioning::Reading;
pub use correlation::{Correlation, Model};
pub use covariance::Covariance;
pub use gaussian::GaussianField;
pub use generator::Method;
pub use marginal::{Distribution, Marginal};
pub use noise::Noise;
pub use sampler::{RandomProperty, Rows, Sampler, Scores};
pub use shift::{Directions, Shift};
