"""Timing, and running each measurement in a process of its own."""

import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
_ONE_THREAD = dict.fromkeys(("FIBERBEAM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_PATIENCE = 1.5


def fastest[T](work: Callable[[], T], repeat: int) -> tuple[float, T]:
    """The best time of `repeat` runs, or of as many as start within `_PATIENCE`, and the last one's value."""
    times: list[float] = []
    while True:
        start = time.perf_counter()
        value = work()
        times.append(time.perf_counter() - start)
        if len(times) >= repeat or sum(times) > _PATIENCE:
            return min(times), value
        del value  # It would count towards the next run's peak memory.


def peak_memory() -> float:
    """This process's greatest resident size in MB; NaN outside Linux. `getrusage` would include the parent's."""
    status = Path("/proc/self/status")
    return float(status.read_text().split("VmHWM:")[1].split()[0]) * 1024e-6 if status.exists() else float("nan")


def python(arguments: Sequence[str], environment: Mapping[str, str] | None = None) -> None:
    """Run Python quietly at the top of the repository, on one thread unless `environment` says otherwise."""
    variables = {**os.environ, **_ONE_THREAD, **(environment or {})}
    done = subprocess.run([sys.executable, *arguments], cwd=ROOT, env=variables, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"python {' '.join(arguments)} ended with status {done.returncode}:\n{done.stderr[-2000:]}")


def isolated[T](function: Callable[..., T], *arguments: Any, environment: Mapping[str, str] | None = None) -> T:
    """Call a module-level function in a new process."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "call")
        file.write_bytes(pickle.dumps((function, arguments)))
        python(["-c", f"import sys, {__name__} as m; m._answer(sys.argv[1])", str(file)], environment)
        return pickle.loads(file.read_bytes())


def _answer(name: str) -> None:
    function, arguments = pickle.loads(Path(name).read_bytes())
    Path(name).write_bytes(pickle.dumps(function(*arguments)))
