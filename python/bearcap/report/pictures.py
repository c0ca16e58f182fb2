"""Charts as PNG images. A figure that cannot be drawn must never cost the results.

The converter aborts its whole process when it lacks memory, so it gets a process of its own.
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

PIXEL_RATIO = 2
PATIENCE_SECONDS = 600
CONVERTER = f"""
import pathlib, sys
import vl_convert
for spec in sorted(pathlib.Path(sys.argv[1]).glob("*.json")):
    try:
        png = vl_convert.vegalite_to_png(spec.read_text("utf-8"), scale={PIXEL_RATIO})
        spec.with_suffix(".part").write_bytes(png)
        spec.with_suffix(".part").rename(spec.with_suffix(".png"))
    except Exception as error:
        print(error, file=sys.stderr)
"""
ABORTED = "the image converter stopped, as it does under a cap on memory such as ulimit -v"


def drawn(charts: Mapping[str, Callable[[], Chart]]) -> dict[str, bytes | str]:
    """By name: each image, or why there is none."""
    results: dict[str, bytes | str] = {}
    with tempfile.TemporaryDirectory() as folder:
        files = {name: Path(folder, f"{k}.json") for k, name in enumerate(charts)}
        for name, chart in charts.items():
            try:
                files[name].write_text(chart().to_json(validate=False, indent=None), "utf-8")
            except Exception as error:
                results[name] = str(error) or type(error).__name__
        cause = _convert(folder) if len(results) < len(charts) else ""
        for name, file in files.items():
            image = file.with_suffix(".png")
            results.setdefault(name, image.read_bytes() if image.exists() else cause)
    return results


def _convert(folder: str) -> str:
    """Gives the cause of any failure."""
    command = [sys.executable, "-P", "-c", CONVERTER, folder]
    try:
        done = subprocess.run(
            command, capture_output=True, timeout=PATIENCE_SECONDS, cwd=folder, check=False
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return f"the image converter did not run to its end ({type(error).__name__})"
    if done.returncode not in (0, 1):
        return ABORTED
    return done.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
