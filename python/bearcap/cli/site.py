"""`bearcap site`: from site investigation files to a case file."""

from __future__ import annotations

import argparse
import re
import warnings
from pathlib import Path
from typing import Any, cast

import tomli_w

from bearcap import _checks as check
from bearcap._atomic import replacing
from bearcap.case_file import FORMAT
from bearcap.description import describe
from bearcap.errors import InputError, ModelWarning, warn
from bearcap.files.profile import read_profile
from bearcap.model.footing import Footing
from bearcap.site.cone.interpretation import Cone
from bearcap.site.fit.model_choice import MODELS
from bearcap.site.fit.result import summary_rows
from bearcap.site.reading.hints import Options, files_named
from bearcap.site.reading.read_site import read_site
from bearcap.site.site import Site
from bearcap.studies.export import export_table

NO_LOAD = """
# For `bearcap design`, add the load in kN/m here, and beta to ask for a width:
# load = 100
# beta = 3.8
"""


def add_parser(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser("site", help="fit a soil to soundings, and write a case file")
    parser.add_argument(
        "files", nargs="+", type=Path, help="GEF, BRO-XML, DOV-XML, AGS, SGF, CSV, xlsx or xls"
    )
    parser.add_argument("-o", "--output", type=Path, default=Path("case.toml"), metavar="CASE")
    reading = parser.add_argument_group(
        "reading, where a file is ambiguous",
        "Start a value with a file's name and a colon to give it for that file alone, as in "
        "--unit a.csv:qc=MPa",
    )
    reading.add_argument("--column", action="append", default=[], metavar="QUANTITY=HEADING")
    reading.add_argument("--unit", action="append", default=[], metavar="QUANTITY=UNIT")
    reading.add_argument("--sheet", action="append", default=[])
    reading.add_argument("--decimal", action="append", default=[], metavar="MARK")
    reading.add_argument("--encoding", action="append", default=[])
    reading.add_argument("--read-only", action="store_true", help="show what is read, and stop")
    groups = {
        "cone tests": {
            "--nkt": "the cone factor",
            "--nkt-cov": "its coefficient of variation",
            "--area-ratio": "the cone's net area ratio; it overrules the one in every file",
            "--water-depth": "in m; 0 by default",
        },
        "the fit": {
            "--top": "the least depth to use, in m",
            "--bottom": "the greatest",
            "--theta-x": "a known horizontal scale of fluctuation, in m",
            "--theta-z": "a known vertical one",
            "--noise": "a known COV of measurement error",
        },
        "the case": {
            "--width": "the footing's, in m; 1 by default",
            "--founding-depth": "the depth that becomes the model's surface, in m",
            "--load": "in kN/m, for `bearcap design`",
            "--beta": "the reliability index for which `bearcap design` finds a width",
        },
    }
    cone, fit, case = (parser.add_argument_group(title) for title in groups)
    for group, numbers in zip((cone, fit, case), groups.values(), strict=True):
        for flag, meaning in numbers.items():
            group.add_argument(flag, type=float, metavar="N", help=meaning)
    cone.add_argument("--unit-weight", metavar="N|CSV", help="in kN/m³, or a file of its profile")
    cone.add_argument(
        "--assume-clay", action="store_true", help="where there is no sleeve friction"
    )
    fit.add_argument("--trend", choices=["linear", "constant"], default="linear")
    fit.add_argument("--correlation", choices=["auto", *MODELS], default="auto")
    case.add_argument(
        "--at", type=float, nargs=2, metavar=("X", "Y"), help="condition on soundings near here"
    )
    parser.set_defaults(command=write_case, width=1.0, founding_depth=0.0, water_depth=0.0)


def write_case(options: argparse.Namespace) -> None:
    target: Path = options.output
    if target.exists() and not options.read_only:
        raise InputError(f"{target} exists already. Name a new file with --output")
    footing, cone = Footing(options.width, sway=True, tilt=True), _cone(options)
    site = _read(options)
    print(site)
    if options.read_only:
        return
    settings = ("top", "bottom", "trend", "correlation", "theta_x", "theta_z", "noise")
    with warnings.catch_warnings(record=True, action="always", category=ModelWarning) as caught:
        fit = site.fit(cone=cone, **{name: getattr(options, name) for name in settings})
        print(fit)
        soil = fit.soil(width=footing.width, at=options.at, founding_depth=options.founding_depth)
    doubts = [str(each.message) for each in caught]
    for doubt in doubts[len(fit.warnings) :]:
        warn(doubt)

    design = {name: getattr(options, name) for name in ("load", "beta")}
    case = {
        "format": FORMAT,
        "title": f"Strip footing at {options.files[0].stem}",
        "notes": [
            f"The soil was fitted by: {options.line}",
            *(f"Fit, {label}: {value}" for label, value in summary_rows(fit)),
        ],
        "warnings": [*site.warnings, *doubts],
        "footing": describe(footing, "footing"),
        "soil": describe(soil, "soil"),
        "study": {"n": 10_000, "seed": 1},
        "design": {"seed": 1}
        | {name: value for name, value in design.items() if value is not None},
    }
    target.parent.mkdir(parents=True, exist_ok=True)
    picture, changes = (
        target.with_name(target.stem + ending) for ending in ("_fit.png", "_changes.csv")
    )
    fit.plot().save(picture, scale_factor=2)
    export_table(site.changes, changes)
    with replacing(target) as file:
        file.write(
            (tomli_w.dumps(case) + ("" if options.load else NO_LOAD)).encode(errors="replace")
        )
    print(f"Wrote {target}, {picture} and {changes}. Next: bearcap run {target}")


def _read(options: argparse.Namespace) -> Site:
    files = [check.path("each file", file) for file in options.files]
    by_file: dict[Path | None, dict[str, Any]] = {None: {}}
    for flag in ("column", "unit", "sheet", "decimal", "encoding"):
        for given in getattr(options, flag):
            file, value = _for_file(given, files)
            own = by_file.setdefault(file, {})
            if flag not in ("column", "unit"):
                own[flag] = value
                continue
            quantity, equals, text = value.partition("=")
            if not equals:
                raise InputError(f"--{flag} takes a pair such as qc=..., got {given!r}")
            own.setdefault(f"{flag}s", {})[quantity] = text
    shared = by_file.pop(None)
    return read_site(files, **shared, per_file=cast("dict[Path, Options]", by_file))


def _for_file(given: str, files: list[Path]) -> tuple[Path | None, str]:
    """The file that a value such as "a.csv:qc=MPa" starts with, if any, and the rest."""
    for colon in re.finditer(":", given):
        named = files_named(given[: colon.start()], files)
        if len(named) > 1:
            raise InputError(f"{given[: colon.start()]!r} names several files. Add its folder")
        if named:
            return named[0], given[colon.end() :]
    return None, given


def _cone(options: argparse.Namespace) -> Cone | None:
    needed = (options.nkt, options.nkt_cov, options.unit_weight)
    if all(value is None for value in (*needed, options.area_ratio)):
        return None
    if None in needed:
        raise InputError("cone tests need all of --nkt, --nkt-cov and --unit-weight")
    text = options.unit_weight
    weight = float(text) if text.replace(".", "", 1).isdecimal() else read_profile(text)
    return Cone(
        nkt=options.nkt,
        nkt_cov=options.nkt_cov,
        unit_weight=weight,
        area_ratio=options.area_ratio,
        water_depth=options.water_depth,
        assume_clay=options.assume_clay,
    )
