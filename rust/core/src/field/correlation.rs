//! Correlation functions. θ is always Vanmarcke's (1977) scale of fluctuation, ∫ ρ dτ.

use std::f64::consts::{FRAC_PI_2, PI};

use super::averaging::{Order, Window, rule};
use super::matern::{self, MaternTable};

/// Correlations under this are taken as zero.
const NEGLIGIBLE: f64 = 1e-14;

/// With r = √((τx/θx)² + (τz/θz)²), and τx and τz along the correlation's own axes:
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Model {
    /// exp(−π r²)
    SquaredExponential,
    /// exp(−2 r)
    Markov,
    /// exp(−2 |τx|/θx − 2 |τz|/θz)
    SeparableMarkov,
    /// 1 − 3u/2 + u³/2 up to u = 3r/4 = 1
    Spherical,
    /// 2^(1−ν)/Γ(ν) · u^ν K_ν(u), with u = 2√π Γ(ν + ½)/Γ(ν) · r
    Matern { nu: f64 },
}

#[derive(Clone, Debug)]
pub struct Correlation {
    pub model: Model,
    pub theta_x: f64,
    pub theta_z: f64,
    /// The (sin, cos) of the dip, unless the axes are as good as the grid's.
    dip: Option<(f64, f64)>,
    table: Option<MaternTable>,
}

impl Correlation {
    pub fn new(model: Model, theta_x: f64, theta_z: f64) -> Self {
        let table = match model {
            Model::Matern { nu } => Some(MaternTable::new(nu)),
            _ => None,
        };
        Self { model, theta_x, theta_z, dip: None, table }
    }

    /// With the θx axis falling towards +x by this angle, from −π/2 to π/2.
    pub fn dipping(self, angle: f64) -> Self {
        let is_isotropic = self.theta_x == self.theta_z && self.model != Model::SeparableMarkov;
        if angle == 0.0 || is_isotropic {
            return self;
        }
        if angle.abs() == FRAC_PI_2 {
            return Self { theta_x: self.theta_z, theta_z: self.theta_x, ..self };
        }
        Self { dip: Some(angle.sin_cos()), ..self }
    }

    /// Whether it differs between the two diagonals.
    pub(super) fn dips(&self) -> bool {
        self.dip.is_some()
    }

    /// The dip's (sin, cos).
    pub(super) fn dip(&self) -> (f64, f64) {
        self.dip.unwrap_or((0.0, 1.0))
    }

    /// The image in a vertical line.
    pub(super) fn mirrored(&self) -> Self {
        Self { dip: self.dip.map(|(sin, cos)| (-sin, cos)), ..self.clone() }
    }

    pub fn at(&self, lag_x: f64, lag_z: f64) -> f64 {
        match self.dip {
            Some((sin, cos)) => self.on_axes(lag_x * cos + lag_z * sin, lag_z * cos - lag_x * sin),
            None => self.on_axes(lag_x, lag_z),
        }
    }

    /// At lags along its own axes.
    pub(super) fn on_axes(&self, lag_x: f64, lag_z: f64) -> f64 {
        let (x, z) = (lag_x / self.theta_x, lag_z / self.theta_z);
        let squared = x * x + z * z;
        match self.model {
            Model::SquaredExponential => Shape::Gaussian.at(squared.sqrt()),
            Model::Markov => Shape::Exponential.at(squared.sqrt()),
            Model::SeparableMarkov => Shape::Exponential.at(x.abs() + z.abs()),
            Model::Spherical => {
                let u = (0.75 * squared.sqrt()).min(1.0);
                0.5 * (1.0 - u) * (1.0 - u) * (2.0 + u)
            }
            Model::Matern { .. } => self.table.as_ref().expect("built with the model").at(squared),
        }
    }

    /// The r beyond which the correlation is negligible.
    pub(super) fn range(&self) -> f64 {
        match self.model {
            Model::Spherical => 4.0 / 3.0,
            _ => (1..)
                .map(|tenths| 0.1 * f64::from(tenths))
                .find(|r| self.on_axes(r * self.theta_x, 0.0) < NEGLIGIBLE)
                .expect("correlations decay"),
        }
    }

