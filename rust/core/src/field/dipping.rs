//! Cell averages of a correlation whose axes are not the grid's. Lengths are in cells.
//!
//! Such a correlation is a ridge across the cells, and no product rule follows it. So each unit
//! square of lags is integrated down and then across, in panels that shrink towards the ridge.

use ndarray::Array2;

use super::averaging::{Order, Window};
use super::blocks::tabulated;
use super::correlation::{Correlation, Model};
use crate::{Interrupt, Result};

/// The smallest panel, as a share of a cell or of θ. A cusp's error goes as its square or better.
const FINEST: f64 = 1e-4;

/// r² = xx·τx² + 2·xz·τx·τz + zz·τz²
#[derive(Clone, Copy, Debug)]
pub(super) struct Metric {
    pub xx: f64,
    pub xz: f64,
    pub zz: f64,
    /// Kept, since xx·zz − xz² cancels where the two θ are far apart.
    pub determinant: f64,
}

impl Metric {
    pub fn new(correlation: &Correlation, cell: f64) -> Self {
        let (sin, cos) = correlation.dip();
        let [along, normal] =
            [correlation.theta_x, correlation.theta_z].map(|t| (cell / t).powi(2));
        Self {
            xx: along * cos * cos + normal * sin * sin,
            xz: (along - normal) * sin * cos,
            zz: along * sin * sin + normal * cos * cos,
            determinant: along * normal,
        }
    }

    /// How far the ellipse r = 1 reaches down and across.
    pub fn extents(&self) -> [f64; 2] {
        [self.xx, self.zz].map(|other| (other / self.determinant).sqrt())
    }

    /// dz/dx of the line on which each column of lags has its greatest correlation.
    pub fn slope(&self) -> f64 {
        -self.xz / self.zz
    }

    fn distance(&self, x: f64, z: f64) -> f64 {
        (self.zz * (z - self.slope() * x).powi(2) + self.determinant / self.zz * x * x).sqrt()
    }
}

/// A place on a line where the correlation peaks or has a kink.
#[derive(Clone, Copy)]
struct Focus {
    at: f64,
    /// The length over which it is smooth on either side.
    smooth: f64,
}

/// Calls `visit(place, weight)` for a rule on `from..to`, with no panel longer than its distance
/// from a focus. That holds eight Gauss points to about 1e-10.
fn integrate(from: f64, to: f64, foci: &[Focus], visit: &mut impl FnMut(f64, f64)) {
    let inside = foci.iter().map(|focus| focus.at).find(|&at| from < at && at < to);
    let is_near =
        |focus: &Focus| to - from > (from - focus.at).max(focus.at - to).max(focus.smooth);
    let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
    let can_halve = from < middle && middle < to;
    if let Some(cut) = inside.or((can_halve && foci.iter().any(is_near)).then_some(middle)) {
        integrate(from, cut, foci, visit);
        return integrate(cut, to, foci, visit);
    }
    for &(node, weight) in Order::High.half_rule() {
        visit(middle - half * node, half * weight);
        visit(middle + half * node, half * weight);
    }
}

pub(super) struct Averager<'a> {
    correlation: &'a Correlation,
    cell: f64,
    metric: Metric,
    /// The r beyond which the correlation is negligible.
    range: f64,
}

impl<'a> Averager<'a> {
    pub fn new(correlation: &'a Correlation, cell: f64) -> Self {
        let (metric, range) = (Metric::new(correlation, cell), correlation.range());
        Self { correlation, cell, metric, range }
    }

    /// The mean correlation over the window about each of `shape` lags, a cell apart from `first`.
    /// Both are (down, across).
    pub fn table(
        &self,
        first: (f64, f64),
        shape: (usize, usize),
        window: Window,
        interrupt: &Interrupt,
    ) -> Result<Array2<f64>> {
        let squares = |offset: f64, shape: (usize, usize)| {
            tabulated(shape, interrupt, |(row, column)| {
                self.square(first.1 + column as f64 - offset, first.0 + row as f64 - offset)
            })
        };
        if window == Window::Box {
            return Ok(squares(0.5, shape)?.mapv(|corners| corners.as_flattened().iter().sum()));
        }
        // A tent is four squares, each weighted towards the corner that they share.
        let squares = squares(1.0, (shape.0 + 1, shape.1 + 1))?;
        tabulated(shape, interrupt, |(row, column)| {
            let part = |i: usize, j: usize| squares[(row + i, column + j)][1 - i][1 - j];
            part(0, 0) + part(0, 1) + part(1, 0) + part(1, 1)
        })
    }

    /// The integral over a unit square, shared bilinearly among its corners `[row][column]`.
    fn square(&self, left: f64, top: f64) -> [[f64; 2]; 2] {
        let mut corners = [[0.0; 2]; 2];
        let half_diagonal = self.metric.distance(0.5, 0.5).max(self.metric.distance(0.5, -0.5));
        if self.metric.distance(left + 0.5, top + 0.5) - half_diagonal > self.range {
            return corners;
        }
        let levels = [top, top + 1.0, 0.0_f64.clamp(top, top + 1.0)];
        let across = levels.map(|z| self.foci_across(z));
        integrate(left, left + 1.0, across.as_flattened(), &mut |x, weight_x| {
            let (mut whole, mut lower) = (0.0, 0.0);
            integrate(top, top + 1.0, &self.foci_down(x), &mut |z, weight_z| {
                let value = weight_z * self.correlation.at(x * self.cell, z * self.cell);
                whole += value;
                lower += value * (z - top);
            });
            for (row, value) in corners.iter_mut().zip([whole - lower, lower]) {
                row[0] += weight_x * value * (left + 1.0 - x);
                row[1] += weight_x * value * (x - left);
            }
        });
        corners
    }

    fn foci_across(&self, z: f64) -> [Focus; 3] {
        let (sin, cos) = self.correlation.dip();
        self.foci(self.metric.xx, z, [cos / sin, -sin / cos])
    }

    fn foci_down(&self, x: f64) -> [Focus; 3] {
        let (sin, cos) = self.correlation.dip();
        self.foci(self.metric.zz, x, [sin / cos, -cos / sin])
    }

    /// On a line `offset` from zero lag, along which r² grows by `curvature` times the square of
    /// the distance from its least. The correlation's axes cross it at `axes` times the offset.
    fn foci(&self, curvature: f64, offset: f64, axes: [f64; 2]) -> [Focus; 3] {
        let at = -self.metric.xz / curvature * offset;
        let theta = curvature.sqrt().recip();
        // r has branch points this far off the line, which is what limits a panel.
        let clearance = offset.abs() * self.metric.determinant.sqrt() / curvature;
        let peak = Focus { at, smooth: clearance.clamp(FINEST * theta.min(1.0), 0.5 * theta) };
        let kink = |at: f64| Focus { at, smooth: 0.5 * theta };
        match self.correlation.model {
            Model::SquaredExponential => [kink(at); 3],
            Model::SeparableMarkov => [kink(at), kink(axes[0] * offset), kink(axes[1] * offset)],
            Model::Markov | Model::Matern { .. } => [peak; 3],
            Model::Spherical => {
                let chord = ((self.range * theta).powi(2) - clearance.powi(2)).max(0.0).sqrt();
                [peak, kink(at - chord), kink(at + chord)]
            }
        }
    }
}
