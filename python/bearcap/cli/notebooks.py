"""`bearcap notebooks`: a copy of the notebooks and their data, to run and to change."""

from __future__ import annotations

import argparse
import shlex
from pathlib import Path

from bearcap._atomic import replacing
from bearcap.errors import InputError

# In a checkout its entries are links, and a wheel holds the files that they lead to.
BUNDLE = Path(__file__).parents[1] / "bundle"
CONTENTS = {
    "notebooks": ("", ["*.ipynb", "companion/**/*.py"]),
    "data": ("data", ["published/*", "soundings/*", "results/*.parquet"]),
}
"""For each folder of the bundle: where it goes, and which of its files."""


def add_parser(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser("notebooks", help="copy the notebooks and their data")
    parser.add_argument(
        "folder", nargs="?", default="bearcap-notebooks", help="bearcap-notebooks by default"
    )
    parser.set_defaults(command=copy_notebooks)


def bundled_files() -> dict[Path, Path]:
    """Each file, by its place in the copy."""
    files: dict[Path, Path] = {}
    for name, (place, patterns) in CONTENTS.items():
        source = BUNDLE / name
        found = sorted(file for pattern in patterns for file in source.glob(pattern))
        if not found:
            raise FileNotFoundError(
                f"this installation has no {name} in {BUNDLE}. Install a wheel, or use a checkout "
                "that has symbolic links"
            )
        files |= {place / file.relative_to(source): file for file in found}
    return files


def copy_notebooks(options: argparse.Namespace) -> None:
    folder, files = Path(options.folder), bundled_files()
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the notebooks")
    written, kept = 0, []
    for place, source in files.items():
        target, content = folder / place, source.read_bytes()
        if not target.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            with replacing(target) as file:
                file.write(content)
            written += 1
        elif target.is_dir() or target.read_bytes() != content:
            kept.append(place)
    print(f"Wrote {written} of {len(files)} files to {folder}.")
    if kept:
        print("These differ from this release's, and were kept. Remove one to get it afresh:")
        print(*(f"  {place}" for place in kept), sep="\n")
    print(f"With bearcap[lab] installed: jupyter lab {shlex.quote(str(folder))}")
