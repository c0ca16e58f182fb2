"""`python -m benchmarks [NAME ...]` prints the `figures()` of each `bench_NAME.py`."""

import importlib
import sys
from pathlib import Path


def main() -> None:
    files = sorted(Path(__file__).parent.glob("bench_*.py"))
    for name in sys.argv[1:] or [file.stem.removeprefix("bench_") for file in files]:
        print(f"\n### {name}\n\n| Figure | Measured | Target |\n|---|---|---|")
        for figure in importlib.import_module(f"benchmarks.bench_{name}").figures():
            print(figure, flush=True)


if __name__ == "__main__":
    main()
