"""`bearcap design`: the probability of failure, or the width that reaches a reliability index."""

from __future__ import annotations

import argparse

from bearcap._display import summary_of
from bearcap.case_file import CaseFile, read_case
from bearcap.cli.outputs import (
    OF_RUN,
    add_options,
    check_loses_no_action,
    cluster,
    held_warnings,
    inputs_table,
    output_folder,
    write_report,
)
from bearcap.errors import InputError
from bearcap.methods.questions import triple
from bearcap.model.actions import Actions, listed
from bearcap.model.ground import Ground
from bearcap.reliability.demand import Demand
from bearcap.reliability.probability import reliability
from bearcap.reliability.record import Reliability, beta_in_words
from bearcap.reliability.width import RequiredWidth, required_width
from bearcap.report.blocks import Picture
from bearcap.report.package import Package
from bearcap.report.risk import importance_blocks, likeliest_picture
from bearcap.studies.export import export_table

LOADS = "[[design.load]]"


def add_parser(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser("design", help="find a failure probability, or a safe width")
    add_options(parser)
    parser.set_defaults(command=design)


def design(options: argparse.Namespace) -> None:
    case = read_case(options.case)
    soil, settings = case.soil, case.settings("design", required=["load", "seed"])
    if case.actions or case.held:
        if not isinstance(settings["load"], Actions | list):
            raise InputError(f"{case.path}: {OF_RUN.format('design', LOADS)}")
        check_loses_no_action(case, listed("load", settings["load"]), "design", LOADS)
    if isinstance(soil, Ground):
        raise InputError(
            f"{case.path}: design needs a [soil] model. A [ground] is for `bearcap run`"
        )
    folder = output_folder(options, "design")
    answer: Reliability | RequiredWidth
    with cluster(options.scheduler) as executor:
        if "beta" in settings:
            answer = required_width(
                soil, grid=case.grid, executor=executor, **case.restraint, **settings
            )
            export_table(answer.trials, folder / "trials.csv")
        else:
            answer = reliability(case.footing, soil, grid=case.grid, executor=executor, **settings)
    print(answer)
    write_report(folder, case, options.line, _package(case, answer))


def _package(case: CaseFile, answer: Reliability | RequiredWidth) -> Package:
    found = answer.reliability if isinstance(answer, RequiredWidth) else answer
    verdict, search = f"The reliability index β is {beta_in_words(found)}", []
    if isinstance(answer, RequiredWidth):
        verdict = f"A width of {answer.width:g} m reaches β = {answer.target:g}"
        search = [Picture("width", "Each width that was tried.", answer.plot)]
    return Package(
        verdict=verdict,
        results=summary_of(answer),
        footing=found.footing,
        ground=case.soil,
        grid=found.grid,
        actions=triple(Demand(found.load).mean),
        section_caption="The actions are the mean ones.",
        sections={
            "Settings": [inputs_table({"grid": found.grid, **case.design})],
            "Required width": search,
            "Failure": [likeliest_picture(found, "mechanism")],
            "What the risk is owed to": importance_blocks(found),
        },
        warnings=(*answer.warnings, *held_warnings(case, found.footing)),
    )
