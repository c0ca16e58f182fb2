"""`bearcap site`: from site investigation files to a case file."""

from __future__ import annotations

import argparse
import dataclasses
import re
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, cast

import numpy as np
import tomli_w

from bearcap import _checks as check
from bearcap._atomic import replacing
from bearcap.case_file import FORMAT
from bearcap.description import describe
from bearcap.errors import InputError, ModelWarning, WarningText, warn
from bearcap.files.profile import read_profile
from bearcap.model.footing import CODE_CONTACT_FRICTION, Footing
from bearcap.model.profiles import DepthProfile, as_profile
from bearcap.report.pictures import drawn
from bearcap.site.cone.interpretation import Cone, overburden
from bearcap.site.fit.model_choice import MODELS
from bearcap.site.fit.result import SiteFit, summary_rows
from bearcap.site.layers.result import LayeredFit, layer_rows
from bearcap.site.reading.hints import Options, files_named
from bearcap.site.reading.read_site import read_site
from bearcap.site.site import Site
from bearcap.studies.export import export_table

# In kN/m³: concrete, which is heavier than any backfill.
FOOTING_WEIGHT = 24.0
# In footing widths under the base: a weak layer can govern from this deep.
DATA_NEEDED = 2.0
LAYERS_ONLY = (
    *("tops", "layer_weights", "drained", "undrained", "friction_cap", "ground_level"),
    *("by_depth", "footing_weight", "critical_friction", "dilation"),
)

Weight = float | DepthProfile | None

NO_LOAD = """
# For `bearcap design`, add the load in kN/m here, and beta to ask for a width:
# load = 100
# beta = 3.8
"""
NO_CHECK = """
# For `bearcap check`, give the characteristic actions:
# [check]
# seed = 1
# permanent = { vertical = 100 }
# variable = { vertical = 30, horizontal = 5 }
"""


def add_parser(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser("site", help="fit layers to soundings, and write a case file")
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
            "--water-depth": "in m. For layers it comes by default from the files or from u2",
        },
        "the fit": {
            "--top": "the least depth to use, in m; it asks for one clay, and not layers",
            "--bottom": "the greatest; likewise",
            "--theta-x": "a known horizontal scale of fluctuation, in m",
            "--theta-z": "a known vertical one",
            "--noise": "a known COV of measurement error",
        },
        "the case": {
            "--width": "the footing's, in m; 1 by default",
            "--founding-depth": "of the footing's base, in m",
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
        "--at", type=float, nargs=2, metavar=("X", "Y"), help="go by the soundings near here"
    )
    fit.add_argument("--one-layer", action="store_true", help="fit one clay, and not layers")
    _add_layer_options(parser.add_argument_group("layers").add_argument)
    parser.set_defaults(command=write_case, width=1.0, founding_depth=0.0)


def _add_layer_options(add: Callable[..., object]) -> None:
    add(
        "--tops", type=float, nargs="+", metavar="M", help="each layer's; by default they are found"
    )
    add("--layer-weights", type=float, nargs="+", metavar="N", help="each layer's, in kN/m³")
    for flag in ("--drained", "--undrained"):
        add(flag, type=int, nargs="+", default=[], metavar="LAYER", help="overrule these classes")
    add("--friction-cap", type=float, metavar="N", help="the most that a mean φ′ may be")
    add("--critical-friction", type=float, metavar="N", help="the sand's φ′cv; 32 by default")
    add("--dilation", metavar="N", help="the sand's angle ψ, bolton (the default) or associated")
    add("--ground-level", type=float, metavar="N", help="that of the ground at the footing")
    add("--by-depth", action="store_true", help="ignore the soundings' ground levels")
    meaning = f"with its backfill, in kN/m³; {FOOTING_WEIGHT:g} by default"
    add("--footing-weight", type=float, metavar="N", help=meaning)


