"""A design check must fail whatever a hand calculation fails, and name the limit state rightly."""

import dataclasses
import math

import numpy as np
import pytest
from scipy import stats

import bearcap as bc
import drawn_designs as drawn
from drawn_reliability import ENDLESS, gumbel, lognormal

A, D, F, S = bc.Actions, bc.DesignAction, bc.Footing, bc.Soil
SAND, WIND = S(0, friction=34, unit_weight=19), bc.GumbelLoad(0.7, 0.35)
TAN_32 = math.tan(math.radians(32))


def by_state(check):
    return dict(check.limit_states.select("limit_state", "utilisation").rows())


def words(check):
    return " ".join(str(check).split())


def holds(check, exact):
    low, high = check.reliability.beta_interval
    return low - 0.01 <= exact <= high + 0.01 and check.beta == pytest.approx(exact, abs=0.03)


def test_a_lifted_part_of_the_base_carries_no_shear():
    check = bc.design_check(F(2.65), S(105, unit_weight=18), permanent=A(490, 93, 294))
    # An independent bracket of the multiplier at su = 75 kPa is 0.9554 to 0.9626.
    assert 1 / 0.9626 <= by_state(check)["bearing"] <= 1.021 / 0.9554
    assert (check.passes, check.footing.contact_friction) == (False, 0.4)
    assert check.table["annex_d"].max() == pytest.approx(1.27, abs=0.005)


def test_a_footing_near_tipping_fails_by_overturning():
    check = bc.design_check(F(2), S(400), permanent=A(100), variable=A(0, 5, 63))
    assert (check.utilisation, check.mode) == (pytest.approx(1.5 * 63 / 90), "overturning")
    assert check.limit_states.row(2)[::2] == ("overturning", "EQU: G + Q")
    assert check.table["overturning"].max() == check.utilisation
    assert check.governing in check.table["combination"]


def test_suction_fails_by_uplift_which_names_the_tie_with_overturning():
    footing = F(2, depth=1, unit_weight=24)
    check = bc.design_check(footing, SAND, permanent=A(52), variable=A(-66), gap=0.05)
    assert (check.utilisation, check.mode) == (pytest.approx(1.1), "uplift")
    assert by_state(check)["overturning"] == pytest.approx(1.1)
    assert "uplift" in check.plot().title


@pytest.mark.parametrize("push", [0, 0.01])
def test_a_resultant_outside_the_base_fails_whatever_h_is(push):
    footing, clay = F(1.5, depth=1, unit_weight=22), S(80, unit_weight=19)
    check = bc.design_check(footing, clay, permanent=A(20), variable=A(0, push, 50), gap=0.05)
    assert (check.utilisation, check.mode) == (math.inf, "overturning")
    assert by_state(check)["overturning"] == pytest.approx(75 / (0.9 * 53 * 0.75))


@pytest.mark.parametrize(
    ("given", "tan_delta"),
    [
        ({}, TAN_32),
        ({"critical_friction": 35}, math.tan(math.radians(35))),
        ({"critical_friction": 38, "dilation": 0}, math.sin(math.radians(40))),
    ],
    ids=["usual", "given", "Davis"],
)
def test_sliding_on_dense_sand_takes_the_critical_angle(given, tan_delta):
    sand = S(0, friction=40, unit_weight=19, **given)
    check = bc.design_check(F(4), sand, permanent=A(100), variable=A(0, 49), gap=0.1)
    assert by_state(check)["sliding"] == pytest.approx(1.3 * 49 * 1.25 / (100 * tan_delta))
    assert ("takes φ′cv = 32°" in words(check)) == (not given)
    assert ("no dilation angle" in words(check)) == ("dilation" not in given)


def test_a_long_term_soil_takes_its_layers_weight():
    clay = bc.Layer(0, S(120, unit_weight=20), long_term=S(10, friction=21))
    ground = bc.Strata([clay], slope=bc.Slope(45, 7, 3))
    check = bc.design_check(F(2), ground, permanent=A(100), gap=0.1)
    assert (check.utilisation, check.mode, check.is_complete) == (math.inf, "slope", True)


def test_weightless_soil_beside_a_slope_warns_and_a_check_refuses_it():
    ground = bc.Strata([bc.Layer(0, S(50), name="fill")], slope=bc.Slope(30, 3, 1))
    with pytest.warns(bc.ModelWarning, match=r"no unit_weight \(fill\)"):
        bc.capacity(F(1), ground, method=bc.LimitAnalysis(gap=0.1))
    with pytest.raises(bc.InputError, match=r"no unit_weight \(fill\)"):
        bc.design_check(F(1), ground, permanent=A(100))


def test_a_mirror_image_as_a_second_load_case_changes_nothing_on_random_clay():
    clay = S(bc.Lognormal(40, 0.35, bc.Markov(20, 1)))
    given = {"permanent": A(100), "seed": 1, "analyses": 20, "with_beta": False, "gap": 0.02}
    east, west = D(0, 23.5, psi0=0), D(0, -23.5, psi0=0)
    one, both = (bc.design_check(F(2), clay, variable=at, **given) for at in (east, [east, west]))
    assert both.characteristic.share == one.characteristic.share
    assert both.utilisation == pytest.approx(one.utilisation)
    # A failure under the inclined load is shallower, and averages less soil.
    assert one.characteristic.share < bc.design_check(F(2), clay, **given).characteristic.share


