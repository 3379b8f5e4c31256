"""Where a static path jumped, forked, or went on rising while it was unstable."""

from collections.abc import Iterator, Sequence

import numpy as np

from fiberbeam.mesh.loads import CONSTANT
from fiberbeam.results.curve import Curve
from fiberbeam.results.events.kinds import DAMAGE
from fiberbeam.results.events.locating import unplaced
from fiberbeam.results.summaries import Event
from fiberbeam.rounding import beside
from fiberbeam.solver.history import FACTOR, PASSAGE
from fiberbeam.solver.solution import Solution
from fiberbeam.solver.system import FORK, JUMP, UNSTABLE

_SNAP = 0.15  # Guard: of the stage's greatest response. Cracks make smaller jumps all the time.
_UNLOADED = 0.01  # Guard: of its greatest load. Taking up slack is no snap.
_UNSTABLE_GAIN = 1.02  # Guard
_FURTHER_GAIN = 1.02  # Guard: a jump that is followed by less, and then by collapse, was the start of that collapse.


def find_instabilities(
    solution: Solution, curve: Curve, events: Sequence[Event], status: str
) -> Iterator[tuple[Event, str | None]]:
    """Each `snap` and `bifurcation`, with a warning if the curve alone would mislead."""
    scalars = solution.history.scalars
    damaged = min((event["step"] for event in events if event["kind"] in ("cracking", *DAMAGE)), default=np.inf)

    for number, applied in enumerate(solution.applied):
        rows = np.flatnonzero(solution.stage[1:] == number) + 1
        if applied.stage.control == "dynamic" or not (passage := scalars[rows, PASSAGE]).any():
            continue
        place = "self-weight" if applied.index is None else f"stages[{applied.index}]"
        factor = np.append(0.0, scalars[rows, FACTOR])
        load, pushed = np.abs(factor), applied.stage.moves_a_node
        pattern = applied.load[CONSTANT] - (0.0 if applied.stand_in is None else applied.stand_in)
        response = factor if pushed else solution.history.u[rows[0] - 1 : rows[-1] + 1] @ pattern
        large = np.abs(np.diff(response)) > _SNAP * np.ptp(response)
        collapses = status == "collapsed" and rows[-1] == solution.stage.size - 1
        for step in np.flatnonzero((passage == JUMP) & large & (load[:-1] > _UNLOADED * load.max())):
            if not pushed:
                if collapses and load[step:].max() < _FURTHER_GAIN * load[step]:
                    continue
                share = beside(100 * load[step] / load.max(), 100, 1)
                warning = (
                    f"{place}: the structure snaps to another shape at {share}% of the load that "
                    "it reaches, and the real one would overshoot; control = 'displacement' or 'dynamic' follows it"
                )
                yield unplaced("snap", curve, rows[step] - 1), warning
            elif rows[step] < damaged:
                warning = f"{place}: the load jumps down where the path snaps back; control = 'arc_length' follows it"
                yield unplaced("snap", curve, rows[step] - 1), warning
        for step in np.flatnonzero(passage == FORK):
            if not rows[step] > damaged:  # Which of two like cracks opens first is no news.
                yield unplaced("bifurcation", curve, rows[step] - 1), None
        top = int(load.argmax())
        stable = np.flatnonzero(np.append(True, passage != UNSTABLE)[: top + 1])[-1]
        if stable + 1 < top and load[top] > _UNSTABLE_GAIN * load[stable + 1]:
            share = beside(100 * load[stable + 1] / load[top], 100, 0)
            warning = (
                f"{place}: the path is unstable from {share}% of its greatest load on, so "
                "the structure would buckle there; add a small imperfection, or a load that starts the buckle"
            )
            yield unplaced("bifurcation", curve, rows[stable]), warning
