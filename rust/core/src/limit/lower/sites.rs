//! Stresses whose tractions are continuous by construction.
//!
//! The conditions on the edges tie only the control points that lie at one place, a *site*.
//! Solving them site by site leaves a third of the variables and a quarter of the equations, none
//! of them redundant.

use super::conditions::{Condition, Source};
use super::statics::Tie;
use crate::bernstein::lattice;
use crate::criterion::Stress;
use crate::limit::groups::Groups;
use crate::problem::Problem;

/// A pivot under this shows a condition that repeats others. The rows' entries are of order 1.
const LEAST_PIVOT: f64 = 1e-10;
/// A cone within this share of the typical stress of its apex is at its apex.
const ROUNDING: f64 = 1e-11;

/// Each control point's stress, over the problem's typical stress, in terms of its site's variables.
pub struct Sites {
    /// The control points at each site.
    pub members: Groups,
    /// Where each site's variables start, and their number at the end.
    pub starts: Vec<usize>,
    /// The stress when the variables are 0.
    pub particular: Vec<Stress>,
    /// Where each control point's columns start.
    firsts: Vec<usize>,
    columns: Vec<Stress>,
    /// The control point and the component that each variable is.
    pub meanings: Vec<(usize, usize)>,
}

impl Sites {
    pub fn new(problem: &Problem, ties: &[Tie], conditions: &[Condition]) -> Self {
        let count = problem.elements() * lattice(problem.degree).count();
        let members =
            Groups::joining(count, ties.iter().filter_map(|tie| Some((tie.point, tie.other?))));
        let forced = forced_ties(problem, &members, conditions);
        let all: Vec<&Tie> = ties.iter().chain(&forced).collect();
        let tied = Groups::sorting(members.count(), all.iter().map(|tie| members.of(tie.point)));
        let mut sites = Self {
            starts: vec![0],
            particular: vec![[0.0; 3]; count],
            firsts: vec![0; count],
            columns: Vec::with_capacity(6 * count),
            meanings: Vec::new(),
            members,
        };
        let mut system = System::default();
        for site in 0..sites.members.count() {
            let points = sites.members.members(site);
            let slot =
                |point: usize| 3 * points.iter().position(|&at| at == point).expect("it is here");
            system.begin(3 * points.len());
            for tie in tied.members(site).iter().map(|&index| all[index]) {
                let row = system.row(tie.value / problem.stress);
                row[slot(tie.point)..][..3].copy_from_slice(&tie.factors);
                if let Some(other) = tie.other {
                    row[slot(other)..][..3].copy_from_slice(&tie.factors.map(|factor| -factor));
                }
            }
            system.eliminate();
            sites.record(site, &system);
        }
        sites
    }

    fn record(&mut self, site: usize, system: &System) {
        let points = self.members.members(site);
        let free: Vec<usize> =
            (0..system.width).filter(|column| !system.pivots.contains(column)).collect();
        let first = self.columns.len();
        self.columns.resize(first + points.len() * free.len(), [0.0; 3]);
        let place = |slot: usize, variable: usize| first + slot / 3 * free.len() + variable;
        for (variable, &slot) in free.iter().enumerate() {
            self.columns[place(slot, variable)][slot % 3] = 1.0;
            self.meanings.push((points[slot / 3], slot % 3));
        }
        for (&slot, row) in system.pivots.iter().zip(system.entries.chunks(system.width + 1)) {
            self.particular[points[slot / 3]][slot % 3] = row[system.width];
            for (variable, &column) in free.iter().enumerate() {
                self.columns[place(slot, variable)][slot % 3] = -row[column];
            }
        }
        points.iter().enumerate().for_each(|(k, &point)| self.firsts[point] = place(3 * k, 0));
        self.starts.push(self.meanings.len());
    }

    pub fn size(&self, site: usize) -> usize {
        self.starts[site + 1] - self.starts[site]
    }

