"""The progress bar of long calls."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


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
