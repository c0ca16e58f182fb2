"""Names the kernels whose last `cargo bench` was slower than a saved baseline, and then fails."""

import json
import os
import shutil
import sys
from pathlib import Path

# Run-to-run noise on a shared machine reaches a few per cent.
ALLOWED_SLOWDOWN = 0.10
ROOT = Path(os.environ.get("CARGO_TARGET_DIR", "target")) / "criterion"


def mean_interval(folder: Path) -> tuple[float, float]:
    interval = json.loads((folder / "estimates.json").read_text())["mean"]["confidence_interval"]
    return interval["lower_bound"], interval["upper_bound"]


def forget_last_run() -> int:
    """So that a kernel which is not run again is not judged on an old timing."""
    for file in list(ROOT.rglob("new/estimates.json")):
        shutil.rmtree(file.parent)
    return 0


def main(baseline: str) -> int:
    folders = sorted(file.parent for file in ROOT.rglob(f"{baseline}/estimates.json"))
    saved = [folder for folder in folders if (folder.parent / "new").exists()]
    if not saved:
        print(f"No kernel that ran has a baseline named {baseline!r}. Run `make bench-save` first.")
        return 2
    regressions = 0
    for folder in saved:
        slowdown = mean_interval(folder.parent / "new")[0] / mean_interval(folder)[1] - 1
        if slowdown > ALLOWED_SLOWDOWN:
            name = json.loads((folder / "benchmark.json").read_text())["full_id"]
            print(f"REGRESSION: {name} is at least {slowdown:.0%} slower")
            regressions += 1
    print(f"{regressions} of {len(saved)} kernels regressed against {baseline!r}.")
    return 1 if regressions else 0


if __name__ == "__main__":
    sys.exit(forget_last_run() if sys.argv[1] == "--forget" else main(sys.argv[1]))
