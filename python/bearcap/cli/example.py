"""`bearcap example`: a commented case file to start from."""

from __future__ import annotations

import argparse
from importlib.resources import files
from pathlib import Path

from bearcap.errors import InputError


def add_parser(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser("example", help="write a commented case file")
    parser.add_argument(
        "path", nargs="?", default="case.toml", help="case.toml by default; - prints it instead"
    )
    parser.set_defaults(command=write_example)


def write_example(options: argparse.Namespace) -> None:
    text = files("bearcap.cli").joinpath("example.toml").read_text("utf-8")
    if options.path == "-":
        print(text, end="")
        return
    try:
        with Path(options.path).open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise InputError(f"{options.path} exists already. Name a new file") from None
    print(f"Wrote {options.path}. Edit it, then: bearcap run {options.path}")
