"""A study that is killed at any moment resumes to the table of one that was not."""

import polars as pl
import pytest

from toolkit import runs_kills
from toolkit.stored import RESULTS


def test_the_stored_run_has_fifty_kills_on_each_executor_and_no_loss():
    assert (RESULTS / "kills.parquet").exists(), "run `make results`"
    table = runs_kills.KILLED.table()
    assert dict(table["executor"].value_counts().rows()) == dict.fromkeys(runs_kills.KINDS, 50)
    assert (table["is_identical"] & table["is_tidy"]).all()
    # The kills fell all through the studies.
    spread = table.group_by("executor").agg(pl.col("rows_kept").n_unique())
    assert spread["rows_kept"].min() >= 8


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("executor", ["threads", "fork"])
def test_a_few_more_kills(executor):
    table = runs_kills.kills(executor, count=3, seed=7)
    assert (table["is_identical"] & table["is_tidy"]).to_list() == [True] * 3
