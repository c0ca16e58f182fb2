//! The lines of `line.rs`, one in each lane, stepping together with no branch on any one of them.

use pulp::Simd;

use super::pack::{Mask, Pack, Vector};
use super::table::{NOWHERE, Table};
use crate::mechanism::broken_line::line::CROSSING_PLAY;

/// A point, and the top left corner of the cell from which a line goes on.
#[derive(Clone, Copy)]
pub struct Place<S: Simd> {
    pub at: Vector<S>,
    pub cell: Vector<S>,
}

/// What a line has gathered.
#[derive(Clone, Copy)]
pub struct Sums<S: Simd> {
    pub dissipation: Pack<S>,
    /// 2 ∫ z dx
    pub double_moment: Pack<S>,
}

#[derive(Clone, Copy)]
pub struct Lines<S: Simd> {
    /// The jump's direction. A line runs along this plus tan φ times `aside`.
    along: Vector<S>,
    aside: Vector<S>,
    pub place: Place<S>,
    pub sums: Sums<S>,
    /// The key of the cell that it has just left.
    left: Pack<S>,
    /// The key and soil of the cell that it is in.
    key: Pack<S>,
    cohesion: Pack<S>,
    tan_friction: Pack<S>,
    /// The end of its next step, which is NaN outside the grid, and what that step dissipates.
    next: Place<S>,
    cost: Pack<S>,
}

impl<S: Simd> Lines<S> {
    /// It has no next step until [`plan`].
    #[inline(always)]
    fn new(place: Place<S>, along: Vector<S>, aside: Vector<S>) -> Self {
        let (zero, nowhere) = (along.x.all(0.0), along.x.all(NOWHERE));
        Self {
            along,
            aside,
            place,
            sums: Sums { dissipation: zero, double_moment: zero },
            left: nowhere,
            key: nowhere,
            cohesion: zero,
            tan_friction: zero,
            next: place,
            cost: zero,
        }
    }

    #[inline(always)]
    pub fn bases(from: Place<S>, along: Vector<S>) -> Self {
        Self::new(from, along, Vector { x: -along.z, z: along.x })
    }

    #[inline(always)]
    pub fn rays(from: Place<S>, along: Vector<S>) -> Self {
        Self::new(from, along, Vector { x: along.z, z: -along.x })
    }

    #[inline(always)]
    fn look(&mut self, table: &Table) {
        self.key = table.key(self.place.cell);
        (self.cohesion, self.tan_friction) = table.soil(self.key);
    }

    #[inline(always)]
    fn aim(&mut self, table: &Table) {
        let Place { at, cell } = self.place;
        let (zero, one) = (at.x.all(0.0), at.x.all(1.0));
        let direction = self.along.plus(self.aside, self.tan_friction);
        let ahead = Vector {
            x: zero.at_most(direction.x).keep(one),
            z: zero.at_most(direction.z).keep(one),
        };
        let edge = Vector { x: cell.x + ahead.x, z: cell.z + ahead.z };
        let neighbour = Vector { x: edge.x + (ahead.x - one), z: edge.z + (ahead.z - one) };
        let gap = edge.minus(at);
        let sideways = (gap.x * direction.z).abs().under((gap.z * direction.x).abs())
            | direction.z.equals(zero);
        let effort = sideways.select(gap.x, gap.z) / sideways.select(direction.x, direction.z);
        self.next = Place {
            at: either(sideways, edge, at.plus(direction, effort)),
            cell: either(sideways, neighbour, cell),
        };
        self.cost = self.cohesion * effort;

        let turns_back = table.key(self.next.cell).equals(self.left) & self.is_inside();
        if turns_back.any() {
            let (cohesion, tan_friction) = table.soil(self.left);
            let in_left = tan_friction.under(self.tan_friction);
            let cohesion = in_left.select(cohesion, self.cohesion);
            let tan_friction = in_left.select(tan_friction, self.tan_friction);
            let opening = sideways.select(gap.z * self.along.x, gap.x * self.along.z).abs();
            self.cost = self.cost.replaced(turns_back, cohesion * opening / tan_friction);
            self.next.at = self.next.at.replaced(turns_back, either(sideways, at, edge));
            self.next.cell = self.next.cell.replaced(turns_back, either(sideways, cell, neighbour));
            // After sliding along a border, it may cross back.
            self.key = self.key.replaced(turns_back, at.x.all(NOWHERE));
        }
    }

    #[inline(always)]
    fn is_inside(&self) -> Mask<S> {
        self.tan_friction.is_number()
    }

    /// The sums on reaching `to`, for this cost.
    #[inline(always)]
    fn sums_at(&self, to: Vector<S>, cost: Pack<S>) -> Sums<S> {
        let from = self.place.at;
        Sums {
            dissipation: self.sums.dissipation + cost,
            double_moment: self.sums.double_moment + (from.z + to.z) * (to.x - from.x),
        }
    }

    /// Takes the next step in these lanes.
    #[inline(always)]
    fn step(&mut self, moving: Mask<S>) {
        let to = self.place.at.replaced(moving, self.next.at);
        self.sums = self.sums_at(to, moving.keep(self.cost));
        self.place = Place { at: to, cell: self.place.cell.replaced(moving, self.next.cell) };
        self.left = self.left.replaced(moving, self.key);
    }

    #[inline(always)]
    fn span(&self) -> Vector<S> {
        self.next.at.minus(self.place.at)
    }

