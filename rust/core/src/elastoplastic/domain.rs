//! The box of soil that is analysed: its size, its supports and its first mesh.

use super::model::Support;
use crate::mesh::Mesh;
use crate::{Error, Footing, Layer, PlainGround, Point, Profile, Result};

/// Half the width, and the depth, of the box that stands for a half-space, in footing widths.
const HALF_SPACE: [f64; 2] = [8.0, 4.0];
/// Soil deeper than this many widths is not looked at for weak layers.
const DEEPEST_LAYER: f64 = 64.0;
/// The mesh follows this many of a profile's boundaries, and averages over the rest.
const MOST_BOUNDARIES: usize = 8;
/// Elements at the footing's edges, where the strain is singular, start this many widths long.
const EDGE_ELEMENT: f64 = 0.013;
/// Soil that strengthens fast with depth is squeezed out just under the footing, so it gets a row
/// of elements this many widths thick.
pub const SKIN: f64 = 0.03;
const ROUNDING: f64 = 1e-12;
/// Beyond this, one factorisation outlasts the second within which Ctrl-C must act.
const MOST_UNIFORM_ELEMENTS: f64 = 30_000.0;

/// A box with fixed sides and base, and the footing on top.
#[derive(Clone, Copy, Debug)]
pub struct Domain {
    pub footing: Footing,
    pub half_width: f64,
    pub depth: f64,
}

impl Domain {
    pub fn new(footing: Footing, ground: &PlainGround) -> Self {
        let [half_width, depth] = match ground {
            PlainGround::Cells(cells) => [cells.grid.half_width(), cells.grid.depth()],
            PlainGround::Layered(layered) => {
                // A thick crust fails by bending only over soil that is many times weaker.
                let (profile, width) = (&layered.cohesion, footing.width);
                let scale = (profile.layers().iter())
                    .filter(|layer| layer.top < DEEPEST_LAYER * width)
                    .filter(|layer| layer.value < 0.1 * profile.at(width))
                    .fold(1.0, |scale, layer| {
                        f64::max(scale, 2.0 * layer.top / (HALF_SPACE[1] * width))
                    });
                HALF_SPACE.map(|widths| widths * width * scale)
            }
        };
        Self { footing, half_width, depth }
    }

    pub fn doubled(self) -> Self {
        Self { half_width: 2.0 * self.half_width, depth: 2.0 * self.depth, ..self }
    }

    pub fn on_wall(&self, point: Point) -> bool {
        point.x.abs() >= self.half_width * (1.0 - ROUNDING)
            || point.z >= self.depth * (1.0 - ROUNDING)
    }

    /// How a node may move in x and in z.
    pub fn supports(&self, node: Point) -> [Support; 2] {
        let Footing { width, base, sway, tilt, .. } = self.footing;
        if self.on_wall(node) {
            return [Support::Driven(0.0); 2];
        }
        if node.z > 0.0 || node.x.abs() > 0.5 * width {
            return [Support::Free; 2];
        }
        // A smooth footing passes no horizontal force, so its sway is of no consequence.
        let across = match (base > 0.0, sway) {
            (false, _) => Support::Free,
            (true, true) => Support::Swaying,
            (true, false) => Support::Driven(0.0),
        };
        [across, if tilt { Support::Tilting(node.x) } else { Support::Driven(1.0) }]
    }

    /// Squares of at most this side, with nodes at the footing's centre and edges.
    pub fn uniform_mesh(&self, size: f64) -> Result<Mesh> {
        let edge = 0.5 * self.footing.width;
        let count = |length: f64| (length / size * (1.0 - ROUNDING)).ceil();
        let elements = 4.0 * (count(edge) + count(self.half_width - edge)) * count(self.depth);
        if elements > MOST_UNIFORM_ELEMENTS {
            return Err(Error::Input(format!(
                "element_size={size} needs {elements} elements in a box of {} m x {} m, and \
                 {MOST_UNIFORM_ELEMENTS} is the most. Use larger elements, or a Ground on a \
                 smaller grid",
                2.0 * self.half_width,
                self.depth
            )));
        }
        // From the far end, so that it is met exactly.
        let up_to = |from: f64, to: f64| {
            let steps = count(to - from);
            (0..steps as usize).rev().map(move |k| to - (to - from) * k as f64 / steps)
        };
        let right: Vec<_> = up_to(0.0, edge).chain(up_to(edge, self.half_width)).collect();
        let xs: Vec<_> = right.iter().rev().map(|x| -x).chain([0.0]).chain(right.clone()).collect();
        let zs: Vec<_> = [0.0].into_iter().chain(up_to(0.0, self.depth)).collect();
        Ok(Mesh::union_jack(&xs, &zs, right.len() + count(edge) as usize))
    }

