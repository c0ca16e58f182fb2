//! The search for the mechanism of least load.

use std::f64::consts::PI;
use std::ops::Range;

use super::blocks::{Builder, Mechanism};
use super::columns::Columns;
use super::design::{Family, Kind, Layout};
use super::evolution::{Candidate, Evolution};
use super::hill;
use super::medium::Medium;
use super::subset::Subset;
use crate::field::Noise;
use crate::{Error, Interrupt, PlainGround, Result};

/// In a stage, for each free angle.
const MOST_GENERATIONS: usize = 40;
/// Apart from the streams that fields are drawn from, since users give both the same seeds.
const OPTIMIZER_STREAM: u64 = 100;

#[derive(Clone, Copy, Debug)]
pub enum Optimizer {
    /// Evolution strategies from varied starts, raced. The work grows in proportion to `effort`.
    MultiStart {
        effort: f64,
    },
    Subset(Subset),
}

#[derive(Clone, Debug)]
pub struct Settings {
    /// In each fan.
    pub blocks: usize,
    /// Those to try.
    pub families: Vec<Family>,
    pub optimizer: Optimizer,
    pub seed: u64,
}

/// The best mechanism found of any of the families.
pub fn search(
    ground: &PlainGround,
    width: f64,
    settings: &Settings,
    interrupt: &Interrupt,
) -> Result<Mechanism> {
    // On the largest grid, each of these copies takes a good part of a second.
    let medium = Medium::new(ground, width);
    interrupt.check()?;
    let (mirrored, friction) = (medium.mirrored(), medium.typical_friction(width));
    let under_share = |kind: Kind, share: f64| {
        interrupt.check()?;
        let layout = Layout { kind, blocks: settings.blocks };
        let span = [(0.5 - share) * width, 0.5 * width];
        let builder = Builder::new(layout, [&medium, &mirrored], ground, span);
        let mut search = Search { builder, friction, seed: settings.seed, runs: 0, interrupt };
        let best = match settings.optimizer {
            Optimizer::MultiStart { effort } => search.multi_start(effort)?,
            Optimizer::Subset(scheme) => search.subset(scheme)?,
        };
        Ok(best.and_then(|best| search.builder.describe(&best.1)))
    };
    let mut found = Vec::new();
    for &family in &settings.families {
        found.extend(match family {
            Family::OneWedge(kind) => under_share(kind, 1.0)?,
            Family::Hill => {
                hill::search(|leftwards, share| under_share(Kind::OneSided { leftwards }, share))?
            }
        });
    }
    found.into_iter().min_by(|a, b| a.work.total().total_cmp(&b.work.total())).ok_or_else(|| {
        Error::Solver(
            "no admissible mechanism was found. A high friction angle needs more blocks and \
             a larger grid"
                .into(),
        )
    })
}

struct Search<'a> {
    builder: Builder<'a>,
    friction: f64,
    seed: u64,
    runs: u64,
    interrupt: &'a Interrupt,
}