    /// The shares of the two lines' next steps at which they would cross, as two numerators and a
    /// denominator.
    #[inline(always)]
    fn shares(&self, other: &Self) -> [Pack<S>; 3] {
        let gap = other.place.at.minus(self.place.at);
        [gap.cross(other.span()), gap.cross(self.span()), self.span().cross(other.span())]
    }

    #[inline(always)]
    fn crosses(&self, other: &Self) -> Mask<S> {
        let [own, others, whole] = self.shares(other);
        let (middle, reach) = (whole * 0.5, whole.abs() * (0.5 + CROSSING_PLAY));
        (own - middle).abs().under(reach) & (others - middle).abs().under(reach)
    }

    /// Where it is after a share of its next step, and its sums there.
    #[inline(always)]
    fn part_way(&self, share: Pack<S>) -> (Place<S>, Sums<S>) {
        let at = self.place.at.plus(self.span(), share);
        (Place { at, cell: self.place.cell }, self.sums_at(at, share * self.cost))
    }
}

/// The first's x and the second's z where `sideways` holds, and otherwise the reverse.
#[inline(always)]
fn either<S: Simd>(sideways: Mask<S>, first: Vector<S>, second: Vector<S>) -> Vector<S> {
    Vector { x: sideways.select(first.x, second.x), z: sideways.select(second.z, first.z) }
}

/// Each pack's step waits on its last. So the packs take every part of a step in turn, and the
/// processor overlaps them.
#[inline(always)]
fn advance<S: Simd, const N: usize>(
    lines: &mut [Lines<S>; N],
    moving: &[Mask<S>; N],
    table: &Table,
) {
    for k in 0..N {
        lines[k].step(moving[k]);
    }
    plan(lines, table);
}

/// Finds the lines' next steps.
#[inline(always)]
fn plan<S: Simd>(lines: &mut [Lines<S>], table: &Table) {
    for lines in lines.iter_mut() {
        lines.look(table);
    }
    for lines in lines {
        lines.aim(table);
    }
}

/// Walks the lanes that are `valid` out of the grid.
#[inline(always)]
pub fn leave<S: Simd, const N: usize>(
    lines: &mut [Lines<S>; N],
    valid: &[Mask<S>; N],
    table: &Table,
) {
    plan(lines, table);
    loop {
        let (mut any_inside, mut inside) = (valid[0] & !valid[0], *valid);
        for k in 0..N {
            inside[k] = valid[k] & lines[k].is_inside();
            any_inside = any_inside | inside[k];
        }
        if !any_inside.any() {
            return;
        }
        advance(lines, &inside, table);
    }
}

/// Where bases cross rays.
#[derive(Clone, Copy)]
pub struct Meeting<S: Simd> {
    pub found: Mask<S>,
    pub place: Place<S>,
    pub base: Sums<S>,
    pub ray: Sums<S>,
}

impl<S: Simd> Meeting<S> {
    /// In the next steps of the two, as [`meet`] leaves them.
    #[inline(always)]
    pub fn of(bases: &Lines<S>, rays: &Lines<S>) -> Self {
        let [of_base, of_ray, whole] = bases.shares(rays);
        let (place, base) = bases.part_way(of_base / whole);
        Self { found: bases.crosses(rays), place, base, ray: rays.part_way(of_ray / whole).1 }
    }
}

/// Walks each lane that is `valid` until its two lines' next steps cross, or one leaves the grid.
///
/// A ray's jump must lie under 180° clockwise of its base's. Then for any φ both lines advance
/// along the bisector of the two, so they merge like sorted lists: whichever is behind steps.
#[inline(always)]
pub fn meet<S: Simd, const N: usize>(
    bases: &mut [Lines<S>; N],
    rays: &mut [Lines<S>; N],
    valid: &[Mask<S>; N],
    table: &Table,
) {
    plan(bases, table);
    plan(rays, table);
    let mut bisectors = [bases[0].along; N];
    for k in 0..N {
        bisectors[k] = bases[k].along.plus(rays[k].along, bases[k].along.x.all(1.0));
    }
    let none = valid[0] & !valid[0];

    // No ray can cross before it is level with its base's start.
    loop {
        let (mut any_behind, mut behind) = (none, *valid);
        for k in 0..N {
            let lag = bases[k].place.at.minus(rays[k].next.at).dot(bisectors[k]);
            behind[k] = valid[k] & lag.is_positive();
            any_behind = any_behind | behind[k];
        }
        if !any_behind.any() {
            break;
        }
        advance(rays, &behind, table);
    }

    loop {
        let (mut any_moved, mut behind) = (none, *valid);
        for k in 0..N {
            let lead = rays[k].next.at.minus(bases[k].next.at).dot(bisectors[k]);
            behind[k] = valid[k] & !bases[k].crosses(&rays[k]) & lead.all(0.0).at_most(lead);
            any_moved = any_moved | behind[k];
        }
        if any_moved.any() {
            advance(bases, &behind, table);
        }
        for k in 0..N {
            let lead = rays[k].next.at.minus(bases[k].next.at).dot(bisectors[k]);
            behind[k] = valid[k] & !bases[k].crosses(&rays[k]) & lead.under(lead.all(0.0));
            any_moved = any_moved | behind[k];
        }
        if !any_moved.any() {
            return;
        }
        advance(rays, &behind, table);
    }
}
