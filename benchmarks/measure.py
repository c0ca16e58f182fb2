"""Timing, and the row that every benchmark reports."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """A measured value, with the target that it must meet if it has one."""

    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    @property
    def missed(self) -> bool:
        too_high = self.at_most is not None and self.value > self.at_most
        return too_high or (self.at_least is not None and self.value < self.at_least)

    def __str__(self) -> str:
        limits = {"≤": self.at_most, "≥": self.at_least}
        target = ", ".join(f"{sign} {at:g}" for sign, at in limits.items() if at is not None)
        verdict = f"{target}: {'MISSED' if self.missed else 'met'}" if target else ""
        return f"| {self.name} | {self.value:.3g} {self.unit} | {verdict} |"


def seconds(
    work: Callable[[], object], *, repeats: int = 1, clock: Callable[[], float] = time.perf_counter
) -> float:
    """The least time over the repeats. `clock=time.process_time` gives CPU seconds."""

    def once() -> float:
        start = clock()
        work()
        return clock() - start

    return min(once() for _ in range(repeats))


# Linux's ru_maxrss starts from the parent's peak, so there the process's own status is read.
PRINT_PEAK_MEGABYTES = """
import pathlib, resource
status = pathlib.Path("/proc/self/status")
if status.exists():
    print(int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6)
else:
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6)
"""


def in_new_process(script: str) -> tuple[float, float]:
    """The number that a script prints last, and the script's peak memory in MB."""
    command = [sys.executable, "-W", "ignore", "-c", script + "\n" + PRINT_PEAK_MEGABYTES]
    *_, value, memory = subprocess.run(command, capture_output=True, check=True).stdout.split()
    return float(value), float(memory)
