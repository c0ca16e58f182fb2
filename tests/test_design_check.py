"""Design checks against values worked by hand from exact solutions."""

import itertools
import math

import numpy as np
import pytest
from scipy import optimize, stats

import bearcap as bc
from bearcap.limit_states.width_search import least_passing

NC = 2 + math.pi
CLAY, SAND = bc.Soil(50), bc.Soil(0, friction=30, unit_weight=19)
A, D = bc.Actions, bc.DesignAction


def factored_angle(degrees):
    return math.degrees(math.atan(math.tan(math.radians(degrees)) / 1.25))


def is_just_over(found, exact, gap=0.01):
    return exact * (1 - 1e-9) <= found <= exact * (1 + gap) / (1 - gap)


def wet(soil, depth=0.0):
    return bc.Strata([bc.Layer(0, soil)], water_table=depth)


@pytest.mark.parametrize(
    ("approach", "exact"),
    [
        ("DA1", (200 + 1.3 * 80) * 1.4),
        ("DA2", (1.35 * 200 + 1.5 * 80) * 1.4),
        ("DA3", (1.35 * 200 + 1.5 * 80) * 1.4),
        ({"bearing": 3}, 280 * 3),
        ({"mine": {"permanent": 1.2, "variable": 1.6, "undrained": 1.5}}, 368 * 1.5),
    ],
    ids=str,
)
def test_prandtl_on_clay(approach, exact):
    check = bc.design_check(
        bc.Footing(2), CLAY, permanent=A(200), variable=A(80), approach=approach
    )
    assert is_just_over(check.utilisation, exact / (2 * NC * 50))
    assert check.table["annex_d"].max() == pytest.approx(exact / (2 * NC * 50))
    assert check.passes == (check.utilisation <= 1)
    assert "long-term check is missing" in check.verdict
    assert "less safe" not in str(check)


def test_every_inclined_row_on_clay_follows_green():
    check = bc.design_check(bc.Footing(2), CLAY, permanent=A(200, 10), variable=A(30, 20))
    for row in check.table.iter_rows(named=True):
        su = 50 / (1.4 if row["factors"] == "DA1-2" else 1)

        def spare(m, row=row, su=su):
            h = m * row["horizontal"] / (2 * su)
            return (
                2 * su * (1 + math.pi / 2 + math.acos(h) + math.sqrt(1 - h**2))
                - m * row["vertical"]
            )

        multiplier = optimize.brentq(spare, 0, 2 * su / row["horizontal"] * (1 - 1e-12))
        assert is_just_over(row["bearing"], 1 / multiplier)
        assert row["sliding"] == pytest.approx(
            row["horizontal"] / min(2 * su, 0.4 * row["vertical"])
        )


def test_sand_at_30_degrees_where_annex_d_is_the_less_safe():
    check = bc.design_check(bc.Footing(2), SAND, permanent=A(200), approach="DA2", gap=0.02)
    assert is_just_over(check.utilisation, 1.4 * 270 / (38 * 14.754), gap=0.02)
    assert check.table["annex_d"][0] == pytest.approx(1.4 * 270 / (38 * 20.093), rel=1e-4)
    assert "less safe of the two" in str(check)
    assert "missing" not in check.verdict


def test_the_long_term_is_checked_on_the_drained_soil():
    clay = bc.Layer(0, bc.Soil(150), long_term=bc.Soil(10, friction=24))
    check = bc.design_check(bc.Footing(2), bc.Strata([clay], surcharge=15), permanent=A(400))
    angle = factored_angle(24)
    pressure = 8 * bc.formulas.prandtl_nc(angle) + 15 * bc.formulas.reissner_nq(angle)
    assert is_just_over(check.utilisation, 200 / pressure)
    assert check.governing == "DA1-2, long term: 1.0 G"
    assert "missing" not in check.verdict
    assert "surcharge is not factored" in str(check)


