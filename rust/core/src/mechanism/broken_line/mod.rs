//! Multi-block mechanisms whose lines bend in each cell (Chwała & Zhang).
//!
//! Rigid blocks translate, and each line between two of them keeps the local friction angle to its
//! velocity jump. A wedge lies under the footing. Beside it, a fan of blocks about one edge is
//! parted by rays from that edge and closed below by bases. The left fan is the right fan of the
//! mirrored ground.
//!
//! The velocity field is a sum of such lines' jumps, each of which obeys the flow rule. So it stays
//! admissible, and its work an upper bound, even where lines touch or cross.

mod blocks;
mod columns;
mod design;
mod evolution;
mod hill;
mod line;
mod lockstep;
mod medium;
mod search;
mod subset;

pub use blocks::{Line, Mechanism, Work};
pub use design::{Family, Kind};
pub use search::{Optimizer, Settings, search};
pub use subset::Subset;
