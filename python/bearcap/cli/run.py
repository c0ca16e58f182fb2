"""`bearcap run`: a Monte Carlo study, or one capacity where nothing is random."""

from __future__ import annotations

import argparse
import dataclasses
from pathlib import Path

import polars as pl

from bearcap._display import summary_of
from bearcap.case_file import CaseFile, read_case
from bearcap.cli.outputs import add_options, cluster, output_folder, write_report
from bearcap.errors import InputError, warn
from bearcap.methods.capacity import capacity
from bearcap.methods.result import solve
from bearcap.model.ground import Ground
from bearcap.model.soil import Soil
from bearcap.studies.export import export_table
from bearcap.studies.monte_carlo import monte_carlo
from bearcap.studies.resolution import grid_doubts


def add_parser(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser("run", help="compute a case's capacity, and write a report")
    add_options(parser)
    parser.add_argument(
        "--store", type=Path, metavar="FOLDER", help="keep the study here, and resume it"
    )
    parser.add_argument(
        "--table", choices=["csv", "xlsx"], default="csv", help="the table's format"
    )
    parser.set_defaults(command=run)


def run(options: argparse.Namespace) -> None:
    case = read_case(options.case)
    if isinstance(case.soil, Soil) and case.soil.is_random:
        _run_study(case, case.soil, options)
    elif options.store or options.scheduler:
        raise InputError(f"{case.path} has nothing random, so there is no study to store or spread")
    else:
        _run_once(case, options)


def _run_study(case: CaseFile, soil: Soil, options: argparse.Namespace) -> None:
    settings = case.settings("study", required=["n", "seed"])
    folder = output_folder(options, "results")
    with cluster(options.scheduler) as executor:
        study = monte_carlo(
            case.footing,
            soil,
            grid=case.grid,
            method=case.method,
            store=options.store,
            executor=executor,
            **settings,
        )
    print(study.summary())
    study.export(folder / f"table.{options.table}")
    # This also stops the run if no realisation was solved.
    target = study.quantile(0.05)
    nearest = study.rows.select((pl.col("pressure") - target).abs().arg_min()).collect().item()
    weak = solve(study.case.method, case.footing, study.ground(nearest))
    charts = {
        "distribution": (study.plot(), "The distribution of capacity."),
        "mechanism": (weak.plot(), f"How realisation {nearest} fails. It is at the 5% quantile."),
    }
    used = {**vars(study.case), "study": settings}
    write_report(folder, case, options.line, study.summary(), study.warnings, charts, used)


def _run_once(case: CaseFile, options: argparse.Namespace) -> None:
    ground, folder = case.soil, output_folder(options, "results")
    doubts = []
    if isinstance(ground, Soil) and case.grid:
        doubts = grid_doubts(case.footing, ground, case.grid)
        ground = ground.realize(case.grid, seed=0)
    for message in doubts:
        warn(message)
    result = capacity(case.footing, ground, method=case.method)
    result = dataclasses.replace(result, warnings=(*doubts, *result.warnings))
    print(result)
    row = {name: getattr(result, name) for name in ("pressure", "load", "factor", "lower", "upper")}
    export_table(pl.DataFrame([row]), folder / f"table.{options.table}")
    used = {
        "footing": case.footing,
        "ground" if isinstance(case.soil, Ground) else "soil": case.soil,
        "grid": ground.grid if isinstance(ground, Ground) else None,
        "method": result.method,
    }
    charts = {"mechanism": (result.plot(), "How the ground fails.")}
    write_report(folder, case, options.line, summary_of(result), result.warnings, charts, used)
