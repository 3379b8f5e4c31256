"""All the mechanisms of damage, as the solver sees them. A new one adds its lines to these functions.

Some change gradually: `update` brings them into line with the strains between two descents. Others happen at a limit:
`find_critical` says how near the nearest is, the steps land on it, and `fail` then makes it happen.
"""

import math

import numpy as np

from fiberbeam.compiling.compiled import Indices, Record, Records, inlined, kernel
from fiberbeam.compiling.shared import Shared, record
from fiberbeam.compiling.vector import copy
from fiberbeam.fibers.strains import AXIAL
from fiberbeam.mesh.breaking import LIMIT_BAND
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.mesh.struts import find_struts
from fiberbeam.solver.damage import (
    average,
    buckling,
    by_force,
    crushing,
    fatigue,
    fracture,
    joint_shear,
    punching,
    shear,
    sliding,
    torsion,
)
from fiberbeam.solver.equations.state import Equations

FRACTURE, SHEAR, JOINT_SHEAR, PUNCHING = range(4)
"""The mechanisms that happen at a limit."""
CRITICAL = np.dtype(
    [
        ("usage", "f8"),  # The greatest share of a limit that is reached, in the trial state and in the committed one.
        ("committed_usage", "f8"),
        ("mechanism", "i8"),
        ("index", "i8"),  # Among that mechanism's records.
        ("crushing", "f8"),  # The greatest loss of a fiber's strength in the trial step.
        ("torn", "?"),  # A member has torn through in this stage, or a slab from its support.
    ],
    align=True,
)


class Damage(Shared):
    equations: Equations
    critical: Record
    average: average.Average
    crushing: crushing.Crushing
    fracture: fracture.Fracture
    cracks: sliding.Cracks
    shear: shear.Shear
    torsion: Records
    joints: Records
    punching: punching.Punching
    buckling: Records
    fatigue: Records
    friction: Records
    struts: Records
    lost_at: Indices
    """The first step without each element, or NEVER."""
    lanes: Indices
    """Each element's batch and lane."""


def build_damage(mesh: Mesh, equations: Equations, strut_angle: float | None) -> Damage:
    sections, batched, lanes = equations.sections, mesh.chains.elements, np.zeros((len(mesh.elements), 2), int)
    lanes[batched[batched >= 0]] = np.argwhere(batched >= 0)
    webs, cracks = shear.build(mesh), sliding.build(mesh)
    return Damage(
        equations,
        record(CRITICAL),
        average.build(mesh, sections),
        crushing.build(mesh, sections),
        fracture.build(mesh),
        cracks,
        webs,
        torsion.build(webs, cracks, sections),
        joint_shear.build(mesh),
        punching.build(mesh),
        buckling.build(mesh),
        fatigue.build(mesh),
        by_force.joints_with_friction(mesh),
        find_struts(mesh, strut_angle),
        mesh.elements["lost_at"].copy(),
        lanes,
    )


def lose(damage: Damage, elements: Indices, step: int) -> None:
    """Take elements out from `step` on."""
    damage.lost_at[elements] = np.minimum(damage.lost_at[elements], step)
    damage.equations.elements.sections[damage.lanes[elements, 0], :, damage.lanes[elements, 1]] = -1


@inlined
def find_averages(damage: Damage) -> None:
    average.find(damage.average, damage.equations.sections.strain)


@kernel
def update(damage: Damage, apply: bool) -> float:
    """How far any strength is from what the averaged strains and the forces call for. If `apply`, it is made so."""
    sections, averaged = damage.equations.sections, damage.average.now
    lag, crushed = crushing.update(damage.crushing, sections, averaged, damage.cracks.ceiling, apply)
    bars_lag, buckled = buckling.update(damage.buckling, sections, averaged, damage.cracks.ceiling, apply)
    lag, damage.critical.crushing = max(lag, bars_lag), max(crushed, buckled)
    lag = max(lag, by_force.update_friction(damage.friction, sections, apply))
    lag = max(lag, by_force.update_struts(damage.struts, sections.force, apply))
    for row in range(damage.average.used.shape[0] if apply else 0):
        copy(damage.average.used[row], 1.0, averaged[row, : damage.average.used.shape[1]])
    return lag


@inlined
def _weigh(critical: Record, mechanism: int, found: tuple[float, int]) -> None:
    if found[0] > critical.usage:
        critical.mechanism, critical.usage, critical.index = mechanism, found[0], found[1]


