"""The measurements. Each yields its rows of the page and its targets, and every ratio comes from one sitting."""

import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from validation.benchmark import cases, fiber_loop, ours, peer
from validation.benchmark.cases import CASES, Case, Table
from validation.benchmark.isolate import fastest, isolated, python
from validation.benchmark.job import Run
from validation.benchmark.report import Row, Target, duration, times
from validation.benchmark.translate import translate

Found = Iterator[Row | Target]

AGREEMENT = 0.05
"""The greatest gap between the curves, over the peak. It allows for the peer's element, which is stiffer on a mesh."""
_STARTER = "models/frame.toml"
_RUNS: dict[str, Run] = {}


def _ours(model: Table, repeat: int, threads: int = 1) -> Run:
    """Several rows use the same run."""
    if (key := repr((model, threads))) not in _RUNS:
        _RUNS[key] = isolated(ours.run, model, repeat, environment={"FIBERBEAM_THREADS": str(threads)})
    return _RUNS[key]


def _typical(title: str, run: Run) -> Row:
    title += "" if run.finished else f", to its collapse at {run.x[-1]:.0f} mm"
    return Row("times", (title, f"{run.fibers:,}", run.steps, duration(run.seconds), f"{run.memory[1]:,.0f} MB"))


def gap(first: Run, second: Run) -> float:
    """The greatest distance between two curves, over the second's peak. Infinite if either stopped early."""
    if not (first.finished and second.finished):
        return float("inf")
    x, y = np.array(second.x[1:]), np.array(second.y[1:])
    return float(np.abs(np.interp(x, first.x, first.y) - y).max() / np.abs(y).max())


def compare(case: Case, repeat: int) -> Found:
    """Plain ratios of the times: the steps that fiberbeam adds earn it nothing."""

    def theirs(model: Table, repeat: int) -> Run:
        return isolated(peer.run, isolated(translate, model), case.settings, repeat)

    default, other = _ours(case.model, repeat), theirs(case.for_peer, repeat)
    taken = duration(other.seconds) + ("" if other.finished else f", and stops at {other.x[-1]:.0f} mm")
    ratios, laws = [other.seconds / default.seconds], "Nearest"
    same: tuple[str | None, ...] = None, None
    if case.plain:
        plain, twin = _ours(case.plain, repeat), case.hardening_twin
        if (apart := gap(_ours(twin, 1), theirs(twin, 1)) if twin else gap(plain, other)) > AGREEMENT:
            raise RuntimeError(f"{case.title}: a run stopped early, or the curves differ: the gap is {apart:.1%}")
        ratios += [other.seconds / plain.seconds, default.seconds / plain.seconds]
        laws, same = "Plain", (times(ratios[1]), f"{100 * apart:.1f} %")
    yield _typical(case.title, default)
    yield Row("comparison", (case.title, laws, taken, times(ratios[0]), *same))
    measures = "OpenSeesPy over the default laws", "OpenSeesPy over the plain laws", "default laws over plain"
    for measure, ratio, target, at_most in zip(measures, ratios, case.targets, (False, False, True), strict=False):
        if target:
            yield Target(f"{case.title}: {measure}", ratio, target, at_most)


def tune(case: Case, repeat: int) -> Iterator[str]:
    """The peer with each linear solver, then with each algorithm."""
    job = isolated(translate, case.for_peer)
    trials = [replace(case.settings, system=system) for system in peer.SYSTEMS]
    trials += [replace(case.settings, algorithm=algorithm) for algorithm in peer.ALGORITHMS]
    for settings in dict.fromkeys(trials):
        try:
            run = isolated(peer.run, job, settings, repeat)
            outcome = f"{duration(run.seconds)}, {'finished' if run.finished else f'stopped after {run.steps} steps'}"
        except RuntimeError:
            outcome = "crashed"
        yield f"{settings.system}, {settings.algorithm}: {outcome}"


def _ratio(measure: str, ratio: float, target: float, words: str, at_most: bool = False) -> Found:
    yield Row("scaling", (measure, f"{times(ratio)} {words}"))
    yield Target(measure, ratio, target, at_most)


def _taller(which: str, low: Run, high: Run) -> Found:
    more, less = (run.memory[1] - run.memory[0] for run in (high, low))
    yield from _ratio(f"Ten times the storeys, {which}: time", high.seconds / low.seconds, 15, "as long", True)
    yield from _ratio(f"Ten times the storeys, {which}: the run's own memory", more / less, 12, "as much", True)


def storeys(repeat: int) -> Found:
    yield from _taller("10 x 3 to 10 x 30", *(_ours(cases.frame(10, count), repeat) for count in (3, 30)))


def threads(repeat: int) -> Found:
    one, two = (_ours(CASES["frame_10x30"].model, repeat, count).seconds for count in (1, 2))
    yield from _ratio("Two threads, on the 10 x 30 pushdown", one / two, 1.6, "as fast")


def scan(repeat: int) -> Found:
    one, two = (isolated(ours.scan, _STARTER, workers) for workers in (1, 2))
    yield Row("times", ("Scan of the starter frame, 45 pushdowns on two cores", None, None, duration(two), None))
    yield from _ratio("Two workers, on that scan", one / two, 1.8, "as fast")


def start(repeat: int) -> Found:
    with tempfile.TemporaryDirectory() as folder:
        arguments = ["-m", "fiberbeam", "run", "models/su_b2.toml", "--no-plot", "--no-vtk", "--out", f"{folder}/b2"]
        cold, *warm = (fastest(lambda: python(arguments, {"NUMBA_CACHE_DIR": folder}), 1)[0] for _ in range(3))
    yield Row("times", ("`fiberbeam run` on a beam, with no pictures", None, None, duration(min(warm)), None))
    yield Row("times", ("The same for the first time, when it compiles", None, None, duration(cold), None))
    yield Target("First run with an empty cache, in seconds", cold, 20, True)


def fibers(repeat: int) -> Found:
    found = isolated(fiber_loop.limits, cases.frame(10, 30, target=100, steps=10))
    yield Row("scaling", ("Updating one fiber of the 10 x 30 frame", f"{1e9 * found.measured:.1f} ns"))
    arithmetic = f"{found.arithmetic / found.measured:.0%} of {found.operations_a_second / 1e9:.0f} GFLOP/s"
    memory = f"{found.memory / found.measured:.0%} of {found.bytes_a_second / 1e9:.0f} GB/s"
    shares = f"{arithmetic}, and {memory}".replace("%", " %")
    yield Row("scaling", ("What that uses of one core's measured limits", shares))


def building(repeat: int) -> Found:
    run = _ours(cases.building(4, 5), repeat, threads=2)
    yield _typical("Pushdown of a building with slabs, 4 x 4 x 5, on two cores", run)
    yield Target("Building with slabs, 4 x 4 x 5, in seconds", run.seconds, 60, True)
    yield Target("Building with slabs, 4 x 4 x 5, in MB", run.memory[1], 2000, True)


def building_storeys(repeat: int) -> Found:
    low, high = (_ours(cases.building(4, count), repeat, threads=2) for count in (1, 10))
    yield from _taller("4 x 4 x 1 to 4 x 4 x 10 with slabs", low, high)


MEASURES: dict[str, Callable[[int], Found]] = {name: partial(compare, case) for name, case in CASES.items()} | {
    measure.__name__: measure for measure in (storeys, threads, scan, start, fibers, building, building_storeys)
}
ON_REQUEST = ("building", "building_storeys")
"""Each takes minutes."""
