"""From fiberbeam's mesh to the same nodes, fibers and nodal loads for the peer."""

from typing import Any

import numpy as np

import fiberbeam as fb
from fiberbeam.elements.element import BEAM
from fiberbeam.fibers.section import FiberGroup, FiberSection
from fiberbeam.solver.convergence import TOLERANCE
from fiberbeam.solver.plan import elements_of
from validation.benchmark.cases import Table
from validation.benchmark.job import Job, Law, NodalLoads, Section

_RESIDUAL = 0.2  # Kent and Park's. The peer's users keep it, since it helps a crushed section to converge.
# N. Displacement control was seen to go astray after a change of step size, with a pattern as small as the residual.
_REFERENCE = 1e9


def _law(material: Any, group: FiberGroup) -> Law:
    """The same law if the peer has it, and otherwise its nearest."""
    if material.type == "kent_park":
        return Law(
            "Concrete01", (-1e3 * material.fc, -material.eps_c, -1e3 * material.fc_residual, -material.eps_residual)
        )
    if material.type == "bilinear_steel":
        return Law("Steel01", (1e3 * material.fy, 1e3 * material.E, material.hardening), material.eps_u)
    if material.type == "rebar":
        hardening = (material.fu - material.fy) / (material.E * material.eps_u - material.fy)
        return Law("Steel02", (1e3 * material.fy, 1e3 * material.E, hardening, 18, 0.925, 0.15), material.eps_u)
    ((eps_c, _), *_, (spent, _)), fc = group.law.softening, 1e3 * group.law.strength
    ft, floor = 1e3 * group.law.modulus * group.law.cracking_strain, spent - _RESIDUAL * (spent - eps_c)
    return Law("Concrete02", (-fc, -eps_c, -_RESIDUAL * fc, -floor, 0.1, ft, ft / 0.002))


def _section(kind: FiberSection, model: fb.Model) -> Section:
    fibers = [
        (y / 1e3, z / 1e3, float(area) / 1e6, _law(model.materials[group.material], group))
        for group in kind.groups
        for (y, z), area in zip(group.points(), group.area, strict=True)
    ]
    return Section(fibers, next((one.law.modulus / 1e9 for one in kind.others if one.follows == "twist"), None))


def translate(model: Table) -> Job:
    """For the benchmark's models only: fixed supports and no rigid zones. Joints are left out."""
    result = fb.run({key: value for key, value in model.items() if key != "joints"})
    mesh, applied = result._mesh, result._solution.applied
    last, elements, size = applied[-1].stage, mesh.elements, len(mesh.formulation.translations)
    if (elements["kind"] != BEAM).any() or mesh.arms.any():
        raise ValueError("the mesh has joints, springs or rigid zones, which the peer is not given")
    sudden = last.control == "dynamic"
    lost = elements_of(mesh, [name for each in applied for name in each.stage.remove]).tolist()

    tags: dict[tuple[int, ...], int] = {}
    nodes, members, dofs = {}, [], mesh.node_dofs
    for number in (number for number in range(len(elements)) if sudden or number not in lost):
        start, (along, _, side) = mesh.layout["origin"][number], mesh.axes[number]
        first, second = (tags.setdefault(tuple(own), len(tags) + 1) for own in dofs[number].tolist())
        for tag, place in ((first, start), (second, start + along * elements["length"][number])):
            nodes[tag] = tuple((place[:size] / 1e3).tolist())
        members.append((first, second, int(mesh.layout["kinds"][number, 0]), tuple(side.tolist()) * (size == 3)))

    def nodal(load: np.ndarray) -> NodalLoads:
        units = np.where(np.arange(dofs.shape[2]) < size, 1e3, 1e6)
        return {tag: tuple((f / units).tolist()) for own, tag in tags.items() if (f := load[0, list(own)]).any()}

    axis, sign = mesh.axis_and_sign(last.direction)
    return Job(
        nodes=nodes,
        fixed=[tag for own, tag in tags.items() if min(own) >= mesh.free],
        sections=[_section(kind, result.model) for kind in mesh.kinds],
        elements=members,
        lost=lost if sudden else [],
        gravity=nodal(applied[0].load) if len(applied) > 1 else {},
        pattern=nodal(applied[-1].load * _REFERENCE / (np.abs(applied[-1].load[0]).max() or 1.0)),
        watched=tags[tuple(mesh.nodes[last.node])],
        axis=axis,
        sign=sign,
        steps=last.steps,
        targets=() if sudden else tuple((np.atleast_1d(last.target) / 1e3).tolist()),
        duration=last.duration,
        removal_time=last.removal_time,
        tolerance=TOLERANCE * result._solution.largest_load / 1e3,
    )
