//! Multi-block mechanisms with broken lines (Chwała & Zhang).
