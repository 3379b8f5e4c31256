"""Shear failure: where the shear reaches the strength, one element slides, and then loses its hold in compression."""

import math

import numpy as np

from fiberbeam.capacity.shear import (
    RESISTANCE,
    crushing_slip,
    delay_of_cracking,
    fading_slip,
    opening,
    strength,
)
from fiberbeam.compiling.compiled import Floats, Indices, Records, inlined, kernel
from fiberbeam.compiling.shared import Shared
from fiberbeam.elements.element import NEVER, STRIP
from fiberbeam.fibers.integration import Sections
from fiberbeam.fibers.strains import AXIAL, BENDING, BENT_BY
from fiberbeam.mesh.breaking import LIMIT_BAND
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.solver.damage.average import Average, is_near
from fiberbeam.solver.damage.sliding import Cracks, let_slide, new_crack, states

_ABRUPT = 10.0  # Numerical: a shear span ends where the shear changes by this factor.
SPARED = 1.01  # Numerical: a member's other end may be just as near to failing. The first failure relieves it.

_CHECK = np.dtype(
    [
        ("section", "u4"),
        ("element", "u4"),
        ("member", "u4"),
        ("web", "u4"),
        ("row", "u4"),
        ("bending", "u4"),
        ("partner", "u4"),  # Its element's other section.
        ("reach_at", "u4"),  # Where its law keeps those two parts of its state.
        ("delay_at", "u4"),
        ("other", "i4"),  # In space: the same section's check the other way, or -1.
        ("is_strip", "?"),
        ("sense", "f8"),  # Takes its shear to the slope of the moment along its run.
        ("follows", "?"),  # The check before it is the section before it in that run.
        ("shear_span", "f8"),
        ("usage", "f8"),  # The share of its strength that it carries.
        ("length", "f8"),
        ("to_end", "f8"),  # From the section to the nearer end of its element.
        ("margin", "f8"),  # On its strength. It is zero within a depth of a failure, which is the same crack.
        ("past", "f8", 3),  # The greatest opening, and plastic rotation each way, up to the last step and this one.
        ("now", "f8", 3),
    ],
    align=True,
)

# One of the mesh's `shear_paths`. `per_moment` takes the difference of its sections' moments to its part of the shear.
_PATH = np.dtype(
    [("strip", "i8"), ("element", "i8"), ("is_cut", "?"), ("sections", "i8", 2), ("per_moment", "f8")], align=True
)


class Shear(Shared):
    webs: Records
    checks: Records
    paths: Records
    in_slab: Floats
    """For each element that is a strip: the shear in its width of slab."""


def _paths(mesh: Mesh) -> Records:
    given = mesh.shear_paths
    paths, elements = np.zeros(given.size, _PATH), mesh.elements[given["element"]]
    paths["strip"], paths["element"], paths["sections"] = given["strip"], given["element"], elements["sections"]
    paths["is_cut"] = given["is_cut"]
    paths["per_moment"] = given["share"] / (np.ptp(elements["places"], axis=1) * elements["length"])
    return paths


def _along_runs(mesh: Mesh, checks: Records) -> Records:
    """In their order along each run of members, for one way of bending and then the other."""
    checks = checks[np.lexsort((mesh.in_run[checks["section"]], mesh.run[checks["section"]], checks["row"]))]
    sections = checks["section"]
    first, second = mesh.in_run[mesh.elements["sections"][checks["element"]]].T
    checks["sense"] = np.sign(second - first) * mesh.facings[checks["bending"] - BENDING, sections]
    checks["follows"][1:] = (np.diff(mesh.run[sections]) == 0) & (checks["row"][1:] == checks["row"][:-1])
    return checks


def build(mesh: Mesh) -> Shear:
    webs, parts, names = [np.zeros(0, RESISTANCE)], [np.zeros(0, _CHECK)], mesh.formulation.strains.names
    for group, span, _ in mesh.fibers.placed:
        if group.resistance is not None:
            parts.append(part := np.zeros(len(span), _CHECK))
            part["section"], part["element"], part["web"], part["margin"] = span, mesh.owner[span], len(webs) - 1, 1.0
            part["row"], part["bending"] = names.index(group.follows), names.index(BENT_BY[group.follows])
            webs.append(group.resistance.reshape(1))
    checks = _along_runs(mesh, np.concatenate(parts).astype(_CHECK))
    elements = mesh.elements[checks["element"]]
    checks["partner"] = elements["sections"].sum(axis=1) - checks["section"]
    checks["length"] = elements["weights"].sum(axis=1)
    along = mesh.place[checks["section"]] - mesh.layout["start"][checks["element"]]
    checks["to_end"] = np.minimum(along, elements["length"] - along)
    checks["member"] = mesh.layout["member"][checks["element"]]
    checks["is_strip"] = elements["kind"] == STRIP
    checks["reach_at"], checks["delay_at"] = (
        states(mesh, field)[checks["row"], checks["section"]] for field in ("reach", "delay")
    )
    # A slab is the flange of its beam, and takes the shear sideways.
    in_slab = [number for number, name in enumerate(mesh.members) if name in mesh.structure.floor_beams]
    checks["margin"][(checks["bending"] != BENDING) & np.isin(checks["member"], in_slab)] = 0.0
    order = np.argsort(checks["section"], kind="stable")
    first, second = (part[np.diff(checks["section"][order].astype(int)) == 0] for part in (order[:-1], order[1:]))
    checks["other"] = -1
    checks["other"][first], checks["other"][second] = second, first
    return Shear(np.concatenate(webs).astype(RESISTANCE), checks, _paths(mesh), np.zeros(len(mesh.elements)))


