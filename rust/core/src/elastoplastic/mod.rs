//! Load against settlement of a rigid footing on Tresca soil, by displacement finite elements.
//!
//! Stresses start isotropic, at surcharge + unit weight · depth. That balances both loads and
//! Tresca soil does not feel it, so what is solved here is the load beyond the surcharge.

mod contact;
mod domain;
mod element;
mod loading;
mod material;
mod model;
mod newton;
mod stiffness;
mod strength;
#[cfg(test)]
mod tests;

use domain::Domain;
pub use loading::{History, State};
use material::Material;
use model::Model;
use strength::Average;

use crate::mesh::Mesh;
use crate::{Footing, Interrupt, PlainGround, Result};

/// Each mesh has about this many times the elements of the one before.
const GROWTH: f64 = 1.5;
/// The walls confine the mechanism when elements on them take this share of the dissipation.
const CONFINING_SHARE: f64 = 0.01;
/// How often the box that stands for a half-space may be doubled to hold the mechanism.
const MOST_DOUBLINGS: usize = 5;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Young's modulus over the local strength.
    pub stiffness_ratio: f64,
    pub poisson: f64,
    /// The number of elements to refine the mesh to.
    pub elements: usize,
    /// In its place, a uniform mesh of squares with about this side, each halved.
    pub element_size: Option<f64>,
    /// The run fails if the load is still rising at this settlement.
    pub max_settlement: f64,
}

#[derive(Clone, Debug)]
pub struct Analysis {
    pub mesh: Mesh,
    pub history: History,
    /// The collapse load on this mesh over that on the mesh before it, less 1.
    pub mesh_change: f64,
    /// Whether the mechanism reaches the sides or the base.
    pub confined: bool,
    /// The greatest tension under the base at collapse, in total stress; 0 where it is negligible.
    pub tension: f64,
}

/// Fits a mesh to the mechanism, then loads the footing on it until the load levels off.
pub fn analyse(
    footing: Footing,
    ground: &PlainGround,
    settings: &Settings,
    interrupt: &Interrupt,
) -> Result<Analysis> {
    strength::check(ground, footing.width)?;
    let mut problem = Problem { domain: Domain::new(footing, ground), ground, settings, interrupt };
    if let PlainGround::Layered(_) = ground {
        for _ in 0..MOST_DOUBLINGS {
            let analysis = problem.solve()?;
            if !analysis.confined {
                return Ok(analysis);
            }
            problem.domain = problem.domain.doubled();
        }
    }
    problem.solve()
}

struct Problem<'a> {
    domain: Domain,
    ground: &'a PlainGround,
    settings: &'a Settings,
    interrupt: &'a Interrupt,
}

impl Problem<'_> {
    fn solve(&self) -> Result<Analysis> {
        let (mesh, coarser_load) = match self.settings.element_size {
            Some(size) => self.uniform_mesh(size)?,
            None => self.fitted_mesh()?,
        };
        let model = self.model(&mesh, Average::Geometric);
        let (width, most) = (self.domain.footing.width, self.settings.max_settlement);
        let history = loading::push(&model, width, coarser_load, most, self.interrupt)?;
        let (mut on_walls, mut total) = (0.0, 0.0);
        for (number, (element, flow)) in model.elements.iter().zip(&history.flow).enumerate() {
            let resistance = element.points.iter().map(|at| at.area * at.material.strength);
            let dissipation = flow * resistance.sum::<f64>();
            total += dissipation;
            if mesh.corners(number).iter().any(|&corner| self.domain.on_wall(corner)) {
                on_walls += dissipation;
            }
        }
        let mesh_change = history.collapse().load / coarser_load - 1.0;
        let confined = on_walls > CONFINING_SHARE * total;
        let surcharge = self.ground.surcharge();
        let tension = contact::greatest_tension(&mesh, &model, &history.stresses, width, surcharge);
        Ok(Analysis { mesh, history, mesh_change, confined, tension })
    }

    /// With the load on one whose elements are twice as large.
    fn uniform_mesh(&self, size: f64) -> Result<(Mesh, f64)> {
        let mesh = self.domain.uniform_mesh(size)?;
        let coarser = self.model(&self.domain.uniform_mesh(2.0 * size)?, Average::Geometric);
        Ok((mesh, loading::survey(&coarser, None, self.interrupt)?.load))
    }

    /// The mesh that evens out the elements' dissipation, and the load on the one before it.
    fn fitted_mesh(&self) -> Result<(Mesh, f64)> {
        let mut mesh = self.domain.first_mesh(self.ground);
        let first = mesh.triangles.len() as f64;
        let last = f64::max(self.settings.elements as f64, GROWTH * first);
        let rounds = ((last / first).ln() / GROWTH.ln()).round();
        let mut load = None;
        for round in 1..=rounds as u32 {
            let model = self.model(&mesh, Average::Harmonic);
            let survey = loading::survey(&model, load, self.interrupt)?;
            let goal = first * (last / first).powf(f64::from(round) / rounds);
            mesh = refined(&mesh, &survey.dissipation, goal.round() as usize);
            load = Some(survey.load);
        }
        Ok((mesh, load.expect("there is at least one round")))
    }

    fn model(&self, mesh: &Mesh, average: Average) -> Model {
        let Settings { stiffness_ratio, poisson, .. } = *self.settings;
        let materials = |triangle| {
            strength::at_gauss_points(self.ground, mesh, triangle, average)
                .map(|strength| Material::new(strength, stiffness_ratio, poisson))
        };
        Model::new(mesh, materials, |node| self.domain.supports(node))
    }
}

/// Bisects the triangles that dissipate most, as many as leave at most `goal`, and at least one.
fn refined(mesh: &Mesh, dissipation: &[f64], goal: usize) -> Mesh {
    let mut ranked: Vec<_> = (0..dissipation.len()).collect();
    ranked.sort_by(|&a, &b| dissipation[b].total_cmp(&dissipation[a]));
    let counts: Vec<_> = (2..=ranked.len()).collect();
    let bisected = |count: usize| mesh.bisected(ranked[..count].iter().copied());
    let fits = |&count: &usize| bisected(count).triangles.len() <= goal;
    bisected(1 + counts.partition_point(fits))
}
