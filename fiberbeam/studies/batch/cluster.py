"""Running cases on a Dask cluster. Results come back to the client, so the machines need share no disk."""

import os
import sys
import time
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any

lazy from distributed import KilledWorker, as_completed

from fiberbeam.errors import ModelError
from fiberbeam.studies.batch.store import SOURCE
from fiberbeam.studies.batch.work import ONE_THREAD, Outcome, Progress, Task, failure, killed
from fiberbeam.version import __version__

_SECONDS_TO_CONNECT = 10.0
_SECONDS_BETWEEN_POLLS = 0.02
_MOST_SUBMITTED = 5000
_SAME_VERSION = "install the same fiberbeam on every worker"


def _version() -> str:
    """With the source's digest, since a worker's answers are saved under the client's."""
    return f"{__version__} (source {SOURCE})"


def _on_worker(version: str, task: Callable[..., Any], *arguments: Any) -> Any:
    """Every case checks the version, since workers may join at any time."""
    if version != _version():
        raise RuntimeError(f"this worker has fiberbeam {_version()}, not {version}")
    os.environ["FIBERBEAM_THREADS"] = ONE_THREAD["FIBERBEAM_THREADS"]
    return task(*arguments)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise ModelError('scheduler: Dask is not installed; in a clone, run pip install ".[cluster]"') from None
    try:
        return Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise ModelError(
            f"scheduler: cannot reach a Dask scheduler at {address!r} ({error}); "
            "give the address that `dask scheduler` prints, such as tcp://HOST:8786"
        ) from None


def _prepare_machines(client: Any, prepare: Callable[[], None]) -> None:
    """One worker on each machine compiles, and the others there read its cache."""
    addresses = list(client.nthreads())
    if not addresses:
        print("fiberbeam: the scheduler has no workers yet. Waiting for one; Ctrl-C stops.", file=sys.stderr)
    for future in [
        client.submit(_on_worker, _version(), prepare, workers=[address], allow_other_workers=True, pure=False)
        for address in {address.rpartition(":")[0]: address for address in addresses}.values()
    ]:
        try:
            future.result()
        except KilledWorker:
            continue
        except Exception as error:
            raise ModelError(f"scheduler: the cluster cannot run fiberbeam ({error}); {_SAME_VERSION}") from None


def run_on_cluster(
    task: Task, jobs: Mapping[str, Any], address: str, prepare: Callable[[], None], running: Progress
) -> Generator[tuple[str, Outcome]]:
    """Give each job's name and outcome as it ends. While it waits, `running` is called with zero."""
    with _connect(address) as client:
        _prepare_machines(client, prepare)
        suspects = []
        for name, outcome in _outcomes(client, task, jobs, running):
            if outcome["status"] == "killed":
                suspects.append(name)
            else:
                yield name, outcome
        # Dask also blames the jobs that were queued on a worker that died, so each is tried again alone.
        for name in suspects:
            yield from _outcomes(client, task, {name: jobs[name]}, running)


def _outcomes(client: Any, task: Task, jobs: Mapping[str, Any], running: Progress) -> Generator[tuple[str, Outcome]]:
    waiting, names, finishing = iter(jobs), {}, as_completed(loop=client.loop)

    def submit(most: int) -> None:
        for name in islice(waiting, most):
            future = client.submit(_on_worker, _version(), task, jobs[name], None, pure=False)
            names[future.key] = name
            finishing.add(future)

    submit(_MOST_SUBMITTED)
    while not finishing.is_empty():
        if not finishing.has_ready():
            time.sleep(_SECONDS_BETWEEN_POLLS)
            running(0.0)
            continue
        future = next(finishing)
        try:
            outcome = future.result()
        except KilledWorker:
            outcome = killed()
        except (CancelledError, OSError) as error:
            raise ModelError(
                f"scheduler: the cluster was lost ({type(error).__name__}); start it and run the study again"
            ) from None
        except Exception as error:
            outcome = failure(error)
        yield names.pop(future.key), outcome
        future.release()
        submit(1)
