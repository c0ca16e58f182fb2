"""The reliability index of a design: the least over its limit states, arrangements and terms."""

import dataclasses
from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from bearcap.design.inputs import DesignInputs, is_own_mirror_image, is_random
from bearcap.limit_states.all_states import RULES
from bearcap.limit_states.bearing import BEARING
from bearcap.limit_states.combinations import Arrangement, arrangement_words, arrangements
from bearcap.limit_states.sliding import SLIDING
from bearcap.limit_states.uplift import UPLIFT
from bearcap.model.actions import Actions, Triple
from bearcap.model.ground import Ground
from bearcap.model.strata import Model
from bearcap.reliability.base_strength import BaseStrength
from bearcap.reliability.least_reliable import least_reliable
from bearcap.reliability.options import Options
from bearcap.reliability.probability import analyses_of, reliability_of
from bearcap.reliability.record import Reliability
from bearcap.reliability.rules import assess_rule

# A later limit state takes the name only if its β is lower by this, since sampling has its noise.
CLEARLY_LOWER = 0.05


class Beta(NamedTuple):
    """The reliability in one limit state, under one arrangement of unfactored actions."""

    reliability: Reliability
    limit_state: str
    combination: str


def least_beta(inputs: DesignInputs) -> Beta | None:
    """None if nothing is random."""
    found: list[Beta] = []
    for term, ground in inputs.terms.items():
        if not isinstance(ground, Ground) and (is_random(ground) or inputs.has_scatter):
            found += _of_term(inputs, term, ground)
    if not found:
        return None
    least = min(found, key=lambda each: each.reliability.beta)
    # Lifting also tips the footing and collapses it, so the first such state names the failure.
    near = least.reliability.beta + CLEARLY_LOWER
    alike = (each for each in found if each.combination == least.combination)
    cause = next(each for each in alike if each.reliability.beta <= near)
    return least._replace(limit_state=cause.limit_state)


def _of_term(inputs: DesignInputs, term: str, ground: Model) -> list[Beta]:
    distinct = _distinct_arrangements(inputs, ground)
    loads = [_options(inputs, arrangement) for arrangement in distinct]

    def named(number: int, result: Reliability, limit_state: str) -> Beta:
        arrangement = distinct[number]
        names = {f"actions {k}": part.source.name for k, part in enumerate(arrangement, start=1)}
        names["actions"] = arrangement[0].source.name
        importance = result.importance.with_columns(pl.col("source").replace(names))
        words = ", ".join(filter(None, [arrangement_words(arrangement), term]))
        return Beta(dataclasses.replace(result, importance=importance), limit_state, words)

    found = [named(k, result, result.mode) for k, result in _by_rules(inputs, ground, loads)]
    ceiling = min(each.reliability.beta for each in found)
    collapses = least_reliable(inputs.block, ground, inputs.grid, loads, ceiling)
    # A collapse under too little load is heave, which the verdict counts as uplift too.
    return found + [
        named(k, result, UPLIFT.name if result.mode == UPLIFT.name else BEARING.name)
        for k, result in collapses.items()
    ]


def _by_rules(
    inputs: DesignInputs, ground: Model, loads: list[Options]
) -> Iterator[tuple[int, Reliability]]:
    spaces = [analyses_of(inputs.block, ground, inputs.grid, options).space for options in loads]
    strength = BaseStrength.of(spaces[0])
    for rule in RULES:
        for number, (space, options) in enumerate(zip(spaces, loads, strict=True)):
            found = assess_rule(space, rule, strength if rule is SLIDING else None)
            yield number, reliability_of(found, space, ground, options, analyses=0)


def _distinct_arrangements(inputs: DesignInputs, ground: Model) -> list[Arrangement]:
    """Without those that have no actions, or that repeat or mirror an earlier one."""
    distinct: list[Arrangement] = []
    seen: list[list[tuple[Triple, object]]] = []
    for arrangement in arrangements(inputs.all_permanent, inputs.all_variable):
        images = [_signature(arrangement, 1)]
        if is_own_mirror_image(ground):
            images.append(_signature(arrangement, -1))
        if images[0] and not any(image in seen for image in images):
            distinct.append(arrangement)
            seen.append(images[0])
    return distinct


def _signature(arrangement: Arrangement, sense: int) -> list[tuple[Triple, object]]:
    parts = [(part.design_actions, part.source.scatter) for part in arrangement]
    mirrored = [((v, sense * h, sense * m), scatter) for (v, h, m), scatter in parts if v or h or m]
    return sorted(mirrored, key=lambda each: each[0])


def _options(inputs: DesignInputs, arrangement: Arrangement) -> Options:
    assert inputs.seed is not None
    load = [
        Actions(
            *part.design_actions, scale=1.0 if part.source.scatter is None else part.source.scatter
        )
        for part in arrangement
    ]
    return Options(
        load=load,
        seed=inputs.seed,
        analyses=inputs.analyses,
        threads=inputs.threads,
        progress=inputs.progress,
    )
