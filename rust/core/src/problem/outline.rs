//! The lines that a mesh must follow: the soil's boundary, and the breaks within it that matter.

use super::Setting;
use crate::Point;
use crate::ground::{Ground, Stratum};
use crate::mesh::{Line, between, span};

/// Breaks beyond this number cross the elements, which keeps the bounds strict.
const MOST_BREAKS: usize = 16;
/// The velocity may jump along a break at which the strength changes by this share of its sum.
const SLIP_CONTRAST: f64 = 0.15;
/// Rows of cells whose means differ by this share of their sum count as a break.
const ROW_CONTRAST: f64 = 0.3;
/// Two depths within this share of the footing's width differ by rounding alone.
const ROUNDING: f64 = 1e-12;
/// A break that may cross elements is left out if another line is this near, in footing widths.
const CROWDED: f64 = 5e-4;

#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub ends: [Point; 2],
    pub line: Line,
}

impl Segment {
    /// A level one is cut in two where it passes `x`.
    fn split_at(self, x: f64) -> Vec<Self> {
        let [start, end] = self.ends;
        if start.z != end.z || x <= start.x.min(end.x) || start.x.max(end.x) <= x {
            return vec![self];
        }
        let middle = Point::new(x, start.z);
        vec![Self { ends: [start, middle], ..self }, Self { ends: [middle, end], ..self }]
    }

    pub fn distance(&self, point: Point) -> f64 {
        let [start, end] = self.ends;
        let (x, z) = (end.x - start.x, end.z - start.z);
        let along = ((point.x - start.x) * x + (point.z - start.z) * z) / (x * x + z * z);
        point.distance(between(start, end, along.clamp(0.0, 1.0)))
    }
}

struct Break {
    depth: f64,
    /// The change of strength over its sum.
    contrast: f64,
    is_step: bool,
    /// No element may cross it.
    is_strict: bool,
}

