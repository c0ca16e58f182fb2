"""A base that carries shear only where it presses, and sand that dilates less than it may."""

import dataclasses
import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, stats

import bearcap as bc
from drawn_reliability import ENDLESS

A = bc.Actions
CASES = json.loads((Path(__file__).parent / "reference" / "contact_friction.json").read_text())
LIFTING = A(490, 93, 294)


def davis(friction, dilation):
    """The factor on c′, and the reduced friction angle."""
    phi, psi = math.radians(friction), math.radians(min(dilation, friction))
    factor = math.cos(psi) * math.cos(phi) / (1 - math.sin(psi) * math.sin(phi))
    return factor, math.degrees(math.atan(factor * math.tan(phi)))


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_bracket_overlaps_an_independent_one(case):
    (layer,) = case["layers"]
    footing = bc.Footing(case["width"], depth=case["depth"], contact_friction=0.4)
    clay = bc.Soil(layer["cohesion"], unit_weight=layer["unit_weight"])
    result = bc.capacity(footing, clay, actions=A(*case["actions"]))
    assert result.multiplier[0] <= case["upper"]
    assert result.multiplier[1] >= case["lower"]
    contact = result.mechanism.contact
    assert (contact["shear"].abs() <= 0.4 * contact["pressure"] + 1e-6).all()


@pytest.mark.parametrize(
    ("soil", "ratio"),
    [(bc.Soil(200), 0.3), (bc.Soil(60, friction=25), math.tan(math.radians(25)))],
    ids=["clay", "drained, with its cohesion left out"],
)
def test_a_light_footing_slides_on_friction_alone(soil, ratio):
    footing = bc.Footing(2, contact_friction=0.3)
    lower, upper = bc.capacity(footing, soil, held=A(50), actions=A(0, 1)).multiplier
    assert lower <= 50 * ratio <= upper * (1 + 1e-6)


@pytest.mark.filterwarnings("ignore::bearcap.ModelWarning")
def test_contact_friction_never_adds_capacity_and_its_bounds_never_cross(searched):
    """A lower bound on one mesh must not pass an upper bound on another."""
    for index in searched(60, range(6)):
        random = np.random.default_rng([6, index])
        faces = {name: random.choice([0, 0.6, 1]).item() for name in ("base", "sides")}
        free = bc.Footing(2, depth=random.choice([0.3, 1]).item(), **faces)
        soil = bc.Soil(random.uniform(20, 100), friction=35 * (index % 3 > 0), unit_weight=20)
        ground = bc.Strata([bc.Layer(0, soil)], water_table=random.uniform(0, 2))
        actions = A(200, random.uniform(-60, 60), random.uniform(100, 195))
        capped = dataclasses.replace(free, contact_friction=0.4)
        uncapped, coarse, fine = (
            bc.capacity(footing, ground, actions=actions, method=bc.LimitAnalysis(gap)).multiplier
            for footing, gap in ((free, 0.05), (capped, 0.1), (capped, 0.03))
        )
        assert max(coarse[0], fine[0]) <= min(coarse[1], fine[1], uncapped[1]), index


def test_smooth_sides_with_contact_friction_do_not_pull_on_cohesive_soil():
    soil, method = bc.Soil(50, friction=35, unit_weight=22), bc.LimitAnalysis(0.03)
    footing = bc.Footing(2, depth=0.5, contact_friction=0.4)
    result = bc.capacity(footing, soil, actions=A(208.4, 54, 189), method=method)
    assert result.multiplier[0] < 3.615
    assert not result.warnings


def test_an_answer_that_relies_on_a_lifted_base_warns_and_gives_the_capped_bound():
    with pytest.warns(bc.ModelWarning, match="contact_friction=0.4, which gives .* 0.9"):
        result = bc.capacity(bc.Footing(2.65), bc.Soil(75), actions=LIFTING)
    assert result.multiplier[0] > 1.1
    assert result.capped_multiplier[0] <= CASES[0]["upper"]
    assert bc.capacity(bc.Footing(2.65), bc.Soil(75), actions=A(490, 140)).capped_multiplier is None


@pytest.mark.filterwarnings("ignore::bearcap.ModelWarning")
@pytest.mark.parametrize("contact_friction", [None, 0.4])
def test_every_kind_of_result_tells_of_shear_under_a_lifted_base(contact_friction):
    footing = bc.Footing(2.65, contact_friction=contact_friction)
    random_clay = bc.Soil(bc.Lognormal(75, 0.2, ENDLESS))
    load = dataclasses.replace(LIFTING, scale=bc.GumbelLoad(0.6, 0.2))
    results = [
        bc.envelope(footing, bc.Soil(75), vertical=400, gap=0.1),
        bc.monte_carlo(footing, random_clay, n=2, seed=1, actions=LIFTING),
        bc.reliability(footing, bc.Soil(75), load=load, seed=1, gap=0.05),
    ]
    for result in results:
        assert ("shear-under-lifted-base" in codes(result)) == (contact_friction is None)


