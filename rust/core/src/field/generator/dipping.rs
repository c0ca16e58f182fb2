//! The choice of a torus for a dipping correlation.
//!
//! Its ridge meets the torus's seam out of line, so it embeds only where it has nearly died out.
//! A mixture of squared exponentials need not wait for that: its long terms are drawn as waves.

use super::circulant::{Circulant, LongRange, Periods, padded, quarter};
use super::waves::{Harmonics, Waves};
use crate::field::Covariance;
use crate::field::dipping::Metric;
use crate::field::torus::fast_period;
use crate::{Interrupt, Result};

/// Every size on the way is tried, so this also bounds the wait for a refusal.
const MAX_TORUS_CELLS: usize = 30_000_000;
/// The correlation at the seam above which embedding it whole is not worth a try.
const MOST_AT_SEAM: f64 = 0.02;
/// Padding makes the waves cheaper. It stops paying when they are this many times the torus's size.
const WAVES_PER_CELL: f64 = 4.0;
/// In scales: where exp(−π r²) is under 1e-12.
const GAUSSIAN_RANGE: f64 = 3.0;

/// `None` if that takes more memory than a torus of `limit` cells.
pub fn embed(
    covariance: &Covariance,
    limit: usize,
    interrupt: &Interrupt,
) -> Result<Option<Circulant>> {
    let Covariance { grid, averaged, ref correlation } = *covariance;
    let metric = Metric::new(correlation, grid.cell);
    let (extents, mixture) = (metric.extents(), correlation.mixture());
    let limit = limit.min(MAX_TORUS_CELLS);
    // Half a period is a lag of both signs, whose covariances differ. The grid must not span it.
    let least_period = |cells: usize, extent: f64| {
        fast_period(cells + cells.min((correlation.range() * extent + 2.0) as usize))
    };
    let mut periods: Periods =
        [least_period(grid.nz, extents[0]), least_period(grid.nx, extents[1])];
    while periods[0] * periods[1] <= limit {
        interrupt.check()?;
        // The least r at the seam, less the cell that averaging adds.
        let [down, across] = [0, 1].map(|k| (periods[k] / 2 - 1) as f64 / extents[k]);
        let seam = down.min(across);
        if correlation.on_axes(seam * correlation.theta_x, 0.0) < MOST_AT_SEAM {
            let lags = covariance.signed_lags(quarter(periods), interrupt)?;
            if let Some(whole) = Circulant::embed(grid, lags, Vec::new(), interrupt)? {
                return Ok(Some(whole));
            }
        }

        let long_count = mixture.partition_point(|&(_, scale)| GAUSSIAN_RANGE * scale > seam);
        let (long, short) = mixture.split_at(long_count);
        let long: Vec<_> = long.iter().map(|&term| Harmonics::new(term, &metric, &grid)).collect();
        let size: f64 = long.iter().map(|harmonics| harmonics.size(&grid)).sum();
        let affordable = (WAVES_PER_CELL * (periods[0] * periods[1]) as f64).min(limit as f64);
        if !long.is_empty() && size <= affordable {
            let waves =
                |harmonics| Waves::new(harmonics, &grid, averaged, interrupt).map(LongRange::Waves);
            let long_range = long.iter().map(waves).collect::<Result<_>>()?;
            let rest = Covariance { correlation: correlation.part(short), grid, averaged };
            let lags = rest.signed_lags(quarter(periods), interrupt)?;
            let split = Circulant::embed(grid, lags, long_range, interrupt)?;
            if split.is_some() {
                return Ok(split);
            }
        }
        periods = padded(periods, extents);
    }
    Ok(None)
}