def test_every_combination_is_tried():
    permanent, variable = [D(100), D(11)], [D(7, psi0=0.7), D(1.3, psi0=0.5), D(0.17, psi0=0)]
    check = bc.design_check(
        bc.Footing(2), CLAY, permanent=permanent, variable=variable, approach="DA2"
    )
    shares = [
        each
        for each in itertools.product((0, 0.7, 1), (0, 0.5, 1), (0, 1))
        if each.count(1) == 1 or not any(each)
    ]
    expected = [
        100 * first + 11 * second + 1.5 * np.dot(each, [7, 1.3, 0.17])
        for first, second, each in itertools.product((1, 1.35), (1, 1.35), shares)
    ]
    assert sorted(check.table["vertical"]) == pytest.approx(sorted(expected))


def test_of_many_combinations_the_worst_keeps_its_gap():
    winds = [D(0, 8, 4), D(0, -5, 9), D(30, 0, -6)]
    check = bc.design_check(bc.Footing(2), CLAY, permanent=[A(150), A(20, 3)], variable=winds)
    worst = check.table.sort("bearing").row(-1, named=True)
    actions = A(worst["vertical"], worst["horizontal"], worst["moment"])
    exact = bc.capacity(check.footing, bc.Soil(50 / 1.4), actions=actions).multiplier
    assert 1 / exact[1] <= worst["bearing"] <= 1.021 / exact[0]


def test_it_slides_under_the_least_v_with_the_greatest_h():
    ground = bc.Soil(0, friction=34, unit_weight=19, surcharge=60)
    footing, quick = bc.Footing(3, base=0.6), {"approach": "DA2", "gap": 0.05}
    check = bc.design_check(footing, ground, permanent=[A(100), A(0, 29)], **quick)
    assert check.utilisation == pytest.approx(1.1 * 1.35 * 29 / (60 * math.tan(math.radians(32))))
    assert (check.passes, check.mode, check.governing) == (
        False,
        "sliding",
        "DA2: 1.0 G1 + 1.35 G2",
    )
    assert bc.design_check(footing, ground, permanent=A(100, 29), **quick).passes


def test_it_slides_only_because_of_the_uplift():
    def checked(water_table):
        ground = wet(bc.Soil(0, friction=35, unit_weight=20), water_table)
        return bc.design_check(bc.Footing(3, depth=2), ground, permanent=A(110, 35), gap=0.05)

    dry, flooded = checked(5), checked(0)
    assert dry.passes
    tan_delta = math.tan(math.radians(32)) / 1.25
    assert flooded.utilisation == pytest.approx(35 / ((110 - 6 * 9.81) * tan_delta))
    assert (flooded.passes, flooded.mode) == (False, "sliding")


@pytest.mark.parametrize(
    ("layers", "slope"),
    [
        ([bc.Layer(0, SAND)], bc.Slope(27, 2, 10)),
        # A vertical cut stands up to γH = 3.78 su, and so to 3.5 m, or 2.5 m once factored.
        (
            [bc.Layer(0, bc.Soil(16.7, unit_weight=18)), bc.Layer(3, bc.Soil(200, unit_weight=18))],
            bc.Slope(90, 3, 15),
        ),
    ],
    ids=["sand", "clay"],
)
def test_a_slope_that_fails_on_factored_strengths_is_a_verdict(layers, slope):
    ground, given = (
        bc.Strata(layers, slope=slope),
        {"permanent": A(20), "approach": "DA2", "gap": 0.05},
    )
    check = bc.design_check(bc.Footing(1), ground, **given)
    assert (check.utilisation, check.mode) == (math.inf, "slope")
    assert check.table.filter(factors="DA2")["utilisation"].max() < 1
    assert check.table["annex_d"].null_count() == len(check.table)
    with pytest.raises(bc.InputError, match=r"no width will do.*own weight"):
        bc.least_width(bc.Footing(1), ground, **given)


