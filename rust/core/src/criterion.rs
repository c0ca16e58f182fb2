//! The yield criteria, each as second-order cones on the stress and as the power of a flow.
//!
//! A stress is (p, d, t) above the overburden, with σxx = p + d, σzz = p − d and σxz = t, and
//! compression positive. The rates that it works on are the dilatation, εxx − εzz and γxz.

pub type Stress = [f64; 3];

/// The normal and the shear traction on a plane, as factors of (p, d, t).
pub fn traction([x, z]: [f64; 2]) -> [[f64; 3]; 2] {
    [[1.0, x * x - z * z, 2.0 * x * z], [0.0, -2.0 * x * z, x * x - z * z]]
}

/// The condition that `offset + factors · variables` lies in the cone s₀ ≥ |(s₁, s₂)|.
#[derive(Clone, Copy, Debug)]
pub struct Cone {
    pub offset: [f64; 3],
    pub factors: [[f64; 3]; 3],
}

impl Cone {
    pub fn at(&self, variables: [f64; 3]) -> [f64; 3] {
        std::array::from_fn(|row| {
            let [a, b, c] = self.factors[row];
            self.offset[row] + a * variables[0] + b * variables[1] + c * variables[2]
        })
    }

    /// How far inside the cone these variables are; negative outside it.
    pub fn margin(&self, variables: [f64; 3]) -> f64 {
        let [size, a, b] = self.at(variables);
        size - (a * a + b * b).sqrt()
    }

    /// The same condition on other variables y, where these are `constant + matrix · y`.
    pub fn of(&self, constant: [f64; 3], matrix: [[f64; 3]; 3]) -> Self {
        let product = |row: [f64; 3]| {
            std::array::from_fn(|column| (0..3).map(|k| row[k] * matrix[k][column]).sum())
        };
        Self { offset: self.at(constant), factors: self.factors.map(product) }
    }
}

/// The section of a soil's criterion in (d, t), for a radius of 1: an ellipse about (centre, 0).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Locus {
    centre: f64,
    axes: [f64; 2],
}

impl Locus {
    /// Tresca's and Mohr-Coulomb's.
    pub const CIRCLE: Self = Self { centre: 0.0, axes: [1.0; 2] };

    /// Davis & Christian's (1971), from the passive and the direct simple shear strength over the
    /// active. Active failure has σzz > σxx, which is d = −1.
    pub fn ellipse(passive: f64, direct: f64) -> Self {
        let (centre, along) = (0.5 * (passive - 1.0), 0.5 * (passive + 1.0));
        Self { centre, axes: [along, direct / (1.0 - (centre / along).powi(2)).sqrt()] }
    }

    /// The stress lies within the locus scaled by `radius + sine · p`, where Mohr-Coulomb's radius
    /// is c cos φ + p₀′ sin φ. An ellipse has no friction.
    pub fn cone(&self, radius: f64, sine: f64) -> Cone {
        let [along, across] = self.axes;
        Cone {
            offset: [radius, -radius * self.centre / along, 0.0],
            factors: [[sine, 0.0, 0.0], [0.0, 1.0 / along, 0.0], [0.0, 0.0, 1.0 / across]],
        }
    }

    /// The flow of [`Self::cone`] that has these rates, with no part at the apex.
    pub fn flow(&self, [_, stretch, shear]: [f64; 3]) -> [f64; 3] {
        let (a, b) = (self.axes[0] * stretch, self.axes[1] * shear);
        [(a * a + b * b).sqrt(), a, b]
    }

    /// The power per unit radius, and by how much the rates break the flow rule.
    pub fn power(&self, sine: f64, rates: [f64; 3]) -> (f64, f64) {
        let (dilatation, shear) = (rates[0], self.flow(rates)[0]);
        if sine == 0.0 {
            return (shear - self.centre * rates[1], dilatation.abs());
        }
        // Dilatation beyond the rule's is flow at the apex of the cone.
        (shear.max(dilatation / sine), (sine * shear - dilatation).max(0.0))
    }

    /// The middle and half the range of the shear traction on a plane, per unit radius.
    pub fn shear_on(&self, normal: [f64; 2]) -> [f64; 2] {
        let [_, shear] = traction(normal);
        [self.centre * shear[1], self.flow(shear)[0]]
    }
}