@dataclass(frozen=True)
class Fitted:
    """What a fit puts in the case."""

    fit: SiteFit | LayeredFit
    tables: dict[str, Any]
    rows: tuple[tuple[str, str], ...]
    notes: tuple[str, ...]
    warnings: tuple[WarningText, ...]
    """Those about the case as a whole. The soil holds the fit's own."""


def write_case(options: argparse.Namespace) -> None:
    target: Path = options.output
    if target.exists() and not options.read_only:
        raise InputError(f"{target} exists already. Name a new file with --output")
    footing = Footing(options.width, sway=True, tilt=True, contact_friction=CODE_CONTACT_FRICTION)
    weight = _unit_weight(options.unit_weight)
    cone, is_layered = _cone(options, weight), _is_layered(options)
    site = _read(options)
    print(site)
    if options.read_only:
        return
    fitted = (_layers if is_layered else _one_clay)(site, cone, weight, footing, options)
    for warning in fitted.warnings:
        warn(warning)

    design = {name: getattr(options, name) for name in ("load", "beta")}
    case = {
        "format": FORMAT,
        "title": f"Strip footing at {options.files[0].stem}",
        "notes": [
            f"The soil was fitted by: {options.line}",
            *(f"Fit, {label}: {value}" for label, value in fitted.rows),
            *fitted.notes,
        ],
        "warnings": describe(fitted.warnings),
        **fitted.tables,
        "study": {"n": 10_000, "seed": 1},
        "design": {"seed": 1}
        | {name: value for name, value in design.items() if value is not None},
    }
    target.parent.mkdir(parents=True, exist_ok=True)
    picture, changes = (
        target.with_name(target.stem + ending) for ending in ("_fit.png", "_changes.csv")
    )
    export_table(site.changes, changes)
    with replacing(target) as file:
        file.write(
            (tomli_w.dumps(case) + ("" if options.load else NO_LOAD) + NO_CHECK).encode(
                errors="replace"
            )
        )
    written = f"{target}, {picture} and {changes}"
    if isinstance(png := drawn({"fit": fitted.fit.plot})["fit"], str):
        warn(
            WarningText(
                f"there is no picture of the fit: {png}",
                "figure-missing",
                "The case is not affected. To get the figure, remove the cause, such as a cap on "
                "memory, and run again.",
            )
        )
        written = f"{target} and {changes}"
    else:
        with replacing(picture) as file:
            file.write(png)
    print(f"Wrote {written}. Next: bearcap run {target}")


def _fit_warnings_hidden() -> AbstractContextManager[None]:
    """The printed fit ends with its warnings, so they need not be issued too."""
    return warnings.catch_warnings(action="ignore", category=ModelWarning)


def _is_layered(options: argparse.Namespace) -> bool:
    """A range of depths asks for one clay, and so do strengths with no unit weight."""
    asks_for_one = options.one_layer or options.top is not None or options.bottom is not None
    values = {name: getattr(options, name) for name in LAYERS_ONLY}
    given = [name for name, value in values.items() if value or isinstance(value, float)]
    if asks_for_one and given:
        flag = f"--{given[0].replace('_', '-')}"
        raise InputError(f"{flag} is for layers, and --top, --bottom and --one-layer fit one clay")
    return not asks_for_one and (bool(given) or options.unit_weight is not None)


