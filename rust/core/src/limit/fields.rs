//! Both bounds' fields as control points, from which a solve on a finer mesh or another ground starts.

use serde::{Deserialize, Serialize};

use super::lower::LowerSolve;
use super::upper::{Law, UpperBound};
use crate::bernstein::{Lattice, lattice};
use crate::criterion::Stress;
use crate::mesh::{Mesh, shape_functions};
use crate::problem::{Motion, Problem};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fields {
    pub degree: usize,
    /// `None` if there was no lower bound.
    pub lower_stresses: Option<Vec<Stress>>,
    /// The flow rule's multipliers.
    pub upper_stresses: Vec<Stress>,
    pub velocities: Vec<[f64; 2]>,
    /// The velocities' strain rates.
    pub rates: Vec<[f64; 3]>,
    pub motion: Motion,
}

impl Fields {
    /// Where the lower bound was not solved, its stresses are the `earlier` ones on this mesh.
    pub fn new(
        problem: &Problem,
        lower: Option<&LowerSolve>,
        upper: &UpperBound,
        earlier: Option<Self>,
    ) -> Self {
        let basis = lattice(problem.degree);
        let mut sums = vec![([0.0; 3], 0.0); problem.elements() * basis.count()];
        for (at, state) in upper.points.iter().zip(&upper.states) {
            let Law::Soil { point, .. } = at.law else { continue };
            let mut add = |own: usize, share: f64| {
                let (sum, total) = &mut sums[at.element * basis.count() + own];
                (*sum, *total) = (
                    std::array::from_fn(|part| sum[part] + share * state.stress[part]),
                    *total + share,
                );
            };
            match problem.materials[at.element].outer.as_ref().map(|outer| outer.degree) {
                Some(degree) if degree > problem.degree => {
                    lattice(degree).lowered(point).for_each(|(_, own, share)| add(own, share));
                }
                _ => add(point, 1.0),
            }
        }
        let mean =
            |(sum, total): ([f64; 3], f64)| sum.map(|part| part / total.max(f64::MIN_POSITIVE));
        Self {
            degree: problem.degree,
            lower_stresses: match lower {
                Some(solve) => solve.bound.as_ref().map(|bound| bound.stresses.clone()),
                None => earlier.and_then(|earlier| earlier.lower_stresses),
            },
            upper_stresses: sums.into_iter().map(mean).collect(),
            rates: strain_rates(&problem.mesh, basis, &upper.velocities),
            velocities: upper.velocities.clone(),
            motion: upper.motion,
        }
    }

    /// On a refinement of the mesh that they are on.
    pub fn on(&self, coarse: &Mesh, fine: &Mesh) -> Self {
        let places: Vec<_> = (fine.parents.iter().enumerate())
            .map(|(child, &parent)| {
                let (own, whole) = (fine.corners(child), coarse.corners(parent));
                (parent, (own != whole).then(|| own.map(|corner| shape_functions(whole, corner))))
            })
            .collect();
        let basis = lattice(self.degree);
        let velocities = restricted(lattice(self.degree + 1), &self.velocities, &places);
        Self {
            degree: self.degree,
            lower_stresses: self.lower_stresses.as_ref().map(|at| restricted(basis, at, &places)),
            upper_stresses: restricted(basis, &self.upper_stresses, &places),
            rates: strain_rates(fine, basis, &velocities),
            velocities,
            motion: self.motion,
        }
    }

    /// About the least mean stress that the lower bound has in an element.
    pub fn least_pressure(&self, element: usize) -> Option<f64> {
        let count = lattice(self.degree).count();
        let own = &self.lower_stresses.as_ref()?[element * count..][..count];
        own.iter().map(|stress| stress[0]).reduce(f64::min)
    }
}

/// A parent, and the shape functions of the child's corners in it unless they are one triangle.
type Place = (usize, Option<[[f64; 3]; 3]>);

fn restricted<const N: usize>(
    basis: &Lattice,
    values: &[[f64; N]],
    places: &[Place],
) -> Vec<[f64; N]> {
    let mut all = Vec::with_capacity(places.len() * basis.count());
    for (parent, corners) in places {
        let own = &values[parent * basis.count()..][..basis.count()];
        match corners {
            None => all.extend_from_slice(own),
            Some(corners) => all.extend(basis.restricted(own, corners)),
        }
    }
    all
}

fn strain_rates(mesh: &Mesh, basis: &Lattice, velocities: &[[f64; 2]]) -> Vec<[f64; 3]> {
    let elements = velocities.chunks(lattice(basis.degree + 1).count()).enumerate();
    let gradients =
        elements.flat_map(|(element, own)| basis.gradients(own, mesh.gradients(element)));
    gradients.map(|[[xx, zx], [xz, zz]]| [xx + zz, xx - zz, xz + zx]).collect()
}
