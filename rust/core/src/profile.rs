//! A property that varies with depth alone.

/// A span of depth over which a property is linear.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layer {
    pub top: f64,
    /// Infinite for the last layer.
    pub bottom: f64,
    /// The value at the top.
    pub value: f64,
    pub gradient: f64,
}

impl Layer {
    pub fn at(&self, depth: f64) -> f64 {
        self.value + self.gradient * (depth - self.top)
    }
}

/// Linear layers from the surface down without end. The value may jump between them.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    layers: Vec<Layer>,
}

impl Profile {
    /// From each layer's (top, value at the top, gradient). Tops start at 0 and increase.
    pub fn new(layers: &[(f64, f64, f64)]) -> Self {
        let bottoms = layers.iter().skip(1).map(|layer| layer.0).chain([f64::INFINITY]);
        let layers = layers
            .iter()
            .zip(bottoms)
            .map(|(&(top, value, gradient), bottom)| Layer { top, bottom, value, gradient })
            .collect();
        Self { layers }
    }

    pub fn uniform(value: f64) -> Self {
        Self::new(&[(0.0, value, 0.0)])
    }

    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// The layer that holds `depth`; the deeper one on a boundary.
    pub fn layer_at(&self, depth: f64) -> &Layer {
        let below = self.layers.partition_point(|layer| layer.top <= depth);
        &self.layers[below.saturating_sub(1)]
    }

    /// The greatest value between two depths. The second may be infinite.
    pub fn greatest(&self, from: f64, to: f64) -> f64 {
        let within = self.layers.iter().filter(|layer| layer.top < to && from < layer.bottom);
        let peak = |layer: &Layer| match layer.gradient > 0.0 {
            true => layer.at(to.min(layer.bottom)),
            false => layer.at(from.max(layer.top)),
        };
        within.map(peak).fold(0.0, f64::max)
    }

    pub fn at(&self, depth: f64) -> f64 {
        self.layer_at(depth).at(depth)
    }
}