impl Search<'_> {
    fn noise(&mut self) -> Noise {
        self.runs += 1;
        Noise::new(self.seed, self.runs, OPTIMIZER_STREAM)
    }

    /// Prandtl's shape with its first rays turned, tightened until it fits the ground.
    fn start(&mut self, turns: [f64; 2], least_tightening: f64) -> Option<Candidate> {
        let first_rays = turns.map(|turn| 0.75 * PI - 0.5 * self.friction + turn);
        (0..12).find_map(|tries| {
            let tightening = least_tightening + 0.07 * f64::from(tries);
            let design = self.builder.layout.start(self.friction, first_rays, tightening);
            Some((self.builder.load(&design), design)).filter(|start| start.0.is_finite())
        })
    }

    /// Starts that cover deep and shallow wedges, leaning either way, with large and small fans.
    fn starts(&mut self, count: usize) -> Vec<Candidate> {
        // Roberts' (2018) additive recurrence spreads any number of points evenly.
        const STRIDES: [f64; 3] = [0.819_172_513_4, 0.671_043_606_7, 0.549_700_477_9];
        let start = |k: usize| {
            let [right, left, third] =
                STRIDES.map(|stride| 2.0 * (0.5 + stride * k as f64).fract() - 1.0);
            self.start([0.45 * right, 0.45 * left], 0.15 * third)
        };
        (0..20 * count).filter_map(start).take(count).collect()
    }

    fn subset(&mut self, scheme: Subset) -> Result<Option<Candidate>> {
        let Some(start) = self.starts(1).pop() else { return Ok(None) };
        let noise = self.noise();
        let loads = |designs: &[f64], loads: &mut [f64]| {
            self.builder.partial_loads(designs, [true; 2], loads);
        };
        let leaders = scheme.minimize(start.clone(), loads, noise, self.interrupt)?;
        // Within rounding error of a limit, a design may be admissible in lockstep alone.
        Ok(leaders.into_iter().chain([start]).find(|found| self.builder.load(&found.1).is_finite()))
    }

    fn multi_start(&mut self, effort: f64) -> Result<Option<Candidate>> {
        let layout = self.builder.layout;
        let count = |starts: f64| (starts * effort).ceil() as usize;
        let whole = 0..layout.dimension();
        if layout.fans() == 1 {
            let starts = self.starts(count(8.0));
            let stages = [(usize::MAX, 1e-2), (count(4.0), 1e-3), (count(2.0), 2e-5)];
            return Ok(self.race(starts, whole, 0.1, &stages)?.into_iter().next());
        }
        // A search over both fans settles the wedge, but seldom finds both fans' best at once.
        let starts = self.starts(count(6.0));
        let stages = [(usize::MAX, 4e-2), (count(3.0), 1e-2)];
        let mut leaders = self.race(starts, whole.clone(), 0.1, &stages)?;
        leaders.truncate(count(3.0));
        for leader in &mut leaders {
            for fan in 0..2 {
                self.improve_fan(leader, fan)?;
            }
        }
        let stages = [(usize::MAX, 1e-3), (count(1.0), 5e-5)];
        Ok(self.race(leaders, whole, 0.01, &stages)?.into_iter().next())
    }

    /// Searches one fan afresh from several sizes, with the wedge and the other fan held.
    fn improve_fan(&mut self, leader: &mut Candidate, fan: usize) -> Result<()> {
        let layout = self.builder.layout;
        let free = 2 * layout.blocks * fan + 1..2 * layout.blocks * (fan + 1);
        let first_rays = [0, 1].map(|fan| layout.fan(&leader.1, fan).0[0] - self.friction);
        let mut starts = vec![leader.clone()];
        for tightening in [-0.15, 0.15, 0.0] {
            let mut design = leader.1.clone();
            let fresh = layout.start(self.friction, first_rays, tightening);
            design[free.clone()].copy_from_slice(&fresh[free.clone()]);
            starts.push((self.builder.load(&design), design));
        }
        starts.retain(|start| start.0.is_finite());
        let stages = [(usize::MAX, 5e-3), (2, 5e-4)];
        *leader = self.race(starts, free, 0.1, &stages)?.swap_remove(0);
        Ok(())
    }

    /// Evolves the `free` angles of each start, and gives the results, best first. At each stage
    /// only so many runs go on, to a finer tolerance, so that little goes into polishing losers.
    fn race(
        &mut self,
        starts: Vec<Candidate>,
        free: Range<usize>,
        step: f64,
        stages: &[(usize, f64)],
    ) -> Result<Vec<Candidate>> {
        let (layout, n) = (self.builder.layout, free.len());
        let covariance =
            Columns::from_fn(n, n, |i, j| layout.correlation(free.start + i, free.start + j));
        let population =
            if n < layout.dimension() { 10 } else { 16 }.max(n / 2).next_multiple_of(2);
        let fans = [0, 1].map(|fan| free.contains(&(2 * layout.blocks * fan + 1)));
        let mut runs = Vec::new();
        for (load, design) in starts {
            let held = load - self.builder.partial_load(&design, fans);
            let start = (load, design[free.clone()].to_vec());
            let evolution =
                Evolution::new(start, step, covariance.clone(), population, self.noise());
            runs.push((evolution, design, held));
        }
        for &(survivors, tolerance) in stages {
            runs.truncate(survivors);
            for (evolution, design, held) in &mut runs {
                let mut designs = design.repeat(population);
                for _ in 0..MOST_GENERATIONS * n {
                    self.interrupt.check()?;
                    if evolution.has_settled(tolerance) {
                        break;
                    }
                    evolution.generation(|points, loads| {
                        let members = designs.chunks_mut(design.len());
                        for (angles, member) in points.chunks_mut(n).zip(members) {
                            layout.order(angles, free.start);
                            member[free.clone()].copy_from_slice(angles);
                        }
                        self.builder.partial_loads(&designs, fans, loads);
                        loads.iter_mut().for_each(|load| *load += *held);
                    });
                }
            }
            runs.sort_by(|a, b| a.0.best.0.total_cmp(&b.0.best.0));
        }
        let finish = |(evolution, start, _): (Evolution, Vec<f64>, f64)| {
            let mut design = start.clone();
            design[free.clone()].copy_from_slice(&evolution.best.1);
            // Within rounding error of a limit, a design may be admissible in lockstep alone.
            match self.builder.load(&design).is_finite() {
                true => (evolution.best.0, design),
                false => (self.builder.load(&start), start),
            }
        };
        let mut results: Vec<Candidate> = runs.into_iter().map(finish).collect();
        results.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(results)
    }
}
