"""Running cases on this machine's cores.

Each worker has an executor of its own. A shared one gives up all its work when any worker dies, and cannot tell
which case was to blame.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import Any

from fiberbeam.errors import ModelError
from fiberbeam.studies.batch.work import ONE_THREAD, Outcome, Task, failure, killed

_STARTING = threading.Lock()
_MOST_FAILED_STARTS = 3


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _as_workers_see_it() -> Iterator[None]:
    """A new worker would run the user's script again, unless the script is hidden. It inherits the environment."""
    with _STARTING:
        main, before = sys.modules["__main__"], {name: os.environ.get(name) for name in ONE_THREAD}
        try:
            sys.modules["__main__"] = ModuleType("__main__")
            os.environ.update(ONE_THREAD)
            yield
        finally:
            sys.modules["__main__"] = main
            for name, value in before.items():
                if value is None:
                    os.environ.pop(name, None)
                else:
                    os.environ[name] = value


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A worker inherits this, so Ctrl-C cannot catch it half started. Here, the signal arrives when the block ends."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _set_up(module: str) -> None:
    """The parent alone answers Ctrl-C, and no worker outlives it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
    import_module(module)


class _Worker:
    def __init__(self, module: str) -> None:
        self.jobs: deque[tuple[str, Future[Outcome]]] = deque()
        self._executor = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
        with _as_workers_see_it(), _deaf_to_ctrl_c():
            others = set(multiprocessing.active_children())
            self.started = self._executor.submit(_set_up, module)
            self._processes = set(multiprocessing.active_children()) - others

    def give(self, name: str, task: Task, job: Any) -> None:
        try:
            future = self._executor.submit(task, job)
        except BrokenExecutor as error:
            future = Future()
            future.set_exception(error)
        self.jobs.append((name, future))

    def stop(self) -> None:
        for process in self._processes:
            process.kill()
        self._executor.shutdown()


def run_locally(
    task: Task, jobs: Mapping[str, Any], workers: int, prepare: Callable[[], None], module: str = "fiberbeam.runner"
) -> Generator[tuple[str, Outcome], None, None]:
    """Give each job's name and outcome as it ends. `prepare` runs here while the workers import `module`."""
    waiting, failed_starts = deque(jobs), 0
    tried: set[str] = set()
    team: list[_Worker] = []
    try:
        team.extend(_Worker(module) for _ in range(workers))
        prepare()
        while waiting or any(worker.jobs for worker in team):
            for worker in team:
                # A second job saves a worker from waiting on us, but near the end another may be free sooner.
                while waiting and len(worker.jobs) < (2 if len(waiting) > 2 * workers else 1):
                    name = waiting.popleft()
                    worker.give(name, task, jobs[name])
            wait([worker.jobs[0][1] for worker in team if worker.jobs], timeout=1, return_when=FIRST_COMPLETED)
            for place, worker in enumerate(team):
                if not (worker.jobs and worker.jobs[0][1].done()):
                    continue
                name, future = worker.jobs.popleft()
                if not isinstance(error := future.exception(), BrokenExecutor):
                    failed_starts = 0
                    yield name, failure(error) if error else future.result()
                    continue
                worker.stop()
                waiting.extendleft(queued for queued, _ in worker.jobs)
                if worker.started.exception():
                    failed_starts += 1
                    if failed_starts >= _MOST_FAILED_STARTS * workers:
                        raise ModelError("workers: worker processes die as they start here; ask for one worker")
                    waiting.appendleft(name)
                elif name in tried:
                    yield name, killed()
                else:
                    tried.add(name)
                    waiting.appendleft(name)
                team[place] = _Worker(module)
    finally:
        for worker in team:
            worker.stop()
