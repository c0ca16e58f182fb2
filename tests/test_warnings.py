"""Every warning has a code and its own advice, and keeps them wherever it goes."""

import ast
import copy
import pickle
import re
import shutil
from pathlib import Path

import pytest

import bearcap as bc
from bearcap.case_file import read_case
from bearcap.cli import main
from bearcap.studies.first_format import differences
from pages import Page

TESTS = Path(__file__).parent
SOURCES = [path for path in Path(bc.__file__).parent.rglob("*.py") if "bundle" not in path.parts]
CASE = "[footing]\nwidth = 1\n[soil]\ncohesion = 40\n[method]\ntype = 'SlipCircle'\n"


def codes_in_source():
    """A code is written out in the call that makes its warning, so that it can be searched for."""
    for path in SOURCES:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "WarningText":
                by_name = {keyword.arg: keyword.value for keyword in node.keywords}
                code = by_name.get("code") or node.args[1]
                assert isinstance(code, ast.Constant), f"{path}, line {node.lineno}"
                yield code.value


def codes(warnings):
    assert all(isinstance(warning, bc.WarningText) and warning.advice for warning in warnings)
    return [warning.code for warning in warnings]


def coarse_layer(name):
    strength = bc.Lognormal(40, 0.2, bc.Markov(0.4, 0.4))
    return bc.Strata([bc.Layer(0, bc.Soil(strength), name=name)])


def test_the_manual_lists_exactly_the_codes_in_the_source():
    page = (TESTS.parent / "docs" / "warnings.md").read_text("utf-8")
    listed = re.findall(r"(?m)^\| `([^`]+)` \|", page)
    assert sorted(listed) == sorted(set(codes_in_source()))
    assert [code for code in listed if not re.fullmatch(r"[a-z]+(-[a-z]+)+", code)] == []


def test_an_issued_warning_has_its_code_and_advice_also_after_pickling():
    with pytest.warns(bc.ModelWarning) as caught:
        bc.formulas.prandtl_nc(60)
    issued = caught[0].message
    assert caught[0].filename == __file__
    for warning in (issued, pickle.loads(pickle.dumps(issued))):
        assert (warning.code, str(warning)) == ("outside-formula-range", str(issued))
        assert "limit analysis" in warning.advice
    assert bc.ModelWarning("the user's own").code == ""


def test_a_result_keeps_its_codes_when_it_is_copied():
    with pytest.warns(bc.ModelWarning):
        soil = bc.Soil(0, friction=30, unit_weight=1.8)
    with pytest.warns(bc.ModelWarning) as caught:
        result = bc.capacity(bc.Footing(1), soil, method=bc.BrokenLine())
    assert [each.message.code for each in caught] == ["weight-dominates"]
    for same in (result, pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert codes(same.warnings) == ["suspect-unit", "weight-dominates"]


@pytest.mark.filterwarnings("ignore::bearcap.ModelWarning")
def test_a_studys_counted_warnings_stay_typed_through_a_store(tmp_path):
    sand = bc.Soil(0, friction=bc.Bounded(20, 40, 30, 0.05, bc.Markov(5, 2)), unit_weight=18)
    study = bc.monte_carlo(bc.Footing(1), sand, n=2, seed=1, store=tmp_path)
    assert study.warnings[-1].startswith("in 2 of 2 realisations")
    assert codes(bc.load_study(tmp_path).warnings) == codes(study.warnings)
    assert study.warnings[-1].code == "weight-dominates"


@pytest.mark.filterwarnings("ignore::bearcap.ModelWarning")
@pytest.mark.parametrize("name", ["format_1_crust", "format_2_thin_seam"])
def test_old_stores_give_typed_warnings(name, tmp_path):
    study = bc.load_study(shutil.copytree(TESTS / "stores" / name, tmp_path / name))
    assert "old-store-rules" in codes(study.warnings)


def test_a_sites_warnings_name_their_file(saved):
    with pytest.warns(bc.ModelWarning) as caught:
        site = bc.read_site(saved("depth,su\n1,900\n2,1100\n", "vanes.csv"))
    assert codes(site.warnings) == [caught[0].message.code] == ["suspect-file-unit"]
    reason = site.changes.filter(action="warning")["reason"].item()
    assert site.warnings == (f"vanes.csv: {reason}",)


def test_a_layer_named_gravel_gets_no_advice_on_ravelling(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("case.toml").write_text("""
        footing = { width = 1 }
        grid = { width = 8, depth = 4, cell = 0.5, open = true }
        study = { n = 2, seed = 1, bracket = false }
        [[strata.layers]]
        top = 0
        name = "gravel"
        [strata.layers.soil.cohesion]
        type = "Lognormal"
        mean = 40
        cov = 0.2
        correlation = { type = "Markov", theta_x = 0.4, theta_z = 0.4 }
    """)
    assert main(["run", "case.toml"]) == 0
    text = Page("case_results/report.html").text
    assert text.count("too coarse for the cohesion of gravel") == 1
    assert "Give the grid a smaller cell" in text
    assert "sand running down" not in text


def test_a_layer_named_walls_does_not_close_the_grid():
    case = bc.Case(bc.Footing(1), coarse_layer("under the walls"), bc.Grid(8, 4, 0.5, open=True))
    assert differences(case, None) == []


def test_a_case_file_states_warnings_as_text_or_as_tables(tmp_path):
    path = tmp_path / "case.toml"
    table = '{ text = "Old quarry", code = "made-ground", advice = "Dig a trial pit." }'
    path.write_text(f'warnings = ["Near a tree", {table}]\n{CASE}')
    stated = read_case(path).heading.warnings
    assert stated == ("Near a tree", "Old quarry")
    assert codes(stated) == ["stated-in-case", "made-ground"]
    assert stated[1].advice == "Dig a trial pit."
    for bad, cause in (('{ txt = "a" }', "warning's key"), ('{ code = "a" }', "'text' is missing")):
        path.write_text(f"warnings = [{bad}]\n{CASE}")
        with pytest.raises(bc.InputError, match=cause):
            read_case(path)
