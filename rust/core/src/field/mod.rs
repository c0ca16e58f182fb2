//! Random fields: correlations, generators and conditioning.

use crate::{CellGround, Result};

/// Draws realisations of a soil model on a grid.
pub struct Sampler(pub CellGround);

impl Sampler {
    /// Realisation `index` of the series `seed`.
    pub fn realize(&self, _seed: u64, _index: u64) -> Result<CellGround> {
        Ok(self.0.clone())
    }
}
