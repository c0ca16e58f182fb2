import dataclasses
import functools
import json
import math

import numpy as np
import pytest

import bearcap as bc
from references import VALUES, reference_ground

FOOTING, SMOOTH = bc.Footing(1), bc.Footing(1, base="smooth")
PRANDTL = 2 + math.pi
GRID = bc.Grid(8, 4, 0.25)


def solve(ground, footing=FOOTING, **settings):
    return bc.capacity(footing, ground, method=bc.FiniteElement(**settings))


@functools.cache
def on_reference(name, footing=FOOTING):
    return solve(reference_ground(name), footing)


def test_uniform_clay_converges_to_prandtl():
    errors = [abs(solve(bc.Soil(1), elements=n).factor / PRANDTL - 1) for n in (400, 800, 1600)]
    assert 0.01 > errors[0] > errors[1] > errors[2]


@pytest.mark.parametrize("poisson", [0, 0.3, 0.4999])
def test_capacity_does_not_depend_on_poissons_ratio_and_nothing_locks(poisson):
    assert solve(bc.Soil(1), poisson=poisson).factor == pytest.approx(PRANDTL, rel=0.005)


@pytest.mark.parametrize(("rows", "columns", "cell"), [(16, 32, 0.25), (13, 27, 0.3), (1, 3, 3)])
def test_the_footings_edges_need_not_fall_on_the_cells(rows, columns, cell):
    ground = bc.Ground(np.ones((rows, columns)), cell=cell)
    assert solve(ground).factor == pytest.approx(PRANDTL, rel=0.01)


@pytest.mark.parametrize("restraint", ["restrained", "sway"])
@pytest.mark.parametrize("name", ["clay_0", "clay_1", "clay_2", "clay_6"])
def test_reference_fields(name, restraint):
    result = on_reference(name, bc.Footing(1, sway=restraint == "sway"))
    tolerance = 0.04 if name == "clay_6" else 0.01
    assert result.pressure == pytest.approx(np.mean(VALUES[name][restraint]), rel=tolerance)


@pytest.mark.parametrize(
    ("footing", "profile", "expected"),
    [
        (SMOOTH, 1, PRANDTL),
        # Song et al. (2021), by limit analysis.
        (FOOTING, bc.Linear(1, 2.4), 7.93),
        (FOOTING, bc.Linear(1, 24), 19.1),
        (SMOOTH, bc.Linear(1, 120), 46.5),
        # The midpoint of bounds that are 0.3% apart.
        (FOOTING, bc.Profile([0, 0.5, 0.5], [5, 5, 1]), 11.36),
        (FOOTING, bc.Profile([0, 0.5, 0.5 + 1e-9], [5, 5, 1]), 11.36),
    ],
)
@pytest.mark.filterwarnings("ignore:the last refinement")
def test_profiles(footing, profile, expected):
    assert solve(bc.Soil(profile), footing).pressure == pytest.approx(expected, rel=0.025)


def test_a_half_space_grows_to_hold_a_wide_mechanism():
    result = solve(bc.Soil(bc.Profile([0, 1, 1], [12, 12, 1])))
    assert result.mechanism.triangles[..., 0].max() > 8
    assert not result.warnings


def test_a_thin_layer_has_the_oedometer_stiffness():
    # The edges add a little to E(1 − ν) / ((1 + ν)(1 − 2ν)) over the thickness.
    with pytest.warns(bc.ModelWarning):
        result = solve(bc.Ground(np.full((1, 200), 10), cell=0.01), poisson=0.2, elements=400)
    assert result.mechanism.stiffness == pytest.approx(2000 * 0.8 / 0.72 / 0.01, rel=0.01)


def test_the_curve_rises_from_the_elastic_line_to_a_plateau():
    result = on_reference("clay_1")
    settlement, pressure = result.mechanism.curve[:, :2].to_numpy().T
    slopes = np.diff(pressure) / np.diff(settlement) / result.mechanism.stiffness
    assert (settlement[0], pressure[0], pressure[-1]) == (0, 0, result.pressure)
    assert 0.95 < slopes[0] <= 1
    assert (np.diff(slopes) < 1e-3).all()
    assert abs(slopes[-1]) < 1e-3
    assert (result.lower, result.upper) == (None, None)
    assert "no bound" in repr(result)


def test_plastic_flow_dissipates_the_work_of_the_load():
    result = solve(bc.Soil(20))
    corners = result.mechanism.triangles
    areas = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) / 2
    assert areas.sum() == pytest.approx(16 * 4)
    assert 20 * areas @ result.mechanism.flow == pytest.approx(result.load, rel=0.005)
    far = np.abs(corners[..., 0]).min(axis=1) > 3
    assert not result.mechanism.plastic_strain[far].any()


