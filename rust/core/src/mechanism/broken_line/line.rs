//! A line that keeps each cell's friction angle to a fixed velocity jump, and where two meet.

use super::medium::Medium;
use crate::Point;

/// As a share of a segment. A crossing at a corner must not fall between two of them.
pub const CROSSING_PLAY: f64 = 1e-12;

/// A point on a line, with what the line has gathered on its way there.
#[derive(Clone, Copy, Default)]
pub struct Node {
    pub at: Point,
    /// Per unit jump: Σ c·cos φ·length.
    pub dissipation: f64,
    /// ∫ z dx, from which the blocks' areas follow.
    pub moment: f64,
    /// The row and column from which the line goes on.
    pub cell: (usize, usize),
}

/// Why a line cannot go on.
#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Surface,
    Blocked,
}

/// The jump's direction e(t), and whether the line runs along e(t + φ) or e(t − φ).
#[derive(Clone, Copy)]
pub struct Heading {
    along: Point,
    aside: Point,
}

impl Heading {
    pub fn base((sin, cos): (f64, f64)) -> Self {
        Self { along: Point::new(cos, sin), aside: Point::new(-sin, cos) }
    }

    pub fn ray((sin, cos): (f64, f64)) -> Self {
        Self { along: Point::new(cos, sin), aside: Point::new(sin, -cos) }
    }

    /// Of length sec φ, so that a step τ along it dissipates just c·τ.
    #[inline(always)]
    fn direction(&self, tan_friction: f64) -> Point {
        let Self { along, aside } = self;
        Point::new(along.x + tan_friction * aside.x, along.z + tan_friction * aside.z)
    }
}

impl Node {
    pub fn start(at: Point, cell: (usize, usize)) -> Self {
        Self { at, cell, ..Self::default() }
    }

    /// `effort` is the dissipation per unit jump and cohesion.
    #[inline(always)]
    fn moved(&self, medium: &Medium, to: Point, cell: (usize, usize), effort: f64) -> Self {
        let depth = 0.5 * (self.at.z + to.z);
        let cohesion = medium.cells[cell.0 * medium.columns() + cell.1].cohesion
            + medium.gradients[cell.0] * depth;
        let moment = self.moment + depth * (to.x - self.at.x);
        Self { at: to, dissipation: self.dissipation + cohesion * effort, moment, cell: self.cell }
    }
}

/// Walks a line from border to border.
pub struct Walker<'a> {
    medium: &'a Medium,
    heading: Heading,
    pub node: Node,
    /// The cell that it has just left, if it has not moved since.
    left: (usize, usize),
    /// The cohesion's cell and the effort of the last step, for cutting that step short.
    last: ((usize, usize), f64),
    pub end: Option<End>,
}

const NOWHERE: (usize, usize) = (usize::MAX, usize::MAX);

impl<'a> Walker<'a> {
    pub fn new(medium: &'a Medium, heading: Heading, from: &Node) -> Self {
        let node = Node::start(from.at, from.cell);
        Self { medium, heading, node, left: NOWHERE, last: (from.cell, 0.0), end: None }
    }

    /// Moves to the next border. A step may have no length.
    #[inline(always)]
    pub fn step(&mut self) {
        let (medium, Node { at, cell: cell @ (row, column), .. }) = (self.medium, self.node);
        let direction =
            self.heading.direction(medium.cells[row * medium.columns() + column].tan_friction);
        // Each step waits on the last, so the choice of border is kept free of divisions. The signs
        // seldom change along a line, and as branches they need not be waited for.
        let ahead = |edges: &[f64], index: usize, direction: f64| {
            if direction.is_sign_positive() {
                (edges[index + 1], index + 1)
            } else {
                (*std::hint::black_box(&edges[index]), index.wrapping_sub(1))
            }
        };
        let (edge_x, next_column) = ahead(&medium.x_edges, column, direction.x);
        let (edge_z, next_row) = ahead(&medium.z_edges, row, direction.z);
        let (edge, beside, beyond) =
            (Point::new(edge_x, edge_z), (row, next_column), (next_row, column));
        let gap = Point::new(edge.x - at.x, edge.z - at.z);
        let sideways =
            (gap.x * direction.z).abs() < (gap.z * direction.x).abs() || direction.z == 0.0;
        let (to_side, to_level) = (gap.x * direction.x.recip(), gap.z * direction.z.recip());
        let select = |a: f64, b: f64| std::hint::select_unpredictable(sideways, a, b);
        let effort = select(to_side, to_level);
        let next = std::hint::select_unpredictable(sideways, beside, beyond);
        if next == self.left {
            return self.slide(edge, sideways, if sideways { beyond } else { beside });
        }
        let to = Point::new(
            select(edge.x, at.x + effort * direction.x),
            select(at.z + effort * direction.z, edge.z),
        );
        self.left = cell;
        self.advance(to, cell, effort, next);
    }

