"""Small files that are easy to misread. `misread/cases.json` has what is right for each."""

import json
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

import bearcap as bc

FOLDER = Path(__file__).parent / "misread"
CASES = json.loads((FOLDER / "cases.json").read_text("utf-8"))
# These have a right reading, but are in enough doubt to be refused.
REFUSED = {"grid_depth_column.csv"}


def observed(case):
    """What comes of a case, and all that is said of it."""
    paths = [FOLDER / name for name in case["files"]]
    if case["function"] == "read_grid":
        return {"grid": bc.read_grid(paths[0])}, []
    if case["function"] == "read_profile":
        return vars(bc.read_profile(paths[0])), []
    site = bc.read_site(paths, **case.get("arguments", {}))
    table = site.strengths(bc.Cone(**case["strengths"])) if "strengths" in case else site.table
    seen = table.to_dict(as_series=False) | {"rows": len(table), "soundings": len(site.soundings)}
    said = site.changes["reason"].to_list()
    if options := case.get("fit"):
        cone = bc.Cone(**options["cone"]) if "cone" in options else None
        fit = site.fit(**options | {"cone": cone})
        said += fit.warnings
        seen |= {"mean_top": fit.mean(fit.top), "mean_bottom": fit.mean(fit.bottom)}
    return seen, said


def any_of(words):
    return "|".join(map(re.escape, words))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["files"][0])
def test_it_is_read_rightly_or_the_cause_is_named(case):
    if case["files"][0] in REFUSED or ("right" not in case and "refused_with" in case):
        with pytest.raises(bc.InputError, match=rf"(?i): .*({any_of(case['refused_with'])})"):
            observed(case)
        return
    with warnings.catch_warnings(action="ignore", category=bc.ModelWarning):
        seen, said = observed(case)
    if "right" not in case:
        assert re.search(any_of(case["noted_with"]), " ".join(said), re.IGNORECASE)
    for name, right in case.get("right", {}).items():
        if isinstance(right, dict):
            assert right["from"] <= seen[name] <= right["to"]
        else:
            np.testing.assert_allclose(np.array(seen[name], float), np.array(right, float), 2e-3)
