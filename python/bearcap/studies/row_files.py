"""A store's files of rows: plain Parquet, each with a checksum of itself in its metadata.

Since a file carries its own checksum, one rename adds a batch, and no crash can part the two.
"""

import hashlib
import io
from pathlib import Path
from typing import NamedTuple

import polars as pl

from bearcap._atomic import replacing
from bearcap.studies.manifest import MANIFEST, Manifest, damaged

PATTERN = "rows-*.parquet"
# The checksum follows this mark, and covers every byte of the file but its own.
MARK = "sha256:"
DIGITS = 64


class RowFile(NamedTuple):
    table: pl.DataFrame
    version: str
    """Of the bearcap that wrote it."""


def file_at(folder: Path, first_row: int) -> Path:
    return folder / f"rows-{first_row:012}.parquet"


def write_rows(file: Path, rows: RowFile, manifest: Manifest) -> None:
    blank = MARK + "0" * DIGITS
    metadata = {"bearcap": rows.version, "study": manifest.fingerprint, "checksum": blank}
    # Through memory, so that a full disk is Python's OSError and not an error inside Polars.
    buffer = io.BytesIO()
    rows.table.write_parquet(buffer, compression="snappy", metadata=metadata)
    content = bytearray(buffer.getbuffer())
    place = _checksum_place(content)
    assert place is not None
    content[place] = _checksum(content, place)
    with replacing(file) as written:
        written.write(content)


def read_rows(file: Path, first_row: int, manifest: Manifest) -> RowFile:
    """The rows, from the very bytes that were checked."""
    try:
        content = file.read_bytes()
    except OSError as error:
        raise damaged(file, f"it cannot be read ({error.strerror})") from None
    # A store of an older format has checksums in the files that this release added.
    place = _checksum_place(content)
    if content[place] != _checksum(content, place) if place else manifest.has_checksums:
        raise damaged(file, "it fails its checksum, so it is truncated, corrupt or was rewritten")
    try:
        metadata = pl.read_parquet_metadata(io.BytesIO(content))
        table = pl.read_parquet(content)
        indices = table["index"]
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise damaged(file, f"it is truncated or corrupt ({error})") from None
    if metadata.get("study") != manifest.fingerprint:
        raise damaged(file, f"it is not from the study that {MANIFEST} describes")
    expected = pl.int_range(first_row, first_row + len(table), eager=True)
    if table.is_empty() or not indices.equals(expected):
        raise damaged(file, "its rows are out of sequence")
    return RowFile(table, metadata.get("bearcap", manifest.bearcap))


def _checksum_place(content: bytes | bytearray) -> slice | None:
    # The metadata comes last in a Parquet file.
    if (start := content.rfind(MARK.encode())) < 0:
        return None
    return slice(start + len(MARK), start + len(MARK) + DIGITS)


def _checksum(content: bytes | bytearray, place: slice) -> bytes:
    view = memoryview(content)
    digest = hashlib.sha256(view[: place.start])
    digest.update(view[place.stop :])
    return digest.hexdigest().encode()