@pytest.mark.parametrize(("dilation", "angle"), [(0, 0), (8, 8), (60, 36), ("bolton", 7.5)])
def test_weightless_soil_has_prandtls_capacity_on_davis_strengths(dilation, angle):
    soil = bc.Soil(10, friction=36, surcharge=20, dilation=dilation, critical_friction=30)
    factor, reduced = davis(36, angle)
    exact = 10 * factor * bc.formulas.prandtl_nc(reduced) + 20 * bc.formulas.reissner_nq(reduced)
    result = bc.capacity(bc.Footing(1), soil, method=bc.LimitAnalysis(gap=0.02))
    assert result.lower <= exact <= result.upper


def test_boltons_rule_follows_a_profile():
    depths = np.linspace(0, 3, 7)
    angles = np.interp(depths, [0, 3], [28, 43])
    reduced = [davis(angle, max(angle - 33, 0) / 0.8)[1] for angle in angles]
    given = {"unit_weight": 18, "surcharge": 10}
    soils = [
        bc.Soil(
            0,
            friction=bc.Profile([0, 3], [28, 43]),
            dilation="bolton",
            critical_friction=33,
            **given,
        ),
        bc.Soil(0, friction=bc.Profile(depths, reduced), **given),
    ]
    ours, by_hand = (
        bc.capacity(bc.Footing(2), soil, method=bc.LimitAnalysis(0.02)) for soil in soils
    )
    assert ours.pressure == pytest.approx(by_hand.pressure, rel=0.015)


def test_each_cell_of_a_random_sand_is_reduced_and_keeps_its_friction():
    field, grid = bc.Bounded(26, 46, 36, 0.1, bc.Markov(3, 1)), bc.Grid(6, 2, 0.5)
    sand, method = (
        bc.Soil(2, friction=field, surcharge=10, dilation="bolton"),
        bc.LimitAnalysis(0.03),
    )
    ground = sand.realize(grid, seed=1)
    associated = dataclasses.replace(sand, dilation=None).realize(grid, seed=1)
    assert np.array_equal(ground.friction, associated.friction)
    factors, angles = np.vectorize(lambda at: davis(at, max(at - 32, 0) / 0.8))(ground.friction)
    by_hand = bc.Ground(2 * factors, cell=0.5, friction=angles, surcharge=10)
    footing = bc.Footing(0.5)
    ours, theirs = (bc.capacity(footing, each, method=method) for each in (ground, by_hand))
    assert max(ours.lower, theirs.lower) <= min(ours.upper, theirs.upper)
    study = bc.monte_carlo(footing, sand, n=1, seed=1, grid=grid, method=method)
    assert study.table["lower"][0] == pytest.approx(ours.lower, rel=1e-6)


def test_reliability_on_a_random_angle_with_dilation():
    field = bc.Lognormal(34, 0.08, ENDLESS)
    sand, spread = bc.Soil(0, friction=field, surcharge=20, dilation="bolton"), math.log1p(0.08**2)

    def spare(angle):
        return 20 * bc.formulas.reissner_nq(davis(angle, max(angle - 32, 0) / 0.8)[1]) - 210

    exact = stats.norm.cdf(math.log(optimize.brentq(spare, 20, 40) / 34), -spread / 2, spread**0.5)
    given = {"seed": 1, "analyses": 40, "gap": 0.02, "grid": bc.Grid(8, 4, 1, open=True)}
    low, high = bc.reliability(bc.Footing(1), sand, load=210, **given).interval
    assert low <= exact <= high < 10 * low


def test_a_sand_slope_must_stand_on_its_reduced_angle():
    sand = bc.Soil(0, friction=33, unit_weight=19, dilation=0)
    with pytest.raises(bc.InputError, match=r"reduced friction angle of 28\.6"):
        bc.capacity(bc.Footing(1), bc.Strata([bc.Layer(0, sand)], slope=bc.Slope(30, 2, 3)))


def test_the_new_arguments_are_kept_in_a_store_and_leave_old_reprs_alone(tmp_path):
    sand = bc.Soil(
        5, friction=bc.Bounded(26, 40, 33, 0.05, ENDLESS), dilation="bolton", critical_friction=31
    )
    footing, grid = bc.Footing(1, contact_friction=0.5), bc.Grid(4, 2, 1, open=True)
    bc.monte_carlo(footing, sand, n=1, seed=1, grid=grid, store=tmp_path / "study")
    case = bc.load_study(tmp_path / "study").case
    assert (case.footing, case.soil) == (footing, sand)
    assert "contact" not in repr(bc.Footing(1))
    assert repr(bc.Soil(5)).endswith("anisotropy=None)")
    assert repr(bc.DesignAction(1)).endswith("scatter=None)")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: bc.Soil(50, dilation=5), "needs a friction angle"),
        (lambda: bc.Soil(50, critical_friction=30), "needs a friction angle"),
        (lambda: bc.Soil(0, friction=30, dilation="Rowe"), "'bolton' or None"),
        (lambda: bc.Soil(0, friction=30, dilation=-1), "dilation"),
        (lambda: bc.Footing(1, contact_friction=0), "contact_friction"),
        (
            lambda: bc.capacity(
                bc.Footing(1), bc.Soil(5, friction=30, dilation=0), method=bc.BrokenLine()
            ),
            "dilation angle. Use LimitAnalysis",
        ),
    ],
    ids=range(6),
)
def test_bad_input_is_refused_with_its_cause(make, cause):
    with pytest.raises(bc.InputError, match=cause):
        make()
