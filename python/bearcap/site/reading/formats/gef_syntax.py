"""The header and the records of a GEF file."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from bearcap.files.numbers import is_number
from bearcap.site.reading.log import Log

# Tried when the declared one does not fit. An empty one stands for spaces.
OTHER_SEPARATORS = (";", "", ",", "|")


@dataclass
class Report:
    header: dict[str, list[tuple[int, str]]] = field(default_factory=lambda: defaultdict(list))
    """Each keyword's lines and values."""
    body: list[tuple[int, str]] = field(default_factory=list)
    has_end_of_header: bool = False

    def value(self, keyword: str) -> str:
        return next((value for _, value in self.header[keyword]), "")

    def fields(self, keyword: str) -> list[tuple[int, list[str]]]:
        # A spreadsheet pads lines with its own separator.
        return [
            (line, [part.strip() for part in value.rstrip(",; \t").split(",")])
            for line, value in self.header[keyword]
        ]


def reports(text: str, log: Log) -> list[Report]:
    """One, unless files have been joined end to end."""
    found, last = [Report()], 1
    for number, line in enumerate(map(_unquoted, text.split("\n")), start=1):
        if not line:
            continue
        keyword, _, value = line.lstrip("#").partition("=")
        keyword, last = keyword.strip(" ,;\t").upper(), number
        if keyword == "GEFID" and found[-1].has_end_of_header:
            found.append(Report())
        if keyword == "EOH":
            found[-1].has_end_of_header = True
        elif not found[-1].has_end_of_header:
            found[-1].header[keyword].append((number, value.strip()))
        elif line.strip(",; \t"):
            found[-1].body.append((number, line))
    if not found[-1].has_end_of_header:
        raise log.fault(last, "the file is truncated: its header has no #EOH")
    return found


def _unquoted(line: str) -> str:
    """A spreadsheet quotes the lines that hold its separator."""
    line = line.strip()
    if line.startswith('"') and line.rstrip(",; \t").endswith('"') and line.count('"') % 2 == 0:
        return line.rstrip(",; \t").replace('"', "").strip()
    return line


def records(report: Report, count: int, log: Log) -> list[tuple[int, list[str]]]:
    """Each record's line, and its `count` or more values."""
    texts = _record_texts(report, count, log)
    declared = report.value("COLUMNSEPARATOR")
    if not texts:
        return []
    sample = texts[len(texts) // 2][1]
    fitting = (mark for mark in (declared, *OTHER_SEPARATORS) if _fits(_split(sample, mark), count))
    separator = next(fitting, declared)
    if separator != declared:
        log.note(f"its column separator is {separator or ' '!r}, and not the one it declares")
    rows = [(line, _split(text, separator)) for line, text in texts]
    for line, cells in rows:
        if len(cells) < count:
            cause = f"{count} values were expected, with the separator {separator or ' '!r}"
            raise log.fault(line, f"the row is truncated: {cause}")
        if len(cells) > count and is_number(cells[count]) and not report.header["COLUMNTEXT"]:
            raise log.fault(line, f"the row has {len(cells)} values for {count} columns")
    return rows


def _record_texts(report: Report, count: int, log: Log) -> list[tuple[int, str]]:
    ending = report.value("RECORDSEPARATOR")[:1]
    if not ending and report.body and report.body[0][1].endswith("!"):
        ending = "!"
    if ending in ("", report.value("COLUMNSEPARATOR")) or not any(
        ending in text for _, text in report.body
    ):
        return report.body
    texts, rest, start = [], "", 0
    for line, text in report.body:
        # A record may run over several lines, but a whole one may also lack its ending.
        if len(re.findall(r"[^\s;|]+", rest)) >= count:
            texts.append((start, rest))
            rest = ""
        start = start if rest else line
        *whole, rest = f"{rest} {text}".split(ending)
        texts += [(start, record) for record in whole if record.strip(" ,;\t")]
        rest, start = rest if rest.strip(" ,;\t") else "", line if whole else start
    if rest:
        raise log.fault(start, f"the row is truncated: it does not end with {ending!r}")
    return texts


def _split(record: str, separator: str) -> list[str]:
    record = record.strip()
    if not separator:
        return record.split()
    record = record.removesuffix(separator)
    # Some files declare a separator of two characters and use one of them.
    if separator in record or len(separator) == 1:
        return record.split(separator)
    return re.split(f"[{re.escape(separator)}]", record)


def _fits(cells: list[str], count: int) -> bool:
    return len(cells) >= count and is_number(cells[0])
