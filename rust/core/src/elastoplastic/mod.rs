//! Elasto-plastic finite elements: load against settlement.
