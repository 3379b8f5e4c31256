"""Finding where the mesh has made a member stronger or softer than it is."""

from collections.abc import Iterator

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.elements.element import BEAM
from fiberbeam.fibers.section import FiberSection
from fiberbeam.fibers.strains import AXIAL, BENDING
from fiberbeam.mesh.contrast import as_elastic
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.model import Model
from fiberbeam.results.sections import forces_at
from fiberbeam.solver.solution import Solution

_EXCESS = 1.05
_SHARES = np.linspace(0, 1, 5)
_STEPS_LOOKED_AT = 12
_MOST_COMPRESSED = 4.0  # N l^2 / EI in one element. A buckling load is then about 2 % too high.
_MOST_LISTED = 5
_OVERLOADED = (
    "elements: between its sections it carries more than they could, so its strength is overstated; "
    "give more elements, or leave the key out"
)
_TOO_STRAIGHT = (
    "elements: its elements are too long to bend as its compression would make them, so its buckling load is "
    "overstated; give more elements"
)
_SOFTENED = (
    "section: it is so much stiffer than the rest that it was made softer, yet its own strain matters; "
    "give the sections their real stiffness"
)


def warnings(model: Model, mesh: Mesh, solution: Solution) -> Iterator[str]:
    names, member = list(mesh.members), mesh.layout["member"]
    beams = np.flatnonzero(mesh.elements["kind"] == BEAM)
    given = np.array([one.elements is not None for one in mesh.structure.members.values()], bool)
    for elements, words in (
        (_overloaded(mesh, solution, beams[given[member[beams]]]), _OVERLOADED),
        (_too_straight(mesh, solution, beams), _TOO_STRAIGHT),
        (_softened(model, mesh, solution, beams), _SOFTENED),
    ):
        found = [names[number] for number in sorted(set(member[elements].tolist()))]
        yield from (f"members.{name}.{words}" for name in found[: _MOST_LISTED - 1])
        if rest := found[_MOST_LISTED - 1 :]:
            others = f". The same holds for {len(rest) - 1} more" if len(rest) > 1 else ""
            yield f"members.{rest[0]}.{words}{others}"


def _overloaded(mesh: Mesh, solution: Solution, elements: Indices) -> Indices:
    """Those where statics gives forces that are beyond both full plasticity and what the sections nearby carried."""
    if not elements.size:
        return elements
    found, force, kinds = [elements[:0]], solution.history.force, mesh.layout["kinds"][elements, 0]
    factors = solution.factors()
    rows = np.arange(len(force))[:: -(len(force) // _STEPS_LOOKED_AT + 1)]
    rows = np.unique([*rows, *factors.argmax(axis=0), *factors.argmin(axis=0)])
    for kind in np.unique(kinds):
        if not all(np.isfinite(group.law.strength) for group in mesh.kinds[kind].groups):
            continue
        own = elements[kinds == kind]
        near = np.clip(own[:, None] + [-1, 0, 1], 0, len(mesh.elements) - 1)
        near = np.where(mesh.layout["member"][near] == mesh.layout["member"][own, None], near, own[:, None])
        carried = force[rows][:, :, mesh.elements["sections"][near].reshape(own.size, -1)]
        most, least = carried.max(axis=3)[..., None], carried.min(axis=3)[..., None]
        at = mesh.layout["start"][own, None] + _SHARES * mesh.elements["length"][own, None]
        statics = forces_at(mesh, solution, np.repeat(own, _SHARES.size), at.ravel(), strains=False, rows=rows)
        axial, moment = (statics[key].reshape(rows.size, *at.shape) / _EXCESS for key in ("axial", "moment"))
        beyond = np.zeros(axial.shape, bool)
        for sign, extreme in ((1, most), (-1, least)):
            forces, moments = _plastic_limits(mesh.kinds[kind], sign)
            strength = np.maximum(np.interp(axial, forces, moments), sign * extreme[:, BENDING])
            beyond |= sign * moment > np.maximum(strength, 0.02 * moments.max())
            beyond |= sign * axial > np.maximum((sign * forces).max(), sign * extreme[:, AXIAL]) + 1e-3 * np.ptp(forces)
        found.append(own[beyond.any(axis=(0, 2))])
    return np.concatenate(found)


def _plastic_limits(section: FiberSection, sign: int) -> tuple[Floats, Floats]:
    """Axial forces, and the moments of one sign that go with them when every fiber is at its strength."""
    y = sign * np.concatenate([group.y for group in section.groups])
    pushed = np.concatenate([group.area * group.law.strength for group in section.groups])
    pulled = []
    for group in section.groups:
        law = group.law
        # Plain concrete is at its strongest as it cracks, when a third of this stress block gives the same moment.
        plain = law.modulus * law.cracking_strain / 3 if not section.bars and np.isfinite(law.cracking_strain) else 0.0
        pulled.append(group.area * (law.strength if law.carries_tension else plain))
    order = np.argsort(y)
    change = (pushed + np.concatenate(pulled))[order]
    return np.cumsum(np.append(-pushed.sum(), change)), np.cumsum(np.append(pushed @ y, -change * y[order]))


def _too_straight(mesh: Mesh, solution: Solution, beams: Indices) -> Indices:
    if not mesh.corotational:
        return beams[:0]
    compression = -solution.history.force[:, AXIAL].min(axis=0)[mesh.elements["sections"][beams, 0]]
    least = np.array([min(filter(None, kind.bending_rigidities), default=0.0) for kind in mesh.kinds])
    rigidity = least[mesh.layout["kinds"][beams, 0]]
    return beams[compression * mesh.elements["length"][beams] ** 2 > _MOST_COMPRESSED * rigidity]


def _softened(model: Model, mesh: Mesh, solution: Solution, beams: Indices) -> Indices:
    """Those whose stiffness was limited, if that has added a hundredth to the structure's strain energy."""
    members, force, strain = list(mesh.structure.members.values()), solution.history.force, solution.history.strain
    kinds, firsts = np.unique(mesh.layout["kinds"][beams, 0], return_index=True)
    added = np.zeros((len(mesh.kinds), 2))
    for kind, element in zip(kinds, beams[firsts], strict=True):
        middle = mesh.layout["start"][element] + mesh.elements["length"][element] / 2
        if given := as_elastic(model, mesh.structure.section_at(members[mesh.layout["member"][element]], middle)):
            added[kind] = 1 - np.divide(mesh.kinds[kind].rigidity[::2], (given.area, given.inertia)) / given.E
    row = int(np.abs(solution.factors()[:, solution.stage[-1]]).argmax())
    stored = np.abs(force[row] * strain[row]) * mesh.weight
    of_rows = np.minimum(np.arange(len(stored)), BENDING)  # All but the axial strain go with the bending stiffness.
    extra = (stored * added[mesh.kind].T[of_rows]).sum(axis=0)
    return mesh.owner[extra >= extra.max() / 2] if extra.sum() > 0.01 * stored.sum() else beams[:0]
