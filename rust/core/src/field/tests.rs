//! A dipping field against its dense covariance matrix, built from the rotated formula.

use faer::linalg::solvers::Solve;
use faer::{Mat, Side};
use ndarray::Array2;

use super::{Correlation, Covariance, GaussianField, Method, Model, Reading};
use crate::{Grid, Interrupt, Point};

const GRID: Grid = Grid { nx: 7, nz: 5, cell: 0.3 };
const DIP: f64 = 0.4;

fn rotated_markov(a: Point, b: Point) -> f64 {
    let (x, z) = (b.x - a.x, b.z - a.z);
    let (along, normal) = (x * DIP.cos() + z * DIP.sin(), z * DIP.cos() - x * DIP.sin());
    (-2.0 * (along / 6.0).hypot(normal / 0.8)).exp()
}

fn covariances(rows: &[Point], columns: &[Point]) -> Mat<f64> {
    Mat::from_fn(rows.len(), columns.len(), |i, j| rotated_markov(rows[i], columns[j]))
}

#[test]
fn a_dipping_field_has_the_kriged_mean_and_covariance() {
    let centre = |cell: usize| GRID.centre(cell / GRID.nx, cell % GRID.nx);
    let interrupt = &Interrupt::default();
    let cells: Vec<Point> = (0..GRID.cell_count()).map(centre).collect();
    let anywhere = vec![Point::new(-0.4, 0.2), Point::new(1.6, 0.9)];
    for points in [Vec::new(), vec![cells[8], cells[26]], anywhere] {
        let reading = |&point: &Point| Reading { point, score: 1.0 + point.x, noise: 0.0 };
        let readings: Vec<Reading> = points.iter().map(reading).collect();
        let correlation = Correlation::new(Model::Markov, 6.0, 0.8).dipping(DIP);
        let covariance = Covariance { correlation, grid: GRID, averaged: false };
        let field = GaussianField::new(covariance, Method::Auto, &readings, interrupt).unwrap();

        let with_cells = covariances(&points, &cells);
        let kriging = covariances(&points, &points).llt(Side::Lower).unwrap().solve(&with_cells);
        let expected = covariances(&cells, &cells) - with_cells.transpose() * &kriging;
        for (cell, mean) in field.mean(interrupt).unwrap().iter().enumerate() {
            let scores = readings.iter().enumerate().map(|(k, at)| kriging[(k, cell)] * at.score);
            assert!((mean - scores.sum::<f64>()).abs() < 1e-9);
            let mut spike = Array2::zeros((GRID.nz, GRID.nx));
            spike[(cell / GRID.nx, cell % GRID.nx)] = 1.0;
            let column = field.covariance_times(spike.view(), interrupt).unwrap();
            for (other, value) in column.iter().enumerate() {
                assert!((value - expected[(other, cell)]).abs() < 1e-9);
            }
        }
    }
}
