"""What a run found, and the questions that it answers."""

from collections.abc import Iterable
from itertools import islice
from typing import Any, Literal, cast

import numpy as np
lazy import sparse

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.elements.element import JOINT, NEVER
from fiberbeam.errors import UnknownNameError, unknown
from fiberbeam.inputs.units import convert
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.directions import both_ways
from fiberbeam.model.load_places import reach
from fiberbeam.model.model import Model
from fiberbeam.model.structure import SAME_PLACE
from fiberbeam.results import energy, fibers, nodes, sections, springs
from fiberbeam.results.connections import history_of
from fiberbeam.results.curve import Curve
from fiberbeam.results.deflection import displacement_at
from fiberbeam.results.fibers import Fibers
from fiberbeam.results.summaries import Point, Summary
from fiberbeam.results.watch import displacement_of
from fiberbeam.solver.solution import Solution
lazy from fiberbeam.results.modes import find_modes
lazy from fiberbeam.solver.tangent import real_dofs, tangents

Place = Literal["start", "middle", "end"] | float | str
Step = float | str | Point


class Named(dict[str, Any]):
    """A dictionary that answers a wrong key with the right ones."""

    def __missing__(self, key: str) -> Any:
        raise UnknownNameError(unknown("entry", key, self))


def check_name(what: str, name: str, known: Iterable[str]) -> str:
    if name not in known:
        raise UnknownNameError(unknown(what, name, known))
    return name


