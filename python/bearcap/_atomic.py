"""Writing a file so that it is either whole or unchanged."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

# So much of a file's name begins its temporary one, which then fits wherever the name does.
NAME_KEPT = 40


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is complete and on the disk.

    Of several writers at once, the last to finish wins.
    """
    partial = path.with_name(f".{path.name[:NAME_KEPT]}.{secrets.token_hex(8)}.partial")
    try:
        with partial.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        if error.filename != str(partial):
            raise
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with suppress(OSError):
            partial.unlink()
    sync_folder(path.parent)


def sync_folder(folder: Path) -> None:
    """A new name survives a power cut only once its folder is on the disk too."""
    # Windows and some network file systems cannot sync a folder.
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def remove_leftovers(folder: Path, pattern: str) -> None:
    """What killed writers left of files with such names. No such writer may be running."""
    for partial in folder.glob(f".{pattern}*.partial"):
        partial.unlink(missing_ok=True)
