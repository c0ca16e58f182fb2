"""Handing work to a Dask client or a `concurrent.futures` executor, which does the scheduling."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from typing import Any, Protocol, TypeVar

from bearcap import _checks as check

T = TypeVar("T")

# Enough that no worker waits while an earlier, slower task holds up the results.
TASKS_PER_WORKER = 3


class Executor(Protocol):
    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Any: ...


def checked_executor(executor: object) -> Executor | None:
    if executor is None or callable(getattr(executor, "submit", None)):
        return executor  # type: ignore[return-value]
    raise check.refusal("executor", executor, "a Dask client or a concurrent.futures executor")


def worker_count(executor: Executor) -> int:
    """How many tasks it can run now. A Dask cluster may grow or shrink."""
    client = getattr(executor, "_client", executor)
    if hasattr(client, "nthreads"):
        return max(int(sum(client.nthreads().values())), 1)
    return getattr(executor, "_max_workers", None) or os.cpu_count() or 1


def results_in_order(
    executor: Executor, function: Callable[..., T], tasks: Iterable[tuple[Any, ...]]
) -> Generator[T, None, None]:
    """`function(*task)` for each task. Tasks are taken lazily, and closing cancels the rest.

    `function` may run in a forked process, so it must not use Polars.
    """
    pending: deque[Any] = deque()
    try:
        for task in tasks:
            pending.append(executor.submit(function, *task))
            while pending and (
                pending[0].done() or len(pending) >= TASKS_PER_WORKER * worker_count(executor)
            ):
                yield pending[0].result()
                pending.popleft()
        while pending:
            yield pending[0].result()
            pending.popleft()
    finally:
        for future in pending:
            future.cancel()