@pytest.mark.parametrize(
    ("soil", "water_table", "vertical"),
    [
        (bc.Soil(0, friction=30, unit_weight=20), 0, 30),
        (bc.Soil(80, unit_weight=20), 0, 30),
        (bc.Soil(6, unit_weight=18), 50, 10),
    ],
    ids=["floats on sand", "floats on clay", "heaves"],
)
def test_too_little_load_fails(soil, water_table, vertical):
    footing = bc.Footing(2, depth=3)
    check = bc.design_check(footing, wet(soil, water_table), permanent=A(vertical), gap=0.05)
    assert (check.passes, check.mode) == (False, "uplift")


def test_a_load_beyond_the_edge_overturns():
    check = bc.design_check(bc.Footing(2), CLAY, permanent=A(100), variable=A(0, 0, 70), gap=0.05)
    assert (check.utilisation, check.mode) == (math.inf, "overturning")


def test_the_footings_weight_and_an_earth_pressure_take_their_own_factors():
    footing, thrust = bc.Footing(2, depth=1, unit_weight=25), D(0, 10, earth_pressure=1.23)
    given = {"permanent": [A(100), thrust], "approach": ["DA2", "DA3"], "gap": 0.05}
    check = bc.design_check(footing, bc.Soil(50, unit_weight=18), **given)
    assert set(check.table["vertical"].round(6)) == {150, 167.5, 185, 202.5}
    pushes = {name: set(check.table.filter(factors=name)["horizontal"]) for name in ("DA2", "DA3")}
    assert pushes == {"DA2": {10, 13.5}, "DA3": {10, 12.3}}
    assert "No action is marked" not in str(check)


@pytest.mark.parametrize(("top", "applies"), [(1, False), (3, False), (30, True)])
def test_annex_d_is_empty_where_the_failure_reaches_another_layer(top, applies):
    ground = bc.Strata([bc.Layer(0, bc.Soil(100)), bc.Layer(top, bc.Soil(15))])
    table = bc.design_check(bc.Footing(2), ground, permanent=A(100), gap=0.05).table
    assert table["annex_d"].is_not_null().all() == applies
    assert ("layers within the failure" in table["note"][0]) != applies


def plain_annex_d(width, depth, vertical, horizontal, moment, cohesion, degrees, table):
    """The design V over the resistance, on soil of 19 kN/m³."""
    if not degrees:
        narrowed = width - 2 * abs(moment) / vertical
        ic = (1 + math.sqrt(1 - abs(horizontal) / (narrowed * cohesion))) / 2
        return vertical / (narrowed * (NC * cohesion * ic + 19 * depth))
    water, tangent = 9.81 * max(depth - table, 0), math.tan(math.radians(degrees))
    vertical -= water * width
    narrowed = width - 2 * abs(moment) / vertical
    nq = math.exp(math.pi * tangent) * math.tan(math.radians(45 + degrees / 2)) ** 2
    r = 1 - abs(horizontal) / (vertical + narrowed * cohesion / tangent)
    weight = 9.19 + 9.81 * min(max((table - depth) / narrowed, 0), 1)
    of_cohesion = cohesion * (nq - 1) / tangent * (r**2 - (1 - r**2) / (nq - 1))
    of_weight = weight * narrowed * (nq - 1) * tangent * r**3
    return vertical / (narrowed * (of_cohesion + (19 * depth - water) * nq * r**2 + of_weight))


@pytest.mark.parametrize("seed", range(24))
def test_annex_d_matches_a_plain_evaluation(seed):
    random = np.random.default_rng(seed)
    width, depth, table = random.uniform([1, 0.2, 0], [3, 1.5, 3])
    degrees = random.uniform(22, 38) if seed % 3 else 0
    cohesion = random.choice([0, 8]) if degrees else random.uniform(60, 120)
    actions = 150 * width * np.array([1, *random.uniform(-0.12, 0.12, 2) * [1, width]])
    ground = wet(bc.Soil(float(cohesion), friction=degrees, unit_weight=19), table)
    factors = {"friction": 1.25, "cohesion": 1.25, "undrained": 1.4, "bearing": 1.1}
    footing = bc.Footing(width, depth=depth)
    check = bc.design_check(footing, ground, permanent=A(*actions), approach=factors, gap=0.2)
    design = (cohesion / (1.25 if degrees else 1.4), factored_angle(degrees))
    expected = 1.1 * plain_annex_d(width, depth, *actions, *design, table)
    assert check.table["annex_d"].item() == pytest.approx(expected, rel=1e-6)


