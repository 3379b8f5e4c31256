"""The histories and the applied loads of a finite-element run in a saved result."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Floats, Records
from fiberbeam.elements.element import NEVER
from fiberbeam.fibers.strains import BENDING
from fiberbeam.mesh.loads import no_load
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.mesh.uneven import uneven_loads
from fiberbeam.output.saving.archive import Arrays
from fiberbeam.output.saving.fields import columns, records, take, within
from fiberbeam.output.saving.mesh import BAR_FIELDS, describe_mesh, restore_mesh, stored_order
from fiberbeam.output.saving.structure import restore_stage
from fiberbeam.solver.damage.sliding import CRACK, most_cracks
from fiberbeam.solver.history import FACTOR, KINETIC, PASSAGE, RESIDUAL, TIME, History
from fiberbeam.solver.plan import Applied
from fiberbeam.solver.solution import Solution

_SCALARS = {"load_factor": FACTOR, "residual": RESIDUAL, "time": TIME, "kinetic": KINETIC}
_CRACK_FIELDS = ("section", "partner", "row", "failed_at", "strength", "fade", "spent")


def describe_run(mesh: Mesh, solution: Solution) -> tuple[dict[str, Any], Arrays]:
    (header, arrays), order = describe_mesh(mesh), stored_order(mesh)
    history, applied, ground = solution.history, solution.applied, len(mesh.formulation.directions)

    def by_dof(values: Floats) -> Floats:
        stored = np.zeros((*values.shape[:-1], ground + order.size))
        stored[..., ground:] = values[..., order]
        return stored

    def by_stage(key: str) -> Floats:
        return by_dof(np.array([getattr(one, key) for one in applied if getattr(one, key) is not None]))

    held = np.flatnonzero(order >= mesh.free)
    header["applied"] = [
        {
            "stage": one.stage.model_dump(),
            "index": one.index,
            "resultant": one.resultant,
            "factor": one.factor,
            "timing": one.timing,
            "stand_in": one.stand_in is not None,
            "dropped": one.dropped is not None,
            "mass": one.mass is not None,
        }
        for one in applied
    ]
    of_some = [key for key in ("stand_in", "dropped", "mass") if any(one[key] for one in header["applied"])]
    on_arms = np.array([one.mass_on_arms for one in applied if one.mass_on_arms is not None])
    header["ending"] = {key: getattr(solution, key) for key in ("largest_load", "effort")}
    return header, arrays | {
        **(columns("shear_cracks", solution.shear_cracks, _CRACK_FIELDS) if solution.shear_cracks.size else {}),
        **({"connections/punched_at": solution.punched_at} if mesh.connections.names else {}),
        **columns("bars", solution.bars, BAR_FIELDS),
        "elements/lost_at": solution.elements_lost_at,
        "applied/intensity": np.array([one.intensity for one in applied]),
        "applied/load": by_stage("load"),
        **{f"applied/{key}": by_stage(key) for key in of_some},
        **({"applied/mass_on_arms": on_arms} if on_arms.any() else {}),
        **{f"steps/{key}": history.scalars[:, column] for key, column in _SCALARS.items()},
        "steps/applied": solution.stage,
        "steps/movement": by_dof(history.u),
        "steps/reaction": history.reactions[:, order[held] - mesh.free],
        "reaction_unknowns": ground + held,
        "steps/strain": history.strain,
        "steps/force": history.force,
        **({} if history.averaged is history.strain else {"steps/averaged": history.averaged}),
    }


def _shear_cracks(mesh: Mesh, arrays: Arrays) -> Records:
    if "shear_cracks/section" not in arrays:
        return np.zeros(0, CRACK)
    cracks, strains = records(arrays, "shear_cracks", CRACK, _CRACK_FIELDS), mesh.formulation.strains
    for key in ("section", "partner"):
        within(f"shear_cracks/{key}", cracks[key], mesh.kind.size)
    within("shear_cracks/row", cracks["row"], len(strains.names), BENDING)
    if len(cracks) > most_cracks(mesh) or not (np.minimum(cracks["fade"], cracks["spent"]) > 0).all():
        raise ValueError("its shear cracks do not match its elements")
    return cracks


def _punched_at(mesh: Mesh, arrays: Arrays, rows: int) -> np.ndarray:
    if not mesh.connections.names:
        return np.zeros(0, int)
    steps = take(arrays, "connections/punched_at", len(mesh.connections.names), dtype=int)
    within("connections/punched_at", steps[steps != NEVER], rows + 1, 1)
    return steps


def restore_run(header: Mapping[str, Any], arrays: Arrays, rows: int) -> tuple[Mesh, Solution]:
    mesh, bars = restore_mesh(header, arrays)
    order, stages = stored_order(mesh), header["applied"]
    ground, strains = len(mesh.formulation.directions), mesh.formulation.strains

    def by_dof(name: str, *shape: int) -> Floats:
        stored, values = take(arrays, name, *shape, ground + order.size), np.zeros((*shape, mesh.dof_count))
        values[..., order] = stored[..., ground:]
        return values

    def by_stage(key: str, *shape: int) -> dict[int, Floats]:
        having = [number for number, one in enumerate(stages) if one.get(key)]
        return dict(zip(having, by_dof(f"applied/{key}", len(having), *shape), strict=True)) if having else {}

    parts = len(no_load(mesh))
    loads, dropped = by_dof("applied/load", len(stages), parts), by_stage("dropped", parts)
    stand_in, mass = by_stage("stand_in"), by_stage("mass")
    intensity = take(arrays, "applied/intensity", len(stages), len(mesh.elements), 3)
    applied = [
        Applied(
            restore_stage(one["stage"]),
            one["index"],
            loads[n],
            intensity[n],
            float(one["resultant"]),
            float(one["factor"]),
            stand_in.get(n),
            dropped.get(n),
            one["timing"],
            mass=mass.get(n),
        )
        for n, one in enumerate(stages)
    ]
    for one in applied:
        one.uneven = uneven_loads(mesh, one.stage)
    on_arms = np.zeros((len(mass), mesh.ends_on_arms[0].size, 2))
    if "applied/mass_on_arms" in arrays:
        on_arms = take(arrays, "applied/mass_on_arms", *on_arms.shape)
    for number, own in zip(mass, on_arms, strict=True):
        applied[number].mass_on_arms = own

    scalars, reactions = np.zeros((rows, PASSAGE + 1)), np.zeros((rows, mesh.dof_count - mesh.free))
    for key, column in _SCALARS.items():
        scalars[:, column] = take(arrays, f"steps/{key}", rows)
    held = order[within("reaction_unknowns", take(arrays, "reaction_unknowns", None, dtype=int) - ground, order.size)]
    held = within("reaction_unknowns", held, mesh.dof_count, mesh.free) - mesh.free
    reactions[:, held] = take(arrays, "steps/reaction", rows, held.size)
    strain, force = (
        take(arrays, f"steps/{key}", rows, len(strains.names), mesh.kind.size) for key in ("strain", "force")
    )
    averaged = strain
    if "steps/averaged" in arrays:
        averaged = take(arrays, "steps/averaged", rows, len(strains.of_fibers), mesh.kind.size)
    ending = header["ending"]
    return mesh, Solution(
        applied,
        History(scalars, by_dof("steps/movement", rows), reactions, strain, averaged, force),
        within("steps/applied", take(arrays, "steps/applied", rows, dtype=int), len(stages)),
        bars,
        take(arrays, "elements/lost_at", len(mesh.elements), dtype=np.int32),
        ending["largest_load"],
        ending["effort"],
        _shear_cracks(mesh, arrays),
        _punched_at(mesh, arrays, rows),
    )
