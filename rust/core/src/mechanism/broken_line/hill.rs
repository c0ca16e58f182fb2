//! Hill's mechanism for a smooth base (Chen 1975), with broken lines.
//!
//! The base is parted at one point. Each part rides on the wedge of a one-sided mechanism, which
//! slides outwards under it at no cost. Given the parting, the two are independent and their loads add.

use super::blocks::{Line, Mechanism, Work};
use super::design::Family;
use crate::Result;

/// The right part's shares of the base that are tried first. At 0 and 1 there is one wedge.
const FIRST_SHARES: [f64; 5] = [0.5, 0.25, 0.75, 0.0, 1.0];
/// Then the best share is moved both ways by each of these.
const MOVES: [f64; 3] = [0.125, 0.0625, 0.03125];
/// On uniform weightless soil every parting gives one load, and this keeps the central one.
const NOTABLE_GAIN: f64 = 1e-4;

/// The best that is found. `one_side(leftwards, share)` searches under that share of the base.
pub fn search(
    mut one_side: impl FnMut(bool, f64) -> Result<Option<Mechanism>>,
) -> Result<Option<Mechanism>> {
    let mut best: Option<(f64, Mechanism)> = None;
    let mut consider = |best: &mut Option<(f64, Mechanism)>, share: f64| -> Result<()> {
        let mut parts = Vec::new();
        for (leftwards, share) in [(false, share), (true, 1.0 - share)] {
            if share > 0.0 {
                let Some(part) = one_side(leftwards, share)? else { return Ok(()) };
                parts.push(part);
            }
        }
        let found = joined(parts);
        let to_beat = best.as_ref().map_or(f64::INFINITY, |best| best.1.work.total());
        if found.work.total() < (1.0 - NOTABLE_GAIN) * to_beat {
            *best = Some((share, found));
        }
        Ok(())
    };
    for share in FIRST_SHARES {
        consider(&mut best, share)?;
    }
    for step in MOVES {
        let Some((centre, _)) = best else { break };
        for share in [centre - step, centre + step] {
            if (0.0..=1.0).contains(&share) {
                consider(&mut best, share)?;
            }
        }
    }
    Ok(best.map(|best| best.1))
}

fn joined(parts: Vec<Mechanism>) -> Mechanism {
    let (mut work, mut lines, mut blocks) = (Work::default(), Vec::new(), Vec::new());
    for part in parts {
        work.cohesion += part.work.cohesion;
        work.weight += part.work.weight;
        work.surcharge += part.work.surcharge;
        let renumbered = |block: usize| block + blocks.len();
        lines.extend(part.lines.into_iter().map(|Line { points, blocks: (one, other) }| Line {
            points,
            blocks: (renumbered(one), other.map(renumbered)),
        }));
        blocks.extend(part.blocks);
    }
    Mechanism { family: Family::Hill, work, lines, blocks }
}
