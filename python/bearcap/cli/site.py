"""`bearcap site`: from site investigation files to a case file."""

from __future__ import annotations

import argparse
import warnings
from pathlib import Path

import tomli_w

from bearcap._atomic import replacing
from bearcap.case_file import FORMAT
from bearcap.description import describe
from bearcap.errors import InputError, ModelWarning, warn
from bearcap.files.arrays import read_profile
from bearcap.model.footing import Footing
from bearcap.site.cone.interpretation import Cone
from bearcap.site.fit.model_choice import MODELS
from bearcap.site.fit.result import summary_rows
from bearcap.site.reading.read_site import read_site
from bearcap.studies.export import export_table

NO_LOAD = """
# For `bearcap design`, add the load in kN/m here, and beta to ask for a width:
# load = 100
# beta = 3.8
"""


def add_parser(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser("site", help="fit a soil to soundings, and write a case file")
    parser.add_argument("files", nargs="+", type=Path, help="GEF, BRO-XML, AGS, SGF, CSV or xlsx")
    parser.add_argument("-o", "--output", type=Path, default=Path("case.toml"), metavar="CASE")
    reading = parser.add_argument_group("reading, where a file is ambiguous")
    reading.add_argument("--column", action="append", default=[], metavar="QUANTITY=HEADING")
    reading.add_argument("--unit", action="append", default=[], metavar="QUANTITY=UNIT")
    reading.add_argument("--sheet")
    reading.add_argument("--decimal", metavar="MARK")
    reading.add_argument("--encoding")
    groups = {
        "cone tests": {
            "--nkt": "the cone factor",
            "--nkt-cov": "its coefficient of variation",
            "--area-ratio": "if the files give none",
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
    fit.add_argument("--trend", choices=["linear", "constant"], default="linear")
    fit.add_argument("--correlation", choices=["auto", *MODELS], default="auto")
    case.add_argument(
        "--at", type=float, nargs=2, metavar=("X", "Y"), help="condition on soundings near here"
    )
    parser.set_defaults(command=write_case, width=1.0, founding_depth=0.0, water_depth=0.0)


def write_case(options: argparse.Namespace) -> None:
    target: Path = options.output
    if target.exists():
        raise InputError(f"{target} exists already. Name a new file with --output")
    footing, cone = Footing(options.width, sway=True, tilt=True), _cone(options)
    site = read_site(
        options.files,
        columns=_pairs("--column", options.column),
        units=_pairs("--unit", options.unit),
        **{name: getattr(options, name) for name in ("sheet", "decimal", "encoding")},
    )
    print(site)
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
        "warnings": doubts,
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


def _pairs(flag: str, given: list[str]) -> dict[str, str]:
    for pair in given:
        if "=" not in pair:
            raise InputError(f"{flag} takes a pair such as qc=..., got {pair!r}")
    return dict(pair.split("=", 1) for pair in given)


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
    )
