"""From fiberbeam's mesh to the same nodes, fibers and nodal loads for the peer."""

import numpy as np

import fiberbeam as fb
from fiberbeam.solver.convergence import TOLERANCE
from fiberbeam.solver.plan import elements_of
from validation.benchmark.cases import Table
from validation.benchmark.job import Job, NodalLoads


def translate(model: Table) -> Job:
    """For the benchmark's models only: fixed supports, and no joints or rigid zones."""
    result = fb.run(model)
    mesh, applied = result._mesh, result._solution.applied
    last, elements = applied[-1].stage, mesh.elements
    sudden = last.control == "dynamic"
    lost = elements_of(mesh, [name for each in applied for name in each.stage.remove]).tolist()
    present = [number for number in range(len(elements)) if sudden or number not in lost]

    tags: dict[tuple[int, ...], int] = {}
    nodes, members = {}, []
    for number in present:
        start, along = (
            complex(*mesh.layout["origin"][number, :2]),
            complex(*elements["axis"][number]) * elements["length"][number],
        )
        ends = [tags.setdefault(tuple(dofs), len(tags) + 1) for dofs in elements["dofs"][number, :6].reshape(2, 3)]
        for tag, place in zip(ends, (start, start + along), strict=True):
            nodes[tag] = float(place.real) / 1e3, float(place.imag) / 1e3
        members.append((ends[0], ends[1], int(mesh.layout["kinds"][number, 0])))

    def nodal(load: np.ndarray) -> NodalLoads:
        return {tag: tuple((f / [1e3, 1e3, 1e6]).tolist()) for d, tag in tags.items() if (f := load[0, list(d)]).any()}

    sections = [
        [(float(y) / 1e3, float(a) / 1e6, g.material) for g in kind.groups for y, a in zip(g.y, g.area, strict=True)]
        for kind in mesh.kinds
    ]
    return Job(
        nodes=nodes,
        fixed=[tag for dofs, tag in tags.items() if min(dofs) >= mesh.free],
        materials=model["materials"],
        sections=sections,
        elements=members,
        lost=lost if sudden else [],
        gravity=nodal(applied[0].load) if len(applied) > 1 else {},
        pattern=nodal(applied[-1].load),
        watched=tags[tuple(mesh.nodes[last.node])],
        steps=last.steps,
        target=None if sudden else last.target / 1e3,
        duration=last.duration,
        removal_time=last.removal_time,
        tolerance=TOLERANCE * result._solution.largest_load / 1e3,
    )