    /// The stress that each of its site's variables gives a control point.
    pub fn columns(&self, point: usize) -> &[Stress] {
        &self.columns[self.firsts[point]..][..self.size(self.members.of(point))]
    }

    pub fn stress(&self, point: usize, variables: &[f64]) -> Stress {
        let own = &variables[self.starts[self.members.of(point)]..];
        let terms = self.columns(point).iter().zip(own);
        terms.fold(self.particular[point], |sum, (column, value)| {
            std::array::from_fn(|part| sum[part] + value * column[part])
        })
    }
}

/// Where a cone has no inside for the solver to move in, it is replaced by the equations that it
/// amounts to. Clay with no strength is a fluid, a smooth face takes no shear, and sand at a bare
/// surface carries nothing.
fn forced_ties(problem: &Problem, sites: &Groups, conditions: &[Condition]) -> Vec<Tie> {
    let mut surface = vec![None; sites.count()];
    for &(edge, [start, end]) in &problem.pressures {
        for (step, point) in
            problem.along(problem.mesh.edges[edge].inner, problem.degree).enumerate()
        {
            let pressure = start + (end - start) * step as f64 / problem.degree as f64;
            let known: &mut Option<f64> = &mut surface[sites.of(point)];
            *known = Some(known.map_or(pressure, |other| other.min(pressure)));
        }
    }
    let mut ties = Vec::new();
    for &Condition { point, cone, source } in conditions {
        let rounding = ROUNDING * (problem.stress + cone.offset[0].abs());
        let mut hold =
            |factors: [f64; 3], value: f64| ties.push(Tie { point, other: None, factors, value });
        if cone.factors[0] == [0.0; 3] {
            if cone.offset[0] <= 0.0 {
                [1, 2].into_iter().for_each(|row| hold(cone.factors[row], -cone.offset[row]));
            }
        } else if let (Some(pressure), Source::Soil) = (surface[sites.of(point)], source)
            && cone.margin([pressure, 0.0, 0.0]) <= rounding
        {
            hold([1.0, 0.0, 0.0], pressure);
            hold([0.0, 1.0, 0.0], 0.0);
            hold([0.0, 0.0, 1.0], 0.0);
        }
    }
    ties
}

/// Linear equations, each row ending in its right side.
#[derive(Default)]
struct System {
    width: usize,
    entries: Vec<f64>,
    pivots: Vec<usize>,
    pivot_row: Vec<f64>,
}

impl System {
    fn begin(&mut self, width: usize) {
        self.width = width;
        self.entries.clear();
        self.pivots.clear();
    }

    fn row(&mut self, right: f64) -> &mut [f64] {
        let start = self.entries.len();
        self.entries.resize(start + self.width, 0.0);
        self.entries.push(right);
        &mut self.entries[start..]
    }

    /// Gauss-Jordan elimination, pivoting on each row's largest entry. A row that repeats others is
    /// dropped. If it contradicts them, no field will pass the check.
    fn eliminate(&mut self) {
        let stride = self.width + 1;
        while let Some(row) = self.entries.chunks(stride).nth(self.pivots.len()) {
            let start = self.pivots.len() * stride;
            let larger =
                |best: usize, at: usize| if row[at].abs() > row[best].abs() { at } else { best };
            let column = (1..self.width).fold(0, larger);
            if row[column].abs() < LEAST_PIVOT {
                self.entries.drain(start..start + stride);
                continue;
            }
            let inverse = 1.0 / row[column];
            self.pivot_row.clear();
            self.pivot_row.extend(row.iter().map(|entry| entry * inverse));
            for other in self.entries.chunks_mut(stride).filter(|other| other[column] != 0.0) {
                let factor = other[column];
                other.iter_mut().zip(&self.pivot_row).for_each(|(entry, by)| *entry -= factor * by);
                other[column] = 0.0;
            }
            self.entries[start..start + stride].copy_from_slice(&self.pivot_row);
            self.pivots.push(column);
        }
    }
}
