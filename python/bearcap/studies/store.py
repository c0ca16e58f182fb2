"""A study on disk: a folder with `_study.json` and Parquet files of consecutive rows."""

import errno
import hashlib
import io
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from bearcap import _checks as check
from bearcap._atomic import replacing
from bearcap._core import __version__
from bearcap.description import describe, rebuild
from bearcap.errors import InputError, warn
from bearcap.studies.case import Case, changed, is_by_rows
from bearcap.studies.first_format import under_first_rules

FORMAT = 2
MANIFEST = "_study.json"
LOCK = ".lock"
PARTS = ("footing", "soil", "grid", "method", "actions", "held")
# The last file is rewritten with each batch until it has this many rows, so that slow studies
# leave few files and no row is ever in two of them.
ROWS_PER_FILE = 20_000
# Larger stores stay on the disk until their rows are asked for.
MOST_ROWS_READ = 2_000_000


@dataclass
class Store:
    path: Path
    case: Case
    seed: int
    version: str
    fingerprint: str
    """Marks each file of rows as belonging to this manifest."""
    files: list[tuple[Path, int]]
    """Each file and its number of rows."""

    @property
    def count(self) -> int:
        return sum(rows for _, rows in self.files)

    @classmethod
    def open(cls, path: Path) -> "Store":
        """Read a store and check that it is whole. Nothing is written."""
        manifest = _read_manifest(path)
        try:
            case = _stored_case(manifest)
            seed, version = check.seed(manifest["seed"]), manifest["bearcap"]
        except (KeyError, TypeError, InputError) as error:
            raise _damaged(path / MANIFEST, f"its model cannot be read ({error})") from None
        store = cls(path, case, seed, version, _fingerprint(manifest), [])
        for file in sorted(file for file in path.iterdir() if file.match("rows-*.parquet")):
            if file != (expected := store._file_at(store.count)):
                raise _damaged(expected, "it is missing")
            store.files.append((file, store._checked_rows(file)))
        return store

    @classmethod
    @contextmanager
    def writing(cls, path: Path, case: Case, seed: int) -> Iterator["Store"]:
        """The store of this study, made if need be, and locked against other writers."""
        from filelock import FileLock, Timeout

        if path.exists() and not path.is_dir():
            raise InputError(f"the store {path} must be a folder, but it is a file")
        if any(path.glob("[!.]*")) and not (path / MANIFEST).exists():
            raise InputError(f"{path} holds other files and no {MANIFEST}. Use a new folder")
        path.mkdir(parents=True, exist_ok=True)
        try:
            # The system frees the lock when its process dies, however it dies.
            lock = FileLock(path / LOCK).acquire(blocking=False)
        except Timeout:
            raise InputError(f"the store {path} is being written by another process") from None
        with lock:
            if not (path / MANIFEST).exists():
                parts = {part: getattr(case, part) for part in PARTS}
                model = {name: describe(part, name) for name, part in parts.items() if part}
                model |= {"by_rows": True} if is_by_rows(case) else {}
                manifest = {"format": FORMAT, "bearcap": __version__, "seed": seed, "model": model}
                with replacing(path / MANIFEST) as file:
                    file.write(json.dumps(manifest, indent=1).encode() + b"\n")
            store = cls.open(path)
            store._check_holds(case, seed)
            yield store

    def rows(self) -> pl.LazyFrame:
        if not self.files:
            raise InputError(f"the store {self.path} has no rows yet. Run its study to fill it")
        # A writer may replace the last file at any time, so that one is always read whole.
        paths = [file for file, _ in self.files]
        lazy = len(paths) - 1 if self.count > MOST_ROWS_READ else 0
        scans = [pl.scan_parquet(file, glob=False) for file in paths[:lazy]]
        tables = [pl.read_parquet(file.read_bytes()).lazy() for file in paths[lazy:]]
        return pl.concat(scans + tables, how="diagonal").head(self.count)

    def append(self, table: pl.DataFrame) -> None:
        if self.version != __version__:
            warn(
                f"the store {self.path} was begun by bearcap {self.version} and is being extended "
                f"by {__version__}, whose results may differ"
            )
            self.version = __version__
        kept = self.files
        if kept and is_by_rows(self.case):
            # It keeps the columns that it began with.
            columns = pl.read_parquet_schema(io.BytesIO(kept[-1][0].read_bytes()))
            table = table.select(name for name in columns if name in table)
        if kept and kept[-1][1] < ROWS_PER_FILE:
            table = pl.concat([pl.read_parquet(kept[-1][0].read_bytes()), table], how="diagonal")
            kept = kept[:-1]
        target = self._file_at(sum(rows for _, rows in kept))
        # Through memory, so that a full disk is Python's OSError and not an error inside Polars.
        content = io.BytesIO()
        metadata = {"bearcap": __version__, "study": self.fingerprint}
        table.write_parquet(content, compression="snappy", metadata=metadata)
        try:
            with replacing(target) as file:
                file.write(content.getbuffer())
        except OSError as error:
            advice = f"The {self.count:,} rows stored so far are intact, and the same call resumes"
            reason = error.strerror or os.strerror(errno.EIO)
            raise OSError(error.errno, f"{reason} while writing {target}. {advice}") from None
        self.files = [*kept, (target, len(table))]

    def _file_at(self, start: int) -> Path:
        return self.path / f"rows-{start:012}.parquet"

    def _checked_rows(self, file: Path) -> int:
        try:
            content = file.read_bytes()
            marked = pl.read_parquet_metadata(io.BytesIO(content)).get("study")
            indices = pl.read_parquet(content)["index"]
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
            raise _damaged(file, f"it is truncated or corrupt ({error})") from None
        if marked != self.fingerprint:
            raise _damaged(file, f"it is not from the study that {MANIFEST} describes")
        if not indices.equals(pl.int_range(self.count, self.count + len(indices), eager=True)):
            raise _damaged(file, "its rows are out of sequence")
        return len(indices)

    def _check_holds(self, case: Case, seed: int) -> None:
        if is_by_rows(self.case):
            case = case if is_by_rows(case) else under_first_rules(case)
        elif is_by_rows(case):
            raise InputError(
                f"the store {self.path} holds another model, with newer rules. Use a new folder"
            )
        pairs = {part: (getattr(self.case, part), getattr(case, part)) for part in PARTS}
        for name, (stored, given) in (pairs | {"seed": (self.seed, seed)}).items():
            if stored != given:
                raise InputError(
                    f"the store {self.path} holds another model: its {name} is {stored!r}, and "
                    f"this study's is {given!r}. Use a new folder"
                )


