"""Layers found in synthetic cones and vanes, against the ground that they were drawn from."""

import dataclasses
import math
import warnings
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import bearcap as bc
from bearcap.case_file import read_case
from bearcap.cli import main
from bearcap.site.layers.boundaries import unfavourable_tops
from toolkit.synthetic_layers import Bed, LayeredSite, grade, random_site, sand
from toolkit.synthetic_site import AREA_RATIO, NKT, UNIT_WEIGHT

CONE = bc.Cone(nkt=NKT, nkt_cov=0.15, unit_weight=UNIT_WEIGHT, area_ratio=AREA_RATIO)
FLAGS = f"--nkt {NKT} --nkt-cov 0.15 --unit-weight {UNIT_WEIGHT} --area-ratio {AREA_RATIO}".split()
# Giving these spares the tests the search for them.
KNOWN = {"theta_x": 15, "theta_z": 0.4, "noise": 0.02}
FILL_CLAY_SAND = LayeredSite([sand(0, 36), Bed(2, 18), sand(4, 38)], bottom=5.5, positions=(0, 20))


@pytest.fixture
def read(saved):
    return lambda table: bc.read_site(saved(table.write_csv()))


@pytest.fixture
def fitted(read):
    def fit_table(table, **options):
        with warnings.catch_warnings(action="ignore", category=bc.ModelWarning):
            return read(table).fit_layers(**{"cone": CONE} | KNOWN | options)

    return fit_table


def tops_of(strata):
    return [layer.top for layer in strata.layers]


def said(fit):
    return " ".join(fit.warnings)