@inlined
def find_critical(damage: Damage) -> None:
    critical, sections, averaged = damage.critical, damage.equations.sections, damage.average.now
    critical.mechanism = FRACTURE
    critical.usage, critical.index = fracture.most_used(damage.fracture, sections, averaged)
    # A bar that fails in fatigue breaks as any other does.
    _weigh(critical, FRACTURE, fatigue.most_spent(damage.fatigue, damage.fracture.bars, sections, averaged))
    _weigh(critical, SHEAR, shear.most_used(damage.shear, sections.force, averaged, damage.lost_at))
    _weigh(critical, JOINT_SHEAR, joint_shear.most_used(damage.joints, sections.force, damage.lost_at))
    _weigh(critical, PUNCHING, punching.most_used(damage.punching, damage.equations.u, sections.force[AXIAL]))


@kernel
def _break_bar(damage: Damage, index: int, step: int) -> None:
    sections = damage.equations.sections
    fracture.break_bar(damage.fracture, sections, damage.average, damage.crushing.undamaged, index, step)
    shear.leave_open_crack(damage.shear, damage.average, damage.fracture.bars[index].section)


@kernel
def _take_out(damage: Damage, element: int, step: int) -> None:
    damage.lost_at[element] = min(damage.lost_at[element], step)
    for section in range(2):
        damage.equations.elements.sections[damage.lanes[element, 0], section, damage.lanes[element, 1]] = -1


@inlined
def fail(damage: Damage, step: int) -> None:
    """Let the critical limit take effect from `step` on."""
    critical, sections = damage.critical, damage.equations.sections
    if critical.mechanism == FRACTURE:
        fracture.find_due(damage.fracture, sections, damage.average.now, critical.index)
        _break_bar(damage, critical.index, step)
        for index in damage.fracture.due:
            if index >= 0:
                _break_bar(damage, index, step)
    elif critical.mechanism == SHEAR:
        shear.fail(damage.shear, damage.cracks, sections, damage.average, critical.index, step)
        for path in damage.shear.paths:  # The crack cuts a slab's diagonals too, and they have no bars to hold it.
            if path.strip == damage.shear.checks[critical.index].element and path.is_cut:
                _take_out(damage, path.element, step)
    elif critical.mechanism == JOINT_SHEAR:
        joint_shear.fail(damage.joints, damage.cracks, sections, damage.lost_at, critical.index, step)
    else:
        punching.fail(damage.punching, sections, critical.index, step)
    critical.committed_usage = 0.0


@inlined
def _band(damage: Damage) -> float:
    critical, bars = damage.critical, damage.fracture.bars
    return bars[critical.index].band if critical.mechanism == FRACTURE and bars.size else LIMIT_BAND


@inlined
def overshoots(damage: Damage) -> bool:
    return damage.critical.usage > 1.0 + _band(damage)


@inlined
def fail_in_jump(damage: Damage, step: int, falling: bool) -> None:
    """Groups that are `falling` under a given load lose every bar that is past its limit: none will be unloaded."""
    while True:
        fail(damage, step)
        if not (falling and damage.fracture.due.size):
            break
        find_critical(damage)
        if not (overshoots(damage) and damage.critical.mechanism == FRACTURE):
            break


@inlined
def share_to_limit(damage: Damage) -> float:
    """The share of the trial step at which the critical limit is reached."""
    critical = damage.critical
    return max((1.0 - critical.committed_usage) / (critical.usage - critical.committed_usage), 0.05)


@inlined
def steps_to_limit(damage: Damage) -> float:
    """How many more steps like the trial one would reach the critical limit."""
    usage, before = damage.critical.usage, damage.critical.committed_usage
    return (1.0 - usage) / (usage - before) if usage > before > 0.0 else math.inf


@inlined
def commit(damage: Damage) -> None:
    sections, used = damage.equations.sections, damage.average.used
    crushing.commit(damage.crushing, sections)
    buckling.commit(damage.buckling, sections, used if used.size else damage.average.now)  # As the history has it.
    fatigue.commit(damage.fatigue, damage.average.now)
    fracture.commit(damage.fracture, sections)
    shear.commit(damage.shear, sections)
    sliding.commit(damage.cracks, sections.strain)
    damage.critical.torn |= punching.commit(damage.punching, sections)
    damage.critical.committed_usage = damage.critical.usage


@kernel
def fail_if_due(damage: Damage, step: int) -> bool:
    """After an accepted step, and one loss at a time, since the first may unload the next."""
    sections = damage.equations.sections
    torsion.commit(damage.torsion, damage.shear, damage.cracks, sections, damage.average, step - 1)
    torn = fracture.torn_element(damage.fracture, sections.strain, sections.force, damage.lost_at)
    if torn >= 0:
        _take_out(damage, torn, step)
        damage.critical.torn = True
        return True
    if damage.critical.usage >= 1.0 - _band(damage):
        fail(damage, step)
        return True
    return bool(damage.cracks.unsettled[0])
