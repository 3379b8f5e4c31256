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
lazy import threadpoolctl

from fiberbeam.errors import ModelError
from fiberbeam.studies.batch.work import ONE_THREAD, REPORT_EVERY, Outcome, Progress, Task, failure, killed, throttled

_STARTING = threading.Lock()
_MOST_FAILED_STARTS = 3
_FILES_A_WORKER, _SPARE_FILES = 3, 32
_CHANGED_VARIABLES = *ONE_THREAD, "KMP_DUPLICATE_LIB_OK"  # Importing threadpoolctl sets the last.


def cores() -> int:
    return os.process_cpu_count() or 1


def most_workers() -> int:
    """Each holds files open here, and the usual limit on those is too low for the largest machines."""
    if sys.platform == "win32" or (limit := os.sysconf("SC_OPEN_MAX")) < 0:  # There is none.
        return sys.maxsize
    return max(1, (limit - psutil.Process().num_fds() - _SPARE_FILES) // _FILES_A_WORKER)


def _may_fork() -> bool:
    """A copy of this process starts at once, where a new one takes as long as several cases.

    It is safe only on Linux, and only while no other thread could be holding a lock. That includes those that
    Python does not know, such as Numba's, OpenMP's or a host application's. OpenBLAS stops its own before a fork.
    """
    if sys.platform != "linux" or threading.active_count() > 1:
        return False
    blas_threads = 0
    for library in threadpoolctl.ThreadpoolController().select(internal_api="openblas").lib_controllers:
        if library.threading_layer == "pthreads":
            # This restarts any that a fork stopped. Otherwise, other threads would be counted as these.
            library.set_num_threads(library.num_threads)
            blas_threads += library.num_threads - 1
    for _ in range(5):  # A thread that has just ended is still counted for a moment.
        if psutil.Process().num_threads() <= 1 + blas_threads:
            return True
        time.sleep(0.01)
    return False


@contextmanager
def _worker_environment() -> Iterator[None]:
    """A new worker would run the user's script again, unless the script is hidden. It inherits the environment."""
    with _STARTING:
        main, before = sys.modules["__main__"], {name: os.environ.get(name) for name in _CHANGED_VARIABLES}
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
def _ctrl_c_blocked() -> Iterator[None]:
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
                outcome = pickle.dumps(task(pickle.loads(job), throttled(pipe.send)))
            except Exception as error:
                outcome = pickle.dumps(failure(error))
            pipe.send_bytes(outcome)


class _Worker:
    """It sends None once it has started, and then for each job the share done, now and then, and the outcome."""

    def __init__(self, task: Task, module: str, forks: bool) -> None:
        self.job: str | None = None
        self.has_started, self.share = False, 0.0
        context: Any = multiprocessing.get_context("fork" if forks else "spawn")
        self.pipe, child_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(child_end, task, module), daemon=True)
        with child_end:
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


def _start_workers(pool: list[_Worker], count: int, task: Task, module: str) -> None:
    with _worker_environment(), ExitStack() as stack:
        if forks := _may_fork():
            stack.enter_context(threadpoolctl.threadpool_limits(1))
        elif sys.platform != "win32":
            resource_tracker.ensure_running()  # Starting later, it would let Ctrl-C through.
        for _ in range(count):
            with _ctrl_c_blocked():  # Until it is in the pool, which is stopped whole.
                pool.append(_Worker(task, module, forks))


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
    pool: list[_Worker] = []
    try:
        with _worker_environment():
            forks = _may_fork()
        if not forks:
            _start_workers(pool, workers, task, module)
        prepare()
        while waiting or any(worker.job is not None for worker in pool):
            if waiting and len(pool) < workers:
                _start_workers(pool, workers - len(pool), task, module)
            ended: list[tuple[str, Outcome]] = []
            ready = wait([worker.pipe for worker in pool], timeout=REPORT_EVERY)
            for worker in [worker for worker in pool if worker.pipe in ready]:
                name = worker.job
                try:
                    message, worker.has_started = worker.pipe.recv(), True
                except EOFError, OSError:
                    pool.remove(worker)
                    worker.stop()
                    if not worker.has_started:
                        failed_starts += 1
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
                if isinstance(message, float):
                    worker.share = message
                elif name is not None:
                    worker.job, worker.share, failed_starts = None, 0.0, 0
                    ended.append((name, message))
            for worker in pool:  # First, so that none waits while the outcomes are saved.
                while waiting and worker.has_started and worker.job is None:
                    name = waiting.popleft()
                    try:
                        worker.give(name, pickle.dumps(jobs[name]))
                    except Exception as error:
                        ended.append((name, failure(error)))
            yield from ended
            running(sum(worker.share for worker in pool))
    finally:
        for worker in pool:  # All first, since each takes a while to give back its memory.
            worker.kill()
        for worker in pool:
            worker.stop()