def test_settlement_scales_with_width_over_stiffness():
    base = on_reference("clay_1")
    ground = bc.Ground(8 * reference_ground("clay_1").cohesion, cell=1)
    scaled = solve(ground, bc.Footing(4), stiffness_ratio=400)
    assert scaled.pressure == pytest.approx(8 * base.pressure)
    assert scaled.mechanism.settlement_at(400) == pytest.approx(
        2 * base.mechanism.settlement_at(50)
    )
    with pytest.raises(bc.InputError, match="pressure must be"):
        base.mechanism.settlement_at(1.01 * base.pressure)


def test_surcharge_adds_to_the_curve_and_weight_does_nothing():
    cohesion = reference_ground("clay_1").cohesion
    loaded = solve(bc.Ground(cohesion, cell=0.25, unit_weight=18, surcharge=15)).mechanism.curve
    plain = on_reference("clay_1").mechanism.curve
    np.testing.assert_allclose(loaded["pressure"], plain["pressure"] + 15)
    np.testing.assert_allclose(loaded["settlement"], plain["settlement"])


def test_a_free_footing_sways_and_tilts_towards_the_weak_side():
    ground = bc.Ground(np.tile(np.where(GRID.x > 0, 10, 20), (16, 1)), cell=0.25)
    held, swaying, tilting = (
        solve(ground, bc.Footing(1, **freedom)) for freedom in ({}, {"sway": True}, {"tilt": True})
    )
    assert held.mechanism.curve.select("sway", "tilt").row(-1) == (0, 0)
    assert swaying.mechanism.curve["sway"][-1] > 0
    assert tilting.mechanism.curve["tilt"][-1] > 0
    assert min(swaying.pressure, tilting.pressure) > 10 * PRANDTL
    assert max(swaying.pressure, tilting.pressure) < 0.98 * held.pressure


@pytest.mark.filterwarnings("ignore:the last refinement")
def test_a_soft_pocket_is_squeezed_to_the_true_plateau():
    def with_pocket(strength):
        cohesion = np.ones(GRID.shape)
        cohesion[1:3, 14:18] = strength
        return solve(bc.Ground(cohesion, cell=0.25)).pressure

    assert with_pocket(1e-5) == pytest.approx(with_pocket(1e-2), rel=0.03)


def test_no_plateau_is_a_failure():
    with pytest.raises(bc.SolverError, match=r"no plateau within max_settlement=0\.03"):
        solve(bc.Soil(20), max_settlement=0.03)


def test_a_confined_mechanism_and_an_unresolved_seam_warn():
    with pytest.warns(bc.ModelWarning, match="fixed sides or base"):
        solve(bc.Ground(np.ones((2, 32)), cell=0.25))
    cohesion = np.ones((200, 400))
    cohesion[15] = 0.05
    with pytest.warns(bc.ModelWarning, match="has not converged"):
        solve(bc.Ground(cohesion, cell=0.02))


@pytest.mark.parametrize(
    ("ground", "cause"),
    [
        (bc.Soil(10, friction=20), "friction=0"),
        (bc.Ground(np.eye(16, 32), cell=0.25), "cohesion above 0"),
        (bc.Soil(bc.Profile([0, 1, 1], [5, 5, 0])), "cohesion above 0"),
        (bc.Soil(bc.Linear(0, 2)), "more cohesion at the surface"),
    ],
)
def test_what_it_cannot_treat_is_refused(ground, cause):
    with pytest.raises(bc.InputError, match=f"{cause}.*LimitAnalysis"):
        solve(ground)


@pytest.mark.parametrize(
    "setting",
    [{"poisson": 0.5}, {"stiffness_ratio": 0}, {"elements": 10**7}, {"max_settlement": math.nan}],
)
def test_bad_settings_are_refused(setting):
    with pytest.raises(bc.InputError, match=next(iter(setting))):
        bc.FiniteElement(**setting)


@pytest.mark.filterwarnings("ignore::bearcap.ModelWarning")
def test_a_study_of_very_variable_clay_converges_and_matches_single_solves():
    soil = bc.Soil(bc.Lognormal(20, 0.75, bc.Markov(1)), surcharge=5)
    study = bc.monte_carlo(
        FOOTING, soil, n=12, seed=3, grid=GRID, method=bc.FiniteElement(), progress=False
    )
    assert study.table["status"].to_list() == ["ok"] * 12
    assert study.table["upper"].null_count() == study.table["lower"].null_count() == 12
    single, row = solve(soil.realize(GRID, seed=3, index=7)), study.table.row(7, named=True)
    assert row["pressure"] == single.pressure
    working = 5 + (single.pressure - 5) / 3
    assert row["settlement"] == pytest.approx(single.mechanism.settlement_at(working))