/// What a line can carry, in its normal and shear traction (σ, τ) above the overburden.
#[derive(Clone, Copy, Debug)]
pub struct Contact {
    /// `None` if it cannot slip.
    pub slip: Option<Slip>,
    /// σ ≥ −tension; `None` for no limit of its own.
    pub tension: Option<f64>,
    /// See [`Self::cut_off`]. Only a face on undrained soil has it.
    pub contact_friction: Option<f64>,
}

/// |τ − bias| ≤ adhesion + friction · σ
#[derive(Clone, Copy, Debug)]
pub struct Slip {
    pub adhesion: f64,
    pub friction: f64,
    pub bias: f64,
}

impl Slip {
    pub fn is_smooth(&self) -> bool {
        self.adhesion == 0.0 && self.friction == 0.0
    }

    /// On (σ, τ, unused).
    pub fn cone(&self) -> Cone {
        Cone {
            offset: [self.adhesion, -self.bias, 0.0],
            factors: [[self.friction, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0; 3]],
        }
    }
}

impl Contact {
    /// |τ| / μ ≤ σ + tension, on (σ, τ, unused). With no contact friction μ, it is σ ≥ −tension.
    pub fn cut_off(&self) -> Option<Cone> {
        let of_shear = self.contact_friction.map_or(0.0, f64::recip);
        self.tension.map(|tension| Cone {
            offset: [tension, 0.0, 0.0],
            factors: [[1.0, 0.0, 0.0], [0.0, of_shear, 0.0], [0.0; 3]],
        })
    }

    /// The part of a slip that shears the soil. With contact friction μ, a face that opens also
    /// slips freely by up to 1 / μ times its opening.
    pub fn soil_slip(&self, opening: f64, slip: f64) -> f64 {
        let free = self.contact_friction.map_or(0.0, |friction| opening.max(0.0) / friction);
        slip - slip.min(free).max(-free)
    }

    /// The power of an opening and a slip, and by how much they break the flow rule.
    pub fn power(&self, opening: f64, slip: f64) -> (f64, f64) {
        let slip = self.soil_slip(opening, slip);
        let (mut power, mut error, mut parting) = (0.0, 0.0, opening);
        let mut tension = self.tension;
        match self.slip {
            None => error += slip.abs(),
            Some(Slip { adhesion, friction, bias }) => {
                power += adhesion * slip.abs() - bias * slip;
                parting -= friction * slip.abs();
                if friction > 0.0 {
                    tension = Some(tension.unwrap_or(f64::INFINITY).min(adhesion / friction));
                }
            }
        }
        match tension {
            Some(tension) => (power + tension * parting.max(0.0), error + (-parting).max(0.0)),
            None => (power, error + parting.abs()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ellipse_passes_through_its_three_strengths() {
        let cone = Locus::ellipse(0.4, 0.7).cone(10.0, 0.0);
        for stress in [[3.0, -10.0, 0.0], [3.0, 4.0, 0.0], [3.0, 0.0, 7.0], [3.0, 0.0, -7.0]] {
            assert!(cone.margin(stress).abs() < 1e-12);
        }
    }

    #[test]
    fn the_power_is_the_most_work_of_any_stress_on_the_locus() {
        let (locus, rates) = (Locus::ellipse(0.4, 0.7), [0.0, 0.8, -1.3]);
        let work = |step: u32| {
            let (sin, cos) = (f64::from(step) * 1e-4).sin_cos();
            -(locus.centre + locus.axes[0] * cos) * rates[1] - locus.axes[1] * sin * rates[2]
        };
        let most = (0..62_832).map(work).fold(f64::MIN, f64::max);
        assert!((locus.power(0.0, rates).0 - most).abs() < 1e-8);
    }

    #[test]
    fn the_power_of_a_face_is_the_most_work_of_any_traction_that_it_carries() {
        let slip = Some(Slip { adhesion: 50.0, friction: 0.0, bias: 5.0 });
        let contact = Contact { slip, tension: Some(18.0), contact_friction: Some(0.4) };
        // The corners of |τ − 5| ≤ 50 and |τ| ≤ 0.4 (σ + 18).
        let corners = [[-18.0, 0.0], [119.5, 55.0], [94.5, -45.0]];
        for [opening, slip] in [[1.0, 0.0], [1.0, 2.0], [1.0, 4.0], [0.5, -3.0], [0.0, 1.0]] {
            let works = corners.map(|[normal, shear]| -normal * opening - shear * slip);
            let most = works.into_iter().fold(f64::MIN, f64::max);
            assert!((contact.power(opening, slip).0 - most).abs() < 1e-12);
        }
    }
}
