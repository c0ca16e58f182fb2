"""A fitted ground carries its sources, warnings and depths of readings into every result."""

import dataclasses
import json
import math
import pickle
import tomllib
import warnings
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import tomli_w

import bearcap as bc
from bearcap.case_file import read_case
from bearcap.cli import main
from bearcap.description import describe, rebuild
from bearcap.model.input_warnings import input_warnings
from bearcap.model.unread_soil import unread_depths, unread_soil_warnings
from pages import Page
from toolkit.synthetic_layers import Bed, LayeredSite, sand
from toolkit.synthetic_site import AREA_RATIO, NKT, UNIT_WEIGHT

CONE = bc.Cone(nkt=NKT, nkt_cov=0.15, unit_weight=UNIT_WEIGHT, area_ratio=AREA_RATIO)
KNOWN = {"theta_x": 15, "theta_z": 1, "noise": 0.02, "correlation": "markov"}
FOOTING, GRID = bc.Footing(2, depth=1, unit_weight=24), bc.Grid(16, 8, 0.5, open=True)
ROUGH = bc.LimitAnalysis(0.1)
UNREAD = "failure-in-unread-soil"
CLAY_ON_SAND = LayeredSite([Bed(0, 60), sand(11, 36)], bottom=13, positions=(0,))


def quietly():
    return warnings.catch_warnings(action="ignore", category=bc.ModelWarning)


def typed(listed):
    return [(str(warning), warning.code, warning.advice) for warning in listed]


def unread(result):
    return [warning for warning in result.warnings if warning.code == UNREAD]


@pytest.fixture(scope="module")
def cone_file(tmp_path_factory):
    """One cone, predrilled to 8 m."""
    path = tmp_path_factory.mktemp("site") / "cone.csv"
    CLAY_ON_SAND.cones(1).filter(pl.col("depth_m") >= 8).write_csv(path)
    return path


@pytest.fixture(scope="module")
def fit(cone_file):
    with quietly():
        return bc.read_site(cone_file).fit_layers(cone=CONE, tops=[11], water_table=1, **KNOWN)


@pytest.fixture(scope="module")
def vane_fit(tmp_path_factory):
    """Readings from 1 to 3 m and from 6 to 8 m, so strong that reading asks about their unit."""
    depths = np.concatenate([np.linspace(1, 3, 11), np.linspace(6, 8, 11)]).round(1)
    strengths = 500 * np.random.default_rng(1).lognormal(0, 0.15, len(depths))
    path = tmp_path_factory.mktemp("site") / "vanes.csv"
    pl.DataFrame({"depth_m": depths, "su": strengths}).write_csv(path)
    with quietly():
        return bc.read_site(path).fit(**KNOWN | {"theta_z": 0.3})


def with_top_soil(strata, soil):
    top = dataclasses.replace(strata.layers[0], soil=soil)
    return dataclasses.replace(strata, layers=[top, *strata.layers[1:]])


def without_provenance(strata):
    layers = [
        dataclasses.replace(layer, soil=dataclasses.replace(layer.soil, provenance=None))
        for layer in strata.layers
    ]
    return dataclasses.replace(strata, layers=layers)


def through_toml(strata):
    return rebuild(tomllib.loads(tomli_w.dumps(describe(strata, "strata"))), "strata")


def with_long_term(strata):
    drained = bc.Soil(2, friction=25, unit_weight=17)
    top = dataclasses.replace(strata.layers[0], long_term=drained)
    return dataclasses.replace(strata, layers=[top, *strata.layers[1:]])


@pytest.mark.parametrize(
    "copied",
    [
        lambda strata: dataclasses.replace(strata, slope=bc.Slope(10, 1, 3), water_table=2),
        lambda strata: bc.Strata(strata.layers, surcharge=5),
        lambda strata: pickle.loads(pickle.dumps(strata)),
        with_long_term,
        through_toml,
        lambda strata: through_toml(through_toml(strata)),
    ],
)
def test_provenance_survives_copying(copied, fit):
    strata = copied(fit.strata())
    assert "gap-in-readings" in [warning.code for warning in fit.warnings]
    assert typed(input_warnings(strata)) == typed(fit.warnings)
    clay, dense = (layer.soil.sources for layer in strata.layers)
    assert f"in 1 sounding, with Nkt = {NKT:g}" in clay["cohesion"]
    assert dense.keys() == {"friction", "cohesion", "unit_weight", "dilation"}
    assert unread_depths(strata) == [(0, 8), (12.98, math.inf)]


def test_provenance_is_no_part_of_the_model(fit):
    strata = fit.strata()
    bare = without_provenance(strata)
    assert (strata, hash(strata), repr(strata)) == (bare, hash(bare), repr(bare))
    assert "provenance" not in json.dumps(describe(bare))
    assert "warnings" not in describe(bare)
    assert json.dumps(describe(strata)).count("no data from 0 to 8 m") == 1


