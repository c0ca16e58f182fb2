"""The distance from points to a convex hull, which may be a point, a line, flat or solid."""

import numpy as np

from bearcap._checks import Array

# Lengths under this fraction of the hull's size are rounding.
ROUNDING = 1e-9


def distances_outside(vertices: Array, points: Array) -> Array:
    """About how far each point lies outside the convex hull of the vertices. It is 0 inside.

    The distance is to the plane of the furthest facet, so it errs low beside a sharp corner.
    """
    from scipy.spatial import ConvexHull

    if not len(vertices):
        return np.full(len(points), np.inf)
    rounding, centre = ROUNDING * np.abs(vertices).max(), vertices.mean(axis=0)
    # Qhull needs a solid, so the hull is built in the space that the vertices span.
    _, extents, axes = np.linalg.svd(vertices - centre, full_matrices=False)
    axes, extents = axes[extents > rounding], extents[extents > rounding]
    corners, within = (vertices - centre) @ axes.T, (points - centre) @ axes.T
    across = np.linalg.norm(points - centre - within @ axes, axis=1)
    if len(axes) < 2:
        beyond = np.hstack([within - corners.max(axis=0), corners.min(axis=0) - within])
    else:
        # A long, thin hull is made round for Qhull, and its planes are then scaled back.
        planes = ConvexHull(corners / extents).equations
        normals = planes[:, :-1] / extents
        beyond = (within @ normals.T + planes[:, -1]) / np.linalg.norm(normals, axis=1)
    distances = np.hypot(across, beyond.max(axis=1, initial=0.0))
    return np.where(distances > 4 * rounding, distances, 0.0)