def test_the_classical_factors_at_30_degrees():
    found = {at: bc.formulas.bearing_factors(30, at) for at in ("meyerhof", "hansen", "vesic")}
    assert [each.ngamma for each in found.values()] == pytest.approx(
        [15.67, 15.07, 22.40], abs=0.01
    )
    assert found["vesic"][:2] == pytest.approx((30.14, 18.40), abs=0.01)
    assert bc.formulas.annex_d(2, 100, [0, 81], cohesion=40).resistance == pytest.approx(
        [80 * NC, 0]
    )


def test_cells_of_sand_and_of_clay_each_take_their_own_factor():
    friction = np.where(np.arange(8) < 4, 0, 31.0) * np.ones((4, 1))
    given, factored = (
        bc.Ground(cohesion, cell=0.5, friction=angles, open=True)
        for cohesion, angles in (
            (np.full((4, 8), 20.0), friction),
            (np.where(friction, 20 / 1.25, 20 / 1.4), np.vectorize(factored_angle)(friction)),
        )
    )
    check = bc.design_check(bc.Footing(1), given, permanent=A(50), approach="DA3", gap=0.03)
    method = bc.LimitAnalysis(gap=0.03)
    lower, upper = bc.capacity(check.footing, factored, actions=A(67.5), method=method).multiplier
    assert 1 / upper <= check.utilisation <= 1.065 / lower


def test_on_one_random_variable_the_characteristic_value_and_beta_are_exact():
    clay = bc.Soil(bc.Lognormal(50, 0.25, bc.SquaredExponential(1e6)))
    given = {"seed": 1, "analyses": 20, "grid": bc.Grid(8, 4, 1, open=True)}
    check = bc.design_check(bc.Footing(1), clay, permanent=A(110), **given)
    strength = stats.lognorm(math.sqrt(math.log(1.0625)), scale=50 / math.hypot(1, 0.25))
    exact = 110 * 1.4 / (NC * strength.ppf(0.05))
    assert exact <= check.utilisation <= 1.06 * exact
    low, high = check.reliability.interval
    assert low <= strength.cdf(110 / NC) <= high


def test_the_characteristic_value_is_the_capacitys_and_not_a_points():
    clay = bc.Soil(bc.Lognormal(50, 0.3, bc.SquaredExponential(1)))
    footing, given = (
        bc.Footing(1, sway=True, tilt=True),
        {"seed": 1, "grid": bc.Grid(6, 3, 0.25, True)},
    )
    check = bc.design_check(footing, clay, permanent=A(100), with_beta=False, analyses=30, **given)
    study = bc.monte_carlo(footing, clay, n=3000, progress=False, **given)
    low, high = study.bracket(30).characteristic
    assert 0.96 * low <= check.characteristic.share * 50 * NC <= high
    assert check.characteristic.share > math.exp(-0.043 - 1.645 * 0.294)


def test_a_random_layer_that_the_failure_never_reaches_takes_its_point_value():
    deep = bc.Soil(bc.Lognormal(200, 0.2, bc.Markov(20, 4)))
    ground = bc.Strata([bc.Layer(0, CLAY), bc.Layer(3, deep)])
    given = {"seed": 1, "analyses": 20, "with_beta": False, "grid": bc.Grid(8, 5, 0.5, open=True)}
    check = bc.design_check(bc.Footing(1), ground, permanent=A(100), **given)
    assert check.characteristic.is_of_a_point
    assert is_just_over(check.utilisation, 140 / (NC * 50))


