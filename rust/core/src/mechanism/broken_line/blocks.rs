//! From a design's angles to its lines, velocities and work.

use std::f64::consts::PI;

use super::design::{Family, Kind, Layout};
use super::line::{End, Heading, Node, Segment, Walker, meet};
use super::lockstep::Lockstep;
use super::medium::Medium;
use crate::{CellGround, PlainGround, Point};

/// Per unit settlement rate, in kN/m. The three add up to the load.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    pub cohesion: f64,
    pub weight: f64,
    pub surcharge: f64,
}

impl Work {
    pub fn total(&self) -> f64 {
        self.cohesion + self.weight + self.surcharge
    }
}

/// The border between two blocks.
#[derive(Clone, Debug)]
pub struct Line {
    pub points: Vec<Point>,
    /// The blocks on its two sides. The wedge is 0, and `None` is the ground at rest.
    pub blocks: (usize, Option<usize>),
}

#[derive(Clone, Debug)]
pub struct Mechanism {
    pub family: Family,
    pub work: Work,
    pub lines: Vec<Line>,
    /// Each block's velocity and area: the wedge, then each fan's blocks outwards, the right first.
    /// In Hill's mechanism each fan follows its own wedge.
    pub blocks: Vec<(Point, f64)>,
}

impl Mechanism {
    /// In m³ per m of footing.
    pub fn volume(&self) -> f64 {
        self.blocks.iter().map(|block| block.1).sum()
    }

    /// Whether it comes within half a cell of the grid's sides or base.
    pub fn touches_wall(&self, ground: &PlainGround) -> bool {
        let PlainGround::Cells(CellGround { grid, .. }) = ground else { return false };
        let room = |point: &Point| (grid.half_width() - point.x.abs()).min(grid.depth() - point.z);
        self.lines.iter().flat_map(|line| &line.points).any(|point| room(point) < 0.5 * grid.cell)
    }
}

/// Evaluates designs of one layout on one ground.
pub struct Builder<'a> {
    pub layout: Layout,
    /// The ground as each fan sees it, with the fan on the right.
    media: [&'a Medium; 2],
    /// The wedge's corners on the surface, which are the same in both.
    edges: [Node; 2],
    unit_weight: f64,
    surcharge: f64,
    /// `None` on a half-space, whose layers are no grid.
    lockstep: Option<Lockstep>,
    trail: Vec<Segment>,
    /// What `describe` collects; a search leaves it out.
    record: Option<Mechanism>,
}

/// A velocity as its speed and the (sin, cos) of its direction.
type Velocity = (f64, (f64, f64));

/// The next block's speed and the size of the jump, from v′·e(a′) = v·e(a) − w·e(β).
/// `None` unless the block moves forwards and the jump opens.
fn hodograph((speed, a): Velocity, beta: (f64, f64), next: (f64, f64)) -> Option<(f64, f64)> {
    let sine = |to: (f64, f64), from: (f64, f64)| to.0 * from.1 - to.1 * from.0;
    let (ahead, turn, across) = (sine(beta, a), sine(a, next), sine(beta, next));
    (ahead > 0.0 && turn >= 0.0 && across > 0.0)
        .then(|| (speed * ahead / across, speed * turn / across))
}