def test_beta_is_least_with_the_imposed_load_absent():
    sand, variable = (
        S(0, friction=32, unit_weight=19, surcharge=15),
        [D(600), D(0, 33, scatter=WIND)],
    )
    check = bc.design_check(F(2.2), sand, permanent=D(100), variable=variable, seed=1, gap=0.05)
    assert holds(check, stats.norm.isf(gumbel(0.7, 0.35).sf(100 * TAN_32 / 33)))
    assert (check.beta_limit_state, check.beta_combination) == ("sliding", "G + Q2")
    assert "sliding, under G + Q2" in words(check)
    assert "COV near 0.25" in words(check)


def test_beta_of_wind_suction():
    footing, suction = F(1.5, depth=0.8, unit_weight=24), D(-55, scatter=WIND, name="suction")
    check = bc.design_check(
        footing, S(60, unit_weight=19), permanent=A(60), variable=suction, seed=1
    )
    assert holds(check, stats.norm.isf(gumbel(0.7, 0.35).sf(88.8 / 55)))
    assert check.beta_limit_state == "uplift"
    assert check.reliability.importance["source"].to_list() == ["suction"]


def test_beta_counts_the_sliding_that_fails_the_verdict():
    clay, grid = S(bc.Lognormal(60, 0.25, ENDLESS)), bc.Grid(12, 6, 1, open=True)
    check = bc.design_check(F(3), clay, permanent=A(100, 38, 95), seed=1, analyses=20, grid=grid)
    strength = lognormal(60, 0.25)
    exact = 38 * 1.4 / (1.1 * strength.ppf(0.05))
    assert exact <= by_state(check)["sliding"] <= 1.02 * exact
    assert holds(check, stats.norm.isf(strength.cdf(38 / 1.1)))
    assert (check.mode, check.beta_limit_state) == ("sliding", "sliding")


def test_sliding_on_a_rough_field_takes_the_mean_under_the_effective_width():
    field, grid = bc.Lognormal(60, 0.4, bc.Markov(1.5, 2)), bc.Grid(12, 4, 0.25, open=True)
    given = {"seed": 1, "analyses": 20, "grid": grid, "gap": 0.05}
    check = bc.design_check(F(3), S(field), permanent=A(100, 30, 100), **given)
    under_load = field.sample(grid, n=40_000, seed=2)[:, 0, 26:30].mean(axis=1)
    exact = 30 * 1.4 / np.quantile(under_load, 0.05)
    assert by_state(check)["sliding"] == pytest.approx(exact, rel=0.03)
    assert check.beta == pytest.approx(stats.norm.isf((under_load < 30).mean()), abs=0.06)


def test_a_failure_in_bearing_is_not_called_sliding():
    check = bc.design_check(
        F(3), S(60), permanent=A(250, 90), approach={"bearing": 3, "sliding": 1.5}
    )
    assert by_state(check)["sliding"] == pytest.approx(0.9)
    assert (check.mode, check.utilisation) == ("bearing", pytest.approx(1.51, abs=0.02))


def test_actions_of_one_group_never_act_together():
    variable = [D(10, name=name, group="wind") for name in "ab"] + [D(3, name="c", psi0=0.5)]
    variable[1] = D(20, name="b", group="wind", psi0=0.6)
    check = bc.design_check(
        F(2), S(50), permanent=A(100), variable=variable, approach={"bearing": 3}
    )
    assert sorted(check.table["vertical"]) == [100, 103, 110, 111.5, 113, 115, 120, 121.5]


def test_equ_and_upl_keep_their_factors_unless_they_are_overridden():
    given = {"permanent": A(100), "variable": A(-20, 0, 30), "approach": {"bearing": 3}, "gap": 0.1}
    usual = by_state(bc.design_check(F(2), S(400), **given))
    assert (usual["overturning"], usual["uplift"]) == pytest.approx((75 / 90, 30 / 90))
    own = {"equ": {"variable": 1.6}, "upl": {"permanent_favourable": 0.8}}
    changed = by_state(bc.design_check(F(2), S(400), **given, **own))
    assert (changed["overturning"], changed["uplift"]) == pytest.approx((80 / 90, 30 / 80))


def test_an_earth_pressure_overturns_with_its_value_from_the_factored_strength():
    footing, rock = F(2, depth=1, unit_weight=24), S(200, friction=35, unit_weight=22)
    thrust = D(0, 40, 140, earth_pressure=1.23)
    check = bc.design_check(footing, rock, permanent=[A(152), thrust], gap=0.1)
    assert by_state(check)["overturning"] == pytest.approx(1.1 * 1.23 * 140 / 180)


