//! The loads of a whole generation of designs on a grid, one design in each SIMD lane.
//!
//! It follows `blocks.rs`, to rounding error, and only steers the search: the mechanism that is
//! reported, and so the bound, is always built there.

mod lines;
mod pack;
mod table;
#[cfg(test)]
mod tests;

use pulp::{Arch, Simd, WithSimd};

use self::lines::{Lines, Meeting, Place, Sums, leave, meet};
use self::pack::{Mask, Pack, Vector};
use self::table::Table;
use super::design::Layout;
use super::medium::Medium;
use crate::CellGround;

pub struct Lockstep {
    layout: Layout,
    /// The ground as each fan sees it.
    tables: [Table; 2],
    unit_weight: f64,
    surcharge: f64,
}

impl Lockstep {
    pub fn new(layout: Layout, media: [&Medium; 2], ground: &CellGround, span: [f64; 2]) -> Self {
        let tables = media.map(|medium| Table::new(medium, &ground.grid, span));
        Self { layout, tables, unit_weight: ground.unit_weight, surcharge: ground.surcharge }
    }

    /// As `Builder::partial_load`, for designs laid end to end. It leaves NaN for the rare design
    /// whose wedge's two sides diverge.
    pub fn partial_loads(&self, designs: &[f64], fans: [bool; 2], loads: &mut [f64]) {
        Arch::new().dispatch(Job { ground: self, designs, fans, loads });
    }
}

struct Job<'a> {
    ground: &'a Lockstep,
    designs: &'a [f64],
    fans: [bool; 2],
    loads: &'a mut [f64],
}

/// Enough to keep the processor busy while each waits for its cells.
const MOST_PACKS: usize = 4;

impl WithSimd for Job<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { ground, designs, fans, loads } = self;
        let size = MOST_PACKS * S::F64_LANES;
        let groups = designs.chunks(size * ground.layout.dimension()).zip(loads.chunks_mut(size));
        for (designs, loads) in groups {
            let zero = Pack::splat(simd, 0.0);
            if loads.len() > size - S::F64_LANES {
                Group::<S, MOST_PACKS> { ground, designs, zero }.evaluate(fans, loads);
            } else {
                Group::<S, { MOST_PACKS - 1 }> { ground, designs, zero }.evaluate(fans, loads);
            }
        }
    }
}

/// The last block that has been added to a mechanism.
#[derive(Clone, Copy)]
struct Block<S: Simd> {
    speed: Pack<S>,
    direction: Vector<S>,
    /// The jump's direction across the ray that ends the block, where that ray ends, and its sums.
    ray_jump: Vector<S>,
    tip: Place<S>,
    ray: Sums<S>,
}

/// `N` packs of designs. Spare lanes repeat the last design.
struct Group<'a, S: Simd, const N: usize> {
    ground: &'a Lockstep,
    designs: &'a [f64],
    zero: Pack<S>,
}

/// The work so far, per cell of length, and which designs are still admissible.
struct Totals<S: Simd, const N: usize> {
    work: [Pack<S>; N],
    valid: [Mask<S>; N],
}

