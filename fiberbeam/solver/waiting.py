"""Waiting for compiled code while still showing progress and answering Ctrl-C."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from fiberbeam.compiling.compiled import Record

_SECONDS_BETWEEN_REPORTS = 0.2


def wait_for[T](work: Callable[[], T], progress: Record, report: Callable[[], None]) -> T:
    """Do the `work` on another thread, since Python handles signals only on this one, and only between its own steps.

    One load step can take minutes, so the solver looks at `progress.interrupted` whenever it finds the forces.
    """
    with ThreadPoolExecutor(1) as thread:
        try:
            future = thread.submit(work)
            while wait([future], _SECONDS_BETWEEN_REPORTS).not_done:
                report()
        except BaseException:
            progress.interrupted = True
            raise
    return future.result()
