"""The same analysis in OpenSeesPy, through its documented commands."""

import os
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import Any

from validation.benchmark.cases import Settings
from validation.benchmark.isolate import fastest
from validation.benchmark.job import Job, Law, NodalLoads, Numbers, Run

SYSTEMS = ("SparseSYM", "BandGeneral", "BandSPD", "ProfileSPD", "UmfPack", "SparseGeneral")
ALGORITHMS = ("Newton", "KrylovNewton", "ModifiedNewton", "NewtonLineSearch", "SecantNewton", "BFGS")
MISSING = (
    'OpenSeesPy cannot be imported. Install it with pip install -e ".[benchmark]" (on Debian it also needs libblas3 '
    "and liblapack3), or name rows that do not need it."
)

_LADDER = (("Newton",), ("KrylovNewton",), ("NewtonLineSearch",), ("ModifiedNewton", "-initial"))
_ITERATIONS, _RETRY_ITERATIONS, _HALVINGS = 25, 200, 6
_EMPTY = 1e-3  # A step that converges with this share of the peak left has broken every bar in a wild iteration.
_GRAVITY_STEPS, _G = 2, 9.80665


def load() -> None:
    import openseespy.opensees as ops

    ops.logFile(os.devnull, "-noEcho")


class _Analysis:
    def __init__(self, job: Job, settings: Settings) -> None:
        import openseespy.opensees as ops

        self.ops: Any = ops
        self.job, self.settings, self.algorithm = job, settings, settings.algorithm
        self.steps = 0
        self.x: list[float] = []
        self.y: list[float] = []
        self._build()
        self._prepare()
        self.finished = self._gravity() and (self._release() if job.lost else self._push())

    def _build(self) -> None:
        ops, job = self.ops, self.job
        ops.wipe()
        size = len(job.nodes[1])
        ops.model("basic", "-ndm", size, "-ndf", 3 * (size - 1))
        for tag, place in job.nodes.items():
            ops.node(tag, *place)
        for tag in job.fixed:
            ops.fix(tag, *[1] * 3 * (size - 1))
        used = dict.fromkeys(fiber[-1] for section in job.sections for fiber in section.fibers)
        laws = {law: self._material(2 * number + 1, law) for number, law in enumerate(used)}
        for tag, section in enumerate(job.sections, start=1):
            ops.section("Fiber", tag, *(("-GJ", section.twist) if section.twist else ()), "-noCentroid")
            for y, z, area, law in section.fibers:
                ops.fiber(y, z, area, laws[law])
            ops.beamIntegration("Legendre", tag, tag, 2)
        sides = {side: tag for tag, side in enumerate(dict.fromkeys(one[-1] for one in job.elements), start=1)}
        for side, tag in sides.items():
            ops.geomTransf("Corotational", tag, *side)
        for tag, (start, end, kind, side) in enumerate(job.elements, start=1):
            ops.element("dispBeamColumn", tag, start, end, sides[side], kind + 1)

    def _material(self, tag: int, law: Law) -> int:
        self.ops.uniaxialMaterial(law.name, tag, *law.arguments)
        if law.breaks_at is None:
            return tag
        self.ops.uniaxialMaterial("MinMax", tag + 1, tag, "-max", law.breaks_at)
        return tag + 1

    def _prepare(self) -> None:
        self.ops.constraints("Plain")
        self.ops.numberer("RCM")
        self.ops.system(self.settings.system)
        self._use((self.algorithm,), _ITERATIONS)

    def _use(self, algorithm: tuple[str, ...], iterations: int) -> None:
        if self.settings.movement:
            self.ops.test("NormDispIncr", self.settings.movement, iterations)
        else:
            self.ops.test("NormUnbalance", self.job.tolerance, iterations, 0, 0)  # The last 0 picks the largest entry.
        self.ops.algorithm(*algorithm)

    def _load(self, tag: int, loads: NodalLoads, *series: object) -> None:
        self.ops.timeSeries(series[0], tag, *series[1:])
        self.ops.pattern("Plain", tag, tag)
        for node, forces in loads.items():
            self.ops.load(node, *forces)

    def _try(self, step: Callable[[float], int], size: float) -> bool:
        converged = step(size) == 0
        self.steps += converged
        return converged

    def _advance(self, step: Callable[[float], int], size: float, halvings: int = _HALVINGS) -> bool:
        """The retry ladder: the chosen algorithm, then the others with more iterations, then two half steps."""
        if self._try(step, size):
            return True
        converged = False
        for algorithm in _LADDER:
            if not converged and algorithm != (self.algorithm,):
                self._use(algorithm, _RETRY_ITERATIONS)
                converged = self._try(step, size)
        self._use((self.algorithm,), _ITERATIONS)
        return converged or (halvings > 0 and all(self._advance(step, size / 2, halvings - 1) for _ in range(2)))

    def _static(self, integrator: Callable[[float], None], first: float) -> Callable[[float], int]:
        """A step that sets a new integrator only when its size changes."""
        integrator(first)
        current = first

        def step(size: float) -> int:
            nonlocal current
            if size != current:
                integrator(current := size)
            return self.ops.analyze(1)

        return step

    def _gravity(self) -> bool:
        ops, size = self.ops, 1 / _GRAVITY_STEPS
        step = self._static(lambda share: ops.integrator("LoadControl", share), size)
        ops.analysis("Static")
        if not self.job.gravity:
            return True
        self._load(1, self.job.gravity, "Linear")
        carried = all(self._advance(step, size) for _ in range(_GRAVITY_STEPS))
        ops.loadConst("-time", 0.0)
        return carried

    def _deflection(self) -> float:
        return 1e3 * self.job.sign * self.ops.nodeDisp(self.job.watched, self.job.axis + 1)

    def _push(self) -> bool:
        ops, job = self.ops, self.job
        self._load(2, job.pattern, "Linear")
        total = 1e3 * job.sign * sum(forces[job.axis] for forces in job.pattern.values())
        legs = [goal - origin for origin, goal in pairwise((self._deflection() / 1e3, *job.targets))]
        counts = [max(round(job.steps * abs(leg) / sum(map(abs, legs))), 1) for leg in legs]
        sizes = [job.sign * leg / count for leg, count in zip(legs, counts, strict=True) for _ in range(count)]
        step = self._static(lambda by: ops.integrator("DisplacementControl", job.watched, job.axis + 1, by), sizes[0])
        return self._follow(step, sizes, lambda: (self._deflection(), total * ops.getLoadFactor(2)))

    def _release(self) -> bool:
        """Swap the column for its forces on the node above, and let those fall to zero."""
        ops, job = self.ops, self.job
        assert job.duration is not None
        x, y, moment = ops.eleForce(job.lost[-1] + 1)[3:]
        for number in job.lost:
            ops.remove("element", number + 1)
        for number in job.lost[1:]:
            ops.remove("node", job.elements[number][0])
        for node, forces in job.gravity.items():
            ops.mass(node, -forces[1] / _G, -forces[1] / _G, 0.0)
        fall = ("-time", 0.0, job.removal_time, 2 * job.duration, "-values", 1.0, 0.0, 0.0)
        self._load(2, {job.watched: (-x, -y, -moment)}, "Path", *fall)
        ops.wipeAnalysis()
        self._prepare()
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient")
        sizes = [job.duration / job.steps] * job.steps
        return self._follow(lambda dt: ops.analyze(1, dt), sizes, lambda: (ops.getTime(), self._deflection()))

    def _follow(self, step: Callable[[float], int], sizes: list[float], watch: Callable[[], Numbers]) -> bool:
        for size in (0.0, *sizes):
            if size and not self._advance(step, size):
                return False
            x, y = watch()
            if size and len(self.job.targets) < 2 and y < _EMPTY * max(self.y):
                return False
            self.x.append(x)
            self.y.append(y)
        return True


def run(job: Job, settings: Settings, repeat: int) -> Run:
    """Time building and solving, after a small step that loads the library."""
    load()
    nudge = tuple(job.sign * (axis == job.axis) for axis in range(3 * (len(job.nodes[1]) - 1)))
    _Analysis(replace(job, gravity={}, lost=[], pattern={job.watched: nudge}, steps=1, targets=(1e-5,)), settings)
    seconds, done = fastest(lambda: _Analysis(job, settings), repeat)
    fibers = sum(2 * len(job.sections[kind].fibers) for _, _, kind, _ in job.elements)
    return Run(seconds, done.finished, done.steps, fibers, done.x, done.y)
