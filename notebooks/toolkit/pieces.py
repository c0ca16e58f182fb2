"""Long runs, kept in data/results a piece at a time."""

import json
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

import bearcap as bc
from bearcap._atomic import replacing
from bearcap.description import describe
from toolkit.stored import RESULTS

# What a stored input means by leaving out an argument that bearcap gained later.
IMPLIED = {
    **{"depth": 0, "sides": "smooth", "tension": True, "unit_weight": 0},
    **{"open": False, "dip": 0, "keep_mean": False, "type": "Soil"},
}


@dataclass(frozen=True)
class Pieces:
    """`compute(**piece, threads=...)` gives a table for each piece. The pieces hold the seeds."""

    name: str
    compute: Callable[..., pl.DataFrame]
    pieces: Sequence[Mapping[str, Any]]
    model: Mapping[str, Any]
    """The inputs that the pieces share. They are stored with the table."""

    def table(self, *, recompute: bool = False, threads: int | None = None) -> pl.DataFrame:
        """From the file, which is completed if need be, or computed afresh."""
        path = RESULTS / f"{self.name}.parquet"
        inputs = json.dumps(describe({**self.model, "pieces": tuple(map(dict, self.pieces))}))
        tables = [pl.read_parquet(path)] if path.exists() and not recompute else []
        if tables and not _is_same(_inputs_in(path), json.loads(inputs)):
            raise RuntimeError(f"{path} holds other inputs. Remove it to compute it again")
        done = len(tables[0]["piece"].unique()) if tables else 0
        for number in range(done, len(self.pieces)):
            tables.append(self._computed(number, threads))
            if not recompute:
                path.parent.mkdir(exist_ok=True)
                with replacing(path) as file:
                    metadata = {"inputs": inputs, "bearcap": bc.__version__}
                    pl.concat(tables).write_parquet(file, metadata=metadata)
        return pl.concat(tables)

    def _computed(self, number: int, threads: int | None) -> pl.DataFrame:
        piece = self.pieces[number]
        with warnings.catch_warnings(action="ignore", category=bc.ModelWarning):
            table = self.compute(**piece, threads=threads)
        labels = {name: pl.lit(value) for name, value in piece.items()}
        return table.with_columns(piece=pl.lit(number), **labels)


def _inputs_in(path: Path) -> Any:
    return json.loads(pl.read_parquet_metadata(path)["inputs"])


def _is_same(stored: Any, given: Any) -> bool:
    if isinstance(stored, dict) and isinstance(given, dict):
        stored, given = IMPLIED | stored, IMPLIED | given
        return stored.keys() == given.keys() and all(_is_same(stored[k], given[k]) for k in given)
    if isinstance(stored, list) and isinstance(given, list):
        return len(stored) == len(given) and all(map(_is_same, stored, given))
    return bool(stored == given)
