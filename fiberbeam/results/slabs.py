"""`summary["slabs"]`: what the slabs did, and whether their mesh was fine enough where it mattered."""

from collections.abc import Iterator, Sequence

import numpy as np

from fiberbeam.elements.element import NEVER, STRIP
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.results import connections
from fiberbeam.results.events.kinds import LOSSES
from fiberbeam.results.histories import last_stage
from fiberbeam.results.summaries import Event, PunchingCheck, Slabs
from fiberbeam.solver.solution import Solution

_MOST_IN_COARSE_PANELS = 0.1


def describe(mesh: Mesh, solution: Solution, punching: PunchingCheck | None, until: float) -> Slabs:
    rows = last_stage(solution)
    work = np.zeros(mesh.kind.size)
    force, strain = solution.history.force, solution.history.strain
    for row in rows[1:][rows[1:] < until + 1]:
        work += ((force[row] + force[row - 1]) * (strain[row] - strain[row - 1])).sum(axis=0) * mesh.weight
    coarse = np.zeros(len(mesh.elements), bool)
    for floor in mesh.floors:
        coarse[floor.elements] = [strip.coarse for strip in floor.strips.values()]
    is_strip, total = mesh.elements["kind"] == STRIP, work.sum() or 1.0
    broken = np.unique(mesh.owner[solution.bars["section"][solution.bars["lost_at"] != NEVER]])
    return {
        "work_share": float(work[is_strip[mesh.owner]].sum() / total),
        "coarse_work_share": float(work[coarse[mesh.owner]].sum() / total),
        "broken_strips": int(is_strip[broken].sum()),
        "punching": punching,
        "connections": connections.describe(mesh, solution, until),
    }


def warnings(mesh: Mesh, slabs: Slabs, events: Sequence[Event], until: float, when: str) -> Iterator[str]:
    fix = "to be sure, give building.fine = 'all'"
    coarse = {name: strip.panel for floor in mesh.floors for name, strip in floor.strips.items() if strip.coarse}
    lost = (event["member"] for event in events if event["kind"] in LOSSES and event["step"] < until)
    if (share := slabs["coarse_work_share"]) > _MOST_IN_COARSE_PANELS:
        yield f"the panels away from the loss have a coarse mesh, yet take {share:.0%} of the work; {fix}"
    elif panel := next((coarse[name] for name in lost if name in coarse), None):
        yield f"panel {panel!r} has a coarse mesh, and loses a bar {when}; {fix}"
