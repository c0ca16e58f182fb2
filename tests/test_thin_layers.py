"""A thin layer whose θz is too short for the grid has rows of its own."""

import numpy as np
import pytest

import bearcap as bc
from bearcap.model.strata import makeup_of

FOOTING = bc.Footing(2)
FIRM = bc.Soil(bc.Lognormal(60, 0.2, bc.Markov(20, 3)))


def with_seam(field, top=0.6, bottom=0.9, around=FIRM):
    seam = bc.Layer(top, bc.Soil(field), name="seam")
    return bc.Strata([bc.Layer(0, around), seam, bc.Layer(bottom, around)])


def seam_rows(ground):
    band = makeup_of(ground).bands[1]
    rows = round(0.3 / band.row_height)
    return band.cohesion.layers[-1][1] * band.cohesion.factors[:rows, 1:-1], band.row_height


@pytest.mark.parametrize("thickness", [0.3, 1.2])
def test_it_does_not_set_the_size_of_the_cells_and_needs_no_warning(thickness):
    site = with_seam(bc.Lognormal(20, 0.3, bc.Markov(10, 0.15)), bottom=0.6 + thickness)
    grid = bc.default_grid(FOOTING, site)
    assert grid.cell == bc.default_grid(FOOTING, FIRM).cell
    site.realize(grid, seed=1)


def test_its_rows_have_the_fields_mean_spread_and_correlation():
    correlation = bc.Markov(3, 0.15)
    site, grid = with_seam(bc.Lognormal(20, 0.3, correlation)), bc.Grid(40, 8, 0.5, open=True)
    drawn = [seam_rows(site.realize(grid, seed=1, index=k)) for k in range(150)]
    values, height = np.array([rows for rows, _ in drawn]), drawn[0][1]
    assert (values.mean(), values.std()) == pytest.approx((20, 6), rel=0.02)
    logs = np.log(values) - np.log(values).mean()
    down, across = (logs[:, 2:] * logs[:, :-2]).mean(), (logs[..., 1:] * logs[..., :-1]).mean()
    assert down / logs.var() == pytest.approx(correlation(0, 2 * height), abs=0.02)
    assert across / logs.var() == pytest.approx(correlation(0.5, 0), abs=0.02)


def test_its_rows_pass_through_their_readings():
    field = bc.Lognormal(20, 0.3, bc.Markov(10, 0.15))
    read = field.condition(x=[0.25, 0.25], z=[0.6125, 0.8625], values=[9, 33])
    rows, _ = seam_rows(with_seam(read).realize(bc.Grid(8, 8, 0.5, open=True), seed=1))
    assert rows[[0, 10], 8] == pytest.approx([9, 33], rel=1e-4)


def test_its_bounds_and_cell_means_are_those_of_the_same_rows_as_a_profile():
    site = with_seam(bc.Lognormal(12, 0.5, bc.Markov(1e7, 0.15)), around=bc.Soil(60))
    ground = site.realize(bc.Grid(16, 8, 0.5, open=True), seed=2)
    rows, height = seam_rows(ground)
    depths = np.repeat([0, *(0.6 + height * np.arange(len(rows) + 1))], 2)[1:]
    profile = bc.Profile(depths, np.repeat([60, *rows.mean(axis=1), 60], 2)[:-1])
    on_rows, exact = (bc.capacity(FOOTING, at) for at in (ground, bc.Soil(profile)))
    assert max(on_rows.lower, exact.lower) <= min(on_rows.upper, exact.upper)
    assert ground.cohesion[1] == pytest.approx(0.4 * 60 + 0.6 * rows.mean(axis=0))
    with pytest.warns(bc.ModelWarning, match="no bound"):
        assert bc.capacity(FOOTING, ground, method=bc.ExtendedPrandtl()).upper is None


def test_a_short_theta_x_still_warns():
    site = with_seam(bc.Lognormal(20, 0.3, bc.Markov(0.15)))
    with pytest.warns(bc.ModelWarning, match="too coarse"):
        site.realize(bc.default_grid(FOOTING, site), seed=1)
