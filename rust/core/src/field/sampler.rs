//! Realisations of a whole soil model: cohesion and friction, perhaps correlated.

use std::sync::Arc;

use ndarray::Array2;

use super::{GaussianField, Marginal, Noise};
use crate::{CellGround, Error, Grid, Result};

/// Gaussian scores, or any other array, for cohesion and friction; `None` for one that is fixed.
pub type Scores = [Option<Array2<f64>>; 2];

#[derive(Clone)]
pub struct RandomProperty {
    pub field: Arc<GaussianField>,
    pub marginal: Marginal,
    /// The score is √(1 − common²)·field + common·η, with one normal η for the whole grid.
    pub common: f64,
}

impl RandomProperty {
    fn own(&self) -> f64 {
        (1.0 - self.common * self.common).sqrt()
    }
}

/// Cohesion in kPa, or friction in degrees.
#[derive(Clone)]
pub enum Property {
    /// A value for each row of cells.
    Fixed(Vec<f64>),
    Random(RandomProperty),
}

impl Property {
    pub fn random(&self) -> Option<&RandomProperty> {
        match self {
            Self::Fixed(_) => None,
            Self::Random(random) => Some(random),
        }
    }

    fn values(&self, grid: &Grid, scores: Option<Array2<f64>>) -> Array2<f64> {
        match self {
            Self::Fixed(rows) => {
                let mut values = Array2::zeros((grid.nz, grid.nx));
                for (row, &value) in rows.iter().enumerate().filter(|row| *row.1 != 0.0) {
                    values.row_mut(row).fill(value);
                }
                values
            }
            Self::Random(random) => {
                let mut values = scores.expect("a random property has scores");
                random.marginal.apply(&mut values);
                values
            }
        }
    }
}

/// Draws realisations of a soil model on a grid.
pub struct Sampler {
    pub grid: Grid,
    /// Cohesion, then friction.
    pub properties: [Property; 2],
    /// Between the two Gaussian fields. Unless it is zero they have one covariance, and at most
    /// one of them is conditioned.
    pub cross_correlation: f64,
    pub unit_weight: f64,
    pub surcharge: f64,
}

impl Sampler {
    /// Realisation `index` of the series `seed`, which depends on nothing else but the model.
    pub fn realize(&self, seed: u64, index: u64) -> Result<CellGround> {
        self.ground(self.scores(seed, index))
    }

    /// The Gaussian scores behind a realisation. It uses [`Noise`] streams 0 to 3.
    pub fn scores(&self, seed: u64, index: u64) -> Scores {
        let noise = |stream: usize| Noise::new(seed, index, stream as u64);
        let fields = self.each(|k, random| random.field.sample(&mut noise(k)));
        self.combine(fields, |k| noise(2 + k).normal())
    }

    /// The mean of [`Self::scores`].
    pub fn mean_scores(&self) -> Scores {
        self.combine(self.each(|_, random| random.field.mean()), |_| 0.0)
    }

    /// The covariance matrix of [`Self::scores`] times `weights`.
    pub fn covariance_times(&self, weights: &Scores) -> Scores {
        let given = |k: usize| weights[k].as_ref().expect("a random property has weights");
        let mut on_fields = self.each(|k, random| given(k) * random.own());
        if let Some((leader, follower)) = self.correlated(&mut on_fields) {
            leader.scaled_add(self.cross_correlation, follower);
            *follower *= self.independence();
        }
        let fields = self.each(|k, random| {
            random.field.covariance_times(on_fields[k].as_ref().expect("it is random").view())
        });
        let common = |k: usize| self.properties[k].random().map_or(0.0, |random| random.common);
        self.combine(fields, |k| common(k) * given(k).sum())
    }

    /// Cohesion in kPa and friction in degrees.
    pub fn values(&self, [cohesion, friction]: Scores) -> [Array2<f64>; 2] {
        let values = |k: usize, scores| self.properties[k].values(&self.grid, scores);
        [values(0, cohesion), values(1, friction)]
    }

    /// The ground with these scores. It fails where a friction angle reaches 90°.
    pub fn ground(&self, scores: Scores) -> Result<CellGround> {
        let frictionless = match &self.properties[1] {
            Property::Fixed(rows) => rows.iter().all(|&angle| angle == 0.0),
            Property::Random(_) => false,
        };
        let [cohesion, mut friction] = self.values(scores);
        if !frictionless {
            if friction.iter().any(|&angle| angle >= 90.0) {
                return Err(Error::Solver(
                    "the lognormal friction angle reaches 90°; a Bounded field cannot".into(),
                ));
            }
            friction.mapv_inplace(f64::to_radians);
        }
        let Self { grid, unit_weight, surcharge, .. } = *self;
        Ok(CellGround { grid, cohesion, friction, unit_weight, surcharge })
    }

    /// d cohesion / d score in kPa and d friction / d score in radians, at these scores.
    pub fn slopes(&self, scores: Scores) -> Scores {
        let values = self.values(scores);
        self.each(|k, random| random.marginal.slope(&values[k]) * [1.0, 1f64.to_radians()][k])
    }

    fn each(&self, mut make: impl FnMut(usize, &RandomProperty) -> Array2<f64>) -> Scores {
        [0, 1].map(|k| self.properties[k].random().map(|random| make(k, random)))
    }

    fn independence(&self) -> f64 {
        (1.0 - self.cross_correlation * self.cross_correlation).sqrt()
    }

    /// The field that stands alone and the one that takes a share of it, if they are correlated.
    /// A conditioned field stands alone, so that its readings inform the other as cokriging would.
    fn correlated<'a>(
        &self,
        fields: &'a mut Scores,
    ) -> Option<(&'a mut Array2<f64>, &'a mut Array2<f64>)> {
        let [Some(cohesion), Some(friction)] = fields else { return None };
        let friction_leads = self.properties[1].random()?.field.is_conditioned();
        let pair = if friction_leads { (friction, cohesion) } else { (cohesion, friction) };
        (self.cross_correlation != 0.0).then_some(pair)
    }

    /// Scores from independent fields, and from each property's common normal.
    fn combine(&self, mut fields: Scores, normal: impl Fn(usize) -> f64) -> Scores {
        if let Some((leader, follower)) = self.correlated(&mut fields) {
            *follower *= self.independence();
            follower.scaled_add(self.cross_correlation, leader);
        }
        for (k, field) in fields.iter_mut().enumerate() {
            let shared = self.properties[k].random().filter(|random| random.common > 0.0);
            if let (Some(random), Some(field)) = (shared, field) {
                let (own, offset) = (random.own(), random.common * normal(k));
                field.mapv_inplace(|score| own * score + offset);
            }
        }
        fields
    }
}
