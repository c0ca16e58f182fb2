import math
import os
import re
import tomllib
from pathlib import Path

import polars as pl
import pytest
from distributed import LocalCluster

import bearcap as bc
from bearcap.case_file import read_case
from bearcap.cli import main
from pages import Page
from toolkit.synthetic_site import SyntheticSite

CASE = """
title = "Pad 3"
[footing]
width = 1.5
sway = true
[soil.cohesion]
type = "Lognormal"
mean = 20.5
cov = 0.25
correlation = { type = "SquaredExponential", theta_x = 3 }
[study]
n = 200
seed = 4
"""
FOOTING = bc.Footing(1.5, sway=True)
SOIL = bc.Soil(bc.Lognormal(20.5, 0.25, bc.SquaredExponential(3)))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(text, name="case.toml", encoding="utf-8"):
    Path(name).write_bytes(text.encode(encoding))
    return Path(name)


def test_the_example_runs_and_is_never_overwritten(capsys):
    assert main(["example"]) == main(["run", "case.toml", "--no-bracket"]) == 0
    assert "ultimate and unfactored" in capsys.readouterr().out
    files = {file.name for file in Path("case_results").iterdir()}
    assert files == {"table.csv", "distribution.png", "mechanism.png", "report.html"}
    written("mine")
    assert main(["example"]) == 2
    assert Path("case.toml").read_text() == "mine"


def test_a_mechanisms_study_is_bracketed_and_led_by_the_safe_number(capsys):
    """With so large a θ each ground is uniform, and the true 5% value is a lognormal's."""
    written(CASE.replace("theta_x = 3", "theta_x = 1e7").replace("200", "2000"))
    assert main(["run", "case.toml"]) == 0
    first_row = capsys.readouterr().out.splitlines()[1]
    safe, most = re.fullmatch(r" *safe 5% value +(\S+) kPa \(up to (\S+)\)", first_row).groups()
    sigma = math.sqrt(math.log1p(0.25**2))
    exact = 20.5 * (2 + math.pi) * math.exp(-(sigma**2) / 2 - 1.645 * sigma)
    assert 0.9 * exact < float(safe) < exact < float(most)
    text = Page("case_results/report.html").text
    assert text.index(f"{safe} kPa") < text.index("pressure")


def test_a_study_too_small_to_bracket_warns_and_succeeds(capsys):
    assert main(["run", str(written(CASE.replace("200", "10")))]) == 0
    assert "warning: there is no safe number here" in capsys.readouterr().err
    assert "too small" in Page("case_results/report.html").text


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parents[1].glob("data/cases/*.toml")), ids=lambda path: path.name
)
def test_the_example_cases_are_valid(path):
    assert read_case(path).title == tomllib.loads(path.read_text("utf-8"))["title"]


@pytest.mark.filterwarnings("ignore::bearcap.ModelWarning")
def test_a_run_with_a_store_and_a_cluster_gives_pythons_table():
    written(CASE)
    local = {"host": "127.0.0.1", "dashboard_address": None, "processes": False, "protocol": "tcp"}
    with LocalCluster(n_workers=1, **local) as cluster:
        options = ["--store", "kept", "--scheduler", cluster.scheduler_address, "-o", "out"]
        assert main(["run", "case.toml", "--no-bracket", *options]) == 0
    expected = bc.monte_carlo(FOOTING, SOIL, n=200, seed=4).table
    assert bc.load_study("kept").table.equals(expected)
    assert pl.read_csv("out/table.csv")["pressure"].equals(expected["pressure"])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CASE, "utf-8-sig"),
        (CASE.replace("\n", "\r\n"), "utf-16"),
        ("# Poids: 18 kN/m³\n" + CASE, "cp1252"),
        (CASE.upper(), "utf-8"),
        (
            CASE.replace("1.5", "1,5").replace("20.5", "20,5  # kPa").replace("0.25", "0,250"),
            "utf-8",
        ),
        (CASE.replace('"Pad 3"', "“Pad 3”").replace("SquaredExp", "squared exp"), "utf-8"),
    ],
    ids=range(6),
)
def test_case_files_as_people_save_them(text, encoding):
    case = read_case(written(text, encoding=encoding))
    assert (case.footing, case.soil, case.study) == (FOOTING, SOIL, {"n": 200, "seed": 4})


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("width", "widht", "unknown key 'widht' in [footing]. Did you mean 'width'?"),
        ("theta_x", "thetax", "[soil.cohesion.correlation]. Did you mean 'theta_x'?"),
        ("[study]", "[stdy]", "Did you mean 'study'?"),
        ("seed", "sead", "Did you mean 'seed'?"),
        ("Lognormal", "Lognorml", "Did you mean 'Lognormal'?"),
        ("cov = 0.25", "", "'cov' is missing in [soil.cohesion]"),
        ("seed = 4", "", "'seed' is missing in [study]"),
        ("0.25", "-1", "in [soil.cohesion], cov"),
        ("200", "1,000", "line 12"),
        ("1.5", "1.5 m", "'width = 1.5 m'"),
        ("title", "format = 3\ntitle", "Upgrade"),
    ],
)
def test_a_bad_case_is_refused_with_its_cause(old, new, cause, capsys):
    assert main(["run", str(written(CASE.replace(old, new)))]) == 2
    message = capsys.readouterr().err
    assert "case.toml" in message
    assert cause in message


