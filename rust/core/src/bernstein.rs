//! Polynomials on triangles in Bernstein form.
//!
//! The basis is positive and sums to 1, so a convex set that holds the control points holds the
//! whole polynomial. That is what keeps both bounds strict at any degree.

use std::sync::LazyLock;

pub const HIGHEST_DEGREE: usize = 4;
/// The control points of the highest degree.
pub const MOST_POINTS: usize = 15;

pub struct Lattice {
    pub degree: usize,
    /// Each control point's powers of the three corners' shape functions.
    pub powers: Vec<[usize; 3]>,
    /// The control points along each side, from its start to its end.
    pub sides: [Vec<usize>; 3],
    /// For each control point, those of the next degree that have one more power of a corner.
    pub raised: Vec<[usize; 3]>,
    /// Row a: the mean of each basis function, weighted by function a.
    pub means: Vec<Vec<f64>>,
    coefficients: Vec<f64>,
}

pub fn lattice(degree: usize) -> &'static Lattice {
    static ALL: LazyLock<Vec<Lattice>> =
        LazyLock::new(|| (0..=HIGHEST_DEGREE).map(Lattice::new).collect());
    &ALL[degree]
}

fn position([_, j, k]: [usize; 3]) -> usize {
    (j + k) * (j + k + 1) / 2 + k
}

fn multinomial(powers: &[usize]) -> f64 {
    let factorial = |n: usize| (1..=n).product::<usize>() as f64;
    factorial(powers.iter().sum()) / powers.iter().map(|&n| factorial(n)).product::<f64>()
}

fn count(degree: usize) -> usize {
    (degree + 1) * (degree + 2) / 2
}

/// The mean along a line of basis function `of` of its degree, weighted by function `by` of its.
pub fn line_mean((by, by_degree): (usize, usize), (of, of_degree): (usize, usize)) -> f64 {
    let binomial = |k: usize, n: usize| multinomial(&[k, n - k]);
    binomial(by, by_degree) * binomial(of, of_degree) / binomial(by + of, by_degree + of_degree)
        * (by_degree + 1) as f64
        / (by_degree + of_degree + 1) as f64
}

impl Lattice {
    fn new(degree: usize) -> Self {
        let rows = (0..=degree).map(|row| (0..=row).map(move |k| [degree - row, row - k, k]));
        let powers: Vec<[usize; 3]> = rows.flatten().collect();
        let sides = [0, 1, 2].map(|side| {
            let at = |step: usize| {
                let mut powers = [0; 3];
                (powers[side], powers[(side + 1) % 3]) = (degree - step, step);
                position(powers)
            };
            (0..=degree).map(at).collect()
        });
        let raise = |&[i, j, k]: &[usize; 3]| [[i + 1, j, k], [i, j + 1, k], [i, j, k + 1]];
        let mean = |a: &[usize; 3], b: &[usize; 3]| {
            let sum = [0, 1, 2].map(|corner| a[corner] + b[corner]);
            multinomial(a) * multinomial(b) / multinomial(&sum) * count(degree) as f64
                / count(2 * degree) as f64
        };
        Self {
            degree,
            sides,
            raised: powers.iter().map(|powers| raise(powers).map(position)).collect(),
            means: powers.iter().map(|a| powers.iter().map(|b| mean(a, b)).collect()).collect(),
            coefficients: powers.iter().map(|powers| multinomial(powers)).collect(),
            powers,
        }
    }

    pub fn count(&self) -> usize {
        self.powers.len()
    }

    /// The shape functions at a control point.
    pub fn place(&self, point: usize) -> [f64; 3] {
        self.powers[point].map(|power| power as f64 / self.degree as f64)
    }

    /// The shape functions at the centroid of a control point's basis function.
    pub fn centroid(&self, point: usize) -> [f64; 3] {
        self.powers[point].map(|power| (power + 1) as f64 / (self.degree + 3) as f64)
    }

    /// A control point as a mean of those of the degree below: (corner, lower point, weight).
    pub fn lowered(&self, point: usize) -> impl Iterator<Item = (usize, usize, f64)> {
        let (powers, place) = (self.powers[point], self.place(point));
        (0..3).filter(move |&corner| powers[corner] > 0).map(move |corner| {
            let mut lower = powers;
            lower[corner] -= 1;
            (corner, position(lower), place[corner])
        })
    }

    pub fn basis(&self, shapes: [f64; 3]) -> impl Iterator<Item = f64> {
        let tables = shapes.map(|at| [1.0, at, at * at, at * at * at, at * at * at * at]);
        let terms = self.powers.iter().zip(&self.coefficients);
        terms.map(move |(&[i, j, k], factor)| factor * tables[0][i] * tables[1][j] * tables[2][k])
    }

    pub fn value<const N: usize>(&self, controls: &[[f64; N]], shapes: [f64; 3]) -> [f64; N] {
        weighted(self.basis(shapes).zip(controls))
    }

    /// The control points on a triangle within this one, whose corners have these shape functions.
    /// Each is the blossom, by de Casteljau's steps towards a different corner each time.
    pub fn restricted<const N: usize>(
        &self,
        controls: &[[f64; N]],
        corners: &[[f64; 3]; 3],
    ) -> impl Iterator<Item = [f64; N]> {
        self.powers.iter().map(move |powers| {
            let mut values = [[0.0; N]; MOST_POINTS];
            values[..controls.len()].copy_from_slice(controls);
            let steps = (0..3).flat_map(|at| std::iter::repeat_n(corners[at], powers[at]));
            for (degree, shapes) in (0..self.degree).rev().zip(steps) {
                for (point, raised) in lattice(degree).raised.iter().enumerate() {
                    values[point] = weighted((0..3).map(|at| (shapes[at], &values[raised[at]])));
                }
            }
            values[0]
        })
    }

    /// The control points of the derivatives along x and z of a polynomial of the next degree.
    pub fn gradients<const N: usize>(
        &self,
        controls: &[[f64; N]],
        slopes: [[f64; 2]; 3],
    ) -> impl Iterator<Item = [[f64; N]; 2]> {
        let degree = (self.degree + 1) as f64;
        self.raised.iter().map(move |raised| {
            [0, 1].map(|axis| {
                weighted((0..3).map(|at| (degree * slopes[at][axis], &controls[raised[at]])))
            })
        })
    }
}

pub fn weighted<'a, const N: usize>(
    terms: impl IntoIterator<Item = (f64, &'a [f64; N])>,
) -> [f64; N] {
    let mut sum = [0.0; N];
    for (weight, values) in terms {
        sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
    }
    sum
}

#[test]
fn a_restricted_polynomial_keeps_its_values() {
    let corners = [[0.5, 0.5, 0.0], [0.1, 0.2, 0.7], [0.9, 0.0, 0.1]];
    for basis in (1..=HIGHEST_DEGREE).map(lattice) {
        let controls: Vec<_> = (0..basis.count()).map(|k| [((k * k) as f64).sin()]).collect();
        let restricted: Vec<_> = basis.restricted(&controls, &corners).collect();
        let within = [0.2, 0.3, 0.5];
        let [expected] = basis.value(&controls, weighted(within.into_iter().zip(&corners)));
        assert!((basis.value(&restricted, within)[0] - expected).abs() < 1e-13);
        assert!(basis.means.iter().all(|row| (row.iter().sum::<f64>() - 1.0).abs() < 1e-13));
    }
}
