"""What surrounds each task on a worker. Nothing here may use Polars."""

import platform
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from bearcap import _core
from bearcap._stopping import raise_if_stopped, stopping_when
from bearcap.errors import InputError

T = TypeVar("T")


def run_task(version: str, stop_file: str, function: Callable[..., T], *arguments: Any) -> T:
    """`function(*arguments)`, for a caller with this version. It stops once it is unwanted.

    Callers of other releases reach this by its name and first argument, so keep both.
    """
    if version != _core.__version__:
        raise InputError(
            f"a worker on {platform.node()} has bearcap {_core.__version__}, and the calling "
            f"process has {version}. Their results may differ, so install one version on both"
        )
    with stopping_when(lambda: _exists(stop_file) or _is_cancelled_by_dask()):
        raise_if_stopped()
        return function(*arguments)


def thread_count() -> int:
    return _core.default_threads()


def _exists(file: str) -> bool:
    try:
        return Path(file).exists()
    except OSError:
        # It is in another user's folder, or another system's.
        return False


def _is_cancelled_by_dask() -> bool:
    """Dask marks a running task as cancelled, and leaves it to run."""
    if (distributed := sys.modules.get("distributed")) is None:
        return False
    try:
        worker = distributed.get_worker()
        return bool(worker.state.tasks[worker.get_current_task()].state == "cancelled")
    except (ValueError, KeyError, AttributeError):
        # This thread is not running a task of Dask's.
        return False
