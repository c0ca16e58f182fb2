//! A footing on a ground, the box of soil that is analysed, and the [`Problem`] on any mesh of it.

use super::far_field::far_field;
use super::interface::Lining;
use super::planes::Patchwork;
use super::{Actions, Body, Face, Interface, Loading, Material, Problem};
use crate::criterion::Contact;
use crate::ground::Ground;
use crate::mesh::{Edge, Line, Mesh, Side};
use crate::{Footing, Interrupt, Point, Result};

/// The box of a half-space is at most this many footing widths deep, before it is enlarged.
const DEEPEST_BOX: f64 = 4096.0;
/// How many times the sizes of the slope, the footing and the grid a half-space's box is.
const ROOM: [f64; 3] = [8.0, 8.0, 1.5];

/// The first mesh's elements beside the footing, in its widths: on cells; and without them, on most
/// soil and on soil with no strength at the surface.
const FINEST_ON_CELLS: f64 = 0.75;
const FINEST: [f64; 2] = [1.0 / 4.0, 1.0 / 32.0];

/// A corner round which stress and velocity turn.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pole {
    pub at: Point,
    /// The size of the first mesh's elements beside it.
    pub finest: f64,
}

#[derive(Clone)]
pub struct Setting<'a> {
    pub footing: Footing,
    pub ground: &'a Ground,
    pub loading: &'a Loading,
    /// Only x ≥ 0 is analysed. The problem is convex, so if it is symmetric its solution is too.
    pub is_mirrored: bool,
    /// The limits of the box.
    pub left: f64,
    pub right: f64,
    pub floor: f64,
    /// A rough capacity under a vertical load, above the overburden, in kPa.
    pub bearing: f64,
    /// About how far from a pole the soil yields.
    pub(super) plastic_reach: f64,
    pub(super) poles: Vec<Pole>,
    has_factors: bool,
}

impl<'a> Setting<'a> {
    pub fn new(footing: Footing, ground: &'a Ground, loading: &'a Loading) -> Self {
        let Footing { width, depth, .. } = footing;
        let under = |share: f64| ground.soil_at(Point::new(0.0, depth + share * width));
        let reach =
            [0.01, 0.5, 1.0].map(|share| under(share).reach()).into_iter().fold(1.0, f64::max);
        let mut setting = Self {
            footing,
            ground,
            loading,
            is_mirrored: loading.is_symmetric && ground.is_symmetric(),
            left: 0.0,
            right: 0.0,
            floor: 0.0,
            bearing: rough_bearing(&footing, ground),
            plastic_reach: 2.0 * reach * (width + depth),
            poles: Vec::new(),
            has_factors: ground.has_factors(),
        };
        setting.poles = setting.poles();
        match ground.cells.filter(|cells| !cells.open) {
            Some(cells) => setting.boxed(cells.grid.half_width(), cells.grid.depth()),
            None => {
                let side = setting.half_space_side();
                setting.boxed(side, side)
            }
        }
    }

    fn boxed(self, half_width: f64, floor: f64) -> Self {
        let left = if self.is_mirrored { 0.0 } else { -half_width };
        Self { left, right: half_width, floor, ..self }
    }

    pub fn enlarged(self) -> Self {
        let side = 4.0 * self.floor;
        self.boxed(side, side)
    }

    /// Under the box the load goes down in columns, so the weakest clay sets its width.
    fn half_space_side(&self) -> f64 {
        let (ground, width) = (self.ground, self.footing.width);
        let soils = ground.breaks().into_iter().map(|top| {
            let inside = Point::new(0.0, top);
            ground.soil_like(inside, Point::new(0.0, top.max(self.plastic_reach)))
        });
        let clays = soils.filter(|soil| soil.friction == 0.0 && soil.cohesion > 0.0);
        let for_columns =
            clays.map(|soil| width * self.bearing / soil.cohesion).fold(0.0, f64::max);
        let sizes = [
            ground.slope.map_or(0.0, |slope| slope.toe.max(slope.height)),
            self.footing.depth,
            ground
                .cells
                .filter(|_| self.has_factors)
                .map_or(0.0, |cells| cells.grid.half_width().max(cells.grid.depth())),
        ];
        let for_sizes = sizes.into_iter().zip(ROOM).map(|(size, room)| size * room);
        let side = for_sizes.fold(for_columns.min(DEEPEST_BOX * width), f64::max);
        let side = side.max(2.0 * self.plastic_reach + 2.0 * width);
        self.unit() * (side / self.unit()).log2().ceil().exp2()
    }

