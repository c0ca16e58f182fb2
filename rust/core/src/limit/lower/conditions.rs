//! The yield conditions on a stress field's control points: of the soil, of the interfaces and of
//! the far field. Stresses are in kPa.

use crate::bernstein::lattice;
use crate::criterion::{Cone, traction};
use crate::problem::{Interface, Problem};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    Soil,
    Interface,
    FarField,
}

pub struct Condition {
    /// Control points are numbered element by element.
    pub point: usize,
    pub cone: Cone,
    pub source: Source,
}

pub fn conditions(problem: &Problem) -> Vec<Condition> {
    let (mesh, basis) = (&problem.mesh, lattice(problem.degree));
    let mut conditions = Vec::with_capacity(problem.elements() * basis.count());
    for (element, material) in problem.materials.iter().enumerate() {
        for own in 0..basis.count() {
            let (point, source) = (element * basis.count() + own, Source::Soil);
            conditions.extend(material.cones(basis.place(own)).map(|cone| Condition {
                point,
                cone,
                source,
            }));
        }
    }
    for interface in &problem.interfaces {
        let edge = &mesh.edges[interface.edge];
        let [normal, shear] = traction(mesh.normal(edge));
        for (step, point) in problem.along(edge.inner, problem.degree).enumerate() {
            for law in &interface.inner {
                let contact = Interface::between(law, step as f64 / problem.degree as f64);
                for cone in
                    contact.slip.map(|slip| slip.cone()).into_iter().chain(contact.cut_off())
                {
                    let cone = cone.of([0.0; 3], [normal, shear, [0.0; 3]]);
                    conditions.push(Condition { point, cone, source: Source::Interface });
                }
            }
        }
    }
    for strip in problem.far_field.iter().flat_map(|far| &far.strips) {
        let points = problem.along(mesh.edges[strip.edge].inner, problem.degree);
        for (point, cones) in points.zip(&strip.cones) {
            let source = Source::FarField;
            conditions.extend(cones.iter().map(|&cone| Condition { point, cone, source }));
        }
    }
    conditions
}
