//! The algebra of the cone v₀ ≥ |(v₁, v₂)|.

pub type Vector = [f64; 3];

pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// a + factor · b
pub fn add(a: Vector, factor: f64, b: Vector) -> Vector {
    [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]]
}

fn determinant([a, b, c]: Vector) -> f64 {
    a * a - b * b - c * c
}

/// The Jordan product.
pub fn product(a: Vector, b: Vector) -> Vector {
    [dot(a, b), a[0] * b[1] + b[0] * a[1], a[0] * b[2] + b[0] * a[2]]
}

/// The x for which `product(by, x)` is `of`.
pub fn quotient(of: Vector, by: Vector) -> Vector {
    let first = (by[0] * of[0] - by[1] * of[1] - by[2] * of[2]) / determinant(by);
    [first, (of[1] - first * by[1]) / by[0], (of[2] - first * by[2]) / by[0]]
}

/// The point whose Jordan product with this one is the identity.
pub fn inverse(of: Vector) -> Vector {
    let scale = 1.0 / determinant(of);
    [scale * of[0], -scale * of[1], -scale * of[2]]
}

/// The change that brings both eigenvalues between `low` and `high`, lowering neither by more
/// than `high`.
pub fn towards_range([first, a, b]: Vector, [low, high]: [f64; 2]) -> Vector {
    let size = (a * a + b * b).sqrt();
    let change = |value: f64| (value.max(low).min(high) - value).max(-high);
    let (greater, lesser) = (change(first + size), change(first - size));
    let along = 0.5 * (greater - lesser) / size.max(f64::MIN_POSITIVE);
    [0.5 * (greater + lesser), along * a, along * b]
}

/// One over the longest step from `inside` along `direction` that stays in the cone.
pub fn inverse_step(inside: Vector, direction: Vector) -> f64 {
    let own = determinant(inside);
    let mixed = inside[0] * direction[0] - inside[1] * direction[1] - inside[2] * direction[2];
    ((mixed * mixed - own * determinant(direction)).max(0.0).sqrt() - mixed) / own
}

/// Nesterov and Todd's symmetric W, for which W · flow = W⁻¹ · slack.
#[derive(Clone, Copy, Default)]
pub struct Scaling {
    axis: Vector,
    size: f64,
    /// 1 / (1 + axis₀)
    fold: f64,
    /// W · flow
    pub point: Vector,
}

impl Scaling {
    pub fn new(slack: Vector, flow: Vector) -> Self {
        let (of_slack, of_flow) = (determinant(slack).sqrt(), determinant(flow).sqrt());
        let length = (2.0 + 2.0 * dot(slack, flow) / (of_slack * of_flow)).sqrt();
        let (a, b) = (1.0 / (length * of_slack), 1.0 / (length * of_flow));
        let axis = add(slack.map(|part| a * part), b, [flow[0], -flow[1], -flow[2]]);
        let (size, fold) = ((of_slack / of_flow).sqrt(), 1.0 / (1.0 + axis[0]));
        let scaling = Self { axis, size, fold, point: flow };
        Self { point: scaling.times(flow), ..scaling }
    }

    pub fn times(&self, vector: Vector) -> Vector {
        self.boost(vector, 1.0).map(|part| part * self.size)
    }

    pub fn inverse_times(&self, vector: Vector) -> Vector {
        let inverse = 1.0 / self.size;
        self.boost(vector, -1.0).map(|part| part * inverse)
    }

    fn boost(&self, [a, b, c]: Vector, sign: f64) -> Vector {
        let along = self.axis[1] * b + self.axis[2] * c;
        let shift = sign * a + along * self.fold;
        [self.axis[0] * a + sign * along, b + shift * self.axis[1], c + shift * self.axis[2]]
    }
}
