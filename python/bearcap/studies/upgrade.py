"""Giving a store of an older format its checksums."""

import dataclasses
from os import PathLike
from pathlib import Path

from bearcap import _checks as check
from bearcap.errors import InputError
from bearcap.studies.first_ground import first_ground
from bearcap.studies.manifest import FORMAT, MANIFEST, Manifest
from bearcap.studies.old_rows import redrawn_row
from bearcap.studies.row_files import file_at, read_rows, write_rows
from bearcap.studies.store import Store, locked


def upgrade_store(path: str | PathLike[str]) -> list[Path]:
    """Bring a store, or each store of a sweep, to the newest format. Gives those that changed.

    A store is first checked as far as its format allows. Its table and its rules stay as they are,
    and from then on any damage is found. If this is stopped, the store still opens. Releases that
    know only the old format cannot open it afterwards.
    """
    stores = stores_in(check.path("path", path))
    return [store for store in stores if _upgrade(store)]


def stores_in(folder: Path) -> list[Path]:
    if (folder / MANIFEST).exists():
        return [folder]
    if of_sweep := sorted(manifest.parent for manifest in folder.glob(f"*/{MANIFEST}")):
        return of_sweep
    raise InputError(f"{folder} is no stored study or sweep: it has no {MANIFEST}")


def _upgrade(path: Path) -> bool:
    if Manifest.read(path).format == FORMAT:
        Store.open(path).check_complete()
        return False
    with locked(path):
        store = Store.open(path)
        old = store.manifest
        if store.count and (change := redrawn_row(store.rows(), store.case, old.seed, None)):
            raise InputError(
                f"the store {path} was not upgraded, since this release cannot vouch for it: "
                f"{change}. It still opens as it is"
            )
        new = dataclasses.replace(
            old,
            format=FORMAT,
            rows=store.count,
            first_ground=first_ground(store.case, old.seed),
            upgraded_from=old.upgraded_from or old.format,
        )
        # The old manifest accepts files with checksums, so it is the last to go.
        for start in store.starts:
            file = file_at(path, start)
            write_rows(file, read_rows(file, start, old), old)
        new.write(path)
    return True
