//! Simple kriging on noisy readings (Chilès & Delfiner 2012, §7.3).

use super::Covariance;
use super::cholesky::{Cholesky, MAX_SIZE};
use super::generator::fill_column;
use crate::{Error, Grid, Interrupt, Point, Result};

/// A measurement of the Gaussian field at a point, which need not be inside the grid.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub point: Point,
    pub score: f64,
    /// The standard deviation of the measurement's error.
    pub noise: f64,
}

/// The cell at whose centre each reading lies, if every one does.
pub(super) fn centres(grid: &Grid, readings: &[Reading]) -> Option<Vec<(usize, usize)>> {
    let centre = |reading: &Reading| {
        let (row, column) = grid.locate(reading.point);
        let offset = grid.centre(row, column).distance(reading.point);
        (offset < 1e-9 * grid.cell).then_some((row, column))
    };
    readings.iter().map(centre).collect()
}

/// The factor of the readings' covariance, followed by the cells' if `with_cells`.
pub(super) fn joint_factor(
    covariance: &Covariance,
    readings: &[Reading],
    with_cells: bool,
    interrupt: &Interrupt,
) -> Result<Cholesky> {
    let grid = covariance.grid;
    let (count, cells) = (readings.len(), if with_cells { grid.cell_count() } else { 0 });
    if count + cells > MAX_SIZE {
        return Err(Error::Input(format!(
            "conditioning serves at most {MAX_SIZE} readings and cells together, and here are \
             {count} readings and {} cells. Use larger cells or fewer readings. The cells do not \
             count if averaged=False and every reading is at a cell's centre (grid.x, grid.z)",
            grid.cell_count()
        )));
    }
    let lags =
        with_cells.then(|| covariance.signed_lags((grid.nz, grid.nx), interrupt)).transpose()?;
    let fill = |column: usize, out: &mut [f64]| {
        let Some(reading) = readings.get(column) else {
            lags.iter().for_each(|lags| fill_column(lags, column - count, out));
            return Ok(());
        };
        let (with_readings, with_grid) = out.split_at_mut(count - column);
        for (value, other) in with_readings.iter_mut().zip(&readings[column..]) {
            let (a, b) = (reading.point, other.point);
            *value = covariance.correlation.at(a.x - b.x, a.z - b.z);
        }
        with_readings[0] += reading.noise * reading.noise;
        if with_cells {
            let values = covariance.with_point(reading.point, interrupt)?;
            with_grid.iter_mut().zip(values).for_each(|(out, value)| *out = value);
        }
        Ok(())
    };
    let factor = Cholesky::new(count + cells, count, fill, interrupt)?.ok_or_else(inconsistent)?;

    // The kriged field misses reading i by nugget·weight_i, so large weights mean a contradiction.
    let mut weights: Vec<f64> = readings.iter().map(|reading| reading.score).collect();
    factor.solve_lower(&mut weights);
    factor.solve_upper(&mut weights);
    if weights.iter().any(|weight| factor.nugget * weight.abs() > 1e-5) {
        return Err(inconsistent());
    }
    Ok(factor)
}

fn inconsistent() -> Error {
    Error::Input(
        "no field with this correlation passes through all the readings: some are at one point, \
         or too close together for so smooth a model. Give the measurement's error, as in \
         condition(..., noise=0.05), or use a rougher correlation such as Markov"
            .into(),
    )
}
