//! Realisations of a whole ground: a list of random properties, each of one stratum.

use std::sync::Arc;

use ndarray::{Array2, Axis, s};

use super::{GaussianField, Marginal, Noise};
use crate::ground::{Property, Quantity};
use crate::{CellGround, Error, Grid, Ground, Interrupt, Result};

/// Gaussian scores (nz, nx), or any other array, for each random property.
pub type Scores = Vec<Array2<f64>>;

/// A property's site-wide normal comes from the [`Noise`] stream this far after its field's.
const COMMON_STREAM: u64 = 2;

#[derive(Clone)]
pub struct RandomProperty {
    pub stratum: usize,
    pub quantity: Quantity,
    pub field: Arc<GaussianField>,
    /// Gives kPa or degrees, with the stratum's [`Rows`] as means.
    pub marginal: Marginal,
    /// The score is √(1 − common²)·field + common·η, with one normal η for the whole site.
    pub common: f64,
    /// Of [`Noise`].
    pub stream: u64,
    /// Another property with the same covariance, and its field's correlation with this one's.
    /// Only that other may be conditioned, and its readings then inform this one as cokriging would.
    pub leader: Option<(usize, f64)>,
}

impl RandomProperty {
    fn own(&self) -> f64 {
        (1.0 - self.common * self.common).sqrt()
    }
}

/// A stratum in each row of cells: the grid's rows, or its own if it has them.
#[derive(Clone)]
pub struct Rows {
    /// The share of the row that it fills.
    pub shares: Vec<f64>,
    /// Its trends' means there, in kPa and degrees.
    pub cohesion: Vec<f64>,
    pub friction: Vec<f64>,
}

impl Rows {
    fn means(&self, quantity: Quantity) -> &[f64] {
        if quantity == Quantity::Cohesion { &self.cohesion } else { &self.friction }
    }
}

/// Draws realisations of a model on a grid.
pub struct Sampler {
    pub grid: Grid,
    /// The ground with every factor 1.
    pub trends: Ground,
    /// For each stratum.
    pub rows: Vec<Rows>,
    pub properties: Vec<RandomProperty>,
}

impl Sampler {
    /// The Gaussian scores of realisation `index` of the series `seed`. They depend on nothing else
    /// but the model.
    pub fn scores(&self, seed: u64, index: u64, interrupt: &Interrupt) -> Result<Scores> {
        let noise = |stream: u64| Noise::new(seed, index, stream);
        let draw = |at: &RandomProperty| at.field.sample(&mut noise(at.stream), interrupt);
        let fields = self.properties.iter().map(draw).collect::<Result<_>>()?;
        Ok(self.combine(fields, |k| noise(self.properties[k].stream + COMMON_STREAM).normal()))
    }

    /// The mean of [`Self::scores`].
    pub fn mean_scores(&self, interrupt: &Interrupt) -> Result<Scores> {
        let means = self.properties.iter().map(|at| at.field.mean(interrupt));
        Ok(self.combine(means.collect::<Result<_>>()?, |_| 0.0))
    }

    /// The covariance matrix of [`Self::scores`] times `weights`.
    pub fn covariance_times(&self, weights: &Scores, interrupt: &Interrupt) -> Result<Scores> {
        let mut on_fields: Scores =
            weights.iter().zip(&self.properties).map(|(given, at)| given * at.own()).collect();
        for (follower, leader, correlation) in self.followers() {
            let shared = &on_fields[follower] * correlation;
            on_fields[leader] += &shared;
            on_fields[follower] *= independence(correlation);
        }
        let fields = on_fields
            .iter()
            .zip(&self.properties)
            .map(|(on, at)| at.field.covariance_times(on.view(), interrupt))
            .collect::<Result<_>>()?;
        Ok(self.combine(fields, |k| self.properties[k].common * weights[k].sum()))
    }

    fn followers(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let leaders = self.properties.iter().map(|property| property.leader).enumerate();
        leaders.filter_map(|(follower, leader)| leader.map(|(at, by)| (follower, at, by)))
    }

