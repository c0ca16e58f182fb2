import html
import os
import re
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest

import bearcap as bc
from bearcap.case_file import read_case
from bearcap.cli import main
from pages import Page

HOSTILE = "</td><script>alert(1)</script>&amp;"
CASE = """
job = 1204
date = 2026-03-01
sources = [{ cohesion = "Vane tests" }]
[footing]
width = 2
[soil]
cohesion = 50
[check]
gap = 0.05
permanent = { vertical = 150 }
variable = [{ vertical = 40, horizontal = 10, name = "wind", psi0 = 0.6 }]
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_report_has_its_parts_in_order_keeps_text_as_text_and_repeats_itself():
    clay = bc.Soil(bc.Linear(60, 2), unit_weight=18)
    layer = bc.Layer(0, clay, name=HOSTILE, long_term=bc.Soil(8, friction=27, unit_weight=18))
    check = bc.design_check(
        bc.Footing(2, depth=0.8, unit_weight=22),
        bc.Strata([layer], water_table=0.5),
        permanent=bc.DesignAction(150, 10, name=HOSTILE, earth_pressure=bc.Actions(150, 13)),
        approach={"name": HOSTILE, "friction": 1.25, "undrained": 1.4},
        gap=0.1,
    )
    texts = dict.fromkeys(["title", "job", "author", "checker", "date"], HOSTILE)
    page = Page(check.report("report.html", notes=[HOSTILE], sources=[HOSTILE], **texts))
    parts = ["Checker", check.verdict, "Section", "water at 0.5 m", "long term", "Combinations"]
    parts += ["Hand check", "Settlement is not checked", "gross", "Warnings", "[footing]"]
    assert re.search(".*".join(map(re.escape, parts)), page.text, re.DOTALL)
    assert page.text.count(HOSTILE) > 12
    assert not page.tags & {"script", "link"}
    assert [source[:22] for source in page.sources] == ["data:image/png;base64,"]

    case = re.findall("<pre>(.*?)</pre>", Path("report.html").read_text("utf-8"), re.DOTALL)[-1]
    Path("again.toml").write_text(html.unescape(case), "utf-8")
    assert main(["check", "again.toml"]) == 0
    assert pl.read_csv("again_check/table.csv")["utilisation"].equals(check.table["utilisation"])


def test_the_command_finds_a_least_width_and_run_says_that_it_holds_the_footing(capsys):
    Path("case.toml").write_text(CASE)
    assert main(["check", "case.toml", "--least-width"]) == 0
    text = Page("case_check/report.html").text
    assert all(words in text for words in ("1204", "2026-03-01", "Vane tests", "least width is 1."))
    files = {file.name for file in Path("case_check").iterdir()}
    assert files == {"table.csv", "trials.csv", "mechanism.png", "width.png", "report.html"}
    assert main(["run", "case.toml"]) == 0
    assert "held against sway and tilt" in capsys.readouterr().err
    assert all(words in Page("case_results/report.html").text for words in ("kPa net", "Set sway"))


def test_a_check_that_would_lose_an_action_is_refused(capsys):
    Path("case.toml").write_text(CASE + "[actions]\nmoment = 5")
    assert main(["check", "case.toml"]) == 2
    assert "no moment action" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's limits and file names")
def test_neither_a_cap_on_memory_nor_a_name_that_is_no_text_costs_the_report():
    name = os.fsdecode(b"caf\xe9.toml")
    Path(name).write_text(CASE)
    capped = "import resource; resource.setrlimit(resource.RLIMIT_AS, (8 << 30, 8 << 30)); "
    script = capped + "import sys; from bearcap.cli import main; sys.exit(main())"
    few = dict.fromkeys(["POLARS_MAX_THREADS", "RAYON_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "2")
    command = [sys.executable, "-c", script, "check", name, "-o", "out"]
    done = subprocess.run(command, capture_output=True, env=os.environ | few)
    assert done.returncode == 0, done.stderr
    page = Page("out/report.html")
    assert "Passes: utilisation" in page.text
    assert "svg" in page.tags
    assert page.sources or (b"lacks its figure" in done.stderr and "not be drawn" in page.text)


def test_a_chart_that_fails_costs_only_itself(monkeypatch):
    monkeypatch.setattr("bearcap.design.calculation.failure_chart", lambda _: 1 / 0)
    check = bc.design_check(bc.Footing(2), bc.Soil(50), permanent=bc.Actions(900), gap=0.1)
    with pytest.warns(bc.ModelWarning, match="lacks its figure"):
        text = Page(check.report("report.html")).text
    assert "Fails: utilisation" in text
    assert "could not be drawn: division by zero" in text


def test_sands_flow_is_not_called_dissipation():
    result = bc.capacity(
        bc.Footing(1), bc.Soil(0, friction=30, unit_weight=18), method=bc.LimitAnalysis(0.2)
    )
    assert "Dissipation" not in result.plot().to_json(validate=False)


def test_each_limit_state_has_its_hand_check_and_a_falling_trend_reads_as_falling():
    crust = bc.Soil(bc.Profile([0, 4], [90, 60]), unit_weight=19)
    wind = bc.DesignAction(-20, 8, 60, name="wind")
    check = bc.design_check(bc.Footing(2), crust, permanent=bc.Actions(130), variable=wind, gap=0.1)
    text = Page(check.report("report.html")).text
    assert "90 falling to 60 kPa" in text
    assert "1.5 × 20.0 (V of wind) + 1.5 × 60.0 (M of wind) = 120.0 kNm/m" in text
    assert "0.9 × 130.0 (V of G) = 117.0 kN/m" in text
    worst = check.table.sort("annex_d").row(-1, named=True)
    assert f"Annex DUnder {worst['combination']}" in text


def test_the_example_wall_passes():
    case = read_case(Path(__file__).parents[1] / "data" / "cases" / "retaining_wall.toml")
    quick = {"with_beta": False, "analyses": 20, "gap": 0.03}
    assert bc.design_check(case.footing, case.soil, **case.check | quick).passes
