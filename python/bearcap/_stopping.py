"""Stopping a solve where Ctrl-C does not reach: on another thread, or in another process."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from contextvars import ContextVar

_is_unwanted: ContextVar[Callable[[], bool]] = ContextVar("is_unwanted", default=lambda: False)


@contextmanager
def stopping_when(is_unwanted: Callable[[], bool]) -> Iterator[None]:
    token = _is_unwanted.set(is_unwanted)
    try:
        yield
    finally:
        _is_unwanted.reset(token)


def raise_if_stopped() -> None:
    """The core calls this ten times a second, on the thread that began its work."""
    if _is_unwanted.get()():
        raise CancelledError("the call that asked for this work has ended")