impl<S: Simd, const N: usize> Group<'_, S, N> {
    #[inline(always)]
    fn evaluate(&self, fans: [bool; 2], loads: &mut [f64]) {
        let (layout, table, zero) = (self.ground.layout, &self.ground.tables[0], self.zero);
        let (two_fans, fan_size) = (layout.fans() == 2, 2 * layout.blocks);
        let directions = match layout.dimension() > fan_size * layout.fans() {
            true => self.directions(layout.dimension() - 1),
            false => [Vector { x: zero, z: zero.all(1.0) }; N],
        };
        let first_rays = self.directions(0);
        let left_rays = if two_fans { self.directions(fan_size) } else { first_rays };

        let mut totals = Totals { work: [zero; N], valid: [zero.is_number(); N] };
        let mut converges = totals.valid;
        let mut rays = [Lines::rays(self.edge(1), first_rays[0]); N];
        let mut sides = rays;
        for k in 0..N {
            let closing = if two_fans { left_rays[k].mirrored() } else { directions[k] };
            converges[k] = closing.cross(first_rays[k]).is_positive();
            totals.valid[k] = converges[k] & directions[k].z.is_positive();
            sides[k] = Lines::bases(self.edge(0), closing);
            rays[k] = Lines::rays(self.edge(1), first_rays[k]);
        }
        meet(&mut sides, &mut rays, &totals.valid, table);

        let Meeting { place: tip, ray, .. } = Meeting::of(&sides[0], &rays[0]);
        let mut wedges =
            [[Block { speed: zero, direction: tip.at, ray_jump: tip.at, tip, ray }; N]; 2];
        for k in 0..N {
            let Meeting { found, place: tip, base, ray } = Meeting::of(&sides[k], &rays[k]);
            let (speed, direction) = (zero.all(1.0) / directions[k].z, directions[k]);
            wedges[0][k] = Block { speed, direction, ray_jump: first_rays[k], tip, ray };
            wedges[1][k] = Block {
                speed,
                direction: direction.mirrored(),
                ray_jump: left_rays[k],
                tip: self.mirrored(tip),
                ray: Sums { double_moment: -base.double_moment, ..base },
            };
            totals.valid[k] = totals.valid[k] & found;
            totals.work[k] = -self.weight(base.double_moment - ray.double_moment);
            if !two_fans {
                totals.work[k] = totals.work[k] + speed * base.dissipation;
            }
        }
        for (fan, wedge) in wedges.iter_mut().enumerate().take(layout.fans()) {
            if fans[fan] {
                self.add_fan(fan, wedge, &mut totals);
            }
        }

        for (k, loads) in loads.chunks_mut(S::F64_LANES).enumerate() {
            let (load, infinity) = (totals.work[k] * table.cell, zero.all(f64::INFINITY));
            let load = (totals.valid[k] & load.abs().under(infinity)).select(load, infinity);
            let load = converges[k].select(load, zero.all(f64::NAN));
            loads.copy_from_slice(&load.lanes()[..loads.len()]);
        }
    }

    #[inline(always)]
    fn add_fan(&self, fan: usize, blocks: &mut [Block<S>; N], totals: &mut Totals<S, N>) {
        let (count, table) = (self.ground.layout.blocks, &self.ground.tables[fan]);
        let Totals { work, valid } = totals;
        let mut rays = [Lines::rays(self.edge(1), blocks[0].ray_jump); N];
        let mut bases = rays;
        for j in 0..count {
            let directions = self.directions((2 * fan + 1) * count + j);
            for (k, block) in blocks.iter_mut().enumerate() {
                let ahead = block.direction.cross(block.ray_jump);
                let turn = directions[k].cross(block.direction);
                let across = directions[k].cross(block.ray_jump);
                valid[k] = valid[k] & ahead.is_positive() & across.is_positive();
                valid[k] = valid[k] & self.zero.at_most(turn);
                let scale = block.speed / across;
                work[k] = work[k] + scale * turn * block.ray.dissipation;
                (block.speed, block.direction) = (scale * ahead, directions[k]);
                bases[k] = Lines::bases(block.tip, block.direction);
            }
            if j + 1 == count {
                break;
            }

            let jumps = self.directions(2 * fan * count + j + 1);
            for k in 0..N {
                valid[k] = valid[k] & directions[k].cross(jumps[k]).is_positive();
                rays[k] = Lines::rays(self.edge(1), jumps[k]);
            }
            meet(&mut bases, &mut rays, valid, table);
            for (k, block) in blocks.iter_mut().enumerate() {
                let Meeting { found, place, base, ray } = Meeting::of(&bases[k], &rays[k]);
                valid[k] = valid[k] & found;
                work[k] = work[k] + self.block_work(block, base, ray.double_moment);
                (block.ray_jump, block.tip, block.ray) = (jumps[k], place, ray);
            }
        }

        leave(&mut bases, valid, table);
        for (k, block) in blocks.iter().enumerate() {
            let Place { at, cell } = bases[k].place;
            let heave_width = at.x - table.edges[1].0;
            valid[k] = valid[k] & cell.z.under(self.zero) & heave_width.is_positive();
            let surcharge = heave_width * block.speed * block.direction.z * self.ground.surcharge;
            work[k] = work[k] + self.block_work(block, bases[k].sums, self.zero) - surcharge;
        }
    }

    /// Along its base and against its weight. `far_moment` is that of the ray beyond it.
    #[inline(always)]
    fn block_work(&self, block: &Block<S>, base: Sums<S>, far_moment: Pack<S>) -> Pack<S> {
        let weight = self.weight(block.ray.double_moment + base.double_moment - far_moment);
        block.speed * (base.dissipation - weight * block.direction.z)
    }

    #[inline(always)]
    fn weight(&self, double_area: Pack<S>) -> Pack<S> {
        double_area * (0.5 * self.ground.unit_weight * self.ground.tables[0].cell)
    }

    /// The direction of each design's angle at this position.
    #[inline(always)]
    fn directions(&self, position: usize) -> [Vector<S>; N] {
        let dimension = self.ground.layout.dimension();
        let last = self.designs.len() - dimension;
        let mut directions = [Vector { x: self.zero, z: self.zero }; N];
        for (k, direction) in directions.iter_mut().enumerate() {
            let mut angles = self.zero;
            for lane in 0..S::F64_LANES {
                let design = last.min((k * S::F64_LANES + lane) * dimension);
                angles.lanes_mut()[lane] = self.designs[design + position];
            }
            (direction.z, direction.x) = angles.sin_cos();
        }
        directions
    }

    /// The wedge's left or right corner.
    #[inline(always)]
    fn edge(&self, side: usize) -> Place<S> {
        let ((x, left), zero) = (self.ground.tables[0].edges[side], self.zero);
        Place {
            at: Vector { x: zero.all(x), z: zero },
            cell: Vector { x: zero.all(left), z: zero },
        }
    }

    #[inline(always)]
    fn mirrored(&self, Place { at, cell }: Place<S>) -> Place<S> {
        let twice_centre = self.zero.all(2.0 * self.ground.tables[0].centre);
        Place {
            at: Vector { x: twice_centre - at.x, ..at },
            cell: Vector { x: twice_centre - cell.x - 1.0, ..cell },
        }
    }
}