    /// A coarse mesh, graded at the footing's edges, whose bisections fall on the cells' edges.
    pub fn first_mesh(&self, ground: &PlainGround) -> Mesh {
        let edge = 0.5 * self.footing.width;
        let (unit, boundaries) = match ground {
            PlainGround::Cells(cells) => {
                (cells.grid.cell * (edge / cells.grid.cell).log2().round().exp2(), Vec::new())
            }
            PlainGround::Layered(layered) => (edge, self.boundaries(&layered.cohesion)),
        };
        let mut right = lines(vec![edge, self.half_width], unit, &[1.0, 2.0, 3.0]);
        right.retain(|&x| x >= edge);
        let xs: Vec<_> = right.iter().rev().map(|x| -x).chain([0.0]).chain(right.clone()).collect();
        let zs = lines([vec![0.0, self.depth], boundaries].concat(), unit, &[1.0, 2.0]);
        let mut mesh = Mesh::union_jack(&xs, &zs, right.len() - 1);
        loop {
            let too_long = |&triangle: &usize| {
                let on_edge = |corner: &Point| corner.z == 0.0 && corner.x.abs() == edge;
                mesh.longest_side(triangle) > EDGE_ELEMENT * self.footing.width
                    && mesh.corners(triangle).iter().any(on_edge)
            };
            let marked: Vec<_> = (0..mesh.triangles.len()).filter(too_long).collect();
            if marked.is_empty() {
                return mesh;
            }
            mesh = mesh.bisected(marked);
        }
    }

    /// The depths at which the profile steps or bends the most, shallow ones counting for more.
    fn boundaries(&self, profile: &Profile) -> Vec<f64> {
        let width = self.footing.width;
        // A very thin layer needs elements of its own only if the soil would slip along it.
        let negligible = |layer: Layer, next: Layer| {
            let above =
                if layer.top > 0.0 { profile.at(layer.top.next_down()) } else { next.value };
            let least = layer.value.min(layer.at(layer.bottom));
            layer.bottom - layer.top < 1e-3 * width && least >= 0.99 * above.min(next.value)
        };
        let mut ranked: Vec<_> = (profile.layers().windows(2))
            .filter(|pair| pair[1].top < self.depth * (1.0 - 1e-3) && !negligible(pair[0], pair[1]))
            .map(|pair| {
                let (above, below) = (pair[0], pair[1]);
                let span = (above.bottom - above.top).min(below.bottom - below.top).min(width);
                let step = (above.at(below.top) - below.value).abs();
                let change = step + (above.gradient - below.gradient).abs() * span;
                let strength = change + above.at(below.top).min(below.value);
                (change / strength / (1.0 + below.top / width), below.top)
            })
            .filter(|&(rank, _)| rank > 1e-3)
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut depths: Vec<_> = ranked.iter().take(MOST_BOUNDARIES).map(|&(_, top)| top).collect();
        let skin = SKIN * width;
        if profile.at(skin) > 1.15 * profile.at(0.0) && depths.iter().all(|&at| at > 2.0 * skin) {
            depths.push(skin);
        }
        depths
    }
}

/// The `required` lines and, where there is room, these multiples of `unit` and then 4, 8, 16...
fn lines(required: Vec<f64>, unit: f64, first: &[f64]) -> Vec<f64> {
    let end = required.iter().copied().fold(0.0, f64::max);
    let doubling = std::iter::successors(Some(4.0), |multiple| Some(2.0 * multiple));
    let regular = first.iter().copied().chain(doubling).map(|multiple| multiple * unit);
    let has_room = |line: &f64| {
        required.iter().all(|other| (line - other).abs() > f64::max(0.3 * unit, 0.15 * line))
    };
    let mut all: Vec<_> = regular.take_while(|&line| line < end).filter(has_room).collect();
    all.extend(required);
    all.sort_by(f64::total_cmp);
    all
}
