"""Embedded footings under V, H and M, on strata with water and slopes."""

import dataclasses
import math

import numpy as np
import pytest

import bearcap as bc
from references import REAL_FOOTINGS, real_footing
from toolkit import drawn_cases, runs_stress

ROUGH = bc.LimitAnalysis(gap=0.04)
CLAY = bc.Soil(50, unit_weight=18)
SAND = bc.Soil(0, friction=32, unit_weight=19)
WET_SAND = bc.Strata([bc.Layer(0, SAND)], water_table=0)

KEEPS_ADHESION = pytest.mark.filterwarnings("ignore:part of the base lifts")


def multiplier(footing, ground, actions, held=None):
    return bc.capacity(footing, ground, actions=actions, held=held, method=ROUGH).multiplier


def agree(one, other):
    return max(one[0], other[0]) <= min(one[1], other[1])


@KEEPS_ADHESION
@pytest.mark.filterwarnings("ignore:.*The footing floats without them", "ignore:.*no unit_weight")
@pytest.mark.parametrize("name", REAL_FOOTINGS)
def test_reference_brackets_overlap(name):
    case, (lower, upper) = REAL_FOOTINGS[name], bc.capacity(**real_footing(name)).multiplier
    assert upper - lower <= 0.01 * (upper + lower)
    assert agree((lower, upper), (case["lower"], case["upper"]))
    assert case["exact"] is None or lower <= case["exact"] <= upper


@pytest.mark.parametrize(
    ("sides", "factors"), [("smooth", (5.762, 6.224, 6.616)), ("rough", (6.124, 7.231, 8.847))]
)
def test_gourvenec_and_manas_depth_factors(sides, factors):
    for depth, factor in zip((0.2, 0.5, 1), factors, strict=True):
        result = bc.capacity(bc.Footing(1, depth=depth, sides=sides, tension=True), bc.Soil(1))
        assert result.pressure == pytest.approx(factor, rel=0.015)


def gauge(polygon, points):
    """Under 1 inside the polygon, and over 1 outside it."""
    centre, along = polygon.mean(axis=0), np.roll(polygon, -1, axis=0) - polygon
    normals = along[:, ::-1] * [1, -1]
    return ((points - centre) @ normals.T / np.sum(normals * (polygon - centre), axis=1)).max(
        axis=1
    )


def test_greens_envelope_lies_between_the_polygons():
    found = bc.envelope(bc.Footing(2, tension=True), bc.Soil(50), moment=0)
    h = np.linspace(-1, 1, 101)
    v = 1 + math.pi / 2 + np.arccos(abs(h)) + np.sqrt(1 - h**2)
    green = 100 * np.vstack([np.column_stack([v, h]), np.column_stack([-v, h])])
    assert found.axes == ("vertical", "horizontal")
    assert (gauge(found.inner, green) >= 1).all()
    assert (gauge(found.outer, green) <= 1).all()
    assert 1 < gauge(found.inner, found.outer).max() <= 1.02 / 0.98
    assert "design actions" in found.plot(bc.Actions(300, 40)).to_json()


