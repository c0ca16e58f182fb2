//! Finite-element limit analysis: a lower and an upper bound.
