"""One layout for every calculation: the verdict first, and the case that repeats it last."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from importlib import resources
from pathlib import Path
from typing import Literal

from bearcap._atomic import replacing
from bearcap._core import __version__
from bearcap._display import Summary, warning_notes
from bearcap.errors import WarningText, warn
from bearcap.model.actions import Triple
from bearcap.model.backdrop import backdrop_of
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.ground import Ground
from bearcap.model.soil import Soil
from bearcap.model.stack import trends
from bearcap.model.strata import Model, makeup_of, stack_of
from bearcap.report.assumptions import assumptions_of
from bearcap.report.blocks import Block, Code, Drawing, Items, Picture, Sections, Table, html_of
from bearcap.report.heading import Heading
from bearcap.report.layers import layer_blocks
from bearcap.report.pictures import drawn
from bearcap.report.section import section_svg

PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
<h1>{title}</h1>
{body}
</body>
</html>
"""


@dataclass(frozen=True, kw_only=True)
class Package:
    verdict: str
    outcome: Literal["passes", "in-part", "fails", ""] = ""
    results: Summary
    footing: Footing
    ground: Ground | Model
    grid: Grid | None = None
    actions: Triple | None = None
    """Those that the section shows."""
    section_caption: str = ""
    computed: Mapping[tuple[int, bool], Soil] = field(default_factory=dict)
    """Characteristic soils, as `layer_blocks` takes them."""
    sections: Sections
    """The calculation itself."""
    warnings: Sequence[WarningText]
    assumptions: Sequence[str] = ()
    command: str = ""
    case_text: str = ""


def write_package(
    package: Package, heading: Heading, path: Path, others: Sequence[Picture] = ()
) -> dict[str, bytes]:
    """Gives the pictures that were drawn, by name: the page's own, and any `others`."""
    sections = _all_sections(package, heading)
    blocks = [block for own in (*sections.values(), others) for block in own]
    charts = {block.name: block.chart for block in blocks if isinstance(block, Picture)}
    # The results are on the disk before any figure is tried.
    _write(package, heading, sections, dict.fromkeys(charts, "the run ended first"), path)
    pictures = drawn(charts)
    _write(package, heading, sections, pictures, path)
    for name, cause in pictures.items():
        if isinstance(cause, str):
            warn(
                WarningText(
                    f"the report lacks its figure {name!r}, and is otherwise whole: {cause}",
                    "figure-missing",
                    "The numbers are not affected. To get the figure, remove the cause, such as a "
                    "cap on memory, and write the report again.",
                )
            )
    return {name: png for name, png in pictures.items() if isinstance(png, bytes)}


def _all_sections(package: Package, heading: Heading) -> Sections:
    footing, ground = package.footing, package.ground
    # One cell stands for the grid, under which a trend may be held level.
    makeup = (
        makeup_of(ground) if isinstance(ground, Ground) else trends(stack_of(ground), Grid(1, 1, 1))
    )
    backdrop = backdrop_of(footing, makeup, actions=package.actions)
    caption = f"To scale, but for the arrows. The footing is {footing}. {package.section_caption}"
    warnings = [
        (text[:1].upper() + text[1:] if text[:1].isascii() else text, text.advice)
        for text in _warnings(package, heading)
    ]
    assumptions = [
        *heading.notes,
        *package.assumptions,
        *assumptions_of(footing, ground, package.grid),
    ]
    repeat: list[Block] = ["The ground's cells are arrays, so no case file holds this calculation."]
    if package.case_text:
        repeat = [f"With bearcap {__version__}:", Code(package.command)]
        repeat += ["The case file:", Code(package.case_text)]
    sections: Sections = {
        "Section": [Drawing(section_svg(backdrop), caption)],
        "Ground": layer_blocks(ground, heading.sources, package.computed),
        **package.sections,
        "Assumptions and limits": [Items(assumptions)],
        "Warnings": [Table(warnings, ("Warning", "What to do"))] if warnings else ["None."],
        "How to repeat this calculation": repeat,
    }
    return {title: blocks for title, blocks in sections.items() if blocks}


def _write(
    package: Package,
    heading: Heading,
    sections: Sections,
    pictures: Mapping[str, bytes | str],
    path: Path,
) -> None:
    parts = [_signatures(heading), "<h2>1. Verdict</h2>"]
    parts.append(f'<p class="verdict {package.outcome}">{escape(package.verdict)}</p>')
    parts += [html_of(block, pictures) for block in _results(package, heading)]
    for number, (title, blocks) in enumerate(sections.items(), start=2):
        parts += [f"<h2>{number}. {escape(title)}</h2>", *(html_of(at, pictures) for at in blocks)]
    style = resources.files(__package__).joinpath("style.css").read_text("utf-8")
    page = PAGE.format(title=escape(heading.title), style=style, body="\n".join(parts))
    with replacing(path) as file:
        # A file's name may hold bytes that are no text at all.
        file.write(page.encode(errors="backslashreplace"))


def _results(package: Package, heading: Heading) -> list[Block]:
    results = package.results
    # The warnings have a section of their own.
    listed_later = warning_notes(package.warnings)
    notes = [note for note in results.notes if note not in listed_later]
    if count := len(_warnings(package, heading)):
        notes.append(f"Read the {'warning' if count == 1 else f'{count} warnings'} further on.")
    rows = [row for row in results.rows if row[0] != "verdict"]
    return [f"{results.title}.", Table(rows), *([Items(notes)] if notes else [])]


def _warnings(package: Package, heading: Heading) -> list[WarningText]:
    """The calculation's own, after any others that the case file lists."""
    of_case = [warning for warning in heading.warnings if warning not in package.warnings]
    return [*of_case, *package.warnings]


def _signatures(heading: Heading) -> str:
    rows = (
        {"Job": heading.job, "Date": heading.date, "Program": f"bearcap {__version__}"},
        {"Author": heading.author, "Checker": heading.checker, "Signed, with the date": ""},
    )
    lines = (
        "".join(
            f"<td><small>{label}</small>{escape(str(text))}</td>" for label, text in row.items()
        )
        for row in rows
    )
    return '<table class="signed">' + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"