@pytest.mark.parametrize("fixed", [{"vertical": 150}, {"horizontal": 40}, {"moment": -30}])
def test_an_envelope_agrees_with_single_rays(fixed):
    footing = bc.Footing(2, depth=0.5, sides=0.5, contact_friction=0.4)
    site = bc.Strata(
        [bc.Layer(0, bc.Soil(bc.Linear(30, 8), unit_weight=18))], slope=bc.Slope(25, 2, 1)
    )
    found = bc.envelope(footing, site, gap=0.06, **fixed)
    centre = found.inner.mean(axis=0)
    held = bc.Actions(**fixed, **dict(zip(found.axes, centre, strict=True)))
    for corner in found.inner[:: len(found.inner) // 3]:
        towards = bc.Actions(**dict(zip(found.axes, corner - centre, strict=True)))
        lower, upper = multiplier(footing, site, towards, held)
        assert upper >= 1
        assert gauge(found.outer, centre[None] + lower * (corner - centre)) <= 1


def drawn(seed):
    """Level ground of up to four layers, under all three actions."""
    _, footing, strata, *_ = drawn_cases.real_footing(5000 + seed, random_share=0)
    footing = dataclasses.replace(footing, base=0.8, unit_weight=20)
    actions = bc.Actions(1e3, 60, -100 * footing.width)
    return footing, dataclasses.replace(strata, slope=None), actions


def with_soils(strata, change):
    layers = [dataclasses.replace(layer, soil=change(layer.soil)) for layer in strata.layers]
    return dataclasses.replace(strata, layers=layers)


def times(cohesion, factor, length=1):
    if isinstance(cohesion, bc.Linear):
        return bc.Linear(cohesion.surface * factor, cohesion.gradient * factor / length)
    return cohesion * factor


@pytest.mark.parametrize("seed", range(5))
def test_what_must_not_change_the_answer(seed):
    footing, strata, actions = drawn(seed)
    own = multiplier(footing, strata, actions)
    mirrored = bc.Actions(actions.vertical, -actions.horizontal, -actions.moment)
    assert agree(own, multiplier(footing, strata, mirrored))

    # Lengths and stresses both three times as large leave the unit weights, and water's, alone.
    soils = with_soils(
        strata, lambda soil: dataclasses.replace(soil, cohesion=times(soil.cohesion, 3, 3))
    )
    large = bc.Strata(
        [dataclasses.replace(layer, top=3 * layer.top) for layer in soils.layers],
        water_table=strata.water_table and 3 * strata.water_table,
        surcharge=3 * strata.surcharge,
    )
    block = dataclasses.replace(footing, width=3 * footing.width, depth=3 * footing.depth)
    scaled = bc.Actions(9 * actions.vertical, 9 * actions.horizontal, 27 * actions.moment)
    assert agree(own, multiplier(block, large, scaled))

    last, down = strata.layers[-1], 0.37 * footing.width
    cohesion = last.soil.cohesion
    if isinstance(cohesion, bc.Linear):
        cohesion = bc.Linear(float(cohesion(down)), cohesion.gradient)
    half = bc.Layer(last.top + down, dataclasses.replace(last.soil, cohesion=cohesion))
    split = dataclasses.replace(strata, layers=[*strata.layers, half])
    assert agree(own, multiplier(footing, split, actions))


@pytest.mark.parametrize("seed", range(5, 9))
def test_what_never_lowers_the_capacity(seed):
    footing, strata, actions = drawn(seed)
    footing = dataclasses.replace(footing, tension=False)
    lower, _ = multiplier(footing, strata, actions)

    def stronger(soil):
        return dataclasses.replace(
            soil, cohesion=times(soil.cohesion, 1.1), friction=1.02 * soil.friction
        )

    assert multiplier(footing, with_soils(strata, stronger), actions)[1] >= lower
    for change in ({"base": "rough", "sides": "rough"}, {"tension": True}):
        assert multiplier(dataclasses.replace(footing, **change), strata, actions)[1] >= lower


def test_submerged_is_buoyant_plus_the_uplift():
    footing, actions = bc.Footing(2, depth=1.2, sides=0.6, base=0.8), bc.Actions(0, 20, -15)
    buoyant = dataclasses.replace(SAND, unit_weight=19 - 9.81)
    wet = multiplier(footing, WET_SAND, actions, bc.Actions(150 + 9.81 * 1.2 * 2))
    assert wet == pytest.approx(multiplier(footing, buoyant, actions, bc.Actions(150)), rel=0.02)


def test_isotropic_ratios_give_tresca():
    isotropic = dataclasses.replace(CLAY, anisotropy=bc.Anisotropy(1, 1))
    footing, actions = bc.Footing(2, depth=0.5, sides="rough"), bc.Actions(100, 20, 10)
    assert multiplier(footing, isotropic, actions) == multiplier(footing, CLAY, actions)


@pytest.mark.parametrize(
    ("ground", "base", "resistance"),
    [
        (CLAY, 0.4, 0.4 * 50 * 2),
        (
            bc.Soil(0, friction=32, unit_weight=19, surcharge=30),
            0.5,
            0.5 * math.tan(math.radians(32)) * 100,
        ),
        # The ellipse's greatest shear is 0.6 / √(1 − (1/3)²) of the active strength.
        (bc.Soil(50, anisotropy=bc.Anisotropy(0.5, 0.6)), "rough", 60 / math.sqrt(8 / 9)),
    ],
)
def test_sliding_by_hand(ground, base, resistance):
    result = bc.capacity(
        bc.Footing(2, base=base), ground, actions=bc.Actions(0, -1), held=bc.Actions(100)
    )
    assert result.multiplier[0] <= resistance <= result.multiplier[1]
    assert (result.mode, result.safe_load, result.load) == ("sliding", None, 100)


def test_a_footings_weight_is_a_dead_load():
    light, heavy = (bc.capacity(bc.Footing(2, depth=1, unit_weight=at), CLAY) for at in (0, 24))
    assert agree((light.lower - 24, light.upper - 24), (heavy.lower, heavy.upper))


def test_uplift_is_held_by_the_weight_and_the_sides():
    footing = bc.Footing(1, depth=1, sides=0.2, unit_weight=24)
    result = bc.capacity(footing, CLAY, actions=bc.Actions(-1), method=ROUGH)
    assert result.multiplier[0] <= 24 + 2 * 0.2 * 50 <= result.multiplier[1]
    assert result.mode == "uplift"


@KEEPS_ADHESION
def test_the_contact_pressure_carries_the_lower_bound():
    result = bc.capacity(bc.Footing(2), CLAY, actions=bc.Actions(100, 5, 80))
    x, pressure, shear = result.mechanism.contact.to_numpy().T
    carried = [np.trapezoid(values, x) for values in (pressure, shear, pressure * x)]
    assert carried == pytest.approx(result.multiplier[0] * np.array([100, 5, 80]), rel=0.01)
    ((start, end),) = result.mechanism.lifted
    # Meyerhof's effective width is 0.4 m.
    assert (start, end) == pytest.approx((-1, 0.5), abs=0.2)
    assert result.mode == "overturning"
    assert "free to sway and tilt" in repr(result)
    assert repr(result).splitlines()[1].split()[0] == "multiplier"


def test_actions_that_are_too_small_warn():
    with pytest.warns(bc.ModelWarning, match=r"\(m = 1\) fail.*floats"):
        assert multiplier(bc.Footing(2, depth=2), WET_SAND, bc.Actions(20))[0] > 1
    with pytest.warns(bc.ModelWarning, match="held actions fail alone"):
        multiplier(bc.Footing(2), CLAY, bc.Actions(100), held=bc.Actions(moment=20))


def sloping(soil, *slope, **options):
    return bc.Strata(
        [bc.Layer(0, soil), bc.Layer(12, bc.Soil(500, unit_weight=20))],
        slope=bc.Slope(*slope),
        **options,
    )


@pytest.mark.parametrize(
    ("ground", "loads", "words"),
    [
        (sloping(bc.Soil(10, unit_weight=19), 45, 6, 20), {}, "own weight"),
        (sloping(SAND, 25, 3, 2, water_table=0), {}, "own weight"),
        (bc.Strata([bc.Layer(0, CLAY)], slope=bc.Slope(15, 12.5, 2)), {}, "firm layer"),
        (sloping(SAND, 35, 3), {}, "steep as its sand"),
        (sloping(SAND, 20, 3, 1, surcharge=10), {}, "up to the crest"),
        (CLAY, {"actions": bc.Actions(0, 1), "held": bc.Actions(600)}, "held actions fail alone"),
        (CLAY, {"actions": bc.Actions()}, "all zero"),
        (CLAY, {"held": bc.Actions(5)}, "needs actions"),
        (CLAY, {"actions": bc.Actions(-10)}, "uplift"),
        (CLAY, {"actions": bc.Actions(10, 0, 11)}, "beyond the base's edge"),
        (SAND, {"actions": bc.Actions(10, 7)}, "slides"),
        (CLAY, {"actions": bc.Actions(1, scale=bc.GumbelLoad(1, 0.3))}, "random scale"),
    ],
)
def test_what_has_no_capacity_is_explained(ground, loads, words):
    with pytest.raises(bc.InputError, match=words):
        bc.capacity(bc.Footing(2), ground, method=ROUGH, **loads)


def test_the_cause_is_checked_before_it_is_named():
    with pytest.raises(bc.InputError, match="slides"):
        multiplier(bc.Footing(2, base="smooth"), CLAY, bc.Actions(0, 1), held=bc.Actions(100))
    with pytest.raises(bc.InputError, match="own weight"):
        multiplier(
            bc.Footing(2, depth=3, unit_weight=25), bc.Soil(2, unit_weight=15), bc.Actions(100, 1)
        )


def test_a_wide_footing_does_not_hide_a_cut_that_fails():
    with pytest.raises(bc.InputError, match="own weight"):
        bc.capacity(bc.Footing(6), sloping(bc.Soil(14, unit_weight=20), 90, 3))


def test_a_light_footing_on_rock_overturns_about_its_edge():
    rock = bc.Soil(bc.Profile([0, 1, 1], [400, 400, 10_000]), friction=45, unit_weight=25)
    lower, upper = multiplier(bc.Footing(2), rock, bc.Actions(moment=1), held=bc.Actions(5))
    assert 4.6 < lower < 5 < 1.001 * upper


def test_a_study_gives_no_capacity_to_rows_that_their_held_load_collapses():
    soil = bc.Soil(bc.Lognormal(20, 0.3, bc.Markov(50, 10)))
    options = {
        "n": 12,
        "seed": 1,
        "grid": bc.Grid(6, 3, 0.5, open=True),
        "method": bc.LimitAnalysis(0.1, max_elements=300),
    }
    with pytest.warns(bc.ModelWarning):
        held = bc.monte_carlo(
            bc.Footing(1), soil, actions=bc.Actions(1), held=bc.Actions(100), **options
        ).table
    plain = bc.monte_carlo(bc.Footing(1), soil, actions=bc.Actions(1), **options).table
    assert held["collapses"].any()
    assert (held["lower"] <= plain["upper"]).all()
    assert plain["multiplier_lower"].to_list() == plain["lower"].to_list()


def test_a_footing_that_floats_is_explained():
    with pytest.warns(bc.ModelWarning, match="floats"):
        bc.capacity(bc.Footing(2, depth=3, unit_weight=5), WET_SAND, method=bc.LimitAnalysis(0.2))
    with pytest.raises(bc.InputError, match="floats"):
        multiplier(bc.Footing(2, depth=2), WET_SAND, bc.Actions(0, 1), held=bc.Actions(20))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: bc.Strata([bc.Layer(0, CLAY), bc.Layer(3, CLAY), bc.Layer(2, SAND)]), "order"),
        (lambda: bc.Strata([bc.Layer(1, CLAY)]), "surface"),
        (lambda: bc.Strata([]), "one or more"),
        (
            lambda: bc.Strata([bc.Layer(0, bc.Soil(0, friction=30, unit_weight=9))], water_table=1),
            "lighter",
        ),
        (lambda: bc.Strata([bc.Layer(0, SAND)], water_table=-5), "buoyant"),
        (lambda: bc.Layer(0, bc.Soil(5, surcharge=3)), "no surcharge"),
        (lambda: bc.Soil(5, friction=30, anisotropy=bc.Anisotropy(0.5, 0.7)), "clay"),
        (lambda: bc.Footing(1, sides=1.5), "sides"),
        (lambda: bc.Slope(95, 2), "angle"),
        (lambda: bc.envelope(bc.Footing(1), CLAY, vertical=1, moment=0), "exactly one"),
        (lambda: bc.envelope(bc.Footing(1), CLAY, vertical=1000), "no range"),
    ],
)
def test_bad_input_names_its_cause(make, words):
    with pytest.raises(bc.InputError, match=words):
        make()


