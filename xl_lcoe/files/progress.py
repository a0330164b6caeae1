"""Long runs: a progress bar, and a way to wait for work that Ctrl+C could not stop otherwise."""

import contextlib
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

Counted = TypeVar("Counted")
Returned = TypeVar("Returned")
# These are in seconds.
_DELAY = 0.5  # before a bar is shown
_QUICK = 0.2  # work that ends within this needs no bar
_TICK = 0.1
_TIME_TO_STOP = 2


def progress(items: Sequence[Counted], unit: str) -> Iterable[Counted]:
    """The items, with a bar on standard error if that is a terminal and they take a while."""
    from tqdm import tqdm

    return tqdm(items, unit=f" {unit}", disable=None, delay=_DELAY, leave=False)


@contextlib.contextmanager
def waiting(what: str) -> Iterator[Callable[[], object]]:
    """A bar for work that cannot be counted. Call the function that it gives to show the time."""
    from tqdm import tqdm

    with tqdm(
        desc=what, bar_format="{desc}: {elapsed}", disable=None, delay=_DELAY, leave=False
    ) as bar:
        yield bar.update


def patiently(
    work: Callable[[], Returned], what: str, stop: Callable[[], object] | None = None
) -> Returned:
    """Do long work in another thread, so that this one can show progress and take Ctrl+C.

    `stop` is called on an interruption, to make the work end.
    """
    results: list[Returned] = []
    errors: list[BaseException] = []

    def run() -> None:
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=run, daemon=True)
    try:
        thread.start()
        thread.join(_QUICK)
        if thread.is_alive():
            with waiting(what) as tick:
                while thread.is_alive():
                    thread.join(_TICK)
                    tick()
    except BaseException:
        if stop:
            stop()
            thread.join(_TIME_TO_STOP)
        raise
    if errors:
        raise errors[0]
    return results[0]