def vanes(strength, step=0.5):
    depths = np.tile(np.arange(step, 8.01, step), 4).round(2)
    holes = np.repeat(np.arange(4), len(depths) // 4)
    scatter = np.random.default_rng(1).lognormal(0, 0.15, len(depths))
    columns = {"id": [f"V{k}" for k in holes], "x_m": 10.0 * holes + 3, "y_m": 0.0}
    return pl.DataFrame(columns | {"depth_m": depths, "su_kPa": strength(depths) * scatter})


def test_random_sites_are_recovered(fitted):
    sites = [random_site(seed) for seed in range(6)]
    grades = [
        grade(site, fitted(site.cones(seed), theta_z=None).table) for seed, site in enumerate(sites)
    ]
    # The benchmark grades 50 sites.
    assert np.mean(np.concatenate([each.boundary_errors for each in grades]) <= 0.2) >= 0.9
    assert all(found for each in grades for found in each.weak_found)
    assert np.concatenate([each.covered for each in grades]).mean() >= 0.85


def test_strengths_by_hand_under_weights_by_layer(fitted):
    depth = np.arange(1, 61) / 10
    is_sand = depth < 3
    stress = np.where(is_sand, 20 * depth, 60 + 15 * (depth - 3))
    effective = stress - 9.81 * (depth - 1).clip(min=0)
    # For φ′ = 39.6° the formula's logarithm is 2.
    qt = np.where(is_sand, 100 * 100 * np.sqrt(effective / 100), stress + 25 * NKT)
    table = pl.DataFrame(
        {"depth_m": depth, "qt_kPa": qt, "fs_kPa": np.where(is_sand, qt / 200, 12)}
    )
    fit = fitted(table, tops=[0, 3], unit_weight=[20, 15], water_table=1)
    assert fit.table["mean"].to_list() == pytest.approx([39.6, 25], rel=1e-3)
    fill, clay = (layer.soil for layer in fit.strata().layers)
    assert (fill.unit_weight, clay.unit_weight, fit.strata().water_table) == (20, 15, 1)
    assert fill.friction.mean_cov >= 2.8 / 39.6
    assert clay.cohesion.mean_cov >= 0.15
    assert "peak angle" in repr(fit)

    capped = fitted(table, tops=[3], friction_cap=33).strata().layers[0].soil.friction
    assert capped.mean([0, 1, 3]).tolist() == [33] * 3
    assert fitted(table, tops=[3], drained={1: False}).table["drained"].to_list() == [False] * 2


def test_layers_are_matched_by_level_and_the_thinnest_fill_is_taken(fitted):
    fit = fitted(dataclasses.replace(FILL_CLAY_SAND, grounds=(1, -0.8)).cones(1))
    assert fit.table["drained"].to_list() == [True, False, True]
    assert fit.table["top_level"].to_list() == pytest.approx([-0.8, -2, -4], abs=0.1)
    assert (fit.water_table, fit.water_source[:7]) == (pytest.approx(0.2, abs=0.05), "from u2")
    local = fit.strata(at=(0, 0))
    assert tops_of(local) == pytest.approx([0, 3, 5], abs=0.1)
    assert local.water_table == pytest.approx(2, abs=0.05)
    assert min(local.layers[1].soil.cohesion.readings.z) > 3
    assert "ground levels run from -0.8 to 1 m" in said(fit)
    assert len(fit.plot().to_dict()["hconcat"]) == 4


def test_layers_may_follow_a_hillside(fitted):
    level = (50 + pl.col("x_m") / 5).alias("ground level (m)")
    fit = fitted(FILL_CLAY_SAND.cones(2).with_columns(level))
    for strata in (fit.strata(), fit.strata(at=(20, 0))):
        assert tops_of(strata) == pytest.approx([0, 2, 4], abs=0.1)


def test_a_dipping_seam_is_one_layer_and_takes_its_whole_range(fitted):
    beds = [sand(0, 37), Bed(1.5, 15, dip=0.05), sand(1.9, 38, dip=0.05)]
    fit = fitted(LayeredSite(beds, bottom=4.5, positions=(0, 12, 24)).cones(3))
    assert tops_of(fit.strata()) == pytest.approx([0, 1.5, 3.1], abs=0.1)
    assert fit.table["top_max"][1] == pytest.approx(2.7, abs=0.1)
    assert tops_of(fit.strata(at=(12, 1))) == pytest.approx([0, 2.1, 2.5], abs=0.1)
    assert tops_of(fit.strata(at=(18, 0))) == pytest.approx([0, 2.1, 3.1], abs=0.1)
    assert fit.table.row(1, named=True)["cov"] == pytest.approx(0.3)
    assert "COV = 0.3 in layer 2" in said(fit)
    with pytest.warns(bc.ModelWarning, match="too far"):
        assert tops_of(fit.strata(at=(5000, 0))) == tops_of(fit.strata())


def test_a_lens_in_one_sounding_is_not_averaged_away(fitted):
    plain = LayeredSite([Bed(0, 60)], bottom=4, positions=(0, 10, 20, 30))
    lens = dataclasses.replace(plain, beds=[Bed(0, 60), Bed(2, 18), Bed(2.4, 60)])
    table = pl.concat([lens.cones(4).filter(id="C2"), plain.cones(4).filter(pl.col("id") != "C2")])
    fit = fitted(table)
    assert tops_of(fit.strata()) == pytest.approx([0, 2, 2.4], abs=0.15)
    assert fit.table["mean"][1] == pytest.approx(18, rel=0.35)
    with pytest.warns(bc.ModelWarning, match="layer 2 is absent"):
        assert len(fit.strata(at=(30, 0)).layers) == 2
    assert "average away weaker soil: from 2.0 to 2.4 m, C2" in said(fitted(table, tops=[0]))


def test_a_sand_lens_in_one_sounding_is_no_layer_and_adds_no_strength(fitted):
    plain = LayeredSite([Bed(0, 25)], bottom=4, positions=(0, 10, 20, 30))
    lens = dataclasses.replace(plain, beds=[Bed(0, 25), sand(2, 37), Bed(2.6, 25)])
    table = pl.concat([lens.cones(4).filter(id="C2"), plain.cones(4).filter(pl.col("id") != "C2")])
    assert fitted(table).table["mean"].to_list() == pytest.approx([25], rel=0.1)


def test_a_sounding_that_is_weak_throughout_governs(fitted):
    soft, stiff = (LayeredSite([Bed(0, su)], bottom=4).cones(5) for su in (15, 60))
    strata = fitted(pl.concat([soft.filter(id="C1"), stiff.filter(id="C2")])).strata()
    layer = [each for each in strata.layers if each.top < 1][-1]
    assert layer.soil.cohesion.mean(1) == pytest.approx(15, rel=0.25)


def test_a_sounding_that_ends_in_the_clay_deepens_it_and_says_so(fitted):
    deep = dataclasses.replace(FILL_CLAY_SAND, beds=FILL_CLAY_SAND.beds[:2], bottom=5)
    fit = fitted(
        pl.concat([FILL_CLAY_SAND.cones(1).filter(id="C1"), deep.cones(1).filter(id="C2")])
    )
    assert tops_of(fit.strata()) == pytest.approx([0, 2, 5], abs=0.1)
    assert "C2 ends without meeting layer 3" in said(fit)


def test_a_stiff_band_with_gradual_edges_does_not_raise_the_soft_clay(fitted):
    depth = np.arange(1, 121) / 20
    strength = 22 + 75 * np.exp(-(((depth - 1.5) / 0.5) ** 2))
    strength *= np.random.default_rng(1).lognormal(0, 0.1, len(depth))
    table = pl.DataFrame({"depth_m": depth, "su_kPa": strength})
    layers = fitted(table, cone=None, unit_weight=17).strata().layers
    for soft in (0.2, 3.0):
        layer = [each for each in layers if each.top <= soft][-1]
        assert layer.soil.cohesion.mean(soft - layer.top) < 1.5 * 22


def test_a_strong_layer_that_pinches_out_leaves_the_model():
    strengths = [20, 500, 10]
    tops = unfavourable_tops([(1.0, 2.0), (1.5, 2.5)], lambda layer, _: strengths[layer])
    assert tops == [0, 1.5, 1.5]


def test_vanes_alone_give_layers_and_the_gap_goes_to_the_weaker(fitted):
    table = vanes(lambda depth: np.where(depth < 2.2, 60, 12))
    fit = fitted(table, cone=None, unit_weight=17, theta_z=None, noise=None)
    assert fit.table.select("top", "top_max").row(1) == (2, 2.5)
    assert fit.table["mean"].to_list() == pytest.approx([60, 12], rel=0.1)
    assert fit.table["cov"].min() > 0.1


def test_vanes_join_their_layer_and_a_layer_with_no_readings_borrows(fitted):
    cones = FILL_CLAY_SAND.cones(6).filter(pl.col("depth_m") > 2.2)
    measured = vanes(lambda depth: 8 + 0 * depth).filter(pl.col("depth_m").is_between(2.5, 3.5))
    fit = fitted(pl.concat([cones, measured], how="diagonal"), tops=[2, 4])
    assert fit.readings.filter(from_cone=False).select("layer", "use").unique().rows() == [
        (2, "fitted")
    ]
    assert "Check Nkt" in said(fit)
    assert "layer 1 has no readings, and borrows the soil of layer 2" in said(fit)


def test_vanes_in_a_thicker_crust_do_not_raise_the_cones_soft_clay(fitted):
    cones = LayeredSite([Bed(0, 60), Bed(1.2, 15)], bottom=4).cones(4)
    measured = vanes(lambda depth: np.where(depth < 2.2, 60, 15)).filter(pl.col("depth_m") < 4)
    fit = fitted(pl.concat([cones, measured], how="diagonal"))
    assert fit.table["mean_top"][-1] == pytest.approx(15, rel=0.2)
    assert set(fit.set_aside.filter(from_cone=False)["depth"]) == {1.5, 2}


@pytest.mark.parametrize(
    ("stated", "depth", "source"), [(1.3, 1.3, "from the files"), (3.5, 1, "from u2")]
)
def test_the_files_water_is_checked_against_u2(stated, depth, source, fitted):
    table = FILL_CLAY_SAND.cones(7).filter(id="C1")
    fit = fitted(table.with_columns(pl.lit(stated).alias("water depth (m)")))
    assert fit.strata().water_table == pytest.approx(depth, abs=0.05)
    assert fit.water_source.startswith(source)


def test_unknown_water_is_put_at_the_surface(fitted):
    fit = fitted(FILL_CLAY_SAND.cones(7).filter(id="C1").drop("u2_kPa"))
    assert (fit.strata().water_table, fit.water_source) == (0, "assumed")
    assert "nothing shows the water table" in said(fit)


@pytest.mark.filterwarnings("ignore::bearcap.ModelWarning")
def test_both_fits_set_wild_readings_aside(read):
    clean = (
        LayeredSite([Bed(0, 30)], bottom=3, positions=(0,)).cones(8).filter(pl.col("depth_m") > 1)
    )
    factor = pl.col("depth_m").replace_strict({1.5: 0.2, 2.98: 0.3}, default=1.0)
    spoilt = clean.with_columns(pl.col("qc_kPa") * factor)
    for method in (bc.Site.fit, bc.Site.fit_layers):
        fits = [
            method(read(each), cone=CONE, correlation="markov", **KNOWN) for each in (clean, spoilt)
        ]
        assert fits[1].set_aside["depth"].to_list() == [1.5, 2.98]
        assert "C1 at 1.5 m" in said(fits[1])
        means = [fit.table["value" if method is bc.Site.fit else "mean"][0] for fit in fits]
        assert means[1] == pytest.approx(means[0], rel=0.02)


def test_the_fit_of_one_layer_tells_what_it_leaves_out(read):
    site = read(vanes(lambda depth: np.where(depth < 2.1, 60, 10), step=0.2))
    known = KNOWN | {"correlation": "markov"}
    with pytest.warns(
        bc.ModelWarning, match=r"more than one layer: the strength steps at 2\.[0-2] m"
    ):
        site.fit(**known)
    with pytest.warns(bc.ModelWarning, match=r"weaker soil under this range, from 2\.2 m"):
        site.fit(bottom=2, **known)
    assert site.fit(top=2.1, bottom=6, **known).warnings == ()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"tops": [3, 1]}, "increasing order"),
        ({"tops": [2], "unit_weight": [18]}, "lists 1 layers, and there are 2"),
        ({"tops": [2], "drained": {3: True}}, "layer's number"),
        ({"tops": [2], "drained": [True, None]}, "no cone readings"),
        ({"unit_weight": None}, "need a unit weight"),
        ({"ground_level": 3}, "needs a ground level"),
        ({"water_table": -1}, "water_table"),
        ({"friction_cap": math.radians(35)}, "friction_cap"),
    ],
)
def test_bad_settings_are_refused(options, cause, fitted):
    with pytest.raises(bc.InputError, match=cause):
        fitted(vanes(lambda depth: 20 + depth), **{"cone": None, "unit_weight": 17} | options)


def test_the_command_writes_layers_under_an_embedded_footing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    FILL_CLAY_SAND.cones(9).write_csv("cones.csv")
    known = [f"--{name.replace('_', '-')}={value}" for name, value in KNOWN.items()]
    command = ["site", "cones.csv", *FLAGS, *known, "--founding-depth", "2.5"]
    assert main([*command, "--friction-cap", "34"]) == 0
    case = read_case(Path("case.toml"))
    assert (case.footing.depth, case.footing.unit_weight) == (2.5, 24)
    assert tops_of(case.soil) == pytest.approx([0, 2, 4], abs=0.1)
    assert max(case.soil.layers[2].soil.friction.mean.values) == 34

    one_clay = ["--top", "2.2", "--bottom", "3.8", "--correlation", "markov", "-o", "clay.toml"]
    assert main([*command, *one_clay, "--tops", "2"]) == 2
    assert main([*command, *one_clay]) == 0
    assert read_case(Path("clay.toml")).soil.surcharge == pytest.approx(2.5 * UNIT_WEIGHT)
