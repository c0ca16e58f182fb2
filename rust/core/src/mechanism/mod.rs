//! Collapse mechanisms: fast upper bounds.

pub mod broken_line;
pub mod extended_prandtl;
pub mod slip_circle;
pub mod tracer;
