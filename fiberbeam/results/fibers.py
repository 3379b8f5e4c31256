"""Fiber strains, stresses and damage, found again from the sections' strains by running the laws once more."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
lazy import sparse

from fiberbeam.capacity.buckling import left_in_compression
from fiberbeam.capacity.shear import left_after_slip
from fiberbeam.compiling.compiled import Floats, Indices, for_arrays
from fiberbeam.elements.element import NEVER
from fiberbeam.fibers.section import FiberGroup
from fiberbeam.fibers.strains import at_point
from fiberbeam.materials.registry import respond
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.mesh.strut_slope import delayed, slope_history, unloaded_slopes
from fiberbeam.solver.solution import Solution


class FiberState(NamedTuple):
    """One group of fibers in several sections at one step, as [fiber, section]."""

    strain: Floats
    stress: Floats
    damage: Floats
    """The share of its strength in compression that a fiber has lost by crushing or buckling; 1 for a broken bar."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Fibers:
    """The fibers of one section. `strain`, `stress` and `damage` are [step, fiber]; the rest have a value a fiber."""

    position: float
    """The section's distance from its member's first node."""
    depth: Floats
    area: Floats
    part: np.ndarray
    material: np.ndarray
    strain: Floats
    stress: Floats
    damage: Floats
    across: Floats | None = None
    """In space: the distance to the side of the member's axis."""


def _left_by_shear(solution: Solution, sections: Indices) -> Floats | None:
    """The most that sliding in shear leaves of the strength in compression, as [step, section]."""
    if not solution.shear_cracks.size:
        return None
    left = np.ones((len(solution.history.u), sections.size))
    for crack in solution.shear_cracks:
        after, own = slice(crack["failed_at"] + 1, None), np.isin(sections, (crack["section"], crack["partner"]))
        slid = np.abs(solution.history.strain[crack["failed_at"] : -1, crack["row"], crack["section"]]) / crack["spent"]
        left[after, own] = np.minimum(left[after, own], for_arrays(left_after_slip)(slid)[:, None])
    return left


def replay(mesh: Mesh, solution: Solution, group_number: int, sections: Indices) -> Iterator[FiberState]:
    """The state at each step of `mesh.placed[group_number]` in some of its `sections`."""
    group, span, _ = mesh.placed[group_number]
    history, y, z, state = solution.history, group.y[:, None], group.sideways[:, None], None
    bars = solution.bars[solution.bars["placed"] == group_number]
    lost_at = np.full((y.size, len(span)), NEVER)
    lost_at[bars["fiber"], bars["section"] - span.start] = bars["lost_at"]
    lost_at, removed_at = lost_at[:, sections - span.start], solution.elements_lost_at[mesh.owner[sections]]
    left, curve = np.ones(lost_at.shape), np.array(group.law.softening).T
    softens = bool(group.law.softening) and mesh.layout["crushes"][mesh.owner[span.start]]
    gain = group.law.strut_gain * group.softened_by_solver
    delay = gain * slope_history(unloaded_slopes(mesh), history.force, sections) if gain else None
    buckling, furthest = np.array([limits[:2] for limits in group.restraint]).T[..., None], np.zeros(left.shape)
    prestrain = group.prestrain * solution.released()
    ceiling = _left_by_shear(solution, sections)
    for step in range(len(history.u)):
        strain = at_point(history.strain[step][:, sections], y, z) + prestrain[step]
        stress, _, state = respond(group.law, strain.ravel(), state)
        stress, weakened = stress.reshape(strain.shape), np.array(group.softened_by_solver)
        squeeze = -at_point(history.averaged[step][:, sections], y, z)
        if group.restraint:
            left = np.minimum(left, for_arrays(left_in_compression)(furthest + squeeze, *buckling))
            furthest, weakened = np.maximum(furthest, -squeeze), stress < 0
        if softens:
            squeeze = squeeze if delay is None else for_arrays(delayed)(squeeze, curve[0, 0], delay[step])
            left = np.minimum(left, np.interp(squeeze if group.softened_by_solver else -strain, curve[0], curve[1]))
        if ceiling is not None and (group.restraint or group.softened_by_solver):
            left = np.minimum(left, ceiling[step])
        whole = step < lost_at
        carried = whole * (step < removed_at) * np.where(weakened, left, 1.0)
        yield FiberState(strain, stress * carried, 1.0 - left * whole)


def of_section(mesh: Mesh, solution: Solution, section: int) -> Fibers:
    numbers = [number for number, placed in enumerate(mesh.placed) if section in placed.sections]
    groups = [mesh.placed[number].group for number in numbers]
    states = [np.array(list(replay(mesh, solution, number, np.array([section]))))[..., 0] for number in numbers]
    found = of_groups(groups, states, float(mesh.place[section]), mesh.kinds[mesh.kind[section]].top)
    if mesh.formulation.in_space:
        return replace(found, across=np.concatenate([group.sideways for group in groups]))
    return found


def of_groups(groups: Sequence[FiberGroup], states: Sequence[Floats], position: float, top: float) -> Fibers:
    """Each group's states are [step, strain stress or damage, fiber]."""
    strain, stress, damage = np.concatenate(states, axis=2).transpose(1, 0, 2)
    sizes = [group.y.size for group in groups]
    return Fibers(
        position=position,
        depth=top - np.concatenate([group.y for group in groups]),
        area=np.concatenate([group.area for group in groups]),
        part=np.repeat([group.part for group in groups], sizes),
        material=np.repeat([group.material for group in groups], sizes),
        strain=strain,
        stress=stress,
        damage=damage,
    )


def damage_history(mesh: Mesh, solution: Solution, sections: Indices) -> object:
    """Damage as a `sparse.COO` of [step, section, fiber], with fibers in the order of `of_section`."""
    coordinates, values = [np.zeros((3, 0), int)], [np.zeros(0)]
    first_fiber = np.zeros(sections.size, int)
    for number, (group, span, _) in enumerate(mesh.placed):
        columns = np.flatnonzero((sections >= span.start) & (sections < span.stop))
        for step, state in enumerate(replay(mesh, solution, number, sections[columns]) if columns.size else ()):
            fiber, column = np.nonzero(state.damage)
            section = columns[column]
            coordinates.append(np.array([np.full(fiber.size, step), section, first_fiber[section] + fiber]))
            values.append(state.damage[fiber, column])
        first_fiber[columns] += group.y.size
    shape = (len(solution.history.u), sections.size, int(first_fiber.max()))
    return sparse.COO(np.hstack(coordinates), np.concatenate(values), shape=shape)
