"""Telling, once and early, how long a long study will take."""

import sys
from dataclasses import dataclass

LONG_SECONDS = 60.0
# Less solving than this is mostly overhead, and would give too slow a pace.
LEAST_TIMED_SECONDS = 1.0
UNITS = {"days": 86_400, "hours": 3_600, "minutes": 60}


@dataclass
class Forecast:
    is_wanted: bool
    rows_left: int
    rows_timed: int = 0
    seconds_timed: float = 0.0

    def note(self, rows: int, seconds: float, workers: int) -> None:
        """A batch has taken this long, on one of so many workers."""
        self.rows_left -= rows
        self.rows_timed += rows
        self.seconds_timed += seconds
        seconds_left = self.rows_left * self.seconds_timed / self.rows_timed / workers
        is_known = self.seconds_timed >= LEAST_TIMED_SECONDS
        if self.is_wanted and is_known and seconds_left >= LONG_SECONDS:
            self.is_wanted = False
            _say(
                f"bearcap: {self.rows_left:,} realisations to go, which will take about "
                f"{_in_words(seconds_left)} at the pace so far"
            )


def _in_words(seconds: float) -> str:
    for unit, length in UNITS.items():
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{round(seconds, -1):.0f} seconds"


def _say(line: str) -> None:
    from tqdm import tqdm

    # A program with no console has no stderr. tqdm writes above any bar.
    if sys.stderr is not None:
        tqdm.write(line, file=sys.stderr)
