"""A study on disk: a folder with `_study.json` and Parquet files of consecutive rows."""

import dataclasses
import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from bearcap._atomic import remove_leftovers, sync_folder
from bearcap._core import __version__
from bearcap._forking import check_tables_work
from bearcap.errors import InputError, WarningText, warn
from bearcap.studies.case import Case, is_by_rows, keeps_to_the_grid
from bearcap.studies.first_format import under_first_rules
from bearcap.studies.first_ground import FirstGround, check_same_ground, first_ground
from bearcap.studies.manifest import MANIFEST, PARTS, Manifest, damaged, unreadable_model
from bearcap.studies.old_rows import contradiction, redrawn_row
from bearcap.studies.row_files import PATTERN, RowFile, file_at, read_rows, write_rows
from bearcap.studies.second_format import under_second_rules

LOCK = ".lock"
# The last file is rewritten with each batch until it has this many rows, so that slow studies
# leave few files and no row is ever in two of them.
ROWS_PER_FILE = 20_000
# Larger stores stay on the disk until their rows are asked for.
MOST_ROWS_READ = 2_000_000


@dataclass
class Store:
    path: Path
    manifest: Manifest
    case: Case
    count: int = 0
    starts: list[int] = field(default_factory=list)
    """The first row of each file."""
    _tables: dict[int, pl.DataFrame] = field(default_factory=dict)
    """Of the files that are in memory too, by their first rows. The last always is."""
    _has_warned: bool = False

    @classmethod
    def open(cls, path: Path) -> "Store":
        """Read a store and check each file that it has. Nothing is written."""
        check_tables_work()
        manifest = Manifest.read(path)
        try:
            store = cls(path, manifest, manifest.case())
        except (KeyError, TypeError, InputError) as error:
            raise unreadable_model(path, error) from None
        for file in sorted(file for file in path.iterdir() if file.match(PATTERN)):
            if file != (expected := file_at(path, store.count)):
                raise _out_of_place(file, expected)
            table = read_rows(file, store.count, manifest).table
            if not manifest.has_checksums and (cause := contradiction(table, store.case)):
                raise damaged(file, cause)
            store._take(store.count, table)
        return store

    @classmethod
    @contextmanager
    def writing(
        cls, path: Path, case: Case, seed: int, ground: FirstGround | None = None
    ) -> Iterator["Store"]:
        """The store of this study, made if need be, and locked against other writers.

        `ground` is that of rows which were drawn earlier, and may be by another installation.
        """
        check_tables_work()
        if path.exists() and not path.is_dir():
            raise InputError(f"the store {path} must be a folder, but it is a file")
        if any(path.glob("[!.]*")) and not (path / MANIFEST).exists():
            raise InputError(f"{path} holds other files and no {MANIFEST}. Use a new folder")
        path.mkdir(parents=True, exist_ok=True)
        with locked(path):
            if not (path / MANIFEST).exists():
                Manifest.of_study(case, seed, ground or first_ground(case, seed)).write(path)
                sync_folder(path.parent)
            store = cls.open(path)
            store.check_holds(case, seed)
            for name in (PATTERN, MANIFEST):
                remove_leftovers(path, name)
            yield store
            if store.manifest.has_checksums and store.manifest.rows != store.count:
                dataclasses.replace(store.manifest, rows=store.count).write(path)

    def check_complete(self) -> None:
        """A copy may lack its last files, and would pass for a shorter study."""
        if self.count >= self.manifest.rows:
            return
        cause = f"{file_at(self.path, self.count).name} is missing"
        if self.starts:
            cause += f", or {file_at(self.path, self.starts[-1]).name} is an older copy"
        raise InputError(
            f"the store {self.path} had {self.manifest.rows:,} rows and has {self.count:,}: "
            f"{cause}. Restore it, or run the study again, which computes the rest"
        )

    def holds(self, case: Case) -> bool:
        return self._difference(case, self.manifest.seed) is None

    def check_holds(self, case: Case, seed: int) -> None:
        if difference := self._difference(case, seed):
            raise InputError(
                f"the store {self.path} holds another model{difference}. Use a new folder"
            )

    def check_can_grow(self, threads: int | None, ground: FirstGround | None = None) -> None:
        """New rows must come from the same series of grounds. `ground` is as for `writing`."""
        kept, seed = self.manifest.first_ground, self.manifest.seed
        if kept is not None:
            drawn = ground or first_ground(self.case, seed)
            check_same_ground(self.case, kept, drawn, f"the store {self.path}")
        elif self.count and (change := redrawn_row(self.rows(), self.case, seed, threads)):
            warn(
                WarningText(
                    f"in the store {self.path}, {change}. This release draws or solves its grounds "
                    "otherwise, so new rows will not match the old. Use a new folder",
                    "store-rows-differ",
                    "Run the whole study in a new store, so that all its rows come from one "
                    "release.",
                )
            )

    def rows(self) -> pl.LazyFrame:
        if not self.count:
            raise InputError(f"the store {self.path} has no rows yet. Run its study to fill it")
        parts = [
            self._tables[start].lazy()
            if start in self._tables
            else pl.scan_parquet(file_at(self.path, start), glob=False)
            for start in self.starts
        ]
        return pl.concat(parts, how="diagonal")

    def append(self, table: pl.DataFrame) -> None:
        if self.manifest.bearcap != __version__ and not self._has_warned:
            warn(
                WarningText(
                    f"the store {self.path} was begun by bearcap {self.manifest.bearcap} and is "
                    f"being extended by {__version__}, whose results may differ",
                    "store-other-release",
                    "If every row must come from one release, run the whole study in a new store.",
                )
            )
            self._has_warned = True
        start = self.count
        if self.starts:
            last = self._tables[self.starts[-1]]
            if is_by_rows(self.case):
                # It keeps the columns that it began with.
                table = table.select(name for name in last.columns if name in table)
            if len(last) < ROWS_PER_FILE:
                start, table = self.starts[-1], pl.concat([last, table], how="diagonal").rechunk()
        target = file_at(self.path, start)
        try:
            write_rows(target, RowFile(table, __version__), self.manifest)
        except OSError as error:
            reason = error.strerror or os.strerror(errno.EIO)
            raise OSError(error.errno, f"{reason} while writing {target}. {self.kept()}") from None
        self._take(start, table)

    def kept(self) -> str:
        """Ends the message of whatever stops a study."""
        return (
            f"The {self.count:,} rows stored so far are intact in {self.path}, and the same call "
            "resumes"
        )

    def _take(self, start: int, table: pl.DataFrame) -> None:
        if start == self.count:
            self.starts.append(start)
        self.count = start + len(table)
        if self.count > MOST_ROWS_READ:
            # A writer may replace the last file at any time, so that one stays in memory.
            self._tables.clear()
        self._tables[start] = table

    def _difference(self, case: Case, seed: int) -> str | None:
        if is_by_rows(self.case):
            case = case if is_by_rows(case) else under_first_rules(case)
        elif keeps_to_the_grid(self.case):
            case = under_second_rules(case)
        elif is_by_rows(case) or keeps_to_the_grid(case):
            return ", with newer rules"
        pairs = {part: (getattr(self.case, part), getattr(case, part)) for part in PARTS}
        for name, (stored, given) in (pairs | {"seed": (self.manifest.seed, seed)}).items():
            if stored != given:
                return f": its {name} is {stored!r}, and this study's is {given!r}"
        return None


def _out_of_place(file: Path, expected: Path) -> InputError:
    if file < expected or expected.exists():
        # Such as the "conflicted copy" that a file-sharing service makes.
        return InputError(f"{file} is not one of the store's files. Move it out of the folder")
    return damaged(expected, "it is missing")


@contextmanager
def locked(path: Path) -> Iterator[None]:
    from filelock import FileLock, Timeout

    try:
        # The system frees the lock when its process dies, however it dies.
        lock = FileLock(path / LOCK).acquire(blocking=False)
    except Timeout:
        raise InputError(f"the store {path} is being written by another process") from None
    with lock:
        yield
