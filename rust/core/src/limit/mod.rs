//! Finite-element limit analysis: a strict lower and upper bound, on a mesh that adapts to both.

mod collapse;
mod conic;
mod domain;
mod indicator;
mod lower;
mod model;
mod pieces;
mod strength;
mod upper;

pub use collapse::Collapse;
use domain::Domain;
use model::Model;

use crate::{Error, Footing, Ground, Interrupt, Result};

pub(crate) fn tune(name: &str, default: f64) -> f64 {
    static VARS: std::sync::OnceLock<Vec<(String, f64)>> = std::sync::OnceLock::new();
    let vars = VARS.get_or_init(|| {
        std::env::vars()
            .filter_map(|(k, v)| Some((k.strip_prefix("LA_")?.to_string(), v.parse().ok()?)))
            .collect()
    });
    vars.iter().find(|v| v.0 == name).map_or(default, |v| v.1)
}

/// How often the box of a half-space may be enlarged.
const ENLARGEMENTS: usize = 4;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Refinement ends when (upper − lower) / (upper + lower) of the net pressures is at most this.
    pub gap: f64,
    pub max_elements: usize,
    /// If given, refinement also ends once the bracket excludes this pressure.
    pub decide: Option<f64>,
}

/// Bounds on the ultimate pressure, in kPa, with the surcharge.
#[derive(Clone, Debug)]
pub struct Bracket {
    pub lower: f64,
    pub upper: f64,
    /// The number of meshes that were solved.
    pub steps: usize,
    pub collapse: Collapse,
}

pub fn analyse(
    footing: Footing,
    ground: &Ground,
    settings: &Settings,
    interrupt: &Interrupt,
) -> Result<Bracket> {
    let domain = Domain::new(footing, ground);
    let mut model = Model::new(domain, domain.first_mesh(), None);
    // The overburden alone is an admissible stress field, so the net capacity is at least zero.
    let (mut low, mut high, mut collapse) = (0.0, f64::INFINITY, None);
    let (mut steps, mut enlargements) = (0, 0);
    let decide = settings.decide.map(|pressure| pressure - ground.surcharge());
    let negligible = 1e-7 * model.stress;
    let is_done = |low: f64, high: f64| {
        let is_narrow = gap(low, high) <= settings.gap || high <= negligible;
        is_narrow || decide.is_some_and(|pressure| pressure < low || high < pressure)
    };
    loop {
        steps += 1;
        let tolerance = (tune("TOL", 0.1) * settings.gap)
            .max(tune("TOL2", 0.03) * gap(low, high).min(0.1))
            .min(0.01);
        let upper = upper::solve(&model, tolerance, interrupt)?;
        if let Some(upper) = upper.as_ref().filter(|upper| upper.pressure < high) {
            (high, collapse) = (upper.pressure, Some(Collapse::new(&model, upper)));
        }
        if is_done(low, high) {
            break;
        }
        let lower = lower::solve(&model, tolerance, interrupt)?;
        low = lower.as_ref().map_or(low, |lower| lower.pressure.max(low));
        let count = model.mesh.triangles.len();
        if tune("LOG", 0.0) > 0.0 {
            eprintln!(
                "  {count} {low:.5} {high:.5} gap {:.4} outside {:?}",
                gap(low, high),
                lower.as_ref().map(|l| l.outside_share)
            );
        }
        if is_done(low, high) {
            break;
        }

        let is_confined = collapse.as_ref().is_some_and(|collapse| collapse.at_wall)
            || lower.as_ref().is_some_and(|lower| lower.outside_share > 0.05);
        let pressure = high.is_finite().then_some(high);
        if model.domain.is_half_space()
            && is_confined
            && enlargements < ENLARGEMENTS
            && steps > 2 * enlargements + 1
        {
            enlargements += 1;
            let domain = model.domain.enlarged();
            model = Model::new(domain, domain.first_mesh(), pressure);
            continue;
        }
        let gaps = match (&lower, &upper) {
            (Some(lower), Some(upper)) => indicator::gaps(&model, lower, upper),
            _ => (0..count).map(|triangle| model.mesh.area(triangle)).collect(),
        };
        if count >= settings.max_elements {
            break;
        }
        let needed = tune("OVER", 1.1) * (gap(low, high) / settings.gap).powf(tune("RATE", 1.0));
        let most = tune("GROW", 2.0);
        let growth = needed.powf(1.0 / (needed.ln() / most.ln()).ceil()).max(1.2);
        let goal = ((growth * count as f64) as usize).min(settings.max_elements);
        model = Model::new(model.domain, indicator::refined(&model, gaps, goal), pressure);
    }
    let collapse = collapse.ok_or_else(|| {
        Error::Solver("limit analysis found no flow that passed the check of the flow rule".into())
    })?;
    let surcharge = ground.surcharge();
    Ok(Bracket { lower: surcharge + low, upper: surcharge + high, steps, collapse })
}

fn gap(lower: f64, upper: f64) -> f64 {
    if upper.is_finite() { (upper - lower) / (upper + lower) } else { 1.0 }
}