@pytest.mark.parametrize(
    "method", [bc.ExtendedPrandtl(), bc.BrokenLine(), bc.SlipCircle(), bc.FiniteElement()]
)
def test_other_methods_take_a_mere_profile_and_refuse_the_rest(method):
    layers = [
        bc.Layer(0, bc.Soil(30, unit_weight=18)),
        bc.Layer(0.5, bc.Soil(bc.Linear(20, 2), unit_weight=18)),
    ]
    profile = bc.Soil(bc.Profile([0, 0.5, 0.5, 100.5], [30, 30, 20, 220]), unit_weight=18)
    footing = bc.Footing(1)
    by_layers, by_profile = (
        bc.capacity(footing, at, method=method) for at in (bc.Strata(layers), profile)
    )
    assert by_layers.pressure == pytest.approx(by_profile.pressure, rel=1e-3)
    for arguments in (
        {"footing": bc.Footing(1, depth=1), "ground": CLAY},
        {"footing": footing, "ground": CLAY, "actions": bc.Actions(1, 0.1)},
        {"footing": footing, "ground": WET_SAND},
        {"footing": footing, "ground": WET_SAND.realize(bc.Grid(8, 4, 0.5), seed=1)},
        {"footing": footing, "ground": sloping(CLAY, 20, 2)},
        {"footing": footing, "ground": bc.Soil(9, anisotropy=bc.Anisotropy(0.5, 0.7))},
    ):
        with pytest.raises(bc.InputError, match="LimitAnalysis"):
            bc.capacity(**arguments, method=method)