    /// Both cells send the line back to their border, so it runs along it to the next corner. The
    /// jump then opens by more than the lower friction angle, and in that cell dissipates
    /// c·cot φ·length·|normal jump| (Chen 1975).
    #[cold]
    fn slide(&mut self, edge: Point, vertical: bool, next: (usize, usize)) {
        let (medium, at, along) = (self.medium, self.node.at, self.heading.along);
        let tan = |(row, column): (usize, usize)| {
            medium.cells[row * medium.columns() + column].tan_friction
        };
        let host = if tan(self.left) < tan(self.node.cell) { self.left } else { self.node.cell };
        let (to, opening) = match vertical {
            true => (Point::new(at.x, edge.z), along.x),
            false => (Point::new(edge.x, at.z), along.z),
        };
        self.left = NOWHERE;
        self.advance(to, host, at.distance(to) * opening.abs() / tan(host), next);
        if !self.node.dissipation.is_finite() {
            self.end = Some(End::Blocked);
        }
    }

    #[inline(always)]
    fn advance(&mut self, to: Point, host: (usize, usize), effort: f64, next: (usize, usize)) {
        self.node = self.node.moved(self.medium, to, host, effort);
        self.last = (host, effort);
        if next.0 < self.medium.gradients.len() && next.1 < self.medium.columns() {
            self.node.cell = next;
        } else {
            self.end = Some(if next.0 == usize::MAX { End::Surface } else { End::Blocked });
        }
    }
}

/// A step of a line: where it starts, and what it costs.
#[derive(Clone, Copy)]
pub struct Segment {
    pub from: Node,
    to: Point,
    host: (usize, usize),
    effort: f64,
}

impl Segment {
    #[inline(always)]
    pub fn next(walker: &mut Walker) -> Self {
        let from = walker.node;
        walker.step();
        Self { from, to: walker.node.at, host: walker.last.0, effort: walker.last.1 }
    }

    fn node_at(&self, medium: &Medium, share: f64) -> Node {
        let (from, to) = (self.from.at, self.to);
        let at = Point::new(from.x + share * (to.x - from.x), from.z + share * (to.z - from.z));
        self.from.moved(medium, at, self.host, share * self.effort)
    }

    /// The shares of the two segments at which they cross.
    #[inline(always)]
    fn crossing(&self, other: &Self) -> Option<(f64, f64)> {
        const SHARES: std::ops::RangeInclusive<f64> = -CROSSING_PLAY..=1.0 + CROSSING_PLAY;
        let span = |a: Point, b: Point| Point::new(b.x - a.x, b.z - a.z);
        let cross = |a: Point, b: Point| a.x * b.z - a.z * b.x;
        let (own, others) = (span(self.from.at, self.to), span(other.from.at, other.to));
        let (gap, inverse) = (span(self.from.at, other.from.at), 1.0 / cross(own, others));
        let shares = (cross(gap, others) * inverse, cross(gap, own) * inverse);
        (SHARES.contains(&shares.0) & SHARES.contains(&shares.1)).then_some(shares)
    }
}

/// Where a base first meets a ray: the base's node there, and the ray's.
///
/// The ray's segments are left in `trail`, and each of the base's corners is given to `corner`.
#[inline(always)]
pub fn meet(
    mut base: Walker,
    mut ray: Walker,
    trail: &mut Vec<Segment>,
    mut corner: impl FnMut(Point),
) -> Option<(Node, Node)> {
    // A ray always advances along its jump, as φ < 90°. So only those of its segments that are
    // level with the base's in that direction can be crossed, and it is traced no farther.
    let (medium, axis) = (ray.medium, ray.heading.along);
    let level = |point: Point| point.x * axis.x + point.z * axis.z;
    trail.clear();
    trail.push(Segment::next(&mut ray));
    let mut first = 0;
    while base.end.is_none() {
        let segment = Segment::next(&mut base);
        corner(segment.from.at);
        let (from, to) = (level(segment.from.at), level(segment.to));
        let (low, high) = if from < to { (from, to) } else { (to, from) };
        while ray.end.is_none() && level(ray.node.at) <= high {
            trail.push(Segment::next(&mut ray));
        }
        while first > 0 && level(trail[first].from.at) > low {
            first -= 1;
        }
        while first + 1 < trail.len() && level(trail[first].to) < low {
            first += 1;
        }
        let level_with = (first..trail.len()).take_while(|&k| level(trail[k].from.at) <= high);
        let crossings = level_with.filter_map(|k| Some((segment.crossing(&trail[k])?, k)));
        if let Some((shares, k)) = crossings.min_by(|a, b| a.0.0.total_cmp(&b.0.0)) {
            trail.truncate(k + 1);
            return Some((segment.node_at(medium, shares.0), trail[k].node_at(medium, shares.1)));
        }
    }
    None
}