class Response:
    """The numbers of a `Result`. Whatever draws or writes one reads it through this."""

    _saved_defaults: list[Any] | None = None
    """Of a loaded result: the defaults that its run applied, which may not be this release's."""

    def __init__(self, model: Model, mesh: Mesh, solution: Solution, curve: Curve, summary: Summary) -> None:
        self.model, self._mesh, self._solution = model, mesh, solution
        self.curve, self.summary = Named(curve), cast(Summary, Named(summary))

    def __repr__(self) -> str:
        return f"<Result {self.model.title!r}: {self.summary['status']} after {self.summary['steps']} steps>"

    def displacement(self, node: str, direction: str, at: Place | None = None) -> Floats:
        """A node's movement along `x` or `y`, or its rotation `rz`. A leading minus reverses the direction.

        In space there are `z`, `rx` and `ry` too, and a rotation is the sum of the small turns about that fixed axis.
        `summary["node"]` is always accepted, even if it names a place within a member.
        With `at`, the name is a member's, and the movement is that of a place along it: NaN once it has been removed.
        """
        check_name("direction", direction, both_ways(self._mesh.structure.directions))
        if at is not None:
            return self._deflection(node, direction, at)
        if node in self._mesh.parts and node not in self._mesh.nodes:
            raise UnknownNameError(f"{node!r} is a member; give at, a distance from its first node, or name a node")
        if "member" in (stage := self.summary["stages"][-1]) and node == stage["node"]:
            check_name("direction", direction, both_ways(self._mesh.formulation.translations))
            return displacement_of(self._mesh, self._solution, stage | {"direction": direction})
        check_name("node", node, self._mesh.nodes)
        return nodes.displacement(self._mesh, self._solution.history, node, direction)

    def _deflection(self, member: str, direction: str, at: Place) -> Floats:
        mesh, (axis, sign) = self._mesh, self._mesh.axis_and_sign(direction)
        distance = self._distance(member, at, with_arms=True)
        moved = displacement_at(mesh, self._solution, member, distance)[:, axis]
        removed_at = self._solution.elements_lost_at[mesh.parts[member]].max()
        return np.where(np.arange(moved.size) < removed_at, sign * moved, np.nan)

    def reaction(self, node: str, direction: str) -> Floats:
        """The force or moment of a node's support on the structure."""
        check_name("support", node, self._mesh.structure.supports)
        check_name("direction", direction, both_ways(self._mesh.structure.directions))
        return nodes.reaction(self._mesh, self._solution.history, node, direction)

    def spring(self, name: str, direction: str | None = None) -> Named:
        """The `force` and the `movement` of a spring between nodes, positive as the second node moves from the first.

        `direction` is one of its keys, such as "along" or "rz". It may be left out if there is only one.
        """
        ways = springs.response(self._mesh, self._solution, check_name("spring", name, self._mesh.springs))
        if direction is None and len(ways) > 1:
            raise UnknownNameError(f"spring {name!r} acts in {', '.join(ways)}; give one as the direction")
        return Named(ways[check_name("direction", direction or next(iter(ways)), ways)])

    def connection(self, name: str) -> Named:
        """What passes from a slab to a column, and how near that is to punching. A panel's patch is named "".

        They are the `shear`, `moment_x`, `moment_z`, `rotation`, `slip`, `strength` and `usage`.
        """
        names = self._mesh.connections.names
        found = history_of(self._mesh, self._solution, names.index(check_name("connection", name, names)))._asdict()
        return Named({key: values for key, values in found.items() if key != "perimeter"})

    def section_forces(self, member: str, at: Place | None = None) -> Named:
        """`axial`, `shear`, `moment`, `strain` and `curvature` as [step, section], with each section's `position`.

        With `at`, a distance from the first node or "start", "middle" or "end", each is one history at that place.
        In space there are `side_shear`, `side_moment`, `torque`, `side_curvature` and `twist` too.
        """
        along, mesh, solution = self._sections(member), self._mesh, self._solution
        if at is None:
            places = mesh.place[along]
            return Named(position=places, **sections.forces_at(mesh, solution, mesh.owner[along], places))
        element, distance = mesh.owner[self._holding(member, at)[:1]], self._distance(member, at)
        forces = sections.forces_at(mesh, solution, element, np.array([distance]))
        return Named(position=distance, **{key: value[:, 0] for key, value in forces.items()})

    def fibers(self, member: str, at: Place) -> Fibers:
        """The strain, stress and damage of every fiber in the section nearest to `at`.

        The `position` of a bar that was lost in a joint gives that joint's fibers.
        """
        mesh, bars = self._mesh, self._solution.bars
        pair, distance = self._holding(member, at), self._distance(member, at)
        for section in () if at in ("start", "end") else bars["section"][bars["lost_at"] != NEVER].tolist():
            element = int(mesh.owner[section])
            in_joint = element in mesh.parts[member] and mesh.elements["kind"][element] == JOINT
            if in_joint and mesh.place[section] == distance:
                return fibers.of_section(mesh, self._solution, section)
        return fibers.of_section(mesh, self._solution, int(pair[np.abs(mesh.place[pair] - distance).argmin()]))

    def joint(self, member: str, at: Place) -> Named:
        """The slip joint at a place: `axial`, `shear`, `moment`, `opening`, `sliding`, `rotation`, and its `fibers`."""
        mesh, distance = self._mesh, self._distance(member, at)
        span = mesh.parts[member]
        joints = [e for e in span if mesh.elements["kind"][e] == JOINT and not sections.is_pin(mesh, e)]
        places = mesh.layout["start"][joints]
        if not joints or np.abs(places - distance).min() > 1e-3 * mesh.elements["length"][span].sum():
            others = f"Its joints are at {', '.join(f'{place:g}' for place in places)} mm" if joints else "It has none"
            raise UnknownNameError(f"member {member!r} has no joint at {distance:g} mm. {others}")
        element = joints[np.abs(places - distance).argmin()]
        crack = fibers.of_section(mesh, self._solution, int(mesh.elements["sections"][element, 0]))
        return Named(**sections.joint_response(mesh, self._solution, element), fibers=crack)

    def damage(self, member: str) -> Any:
        """The share of its strength that each fiber has lost, as a `sparse.COO` of [step, section, fiber]."""
        return fibers.damage_history(self._mesh, self._solution, self._sections(member))

    def energy(self) -> Named:
        """The `external` work of the loads, and the `internal` work on sections, joints and springs.

        A dynamic analysis adds the `kinetic` energy.
        """
        return Named(energy.work(self._mesh, self._solution))

    def stiffness(self, step: int | None = None) -> Any:
        """The global tangent at a step, as a SciPy sparse array; or at all, as a `sparse.COO` of [step, row, row]."""
        matrices = tangents(self._mesh, self._solution)
        if step is not None:
            rows = self.summary["steps"] + 1
            if not -rows <= step < rows:
                raise IndexError(f"there is no step {step}; choose from 0 to {rows - 1}")
            return next(islice(matrices, step % rows, None))
        return sparse.stack([sparse.COO.from_scipy_sparse(matrix.tocoo()) for matrix in matrices])

    def stiffness_row(self, node: str, direction: str) -> int | None:
        """The row of `stiffness` that belongs to one of a node's directions, or None if that is fixed."""
        check_name("node", node, self._mesh.nodes)
        check_name("direction", direction, both_ways(self._mesh.structure.directions))
        number = int(self._mesh.nodes[node][self._mesh.axis_and_sign(direction)[0]])
        return int(np.searchsorted(real_dofs(self._mesh), number)) if number < self._mesh.free else None

    def modes(self, count: int = 6) -> Named:
        """The longest `period`s of the uncracked structure, without its lost members and with its loads as mass.

        `shape` maps each node to its x, y and rz, or in space all six, as [mode, direction].
        Each mode's greatest movement is 1.
        """
        solution = self._solution
        lost = np.flatnonzero(solution.elements_lost_at != NEVER)
        return Named(find_modes(self._mesh, solution.applied, lost, solution.history.force[-1, 0], count))

    @property
    def in_space(self) -> bool:
        """Whether its nodes have a z."""
        return self.model.analysis.method == "finite_element" and self._mesh.formulation.in_space

    @property
    def _corotational(self) -> bool:
        return self.model.analysis.geometry == "corotational"

    def _sections(self, member: str) -> Indices:
        check_name("member", member, self._mesh.parts)
        return sections.along(self._mesh, member)

    def _holding(self, member: str, at: Place) -> Indices:
        """The two sections of the element that a place lies in. At a boundary, the element nearer the middle."""
        pairs, distance = self._sections(member).reshape(-1, 2), self._distance(member, at)
        inward = distance + 2 * SAME_PLACE * (self._distance(member, "middle") - distance)
        starts = self._mesh.layout["start"][self._mesh.owner[pairs[:, 0]]]
        return pairs[max(int(np.searchsorted(starts, inward)) - 1, 0)]

    def _bounds(self, member: str) -> list[float]:
        """In order: how far back a member's sections reach, its start, its end, and how far on they reach."""
        places = self._mesh.place[self._sections(member)]
        start, end = self._mesh.extents[member]
        return [min(start, places[0]), start, end, max(end, places[-1])]

    def _distance(self, member: str, at: Place, with_arms: bool = False) -> float:
        first, start, end, last = self._bounds(member)
        first, last = reach(self._mesh.framework, member) if with_arms else (first, last)
        named = {"start": start, "middle": (start + end) / 2, "end": end}
        if isinstance(at, str) and at.isalpha():
            return named[check_name("place", at, named)]
        distance, close = convert(at, "length"), SAME_PLACE * (last - first)
        if not first - close <= distance <= last + close:
            raise ValueError(f"at = {distance:g} mm is outside member {member!r}; choose from {first:g} to {last:g} mm")
        return distance
