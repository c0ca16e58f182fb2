"""Long runs, kept in data/results. `make results` computes or resumes those of every runs_*.py."""

import argparse
import importlib
from pathlib import Path

RESULTS = Path(__file__).parents[2] / "data" / "results"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the runs to compute; by default all")
    parser.add_argument("--threads", type=int)
    options = parser.parse_args()
    for file in sorted(Path(__file__).parent.glob("runs_*.py")):
        for run in importlib.import_module(f"toolkit.{file.stem}").RUNS:
            if run.name in (options.names or [run.name]):
                print(f"{run.name}: ", end="", flush=True)
                print(f"{len(run.table(threads=options.threads)):,} rows")


if __name__ == "__main__":
    main()
