//! Linear elastic, perfectly plastic Tresca soil in plane strain.

/// The three components of a [`Shear`], then the volumetric strain. Tension is positive.
pub type Strain = [f64; 4];
/// εx − εz, γxz and the element's uneven dilatation; or the stresses that do work on them,
/// (σx − σz) / 2, τxz and the uneven part of the mean stress.
pub type Shear = [f64; 3];
/// The derivative of [`Stress::in_plane`] with respect to [`Strain`].
pub type Tangent = [[f64; 4]; 4];

const ROOT_3: f64 = 1.732_050_807_568_877_2;
/// The share of the elastic stiffness that a tangent keeps, so that it factorises at collapse.
/// It changes the path of the iteration and not the solution.
const RESIDUAL_STIFFNESS: f64 = 1e-7;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stress {
    /// Its norm r is the radius of Mohr's circle.
    pub shear: Shear,
    /// t = (σy − (σx + σz) / 2) / √3, scaled so that the deviator's norm is √(2r² + 2t²).
    pub lateral: f64,
    pub mean: f64,
}

impl Stress {
    /// The stresses that do work on a [`Strain`]: the shears and (σx + σz) / 2.
    pub fn in_plane(&self) -> [f64; 4] {
        [self.shear[0], self.shear[1], self.shear[2], self.mean - self.lateral / ROOT_3]
    }

    pub fn radius(&self) -> f64 {
        norm(self.shear)
    }
}

pub fn norm([a, b, c]: Shear) -> f64 {
    (a * a + b * b + c * c).sqrt()
}

#[derive(Clone, Copy, Debug)]
pub struct Material {
    pub strength: f64,
    shear_modulus: f64,
    bulk_modulus: f64,
}

/// The nearest point of Tresca's hexagon, r ≤ c and r + √3·|t| ≤ 2c, to a trial stress.
struct Return {
    radius: f64,
    lateral: f64,
    /// ∂r/∂r, ∂r/∂t = ∂t/∂r and ∂t/∂t of the returned stress with respect to the trial one.
    slopes: [f64; 3],
}

impl Material {
    pub fn new(strength: f64, stiffness_ratio: f64, poisson: f64) -> Self {
        let young = stiffness_ratio * strength;
        Self {
            strength,
            shear_modulus: young / (2.0 + 2.0 * poisson),
            bulk_modulus: young / (3.0 - 6.0 * poisson),
        }
    }

    /// The stress after a strain increment, were it elastic.
    pub fn trial(&self, start: &Stress, increment: Strain) -> Stress {
        Stress {
            shear: [0, 1, 2].map(|i| start.shear[i] + self.shear_modulus * increment[i]),
            lateral: start.lateral - self.shear_modulus * increment[3] / ROOT_3,
            mean: start.mean + self.bulk_modulus * increment[3],
        }
    }

    /// The backward Euler return of a trial stress to the yield surface.
    pub fn returned(&self, trial: &Stress) -> Stress {
        let radius = trial.radius();
        let nearest = self.nearest(radius, trial.lateral);
        let scale = if nearest.radius < radius { nearest.radius / radius } else { 1.0 };
        Stress { shear: trial.shear.map(|s| s * scale), lateral: nearest.lateral, mean: trial.mean }
    }

    /// The plastic shear strain |ε1 − ε3| in the plane that the return of `trial` stands for.
    pub fn plastic_shear(&self, trial: &Stress) -> f64 {
        (trial.radius() - self.returned(trial).radius()).max(0.0) / self.shear_modulus
    }

    /// The consistent tangent, if `estimate` is the returned shear over the strength.
    ///
    /// Until the iteration converges, `estimate` is its own guess of that shear: the primal-dual
    /// Newton method of Chan, Golub & Mulet (1999), which overshoots far less than the plain one.
    pub fn tangent(&self, trial: &Stress, estimate: Shear) -> Tangent {
        let radius = trial.radius();
        let Return { radius: returned, slopes: [rr, rt, tt], .. } =
            self.nearest(radius, trial.lateral);
        let (normal, scale) = if radius > 0.0 {
            (trial.shear.map(|s| s / radius), returned / radius)
        } else {
            ([1.0, 0.0, 0.0], rr)
        };
        let guess = if returned == self.strength { estimate } else { normal };
        let shear = |i: usize, j: usize| {
            let identity = f64::from(i == j);
            let along = 0.5 * (guess[i] * normal[j] + guess[j] * normal[i]);
            let plastic = scale * (identity - along) + rr * normal[i] * normal[j];
            self.shear_modulus * (plastic + RESIDUAL_STIFFNESS * scale * identity)
        };
        let coupling = normal.map(|n| -self.shear_modulus * rt * n / ROOT_3);
        let row = |i: usize| [shear(i, 0), shear(i, 1), shear(i, 2), coupling[i]];
        let bulk = self.bulk_modulus + self.shear_modulus * tt / 3.0;
        [row(0), row(1), row(2), [coupling[0], coupling[1], coupling[2], bulk]]
    }

    fn nearest(&self, radius: f64, lateral: f64) -> Return {
        let (c, sign, t) = (self.strength, lateral.signum(), lateral.abs());
        // Along the side where σy is a major or minor stress: 0 at r = 0 and 2c/√3 at r = c.
        let along_side = 0.5 * (ROOT_3 * radius - t) + c / ROOT_3;
        let (radius, t, slopes) = if radius <= c && radius + ROOT_3 * t <= 2.0 * c {
            (radius, t, [1.0, 0.0, 1.0])
        } else if ROOT_3 * t <= c {
            (c, t, [0.0, 0.0, 1.0])
        } else if ROOT_3 * along_side >= 2.0 * c {
            (c, c / ROOT_3, [0.0; 3])
        } else if along_side > 0.0 {
            let slopes = [0.75, -0.25 * ROOT_3 * sign, 0.25];
            (0.5 * ROOT_3 * along_side, 2.0 * c / ROOT_3 - 0.5 * along_side, slopes)
        } else {
            (0.0, 2.0 * c / ROOT_3, [0.0; 3])
        };
        Return { radius, lateral: sign * t, slopes }
    }
}
