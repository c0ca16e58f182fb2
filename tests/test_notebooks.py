"""The notebooks run, give the verdicts that they were committed with, and fill the scorecard."""

import pytest

from toolkit import scorecard

# The number of figures and of tables in each paper, by its notebook's number.
CONTENTS = {"01": (11, 0), "02": (5, 2), "03": (12, 2), "04": (15, 0), "05": (6, 0)}
each_notebook = pytest.mark.parametrize("path", scorecard.NOTEBOOKS, ids=lambda path: path.stem)


def verdicts(notebook):
    claims = scorecard.claims_of(notebook)
    return claims and [(row.item, row.claim, row.verdict) for row in claims.rows]


def pictures(notebook):
    return sum("image/png" in output.get("data", {}) for output in scorecard.outputs(notebook))


@each_notebook
def test_it_runs_to_the_same_verdicts(path):
    committed, fresh = scorecard.read(path), scorecard.execute(path)
    assert verdicts(fresh) == verdicts(committed)
    assert pictures(fresh) == pictures(committed) > 0


@each_notebook
def test_it_is_small_and_has_no_stray_messages(path):
    assert path.stat().st_size < 2e6
    assert not [
        out for out in scorecard.outputs(scorecard.read(path)) if out.get("name") == "stderr"
    ]


@pytest.mark.parametrize("number", CONTENTS)
def test_every_figure_and_table_has_a_verdict(number):
    (path,) = (path for path in scorecard.NOTEBOOKS if path.name.startswith(number))
    figures, tables = CONTENTS[number]
    items = {f"Fig. {k + 1}" for k in range(figures)} | {f"Table {k + 1}" for k in range(tables)}
    assert items <= {item for item, _, _ in verdicts(scorecard.read(path))}


def test_the_scorecard_is_current():
    assert scorecard.PAGE.read_text("utf-8") == scorecard.page(), "run `make notebooks`"
