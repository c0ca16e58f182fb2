"""The `bearcap` command."""

import argparse
import io
import shlex
import sys
import warnings
from collections.abc import Sequence

from bearcap._core import __version__
from bearcap.cli import check, design, example, notebooks, run, site, upgrade
from bearcap.errors import InputError, ModelWarning, SolverError

BAD_INPUT, FAILED, INTERRUPTED = 2, 1, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and give the exit status."""
    description = "Bearing capacity of strip footings on soil that varies from point to point."
    parser = argparse.ArgumentParser(prog="bearcap", description=description)
    parser.add_argument("--version", action="version", version=f"bearcap {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (example, run, design, check, site, upgrade, notebooks):
        command.add_parser(subparsers)
    options = parser.parse_args(arguments)
    options.line = shlex.join(["bearcap", *(sys.argv[1:] if arguments is None else arguments)])
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A legacy code page must not cost a finished run its summary.
        sys.stdout.reconfigure(errors="replace")
    with warnings.catch_warnings(action="default", category=ModelWarning):
        warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
        try:
            options.command(options)
        except (InputError, SolverError, OSError) as error:
            _say(f"error: {error}")
            return BAD_INPUT if isinstance(error, InputError) else FAILED
        except KeyboardInterrupt:
            _say("interrupted")
            return INTERRUPTED
    return 0


def _say(message: str) -> None:
    print(f"bearcap: {message}", file=sys.stderr)