@inlined
def _continues(checks: Records, index: int, force: Floats) -> bool:
    """Whether a section is in the same shear span as the one before it."""
    if index == checks.size or not checks[index].follows:
        return False
    one, last = checks[index], checks[index - 1]
    here, before = one.sense * force[one.row, one.section], last.sense * force[last.row, last.section]
    return bool(_ABRUPT * here * before > max(here**2, before**2))


@inlined
def _find_shear_spans(checks: Records, force: Floats) -> None:
    """Each runs as far as the shear keeps its sign, and does not all but vanish."""
    start, moment, length = 0, 0.0, 0.0
    for index in range(checks.size):
        one = checks[index]
        moment = max(moment, abs(force[one.bending, one.section]) + abs(force[one.row, one.section]) * one.to_end)
        length += one.length / 2.0
        if not _continues(checks, index + 1, force):
            for check in checks[start : index + 1]:
                # A span that bends both ways counts as two cantilevers.
                check.shear_span = max(moment / max(abs(force[check.row, check.section]), 1e-30), length / 2.0)
            start, moment, length = index + 1, 0.0, 0.0


@inlined
def _strength(shear: Shear, index: int, force: Floats, averaged: Floats) -> tuple[float, float]:
    check = shear.checks[index]
    web, section, curvature = shear.webs[check.web], check.section, averaged[check.bending, check.section]
    side = int(curvature < 0.0)
    opened, turned = opening(web, side, averaged[AXIAL, section], abs(curvature))
    check.now[0] = max(check.past[0], opened)
    check.now[1 + side], check.now[2 - side] = max(check.past[1 + side], turned), check.past[2 - side]
    most, least = max(check.now[1], check.now[2]), min(check.now[1], check.now[2])
    return strength(web, side, check.now[0], most, least, check.shear_span, force[AXIAL, section])


@kernel
def most_used(shear: Shear, force: Floats, averaged: Floats, lost_at: Indices) -> tuple[float, int]:
    """The greatest share of its strength that any section carries, and which check that is.

    Its shares of the two strengths in space add as an ellipse, and it fails the way in which its share is greater.
    """
    for path in shear.paths:
        shear.in_slab[path.strip] = 0.0
    for path in shear.paths:
        if lost_at[path.element] == NEVER:
            rise = force[BENDING, path.sections[1]] - force[BENDING, path.sections[0]]
            shear.in_slab[path.strip] += path.per_moment * rise
    _find_shear_spans(shear.checks, force)
    greatest, critical = 0.0, 0
    for index in range(shear.checks.size):
        check = shear.checks[index]
        check.usage = 0.0
        if check.margin > 0.0 and lost_at[check.element] == NEVER:
            resisted = check.margin * _strength(shear, index, force, averaged)[0]
            carried = shear.in_slab[check.element] if check.is_strip else force[check.row, check.section]
            check.usage = abs(carried) / resisted
        if check.other < index:
            other = shear.checks[check.other].usage if check.other >= 0 else 0.0
            usage = math.sqrt(check.usage**2 + other**2)
            if usage > (1.0 + 1e-6) * greatest:  # Like sections are told apart by their order, not by rounding.
                greatest, critical = usage, index if check.usage > other else check.other
    return greatest, critical


@kernel
def commit(shear: Shear, sections: Sections) -> None:
    state = sections.state[sections.committed[0]]
    for check in shear.checks:
        for i in range(3):
            check.past[i] = check.now[i]
        web = shear.webs[check.web]
        carried = state[check.reach_at] * web.rigidity - web.cracking
        if carried < state[check.delay_at] and check.margin > 0.0:
            # It is not lowered past what the web has carried, which would make the force jump.
            state[check.delay_at] = max(delay_of_cracking(sections.force[AXIAL, check.section]), carried)


@kernel
def fail(shear: Shear, cracks: Cracks, sections: Sections, average: Average, critical: int, step: int) -> None:
    """Let the `critical` check's element slide from `step` on."""
    failed = shear.checks[critical]
    web, (resisted, by_stirrups) = shear.webs[failed.web], _strength(shear, critical, sections.force, average.now)
    crack = new_crack(cracks, failed.section, failed.partner, failed.row, step)
    # Just under what it carries, so that it slides even if a yielding hinge lets the shear grow no further.
    crack.strength = (1.0 - LIMIT_BAND) * min(resisted, abs(sections.force[failed.row, failed.section]))
    crack.fade = fading_slip(web, by_stirrups) / failed.length
    crack.spent = crushing_slip(web, sections.force[AXIAL, failed.section]) / failed.length
    let_slide(cracks, sections, crack)
    for check in shear.checks:
        if check.row == failed.row and check.member == failed.member:
            check.margin *= SPARED if check.margin == 1.0 else 1.0
        if check.row == failed.row and (
            check.element == failed.element or is_near(average, failed.section, check.section)
        ):
            check.margin = 0.0


@kernel
def leave_open_crack(shear: Shear, average: Average, section: int) -> None:
    """Where a layer has broken, the others kink across an open crack. Their pull across the sections is no shear."""
    for check in shear.checks:
        if is_near(average, section, check.section):
            check.margin = 0.0
