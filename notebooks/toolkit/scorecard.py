"""Writes docs/scorecard.md from the claims tables in the notebooks' outputs."""

import argparse
import json
from pathlib import Path
from typing import Any

from companion.claims import MIME_TYPE, VERDICTS, Claim, Claims, table_row

ROOT = Path(__file__).parents[2]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
PAGE = ROOT / "docs" / "scorecard.md"
WIDGET = "application/vnd.jupyter.widget-view+json"
INTRODUCTION = """\
# Scorecard

Every table and figure of the five papers, with the verdict that its notebook computed. The papers'
figures were not available as data, so for a figure we test what the text says of it.
`make notebooks` writes this page.

- **Reproduced** or **differs:** the claim is a direction, or a number of the paper's. A number must
  agree to one unit in its last printed digit.
- **Qualitative:** it is in words such as "close", or has no stated precision. We give our numbers,
  and set no threshold.
- **Drawn only:** a sketch, or something that holds by construction.
- **Cannot be checked:** it rests on data or programs that we do not have.

A random claim is reproduced if it holds in at least half of our samples of the paper's size. A
paper's statistics are judged jointly, and are reproduced at p ≥ 0.05. A verdict is **borderline**
if the claim holds in 5% to 95% of the samples, or if p is from 0.01 to 0.1. The tests repeat the
random verdicts on stored runs of three other seeds, and only a borderline one may change.
"""

Notebook = dict[str, Any]


def read(path: Path) -> Notebook:
    notebook: Notebook = json.loads(path.read_text("utf-8"))
    return notebook


def execute(path: Path) -> Notebook:
    """The notebook run from top to bottom, without its progress bars, which need a live kernel."""
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]
    NotebookClient(
        notebook,
        resources={"metadata": {"path": path.parent}},
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
    ).execute()
    for cell in notebook.cells:
        if "outputs" in cell:
            cell.outputs = [out for out in cell.outputs if WIDGET not in out.get("data", {})]
    result: Notebook = json.loads(nbformat.writes(notebook))  # type: ignore[no-untyped-call]
    return result


def outputs(notebook: Notebook) -> list[dict[str, Any]]:
    return [output for cell in notebook["cells"] for output in cell.get("outputs", [])]


def claims_of(notebook: Notebook) -> Claims | None:
    tables = [
        out["data"][MIME_TYPE] for out in outputs(notebook) if MIME_TYPE in out.get("data", {})
    ]
    if not tables:
        return None
    return Claims(tables[-1]["citation"], [Claim(**row) for row in tables[-1]["rows"]])


def page() -> str:
    papers = {path: claims for path in NOTEBOOKS if (claims := claims_of(read(path)))}
    overview = [
        table_row(["Paper", *map(str.capitalize, VERDICTS)]),
        "|---" * (1 + len(VERDICTS)) + "|",
    ]
    sections = []
    for path, claims in papers.items():
        link = f"[{claims.citation}](../notebooks/{path.name})"
        overview.append(table_row([link, *claims.counts()]))
        sections.append(f"## {claims.citation}\n\n{claims.markdown()}\n")
    return "\n".join([INTRODUCTION, *overview, "", *sections])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--execute", action="store_true", help="first run the notebooks in place")
    if parser.parse_args().execute:
        for path in NOTEBOOKS:
            print(path.name, flush=True)
            text = json.dumps(execute(path), indent=1, sort_keys=True, ensure_ascii=False)
            path.write_text(text + "\n", "utf-8")
    PAGE.write_text(page(), "utf-8")


if __name__ == "__main__":
    main()
