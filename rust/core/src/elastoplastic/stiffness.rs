//! The tangent stiffness matrix.

use multiversion::multiversion;

use super::material::Tangent;
use super::model::{Element, Model};
use crate::sparse::SparseSymmetric;
use crate::{Interrupt, Result};

pub struct Stiffness {
    matrix: SparseSymmetric,
    /// For each element, where its entries go.
    scatter: Vec<Vec<Entry>>,
}

struct Entry {
    row: u8,
    column: u8,
    place: u32,
    weight: f64,
}

/// The displacements that an element's nodes are free to take, with their local numbers.
fn free(element: &Element) -> impl Iterator<Item = (u8, usize, f64)> {
    let links = (0..).zip(&element.links).filter(|(_, link)| link.weight != 0.0);
    links.map(|(local, link)| (local, link.unknown, link.weight))
}

impl Stiffness {
    pub fn new(model: &Model, interrupt: &Interrupt) -> Result<Self> {
        let distinct = |element| {
            let mut unknowns: Vec<usize> = free(element).map(|(_, unknown, _)| unknown).collect();
            unknowns.sort_unstable();
            unknowns.dedup();
            unknowns
        };
        let parts: Vec<_> = model.elements.iter().map(distinct).collect();
        let matrix =
            SparseSymmetric::new(model.unknowns, parts.iter().map(Vec::as_slice), interrupt)?;
        let (mut scatter, mut places) = (Vec::new(), &matrix.places[..]);
        for (element, unknowns) in model.elements.iter().zip(&parts) {
            let rank = |unknown| unknowns.partition_point(|&other| other < unknown);
            let ranked: Vec<_> = free(element).map(|(at, of, by)| (at, rank(of), by)).collect();
            let mut entries = Vec::with_capacity(78);
            for &(row, i, a) in &ranked {
                for &(column, j, b) in ranked.iter().filter(|other| i <= other.1) {
                    let place = places[j * (j + 1) / 2 + i];
                    entries.push(Entry { row, column, place, weight: a * b });
                }
            }
            scatter.push(entries);
            places = &places[unknowns.len() * (unknowns.len() + 1) / 2..];
        }
        Ok(Self { matrix, scatter })
    }

    /// Replaces `forces` by the displacements that they cause, given each Gauss point's tangent.
    /// False if rounding has made the matrix indefinite.
    pub fn solve(
        &mut self,
        model: &Model,
        tangents: &[Tangent],
        forces: &mut [f64],
    ) -> Result<bool> {
        assemble(model, tangents, &self.scatter, &mut self.matrix.values);
        let is_definite = self.matrix.factorise(0.0)?;
        if is_definite {
            self.matrix.solve(forces);
        }
        Ok(is_definite)
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn assemble(model: &Model, tangents: &[Tangent], scatter: &[Vec<Entry>], values: &mut [f64]) {
    values.fill(0.0);
    for ((element, tangents), entries) in model.elements.iter().zip(tangents.chunks(3)).zip(scatter)
    {
        let matrix = element.stiffness(tangents);
        for entry in entries {
            let (i, j) = (usize::from(entry.row), usize::from(entry.column));
            values[entry.place as usize] += entry.weight * matrix[i][j];
        }
    }
}