def test_a_ground_and_a_profile_from_csv():
    written("20;20;20;20;20;20\n20;20;20;20;20;20\n", "cells.csv")
    written("Depth (m);su (kPa)\n0;20,0\n5;20,0\n", "profile.csv")
    start = '[footing]\nwidth = 1\n[method]\ntype = "ExtendedPrandtl"\n'
    for part in ('[ground]\ncohesion = "cells.csv"\ncell = 1', '[soil]\ncohesion = "profile.csv"'):
        assert main(["run", str(written(start + part))]) == 0
        assert pl.read_csv("case_results/table.csv")["factor"].item() == pytest.approx(5.14159265)


def test_from_soundings_to_a_report_in_which_names_stay_text(capsys):
    name = "<img src=x onerror=alert(1)>&.csv"
    SyntheticSite(positions=(0, 1)).strengths(1).write_csv(name)
    fit = [
        "site",
        name,
        "--correlation",
        "markov",
        "--theta-z",
        "1",
        "--noise",
        "0.05",
        "--top",
        "1",
    ]
    assert main(fit) == 2
    assert "--theta-x" in capsys.readouterr().err
    assert not Path("case.toml").exists()
    assert main([*fit, "--theta-x", "10", "--at", "0.5", "0"]) == 0
    assert main(["run", "case.toml", "--no-bracket"]) == 0
    assert read_case(Path("case.toml")).soil.cohesion.readings
    page = Page("case_results/report.html")
    assert name in page.text
    assert "depths with no data, from 0 to 1 m" in page.text
    assert "bearcap run case.toml" in page.text
    assert not page.tags & {"script", "link"}
    assert [source[:22] for source in page.sources] == ["data:image/png;base64,"] * 2


@pytest.mark.skipif("BEARCAP_SITE_FILES" not in os.environ, reason="the real files are not shipped")
def test_hindley_mill_by_commands_alone():
    file = str(Path(os.environ["BEARCAP_SITE_FILES"]) / "hindley_mill_vane.ags")
    assert main(["site", file, "--theta-x", "15", "--theta-z", "2"]) == 0
    assert main(["run", "case.toml", "--no-bracket"]) == 0
    assert "63 in 12 soundings" in Page("case_results/report.html").text


def test_design_gives_a_probability_or_a_width(capsys):
    fixed = "[footing]\nwidth = 1\n[soil]\ncohesion = 20\n[design]\nseed = 1\n"
    fixed += 'load = { type = "normal", mean = 80, cov = 0.1 }\n'
    assert main(["design", str(written(fixed))]) == 0
    assert "failure probability" in Page("case_design/report.html").text
    assert main(["design", str(written(fixed + "beta = 3.8"))]) == 0
    assert "free to sway and tilt" in capsys.readouterr().out
    assert pl.read_csv("case_design/trials.csv")["width"].max() == pytest.approx(
        110.4 / 102.83, 0.03
    )
