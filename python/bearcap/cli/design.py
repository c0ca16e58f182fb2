"""`bearcap design`: the probability of failure, or the width that reaches a reliability index."""

from __future__ import annotations

import argparse

from bearcap._display import summary_of
from bearcap.case_file import CaseFile, read_case
from bearcap.cli.outputs import add_options, cluster, output_folder, write_report
from bearcap.errors import InputError
from bearcap.model.actions import PARTS, Actions, listed
from bearcap.model.ground import Ground
from bearcap.reliability.probability import reliability
from bearcap.reliability.record import Reliability
from bearcap.reliability.width import RequiredWidth, required_width
from bearcap.studies.export import export_table


def add_parser(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser("design", help="find a failure probability, or a safe width")
    add_options(parser)
    parser.set_defaults(command=design)


def _check_lists_actions(case: CaseFile, load: object) -> None:
    """One file may serve both commands, but the design must not lose an action unnoticed."""
    advice = (
        "[actions] and [held] are for `bearcap run`, and the design does not add them. List every "
        "action under [[design.load]]"
    )
    if not isinstance(load, Actions | list):
        raise InputError(f"{case.path}: {advice}")
    of_run = [each for at in (case.actions, case.held) if at for each in listed("actions", at)]
    for part in PARTS:
        is_listed = any(getattr(each, part) for each in listed("load", load))
        if not is_listed and any(getattr(each, part) for each in of_run):
            raise InputError(f"{case.path}: the design's load has no {part} action. {advice}")


def design(options: argparse.Namespace) -> None:
    case = read_case(options.case)
    soil, settings = case.soil, case.settings("design", required=["load", "seed"])
    if case.actions or case.held:
        _check_lists_actions(case, settings["load"])
    if isinstance(soil, Ground):
        raise InputError(
            f"{case.path}: design needs a [soil] model. A [ground] is for `bearcap run`"
        )
    folder, charts = output_folder(options, "design"), {}
    answer: Reliability | RequiredWidth
    with cluster(options.scheduler) as executor:
        if "beta" in settings:
            answer = required_width(
                soil, grid=case.grid, executor=executor, **case.restraint, **settings
            )
            found = answer.reliability
            export_table(answer.trials, folder / "trials.csv")
            charts["width"] = (answer.plot(), "Each width that was tried.")
        else:
            answer = found = reliability(
                case.footing, soil, grid=case.grid, executor=executor, **settings
            )
    print(answer)

    charts["mechanism"] = (found.plot(), "The likeliest failure: its ground, actions and flow.")
    used = {"footing": found.footing, "soil": soil, "grid": found.grid, "design": settings}
    write_report(folder, case, options.line, summary_of(answer), answer.warnings, charts, used)
