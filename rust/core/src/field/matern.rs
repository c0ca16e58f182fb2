//! The Whittle-Matérn correlation as a mixture of squared exponentials.
//!
//! ρ(r) = ∫ t^ν e^(−t) / Γ(ν) · exp(−π r²/s²) d(ln t), with s = √t Γ(ν)/Γ(ν + ½) (DLMF 10.32.10).
//! The trapezoid rule in ln t reaches rounding error, and every term of it is separable.

use std::f64::consts::PI;

/// (weight, s) of each term. Those with s under `finest` are lumped into one.
pub fn mixture(nu: f64, finest: f64) -> Vec<(f64, f64)> {
    let step = 0.3 / (1.0 + nu / 4.0).sqrt();
    let (log_gamma, log_gamma_half) = (libm::lgamma(nu), libm::lgamma(nu + 0.5));
    let node = |k: i32| {
        let log_t = (45.0 + 3.0 * nu).ln() - step * f64::from(k);
        let weight = step * (nu * log_t - log_t.exp() - log_gamma).exp();
        (weight, (0.5 * log_t + log_gamma - log_gamma_half).exp())
    };
    let mut nodes: Vec<_> =
        (0..).map(node).take_while(|node| node.1 > finest).filter(|node| node.0 > 1e-16).collect();
    let rest = 1.0 - nodes.iter().map(|node| node.0).sum::<f64>();
    if rest > 1e-13 {
        nodes.push((rest, finest));
    }
    nodes
}

/// ρ and its slope against ln r², for cubic Hermite interpolation to about 1e-12.
#[derive(Clone, Debug)]
pub struct MaternTable {
    entries: Vec<(f64, f64)>,
    at_zero: f64,
}

const FIRST: f64 = -56.0;
const LAST: f64 = 8.0;
const STEP: f64 = 1.0 / 128.0;

/// The mixture down to the finest term that a table can tell.
pub fn full_mixture(nu: f64) -> Vec<(f64, f64)> {
    mixture(nu, 0.01 * (0.5 * FIRST).exp())
}

impl MaternTable {
    pub fn new(nu: f64) -> Self {
        Self { at_zero: 1.0, ..Self::of_terms(&full_mixture(nu)) }
    }

    /// The sum of some of a mixture's terms, longest first.
    pub fn of_terms(nodes: &[(f64, f64)]) -> Self {
        let entry = |k: usize| {
            let squared = (FIRST + STEP * k as f64).exp();
            let exponents = nodes.iter().map(|&(weight, s)| (weight, -PI * squared / (s * s)));
            exponents.take_while(|term| term.1 > -40.0).fold((0.0, 0.0), |sums, (weight, power)| {
                let term = weight * if power > -1e-8 { 1.0 + power } else { power.exp() };
                (sums.0 + term, sums.1 + term * power * STEP)
            })
        };
        Self {
            entries: (0..=((LAST - FIRST) / STEP) as usize).map(entry).collect(),
            at_zero: nodes.iter().map(|node| node.0).sum(),
        }
    }

    pub fn at(&self, r_squared: f64) -> f64 {
        if r_squared == 0.0 {
            return self.at_zero;
        }
        let place = ((r_squared.ln() - FIRST) / STEP).max(0.0);
        let Some(&[(a, slope_a), (b, slope_b), ..]) = self.entries.get(place as usize..) else {
            return 0.0;
        };
        let (t, rise) = (place - (place as usize) as f64, b - a);
        a + t * (rise + (1.0 - t) * ((1.0 - t) * (slope_a - rise) - t * (slope_b - rise)))
    }
}
