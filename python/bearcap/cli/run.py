"""`bearcap run`: a Monte Carlo study, or one capacity where nothing is random."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap._display import Summary, summary_of, warning_notes
from bearcap.case_file import CaseFile, read_case
from bearcap.cli.outputs import (
    add_options,
    cluster,
    held_warnings,
    inputs_table,
    output_folder,
    write_report,
)
from bearcap.errors import InputError, SolverError, WarningText, warn
from bearcap.methods.base import check_takes_grid
from bearcap.methods.capacity import capacity
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.methods.questions import triple
from bearcap.methods.result import Result, solve
from bearcap.methods.task import Task
from bearcap.model.actions import unscaled
from bearcap.model.ground import Ground
from bearcap.model.makeup import core_ground
from bearcap.model.strata import Model, makeup_of
from bearcap.report.blocks import Picture
from bearcap.report.package import Package
from bearcap.studies.bracket import bracket_rows
from bearcap.studies.case import Case
from bearcap.studies.export import check_fits_a_sheet, export_table
from bearcap.studies.monte_carlo import monte_carlo
from bearcap.studies.study import Study, gives_lower_bounds


def add_parser(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser("run", help="compute a case's capacity, and write a report")
    add_options(parser)
    parser.add_argument(
        "--store", type=Path, metavar="FOLDER", help="keep the study here, and resume it"
    )
    parser.add_argument(
        "--table", choices=["csv", "xlsx"], default="csv", help="the table's format"
    )
    parser.add_argument(
        "--no-bracket", action="store_true", help="skip the limit analyses that make a study safe"
    )
    parser.set_defaults(command=run)


def run(options: argparse.Namespace) -> None:
    case = read_case(options.case)
    if not isinstance(case.soil, Ground) and case.soil.is_random:
        _run_study(case, case.soil, options)
    elif options.store or options.scheduler:
        raise InputError(f"{case.path} has nothing random, so there is no study to store or spread")
    else:
        _run_once(case, options)


def _run_study(case: CaseFile, soil: Model, options: argparse.Namespace) -> None:
    settings = dict(case.settings("study", required=["n", "seed"]))
    is_bracketed = check.flag("bracket", settings.pop("bracket", True)) and not options.no_bracket
    if options.table == "xlsx":
        check_fits_a_sheet(check.integer("n", settings["n"], at_least=1))
    folder = output_folder(options, "results")
    with cluster(options.scheduler) as executor:
        study = monte_carlo(
            case.footing,
            soil,
            grid=case.grid,
            method=case.method,
            actions=case.actions,
            held=case.held,
            store=options.store,
            executor=executor,
            **settings,
        )
    study.export(folder / f"table.{options.table}")
    summary: Summary = study.summary()
    warnings = study.warnings
    # This also stops the run if no realisation was solved.
    column = "multiplier_lower" if case.actions else "pressure"
    target = study.quantile(0.05, of=column)
    if is_bracketed and not gives_lower_bounds(study):
        summary, warnings = _bracketed(study, summary, settings.get("threads"))
    print(summary)
    nearest = study.rows.select((pl.col(column) - target).abs().arg_min()).collect().item()
    task = Task(study.case.footing, study.ground(nearest), study.case.actions, study.case.held)
    pictures = [
        Picture("distribution", "The distribution of capacity, by the study's method.", study.plot),
        Picture(
            "mechanism",
            f"How realisation {nearest} fails. It is at the 5% quantile.",
            lambda: solve(study.case.method, task).plot(),
        ),
    ]
    used = {name: getattr(study.case, name) for name in ("actions", "held", "grid", "method")}
    verdict, used["study"] = _study_verdict(study, summary, column), settings
    package = _package(case, task, verdict, summary, warnings, used, pictures)
    write_report(folder, case, options.line, package)


def _study_verdict(study: Study, summary: Summary, column: str) -> str:
    label, value = summary.rows[0]
    if label.startswith("safe"):
        return f"The {label} is {value}, as a gross and ultimate pressure"
    if not gives_lower_bounds(study):
        return "There is no safe number here: this method gives no lower bound"
    if column == "pressure":
        least = study.quantile(0.05, of="lower")
        return f"95% of the {study.n:,} grounds carry a gross, ultimate {least:.4g} kPa or more"
    least = study.quantile(0.05, of=column)
    return f"95% of the {study.n:,} grounds carry {least:.4g} times the actions or more, unfactored"


def _package(
    case: CaseFile,
    task: Task,
    verdict: str,
    summary: Summary,
    warnings: tuple[WarningText, ...],
    used: dict[str, Any],
    pictures: list[Picture],
) -> Package:
    given = np.add(unscaled(task.actions), unscaled(task.held))
    return Package(
        verdict=verdict,
        results=summary,
        footing=task.footing,
        ground=case.soil,
        grid=used["grid"],
        actions=triple(given) if task.actions else None,
        section_caption="The actions are those given, with a multiplier of 1." * bool(task.actions),
        sections={"Settings": [inputs_table(used)], "Failure": pictures},
        warnings=(*warnings, *held_warnings(case, task.footing)),
    )


def _bracketed(
    study: Study, summary: Summary, threads: int | None
) -> tuple[Summary, tuple[WarningText, ...]]:
    """The study's summary, led by its safe numbers, and the warnings of both."""
    try:
        bracket = study.bracket(threads=threads)
    except (InputError, SolverError) as error:
        warning = WarningText(
            f"there is no safe number here, since the study could not be bracketed: {error}",
            "not-bracketed",
            "Do not design on these numbers. Remove the cause that is named, or run the study "
            "with LimitAnalysis as the method.",
        )
        warn(warning)
        notes = (*summary.notes, *warning_notes([warning]))
        return Summary(summary.title, summary.rows, notes), (*study.warnings, warning)
    added = [warning for warning in bracket.warnings if warning not in study.warnings]
    notes = (
        "The safe numbers come from limit analysis, at 95% confidence. The rest are the study's.",
        *summary.notes,
        *warning_notes(added),
    )
    return Summary(summary.title, (*bracket_rows(bracket), *summary.rows), notes), (
        *study.warnings,
        *added,
    )


