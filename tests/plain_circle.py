"""Slip circles by the midpoint rule and a brute-force search, sharing nothing with the core."""

import numpy as np

import bearcap as bc


def pressures(ground, width, x, height, radius, *, anisotropy=1, psi=34, points=20_000):
    """The net pressure that turns each circle, whose centre is at x and above the surface."""
    x, height, radius = (np.asarray(value)[..., None] for value in (x, height, radius))
    half_angle = np.arccos(height / radius)
    # From the lowest point, towards the footing.
    turn = half_angle * ((2 * np.arange(points) + 1) / points - 1)
    across, down = x - np.sign(x) * radius * np.sin(turn), radius * np.cos(turn) - height
    if isinstance(ground, bc.Ground):
        columns = (across + ground.grid.width / 2) / ground.cell
        vertical = ground.cohesion[(down / ground.cell).astype(int), columns.astype(int)]
    else:
        vertical = ground.cohesion(down)
    inclination = np.pi / 2 - turn - np.radians(psi)
    strength = vertical * (anisotropy + (1 - anisotropy) * np.cos(inclination) ** 2)
    return (2 * half_angle * radius**2 * strength / (width * abs(x))).mean(axis=-1)


def brute_force(ground, width, *, half_width, depth, tries=4000, **strength):
    """The least pressure of random circles that hold the footing, drawn ever nearer the best."""
    random = np.random.default_rng(1)
    low, high = np.array([width / 2, width / 2, 1e-3]), np.array([half_width, half_width, depth])
    shapes = low + (high - low) * random.random((tries, 3)) ** 2
    for spread in width * np.array([0.3, 0.1, 0.03, 0.01, 0.003]):
        left, right, sag = shapes.T
        half_chord = (left + right) / 2
        sag = np.minimum(sag, half_chord)
        height = (half_chord**2 - sag**2) / (2 * sag)
        circles = np.array([(right - left) / 2 + 1e-12, height, height + sag])
        order = pressures(ground, width, *circles, points=200, **strength).argsort()[:20]
        moves = spread * random.standard_normal((20, tries // 80, 3))
        shapes = (shapes[order, None] + moves).reshape(-1, 3).clip(low, high)
    return pressures(ground, width, *circles[:, order], **strength).min()
