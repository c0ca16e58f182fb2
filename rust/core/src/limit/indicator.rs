//! Where the gap between the bounds arises, and along which directions.

use super::fields::Fields;
use super::lower::LowerSolve;
use super::upper::{Law, UpperBound, mean_traction};
use crate::bernstein::{MOST_POINTS, lattice, weighted};
use crate::criterion::Stress;
use crate::mesh::centroid;
use crate::problem::{Metric, Problem, Setting};

/// No direction counts as shorter than this share of the whole, so that elements stay fit to solve.
const ISOTROPY: f64 = 0.05;
/// A deviator under this share of its element's mean has no clear direction.
const VAGUE: f64 = 0.05;

/// How to refine.
pub struct Errors {
    /// Each element's part of the gap.
    pub gaps: Vec<f64>,
    pub metrics: Option<Vec<Metric>>,
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// Both solves' fields on one mesh.
pub struct Solved<'a> {
    pub problem: &'a Problem,
    pub lower: &'a LowerSolve,
    pub upper: &'a UpperBound,
    pub fields: &'a Fields,
}

impl Solved<'_> {
    fn of<'b, T>(&self, element: usize, values: &'b [T]) -> &'b [T] {
        let count = lattice(self.problem.degree).count();
        &values[element * count..][..count]
    }

    /// The work of polynomial stresses on polynomial rates in an element, as a pressure. Stresses
    /// are positive in compression and rates in extension.
    fn work(&self, element: usize, stresses: &[Stress], rates: &[[f64; 3]]) -> f64 {
        let (basis, stresses) = (lattice(self.problem.degree), self.of(element, stresses));
        let at = |(means, &rate): (&Vec<f64>, &[f64; 3])| {
            dot(weighted(means.iter().copied().zip(stresses)), rate)
        };
        -self.extent(element) * basis.means.iter().zip(self.of(element, rates)).map(at).sum::<f64>()
    }

    fn extent(&self, element: usize) -> f64 {
        let count = lattice(self.problem.degree).count() as f64;
        self.problem.mesh.area(element) / (count * self.problem.body.width)
    }

    /// The power of the lower bound's multipliers, if these stresses' pressures confine the soil.
    fn lower_power(&self, element: usize, stresses: &[Stress]) -> f64 {
        let material = &self.problem.materials[element];
        let basis = lattice(self.problem.degree);
        let own = self.of(element, stresses).iter().zip(self.of(element, &self.lower.rates));
        let at = |(point, (stress, &rates)): (usize, (&Stress, &[f64; 3]))| {
            let shear = material.locus.power(0.0, rates).0;
            let Some(outer) = &material.outer else {
                // An element that is kept rigid is charged for all the flow that it would rather have.
                return shear * (self.problem.stress + stress[1].hypot(stress[2]));
            };
            let (radius, sine) = outer.at(basis.place(point));
            shear * (radius + sine * stress[0]) - stress[0] * rates[0]
        };
        self.extent(element) * own.enumerate().map(at).sum::<f64>()
    }

    /// By virtual work, the upper bound's power less the work that the lower bound's stresses do on
    /// its flow sums to the gap. That is blind where the upper bound is rigid, so the same is added
    /// for the two solves' multipliers.
    pub fn errors(&self, is_directed: bool) -> Errors {
        let Self { problem, lower, upper, fields } = *self;
        let stresses = fields.lower_stresses.as_ref().unwrap_or(&fields.upper_stresses);
        let (mut powers, mut gaps) = (vec![0.0; problem.elements()], vec![0.0; problem.elements()]);
        for (point, state) in upper.points.iter().zip(&upper.states) {
            let Law::Jump { interface, step, .. } = point.law else {
                powers[point.element] += state.power;
                continue;
            };
            let gap =
                state.power + dot(mean_traction(problem, interface, step, stresses), state.rates);
            let edge = &problem.mesh.edges[problem.interfaces[interface].edge];
            gaps[edge.inner.triangle] += 0.5 * gap;
            gaps[edge.outer.unwrap_or(edge.inner).triangle] += 0.5 * gap;
        }
        let mut reverse = vec![0.0; problem.elements()];
        for (element, gap) in gaps.iter_mut().enumerate() {
            *gap += powers[element] - self.work(element, stresses, &fields.rates);
            let own =
                self.of(element, &fields.upper_stresses).iter().zip(self.of(element, &lower.rates));
            let work: f64 = own.map(|(&stress, &rates)| dot(stress, rates)).sum();
            reverse[element] =
                self.lower_power(element, &fields.upper_stresses) + self.extent(element) * work;
        }
        // Multipliers that show a programme to have no solution have no scale.
        let total = |parts: &[f64]| parts.iter().map(|part| part.max(0.0)).sum::<f64>();
        let scale = match lower.bound {
            Some(_) => 1.0,
            None => {
                2.0 * total(&gaps).max(1e-6 * problem.stress)
                    / total(&reverse).max(f64::MIN_POSITIVE)
            }
        };
        gaps.iter_mut().zip(reverse).for_each(|(gap, more)| *gap += scale * more);
        let metric = |element: usize| self.metric(element, stresses, powers[element]);
        let is_directed = is_directed && lower.bound.is_some();
        Errors { gaps, metrics: is_directed.then(|| (0..problem.elements()).map(metric).collect()) }
    }

    /// The lower bound needs short sides where its stresses turn, and the upper where its strain
    /// rates change. Each counts by what it loses against its own multipliers.
    fn metric(&self, element: usize, stresses: &[Stress], power: f64) -> Metric {
        let own = self.of(element, stresses);
        let size = |stress: &Stress| (stress[1] * stress[1] + stress[2] * stress[2]).sqrt();
        let vague =
            VAGUE * own.iter().map(size).sum::<f64>() / own.len() as f64 + f64::MIN_POSITIVE;
        let mut directions = [[0.0; 2]; MOST_POINTS];
        for (direction, stress) in directions.iter_mut().zip(own) {
            *direction = [stress[1], stress[2]].map(|part| part / (size(stress) + vague));
        }
        let lower_loss =
            self.lower_power(element, stresses) - self.work(element, stresses, &self.lower.rates);
        let upper_loss =
            power - self.work(element, &self.fields.upper_stresses, &self.fields.rates);
        let parts = [
            (self.variation(element, &directions), lower_loss),
            (self.variation(element, self.of(element, &self.fields.rates)), upper_loss),
        ];
        let unit =
            |[xx, xz, zz]: [f64; 3]| [xx, xz, zz].map(|part| part / (xx + zz + f64::MIN_POSITIVE));
        let parts = parts.map(|(tensor, loss)| (loss.max(0.0), unit(tensor)));
        let [xx, xz, zz] = unit(weighted(parts.iter().map(|(loss, tensor)| (*loss, tensor))));
        Metric { xx: xx + ISOTROPY, xz, zz: zz + ISOTROPY }
    }

    /// Σ gradient ⊗ gradient over a field's components, as xx, xz and zz.
    fn variation<const N: usize>(&self, element: usize, controls: &[[f64; N]]) -> [f64; 3] {
        let mut sum = [0.0; 3];
        for [x, z] in lattice(self.problem.degree - 1)
            .gradients(controls, self.problem.mesh.gradients(element))
        {
            for (x, z) in x.into_iter().zip(z) {
                sum = [sum[0] + x * x, sum[1] + x * z, sum[2] + z * z];
            }
        }
        sum
    }
}

/// What stands in for the gaps when there is no flow: the elements that are coarse for their
/// distance from the footing.
pub fn coarseness(setting: &Setting, problem: &Problem) -> Errors {
    let of = |element: usize| {
        let distance = setting.distance_to_pole(centroid(problem.mesh.corners(element)));
        problem.mesh.area(element) / (distance + setting.footing.width).powi(3)
    };
    Errors { gaps: (0..problem.elements()).map(of).collect(), metrics: None }
}