def test_a_changed_value_loses_its_source(fit):
    clay = fit.strata().layers[0].soil
    assert dataclasses.replace(clay, cohesion=50).sources.keys() == {"unit_weight"}
    assert dataclasses.replace(clay, unit_weight=21).sources.keys() == {"cohesion"}
    table = describe(fit.strata(), "strata")
    table["layers"][0]["soil"]["cohesion"]["cov"] = 0.01
    assert rebuild(table, "strata").layers[0].soil.sources.keys() == {"unit_weight"}


def test_the_users_own_layer_is_not_judged(fit):
    strata = with_top_soil(fit.strata(), bc.Soil(50, unit_weight=18))
    for same in (strata, through_toml(strata)):
        assert same.layers[0].soil.sources == {}
        assert unread_depths(same) == [(12.98, math.inf)]
        assert input_warnings(same) == list(fit.warnings)


def test_a_capacity_lists_the_fits_warnings_and_issues_only_its_own(fit):
    ground = pickle.loads(pickle.dumps(fit.strata().realize(GRID, seed=1)))
    with pytest.warns(bc.ModelWarning, match="no readings, from 0 to 8 m") as caught:
        result = bc.capacity(FOOTING, ground, method=ROUGH)
    assert [each.message.code for each in caught] == [UNREAD]
    assert typed(result.warnings[:-1]) == typed(fit.warnings)


def test_an_envelope_lists_them(fit):
    ground = fit.strata().realize(GRID, seed=1)
    with pytest.warns(bc.ModelWarning, match="no readings, from 0 to 8 m"):
        found = bc.envelope(FOOTING, ground, moment=0, gap=0.3, threads=1)
    assert set(fit.warnings) < set(found.warnings)


def test_a_store_keeps_them(fit, tmp_path):
    options = {"n": 2, "seed": 1, "grid": GRID, "method": ROUGH, "threads": 1}
    with pytest.warns(bc.ModelWarning) as caught:
        study = bc.monte_carlo(FOOTING, fit.strata(), store=tmp_path, **options)
    assert [each.message.code for each in caught] == [UNREAD]
    stored = bc.load_study(tmp_path)
    assert typed(stored.warnings) == typed([*fit.warnings, *unread(study)])
    assert stored.case.soil.layers[0].soil.sources == fit.strata().layers[0].soil.sources


def test_a_store_that_was_made_without_provenance_still_resumes(fit, tmp_path):
    options = {"seed": 1, "grid": GRID, "method": ROUGH, "threads": 1, "store": tmp_path}
    assert bc.monte_carlo(FOOTING, without_provenance(fit.strata()), n=1, **options).warnings == ()
    with pytest.warns(bc.ModelWarning, match="no readings"):
        study = bc.monte_carlo(FOOTING, fit.strata(), n=2, **options)
    assert set(fit.warnings) < set(study.warnings)


@pytest.mark.parametrize(
    ("top", "bottom", "places"),
    [
        (0, 2, "from 0 to 1 m"),
        (0.5, 0.5, "from 0 to 1 m"),
        (0.9, 3.2, None),
        (1, 4, "from 3 to 6 m"),
        (6, 8, None),
        (6, 9, "below 8 m"),
        (9, 9, "below 8 m"),
        (2, 9, "from 3 to 6 m and below 8 m"),
    ],
)
def test_a_failure_above_between_or_under_the_readings(top, bottom, places, vane_fit):
    with quietly():
        soil = vane_fit.soil()
    found = unread_soil_warnings(soil, top, bottom)
    assert [f"no readings, {places}." in text for text in found] == ([True] if places else [])
    assert unread_soil_warnings(bc.Soil(40), top, bottom) == []


@pytest.mark.parametrize(
    "method", [bc.ExtendedPrandtl(step=0.1), bc.SlipCircle(), bc.BrokenLine(), bc.FiniteElement()]
)
def test_each_method_knows_how_deep_it_fails(method, vane_fit):
    soil = vane_fit.soil(founding_depth=1)
    assert unread_depths(soil) == [(2, 5), (7, math.inf)]
    uniform = dataclasses.replace(soil, cohesion=40)
    with quietly():
        narrow, wide = (bc.capacity(bc.Footing(width), uniform, method=method) for width in (1, 5))
    assert (len(unread(narrow)), len(unread(wide))) == (0, 1)


def test_a_mechanisms_study_and_its_bracket_list_them(vane_fit):
    soil, method = vane_fit.soil(founding_depth=1), bc.ExtendedPrandtl(step=0.1)
    with quietly():
        narrow = bc.monte_carlo(bc.Footing(1), soil, n=2, seed=1, method=method, threads=1)
        wide = bc.monte_carlo(bc.Footing(4), soil, n=72, seed=1, method=method, threads=1)
        bracket = wide.bracket(20, gap=0.2, threads=1)
    assert narrow.warnings[0].code == bracket.warnings[0].code == "suspect-file-unit"
    assert not unread(narrow)
    assert len(unread(wide)) == len(unread(bracket)) == 1


