"""The extended Prandtl search in plain NumPy, sharing nothing with the package.

Lines are clipped against each cell in turn, and fans are integrated ray by ray. The tests hold the
package to it, and the benchmark takes its dense weights as the baseline.
"""

import numpy as np

NODES, NODE_WEIGHTS = np.polynomial.legendre.leggauss(5)


def lengths_in_cells(start, end, x_edges, z_edges):
    """(lines, rows, columns), for lines from `start` to `end`, each (lines, 2)."""

    def spans(axis, edges):
        run = (end - start)[:, [axis]]
        at = (edges - start[:, [axis]]) / np.where(run == 0, 1e-300, run)
        return np.minimum(at[:, :-1], at[:, 1:]).clip(0, 1), np.maximum(at[:, :-1], at[:, 1:]).clip(
            0, 1
        )

    (x_in, x_out), (z_in, z_out) = spans(0, x_edges), spans(1, z_edges)
    inside = np.minimum(x_out[:, None], z_out[..., None]) - np.maximum(
        x_in[:, None], z_in[..., None]
    )
    return inside.clip(min=0) * np.hypot(*(end - start).T)[:, None, None]


def swept(radius, angles, x_edges, z_edges):
    """A fan about the origin and its arc, from the surface to each angle."""
    x, z = x_edges[abs(x_edges) < radius], z_edges[z_edges < radius * (1 - 1e-12)]
    corners = np.arctan2(z[:, None], x)[np.hypot(z[:, None], x) < radius]
    crossings = [np.arccos(x / radius), np.arcsin(z / radius), np.pi - np.arcsin(z / radius)]
    cuts = np.unique(np.concatenate([angles, corners, *crossings, np.linspace(0, np.pi, 25)]))
    middles, halves = (cuts[1:] + cuts[:-1]) / 2, np.diff(cuts) / 2
    rays = (middles[:, None] + halves[:, None] * NODES).ravel()
    ends = radius * np.column_stack([np.cos(rays), np.sin(rays)])
    lengths = lengths_in_cells(0 * ends, ends, x_edges, z_edges)
    panels = np.einsum(
        "pnrc,n,p->prc", lengths.reshape(-1, 5, *lengths.shape[1:]), NODE_WEIGHTS, halves
    )
    rows = np.searchsorted(z_edges, radius * np.sin(middles)) - 1
    columns = np.searchsorted(x_edges, radius * np.cos(middles)) - 1
    panels[np.arange(len(middles)), rows.clip(0), columns.clip(0)] += 2 * radius * halves
    totals = np.concatenate([np.zeros_like(panels[:1]), panels.cumsum(axis=0)])
    return totals[np.searchsorted(cuts, angles)]


class PlainSearch:
    """A row of dense weights for every right half of a mechanism."""

    def __init__(self, shape, cell, *, width=1.0, step=0.025, tip_width=1, depth=1, reach=3):
        x_edges = (np.arange(shape[1] + 1) - shape[1] / 2) * cell - width / 2
        z_edges = np.arange(shape[0] + 1) * cell
        self.width, count = width, round(tip_width / 2 / step)
        leftmost = -(tip_width + 1) / 2 * width
        self.rows = slice(np.searchsorted(z_edges, np.hypot(leftmost, depth * width)))
        self.columns = slice(
            np.searchsorted(x_edges, leftmost - 1e-9) - 1,
            np.searchsorted(x_edges, reach * width + 1e-9),
        )
        edges = x_edges[self.columns.start : self.columns.stop + 1], z_edges[: self.rows.stop + 1]
        tip_x, tip_z = np.meshgrid(
            np.arange(-count, count + 1), np.arange(1, round(depth / step) + 1)
        )
        self.tip_shape = tip_x.shape
        tips = np.column_stack([tip_x.ravel() * step - 0.5, tip_z.ravel() * step]) * width
        radii = np.hypot(*tips.T).round(13)
        all_exits = np.arange(1, round(reach / step) + 1) * step * width
        blocks = [None] * len(tips)
        for radius in np.unique(radii):
            members = np.flatnonzero(radii == radius)
            exits = all_exits[all_exits >= radius - 1e-11]
            alphas = np.where(exits > radius + 1e-11, np.arccos((radius / exits).clip(max=1)), 0)
            betas = np.arctan2(tips[members, 1], tips[members, 0])
            fans = swept(radius, np.concatenate([alphas, betas]), *edges)
            fan_ends = radius * np.column_stack([np.cos(alphas), np.sin(alphas)])
            bases = lengths_in_cells(fan_ends, np.column_stack([exits, 0 * exits]), *edges)
            outer = bases - fans[: len(exits)]
            for member, beta, fan in zip(members, betas, fans[len(exits) :], strict=True):
                # Shifted a hair to either side, so that a line on a cell edge is shared.
                hair = np.array([[1e-11, 0], [-1e-11, 0]])
                wedge = lengths_in_cells(hair, tips[member] + hair, *edges).mean(axis=0)
                halves = np.sin(beta) * wedge + abs(np.cos(beta)) * (fan + outer)
                blocks[member] = halves[alphas <= beta + 1e-11].reshape(-1, wedge.size)
        self.possible = np.array([len(block) > 0 for block in blocks])
        self.starts = np.cumsum([0] + [len(block) for block in blocks])[:-1][self.possible]
        self.weights = np.concatenate(blocks)

    def pressures(self, fields):
        """The least pressure on each field, (fields, rows, columns)."""

        def best_halves(fields):
            window = fields[:, self.rows, self.columns].reshape(len(fields), -1)
            halves = window.astype(self.weights.dtype) @ self.weights.T
            best = np.full((len(fields), len(self.possible)), np.inf)
            best[:, self.possible] = np.minimum.reduceat(halves, self.starts, axis=1)
            return best.reshape(-1, *self.tip_shape)

        totals = best_halves(fields) + best_halves(fields[:, :, ::-1])[:, :, ::-1]
        return totals.min(axis=(1, 2)) / self.width