def _read_manifest(path: Path) -> dict[str, Any]:
    if not (path / MANIFEST).is_file():
        raise InputError(f"{path} is no stored study: it has no {MANIFEST}")
    try:
        manifest: dict[str, Any] = json.loads((path / MANIFEST).read_bytes())
        stored_format = check.integer("format", manifest["format"], at_least=1)
    except (ValueError, KeyError, TypeError) as error:
        raise _damaged(path / MANIFEST, f"it is truncated or corrupt ({error})") from None
    if stored_format > FORMAT:
        raise InputError(
            f"the store {path} has the newer format {stored_format}, and bearcap {__version__} "
            f"reads up to format {FORMAT}. Upgrade bearcap"
        )
    return manifest


def _stored_case(manifest: dict[str, Any]) -> Case:
    model = manifest["model"]
    case = Case(
        **{part: rebuild(model[part], part) for part in PARTS if part in model or part in PARTS[:4]}
    )
    if manifest["format"] == 1:
        return under_first_rules(case)
    return changed(case, by_rows=True) if model.get("by_rows") else case


def _fingerprint(manifest: dict[str, Any]) -> str:
    identity = json.dumps([manifest["model"], manifest["seed"]], sort_keys=True)
    return hashlib.sha256(identity.encode()).hexdigest()


def _damaged(file: Path, cause: str) -> InputError:
    advice = "Nothing was changed. Restore it"
    if file.name != MANIFEST:
        advice += ", or remove it and the later files of rows and run the study again"
    return InputError(f"the store is damaged at {file}: {cause}. {advice}")
