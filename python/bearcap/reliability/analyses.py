"""Limit analyses at points of the standard normal space, on threads or on an executor."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bearcap import _core
from bearcap._checks import Array
from bearcap.limit_states.collapse import Verdict, verdict_of
from bearcap.methods.questions import Growing, Question, triple
from bearcap.reliability.mechanisms import Mechanism, mechanism_of
from bearcap.reliability.space import Points, RandomGround, Shift, Space
from bearcap.studies.executors import Executor, results_in_order

JOBS_PER_TASK = 4
# No mesh closes the bracket beside a slope that is at its own limit. Such a point stays undecided.
SLOPE_ELEMENTS = 3000


@dataclass(frozen=True)
class Job:
    """One limit analysis, as the core reads it."""

    point: Shift
    question: Question
    start: int | None = None
    """The number of the mesh that it starts from."""
    wants_gradient: bool = False
    wants_start: bool = False


class Solved(NamedTuple):
    """What an analysis along one load path found. A failed one has only its verdict's `cause`."""

    mechanism: Mechanism | None
    carried: Array | None
    """The furthest actions on the path that the lower bound carries."""
    multiplier: float
    """The upper bound on the load multiplier. It is 0 if nothing on the path is carried."""
    start: bytes | None
    """Its last mesh and fields, from which a like analysis can start."""
    verdict: Verdict
    """On the actions at a multiplier of 1."""


def run_jobs(
    ground: RandomGround,
    directions: Array,
    jobs: list[Job],
    starts: list[bytes],
    progress: Callable[[int], object] | None = None,
) -> list[_core.reliability.Outcome]:
    """The task that a worker runs."""
    return ground.shifted(directions).analyse(ground.footing, jobs, starts, progress)


class Analyses:
    """Runs and counts the limit analyses of one problem.

    Where a method takes `starts`, they are the meshes to start from, one for each direction.
    """

    def __init__(
        self,
        space: Space,
        executor: Executor | None = None,
        progress: Callable[[int], object] = lambda _: None,
    ) -> None:
        self.space, self._executor, self._progress = space, executor, progress
        self.count = 0

    def path(self, origin: Array, target: Array) -> Growing:
        """The straight load path from `origin` that reaches `target` at a multiplier of 1."""
        live = target - origin
        if not live.any():
            live = np.array([max(abs(origin[0]), 1.0), 0.0, 0.0])
        return Growing(triple(live), triple(origin), self.space.demand.is_free)

    def solve(
        self,
        directions: Array,
        shifts: Sequence[Shift],
        questions: Sequence[Question],
        starts: Sequence[bytes | None] = (),
        *,
        wants_start: bool = False,
    ) -> list[Solved]:
        """Follow each question's load path to collapse, on its own ground."""
        jobs = [
            Job(shift, question, wants_gradient=True, wants_start=wants_start)
            for shift, question in zip(shifts, questions, strict=True)
        ]
        outcomes = self._run(directions, jobs, starts)
        return [self._solved(*pair) for pair in zip(outcomes, questions, strict=True)]

    def _solved(self, found: _core.reliability.Outcome, question: Question) -> Solved:
        path, summary = question.loads, found["summary"]
        assert isinstance(path, Growing)
        if summary is None:
            return Solved(None, None, math.inf, None, verdict_of([found["cause"] or ""]))
        lower = summary["lower"]
        return Solved(
            mechanism=mechanism_of(found, path, self.space.collapse.at_rest),
            carried=np.add(path.held, lower * np.array(path.live)) if lower > 0 else None,
            multiplier=0.0 if summary["carries_nothing"] else summary["upper"],
            start=found["start"],
            verdict=verdict_of([summary]),
        )

    def decide(
        self,
        directions: Array,
        points: Points,
        question: Question,
        look_safe: NDArray[np.bool_],
        starts: Sequence[bytes | None] = (),
    ) -> list[Verdict]:
        """Whether each point collapses. An analysis stops as soon as its bracket shows that.

        For the points that `look_safe`, the lower bound is tried first.
        """
        collapse, shifts = self.space.collapse, points.shifts()
        question = dataclasses.replace(question, decide=1.0)
        if collapse.has_slope:
            question = dataclasses.replace(question, max_elements=SLOPE_ELEMENTS)
        paths = [collapse.load_paths(each) for each in self.space.demand.at(points.action_scores)]
        answers: list[list[_core.limit_analysis.Summary | str]] = [[] for _ in shifts]
        for number in range(max(map(len, paths), default=0)):
            standing = [k for k, own in enumerate(answers) if not verdict_of(own).fails]
            jobs = [
                Job(
                    shifts[k],
                    dataclasses.replace(
                        question, loads=paths[k][number], expects_more=bool(number or look_safe[k])
                    ),
                )
                for k in standing
            ]
            for k, found in zip(standing, self._run(directions, jobs, starts), strict=True):
                answers[k].append(found["summary"] or found["cause"] or "")
        return [verdict_of(own) for own in answers]

    def _run(
        self, directions: Array, jobs: list[Job], starts: Sequence[bytes | None]
    ) -> list[_core.reliability.Outcome]:
        before = self.count

        def task(part: list[Job]) -> tuple[RandomGround, Array, list[Job], list[bytes]]:
            # A mesh is large, so a task takes only those that it uses.
            used = sorted({job.point[1] for job in part if starts and starts[job.point[1]]})
            places = {direction: place for place, direction in enumerate(used)}
            placed = [dataclasses.replace(job, start=places.get(job.point[1])) for job in part]
            return self.space.ground, directions, placed, [starts[k] or b"" for k in used]

        if self._executor is None:
            found = run_jobs(*task(jobs), lambda done: self._progress(before + done))
        else:
            found = []
            firsts = range(0, len(jobs), JOBS_PER_TASK)
            tasks = (task(jobs[first : first + JOBS_PER_TASK]) for first in firsts)
            with closing(results_in_order(self._executor, run_jobs, tasks)) as solved:
                for part in solved:
                    found += part
                    self._progress(before + len(found))
        self.count += len(found)
        self._progress(self.count)
        return found
