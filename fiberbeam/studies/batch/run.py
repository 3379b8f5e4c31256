"""From a model and a list of changes to a list of cases."""

import numbers
import os
import sys
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from functools import partial
from multiprocessing import current_process
from pathlib import Path
from typing import Any

from fiberbeam.errors import ModelError
from fiberbeam.model.files.loading import Source, load
from fiberbeam.model.model import Model
from fiberbeam.results.case import Case
from fiberbeam.solver.forecast import cost_of_cases, forewarn
from fiberbeam.studies.batch import meshes, work
from fiberbeam.studies.batch.cluster import run_on_cluster
from fiberbeam.studies.batch.local import cores, most_workers, run_locally
from fiberbeam.studies.batch.own_laws import for_workers
from fiberbeam.studies.batch.store import Store, fingerprint

_MOST_WORKERS = 1024
_MOST_OF_A_RUNNING_CASE = 0.95  # Its summary is still to come.


def run_cases(
    model: Source,
    changes: Sequence[Mapping[str, Any]],
    out: str | os.PathLike[str] | None,
    workers: int | None,
    scheduler: str | None,
    progress: Callable[[float], None] | None,
    checked: Callable[[Mapping[str, Any]], Model] | None = None,
) -> tuple[list[Case], bool]:
    """The cases in order, and whether Ctrl-C cut them short. Cases with equal models share one run.

    `checked` is a quicker way from a change to its model.
    """
    _check_workers(workers, scheduler)
    store, names = Store(None if out is None else Path(out)), []
    jobs: dict[str, Model] = {}
    outcomes: dict[str, work.Outcome] = {}
    for number, change in enumerate(changes):
        try:
            changed = checked(change) if checked else load(model, change)
        except ModelError as error:
            outcomes[name := str(number)] = {"status": "invalid", "message": str(error)}
        else:
            jobs[name := fingerprint(changed)] = changed
        names.append(name)
    if not jobs:
        raise ModelError(f"no case is a valid model. The first:\n{outcomes[names[0]]['message']}")
    total, interrupted = len(jobs), False
    for name in list(jobs):
        if saved := store.read(name):
            outcomes[name] = saved | {"reused": True}
            del jobs[name]
    done, shown = total - len(jobs), 0.0

    def report(running: float) -> None:
        nonlocal shown
        shown = max(shown, (done + _MOST_OF_A_RUNNING_CASE * running) / total)  # A retried case starts anew.
        if progress:
            progress(shown)

    try:
        with closing(_outcomes(jobs, workers, scheduler, work.throttled(report))) as finishing:
            for name, outcome in finishing:
                outcomes[name], done = outcome, done + 1
                if "summary" in outcome:  # An error or a dead worker may be the machine's fault, so it is tried again.
                    store.save(name, outcome)
                report(0.0)
    except KeyboardInterrupt:
        interrupted = True
    not_run: work.Outcome = {"status": "not_run", "message": "The study was interrupted."}
    cases = [Case(number=n + 1, changes=changes[n], **outcomes.get(name, not_run)) for n, name in enumerate(names)]
    return cases, interrupted


def _check_workers(workers: object, scheduler: object) -> None:
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise ModelError("scheduler: give its address as text, such as 'tcp://HOST:8786'")
    if workers is None:
        return
    if scheduler:
        raise ModelError("workers: a cluster has its own workers; give either workers or scheduler")
    if isinstance(workers, bool) or not isinstance(workers, numbers.Integral) or not 1 <= int(workers) <= _MOST_WORKERS:
        raise ModelError(f"workers: give a whole number from 1 to {_MOST_WORKERS}, or leave it out to use every core")


def _outcomes(
    jobs: Mapping[str, Model], workers: int | None, scheduler: str | None, running: work.Progress
) -> Generator[tuple[str, work.Outcome]]:
    if not jobs:
        return
    prepare = partial(work.warm_up, {control for model in jobs.values() for control in _controls(model)})
    workers = 1 if scheduler or _cannot_start_processes() else min(workers or cores(), len(jobs), most_workers())
    try:
        whole = cost_of_cases(list(jobs.values()), workers, meshes.shared_mesh)
        if scheduler:  # Its size and its memory are not known here.
            forewarn(whole._replace(memory=0.0), what="on one core, this study")
            yield from run_on_cluster(work.solve, for_workers(jobs), scheduler, prepare, running)
            return
        forewarn(whole, what=f"with {workers} {'worker' if workers == 1 else 'workers'}, this study")
        if workers == 1:
            yield from ((name, _solve_here(model, running)) for name, model in jobs.items())
        else:
            yield from run_locally(work.solve, for_workers(jobs), workers, prepare, running)
    finally:
        meshes.forget()


def _solve_here(model: Model, running: work.Progress) -> work.Outcome:
    """An error in the caller's `progress` ends the study, as it does with workers. It is no fault of the case."""
    errors: list[Exception] = []

    def report(share: float) -> None:
        try:
            running(share)
        except Exception as error:
            errors.append(error)
            raise

    outcome = work.solve(model, report)
    if errors:
        raise errors[0]
    return outcome


def _controls(model: Model) -> list[str]:
    if model.removal:
        return [model.removal.method]
    if model.panel:
        return ["displacement"]
    return [model.beam.control] if model.beam else [stage.control for stage in model.stages]


def _cannot_start_processes() -> bool:
    """True in a worker of the user's own pool, and in a frozen application, which would start itself again."""
    return current_process().daemon or getattr(sys, "frozen", False)
