//! A separable field as Fz·ε·Fxᵀ, with ε white noise.

use ndarray::Array2;

use super::axis::AxisFactor;
use crate::field::Noise;
use crate::field::blocks::row_major;
use crate::{Interrupt, Result};

pub struct Product {
    pub x: AxisFactor,
    pub z: AxisFactor,
}

impl Product {
    /// Row-major, `(nz, nx)`.
    pub fn sample(&self, noise: &mut Noise, interrupt: &Interrupt) -> Result<Array2<f64>> {
        let ((nx, rank_x), (nz, rank_z)) = (self.x.shape(), self.z.shape());
        let white = noise.normals((rank_x, rank_z));
        // The factor that expands the most goes last, so the other works on a small array.
        if nx * rank_z > 2 * nz * rank_x {
            let transposed = self.x.apply(self.z.apply(white.t(), interrupt)?.t(), interrupt)?;
            return row_major(transposed.t(), interrupt);
        }
        self.z.apply(self.x.apply(white.view(), interrupt)?.t(), interrupt)
    }
}