impl<'a> Builder<'a> {
    /// `media` are the ground and its mirror image. `span` is the part of the footing that the wedge
    /// carries, with the fan on its right. Two fans need the whole footing.
    pub fn new(
        layout: Layout,
        [plain, mirrored]: [&'a Medium; 2],
        ground: &PlainGround,
        span: [f64; 2],
    ) -> Self {
        let leftwards = layout.kind == Kind::OneSided { leftwards: true };
        let edge = |x: f64| Node::start(Point::new(x, 0.0), plain.locate(Point::new(x, 0.0)));
        let media = if leftwards { [mirrored, plain] } else { [plain, mirrored] };
        let lockstep = match ground {
            PlainGround::Cells(cells) => Some(Lockstep::new(layout, media, cells, span)),
            PlainGround::Layered(_) => None,
        };
        Self {
            layout,
            media,
            lockstep,
            edges: span.map(edge),
            unit_weight: ground.unit_weight(),
            surcharge: ground.surcharge(),
            trail: Vec::new(),
            record: None,
        }
    }

    /// The load in kN/m, or infinity if the design is not admissible.
    pub fn load(&mut self, design: &[f64]) -> f64 {
        self.partial_load(design, [true; 2])
    }

    /// The load without the fans that are not chosen. Given the wedge, the fans are independent.
    pub fn partial_load(&mut self, design: &[f64], fans: [bool; 2]) -> f64 {
        self.work::<false>(design, fans).map_or(f64::INFINITY, |work| work.total())
    }

    /// The same for designs laid end to end, several times as fast as one by one.
    pub fn partial_loads(&mut self, designs: &[f64], fans: [bool; 2], loads: &mut [f64]) {
        match &self.lockstep {
            Some(lockstep) => lockstep.partial_loads(designs, fans, loads),
            None => loads.fill(f64::NAN),
        }
        for (design, load) in designs.chunks(self.layout.dimension()).zip(loads) {
            if load.is_nan() {
                *load = self.partial_load(design, fans);
            }
        }
    }

    pub fn describe(&mut self, design: &[f64]) -> Option<Mechanism> {
        let (family, work) = (Family::OneWedge(self.layout.kind), Work::default());
        self.record = Some(Mechanism { family, work, lines: Vec::new(), blocks: Vec::new() });
        let work = self.work::<true>(design, [true; 2])?;
        self.record.take().map(|mechanism| Mechanism { work, ..mechanism })
    }

    fn work<const RECORD: bool>(&mut self, design: &[f64], fans: [bool; 2]) -> Option<Work> {
        let layout = self.layout;
        let (sin, cos) = layout.wedge(design).sin_cos();
        if sin <= 0.0 {
            return None;
        }
        let (speed, two_fans) = (1.0 / sin, layout.fans() == 2);
        let first_ray = |fan| layout.fan(design, fan).0[0];
        // The left fan's first ray bends as a base does, and closes the wedge in a base's place.
        let closing = if two_fans { (PI - first_ray(1)).sin_cos() } else { (sin, cos) };
        let ray = Heading::ray(first_ray(0).sin_cos());
        let left_side = (0, two_fans.then_some(layout.blocks + 1));
        let (left, right) = self.meet::<RECORD>(
            0,
            &self.edges[0].clone(),
            Heading::base(closing),
            ray,
            [left_side, (0, Some(1))],
        )?;

        let mut work = Work::default();
        self.add_block::<RECORD>(0, &mut work, (speed, (sin, cos)), left.moment - right.moment);
        if fans[0] {
            self.add_fan::<RECORD>(
                0,
                &mut work,
                design,
                (speed, (sin, cos)),
                Node { cell: left.cell, ..right },
            )?;
        }
        if !two_fans {
            work.cohesion += speed * left.dissipation;
        } else if fans[1] {
            let cell = (left.cell.0, self.media[0].columns() - 1 - left.cell.1);
            let image = Node { at: left.at.mirrored(), moment: -left.moment, cell, ..left };
            self.add_fan::<RECORD>(1, &mut work, design, (speed, (sin, -cos)), image)?;
        }
        work.total().is_finite().then_some(work)
    }

    /// `ray` is the end of the fan's first ray, at the wedge's tip.
    fn add_fan<const RECORD: bool>(
        &mut self,
        fan: usize,
        work: &mut Work,
        design: &[f64],
        mut velocity: Velocity,
        mut ray: Node,
    ) -> Option<()> {
        let (rays, directions) = self.layout.fan(design, fan);
        let mut beta = rays[0].sin_cos();
        for (j, direction) in directions.iter().enumerate() {
            let (block, direction) = (fan * rays.len() + j + 1, direction.sin_cos());
            let (speed, jump) = hodograph(velocity, beta, direction)?;
            velocity = (speed, direction);
            let heading = Heading::base(direction);
            let (base, next_ray) = match rays.get(j + 1) {
                Some(next) => {
                    beta = next.sin_cos();
                    let sides = [(block, None), (block, Some(block + 1))];
                    self.meet::<RECORD>(fan, &ray, heading, Heading::ray(beta), sides)?
                }
                None => {
                    let exit = self.surface::<RECORD>(fan, &ray, heading, block)?;
                    work.surcharge -=
                        self.surcharge * (exit.at.x - self.edges[1].at.x) * speed * direction.0;
                    (exit, Node::default())
                }
            };
            work.cohesion += jump * ray.dissipation + speed * base.dissipation;
            self.add_block::<RECORD>(
                fan,
                work,
                velocity,
                ray.moment + base.moment - next_ray.moment,
            );
            ray = Node { at: base.at, cell: base.cell, ..next_ray };
        }
        Some(())
    }

    fn add_block<const RECORD: bool>(
        &mut self,
        fan: usize,
        work: &mut Work,
        (speed, (sin, cos)): Velocity,
        area: f64,
    ) {
        work.weight -= self.unit_weight * area * speed * sin;
        if RECORD {
            let velocity = self.unmirrored(fan, Point::new(speed * cos, speed * sin));
            self.record.iter_mut().for_each(|record| record.blocks.push((velocity, area)));
        }
    }

    /// Where a base from `from` meets a ray from the fan's edge. `sides` are each line's blocks.
    fn meet<const RECORD: bool>(
        &mut self,
        fan: usize,
        from: &Node,
        base: Heading,
        ray: Heading,
        sides: [(usize, Option<usize>); 2],
    ) -> Option<(Node, Node)> {
        let base = Walker::new(self.media[fan], base, from);
        let ray = Walker::new(self.media[fan], ray, &self.edges[1]);
        let mut corners = Vec::new();
        let ends =
            meet(base, ray, &mut self.trail, |corner| corners.extend(RECORD.then_some(corner)))?;
        if RECORD {
            let ray_corners = self.trail.iter().map(|segment| segment.from.at).collect();
            self.add_line(fan, corners, ends.0.at, sides[0]);
            self.add_line(fan, ray_corners, ends.0.at, sides[1]);
        }
        Some(ends)
    }

    /// Where the last base comes up, which must be beyond the footing.
    fn surface<const RECORD: bool>(
        &mut self,
        fan: usize,
        from: &Node,
        heading: Heading,
        block: usize,
    ) -> Option<Node> {
        let (mut base, mut corners) = (Walker::new(self.media[fan], heading, from), Vec::new());
        while base.end.is_none() {
            corners.extend(RECORD.then_some(base.node.at));
            base.step();
        }
        if RECORD {
            self.add_line(fan, corners, base.node.at, (block, None));
        }
        (base.end == Some(End::Surface) && base.node.at.x > self.edges[1].at.x).then_some(base.node)
    }

    fn add_line(
        &mut self,
        fan: usize,
        mut points: Vec<Point>,
        end: Point,
        blocks: (usize, Option<usize>),
    ) {
        points.push(end);
        points.dedup();
        let points = points.into_iter().map(|point| self.unmirrored(fan, point)).collect();
        if let Some(record) = &mut self.record {
            record.lines.push(Line { points, blocks });
        }
    }

    fn unmirrored(&self, fan: usize, point: Point) -> Point {
        let mirrored = fan == 1 || self.layout.kind == Kind::OneSided { leftwards: true };
        if mirrored { point.mirrored() } else { point }
    }
}