    fn poles(&self) -> Vec<Pole> {
        let Footing { width, depth, .. } = self.footing;
        let finest = width
            * match (self.has_factors, self.has_bare_sand()) {
                (true, _) => FINEST_ON_CELLS,
                (false, is_bare) => FINEST[usize::from(is_bare)],
            };
        let sides = if self.is_mirrored { &[0.5][..] } else { &[0.5, -0.5] };
        let mut poles: Vec<Pole> = Vec::new();
        let mut add = |x: f64, z: f64, finest: f64| {
            if poles.iter().all(|pole| pole.at != Point::new(x, z)) {
                poles.push(Pole { at: Point::new(x, z), finest });
            }
        };
        sides.iter().for_each(|side| add(side * width, depth, finest));
        sides.iter().for_each(|side| add(side * width, 0.0, finest.max(depth / 4.0)));
        if let Some(slope) = self.ground.slope {
            add(slope.crest, 0.0, finest.max(slope.height.min(slope.crest) / 4.0));
            add(slope.toe, slope.height, finest.max(slope.height / 4.0));
        }
        poles
    }

    /// Whether the soil at the base's edges has far less strength than that a width under them.
    fn has_bare_sand(&self) -> bool {
        let Footing { width, depth, .. } = self.footing;
        let at = |down: f64| {
            self.ground.soil_at(Point::new(0.5 * width, depth + down)).bearing(0.0, 0.0)
        };
        at(1e-6 * width) < 0.1 * at(width)
    }

    /// Whether friction matters to the failure.
    pub fn is_frictional(&self) -> bool {
        let Footing { width, depth, .. } = self.footing;
        let under = [0.01, 0.2, 0.5].map(|share| depth + share * width);
        let face = self.ground.slope.map(|slope| [0.25, 0.75].map(|share| share * slope.height));
        let mut depths = under.into_iter().chain([0.5 * depth]).chain(face.into_iter().flatten());
        depths.any(|z| self.ground.soil_at(Point::new(0.0, z)).friction > 0.0)
    }

    pub fn follows_cells(&self) -> bool {
        self.has_factors
    }

    /// The length of which the first mesh's coordinates are round multiples.
    pub(super) fn unit(&self) -> f64 {
        let cells = self.ground.cells.filter(|_| self.has_factors);
        cells.map_or(0.5 * self.footing.width, |cells| cells.grid.cell)
    }

    /// A corner of cells at or beside the footing's centre.
    pub(super) fn origin(&self) -> Point {
        let cells = self.ground.cells.filter(|_| self.has_factors);
        Point::new(cells.map_or(0.0, |at| 0.5 * (at.grid.nx % 2) as f64 * at.grid.cell), 0.0)
    }

    pub fn is_pole(&self, point: Point) -> bool {
        self.poles.iter().any(|pole| pole.at == point)
    }

    pub fn distance_to_pole(&self, point: Point) -> f64 {
        self.poles.iter().map(|pole| pole.at.distance(point)).fold(f64::INFINITY, f64::min)
    }

    /// The share of the footing that is analysed.
    pub fn share(&self) -> f64 {
        if self.is_mirrored { 0.5 } else { 1.0 }
    }

    /// The actions on the whole footing, from those on the part that is analysed.
    pub fn whole(&self, part: Actions) -> Actions {
        if self.is_mirrored { Actions::vertical(2.0 * part.0[0]) } else { part }
    }

    /// The actions under which the overburden alone is in equilibrium with the footing.
    pub fn floating(&self) -> Actions {
        let Footing { width, depth, unit_weight, .. } = self.footing;
        Actions::vertical(width * (self.ground.overburden(depth) - unit_weight * depth))
    }

    /// The rough capacity, or the pressure of any held actions if that is less: on rock, what resists
    /// sliding or overturning is a light load, and not the rock.
    pub fn least_pressure(&self) -> f64 {
        let width = self.footing.width;
        let weight = self.footing.unit_weight * self.footing.depth;
        let held = self.loading.held.size(width) / width + weight;
        if held > 0.0 { self.bearing.min(held) } else { self.bearing }
    }

    /// The loading's value for each kPa of a [`Problem`]'s.
    pub fn value_per_pressure(&self) -> f64 {
        self.loading.driven.size(self.footing.width) * self.footing.width
    }

    fn body(&self) -> Body {
        let (width, loading) = (self.footing.width, self.loading);
        let unit = |motion: &super::Motion| motion.times(1.0 / motion.size(width));
        Body {
            centre: Point::new(0.0, self.footing.depth),
            driven: unit(&loading.driven),
            free: loading.free.iter().filter(|_| !self.is_mirrored).map(unit).collect(),
            dead: loading.held.plus(-1.0, self.floating()).times(self.share()),
            width: width * self.share(),
        }
    }