impl Setting<'_> {
    /// The soil's corners in order, each with the line that starts at it.
    fn corners(&self) -> Vec<(Point, Line)> {
        let (half, depth) = (0.5 * self.footing.width, self.footing.depth);
        let mut corners = match self.is_mirrored {
            true => vec![(0.0, depth, Line::Base)],
            false => vec![
                (self.left, 0.0, Line::Surface),
                (-half, 0.0, Line::Face),
                (-half, depth, Line::Base),
            ],
        };
        corners.extend([(half, depth, Line::Face), (half, 0.0, Line::Surface)]);
        if let Some(slope) = self.ground.slope {
            corners.push((slope.crest, 0.0, Line::Surface));
            corners.push((slope.toe, slope.height, Line::Surface));
        }
        corners.extend([
            (self.right, self.ground.surface(self.right), Line::Wall),
            (self.right, self.floor, Line::Floor),
            (self.left, self.floor, if self.is_mirrored { Line::Axis } else { Line::Wall }),
        ]);
        corners.into_iter().map(|(x, z, line)| (Point::new(x, z), line)).collect()
    }

    /// Segments that meet only at their ends.
    pub(super) fn segments(&self) -> Vec<Segment> {
        let (corners, levels) = (self.corners(), self.levels());
        let mut segments = Vec::new();
        for (index, &(start, line)) in corners.iter().enumerate() {
            let end = corners[(index + 1) % corners.len()].0;
            let [top, bottom] = span([start.z, end.z]);
            let crossed = levels.iter().map(|level| level.0).filter(|&z| top < z && z < bottom);
            let on_it =
                |z: f64| Point::new(between(start, end, (z - start.z) / (end.z - start.z)).x, z);
            let mut points: Vec<Point> = crossed.map(on_it).chain([start, end]).collect();
            points.sort_by(|a, b| a.distance(start).total_cmp(&b.distance(start)));
            let pairs = points.windows(2).filter(|pair| pair[0] != pair[1]);
            segments.extend(pairs.map(|pair| Segment { ends: [pair[0], pair[1]], line }));
        }
        for (depth, line) in levels {
            self.join(&mut segments, line, |point| point.z == depth);
        }
        for x in self.water_bends(&segments) {
            segments = segments.into_iter().flat_map(|segment| segment.split_at(x)).collect();
            self.join(&mut segments, Line::Inner, |point| point.x == x);
        }
        segments
    }

    /// Adds the parts within the soil of a straight line through the segments' ends that are on it.
    fn join(&self, segments: &mut Vec<Segment>, line: Line, is_on_it: impl Fn(&Point) -> bool) {
        let mut points: Vec<Point> =
            segments.iter().flat_map(|at| at.ends).filter(is_on_it).collect();
        points.sort_by(|a, b| (a.x + a.z).total_cmp(&(b.x + b.z)));
        points.dedup();
        for ends in points.windows(2).map(|pair| [pair[0], pair[1]]) {
            let is_same = |other: &Segment| ends.iter().all(|end| other.ends.contains(end));
            if self.holds(between(ends[0], ends[1], 0.5)) && !segments.iter().any(is_same) {
                segments.push(Segment { ends, line });
            }
        }
    }

    /// The pore pressure bends under the toe, and under where the water table meets the face. Sand
    /// on a bare face has no strength to spare for an element that lies across that.
    fn water_bends(&self, segments: &[Segment]) -> Vec<f64> {
        let Some((slope, table)) = self.ground.wet_face() else { return Vec::new() };
        let ends = segments.iter().filter(|at| at.line == Line::Surface).flat_map(|at| at.ends);
        let is_on_face = |end: &Point| (slope.crest..=slope.toe).contains(&end.x);
        let nearest = ends
            .filter(is_on_face)
            .min_by(|a, b| (a.z - table).abs().total_cmp(&(b.z - table).abs()));
        nearest.map(|end| end.x).into_iter().chain([slope.toe]).collect()
    }

    /// Whether a point is in the soil that is analysed.
    pub(super) fn holds(&self, point: Point) -> bool {
        let in_footing = point.x.abs() < 0.5 * self.footing.width && point.z < self.footing.depth;
        let in_box = self.left < point.x && point.x < self.right && point.z < self.floor;
        in_box && !in_footing && point.z > self.ground.surface(point.x)
    }

    /// The depths that get a line, the strongest contrasts nearest the base first.
    fn levels(&self) -> Vec<(f64, Line)> {
        let (width, base) = (self.footing.width, self.footing.depth);
        let mut breaks = breaks(self.ground, width);
        breaks.retain(|each| each.depth < self.floor * (1.0 - 1e-9));
        let rank = |each: &Break| match each.is_strict {
            true => f64::INFINITY,
            false => each.contrast / (0.5 * width + (each.depth - base).abs()),
        };
        breaks.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
        let corners: Vec<f64> = self.corners().iter().map(|corner| corner.0.z).collect();
        let mut levels: Vec<(f64, Line)> = Vec::new();
        let own_rows = (0..self.ground.strata.len()).flat_map(|at| self.ground.own_row_edges(at));
        let most = MOST_BREAKS + own_rows.count();
        for each in breaks {
            let near = |room: f64| move |&depth: &f64| (depth - each.depth).abs() <= room * width;
            let depth = corners.iter().copied().find(near(ROUNDING)).unwrap_or(each.depth);
            let others = corners.iter().copied().filter(|&corner| corner != depth);
            let mut taken = levels.iter().map(|level| level.0).chain(others);
            let room =
                if each.is_strict || each.contrast > SLIP_CONTRAST { ROUNDING } else { CROWDED };
            let is_wanted = each.is_strict || (each.contrast > 0.0 && levels.len() < most);
            if is_wanted && depth > 0.0 && !taken.any(|other| near(room)(&other)) {
                let slips = each.is_step && each.contrast > SLIP_CONTRAST;
                levels.push((depth, if slips { Line::Seam } else { Line::Inner }));
            }
        }
        levels
    }
}