@pytest.mark.parametrize("utilisation", [2.2, 0.92])
def test_heave_has_a_utilisation_on_both_sides_of_failure(utilisation):
    footing, clay, overburden = F(8, depth=6), S(12, unit_weight=18), 8 * 6 * 18
    # Heave is a failure in bearing upside down, so the two mirror each other about the overburden.
    needed = 2 * overburden - bc.capacity(footing, clay).load
    check = bc.design_check(
        footing, clay, permanent=A(needed / utilisation), approach={"bearing": 1}
    )
    assert (check.utilisation, check.mode) == (pytest.approx(utilisation, rel=0.05), "uplift")


def test_a_check_says_where_buoyancy_would_let_it_slide_on_clay():
    ground = bc.Strata([bc.Layer(0, S(60, unit_weight=19))], water_table=0.5)
    box = F(6, depth=4, unit_weight=10)
    assert "get under the base" in words(
        bc.design_check(box, ground, permanent=[A(10), A(0, 65)], gap=0.1)
    )


def test_the_least_width_lies_in_a_window_between_bearing_and_uplift():
    ground, actions = (
        bc.Strata([bc.Layer(0, S(25, unit_weight=18))], water_table=0),
        (A(100), A(490)),
    )
    footing = F(8, depth=3, unit_weight=5)
    found = bc.least_width(footing, ground, permanent=actions[0], variable=actions[1], gap=0.03)
    assert found.passes
    assert 9.81 * 3 * found.width <= 0.9 * (100 + 15 * found.width)


def test_a_missing_long_term_passes_and_is_incomplete():
    check = bc.design_check(F(2), S(80), permanent=A(100), gap=0.1)
    assert (check.passes, check.is_complete) == (True, False)


@pytest.mark.filterwarnings("ignore::bearcap.ModelWarning")
class TestSeededDesigns:
    GAP = 0.05
    # The utilisation errs high by up to twice the gap.
    SLACK = (1 + GAP) / (1 - GAP)

    def test_no_design_passes_that_the_rules_fail(self, searched):
        outcomes = set()
        for index in searched(500, range(16)):
            design = drawn.design(index)
            check, rules = design.check(), drawn.by_hand(design)
            found = by_state(check)
            assert found["sliding"] == pytest.approx(rules["sliding"]), index
            assert all(found[name] >= rules[name] * (1 - 1e-9) for name in rules), index
            assert not (check.passes and max(rules.values()) > 1), index
            outcomes.add(check.passes)
        assert outcomes == {True, False}

    def cases(self, searched, sample):
        for index in searched(12, sample):
            design = drawn.design(index, severity=0.5)
            yield design, design.check(self.GAP).utilisation, np.random.default_rng(index)

    def test_nothing_worse_lowers_the_utilisation(self, searched):
        for design, usual, random in self.cases(searched, [1, 2]):
            another = D(*random.normal(size=3) * [20, 5, 5], psi0=0.5)
            greater = [
                dataclasses.replace(
                    each, **dict(zip(A.__match_args__, 1.2 * drawn.parts(each), strict=True))
                )
                for each in design.variable[:1]
            ]
            soil = design.soil
            weaker = dataclasses.replace(
                soil, cohesion=0.8 * soil.cohesion, friction=0.93 * soil.friction
            )
            changes = [{"variable": [*design.variable, another]}, {"soil": weaker}]
            # With two variable actions, a greater one may also relieve the other.
            changes += [{"variable": greater}] * (len(design.variable) == 1)
            for change in changes:
                assert design._replace(**change).check(self.GAP).utilisation * self.SLACK >= usual

    def test_a_mirror_image_changes_nothing_and_a_tiny_h_little(self, searched):
        def mirrored(several):
            return [
                dataclasses.replace(each, horizontal=-each.horizontal, moment=-each.moment)
                for each in several
            ]

        for design, usual, _ in self.cases(searched, [3, 4]):
            image = design._replace(
                permanent=mirrored(design.permanent), variable=mirrored(design.variable)
            )
            assert image.check(self.GAP).utilisation == pytest.approx(usual)
            first, *others = design.permanent
            pushed = dataclasses.replace(first, horizontal=first.horizontal + 0.001)
            found = design._replace(permanent=[pushed, *others]).check(self.GAP).utilisation
            assert usual / self.SLACK <= found <= usual * self.SLACK

    @pytest.mark.parametrize("state", ["sliding", "overturning", "uplift"])
    def test_near_sliding_tipping_or_lifting_the_utilisation_is_near_one(self, state, searched):
        for index in searched(10, [0]):
            random = np.random.default_rng([5, index])
            width, dead = random.uniform(2, 4), random.uniform(40, 100)
            footing = F(width, depth=random.choice([0, 0.8]).item())
            limits = {
                "sliding": A(0, 0.4 * dead / 1.5),
                "overturning": A(0, 0, 0.9 * dead * width / 3),
                "uplift": A(-0.9 * dead / 1.5),
            }
            for nearness in (0.97, 1.03):
                wind = dataclasses.replace(limits[state], scale=nearness)
                clay = S(random.uniform(300, 500), unit_weight=19)
                check = bc.design_check(
                    footing, clay, permanent=A(dead), variable=wind, gap=self.GAP
                )
                assert (check.utilisation, check.mode) == (pytest.approx(nearness), state)
