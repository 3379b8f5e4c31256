"""Cracking, yield, crushing, buckling, catenary action and fracture, each located within its step."""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats, Records, for_arrays
from fiberbeam.elements.element import JOINT, NEVER
from fiberbeam.fibers.section import FiberGroup, FiberSection
from fiberbeam.fibers.strains import BENT_BY, at_point
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.mesh.strut_slope import delayed, slope_history, unloaded_slopes
from fiberbeam.results import connections
from fiberbeam.results.curve import Curve, point
from fiberbeam.results.events.crossings import EITHER_WAY, SHORTENING, STRAIN, Fiber, fiber_crossings, first_crossings
from fiberbeam.results.springs import REACHED, spring_usage
from fiberbeam.results.summaries import Event, Location
from fiberbeam.sections import outline
from fiberbeam.solver.damage import torsion
from fiberbeam.solver.solution import Solution

ZONES = ("start", "middle", "end")
_NOISE = 1e-4  # Numerical: thrust below this share of the load is none.


class _Found(NamedTuple):
    step: float
    kind: str
    section: int
    y: float
    z: float


def find_events(mesh: Mesh, solution: Solution, curve: Curve) -> list[Event]:
    """The first crack, catenary action, each sudden failure, and the first of each other kind in a member's thirds."""
    names = list(mesh.parts)
    extents = np.array(list(mesh.extents.values()))
    member = mesh.layout["member"][mesh.owner]
    zone = np.clip(3 * (mesh.place - extents[member, 0]) // np.ptp(extents, axis=1)[member], 0, 2).astype(int)
    first: dict[object, _Found] = {}
    thirds = (len(ZONES) * member + zone).tolist()
    for found in sorted((*_limits_reached(mesh, solution), *_crushed_cores(mesh, solution), *_buckled(mesh, solution))):
        where = None if found.kind == "cracking" else thirds[found.section]
        first.setdefault((found.kind, where, found.kind == "pull_out" and (found.section, found.y)), found)
    events = []
    for step, kind, section, y, z in (*first.values(), *_lost_bars(mesh, solution), *_sheared(mesh, solution)):
        event: Event = {
            "kind": kind,
            **point(curve, step),
            "member": names[member[section]],
            "zone": ZONES[zone[section]],
            "position": float(mesh.place[section]),
            "depth": mesh.kinds[mesh.kind[section]].top - y,
            "in_joint": bool(mesh.elements["kind"][mesh.owner[section]] == JOINT),
        }
        events.append(event | {"across": z} if mesh.formulation.in_space else event)
    events = list(_by_panel(mesh, events)) if mesh.floors else events
    for kind, step, name in connections.failures(mesh, solution):
        events.append(unplaced(kind, curve, step) | {"member": name or None})
    if (onset := onset_of_tension(curve)) is not None:
        events.append(unplaced("catenary", curve, onset) | {"node": mesh.structure.thrust_at})
    return sorted(events, key=lambda event: event["step"])


def unplaced(kind: str, curve: Curve, step: float) -> Event:
    """An event of the whole structure."""
    nowhere: Location = {"member": None, "position": None, "depth": None, "in_joint": None}
    return {"kind": kind, **point(curve, float(step)), "zone": None, **nowhere}


def _by_panel(mesh: Mesh, events: list[Event]) -> Iterator[Event]:
    """A panel has hundreds of strips, so it keeps only the first event of each kind in its fine and coarse parts."""
    seen, strips = set(), {name: strip for floor in mesh.floors for name, strip in floor.strips.items()}
    for event in sorted(events, key=lambda event: event["step"]):
        if not (strip := strips.get(event["member"] or "")):
            yield event
        elif (strip.panel, strip.coarse, event["kind"]) not in seen:
            seen.add((strip.panel, strip.coarse, event["kind"]))
            yield event | {"panel": strip.panel}


def _limits_reached(mesh: Mesh, solution: Solution) -> Iterator[_Found]:
    for group, span, _ in mesh.placed:
        law, section = group.law, mesh.kinds[mesh.kind[span.start]]
        if group.part == "spring" or (group.part == "core" and any(other.part == "cover" for other in section.groups)):
            continue
        places = group.points() if group.part == "bars" else _corners(section, group)
        crushes = mesh.layout["crushes"][mesh.owner[span.start]]
        # Regularised concrete crushes by the averaged strain, so that is the one which marks the event.
        for kind, limit, measure, averaged in (
            ("cracking", law.cracking_strain, STRAIN, False),
            ("yield", law.yield_strain, EITHER_WAY, False),
            ("pull_out", group.slides_at, STRAIN, False),
            ("crushing", -law.crushing_strain if crushes else math.inf, STRAIN, group.softened_by_solver),
        ):
            for y, z in places if math.isfinite(limit) else ():
                fiber = Fiber(y, z, group.prestrain)
                for found, step in fiber_crossings(solution, span, fiber, limit, measure, averaged):
                    yield _Found(step, kind, found, y, z)


def _crushed_cores(mesh: Mesh, solution: Solution) -> Iterator[_Found]:
    """Where a core's outermost fiber has lost half its strength, or its hoop has broken."""
    history, slopes = solution.history, cache(lambda: unloaded_slopes(mesh))
    for group, span, _ in mesh.placed:
        law = group.law
        if group.part != "core" or not law.softening or not mesh.layout["crushes"][mesh.owner[span.start]]:
            continue
        averaged, limit = group.softened_by_solver, -law.crushing_strain
        for y, z in group.outermost():
            near = [section for section, _ in fiber_crossings(solution, span, Fiber(y, z), limit, averaged=averaged)]
            if not near:
                continue
            shortening = -at_point((history.averaged if averaged else history.strain)[:, :, near], y, z)
            if law.strut_gain and group.softened_by_solver:
                delay = law.strut_gain * slope_history(slopes(), history.force, np.array(near))
                shortening = for_arrays(delayed)(shortening, law.softening[0][0], delay)
            for column, step in first_crossings(shortening / law.crushing_strain):
                yield _Found(step, "core_crushing", near[column], y, z)


def _buckled(mesh: Mesh, solution: Solution) -> Iterator[_Found]:
    """A layer that has broken has nothing left to buckle."""
    lost, weights = solution.bars[solution.bars["lost_at"] != NEVER], mesh.averaging

    def has_broken(section: int, y: float, z: float, step: float) -> bool:
        layer = lost[np.isclose(lost["y"], y) & np.isclose(lost["z"], z)]
        gone, row = layer["section"][layer["lost_at"] <= step + 1], slice(*weights.indptr[section : section + 2])
        return bool(gone.size and weights.data[row][np.isin(weights.indices[row], gone)].sum())

    first_loss = lost["lost_at"].min(initial=NEVER)
    for group, span, _ in mesh.placed:
        for (y, z), limits in zip(group.points(), group.restraint, strict=False):
            crossings = fiber_crossings(solution, span, Fiber(y, z), limits.buckling, SHORTENING, averaged=True)
            for section, step in crossings:
                if step + 1 < first_loss or not has_broken(section, y, z, step):
                    yield _Found(step, "bar_buckling", section, y, z)


def _corners(section: FiberSection, group: FiberGroup) -> list[tuple[float, float]]:
    """The points of its outline at which a group first reaches a strain, as (y, z)."""
    faces = _faces(section, group)
    if group.z is None:
        return [(y, 0.0) for y in faces.tolist()]
    z, y = (section.polygon if group.polygon is None else group.polygon).T
    return outline.outermost(np.clip(y, *faces), z)


def _faces(section: FiberSection, group: FiberGroup) -> Floats:
    """The section's two faces or, in a joint that bears on part of its depth, the edges of that part."""
    if group.polygon is not None:
        return np.array([group.polygon[:, 1].min(), group.polygon[:, 1].max()])
    layer = section.levels[1] - section.levels[0]
    half = (group.y[-1] - group.y[0]) / max(2 * len(set(group.y.tolist())) - 2, 1)
    bottom = section.bottom if group.y[0] - section.bottom < layer else group.y[0] - half
    return np.array([bottom, section.top if section.top - group.y[-1] < layer else group.y[-1] + half])


def _lost_bars(mesh: Mesh, solution: Solution) -> Iterator[_Found]:
    """The solver lands on each loss, so it belongs to the last step that still has the bar."""
    lost = solution.bars[(solution.bars["lost_at"] != NEVER) & ~solution.bars["broken_nearby"]]
    seen = set()
    for bar in lost:
        if (layer := (bar["lost_at"], bar["section"], bar["y"])) in seen and mesh.formulation.in_space:
            continue  # Its bars broke together.
        seen.add(layer)
        group = mesh.placed[bar["placed"]].group
        if math.isinf(group.slides_at):  # Otherwise its event was when it began to slide.
            yield _Found(float(bar["lost_at"] - 1), group.loss, int(bar["section"]), float(bar["y"]), float(bar["z"]))


def _sheared(mesh: Mesh, solution: Solution) -> Iterator[_Found]:
    """The solver lands on these too. A shear spring fails where it reaches its strength."""
    names, joints = mesh.formulation.strains.names, set()
    for crack in solution.shear_cracks:
        step, section, force = float(crack["failed_at"] - 1), int(crack["section"]), names[crack["row"]]
        if force in BENT_BY:
            yield _Found(step, "shear", section, 0.0, 0.0)
        elif force == "twist":
            yield from (_Found(lost, "torsion", section, 0.0, 0.0) for lost in _twisted_off(solution, crack))
        elif (joint := (step, _node_of(mesh, section))) not in joints:  # Each of its columns has a crack.
            joints.add(joint)
            yield _Found(step, "joint_shear", section, 0.0, 0.0)
    for element, usage in spring_usage(mesh, solution):
        for _, step in first_crossings(usage[:, None] / REACHED):
            yield _Found(step, "shear", int(mesh.elements["sections"][element, 0]), 0.0, 0.0)


def _twisted_off(solution: Solution, crack: Records) -> list[float]:
    """Where its strength starts to fall. Until then it only sheds torque, unless the load can rise no further."""
    history, first, last = solution.history, crack["failed_at"], solution.applied[solution.stage[-1]].stage
    twist, torque = (np.abs(own[:, crack["row"], crack["section"]]) for own in (history.strain, history.force))
    on_the_verge = torsion.REACHED * crack["strength"] <= torque[first] <= torque[-1]
    if last.control == "load" and on_the_verge and twist[-1] * torsion.REACHED <= twist[first]:
        return [twist.size - 1.0]
    falls_from = twist[first - 1] + calibration.SLIDING_PLATEAU * crack["fade"]
    return [step for _, step in first_crossings(twist[:, None] / falls_from)]


def _node_of(mesh: Mesh, section: int) -> int:
    """The one that a spring at the end of a member is at."""
    element = mesh.owner[section]
    member = mesh.layout["member"][element]
    return int(mesh.end_nodes[member, int(element > 0 and mesh.layout["member"][element - 1] == member)])


def onset_of_tension(curve: Curve) -> float | None:
    """Where the thrust runs out, on its way to the first real tension after its greatest value."""
    if "thrust" not in curve:
        return None
    thrust, noise = curve["thrust"], _NOISE * np.abs(curve["load"]).max()
    top = int(thrust.argmax()) if thrust.max() > noise else 0
    pulling = top + np.flatnonzero(thrust[top:] < -noise)
    if pulling.size == 0:
        return None
    # A gap leaves the thrust at zero for a while. Tension begins at the end of that.
    last = int(np.flatnonzero(thrust[: pulling[0]] >= 0)[-1])
    return last + float(thrust[last] / (thrust[last] - thrust[last + 1]))
