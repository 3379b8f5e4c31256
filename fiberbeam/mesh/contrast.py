"""Keeping very short and very stiff members within what sixteen digits can solve.

An element's force is its stiffness times a difference of displacements. Once it is some 1e12 times as stiff as the
structure that moves it, the rounding of those displacements is a force that matters.
"""

from collections.abc import Callable

import numpy as np

from fiberbeam.fibers.across import torsional_rigidity
from fiberbeam.fibers.section import FiberSection, cut
from fiberbeam.materials.elastic import Elastic
from fiberbeam.model.checks.connected import connected
from fiberbeam.model.checks.mechanism import mechanism
from fiberbeam.model.directions import IN_SPACE, is_rotation
from fiberbeam.model.model import Model
from fiberbeam.model.structure import Structure
from fiberbeam.sections.shapes import ElasticSection, Shape

STIFFEST = 1e5
"""Numerical: a member that stands for a rigid one is at most this many times as stiff as the stiffest real one."""
_SHORTEST = 2e-3  # Numerical: of the members beside it.
_DWARFS = 1e3  # Numerical
_USUAL_DEPTHS = 20  # Numerical: in a member's length.
_BEYOND_ANY_MODULUS, _BEYOND_ANY_SPRING = 1e7, 1e9  # Numerical
_VAST_AREA, _VAST_INERTIA = 1e7, 1e12  # Numerical


def as_elastic(model: Model, name: str) -> ElasticSection | None:
    """A section that is elastic throughout, whether it is given by its properties or by its shape."""
    section = model.sections[name]
    if isinstance(section, ElasticSection):
        return section
    if not isinstance(section, Shape):
        return None
    if section.all_bars() or not isinstance(material := model.materials[section.material], Elastic):
        return None
    area, _, inertia = np.divide(cut(section, model.materials).rigidity, material.E)
    return ElasticSection.model_construct(
        E=material.E, area=area, inertia=inertia, density=section.mass_density(model.materials)
    )


class Contrast:
    """The limits on one structure's members."""

    def __init__(self, structure: Structure, model: Model, fibers: Callable[[str], FiberSection]) -> None:
        self._structure, self._cut = structure, fibers
        self._sections = {name: section for name in model.sections if (section := as_elastic(model, name))}
        self._lengths = {name: structure.length(name) for name in structure.members}
        self._longest = {
            node: max(map(self._lengths.__getitem__, names), default=0.0) for node, names in structure.meeting.items()
        }
        self._span = max([*self._lengths.values(), structure.size / 10])
        self._unreal = {name: unreal for name, one in self._sections.items() if any(unreal := self._is_unreal(one))}
        if self._stand_alone():  # What is not carried about by softer parts loses nothing to rounding.
            self._unreal = {name: unreal for name, unreal in self._unreal.items() if not all(unreal)}
        self._bodies = self._rigid_bodies() if self._unreal else {}
        self._axial, self._bending = self._stiffest_real() if self._unreal else (0.0, 0.0)

    def shortest(self, name: str) -> float:
        """The length below which an element of this member would be too stiff across its axis."""
        member = self._structure.members[name]
        beside = max(self._longest[member.nodes[0]], self._longest[member.nodes[1]])
        return _SHORTEST * min(self._structure.size, max(beside, _USUAL_DEPTHS * self._cut(member.section).depth))

    def body(self, name: str) -> float:
        """The length of the rigid body that a member belongs to, or zero."""
        return self._bodies.get(name, 0.0)

    def limited(self, name: str, length: float) -> ElasticSection | None:
        """What takes the place of a section that is needlessly stiff over this `length`, if it is."""
        if name not in self._unreal or not self._axial:
            return None
        section = self._sections[name]
        given = section.E * np.array([section.area, section.inertia])
        most = STIFFEST * length * np.array([self._axial, max(self._bending, self._axial * length**2 / 12)])
        axial, bending = kept = np.where(self._unreal[name], np.minimum(given, most), given)
        if (kept == given).all():
            return None
        modulus, side = axial / section.area, section.E * (section.inertia_side or section.inertia)
        twisting = torsional_rigidity(section, {})
        if self._unreal[name][1]:
            side, twisting = min(side, most[1]), min(twisting, most[1])
        softer = {"E": modulus, "inertia": bending / modulus, "inertia_side": side / modulus, "GJ": twisting}
        return section.model_copy(update=softer)

    def is_rigid(self, name: str) -> tuple[bool, bool]:
        """Whether a section dwarfs every real one: along its axis, and in bending."""
        if name not in self._unreal or not self._axial:
            return False, False
        (axial, _, bending), (along, across), span = self._cut(name).rigidity, self._unreal[name], self._span
        return (
            along and axial / span > _DWARFS * self._axial,
            across and bending / span > max(_DWARFS * self._bending, self._axial * span**2),
        )

    def _is_unreal(self, section: ElasticSection) -> tuple[bool, bool]:
        """Whether no real member could have its EA, and its EI. A real one beside a limp one must keep its own."""
        square, modulus = self._span**2, section.E > _BEYOND_ANY_MODULUS
        thick = section.inertia > min(section.area * square, max(square**2 / 100, _VAST_INERTIA))
        return modulus or section.area > max(square, _VAST_AREA), modulus or thick

    def _stand_alone(self) -> bool:
        """Whether the members that are wholly rigid need no spring and no other member to hold them."""
        structure, rigid = self._structure, {name for name, unreal in self._unreal.items() if all(unreal)}
        members = {name: member for name, member in structure.members.items() if member.section in rigid}
        if not members or any(member.segments for member in structure.members.values()):
            return False
        nodes = {node: structure.nodes[node] for member in members.values() for node in member.nodes}
        supports = {
            node: support.model_copy(update={axis: "free" for axis in IN_SPACE if getattr(support, axis) != "fixed"})
            for node, support in structure.supports.items()
            if node in nodes
        }
        return bool(supports) and mechanism(Structure(nodes, members, {}, supports, ())) is None

    def _rigid_bodies(self) -> dict[str, float]:
        structure = self._structure
        rigid = [name for name, member in structure.members.items() if member.section in self._unreal]
        index = {node: number for number, node in enumerate(structure.nodes)}
        ends = [(index[first], index[second]) for first, second in (structure.members[name].nodes for name in rigid)]
        body = connected(len(index), ends)[[first for first, _ in ends]]
        lengths = np.bincount(body, [self._lengths[name] for name in rigid])
        return dict(zip(rigid, np.minimum(lengths[body], structure.size).tolist(), strict=True))

    def _stiffest_real(self) -> tuple[float, float]:
        """Against a translation and a rotation, among members and springs. A piece counts as a whole member."""
        moving, turning = [0.0], [0.0]
        for name, member in self._structure.members.items():
            length = max(self._lengths[name], self._structure.size / 10)
            for used in {member.section, *(segment.section for segment in member.segments)}:
                (axial, _, bending), (along, across) = self._cut(used).rigidity, self._unreal.get(used, (False, False))
                moving += [0.0 if along else axial / length, 0.0 if across else 12 * bending / length**3]
                turning.append(0.0 if across else bending / length)
        for support in (*self._structure.supports.values(), *self._structure.springs.values()):
            for axis in IN_SPACE:
                if not isinstance(spring := getattr(support, axis), str):
                    lever = self._structure.size**2 if is_rotation(axis) else 1.0
                    stiffnesses = (spring.side(way).stiffness / lever for way in spring.ways)
                    moving += [one for one in stiffnesses if one < _BEYOND_ANY_SPRING]
        return max(moving), max(turning)