    /// `expected` gives about the least mean stress in each element, where that is known.
    pub fn problem(
        &self,
        mesh: Mesh,
        degree: usize,
        stress: f64,
        expected: impl Fn(usize) -> Option<f64>,
        interrupt: &Interrupt,
    ) -> Result<Problem> {
        let (breaks, mut patches) = (self.ground.breaks(), Patchwork::default());
        let mut materials = Vec::with_capacity(mesh.triangles.len());
        let mut interfaces: Vec<Option<Interface>> = mesh.edges.iter().map(|_| None).collect();
        for triangle in 0..mesh.triangles.len() {
            interrupt.check()?;
            assert!(mesh.area(triangle) > 0.0, "a triangle has collapsed");
            let corners = mesh.corners(triangle);
            patches.fill(corners, |pieces| self.ground.cut(corners, &breaks, pieces));
            let material = Material::new(self.ground, &patches, degree, expected(triangle));
            for (side, index) in mesh.triangle_edges[triangle].into_iter().enumerate() {
                let (edge, within) = (&mesh.edges[index], Side { triangle, side });
                let Some(face) = self.face(&mesh, edge) else { continue };
                let shear = material.locus.shear_on(mesh.normal(edge));
                let lining = Lining::new(face, &patches, side, within != edge.inner, shear);
                let (inner, outer) = (lining.inner(), lining.outer());
                // A slip may lie just within either triangle, so it takes the weaker.
                let is_weaker =
                    |other: &Interface| strength(&outer, stress) < strength(&other.outer, stress);
                if interfaces[index].as_ref().is_none_or(is_weaker) {
                    interfaces[index] = Some(Interface { edge: index, inner, outer, within });
                }
            }
            materials.push(material);
        }
        Ok(Problem {
            degree,
            interfaces: interfaces.into_iter().flatten().collect(),
            pressures: self.pressures(&mesh),
            far_field: self
                .ground
                .is_open()
                .then(|| far_field(self.ground, &mesh, &materials, degree)),
            body: self.body(),
            stress,
            materials,
            mesh,
        })
    }

    /// The kind of an edge along which the velocity may jump. Within the soil, jumps pay only on
    /// seams and on rays from the poles, where the exact velocity has many values.
    pub fn face(&self, mesh: &Mesh, edge: &Edge) -> Option<Face> {
        let opens = !self.footing.tension;
        let contact_friction = self.footing.contact_friction.filter(|_| opens);
        let of_footing = |roughness| Some(Face { roughness, opens, contact_friction });
        let jumps = match edge.line {
            Line::Base => return of_footing(self.footing.base),
            Line::Face => return of_footing(self.footing.sides),
            Line::Seam => true,
            Line::Inner => mesh.ends(edge).into_iter().any(|end| self.is_pole(end)),
            Line::Wall | Line::Floor => !self.ground.is_open(),
            Line::Surface | Line::Axis => false,
        };
        jumps.then_some(Face::IN_SOIL)
    }

    /// Under the upper level ground the surface is bare, so it lacks the whole overburden.
    fn pressures(&self, mesh: &Mesh) -> Vec<(usize, [f64; 2])> {
        let surface = mesh.edges.iter().enumerate().filter(|(_, edge)| edge.line == Line::Surface);
        let pressures = |ends: [Point; 2]| match ends.iter().any(|end| end.z > 0.0) {
            true => ends.map(|end| -self.ground.overburden(end.z)),
            false => [0.0; 2],
        };
        surface.map(|(index, edge)| (index, pressures(mesh.ends(edge)))).collect()
    }
}

/// The shear that a line carries under a typical stress.
fn strength(law: &[Contact; 2], stress: f64) -> f64 {
    let at = |end: &Contact| {
        end.slip.map_or(f64::INFINITY, |slip| slip.adhesion + 2.0 * stress * slip.friction)
    };
    law.iter().map(at).sum()
}

/// The least, over depths, of what the soil there bears with the load spread on the way down.
fn rough_bearing(footing: &Footing, ground: &Ground) -> f64 {
    let Footing { width, depth, .. } = *footing;
    let near = [0.1, 0.3, 0.6].map(|share| depth + share * width);
    let breaks =
        ground.breaks().into_iter().filter(|&top| top > near[0]).map(|top| top + 1e-6 * width);
    let at = |z: f64| {
        let across =
            [-0.5, 0.0, 0.5].map(|share| ground.bearing(Point::new(share * width, z), width));
        across.iter().sum::<f64>() / 3.0 * (1.0 + (z - depth) / width).powi(2)
    };
    let least =
        near.into_iter().chain(breaks).map(at).filter(|&at| at > 0.0).fold(f64::INFINITY, f64::min);
    if least.is_finite() { least } else { 1.0 }
}