def test_pictures_show_what_was_typed():
    layers = [bc.Layer(0, SAND, name="<b>fill</b>"), bc.Layer(1.5, CLAY, name="soft clay")]
    site, footing = (
        bc.Strata(layers, water_table=1, slope=bc.Slope(15, 2, 1)),
        bc.Footing(2, depth=0.8),
    )
    typed = site.plot(footing).to_json()
    assert all(
        words in typed for words in ("<b>fill</b>: φ′ 32", "su 50 kPa", "Water table at 1 m")
    )
    result = bc.capacity(
        footing, site, actions=bc.Actions(200, 20, 10), method=bc.LimitAnalysis(0.15)
    )
    for view in ("dissipation", "velocity", "mesh"):
        assert all(
            words in result.plot(view=view).to_json(validate=False)
            for words in ("soft clay", "kNm/m")
        )
    assert "shear" in result.plot(view="contact").to_json()


def test_a_thousand_stored_combinations_have_no_crash_and_few_end_wide():
    table = runs_stress.FOOTINGS.table()
    assert len(table) == 1000
    assert not table["status"].str.starts_with("failed").any()
    solved = table.filter(status="ok")
    assert (solved["lower"] <= solved["upper"]).all()
    wide = solved["reached"] > 0.01
    assert wide.mean() < 0.01
    assert (solved["warned"] == wide).all()


@pytest.mark.parametrize("base", ["smooth", 0])
def test_a_smooth_base_under_a_held_load_slides_and_does_not_overturn(base):
    loads = {"actions": bc.Actions(0, 5, 1), "held": bc.Actions(100)}
    with pytest.raises(bc.InputError, match="slides"):
        bc.capacity(bc.Footing(2, base=base), CLAY, method=ROUGH, **loads)