    /// Scores from independent fields, and from each property's common normal.
    fn combine(&self, mut fields: Scores, normal: impl Fn(usize) -> f64) -> Scores {
        for (follower, leader, correlation) in self.followers() {
            let [follower, leader] =
                fields.get_disjoint_mut([follower, leader]).expect("they differ");
            *follower *= independence(correlation);
            follower.scaled_add(correlation, leader);
        }
        for (k, (field, property)) in fields.iter_mut().zip(&self.properties).enumerate() {
            if property.common > 0.0 {
                let (own, offset) = (property.own(), property.common * normal(k));
                field.mapv_inplace(|score| own * score + offset);
            }
        }
        fields
    }

    /// Each cell's mean cohesion in kPa, and its mean friction in degrees.
    pub fn cell_means(&self, scores: Scores, interrupt: &Interrupt) -> Result<[Array2<f64>; 2]> {
        self.top_means(scores, self.grid.nz, interrupt)
    }

    /// The same in the top `count` rows.
    fn top_means(
        &self,
        mut scores: Scores,
        count: usize,
        interrupt: &Interrupt,
    ) -> Result<[Array2<f64>; 2]> {
        let rows_of = |stratum: usize| match self.trends.strata[stratum].row_height {
            Some(_) => self.grid.nz,
            None => count,
        };
        for (scores, property) in scores.iter_mut().zip(&self.properties) {
            scores.slice_collapse(s![..rows_of(property.stratum), ..]);
        }
        let mut values: Vec<_> = scores.into_iter().map(Some).collect();
        let mut means = |quantity| {
            let mut of_stratum = |stratum: usize| {
                let is_it = |at: &RandomProperty| (at.stratum, at.quantity) == (stratum, quantity);
                let Some(k) = self.properties.iter().position(is_it) else {
                    return self.in_rows(&self.rows[stratum].means(quantity)[..rows_of(stratum)]);
                };
                let mut own = values[k].take().expect("a property is of one stratum");
                self.properties[k].marginal.apply(&mut own);
                own
            };
            interrupt.check()?;
            if self.rows.len() == 1 {
                return Ok(of_stratum(0));
            }
            let mut sum = Array2::zeros((count, self.grid.nx));
            for stratum in 0..self.rows.len() {
                let values = of_stratum(stratum);
                interrupt.check()?;
                sum += &self.part(stratum, values, count);
            }
            Ok(sum)
        };
        Ok([means(Quantity::Cohesion)?, means(Quantity::Friction)?])
    }

    /// What a stratum's values add to the means of the grid's top `count` rows.
    fn part(&self, stratum: usize, values: Array2<f64>, count: usize) -> Array2<f64> {
        if self.trends.strata[stratum].row_height.is_none() {
            return values * self.in_rows(&self.rows[stratum].shares[..count]);
        }
        let mut part = Array2::zeros((count, self.grid.nx));
        for (own, values) in values.rows().into_iter().enumerate() {
            let [from, to] =
                self.trends.row_span(stratum, own, self.grid).map(|z| z / self.grid.cell);
            for row in from as usize..(to.ceil() as usize).min(count) {
                let overlap = to.min(row as f64 + 1.0) - from.max(row as f64);
                part.row_mut(row).scaled_add(overlap.max(0.0), &values);
            }
        }
        part
    }

    fn in_rows(&self, rows: &[f64]) -> Array2<f64> {
        let mut values = Array2::zeros((rows.len(), self.grid.nx));
        for (row, &value) in rows.iter().enumerate().filter(|row| *row.1 != 0.0) {
            values.row_mut(row).fill(value);
        }
        values
    }

    /// A realisation as the mechanisms take it, with one value in each cell.
    pub fn realize(&self, seed: u64, index: u64, interrupt: &Interrupt) -> Result<CellGround> {
        self.realize_top(seed, index, self.grid.nz, interrupt)
    }

