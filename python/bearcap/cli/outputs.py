"""What the commands that calculate share: their options, and the folder that they write."""

from __future__ import annotations

import argparse
import dataclasses
import functools
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from bearcap._atomic import replacing
from bearcap.case_file import CaseFile
from bearcap.description import describe
from bearcap.errors import InputError, WarningText, warn
from bearcap.model.actions import PARTS, Actions, listed
from bearcap.model.footing import Footing
from bearcap.model.strata import Strata
from bearcap.report.blocks import Picture, Table
from bearcap.report.package import Package, write_package
from bearcap.studies.executors import Executor

OF_RUN = (
    "[actions] and [held] are for `bearcap run`, and the {} does not add them. List every action "
    "under {}"
)
HELD = WarningText(
    "the footing is held against sway and tilt here, as the case does not say otherwise, but it is "
    "freed for a required width and a design check. A free one can carry less, so say which it is",
    "restraint-not-stated",
    "Set sway and tilt under [footing] to what the structure allows.",
)


def add_options(parser: argparse.ArgumentParser, *, cluster: bool = True) -> None:
    parser.add_argument("case", type=Path, help="a case file; `bearcap example` writes one")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FOLDER", help="by default, beside the case file"
    )
    if cluster:
        parser.add_argument(
            "--scheduler", metavar="ADDRESS", help="of a running Dask cluster to use"
        )


def check_loses_no_action(
    case: CaseFile, listed_here: list[Actions], command: str, place: str
) -> None:
    """One file may serve every command, but none must lose an action unnoticed."""
    of_run = [each for at in (case.actions, case.held) if at for each in listed("actions", at)]
    for part in PARTS:
        if any(getattr(at, part) for at in of_run) and not any(
            getattr(at, part) for at in listed_here
        ):
            advice = OF_RUN.format(command, place)
            raise InputError(f"{case.path}: the {command}'s load has no {part} action. {advice}")


def held_warnings(case: CaseFile, footing: Footing) -> tuple[WarningText, ...]:
    """Where the case leaves the footing held, and another command would free it. It warns."""
    is_freed_elsewhere = (
        case.check or "beta" in case.design or isinstance(case.design.get("load"), Actions | list)
    )
    if (
        footing.sway
        or footing.tilt
        or case.restraint.keys() & {"sway", "tilt"}
        or not is_freed_elsewhere
    ):
        return ()
    warn(HELD)
    return (HELD,)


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


def write_report(folder: Path, case: CaseFile, command: str, package: Package) -> None:
    """With each figure as a file beside it."""
    package = dataclasses.replace(package, command=command, case_text=case.text)
    others = []
    if isinstance(case.soil, Strata):
        others = [Picture("section", "", functools.partial(case.soil.plot, package.footing))]
    for name, png in write_package(package, case.heading, folder / "report.html", others).items():
        with replacing(folder / f"{name}.png") as file:
            file.write(png)
    print(f"Wrote {folder / 'report.html'}")


def inputs_table(used: Mapping[str, Any]) -> Table:
    """The settings that the section and the layers do not show, with their defaults filled in."""
    return Table([(name, _in_words(name, value)) for name, value in used.items() if value])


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

    return str(value) if name in ("grid", "actions", "held") else words(describe(value, name))