def test_the_least_width_counts_the_footings_growing_weight():
    footing, clay = bc.Footing(5, depth=1.2, unit_weight=25), bc.Soil(50)
    found = bc.least_width(footing, clay, permanent=A(300))
    assert found.passes
    for share, carries in ((1, True), (0.96, False)):
        sized = bc.Footing(share * found.width, depth=1.2, unit_weight=25, sway=True, tilt=True)
        assert (bc.capacity(sized, bc.Soil(50 / 1.4)).load > 300) == carries
    assert found.trials.filter(found.trials["width"] < found.width)["utilisation"].min() > 1
    assert "just passes" in found.plot().to_json()


def test_the_least_width_on_one_random_variable_has_beta_beside_it():
    clay = bc.Soil(bc.Lognormal(50, 0.25, bc.SquaredExponential(1e6)))
    given = {"seed": 1, "analyses": 20, "gap": 0.02, "grid": bc.Grid(12, 4, 1, open=True)}
    found = bc.least_width(bc.Footing(2), clay, permanent=A(150), **given)
    strength = stats.lognorm(math.sqrt(math.log(1.0625)), scale=50 / math.hypot(1, 0.25))
    assert 1 <= found.width / (150 * 1.4 / (NC * strength.ppf(0.05))) <= 1.1
    for trial in found.trials.drop_nulls().iter_rows(named=True):
        exact = stats.norm.isf(strength.cdf(150 / (NC * trial["width"])))
        assert trial["beta_low"] <= exact <= trial["beta_high"]
    assert "Reliability index" in found.plot().to_json()


def test_a_narrower_footing_passes_where_a_wide_one_floats():
    ground = wet(bc.Soil(60, unit_weight=18))
    found = bc.least_width(bc.Footing(8, depth=2), ground, permanent=A(100), gap=0.1)
    assert found.passes
    assert 9.81 * 2 * found.width < 100


def test_no_width_stops_sliding_on_sand():
    with pytest.raises(bc.InputError, match=r"no width will do.*sliding"):
        bc.least_width(bc.Footing(50), SAND, permanent=A(100, 70), gap=0.1)


@pytest.mark.parametrize(
    "usage",
    [
        lambda x: 3 / x,
        lambda x: (3 / x) ** 6,
        lambda x: max(3 / x, 0.999),
        lambda x: math.inf if x < 3 else 0.0,
        lambda x: math.inf if x <= 2.9 else 0.1 / (x - 2.9),
    ],
    ids=range(5),
)
@pytest.mark.parametrize("start", [0.1, 2.99, 150])
def test_the_search_finds_any_crossing(usage, start):
    found = least_passing(usage, {start: usage(start)}, tolerance=0.01, limits=(0.05, 200))
    assert 3 <= found <= 3.03


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"approach": "DA4"}, "DA1"),
        ({"approach": {"bearng": 3}}, "Did you mean 'bearing'"),
        ({"approach": {"undrained": 0.71}}, "at least 1"),
        ({"permanent": 100}, "Actions"),
        ({"permanent": A()}, "all zero"),
        ({"permanent": D(100, psi0=0.7)}, "variable action"),
        ({"variable": A(10, scale=bc.GumbelLoad(1, 0.3))}, "characteristic"),
        ({"variable": D(10, scatter=bc.GumbelLoad(1, 0.3))}, "needs a seed"),
        ({"permanent": D(100, group="dead")}, "variable actions"),
        ({"equ": {"bearing": 2}}, "unknown factor 'bearing'"),
        ({"upl": 1.1}, "table of factors"),
        ({"permanent": [A(2**k) for k in range(14)]}, "combinations"),
    ],
    ids=range(12),
)
def test_bad_input_is_refused_with_its_cause(given, cause):
    with pytest.raises(bc.InputError, match=cause):
        bc.design_check(bc.Footing(2), CLAY, **{"permanent": A(100)} | given)
