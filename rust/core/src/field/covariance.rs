//! The covariance of a stationary field of unit variance, as a grid of cells sees it.

use ndarray::{Array1, Array2};

use super::averaging::{Order, Window, rule};
use super::blocks::{product, tabulated};
use super::correlation::{Axis, Correlation, Term};
use super::dipping::Averager;
use crate::{Grid, Interrupt, Point, Result};

/// The covariance of cells `[rows apart, columns apart]`, on both diagonals.
pub(super) struct Lags {
    /// With the lower cell on the right.
    pub falling: Array2<f64>,
    /// With it on the left, where that differs.
    pub rising: Option<Array2<f64>>,
}

impl Lags {
    pub fn even(lags: Array2<f64>) -> Self {
        Self { falling: lags, rising: None }
    }

    /// Of a cell in column `from` and another `down` rows lower in column `to`.
    pub fn between(&self, down: usize, from: usize, to: usize) -> f64 {
        let rising = self.rising.as_ref().filter(|_| to < from);
        rising.unwrap_or(&self.falling)[(down, to.abs_diff(from))]
    }
}

#[derive(Clone, Debug)]
pub struct Covariance {
    pub correlation: Correlation,
    pub grid: Grid,
    /// Cell averages, or else values at the cells' centres.
    pub averaged: bool,
}

impl Covariance {
    pub(super) fn signed_lags(&self, shape: (usize, usize), interrupt: &Interrupt) -> Result<Lags> {
        let mirrored = || Self { correlation: self.correlation.mirrored(), ..*self };
        let rising = self.correlation.dips().then(|| mirrored().lags(shape, interrupt));
        Ok(Lags { rising: rising.transpose()?, falling: self.lags(shape, interrupt)? })
    }

    /// The covariance of cells `[rows apart, columns apart]`, with the lower one on the right.
    pub fn lags(&self, shape: (usize, usize), interrupt: &Interrupt) -> Result<Array2<f64>> {
        match self.correlation.terms(self.grid.cell) {
            Some(terms) => self.lags_of(&terms, shape, interrupt),
            None => {
                let apart = |count: usize| (0..count).map(|lag| lag as f64).collect::<Vec<_>>();
                self.table(&apart(shape.0), &apart(shape.1), Window::Tent, interrupt)
            }
        }
    }

    /// The part of [`Self::lags`] that these terms give.
    pub(super) fn lags_of(
        &self,
        terms: &[Term],
        (rows, columns): (usize, usize),
        interrupt: &Interrupt,
    ) -> Result<Array2<f64>> {
        let mut down = Array2::zeros((terms.len(), rows));
        let mut across = Array2::zeros((terms.len(), columns));
        for (k, term) in terms.iter().enumerate() {
            interrupt.check()?;
            down.row_mut(k).assign(&(Array1::from(term.z.lags(rows, self.averaged)) * term.weight));
            across.row_mut(k).assign(&Array1::from(term.x.lags(columns, self.averaged)));
        }
        product(down.t(), across.view(), interrupt)
    }

    /// The covariance of the value at `point` with each cell.
    pub(super) fn with_point(&self, point: Point, interrupt: &Interrupt) -> Result<Array2<f64>> {
        let grid = &self.grid;
        let first = grid.centre(0, 0);
        let apart = |count: usize, offset: f64| {
            (0..count).map(|k| k as f64 + offset / grid.cell).collect::<Vec<_>>()
        };
        let (down, across) = (apart(grid.nz, first.z - point.z), apart(grid.nx, first.x - point.x));
        let Some(term) = self.correlation.separable(grid.cell) else {
            return self.table(&down, &across, Window::Box, interrupt);
        };
        let along = |axis: Axis, lags: &[f64]| -> Vec<f64> {
            let at =
                |&lag| if self.averaged { axis.averaged(lag, Window::Box) } else { axis.at(lag) };
            lags.iter().map(at).collect()
        };
        let (down, across) = (along(term.z, &down), along(term.x, &across));
        tabulated((grid.nz, grid.nx), interrupt, |(row, column)| down[row] * across[column])
    }

    /// Any model at each pair of lags, which are in cells and a cell apart.
    fn table(
        &self,
        down: &[f64],
        across: &[f64],
        window: Window,
        interrupt: &Interrupt,
    ) -> Result<Array2<f64>> {
        let (correlation, cell) = (&self.correlation, self.grid.cell);
        if self.averaged && correlation.dips() {
            let shape = (down.len(), across.len());
            let averager = Averager::new(correlation, cell);
            return averager.table((down[0], across[0]), shape, window, interrupt);
        }
        let range = correlation.range();
        let rules = |lags: &[f64], theta: f64, other_theta: f64| -> Vec<Vec<(f64, f64)>> {
            let theta_cells = theta / cell;
            let finest = theta_cells.min(theta / other_theta).min(1.0) / 64.0;
            let points = |&lag: &f64| match self.averaged {
                false => vec![(lag, 1.0)],
                true if lag.abs() - 1.0 > range * theta_cells => Vec::new(),
                true if lag.abs().min(theta_cells) > 4.0 => rule(lag, window, finest, Order::Low),
                true => rule(lag, window, finest, Order::High),
            };
            lags.iter().map(points).collect()
        };
        let down = rules(down, correlation.theta_z, correlation.theta_x);
        let across = rules(across, correlation.theta_x, correlation.theta_z);
        tabulated((down.len(), across.len()), interrupt, |(row, column)| {
            let mut sum = 0.0;
            for &(z, weight_z) in &down[row] {
                for &(x, weight_x) in &across[column] {
                    sum += weight_x * weight_z * correlation.at(x * cell, z * cell);
                }
            }
            sum
        })
    }
}