def _run_once(case: CaseFile, options: argparse.Namespace) -> None:
    ground, folder = case.soil, output_folder(options, "results")
    if not isinstance(ground, Ground) and case.grid:
        # A large grid takes long to fill, so whatever would refuse it goes first.
        method = case.method or LimitAnalysis()
        Case(case.footing, ground, case.grid, method, case.actions, case.held)
        check_takes_grid(method, case.footing, case.grid)
        ground = ground.realize(case.grid, seed=0)
    result = capacity(
        case.footing, ground, method=case.method, actions=case.actions, held=case.held
    )
    print(result)
    names = ("pressure", "load", "factor", "lower", "upper", "safe_load")
    row = {name: getattr(result, name) for name in names}
    row |= dict(
        zip(("multiplier_lower", "multiplier_upper"), result.multiplier or (), strict=False)
    )
    export_table(pl.DataFrame([row]), folder / f"table.{options.table}")
    used = {
        "actions": result.actions,
        "held": result.held,
        "grid": ground.grid if isinstance(ground, Ground) else None,
        "method": result.method,
    }
    task = Task(result.footing, ground, result.actions, result.held)
    pictures = [Picture("mechanism", "How the ground fails.", result.plot)]
    package = _package(
        case, task, _verdict(result), summary_of(result), result.warnings, used, pictures
    )
    write_report(folder, case, options.line, package)


def _verdict(result: Result) -> str:
    if result.multiplier:
        return f"The footing carries {result.multiplier[0]:.4g} times the actions, unfactored"
    if result.lower is None:
        return f"There is no safe number here: {result.pressure:.4g} kPa, gross, is no lower bound"
    overburden = core_ground(makeup_of(result.ground), 0).overburden(result.footing.depth)
    net = result.lower + result.footing.unit_weight * result.footing.depth - overburden
    return (
        f"The footing carries an ultimate {result.safe_load:.4g} kN/m. That is {result.lower:.4g} "
        f"kPa gross, and {net:.4g} kPa net of the overburden"
    )
