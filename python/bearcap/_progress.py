"""What long calls show while they run."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any

# A solve shows its bracket once it has run for this long.
PATIENCE_SECONDS = 2.0

_shows_brackets = ContextVar("shows_brackets", default=False)


@contextmanager
def progress_bar(
    total: int | None, *, shown: bool, done: int = 0, unit: str = "realisations"
) -> Iterator[Callable[[int], object]]:
    """Gives a function to call with the count finished. Pipes and files get no bar."""
    if not shown:
        yield lambda _: None
        return
    from tqdm.auto import tqdm

    with tqdm(
        total=total, initial=done, unit=f" {unit}", disable=None, leave=False, delay=0.3
    ) as bar:
        yield lambda finished: bar.update(finished - bar.n)


@contextmanager
def showing_brackets(shown: bool) -> Iterator[None]:
    """For the solve that a user asked for, and not those within other work."""
    token = _shows_brackets.set(shown)
    try:
        yield
    finally:
        _shows_brackets.reset(token)


@contextmanager
def closing_bracket(unit: str) -> Iterator[Callable[[Mapping[str, Any]], None] | None]:
    """Gives a function to call with limit analysis's latest step, or None if nothing is shown."""
    started = time.perf_counter()
    lines: list[Any] = []

    def show(step: Mapping[str, Any]) -> None:
        if time.perf_counter() - started < PATIENCE_SECONDS:
            return
        text = f"{step['lower']:.5g} to {step['upper']:.5g}{unit} on {step['elements']:,} elements"
        if not lines:
            from tqdm.auto import tqdm

            line = tqdm(desc=text, bar_format="limit analysis: {desc}", disable=None, leave=False)
            lines.append(stack.enter_context(line))
        lines[0].set_description_str(text)

    with ExitStack() as stack:
        yield show if _shows_brackets.get() else None
