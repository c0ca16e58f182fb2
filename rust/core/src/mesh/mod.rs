//! Triangles and their refinement.
