"""Tasks for workers to run."""

import os
import time
from pathlib import Path

COPIED = False


def obey(job, progress):
    if job == "raise":
        raise ZeroDivisionError("as asked")
    if job == "die":
        time.sleep(0.5)  # Dask does not replace a worker that dies while it is still being started.
        os._exit(9)
    if isinstance(job, Path) and not job.exists():  # Dies the first time only.
        job.touch()
        os._exit(9)
    return {"status": "completed", "pid": os.getpid(), "threads": os.environ.get("FIBERBEAM_THREADS")}


def linger(job, progress):
    """Half done, for ever. It leaves its process's number in the folder `job`."""
    (job / str(os.getpid())).touch()
    while True:
        progress(0.5)
        time.sleep(0.01)


def look_around(job, progress):
    from threadpoolctl import threadpool_info

    return {"copied": COPIED, "threads": max(pool["num_threads"] for pool in threadpool_info())}


def nothing(*_):
    return None
