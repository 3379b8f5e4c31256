"""Tasks for workers to run."""

import os
from pathlib import Path

COPIED = False


def obey(job):
    if job == "raise":
        raise ZeroDivisionError("as asked")
    if job == "die":
        os._exit(9)
    if isinstance(job, Path) and not job.exists():  # Dies the first time only.
        job.touch()
        os._exit(9)
    return {"status": "completed", "pid": os.getpid(), "threads": os.environ.get("FIBERBEAM_THREADS")}


def look_around(job):
    from threadpoolctl import threadpool_info

    return {"copied": COPIED, "threads": max(pool["num_threads"] for pool in threadpool_info())}


def nothing():
    return None
