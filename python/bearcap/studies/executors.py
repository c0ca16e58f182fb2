"""Handing work to a Dask client or a `concurrent.futures` executor, which does the scheduling."""

import functools
import os
import secrets
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Protocol, TypeVar

from bearcap import _checks as check
from bearcap import _core
from bearcap._forking import check_tables_work
from bearcap.errors import InputError, SolverError
from bearcap.studies.worker import run_task, thread_count

T = TypeVar("T")

# Enough that no worker waits while an earlier, slower task holds up the results.
TASKS_PER_WORKER = 3
# Once Polars is imported, Ctrl-C interrupts only a wait that has a time limit.
WAIT_SECONDS = 0.1


class Executor(Protocol):
    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Any: ...


class ExecutorError(SolverError, BrokenProcessPool):
    """A worker or a scheduler was lost. Programs that catch a pool's own error catch this too."""


def checked_executor(executor: object) -> Executor | None:
    """With or without one, it is this process that makes the tables."""
    check_tables_work()
    if executor is None or callable(getattr(executor, "submit", None)):
        return executor  # type: ignore[return-value]
    raise check.refusal("executor", executor, "a Dask client or a concurrent.futures executor")


def worker_count(executor: Executor) -> int:
    """How many tasks it can run now. A Dask cluster may grow or shrink."""
    client: Any = getattr(executor, "_client", executor)
    if not _is_dask_client(client):
        return getattr(executor, "_max_workers", None) or os.cpu_count() or 1
    with _blaming_the_executor():
        # Asking a scheduler that is gone would take half a minute.
        if client.status != "running":
            raise ConnectionError("the Dask client has no connection to its scheduler")
        return max(int(sum(client.nthreads().values())), 1)


def worker_threads(executor: Executor) -> int:
    """The threads that one of its workers takes by default."""
    (threads,) = results_in_order(executor, thread_count, [()])
    return threads


def results_in_order(
    executor: Executor, function: Callable[..., T], tasks: Iterable[tuple[Any, ...]]
) -> Generator[T, None, None]:
    """`function(*task)` for each task. Tasks are taken lazily, and closing stops the rest.

    `function` may run in a forked process, so it must not use Polars.
    """
    submit: Callable[..., Any] = executor.submit
    if _is_dask_client(executor):
        # Otherwise two like studies would share futures, and one could cancel the other's.
        submit = functools.partial(submit, pure=False)
    stop_file = _temporary_folder() / f"bearcap-stop-{secrets.token_hex(16)}"
    pending: deque[Any] = deque()
    try:
        for task in tasks:
            with _blaming_the_executor():
                pending.append(submit(run_task, _core.__version__, str(stop_file), function, *task))
            while pending and (
                pending[0].done() or len(pending) >= TASKS_PER_WORKER * worker_count(executor)
            ):
                yield _result(pending[0])
                pending.popleft()
        while pending:
            yield _result(pending[0])
            pending.popleft()
    finally:
        _stop(executor, list(pending), stop_file)


def _temporary_folder() -> Path:
    try:
        return Path(tempfile.gettempdir())
    except FileNotFoundError:
        # Nothing can be written. The study still runs, and its running tasks end by themselves.
        return Path.cwd()


def _is_dask_client(executor: object) -> bool:
    return hasattr(executor, "nthreads")


def _result(future: Any) -> Any:
    with _blaming_the_executor():
        woken = threading.Event()
        future.add_done_callback(lambda _: woken.set())
        while not future.done():
            woken.wait(WAIT_SECONDS)
            woken.clear()
        return future.result()


@contextmanager
def _blaming_the_executor() -> Iterator[None]:
    try:
        yield
    except (InputError, SolverError):
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}".splitlines()[0].rstrip(". :")
        raise ExecutorError(
            f"the executor gave no result ({cause}). Check that its scheduler and workers are "
            f"running, with enough memory and with bearcap {_core.__version__}"
        ) from error


def _stop(executor: Executor, futures: list[Any], stop_file: Path) -> None:
    """No pool can cancel a task that has begun, so those watch for a file until they have ended."""
    # A process pool that breaks while it holds a cancelled future hangs, before Python 3.12.
    if not isinstance(executor, ProcessPoolExecutor):
        for future in futures:
            # A client that has lost its scheduler may refuse.
            with suppress(Exception):
                future.cancel()
    running = [future for future in futures if not future.done()]
    if not running:
        return

    def remove_after_the_last(_: object) -> None:
        if all(future.done() for future in running):
            stop_file.unlink(missing_ok=True)

    with suppress(OSError):
        stop_file.touch()
        for future in running:
            future.add_done_callback(remove_after_the_last)