    /// The (weight, s) of terms exp(−π r²/s²) that add up to the model, longest first, if any do.
    pub(super) fn mixture(&self) -> Vec<(f64, f64)> {
        match self.model {
            Model::SquaredExponential => vec![(1.0, 1.0)],
            Model::Markov => matern::full_mixture(0.5),
            Model::Matern { nu } => matern::full_mixture(nu),
            Model::SeparableMarkov | Model::Spherical => Vec::new(),
        }
    }

    /// The sum of some terms of its [`Self::mixture`].
    pub(super) fn part(&self, terms: &[(f64, f64)]) -> Self {
        // Only the table of a Matérn model is read, and not its ν.
        let (model, table) = (Model::Matern { nu: f64::NAN }, Some(MaternTable::of_terms(terms)));
        Self { model, table, ..*self }
    }

    /// The model as a sum of separable terms, with θ in cells. A spherical or dipping one has none.
    pub(super) fn terms(&self, cell: f64) -> Option<Vec<Term>> {
        if self.dips() {
            return None;
        }
        let (theta_x, theta_z) = (self.theta_x / cell, self.theta_z / cell);
        let term = |shape, (weight, scale): (f64, f64)| Term {
            weight,
            x: Axis { shape, theta: scale * theta_x },
            z: Axis { shape, theta: scale * theta_z },
        };
        let mixture = |nu| {
            let nodes = matern::mixture(nu, 1e-7 / theta_x.max(theta_z).max(1.0));
            nodes.into_iter().map(|node| term(Shape::Gaussian, node)).collect()
        };
        match self.model {
            Model::SquaredExponential => Some(vec![term(Shape::Gaussian, (1.0, 1.0))]),
            Model::SeparableMarkov => Some(vec![term(Shape::Exponential, (1.0, 1.0))]),
            Model::Markov => Some(mixture(0.5)),
            Model::Matern { nu } => Some(mixture(nu)),
            Model::Spherical => None,
        }
    }

    /// The one term of a separable model.
    pub(super) fn separable(&self, cell: f64) -> Option<Term> {
        self.terms(cell).filter(|terms| terms.len() == 1).map(|terms| terms[0])
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    Gaussian,
    Exponential,
}

impl Shape {
    fn at(self, r: f64) -> f64 {
        match self {
            Self::Gaussian => (-PI * r * r).exp(),
            Self::Exponential => (-2.0 * r.abs()).exp(),
        }
    }
}

/// A correlation along one axis. Lengths are in cells.
#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    pub shape: Shape,
    pub theta: f64,
}

impl Axis {
    pub fn at(&self, lag: f64) -> f64 {
        self.shape.at(lag / self.theta)
    }

    /// The lag beyond which points and cell averages are uncorrelated.
    pub fn range(&self) -> f64 {
        let decay = -NEGLIGIBLE.ln();
        1.0 + match self.shape {
            Shape::Gaussian => self.theta * (decay / PI).sqrt(),
            Shape::Exponential => self.theta * decay / 2.0,
        }
    }

    pub fn averaged(&self, lag: f64, window: Window) -> f64 {
        if lag.abs() > self.range() {
            return 0.0;
        }
        let points = rule(lag, window, self.theta / 4.0, Order::High);
        points.iter().map(|&(at, weight)| weight * self.at(at)).sum()
    }

    /// The covariance of cells 0, 1, … `count` − 1 apart.
    pub fn lags(&self, count: usize, averaged: bool) -> Vec<f64> {
        let at = |lag: f64| if averaged { self.averaged(lag, Window::Tent) } else { self.at(lag) };
        (0..count).map(|lag| at(lag as f64)).collect()
    }
}

/// weight · ρx(τx) · ρz(τz)
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub weight: f64,
    pub x: Axis,
    pub z: Axis,
}