def test_failures_in_a_study_are_rows():
    soil = bc.Soil(bc.Lognormal(20, 0.25, bc.Markov(1)))
    method = bc.FiniteElement(elements=200, max_settlement=0.01)
    with pytest.warns(bc.ModelWarning, match="failed"):
        study = bc.monte_carlo(FOOTING, soil, n=2, seed=1, grid=GRID, method=method, progress=False)
    assert study.table["status"].str.contains("no plateau").all()
    assert study.table["pressure"].null_count() == 2


@pytest.mark.parametrize(
    ("view", "words"),
    [
        ("both", ["Settlement (m)", "shear strain"]),
        ("curve", ["Pressure (kPa)"]),
        ("strain", ["shear strain", "Depth (m)"]),
        ("flow", ["m settled", "By the slip circle"]),
        ("mesh", ["Cohesion (kPa)"]),
    ],
)
def test_plots(view, words):
    result = on_reference("clay_1")
    overlay = bc.capacity(result.footing, result.ground, method=bc.SlipCircle())
    chart = result.plot(view=view, overlay=overlay, zoom=view != "mesh")
    text = json.dumps(chart.to_dict())
    assert all(word in text for word in [*words, "no bound"])


def test_an_unknown_view_is_refused():
    with pytest.raises(bc.InputError, match="view must be"):
        on_reference("clay_1").plot(view="stress")


def half_on_rock(surcharge=0):
    strengths = np.full((24, 64), 20.0)
    strengths[:, bc.Grid(16, 6, 0.25).x > 0.5] = 1000
    return bc.Ground(strengths, cell=0.25, surcharge=surcharge)


def test_a_base_in_tension_warns():
    free = bc.Footing(2, sway=True, tilt=True)
    with pytest.warns(bc.ModelWarning) as caught:
        result = bc.capacity(free, half_on_rock(), method=bc.FiniteElement())
    assert any("tension" in str(each.message) for each in caught)
    assert result.mechanism.tension > 20


@pytest.mark.filterwarnings("ignore:the last refinement")
def test_a_surcharge_keeps_the_base_in_compression():
    free = bc.Footing(2, sway=True, tilt=True)
    result = bc.capacity(free, half_on_rock(surcharge=4900), method=bc.FiniteElement())
    assert result.mechanism.tension == 0


def test_a_study_warns_of_tension_if_it_has_the_column():
    soil = bc.Soil(bc.Lognormal(20, 0.3, bc.Markov(4, 1)))
    free = bc.Footing(1, sway=True, tilt=True)
    study = bc.monte_carlo(free, soil, n=3, seed=1, method=bc.FiniteElement())
    assert not study.table["in_tension"].any()
    pulled = dataclasses.replace(study, rows=study.rows.with_columns(in_tension=True))
    assert "tension" in pulled.warnings[0]
    older = dataclasses.replace(study, rows=study.rows.drop("tension", "in_tension"))
    assert older.warnings == ()


@pytest.mark.filterwarnings("ignore:the last refinement")
def test_a_uniform_mesh_errs_in_proportion_to_its_elements():
    ground = bc.Soil(20).realize(bc.Grid(4, 1.5, 0.25), seed=0)
    coarse, fine = (solve(ground, element_size=size) for size in (0.2, 0.1))
    assert coarse.factor > fine.factor > PRANDTL
    sides = np.ptp(fine.mechanism.triangles, axis=1)
    assert sides == pytest.approx(np.full((2 * 40 * 15, 2), 0.1))
    quarter, eighth = (solve(ground, element_size=size).factor for size in (0.25, 0.125))
    assert 2 * eighth - quarter == pytest.approx(PRANDTL, rel=2e-3)


def test_a_uniform_mesh_warns_when_coarse_and_refuses_the_extremes():
    ground = bc.Soil(20).realize(GRID, seed=0)
    with pytest.warns(bc.ModelWarning, match="has not converged"):
        solve(ground, element_size=0.25)
    with pytest.raises(bc.InputError, match="4 elements under the footing"):
        solve(ground, element_size=0.3)
    with pytest.raises(bc.InputError, match="needs 102400 elements"):
        solve(ground, element_size=0.025)
