"""Case files of each format, and what format 2 added: real footings, strata and actions."""

import math
import re
from importlib.resources import files
from pathlib import Path

import polars as pl
import pytest

import bearcap as bc
from bearcap.case_file import read_case
from bearcap.cli import main

# These files are never to be edited: they stand for what users have written.
CASES = Path(__file__).parent / "cases"
WALL = (CASES / "format_2.toml").read_text("utf-8")
CLAY = "[footing]\nwidth = 1\n[soil]\ncohesion = 20\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(text):
    Path("case.toml").write_text(text, "utf-8")
    return "case.toml"


def test_format_1_opens_whole():
    case = read_case(CASES / "format_1.toml")
    assert (case.footing, case.method) == (bc.Footing(1), bc.ExtendedPrandtl())
    assert case.soil == bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5)))
    assert case.grid == bc.Grid(8, 4, 0.25, open=False)
    assert (case.study, case.design) == ({"n": 10_000, "seed": 1}, {"load": 60, "seed": 1})


def test_format_2_opens_whole():
    case = read_case(CASES / "format_2.toml")
    strength = bc.Lognormal(bc.Linear(40, 2), 0.25, bc.Markov(20, 2))
    clay = bc.Soil(strength, unit_weight=17, anisotropy=bc.Anisotropy(0.5, 0.7))
    layers = [
        bc.Layer(0, bc.Soil(5, friction=30, unit_weight=19), name="Fill"),
        bc.Layer(1.25, clay, name="Soft clay", long_term=bc.Soil(2, friction=24, unit_weight=17)),
    ]
    assert case.soil == bc.Strata(layers, water_table=1.5, surcharge=5, slope=bc.Slope(20, 1, 2))
    assert case.footing == bc.Footing(
        2.5, depth=0.5, base=0.8, sides="rough", tension=True, unit_weight=22
    )
    assert (case.actions, case.held) == (bc.Actions(100, 10, 5), bc.Actions(20))
    assert case.grid == bc.Grid(20, 6, 0.5, open=True)
    wind = bc.Actions(0, 10, 25, scale=bc.GumbelLoad(1, 0.3))
    assert case.design["load"] == [bc.Actions(120), wind]
    assert case.design["model_factor"] == bc.LognormalLoad(1.05, 0.1)


def test_what_the_example_shows_in_comments_is_valid():
    text = files("bearcap.cli").joinpath("example.toml").read_text("utf-8")
    text = re.sub(r"(?s)\n\[soil\].*?\n(?=# In place of \[soil\])|\nload = 60", "\n", text)
    case = read_case(Path(written(re.sub(r"(?m)^# (\[|\w+ = )", r"\1", text))))
    assert [layer.name for layer in case.soil.layers] == ["fill", "clay"]
    assert (case.footing.depth, case.held, len(case.design["load"])) == (0.8, bc.Actions(50), 2)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("water_table", "watertable", "in [strata]. Did you mean 'water_table'?"),
        ("top = 1.25", "top = 0", "in increasing order"),
        ("top = 1.25", "", "'top' is missing in [strata.layers 2]"),
        ("top = 0", "top = 0\nfriction = 30", "Write soil.friction"),
        ("cov = 0.25", "cov = -1", "in [strata.layers 2.soil.cohesion], cov"),
        ("{ cohesion = 5, friction = 30, unit_weight = 19 }", "5", "written [strata.layers.soil]"),
        ("{ angle = 20, height = 1, setback = 2 }", "20", "written [strata.slope]"),
        ("{ passive = 0.5, direct = 0.7 }", "0.5", "written [strata.layers.soil.anisotropy]"),
        ("passive = 0.5, ", "", "'passive' is missing"),
        ('sides = "rough"', "sides = 2", "a number from 0 to 1"),
        ("open = true", 'open = "yes"', "in [grid], open"),
        ("open = true", "opn = true", "Did you mean 'open'?"),
        ("moment = 5", "momemt = 5", "in [actions]. Did you mean 'moment'?"),
        ('type = "Gumbel", ', "", "'type' is missing in [design.load 2.scale]"),
        ("vertical = 120", "vertcal = 120", "in [design.load 1]. Did you mean 'vertical'?"),
        ("mean = 1.05, ", "", "'mean' is missing in [design.model_factor]"),
        ("[held]", "[soil]\ncohesion = 20\n[held]", "not both"),
    ],
)
def test_a_bad_case_is_refused_with_its_cause(old, new, cause):
    assert WALL.count(old) == 1
    with pytest.raises(bc.InputError, match=f"case.toml: .*{re.escape(cause)}"):
        read_case(Path(written(WALL.replace(old, new))))


def test_a_layer_in_single_brackets_is_explained():
    text = "[footing]\nwidth = 1\n[strata.layers]\ntop = 0\nsoil.cohesion = 20"
    with pytest.raises(bc.InputError, match="double brackets"):
        read_case(Path(written(text)))


def test_a_study_of_strata_under_actions_gives_pythons_table():
    assert main(["run", written(WALL), "--store", "kept"]) == 0
    case = read_case(Path("case.toml"))
    parts = {name: getattr(case, name) for name in ("grid", "method", "actions", "held")}
    expected = bc.monte_carlo(case.footing, case.soil, **parts, **case.study).table
    assert bc.load_study("kept").table.equals(expected)
    table = pl.read_csv("case_results/table.csv")
    assert table["multiplier_lower"].equals(expected["multiplier_lower"])
    assert "Soft clay" in Path("case_results/report.html").read_text("utf-8")
    assert Path("case_results/section.png").exists()


def test_one_capacity_under_actions():
    """Under half its vertical capacity, a rough footing slides at B·su (Green 1954)."""
    assert main(["run", written(CLAY + "[actions]\nhorizontal = 10\n[held]\nvertical = 40")]) == 0
    row = pl.read_csv("case_results/table.csv").row(0, named=True)
    assert 1.95 < row["multiplier_lower"] <= 2 + 1e-9
    assert 2 - 1e-9 <= row["multiplier_upper"] < 2.05


def test_a_design_takes_listed_actions_and_a_model_factor(capsys):
    """Sliding again, with a lognormal thrust over a lognormal factor."""
    design = """[design]
        seed = 1
        analyses = 30
        model_factor = { mean = 1, cov = 0.1 }
        [[design.load]]
        vertical = 25
        [[design.load]]
        horizontal = 10
        scale = { type = "Lognormal", mean = 1, cov = 0.2 }"""
    assert main(["design", written(CLAY + design)]) == 0
    of_load, of_factor = math.log1p(0.2**2), math.log1p(0.1**2)
    exact = (math.log(2) + (of_load - of_factor) / 2) / math.sqrt(of_load + of_factor)
    ends = re.search(r"index β .*\((\S+) to (\S+)\)", capsys.readouterr().out).groups()
    assert exact - 0.5 < float(ends[0]) <= exact <= float(ends[1])


@pytest.mark.parametrize("load", ["40", "[{ vertical = 40 }]"])
def test_a_design_does_not_lose_the_actions_of_a_run(load, capsys):
    text = f"{CLAY}[actions]\nvertical = 40\nmoment = 9\n[design]\nseed = 1\nload = {load}"
    assert main(["design", written(text)]) == 2
    assert "List every action under [[design.load]]" in capsys.readouterr().err
