"""`bearcap check`: a design code's utilisation, or the least width that passes."""

from __future__ import annotations

import argparse

from bearcap import _checks
from bearcap.case_file import read_case
from bearcap.cli.outputs import add_options, check_loses_no_action, output_folder, write_report
from bearcap.design.check import design_check
from bearcap.design.width import LeastWidth, least_width
from bearcap.model.design_action import design_actions
from bearcap.studies.export import export_table


def add_parser(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser("check", help="check a footing to a design code")
    add_options(parser, cluster=False)
    parser.add_argument(
        "--least-width", action="store_true", help="find the narrowest footing that passes"
    )
    parser.set_defaults(command=check)


def check(options: argparse.Namespace) -> None:
    case = read_case(options.case)
    settings = dict(case.settings("check", required=["permanent"]))
    is_search = _checks.flag("least_width", settings.pop("least_width", False))
    listed = [
        each.characteristic
        for kind in ("permanent", "variable")
        for each in design_actions(kind, settings.get(kind, []))
    ]
    check_loses_no_action(case, listed, "check", "[[check.permanent]] or [[check.variable]]")
    folder = output_folder(options, "check")
    run = least_width if is_search or options.least_width else design_check
    answer = run(case.footing, case.soil, grid=case.grid, **settings)
    print(answer)
    export_table(answer.table, folder / "table.csv")
    if isinstance(answer, LeastWidth):
        export_table(answer.trials, folder / "trials.csv")
    write_report(folder, case, options.line, answer.package())