    /// Its top `count` rows, for a mechanism that reaches no deeper.
    pub fn realize_top(
        &self,
        seed: u64,
        index: u64,
        count: usize,
        interrupt: &Interrupt,
    ) -> Result<CellGround> {
        let [cohesion, mut friction] =
            self.top_means(self.scores(seed, index, interrupt)?, count, interrupt)?;
        if self.rows.iter().flat_map(|rows| &rows.friction).any(|&angle| angle != 0.0) {
            check_friction(friction.iter().copied())?;
            friction.mapv_inplace(f64::to_radians);
        }
        let (unit_weight, surcharge) = (self.trends.strata[0].unit_weight, self.trends.surcharge);
        let grid = Grid { nz: count, ..self.grid };
        Ok(CellGround { grid, cohesion, friction, unit_weight, surcharge })
    }

    fn means(&self, property: &RandomProperty) -> &[f64] {
        self.rows[property.stratum].means(property.quantity)
    }

    /// Each property's values over its trend.
    pub fn factors(&self, mut scores: Scores, interrupt: &Interrupt) -> Result<Scores> {
        for (scores, property) in scores.iter_mut().zip(&self.properties) {
            interrupt.check()?;
            property.marginal.apply_as_factors(scores, self.means(property));
        }
        Ok(scores)
    }

    /// d factor / d score, at these factors.
    pub fn derivatives(&self, factors: &Scores) -> Scores {
        let slope = |(factors, at): (_, &RandomProperty)| {
            at.marginal.slope_of_factors(factors, self.means(at))
        };
        factors.iter().zip(&self.properties).map(slope).collect()
    }

    /// The weight of each row's cells in the factor that a property has outside the grid. It is the
    /// mean over the stratum's own cells, or over all if it lies under the grid.
    pub fn outside_weights(&self, property: &RandomProperty) -> Vec<f64> {
        let shares = &self.rows[property.stratum].shares;
        let (total, cells) = (shares.iter().sum::<f64>(), self.grid.nx as f64);
        let weight =
            |share: &f64| if total > 0.0 { share / total } else { 1.0 / shares.len() as f64 };
        shares.iter().map(|share| weight(share) / cells).collect()
    }

    /// The ground with these factors. It fails where a friction angle reaches 90°.
    pub fn ground(&self, factors: &Scores, interrupt: &Interrupt) -> Result<Ground> {
        let mut ground = self.trends.clone();
        for (factors, property) in factors.iter().zip(&self.properties) {
            interrupt.check()?;
            let sums = factors.sum_axis(Axis(1));
            let outside =
                sums.iter().zip(self.outside_weights(property)).map(|(sum, by)| sum * by).sum();
            let own = ground.strata[property.stratum].property_mut(property.quantity);
            *own = Property::surrounded(own.trend.clone(), factors.view(), outside);
            if property.quantity == Quantity::Friction {
                check_friction(self.steepest(property, &ground))?;
            }
        }
        Ok(ground)
    }

    /// The greatest angle in each row that a stratum has a part of, in degrees.
    fn steepest(&self, property: &RandomProperty, ground: &Ground) -> impl Iterator<Item = f64> {
        let (index, grid) = (property.stratum, self.grid);
        let stratum = &ground.strata[index];
        (0..=grid.nz).filter_map(move |row| {
            let [from, to] = ground.row_span(index, row, grid);
            let factors = stratum.friction.factors.as_ref()?.slice(s![row, ..]);
            let factor = factors.iter().copied().fold(0.0, f64::max);
            (from < to).then(|| (factor * stratum.friction.trend.greatest(from, to)).to_degrees())
        })
    }
}

fn independence(correlation: f64) -> f64 {
    (1.0 - correlation * correlation).sqrt()
}

fn check_friction(mut degrees: impl Iterator<Item = f64>) -> Result<()> {
    if degrees.any(|angle| angle >= 90.0) {
        let cause = "the lognormal friction angle reaches 90°; a Bounded field cannot";
        return Err(Error::Solver(cause.into()));
    }
    Ok(())
}
