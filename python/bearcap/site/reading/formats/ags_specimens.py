"""Which of an AGS file's strengths are those of the ground."""

import re
from collections import defaultdict

from bearcap.files.numbers import is_number, parse
from bearcap.files.vocabulary import DISTURBED
from bearcap.site.reading.formats.ags_syntax import Group, Record
from bearcap.site.reading.log import Log

HOLE = ("LOCA_ID", "HOLE_ID")
SPECIMEN = (*HOLE, "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID", "SPEC_REF", "SPEC_DPTH")
STAGES = ("TRIT_TESN", "TRIX_TESN")
CONDITIONS = ("TRIG_COND", "TRIG_TYPE", "SPEC_PREP", "LVAN_TYPE", "IVAN_TYPE")
# AGS3 may give one specimen's strength in two groups.
BETTER = {"TRIG_CU": "TRIX_CU", "TRIX_DEVF": "TRIG_CU"}
DISTURBED_CODES = {"R", "REM", "RM", "RC", "REC", "UUR", "UUMR"}
_MULTISTAGE = re.compile(r"multi|^\w{1,2}m$", re.IGNORECASE)
_UNCONSOLIDATED = re.compile(r"^(uu|qu|unc)|unconsolidated|unconfined|quick", re.IGNORECASE)
_DRAINED = re.compile(r"^(cd|cid|cad)|\bdrained", re.IGNORECASE)


def key_of(row: Record, headings: list[str]) -> tuple[str | float | None, ...]:
    """Depths match however many decimals they are written with."""
    cells = ((name, row.get(name, "")) for name in headings)
    return tuple(
        _number(cell) if name.endswith(("_TOP", "_DPTH")) else cell for name, cell in cells
    )


def _number(cell: str) -> float | None:
    text = cell.replace(",", ".")
    return parse(text, {"."}) if is_number(text) else None


class Specimens:
    """The rows of one group of strengths, each with what TRIG says of its specimen."""

    def __init__(self, group: Group, groups: list[Group], log: Log) -> None:
        self.group, self.groups, self.log = group, groups, log
        self.rows = group.rows
        self.meanings = {
            (row.get("ABBR_HDNG"), row.get("ABBR_CODE")): row.get("ABBR_DESC", "")
            for each in groups
            if each.name == "ABBR"
            for row in each.rows
        }
        for general in groups if group.name in ("TRIT", "TRIX") else []:
            if general.name == "TRIG":
                keys = [name for name in SPECIMEN if group.has(name) and general.has(name)]
                by_key = {key_of(row, keys): row for row in general.rows}
                self.rows = [by_key.get(key_of(row, keys), {}) | row for row in self.rows]

    def of_the_ground(self, heading: str, wanted: list[int]) -> list[int]:
        """Those of the `wanted` rows whose strength under this heading counts."""
        keys = [name for name in (*HOLE, "SAMP_TOP", "SPEC_REF") if name in self.group.headings]
        better = BETTER.get(heading, "")
        elsewhere = {
            key_of(row, keys)
            for group in self.groups
            if better in group.headings
            for row in group.rows
            if row.get(better)
        }
        kept = []
        for k in wanted:
            if key_of(self.rows[k], keys) in elsewhere:
                self.log.record(
                    self.group.lines[k], "dropped", f"its strength is read from {better}"
                )
            elif reason := self._objection(self.rows[k], heading):
                self.log.record(self.group.lines[k], "dropped", reason)
            else:
                kept.append(k)
        return self._first_stages(kept) if self.group.name in ("TRIT", "TRIX") else kept

    def _said(self, row: Record, heading: str) -> list[str]:
        code = row.get(heading, "")
        return [code, self.meanings.get((heading, code), "")]

    def _objection(self, row: Record, heading: str) -> str:
        for name in CONDITIONS:
            code, meaning = self._said(row, name)
            by_code = code.upper() in DISTURBED_CODES and not meaning
            if by_code or re.search(DISTURBED, f"{code} {meaning}".lower()):
                return f"its specimen is remoulded or recompacted ({name} {code[:30]!r})"
        kind = self._said(row, "TRIG_TYPE")
        if any(map(_DRAINED.search, kind)):
            return f"its test is drained, so {heading} is no undrained strength"
        # AGS4 keeps only total stress tests in TRIT, where AGS3 keeps all in TRIX.
        if heading == "TRIX_DEVF" and not any(map(_UNCONSOLIDATED.search, kind)):
            return "it has only TRIX_DEVF, and TRIG_TYPE does not say that the test is UU"
        return ""

    def _first_stages(self, rows: list[int]) -> list[int]:
        """Later stages shear a specimen that has already failed, under a higher pressure."""
        by_specimen = defaultdict(list)
        for k in rows:
            by_specimen[key_of(self.rows[k], list(SPECIMEN))].append(k)
        later = set()
        for stages in by_specimen.values():
            kind = self._said(self.rows[stages[0]], "TRIG_TYPE")
            if len(stages) > 1 and kind[0] and not any(map(_MULTISTAGE.search, kind)):
                self.log.note("some specimens have several tests, which are not marked as stages")
            else:
                later |= set(sorted(stages, key=self._stage)[1:])
        reason = "it is a later stage of a multistage test, whose first stage is kept"
        self.log.record_each((self.group.lines[k] for k in sorted(later)), "dropped", reason)
        return [k for k in rows if k not in later]

    def _stage(self, k: int) -> float:
        return max(_number(self.rows[k].get(name, "")) or 0 for name in STAGES)