fn breaks(ground: &Ground, width: f64) -> Vec<Break> {
    let depths = ground.breaks();
    let of_trends = depths.windows(2).map(|pair| trend_break(ground, pair[0], pair[1], width));
    let mut breaks: Vec<Break> = of_trends.collect();
    let Some(cells) = ground.cells else { return breaks };
    // Refinement finds the cells' own edges, so there only a strong contrast needs a line.
    let on_edge = |depth: f64| {
        let rows = depth / cells.grid.cell;
        ground.has_factors() && depth <= cells.grid.depth() && (rows - rows.round()).abs() < 1e-9
    };
    breaks.retain(|each| each.is_strict || each.contrast > SLIP_CONTRAST || !on_edge(each.depth));
    for row in 1..cells.grid.nz {
        let depth = row as f64 * cells.grid.cell;
        let stratum = &ground.strata[ground.stratum_at(depth)];
        let contrast = row_contrast(stratum, row);
        if contrast > ROW_CONTRAST && stratum.row_height.is_none() {
            breaks.push(Break { depth, contrast, is_step: true, is_strict: false });
        }
    }
    // Bisection would need elements as short as a stratum's own rows are thin, to find their edges.
    for (index, stratum) in ground.strata.iter().enumerate().filter(|_| ground.has_factors()) {
        for (above, depth) in ground.own_row_edges(index).enumerate() {
            let contrast = row_contrast(stratum, above + 1);
            breaks.push(Break { depth, contrast, is_step: true, is_strict: true });
        }
    }
    breaks
}

/// Between the mean factors of a row and of the one above it.
fn row_contrast(stratum: &Stratum, row: usize) -> f64 {
    let factors = [&stratum.cohesion.factors, &stratum.friction.factors].into_iter().flatten();
    factors.map(|all| change(all.row(row - 1).sum(), all.row(row).sum())).fold(0.0, f64::max)
}

fn change(above: f64, below: f64) -> f64 {
    if above == below { 0.0 } else { (above - below).abs() / (above + below) }
}

/// The break at `depth`, under the one at `previous`.
fn trend_break(ground: &Ground, previous: f64, depth: f64, width: f64) -> Break {
    let strata = [previous, depth].map(|inside| &ground.strata[ground.stratum_at(inside)]);
    let layers = |of: fn(&Stratum) -> &crate::Profile| {
        [of(strata[0]).layer_at(previous), of(strata[1]).layer_at(depth)]
    };
    let (cohesion, friction) = (layers(|at| &at.cohesion.trend), layers(|at| &at.friction.trend));
    let (mut step, mut bend) = (0.0f64, 0.0f64);
    for [above, below] in [cohesion, friction] {
        let values = [above, below].map(|layer| layer.at(depth).max(0.0));
        let kink = 0.05 * width * (below.gradient - above.gradient).abs();
        step = step.max(change(values[0], values[1]));
        bend = bend.max(change(values[0] + values[1] + kink, values[0] + values[1]));
    }
    let has_friction = friction.map(|layer| layer.value > 0.0 || layer.gradient > 0.0);
    let is_drained = has_friction.contains(&true);
    let weights_differ = strata[0].unit_weight != strata[1].unit_weight;
    // The confinement of sand bends with the weight.
    if is_drained && (weights_differ || ground.water_table == Some(depth)) {
        bend = bend.max(0.5 * SLIP_CONTRAST);
    }
    let vanishes = friction.iter().any(|layer| layer.at(depth) <= 1e-12);
    let loads_the_face = weights_differ && ground.slope.is_some_and(|slope| depth < slope.height);
    Break {
        depth,
        contrast: step.max(bend),
        is_step: step >= bend,
        is_strict: (is_drained && vanishes)
            || strata[0].locus != strata[1].locus
            || loads_the_face
            || ground.wet_face().is_some_and(|(_, table)| table == depth),
    }
}
