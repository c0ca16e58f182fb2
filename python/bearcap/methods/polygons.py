"""Convex polygons, as corners (n, 2) in anticlockwise order. The two axes may have any scales."""

from collections.abc import Sequence

import numpy as np

from bearcap._checks import Array

# Corners this near, as a share of the polygon's size, are one.
ROUNDING = 1e-9


def hull(points: Array) -> Array:
    """No corners if the points lie on one line."""
    from scipy.spatial import ConvexHull, QhullError

    try:
        order = ConvexHull(points / np.ptp(points, axis=0).clip(min=1e-300)).vertices
    except QhullError:
        return np.empty((0, 2))
    corners: Array = points[order]
    return corners


def within(lines: Sequence[tuple[Array, float]]) -> Array:
    """Where each normal's product is at most its limit. The lines must close a polygon."""
    normals, limits = (np.array(column) for column in zip(*lines, strict=True))
    first, second = np.triu_indices(len(lines), 1)
    pairs = np.stack([normals[first], normals[second]], axis=1)
    terms = np.abs(pairs[:, 0, 0] * pairs[:, 1, 1]) + np.abs(pairs[:, 0, 1] * pairs[:, 1, 0])
    cross = np.abs(np.linalg.det(pairs)) > ROUNDING * terms
    right = np.column_stack([limits[first], limits[second]])
    corners = np.linalg.solve(pairs[cross], right[cross, :, None])[..., 0]
    slack = ROUNDING * (np.abs(corners) @ np.abs(normals).T + np.abs(limits))
    corners = corners[(corners @ normals.T <= limits + slack).all(axis=1)]
    polygon = hull(corners) if len(corners) > 2 else corners
    return polygon if len(polygon) > 2 else np.zeros((1, 2))


def middle(corners: Array) -> Array:
    """The centroid of its area."""
    own = corners - corners[0]
    following = np.roll(own, -1, axis=0)
    areas = own[:, 0] * following[:, 1] - own[:, 1] * following[:, 0]
    centroid: Array = corners[0] + areas @ (own + following) / (3 * areas.sum())
    return centroid


def _sides(corners: Array, centre: Array) -> Array:
    """Each side's outward normal, scaled so that its product with (side − centre) is 1."""
    along = np.roll(corners, -1, axis=0) - corners
    normals = np.column_stack([along[:, 1], -along[:, 0]])
    scaled: Array = normals / np.sum(normals * (corners - centre), axis=1, keepdims=True)
    return scaled


def gaps(inner: Array, outer: Array) -> tuple[Array, Array]:
    """Each inner side's normal, and the greatest (outer − inner) / (outer + inner) on a ray through
    it from the middle. That may be taken as the centroid, the mean corner or the box's centre.

    The inner polygon's gauge is convex, so on the outer it is greatest at a corner.
    """
    worst = np.zeros(len(inner))
    box = (inner.min(axis=0) + inner.max(axis=0)) / 2
    for centre in (middle(inner), inner.mean(axis=0), 0.9 * box + 0.1 * middle(inner)):
        gauges = (outer - centre) @ _sides(inner, centre).T
        ratios = gauges.max(axis=1)
        np.maximum.at(worst, gauges.argmax(axis=1), (ratios - 1) / (ratios + 1))
    return _sides(inner, middle(inner)), worst
