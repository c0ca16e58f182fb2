"""What `bearcap run` and `bearcap design` share: their options, and the folder that they write."""

from __future__ import annotations

import argparse
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bearcap._atomic import replacing
from bearcap._display import Summary
from bearcap.case_file import CaseFile
from bearcap.description import describe
from bearcap.errors import InputError
from bearcap.model.ground import Ground
from bearcap.model.strata import Strata
from bearcap.studies.executors import Executor

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

ASSUMPTIONS = (
    "Plane strain: a long, rigid strip. Without actions, its load is central and vertical.",
    "The soil is perfectly plastic with associated flow: Tresca, or Mohr-Coulomb with friction.",
    "Capacities are ultimate and unfactored. Settlement is not checked.",
)
ON_A_GRID = {
    False: "Strength is its trend times a factor for each cell. The grid ends at fixed walls.",
    True: "Strength is its trend times a factor for each cell. The soil goes on beyond the grid.",
}
ON_STRATA = (
    "Layers with friction are drained, in effective stress, under water at rest. Those with none "
    "are undrained. Capacities are gross and total."
)
ON_RANDOM_SOIL = (
    "The mean and COV are those of the property at a point. θ is the area under the correlation "
    "function of the underlying Gaussian field. No probability covers an error in this model."
)


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, help="a case file; `bearcap example` writes one")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FOLDER", help="by default, beside the case file"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="of a running Dask cluster to use")


def output_folder(options: argparse.Namespace, suffix: str) -> Path:
    """Made before the work starts, so that a bad path costs nothing."""
    folder: Path = options.output or options.case.with_name(f"{options.case.stem}_{suffix}")
    folder.mkdir(parents=True, exist_ok=True)
    return folder


@contextmanager
def cluster(address: str | None) -> Iterator[Executor | None]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs bearcap's extra 'cluster'") from None
    try:
        client = Client(address)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(f"there is no Dask scheduler at {address!r}: {error}") from None
    with client:
        yield client


def write_report(
    folder: Path,
    case: CaseFile,
    command: str,
    results: Summary,
    warnings: tuple[str, ...],
    charts: Mapping[str, tuple[Chart, str]],
    used: Mapping[str, Any],
) -> None:
    """`charts` are by file name, with their captions. `used` are the inputs, defaults filled in."""
    from bearcap.report import Figure, report_html

    if isinstance(case.soil, Strata):
        charts = {
            "section": (case.soil.plot(used["footing"]), "The ground, as it was given."),
            **charts,
        }
    figures = {name: Figure.of(*captioned) for name, captioned in charts.items()}
    inputs = {name: _in_words(name, value) for name, value in used.items() if value}
    is_random = not isinstance(case.soil, Ground) and case.soil.is_random
    assumptions = [
        *ASSUMPTIONS,
        *([ON_A_GRID[used["grid"].open]] if used.get("grid") else []),
        *([ON_STRATA] if isinstance(case.soil, Strata) else []),
        *([ON_RANDOM_SOIL] if is_random else []),
    ]
    page = report_html(
        title=case.title,
        results=results,
        warnings=(*case.warnings, *warnings),
        figures=figures.values(),
        inputs=inputs,
        assumptions=[*assumptions, *case.notes],
        command=command,
        case_text=case.text,
    )
    contents = {f"{name}.png": figure.png for name, figure in figures.items()}
    for name, content in (contents | {"report.html": page.encode()}).items():
        with replacing(folder / name) as file:
            file.write(content)
    print(f"Wrote {folder / 'report.html'}")


def _in_words(name: str, value: Any) -> str:
    def words(item: Any) -> str:
        if isinstance(item, list):
            return f"[{', '.join(map(words, item))}]" if len(item) <= 8 else f"{len(item):,} values"
        if not isinstance(item, dict):
            return f"{item:.6g}" if isinstance(item, float) else str(item)
        settings = ", ".join(
            f"{key} = {words(each)}" for key, each in item.items() if key != "type"
        )
        return f"{item['type']}({settings})" if "type" in item else settings

    return (
        str(value)
        if name in ("ground", "grid", "footing", "actions", "held")
        else words(describe(value, name))
    )
