//! Equilibrium after one step of settlement, by Newton's method with a line search.
//!
//! The step minimises a convex energy, so with the line search the iteration cannot diverge.

use super::element::GaussPoint;
use super::material::{Strain, Stress, norm};
use super::model::Model;
use super::stiffness::Stiffness;
use crate::{Interrupt, Result};

const MOST_ITERATIONS: usize = 40;
const MOST_LINE_SEARCHES: usize = 12;

/// A step in equilibrium. Strains and stresses are listed by Gauss point.
pub struct Step {
    pub settlement: f64,
    /// The increment of the unknowns.
    pub unknowns: Vec<f64>,
    pub strains: Vec<Strain>,
    pub trials: Vec<Stress>,
    /// The force on the footing at the end of the step, by virtual work.
    pub load: f64,
}

pub struct Newton<'a> {
    model: &'a Model,
    /// The stresses at the start of the next step.
    stresses: Vec<Stress>,
    pub iterations: usize,
    stiffness: Stiffness,
    interrupt: &'a Interrupt,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add_scaled(sum: &mut [f64], scale: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += scale * term);
}

impl<'a> Newton<'a> {
    pub fn new(model: &'a Model, interrupt: &'a Interrupt) -> Result<Self> {
        let stresses = vec![Stress::default(); 3 * model.elements.len()];
        let stiffness = Stiffness::new(model, interrupt)?;
        Ok(Self { model, stresses, iterations: 0, stiffness, interrupt })
    }

    /// The response to a unit settlement of soil that never yields.
    pub fn elastic(&mut self) -> Result<Option<Step>> {
        let mut step = self.guess(vec![0.0; self.model.unknowns], 1.0);
        let mut unknowns = self.residual(&step.trials);
        let model = self.model;
        let unstressed = |at: &GaussPoint| at.material.tangent(&Stress::default(), [0.0; 3]);
        let tangents: Vec<_> = model.points().map(unstressed).collect();
        if !self.stiffness.solve(model, &tangents, &mut unknowns)? {
            return Ok(None);
        }
        step = self.guess(unknowns, 1.0);
        let work = model.points().zip(&step.trials).zip(&step.strains);
        step.load = work.map(|((at, stress), by)| at.area * dot(&stress.in_plane(), by)).sum();
        Ok(Some(step))
    }

    /// Settles by `settlement`, starting from `like` scaled to it. `None` if it does not converge.
    ///
    /// It has converged when the energy of a correction is `tolerance` times the step's work.
    pub fn solve(&mut self, like: &Step, settlement: f64, tolerance: f64) -> Result<Option<Step>> {
        let model = self.model;
        let scale = settlement / like.settlement;
        let mut step = self.guess(like.unknowns.iter().map(|u| u * scale).collect(), settlement);
        let mut estimates: Vec<_> = (model.points().zip(&self.stresses))
            .map(|(point, stress)| stress.shear.map(|s| s / point.material.strength))
            .collect();
        for _ in 0..MOST_ITERATIONS {
            self.interrupt.check()?;
            self.iterations += 1;
            let pairs = || model.points().zip(&step.trials);
            let stresses: Vec<_> = pairs().map(|(at, trial)| at.material.returned(trial)).collect();
            let tangents: Vec<_> = (pairs().zip(&estimates))
                .map(|((at, trial), &estimate)| at.material.tangent(trial, estimate))
                .collect();
            let residual = self.residual(&stresses);
            let mut correction = residual.clone();
            if !self.stiffness.solve(model, &tangents, &mut correction)? {
                return Ok(None);
            }
            let energy = dot(&residual, &correction);
            let strains = self.strains(&correction, 0.0);
            let length = self.line_search(&step.trials, &strains, energy);
            add_scaled(&mut step.unknowns, length, &correction);
            for (i, point) in model.points().enumerate() {
                let shear =
                    [0, 1, 2].map(|k| stresses[i].shear[k] + dot(&tangents[i][k], &strains[i]));
                estimates[i] = shear.map(|s| s / norm(shear).max(point.material.strength));
                add_scaled(&mut step.strains[i], length, &strains[i]);
                step.trials[i] = point.material.trial(&self.stresses[i], step.strains[i]);
            }
            let work = self.work(&step.trials, &step.strains, 0.0);
            if energy.abs() <= tolerance * work {
                step.load = work / settlement;
                return Ok(Some(step));
            }
        }
        Ok(None)
    }

    /// Makes the end of `step` the start of the next.
    pub fn accept(&mut self, step: &Step) {
        let pairs = self.model.points().zip(&step.trials);
        self.stresses = pairs.map(|(point, trial)| point.material.returned(trial)).collect();
    }

    /// At the end of the last step that was accepted.
    pub fn stresses(&self) -> &[Stress] {
        &self.stresses
    }

    fn guess(&self, unknowns: Vec<f64>, settlement: f64) -> Step {
        let strains = self.strains(&unknowns, settlement);
        let trials = (self.model.points().zip(&self.stresses).zip(&strains))
            .map(|((point, start), &strain)| point.material.trial(start, strain))
            .collect();
        Step { settlement, unknowns, strains, trials, load: f64::NAN }
    }

    fn strains(&self, unknowns: &[f64], settlement: f64) -> Vec<Strain> {
        let mut strains = Vec::with_capacity(self.stresses.len());
        for element in &self.model.elements {
            let nodal = element.gather(unknowns, settlement);
            strains.extend(element.points.iter().map(|point| point.strain(&nodal)));
        }
        strains
    }

    /// The forces that are out of balance under the stress at each Gauss point.
    fn residual(&self, stresses: &[Stress]) -> Vec<f64> {
        let mut residual = vec![0.0; self.model.unknowns];
        for (element, stresses) in self.model.elements.iter().zip(stresses.chunks(3)) {
            let mut forces = [0.0; 12];
            for (point, stress) in element.points.iter().zip(stresses) {
                add_scaled(&mut forces, 1.0, &point.forces(stress.in_plane()));
            }
            for (link, force) in element.links.iter().zip(forces) {
                residual[link.unknown] -= link.weight * force;
            }
        }
        residual
    }

    /// The work on `strains` of the stresses that `length` times those strains lead to.
    fn work(&self, trials: &[Stress], strains: &[Strain], length: f64) -> f64 {
        let each = self.model.points().zip(trials).zip(strains).map(|((point, start), strain)| {
            let trial = point.material.trial(start, strain.map(|e| e * length));
            point.area * dot(&point.material.returned(&trial).in_plane(), strain)
        });
        each.sum()
    }

    /// How much of a correction to take: all, or enough to bring the energy's slope near zero.
    fn line_search(&self, trials: &[Stress], strains: &[Strain], energy: f64) -> f64 {
        let (mut low, mut high, mut length) = (0.0, 1.0, 1.0);
        for _ in 0..MOST_LINE_SEARCHES {
            let slope = self.work(trials, strains, length) / energy;
            if slope > 0.5 {
                high = length;
            } else if slope < -0.5 && length < 1.0 {
                low = length;
            } else {
                return length;
            }
            length = 0.5 * (low + high);
        }
        length
    }
}
