"""The Gaussian scores behind a ground and its actions, and limit analyses at shifted points.

A *direction* is a set of weights a on the ground's scores g and b on the actions' scores u, scaled
so that z = a·(g − mean) + b·u is standard normal. Moving the scores by t·(C·a, b), with C their
covariance, moves z by t, and the density by the factor exp(t·z − t²/2). No generator needs to show
its own normals for that, so it serves them all, conditioned or not.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bearcap import _checks as check
from bearcap import _core
from bearcap._checks import Array
from bearcap.methods.questions import Growing, Question, carrying, floating, triple
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.ground import Ground
from bearcap.model.makeup import Integers
from bearcap.model.realization import core_sampler, ground_of
from bearcap.model.stack import Stack, sources, trends
from bearcap.reliability.demand import Demand
from bearcap.reliability.flows import Flow, Library, flow_of
from bearcap.reliability.probes import Probe
from bearcap.studies.executors import Executor, results_in_order

Point = tuple[int, int, float]

MOST_CELLS = 1_000_000
TASK_SIZE = 4
# Φ(−8) is 6e-16, and no model of soil means anything out there.
FARTHEST = 8.0
# Whether a slope stands is asked of a modest mesh, since it only steers the sampling.
STANDING = Question(gap=0.05, max_elements=1500, decide=0.0)
# No mesh closes the load's bracket on a slope at its own limit. Left undecided, it "may fail".
SLOPE_ELEMENTS = 3000
# What can be added sideways to a load near failure is a small difference, whose gap is slow to
# close and matters little to the margin.
SIDEWAYS_ELEMENTS = 1000


class Directions(NamedTuple):
    soil: Array
    """(directions, properties, nz, nx)"""
    load: Array
    """(directions, the demand's labels)"""

    def take(self, chosen: Integers | list[int]) -> Directions:
        return Directions(self.soil[chosen], self.load[chosen])

    def joined(self, other: Directions) -> Directions:
        return Directions(
            np.concatenate([self.soil, other.soil]), np.concatenate([self.load, other.load])
        )


class Points(NamedTuple):
    """Each is a realisation, or the mean where its index is −1, moved along a direction."""

    indices: Integers
    directions: Integers
    distances: Array
    load_scores: Array

    @classmethod
    def along(cls, directions: Directions, distances: Array) -> Points:
        """The mean, moved along each direction in turn."""
        count = len(distances)
        return cls(np.full(count, -1), np.arange(count), distances, np.zeros_like(directions.load))

    def take(self, chosen: Integers | slice) -> Points:
        return Points(*(column[chosen] for column in self))  # type: ignore[arg-type]

    def listed(self) -> list[Point]:
        return list(zip(*(column.tolist() for column in self[:3]), strict=True))


@dataclass(frozen=True)
class Job:
    point: Point
    question: Question
    start: int | None = None
    wants_slopes: bool = False
    wants_start: bool = False


class Probed(NamedTuple):
    """A solve that failed has a `cause`, and no flow."""

    flow: Flow | None
    margin: float
    """By its flow, less what the lower bound shows that flow to overstate."""
    mode: str
    start: bytes | None
    cause: str | None


class Verdict(NamedTuple):
    """On whether one point's very actions are carried."""

    may_fail: bool
    fails: bool
    ground_fails: bool
    """It does so with no load on it."""
    at_wall: bool
    cause: str | None


@dataclass(frozen=True)
class Model:
    """What a worker needs, beside directions and jobs."""

    footing: Footing
    stack: Stack
    grid: Grid
    seed: int
    threads: int | None

    def __post_init__(self) -> None:
        if math.prod(self.grid.shape) > MOST_CELLS:
            allowed = f"of at most {MOST_CELLS:,} cells, for its flows to fit in memory"
            raise check.refusal("grid", str(self.grid), allowed)

    def shifted(self, directions: Array) -> _core.reliability.Shifted:
        sampler = core_sampler(self.stack, self.grid, self.footing.width)
        return _core.reliability.Shifted(sampler, self.seed, directions, self.threads)

    def analyse(
        self,
        directions: Array,
        jobs: list[Job],
        starts: list[bytes],
        progress: Callable[[int], object] | None = None,
    ) -> list[_core.reliability.Outcome]:
        return self.shifted(directions).analyse(self.footing, jobs, starts, progress)


class Space:
    def __init__(
        self,
        model: Model,
        demand: Demand,
        executor: Executor | None,
        progress: Callable[[int], object],
    ) -> None:
        self.model, self.demand, self._executor, self._progress = model, demand, executor, progress
        self.sources = list(sources(model.stack))
        self.is_friction = np.array([each.quantity == "friction" for each in self.sources], bool)
        self.at_rest = floating(model.footing, trends(model.stack, model.grid))
        self.has_slope = model.stack.slope is not None
        self.analyses = 0

    def no_directions(self, count: int) -> Directions:
        soil = np.zeros((count, len(self.sources), *self.model.grid.shape))
        return Directions(soil, np.zeros((count, len(self.demand.labels))))

    def load_scores(self, directions: Directions, points: Points) -> Array:
        scores: Array = (
            points.load_scores + points.distances[:, None] * directions.load[points.directions]
        )
        return scores

    def actions(self, directions: Directions, points: Points) -> Array:
        return self.demand.at(self.load_scores(directions, points))

    def ground(self, directions: Directions, point: Point) -> Ground:
        drawn = self.model.shifted(directions.soil).realize(point)
        return ground_of(self.model.stack, self.model.grid, drawn)

    def covariances(self, directions: Directions) -> Array:
        """Of the directions' z with each other."""
        of_soil = self.model.shifted(directions.soil).covariances()
        covariances: Array = of_soil + directions.load @ directions.load.T
        return covariances

    def normalised(self, directions: Directions) -> tuple[Directions, Array]:
        """And their lengths."""
        lengths = np.sqrt(self.covariances(directions).diagonal().clip(min=1e-24))
        soil, load = (
            directions.soil / lengths[:, None, None, None],
            directions.load / lengths[:, None],
        )
        return Directions(soil, load), lengths

    def library(self, flows: Sequence[Flow]) -> Library:
        return Library.of(flows, self.is_friction, has_mirror=not self.has_slope)

    def screen(
        self, directions: Directions, points: Points, library: Library
    ) -> tuple[Array, Array]:
        """Each point's z in each direction, and its margin by each flow."""
        found = self.model.shifted(directions.soil).screen(points.listed(), library.slopes)
        scores = found["projections"] + self.load_scores(directions, points) @ directions.load.T
        return scores, library.margins(found["products"], self.actions(directions, points))

    def soil_scores(self, directions: Directions, points: Points) -> Array:
        """Each point's z in each direction, from its ground alone."""
        no_flows = np.zeros((1, len(self.sources), math.prod(self.model.grid.shape)))
        return self.model.shifted(directions.soil).screen(points.listed(), no_flows)["projections"]

    def probe(
        self,
        directions: Directions,
        points: Points,
        probes: Sequence[Probe],
        question: Question,
        starts: Sequence[bytes | None] = (),
        *,
        wants_start: bool = False,
    ) -> list[Probed]:
        """Each point's flow under its probe. `starts` are by direction."""
        actions, width = self.actions(directions, points), self.model.footing.width
        jobs = []
        for point, own, probe in zip(points.listed(), actions, probes, strict=True):
            loads = probe.loads(own, self.at_rest, width, is_free=self.demand.is_free)
            most = question.max_elements if probe is Probe.TOGETHER else SIDEWAYS_ELEMENTS
            asked = dataclasses.replace(question, loads=loads, max_elements=most)
            jobs.append(Job(point, asked, wants_slopes=True, wants_start=wants_start))
        found = self._run(directions, jobs, starts)
        return [self._probed(*each) for each in zip(found, jobs, actions, strict=True)]

    def collapse(self, direction: Directions, distance: float) -> Probed | None:
        """How the mean ground, moved along one direction, fails with no load, if it does."""
        question = dataclasses.replace(
            STANDING, loads=Growing((1.0, 0.0, 0.0), triple(self.at_rest))
        )
        job = Job((-1, 0, float(distance)), question, wants_slopes=True)
        (found,) = self._run(direction, [job], ())
        if not (found["summary"] and found["summary"]["carries_nothing"]):
            return None
        return self._probed(found, job, self.at_rest)._replace(mode="slope")

    def _probed(self, found: _core.reliability.Outcome, job: Job, actions: Array) -> Probed:
        flow, summary = flow_of(found, self.at_rest, actions), found["summary"]
        if flow is None or summary is None:
            return Probed(None, math.nan, "", None, found["cause"])
        assert isinstance(job.question.loads, Growing)
        live_work = float(flow.motion @ job.question.loads.live)
        excess = (
            (summary["upper"] - summary["lower"]) / 2 * live_work if summary["lower"] > 0 else 0.0
        )
        margin = float(flow._replace(power=flow.power - excess).margin(actions))
        return Probed(
            flow, margin, _core.limit_analysis.MODES[summary["mode"]], found["start"], None
        )

    def decide(
        self,
        directions: Directions,
        points: Points,
        question: Question,
        look_safe: NDArray[np.bool_],
        starts: Sequence[bytes | None] = (),
    ) -> list[Verdict]:
        """Each analysis stops as soon as it shows whether its point's actions are carried."""
        actions, listed = self.actions(directions, points), points.listed()
        ways = [
            carrying(own, self.at_rest, has_slope=self.has_slope, is_free=self.demand.is_free)
            for own in actions
        ]
        if self.has_slope:
            question = dataclasses.replace(question, max_elements=SLOPE_ELEMENTS)
        verdicts = [Verdict(False, False, False, False, None)] * len(listed)
        for way in range(len(ways[0])):
            open_ = [k for k, verdict in enumerate(verdicts) if not verdict.fails]
            asked = [
                dataclasses.replace(
                    question, loads=ways[k][way], decide=1.0, expects_more=bool(way or look_safe[k])
                )
                for k in open_
            ]
            jobs = [Job(listed[k], each) for k, each in zip(open_, asked, strict=True)]
            for k, found in zip(open_, self._run(directions, jobs, starts), strict=True):
                verdicts[k] = _with_outcome(verdicts[k], found)
        return verdicts

    def _run(
        self, directions: Directions, jobs: list[Job], starts: Sequence[bytes | None]
    ) -> list[_core.reliability.Outcome]:
        before = self.analyses

        def task(part: list[Job]) -> tuple[Model, Array, list[Job], list[bytes]]:
            used = sorted({job.point[1] for job in part if starts and starts[job.point[1]]})
            places = {direction: place for place, direction in enumerate(used)}
            placed = [dataclasses.replace(job, start=places.get(job.point[1])) for job in part]
            return self.model, directions.soil, placed, [starts[at] or b"" for at in used]

        if self._executor is None:
            found = Model.analyse(*task(jobs), lambda done: self._progress(before + done))
        else:
            found = []
            tasks = (
                task(jobs[first : first + TASK_SIZE]) for first in range(0, len(jobs), TASK_SIZE)
            )
            with closing(results_in_order(self._executor, Model.analyse, tasks)) as solved:
                for part in solved:
                    found += part
                    self._progress(before + len(found))
        self.analyses += len(found)
        self._progress(self.analyses)
        return found


def _with_outcome(verdict: Verdict, found: _core.reliability.Outcome) -> Verdict:
    if (summary := found["summary"]) is None:
        return verdict._replace(may_fail=True, cause=found["cause"])
    return verdict._replace(
        may_fail=verdict.may_fail or not summary["lower"] >= 1,
        fails=summary["upper"] < 1,
        ground_fails=summary["carries_nothing"] and summary["slope_work"] > 0,
        at_wall=verdict.at_wall or summary["at_limit"],
    )
