"""One self-contained HTML page: no scripts, and nothing to fetch."""

import base64
import io
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from html import escape

from bearcap._core import __version__
from bearcap._display import Summary
from bearcap.plots.theme import Chart

STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 56em; margin: 2em auto; padding: 0 1em }
h2 { border-bottom: 1px solid #ccc; margin-top: 1.6em }
h1, li, td { overflow-wrap: anywhere }
th, td { padding: 0.15em 1.2em 0.15em 0; vertical-align: top }
th { white-space: nowrap }
figure { margin: 1.5em 0; break-inside: avoid }
img { max-width: 100% }
pre { background: #f4f4f4; padding: 0.8em; white-space: pre-wrap; overflow-wrap: anywhere }
.warnings { background: #fff3d6; border-left: 4px solid #d98c00; padding: 0.6em 2em }
"""
PIXEL_RATIO = 2


@dataclass(frozen=True)
class Figure:
    caption: str
    png: bytes

    @classmethod
    def of(cls, chart: Chart, caption: str) -> "Figure":
        image = io.BytesIO()
        chart.save(image, format="png", scale_factor=PIXEL_RATIO)
        return cls(caption, image.getvalue())

    def html(self) -> str:
        source = f"data:image/png;base64,{base64.b64encode(self.png).decode()}"
        width = int.from_bytes(self.png[16:20]) // PIXEL_RATIO
        caption = escape(self.caption)
        image = f'<img alt="{caption}" width="{width}" src="{source}">'
        return f"<figure>{image}<figcaption>{caption}</figcaption></figure>"


def _items(texts: Iterable[str], kind: str = "") -> str:
    return f'<ul class="{kind}">' + "".join(f"<li>{escape(text)}</li>" for text in texts) + "</ul>"


def report_html(
    *,
    title: str,
    results: Summary,
    warnings: Iterable[str],
    figures: Iterable[Figure],
    inputs: Mapping[str, str],
    assumptions: Iterable[str],
    command: str,
    case_text: str,
) -> str:
    """Every argument is plain text, and is escaped here."""
    warnings = list(warnings)
    notes = tuple(note for note in results.notes if not note.startswith("Warning: "))
    sections = {
        "Results": Summary(results.title, results.rows, notes)._repr_html_(),
        "Warnings": _items(warnings, "warnings") if warnings else "<p>None.</p>",
        "Figures": "".join(figure.html() for figure in figures),
        "Inputs": Summary(
            "In m, kPa, kN/m³, kN/m and degrees", tuple(inputs.items())
        )._repr_html_(),
        "Assumptions": _items(assumptions),
        "How to repeat this run": (
            f"<p>With bearcap {__version__}:</p><pre>{escape(command)}</pre>"
            f"<p>The case file:</p><pre>{escape(case_text)}</pre>"
        ),
    }
    body = "\n".join(f"<h2>{name}</h2>\n{content}" for name, content in sections.items() if content)
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{escape(title)}</title>
<style>{STYLE}</style>
</head>
<body>
<h1>{escape(title)}</h1>
{body}
</body>
</html>
"""
