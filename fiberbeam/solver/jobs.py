"""The heavy loops as jobs of independent tasks, which any number of threads can share with the same result.

The solver's own thread posts a job and works through it. A helper takes tasks only while it is running, so a machine
that is busy with other things loses the helpers' share and no more.
"""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from fiberbeam.compiling.compiled import entry, inlined
from fiberbeam.compiling.linking import atomic_add, atomic_max, atomic_read, call
from fiberbeam.errors import ModelError
from fiberbeam.sections.bank import integrate_batch
from fiberbeam.solver import teams
from fiberbeam.solver.system import APART, CLAIMS, DONE, FAILED, LATE, TICKET, Workshop

DEFORM, INTEGRATE, GATHER, FACTORISE, FORWARD, BACKWARD = range(6)
_JOBS = 8
_FIBERS_A_THREAD = 20_000  # With fewer, passing data between cores costs what a second one gains.
_MOST_THREADS = 8
_SHORTEST_REST, _LONGEST_REST = 1e-4, 1.0


@inlined
def _tasks(shop: Workshop, job: int) -> int:
    return shop.bank.batches.size - 1 if job == INTEGRATE else shop.packs.teams.size


@inlined
def _patience(shop: Workshop) -> int:
    """How often a thread looks at the board before it takes the other to be away: a millisecond, or more if large."""
    return max(2_000_000, 8 * shop.bank.integrity.size)


@inlined
def _do(shop: Workshop, job: int, task: int, thread: int) -> None:
    progress, packs, bank = shop.progress[0], shop.packs, shop.bank
    if job == DEFORM:
        teams.deform(packs, task, shop.u, progress.corotational, bank.strain)
    elif job == INTEGRATE:
        integrate_batch(bank, task, thread)
    elif job == GATHER:
        teams.gather(packs, task, bank.force, shop.internal)
    elif job == FACTORISE:
        teams.condense(
            packs, task, bank.tangent, progress.shift, progress.corotational, shop.inertia, shop.diagonal, shop.pivots
        )
    for side in range(progress.sides if job >= FACTORISE else 0):
        if job == BACKWARD:
            teams.backward(packs, task, shop.sides[side], shop.pivots, progress.definite)
        else:
            teams.forward(packs, task, shop.sides[side], side)


@entry
def work(shop: Workshop, ticket: int, thread: int) -> None:
    """Do this thread's share of a job's tasks in rising order, then take over others' from their far end."""
    job, board, threads = ticket % _JOBS, shop.board, shop.bank.scratch.shape[0]
    tasks, done = _tasks(shop, job), 0
    first, own = tasks * thread // threads, tasks * (thread + 1) // threads - tasks * thread // threads
    for turn in range(tasks):
        task = first + turn if turn < own else (first + own - 1 - turn) % tasks
        if threads == 1 or atomic_max(board, CLAIMS + APART * task, ticket) < ticket:
            _do(shop, job, task, thread)
            done += 1
        elif turn >= own and (thread > 0 or threads == 2):
            break
    if threads > 1 and done > 0:
        atomic_add(board, DONE, done)


@inlined
def run(shop: Workshop, job: int) -> None:
    """Post a job, work on it, and wait for the tasks that helpers have taken."""
    board, shared = shop.board, shop.bank.scratch.shape[0] > 1
    ticket = (board[TICKET] // _JOBS + 1) * _JOBS + job
    if shared:
        board[DONE] = 0
        atomic_max(board, TICKET, ticket)
    call(shop.progress[0].work, (shop, ticket, 0))
    looks = 0
    while shared and atomic_read(board, DONE, 0) < _tasks(shop, job):
        looks += 1
        if atomic_read(board, FAILED, 0):
            raise RuntimeError("another thread of the solver failed")
    if looks > _patience(shop):
        atomic_add(board, LATE, 1)


@entry
def _help(shop: Workshop, thread: int) -> None:
    seen, idle, late = 0, 0, atomic_read(shop.board, LATE, 0)
    while idle < _patience(shop) and atomic_read(shop.board, LATE, 0) == late:
        ticket = atomic_read(shop.board, TICKET, 0)
        idle = idle + 1 if ticket == seen else 0
        if ticket != seen:
            seen = ticket
            call(shop.progress[0].work, (shop, ticket, thread))


def threads_for(fibers: int) -> int:
    """As many as the model can keep busy, up to the cores that this process may use or `FIBERBEAM_THREADS`."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    asked = os.environ.get("FIBERBEAM_THREADS", "").strip() or str(_MOST_THREADS)
    if not asked.isdecimal() or int(asked) < 1:
        raise ModelError(f"FIBERBEAM_THREADS is {asked!r}; set it to a whole number of 1 or more, or unset it")
    return max(min(int(asked), cores, fibers // _FIBERS_A_THREAD), 1)


@contextmanager
def helpers(shop: Workshop) -> Iterator[None]:
    """Keep the other threads looking for jobs."""
    finished, errors = threading.Event(), list[Exception]()

    def serve(thread: int) -> None:
        rest = _SHORTEST_REST
        while not finished.wait(rest):
            began = time.perf_counter()
            try:
                _help(shop, thread)
            except Exception as error:
                errors.append(error)
                shop.board[FAILED] = 1
                return
            # It comes back when either thread has lost its core. If that was soon, helping only hinders.
            crowded = time.perf_counter() - began < 0.02
            rest = min(4 * rest, _LONGEST_REST) if crowded else _SHORTEST_REST

    crew = [threading.Thread(target=serve, args=(n,), daemon=True) for n in range(1, shop.bank.scratch.shape[0])]
    for thread in crew:
        thread.start()
    try:
        yield
    finally:
        finished.set()
        for thread in crew:
            thread.join()
        if errors:
            raise errors[0]
