//! Collapse mechanisms: fast upper bounds.

pub mod broken_line;
pub mod slip_circle;
