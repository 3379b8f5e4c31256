"""Running cases on this machine's cores.

Each worker has a pipe of its own. A shared pool gives up all its work when any worker dies, and cannot tell which
case was to blame.
"""

import gc
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from multiprocessing import resource_tracker
from multiprocessing.connection import wait
from types import ModuleType
from typing import Any

import psutil

from fiberbeam.errors import ModelError
from fiberbeam.studies.batch.work import ONE_THREAD, PULSE, Outcome, Progress, Task, failure, killed, now_and_then

_STARTING = threading.Lock()
_MOST_FAILED_STARTS = 3
_FILES_A_WORKER, _SPARE_FILES = 3, 32
_CHANGED = *ONE_THREAD, "KMP_DUPLICATE_LIB_OK"  # Importing threadpoolctl sets the last.


def cores() -> int:
    return os.process_cpu_count() or 1


def most_workers() -> int:
    """Each holds files open here, and the usual limit on those is too low for the largest machines."""
    if sys.platform == "win32":
        return sys.maxsize
    if (limit := os.sysconf("SC_OPEN_MAX")) < 0:  # There is none.
        return sys.maxsize
    return max(1, (limit - psutil.Process().num_fds() - _SPARE_FILES) // _FILES_A_WORKER)


def _may_fork() -> bool:
    """A copy of this process starts at once, where a new one takes as long as several cases.

    It is safe only on Linux, and only while no other thread could be holding a lock. That includes those that
    Python does not know, such as Numba's, OpenMP's or a host application's. OpenBLAS stops its own before a fork.
    """
    if sys.platform != "linux" or threading.active_count() > 1:
        return False
    harmless = 0
    for pool in import_module("threadpoolctl").ThreadpoolController().select(internal_api="openblas").lib_controllers:
        if pool.threading_layer == "pthreads":
            pool.set_num_threads(pool.num_threads)  # Restarts any that a fork stopped, or others would pass for them.
            harmless += pool.num_threads - 1
    for _ in range(5):  # A thread that has just ended is still counted for a moment.
        if psutil.Process().num_threads() <= 1 + harmless:
            return True
        time.sleep(0.01)
    return False


@contextmanager
def _as_workers_see_it() -> Iterator[None]:
    """A new worker would run the user's script again, unless the script is hidden. It inherits the environment."""
    with _STARTING:
        main, before = sys.modules["__main__"], {name: os.environ.get(name) for name in _CHANGED}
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


def _serve(pipe: Any, task: Task, module: str) -> None:
    """The parent alone answers Ctrl-C, and no worker outlives it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
    import_module(module)
    gc.freeze()  # The collector need not look through the modules again.
    with suppress(EOFError, OSError):  # The parent has gone.
        pipe.send(None)
        while job := pipe.recv_bytes():
            try:
                outcome = pickle.dumps(task(pickle.loads(job), now_and_then(pipe.send)))
            except Exception as error:
                outcome = pickle.dumps(failure(error))
            pipe.send_bytes(outcome)


class _Worker:
    """It sends None once it has started, and then for each job the share done, now and then, and the outcome."""

    def __init__(self, task: Task, module: str, forks: bool) -> None:
        self.job: str | None = None
        self.has_started, self.share = False, 0.0
        context: Any = multiprocessing.get_context("fork" if forks else "spawn")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, task, module), daemon=True)
        with theirs:
            self._process.start()

    def give(self, name: str, job: bytes) -> None:
        self.job = name
        with suppress(OSError):  # It has died, which the next reading finds.
            self.pipe.send_bytes(job)

    def kill(self) -> None:
        self._process.kill()

    def stop(self) -> None:
        self.kill()
        self._process.join()
        self._process.close()
        self.pipe.close()


def _hire(team: list[_Worker], count: int, task: Task, module: str) -> None:
    with _as_workers_see_it(), ExitStack() as stack:
        if forks := _may_fork():
            stack.enter_context(import_module("threadpoolctl").threadpool_limits(1))
        elif sys.platform != "win32":
            resource_tracker.ensure_running()  # Starting later, it would let Ctrl-C through.
        for _ in range(count):
            with _deaf_to_ctrl_c():  # Until it is in the team, which is stopped whole.
                team.append(_Worker(task, module, forks))


def run_locally(
    task: Task,
    jobs: Mapping[str, Any],
    workers: int,
    prepare: Callable[[], None],
    running: Progress,
    module: str = "fiberbeam.runner",
) -> Generator[tuple[str, Outcome]]:
    """Give each job's name and outcome as it ends.

    `prepare` runs here: before the workers are copied from this process, or while new ones import `module`.
    `running` is told how many jobs' worth has been done of those that have not ended.
    """
    waiting, failed_starts = deque(jobs), 0
    tried: set[str] = set()
    team: list[_Worker] = []
    try:
        with _as_workers_see_it():
            forks = _may_fork()
        if not forks:
            _hire(team, workers, task, module)
        prepare()
        while waiting or any(worker.job is not None for worker in team):
            if waiting and len(team) < workers:
                _hire(team, workers - len(team), task, module)
            ended: list[tuple[str, Outcome]] = []
            heard = wait([worker.pipe for worker in team], timeout=PULSE)
            for worker in [worker for worker in team if worker.pipe in heard]:
                name = worker.job
                try:
                    said, worker.has_started = worker.pipe.recv(), True
                except EOFError, OSError:
                    team.remove(worker)
                    worker.stop()
                    failed_starts += not worker.has_started
                    if failed_starts >= _MOST_FAILED_STARTS * workers:
                        raise ModelError(
                            "workers: worker processes die as they start here; ask for one worker"
                        ) from None
                    if name in tried:
                        ended.append((name, killed()))
                    elif name is not None:
                        tried.add(name)
                        waiting.appendleft(name)
                    continue
                if isinstance(said, float):
                    worker.share = said
                elif name is not None:
                    worker.job, worker.share, failed_starts = None, 0.0, 0
                    ended.append((name, said))
            for worker in team:  # First, so that none waits while the outcomes are saved.
                while waiting and worker.has_started and worker.job is None:
                    name = waiting.popleft()
                    try:
                        worker.give(name, pickle.dumps(jobs[name]))
                    except Exception as error:
                        ended.append((name, failure(error)))
            yield from ended
            running(sum(worker.share for worker in team))
    finally:
        for worker in team:  # All first, since each takes a while to give back its memory.
            worker.kill()
        for worker in team:
            worker.stop()