def _layers(
    site: Site, cone: Cone | None, weight: Weight, footing: Footing, options: argparse.Namespace
) -> Fitted:
    if both := set(options.drained) & set(options.undrained):
        raise InputError(f"layer {min(both)} is given as both --drained and --undrained")
    shared = ("tops", "theta_x", "theta_z", "noise", "friction_cap", "ground_level", "trend")
    with _fit_warnings_hidden():
        fit = site.fit_layers(
            cone=cone,
            water_table=options.water_depth,
            drained=dict.fromkeys(options.drained, True) | dict.fromkeys(options.undrained, False),
            unit_weight=options.layer_weights or weight,
            critical_friction=options.critical_friction,
            dilation=_dilation(options.dilation),
            by_level=not options.by_depth,
            correlation="markov" if options.correlation == "auto" else options.correlation,
            **{name: getattr(options, name) for name in shared},
        )
    print(fit)
    block = FOOTING_WEIGHT if options.footing_weight is None else options.footing_weight
    footing = dataclasses.replace(
        footing, depth=options.founding_depth, unit_weight=block if options.founding_depth else 0
    )
    deepest = float(fit.readings["z"].to_numpy().max())
    of_case = []
    if deepest < footing.depth + DATA_NEEDED * footing.width:
        of_case.append(
            WarningText(
                f"the data end at {deepest:.3g} m, within {DATA_NEEDED:g} widths of the footing's "
                "base. The last layer is assumed to go on",
                "shallow-readings",
                "Confirm by a deeper sounding or borehole that no weaker layer lies under the "
                "last reading.",
            )
        )
    strata = fit.strata(options.at)
    tables = {
        "footing": describe(footing, "footing"),
        "strata": describe(strata, "strata"),
    }
    notes = list(fit.notes)
    if footing.unit_weight:
        notes.append(f"The footing weighs {block:g} kN/m³, so leave its weight out of the load.")
    if options.at:
        notes.append("The layers above are the whole site's. The case has those at the footing.")
    return Fitted(fit, tables, layer_rows(fit), tuple(notes), tuple(of_case))


def _dilation(given: str | None) -> float | Literal["bolton"] | None:
    if given is None or given.lower() == "bolton":
        return "bolton"
    if given.lower() == "associated":
        return None
    try:
        return float(given)
    except ValueError:
        raise check.refusal("--dilation", given, "an angle, bolton or associated") from None


def _one_clay(
    site: Site, cone: Cone | None, weight: Weight, footing: Footing, options: argparse.Namespace
) -> Fitted:
    settings = ("top", "bottom", "trend", "correlation", "theta_x", "theta_z", "noise")
    with _fit_warnings_hidden():
        fit = site.fit(cone=cone, **{name: getattr(options, name) for name in settings})
    print(fit)
    depth, notes = options.founding_depth, []
    soil = fit.soil(width=footing.width, at=options.at, founding_depth=depth)
    of_case = []
    if depth and weight is None:
        of_case.append(
            WarningText(
                "the soil above the founding depth adds no surcharge, for want of --unit-weight",
                "no-overburden",
                "The capacity errs on the safe side. To count the overburden, give the soil a "
                "surcharge, or fit again with a unit weight.",
            )
        )
    elif depth and weight is not None:
        surcharge = float(overburden(as_profile(weight), np.array([depth]))[0])
        soil = dataclasses.replace(soil, surcharge=round(surcharge, 3))
        notes.append(
            "The soil above the base is a surcharge. The load must hold the footing's weight."
        )
    tables = {
        "footing": describe(footing, "footing"),
        "soil": describe(soil, "soil"),
    }
    return Fitted(fit, tables, summary_rows(fit), tuple(notes), tuple(of_case))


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


def _unit_weight(text: str | None) -> Weight:
    if text is None:
        return None
    return float(text) if text.replace(".", "", 1).isdecimal() else read_profile(text)


def _cone(options: argparse.Namespace, weight: Weight) -> Cone | None:
    if all(value is None for value in (options.nkt, options.nkt_cov, options.area_ratio)):
        return None
    if weight is None and options.layer_weights:
        weight = options.layer_weights[0]
    if options.nkt is None or options.nkt_cov is None or weight is None:
        raise InputError("cone tests need all of --nkt, --nkt-cov and --unit-weight")
    return Cone(
        nkt=options.nkt,
        nkt_cov=options.nkt_cov,
        unit_weight=weight,
        area_ratio=options.area_ratio,
        water_depth=options.water_depth or 0.0,
        assume_clay=options.assume_clay,
    )
