"""Loops of independent tasks, which any number of threads can share with the same result.

The calling thread posts a loop and works through it. Another takes tasks only while it is running, so a machine that
is busy with other things loses that thread's share and no more.
"""

import os
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Indices, entry, inlined, kernel
from fiberbeam.compiling.linking import address, atomic_add, atomic_max, atomic_read, call
from fiberbeam.compiling.shared import Shared
from fiberbeam.errors import ModelError

# The board: the posted loop, how often a thread was late, whether one failed, the finished tasks, and a claim for each.
# Those that different threads write are a cache line apart.
_APART = 16
_TICKET, _LATE, _FAILED, _DONE, _CLAIMS = 0, 1, 2, _APART, 2 * _APART
_MOST_THREADS = 8
_SHORTEST_REST, _LONGEST_REST = 1e-4, 1.0


class Pool(Shared):
    """The threads of some state, which has this as its field `pool`."""

    threads: int
    patience: int
    """How often a thread looks at the board before it takes the other to be away."""
    loops: Indices
    """The address of each loop's body, `body(state, task, thread)`."""
    tasks: Indices
    board: Indices


def new_pool(threads: int, tasks: Sequence[int], patience: int) -> Pool:
    """For loops with these numbers of tasks."""
    board = np.zeros(_CLAIMS + _APART * max(tasks), np.int64)
    return Pool(threads, patience, np.zeros(len(tasks), np.int64), np.array(tasks, np.int64), board)


def set_loops(state: Any, bodies: Sequence[Any]) -> None:
    state.pool.loops[:] = [address(body, state, 0, 0) for body in bodies]


@kernel
def _take_tasks(state: Any, ticket: int, thread: int) -> None:
    """Do this thread's share of the tasks in rising order, then take over others' from their far end."""
    pool, loop = state.pool, ticket % state.pool.loops.size
    tasks, threads, done = pool.tasks[loop], pool.threads, 0
    first, own = tasks * thread // threads, tasks * (thread + 1) // threads - tasks * thread // threads
    for turn in range(tasks):
        task = first + turn if turn < own else (first + own - 1 - turn) % tasks
        if threads == 1 or atomic_max(pool.board, _CLAIMS + _APART * task, ticket) < ticket:
            call(pool.loops[loop], (state, task, thread))
            done += 1
        elif turn >= own and (thread > 0 or threads == 2):
            break
    if threads > 1 and done > 0:
        atomic_add(pool.board, _DONE, done)


@kernel
def run(state: Any, loop: int) -> None:
    """Run one of the pool's loops to its end."""
    pool, board, looks = state.pool, state.pool.board, 0
    ticket = (board[_TICKET] // pool.loops.size + 1) * pool.loops.size + loop
    if pool.threads > 1:
        board[_DONE] = 0
        atomic_max(board, _TICKET, ticket)
    _take_tasks(state, ticket, 0)
    while pool.threads > 1 and atomic_read(board, _DONE, 0) < pool.tasks[loop]:
        looks += 1
        if atomic_read(board, _FAILED, 0):
            raise RuntimeError("another thread of the solver failed")
    if looks > pool.patience:
        atomic_add(board, _LATE, 1)


@inlined
def _is_on_time(pool: Pool, idle: int, late: int) -> bool:
    return idle < pool.patience and atomic_read(pool.board, _LATE, 0) == late


@entry
def _help(state: Any, thread: int) -> None:
    seen, idle, late = 0, 0, atomic_read(state.pool.board, _LATE, 0)
    while _is_on_time(state.pool, idle, late):
        ticket = atomic_read(state.pool.board, _TICKET, 0)
        idle = idle + 1 if ticket == seen else 0
        if ticket != seen:
            seen = ticket
            _take_tasks(state, ticket, thread)


def available_threads() -> int:
    """The cores that this process may use, or `FIBERBEAM_THREADS` if that is fewer."""
    asked = os.environ.get("FIBERBEAM_THREADS", "").strip() or str(_MOST_THREADS)
    if not asked.isdecimal() or int(asked) < 1:
        raise ModelError(f"FIBERBEAM_THREADS is {asked!r}; set it to a whole number of 1 or more, or unset it")
    return min(int(asked), os.process_cpu_count() or 1)


@contextmanager
def other_threads(state: Any) -> Iterator[None]:
    """Keep the pool's other threads looking for tasks."""
    finished, errors = threading.Event(), list[Exception]()

    def serve(thread: int) -> None:
        rest = _SHORTEST_REST
        while not finished.wait(rest):
            began = time.perf_counter()
            try:
                _help(state, thread)
            except Exception as error:
                errors.append(error)
                state.pool.board[_FAILED] = 1
                return
            # It returns when either thread has lost its core. If that was soon, the machine is busy, so back off.
            crowded = time.perf_counter() - began < 0.02
            rest = min(4 * rest, _LONGEST_REST) if crowded else _SHORTEST_REST

    others = [threading.Thread(target=serve, args=(n,), daemon=True) for n in range(1, state.pool.threads)]
    for thread in others:
        thread.start()
    try:
        yield
    finally:
        finished.set()
        for thread in others:
            thread.join()
        if errors:
            raise errors[0]
