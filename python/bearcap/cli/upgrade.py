"""`bearcap upgrade`: old stores gain checksums."""

from __future__ import annotations

import argparse
from pathlib import Path

from bearcap.studies.manifest import FORMAT
from bearcap.studies.upgrade import stores_in, upgrade_store


def add_parser(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser("upgrade", help="check stores, and give old ones checksums")
    parser.add_argument(
        "folders", nargs="+", type=Path, metavar="FOLDER", help="the store of a study or a sweep"
    )
    parser.set_defaults(command=upgrade)


def upgrade(options: argparse.Namespace) -> None:
    stores = [store for folder in options.folders for store in stores_in(folder)]
    for store in stores:
        if upgrade_store(store):
            print(f"Upgraded {store} to format {FORMAT}")
        else:
            print(f"{store} is sound, and has format {FORMAT} already")