def test_a_conditioned_field_keeps_its_source_through_a_case_file(fit):
    clay = through_toml(fit.strata(at=(1, 0))).layers[0].soil
    assert clay.cohesion.readings
    assert "with Nkt" in clay.sources["cohesion"]


def test_the_warnings_of_a_position_are_carried(fit):
    with pytest.warns(bc.ModelWarning, match="nearest sounding is"):
        strata = fit.strata(at=(500, 0))
    assert input_warnings(strata)[-1].code == "soundings-far"


def test_a_design_report_shows_the_sources_unless_the_user_gives_others(fit, tmp_path):
    # Only the sand keeps its fitted strength, as a fixed ground is quick to check.
    strata = fit.strata()
    strata = with_top_soil(strata, dataclasses.replace(strata.layers[0].soil, cohesion=60))
    with quietly():
        check = bc.design_check(
            FOOTING, strata.realize(GRID, seed=1), permanent=bc.Actions(100), gap=0.1
        )
    text = Page(check.report(tmp_path / "report.html")).text
    assert all(warning.advice in text for warning in fit.warnings)
    assert "Kulhawy & Mayne" in text
    assert "with Nkt" not in text
    text = Page(check.report(tmp_path / "report.html", sources=["Ours", "Ours"])).text
    assert "Kulhawy & Mayne" not in text


def test_the_commands_carry_them_from_the_cone_to_the_report(cone_file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = f"--nkt {NKT} --nkt-cov 0.15 --unit-weight {UNIT_WEIGHT} --area-ratio {AREA_RATIO}"
    flags += " --tops 11 --theta-x 15 --theta-z 1 --noise 0.02 --width 2 --founding-depth 1"
    assert main(["site", str(cone_file), *flags.split()]) == 0
    case = tomllib.loads(Path("case.toml").read_text("utf-8"))
    case["study"]["n"] = 2
    case["method"] = {"type": "LimitAnalysis", "gap": 0.1}
    case["sources"] = [{"unit_weight": "Density tests"}]
    case["strata"]["layers"][1]["soil"]["unit_weight"] = 20
    Path("case.toml").write_text(tomli_w.dumps(case), "utf-8")
    assert main(["run", "case.toml"]) == 0
    text = Page("case_results/report.html").text
    once = ["no data from 0 to 8 m", "has no readings, from 0 to 8 m", "with Nkt", "Density tests"]
    report, _, _ = text.partition("How to repeat")
    assert [report.count(words) for words in (*once, "no source is stated")] == [1] * 5


@pytest.mark.parametrize(
    ("provenance", "cause"),
    [
        ("3", "must be a table"),
        ("{ reading_depths = [8, 13] }", "pairs of a top and a bottom"),
        ("{ reading_depths = [[8, 2]] }", "in order of depth"),
        ("{ sources = [{ quantity = 'su', text = 'Vanes' }] }", "source's quantity"),
        ("{ sources = [{ quantity = 'cohesion' }] }", "'text' is missing"),
        ("{ sources = ['Vanes'] }", "must be a table"),
    ],
)
def test_a_bad_provenance_is_refused(provenance, cause, saved):
    text = f"[footing]\nwidth = 1\n[soil]\ncohesion = 40\nprovenance = {provenance}"
    with pytest.raises(bc.InputError, match=cause):
        read_case(saved(text, "case.toml"))


def test_a_design_check_on_a_predrilled_cone_reports_the_fits_warnings_and_sources(fit, tmp_path):
    given = {"seed": 1, "analyses": 20, "gap": 0.1, "with_beta": False, "grid": GRID}
    with pytest.warns(bc.ModelWarning, match="no readings"):
        check = bc.design_check(FOOTING, fit.strata(), permanent=bc.Actions(100), **given)
    assert set(fit.warnings) < set(check.warnings)
    text = Page(check.report(tmp_path / "report.html")).text
    assert all(warning[1:] in text and warning.advice in text for warning in check.warnings)
    assert "no source is stated" not in text
    assert "Bolton's (1986) rule" in text


def test_fitted_sand_dilates_by_boltons_rule_unless_the_user_says_otherwise(fit, cone_file):
    assert fit.strata().layers[1].soil.dilation == "bolton"
    assert "Bolton's (1986) rule" in " ".join(str(fit).split())
    given = {"dilation": 4, "critical_friction": 30, "tops": [11], "water_table": 1, **KNOWN}
    with quietly():
        soil = bc.read_site(cone_file).fit_layers(cone=CONE, **given).strata().layers[1].soil
    assert (soil.dilation, soil.critical_friction) == (4, 30)
