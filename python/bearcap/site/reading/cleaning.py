"""From a file's rows to readings in m and kPa, with a record of everything that was changed."""

from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from bearcap.files.headings import KILOPASCALS, METRES, plain_unit
from bearcap.files.numbers import Cell, decimal_marks, is_number, parse
from bearcap.files.text import fault
from bearcap.site.reading.block import LENGTHS, MEASUREMENTS, Block, Column, Hints

# Loggers' marks for "no value". -999 is beyond any suction, and 9999 may be a true reading.
VOIDS = {
    -999.0,
    -999.25,
    -999.9,
    -999.99,
    -999.999,
    -9999.0,
    -9999.9,
    -9999.99,
    -32768.0,
    -99999.0,
    -999999.0,
    99999.0,
    999999.0,
}
# Beyond these, in m and kPa, the unit must be wrong.
GREATEST = {"depth": 500, "qc": 200_000, "fs": 10_000, "u2": 50_000, "su": 10_000}
USUAL_UNITS = {"x": "m", "y": "m", "depth": "m", "su": "kPa"}
NUMBERS = (*LENGTHS, *MEASUREMENTS, "area_ratio")
CHANGES = {"file": pl.String, "line": pl.Int64, "action": pl.String, "reason": pl.String}


@dataclass
class Cleaner:
    path: Path
    hints: Hints
    changes: list[tuple[str, int | None, str, str]] = field(default_factory=list)

    def record(self, line: int | None, action: str, reason: str) -> None:
        self.changes.append((self.path.name, line, action, reason))

    def readings(self, block: Block) -> pl.DataFrame:
        """The columns `line`, `sounding` and NUMBERS, in order of sounding and depth."""
        for note in block.notes:
            self.record(None, "note", note)
        kept = self._data_rows(block)
        lines = [block.lines[k] for k in kept]

        def cells(name: str) -> list[Cell]:
            given = block.columns.get(name, Column([None])).cells
            return given * len(kept) if len(given) == 1 else [given[k] for k in kept]

        numbers = {name: self._numbers(block, name, cells(name), lines) for name in NUMBERS}
        table = pl.DataFrame(numbers, schema=dict.fromkeys(NUMBERS, pl.Float64)).with_columns(
            line=pl.Series(lines, dtype=pl.Int64),
            sounding=pl.Series(self._names(cells("sounding"), lines), dtype=pl.String),
        )
        table = self._drop(table, pl.col("depth").is_null(), "it has no depth")
        table = self._drop(
            table, pl.all_horizontal(pl.col(MEASUREMENTS).is_null()), "it has no reading"
        )
        soundings = table.partition_by("sounding", maintain_order=True)
        return pl.concat(map(self._by_depth, soundings)) if soundings else table

    def _data_rows(self, block: Block) -> list[int]:
        """All but footers and repeated headings, which have no number where one is due."""
        columns = [
            block.columns[name].cells for name in ("depth", *MEASUREMENTS) if name in block.columns
        ]
        kept = []
        for k, row in enumerate(zip(*columns, strict=True)):
            if k in block.summaries:
                self.record(block.lines[k], "dropped", "it is a total or an average")
            elif any(map(is_number, row)):
                kept.append(k)
            else:
                self.record(block.lines[k], "dropped", "it has no numbers")
        return kept

    def _names(self, cells: list[Cell], lines: list[int]) -> list[str]:
        names = [f"{cell:.15g}" if isinstance(cell, float) else cell or "" for cell in cells]
        # A name written once holds for the rows beneath it, as in merged cells.
        for k in range(1, len(names)):
            if not names[k] and names[k - 1]:
                names[k] = names[k - 1]
                self.record(
                    lines[k], "changed", f"it has no name, and takes {names[k]!r} from above"
                )
        return [name or self.path.stem for name in names]

    def _numbers(
        self, block: Block, name: str, cells: list[Cell], lines: list[int]
    ) -> list[float | None]:
        if all(cell is None for cell in cells):
            return [None] * len(cells)
        column = block.columns[name]
        marks = {self.hints.decimal} if self.hints.decimal else decimal_marks(cells) or block.marks
        scale, values = self._scale(name, column.unit), []
        for cell, line in zip(cells, lines, strict=True):
            try:
                if name == "su" and isinstance(cell, str) and cell.startswith((">", "<")):
                    self.record(
                        line, "changed", f"su {cell!r} is a limit and no reading, so is left empty"
                    )
                    cell = None
                value = parse(cell, marks)
            except ValueError as error:
                raise fault(self.path, line, f"for {name}, {error}") from None
            void = value is None or value == column.void or value in VOIDS
            if cell is not None and (void or (name == "su" and value is not None and value < 0)):
                self.record(
                    line, "changed", f"{name} {str(cell).strip()!r} is void, so is left empty"
                )
                value = None
            # Rounding gives MPa and kPa the same digits.
            value = None if value is None else round(value * scale, 9)
            if value is not None and abs(value) > GREATEST.get(name, 1e9):
                cause = f"{name} {cell!r} is beyond any soil. Is it void, or is its unit wrong?"
                raise fault(self.path, line, f"{cause} {_name_the_unit(name)}")
            values.append(value)
        return values

    def _scale(self, name: str, stated: str) -> float:
        if name == "area_ratio":
            return 1
        unit = self.hints.units.get(name, stated)
        if not plain_unit(unit).strip("-"):
            if name not in USUAL_UNITS:
                cause = f"the unit of {name} is ambiguous: it may be MPa or kPa"
                raise fault(self.path, None, f"{cause}. {_name_the_unit(name)}")
            unit = USUAL_UNITS[name]
            self.record(None, "assumed", f"{name} has no unit, and is taken as {unit}")
        elif plain_unit(stated) not in ("", plain_unit(unit)):
            self.record(None, "changed", f"{name} is read as {unit}, where the file says {stated}")
        known = METRES if name in LENGTHS else KILOPASCALS
        if plain_unit(unit) not in known:
            cause = f"the unit {unit!r} of {name} is not one of {', '.join(known)}"
            raise fault(self.path, None, f"{cause}. {_name_the_unit(name)}")
        return known[plain_unit(unit)]

    def _drop(self, table: pl.DataFrame, where: pl.Expr, reason: str) -> pl.DataFrame:
        for line in table.filter(where)["line"]:
            self.record(line, "dropped", reason)
        return table.remove(where)

    def _by_depth(self, table: pl.DataFrame) -> pl.DataFrame:
        name, depth = table["sounding"][0], table["depth"]
        if (depth < 0).any() and (depth > 0).any():
            if (depth < -0.1).any():
                cause = (
                    f"{name!r} has depths of both signs. Give depths below the surface, not levels"
                )
                raise fault(self.path, table.filter(depth < -0.1)["line"][0], cause)
            table = self._drop(table, pl.col("depth") < 0, "it is above the surface")
        elif (depth < 0).any():
            self.record(None, "changed", f"all {len(table):,} depths of {name!r} are made positive")
        table = table.with_columns(
            pl.col("depth").abs(), pl.col("x", "y").forward_fill().backward_fill()
        )
        for line in table.filter(pl.col("depth") < pl.col("depth").shift())["line"]:
            self.record(line, "moved", f"it is out of depth order in {name!r}")
        return table.sort("depth", maintain_order=True)


def _name_the_unit(name: str) -> str:
    unit = "m" if name in LENGTHS else "MPa" if name == "qc" else "kPa"
    return f"Name it, as in units={{{name!r}: {unit!r}}} or --unit {name}={unit}"
