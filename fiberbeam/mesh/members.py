"""Cutting a member into a chain of beam elements, joints and pins."""

import math
from collections.abc import Mapping
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

from fiberbeam.calibration import DUCTILITY
from fiberbeam.elements.anchorage import joint_section, shear_key
from fiberbeam.elements.element import BEAM, JOINT
from fiberbeam.fibers.composite import cut_any
from fiberbeam.fibers.section import FiberSection, single_fiber
from fiberbeam.fibers.web import with_web
from fiberbeam.materials import spring
from fiberbeam.materials.concrete import Concrete
from fiberbeam.materials.rebar import Rebar
from fiberbeam.mesh.contrast import Contrast
from fiberbeam.mesh.curtailment import Runs, Stretch, bar_ends, curtail
from fiberbeam.mesh.in_space import SpaceSections
from fiberbeam.mesh.joint_panels import JointPanels, spring_sections
from fiberbeam.mesh.shear_springs import spans_with_springs, sprung, with_curves
from fiberbeam.mesh.spacing import AT_END, AT_START, GAUSS, divide, through_stations
from fiberbeam.model.checks.mechanism import free_pins, twisting_ends
from fiberbeam.model.joints import Interface, ShearSlip
from fiberbeam.model.load_places import places_of
from fiberbeam.model.members import ENDS, End, Member
from fiberbeam.model.model import Model
from fiberbeam.model.structure import Structure
from fiberbeam.model.vectors import Axes, Point, Vector
from fiberbeam.sections.shapes import ElasticSection, Shape

RIGID = 1e4  # Numerical
"""What is rigid is this many times stiffer than the member beside it. Far more would drown the residual in rounding."""
# In shortest elements: a stretch that gets fewer elements, the least length that one strains over, and the least
# that a member counts as where it sets the stiffness of a pin or a support.
_SHORT, _LEAST_WEIGHT, _LEAST_SPAN = 10, 1 / 40, 10  # Numerical
_BESIDE = 0.015  # Numerical: of the span. A change of section that is this near to where a slab joins moves there.


class Element(NamedTuple):
    """One element of a member. `start` is its distance from the member's first node."""

    kind: int
    start: float
    length: float
    sections: tuple[FiberSection, FiberSection]
    places: tuple[float, float]
    weights: tuple[float, float]
    mass: float
    """Per unit length."""
    averaged: bool = True
    """Whether its strains join the average along the member."""
    crushes: bool = True
    friction: float = 0.0
    """The friction coefficient over the cohesion."""
    lever: float | None = None
    """Of a sliver: the greater length that it sways as if it had."""
    slides: bool = False


class Chain(NamedTuple):
    """A member's elements in order, and the arms from its nodes to the two ends of the chain."""

    elements: tuple[Element, ...]
    nodes: tuple[str, ...]
    """The first, any where a slab joins it, and the last."""
    arms: tuple[Vector, Vector]
    axes: Axes
    joined: tuple[int, ...] = ()
    """The elements that start at the nodes between the first and the last."""


class _Division(NamedTuple):
    """All that decides a member's elements, so that members which are alike share them."""

    member: Member
    """Without its nodes."""
    extent: tuple[float, float]
    joints: tuple[tuple[End | float, Interface], ...]
    stubs: tuple[float, float]
    """The lengths of its offsets that are flexible."""
    runs_on: tuple[bool, ...]
    """Whether another member simply continues it, at each end."""
    shortest: float
    body: float
    """Those two limits are from `Contrast`."""
    changes: tuple[Stretch, ...]
    stations: tuple[float, ...]
    """Where a slab joins it."""
    loaded: tuple[float, ...]
    shears: bool
    residuals: tuple[float | None, ...]
    """At each end that is in a beam-column joint: the moment that is left there once that has failed."""


def _takes_a_joint(section: object) -> bool:
    return isinstance(section, Shape) and not any(bars.prestress for bars in section.bars)


class MemberMesher:
    """Cuts the members of one model, sharing fibers and chains between those that are alike."""

    def __init__(self, model: Model, structure: Structure, runs_through: set[str]) -> None:
        self._model, self._structure, self._runs_through = model, structure, runs_through
        self._ductility = DUCTILITY[model.analysis.ductility]
        self._joints: dict[str, dict[End | float, Interface]] = {}
        for joint in with_curves(model, structure).values():
            detail = Interface.model_construct(**{key: getattr(joint, key) for key in Interface.model_fields})
            self._joints.setdefault(joint.member, {})[structure.station(joint)] = detail
        self._fibers = cache(self._section)
        self._joint_section, self._elements, self._key = cache(self._cut_joint), cache(self._cut), cache(shear_key)
        self._with_web, self._sprung = cache(self._add_web), spans_with_springs(structure)
        self._contrast = Contrast(structure, model, self.section)
        self._runs, self._curtailed = Runs(structure, runs_through, self.section), cache(curtail)
        self._space, self._pins = SpaceSections(model.materials), free_pins(structure) if structure.in_space else {}
        self._loaded = places_of(structure, ("at", "start", "end"))
        self._in_space, self.joint_panels = cache(self._spread), JointPanels(model, structure)

    def section(self, name: str, crushes: bool = True, limited: ElasticSection | None = None) -> FiberSection:
        return self._fibers(name, crushes, limited)

    def _section(self, name: str, crushes: bool, limited: ElasticSection | None) -> FiberSection:
        model, options = self._model, {"regularize": self._model.analysis.regularize, "ductility": self._ductility}
        return cut_any(limited or model.sections[name], model.materials, crushes=crushes, **options)

    def _add_web(self, fibers: FiberSection, name: str) -> FiberSection:
        return with_web(fibers, self._model.sections[name], self._model.materials, self._ductility)

    def typical(self, name: str, turning: bool) -> float:
        """A member's stiffness along its axis or against turning, as the measure of what is rigid beside it."""
        section, contrast = self._structure.members[name].section, self._contrast
        return self._typical(
            section, self._structure.length(name), contrast.shortest(name), contrast.body(name), turning
        )

    def _typical(self, name: str, span: float, shortest: float, body: float, turning: bool = False) -> float:
        limited = self._contrast.limited(name, max(span, body))
        rigidity = self.section(name, True, limited).rigidity[2 if turning else 0]
        if limited and self._contrast.is_rigid(name)[turning]:  # Nothing need be far stiffer than that already is.
            rigidity *= 10 / RIGID
        return rigidity / max(span, _LEAST_SPAN * shortest)

    def _cut_joint(self, name: str, interface: Interface, sides: int) -> tuple[FiberSection, float]:
        model, shape = self._model, self._model.sections[name]
        assert isinstance(shape, Shape)
        return joint_section(shape, model.materials, interface, sides, model.analysis)

    def chain(self, name: str, joined: Mapping[str, Point]) -> Chain:
        """`joined` has the nodes, in order, where a slab joins the member between its faces."""
        member, structure = self._structure.members[name], self._structure
        (first, last), (start, end) = structure.faces(member), structure.extent(member)
        nodes = [structure.places[node] for node in member.nodes]
        shape = self._model.sections[member.section]
        penetration = isinstance(shape, Shape) and shape.may_slip() and self._model.analysis.strain_penetration
        joints = dict(self._joints.get(name, {}))
        arms, stubs = [first - nodes[0], last - nodes[1]], [0.0, 0.0]
        for side, offset in enumerate(member.offsets):
            if isinstance(offset, float) and offset > 0 and ENDS[side] not in (*member.releases, *joints):
                if penetration == "mansour":
                    arms[side], stubs[side] = Vector(), offset
                elif penetration and _takes_a_joint(self._section_inside(member, ENDS[side])):
                    joints[ENDS[side]] = Interface()
            if ENDS[side] not in (*member.releases, *joints) and self._is_cast_in(member, side):
                joints[ENDS[side]] = Interface()
        division = _Division(
            member.model_copy(update={"nodes": ("", "")}),
            (start, end),
            tuple(joints.items()),
            (stubs[0], stubs[1]),
            runs_on=tuple(node in self._runs_through for node in member.nodes),
            shortest=self._contrast.shortest(name),
            body=self._contrast.body(name),
            changes=self._runs.changes(name),
            stations=tuple(round(start + abs(Vector(*point) - first), 6) for point in joined.values()),
            loaded=self._loaded.get(name, ()),
            shears=self._model.analysis.shear and name not in self._sprung,
            residuals=tuple(self.joint_panels.residuals.get((name, side)) for side in range(2)),
        )
        elements = self._elements(division)
        if structure.in_space:
            twisting = twisting_ends(structure, member, self._pins)
            elements = self._in_space(elements, member.section, twisting, division.shortest, division.body)
        starts = tuple(min(range(len(elements)), key=lambda n: abs(elements[n].start - at)) for at in division.stations)
        names = member.nodes[0], *joined, member.nodes[1]
        return Chain(elements, names, (arms[0], arms[1]), structure.axes(member), starts)

    def _spread(
        self, elements: tuple[Element, ...], name: str, twisting: tuple[bool, bool], shortest: float, body: float
    ) -> tuple[Element, ...]:
        """The same elements in space. A joint does not twist, and slides sideways only if it has friction."""
        span, space, found = sum(element.length for element in elements), self._space, []
        along, turning = (RIGID * self._typical(name, span, shortest, body, turns) for turns in (False, True))
        for number, element in enumerate(elements):
            first, second = element.sections
            if element.kind == JOINT:
                is_ball = first is second and not twisting[number > len(elements) / 2 - 0.5]
                second = space.key(second, None if element.slides else along, 0.0 if is_ball else turning)
            found.append(
                element._replace(sections=(space.of(first), second if element.kind == JOINT else space.of(second)))
            )
        return tuple(found)

    def _is_cast_in(self, member: Member, side: int) -> bool:
        """Whether bars of the recommended steel, in that concrete, run into a fixed support there, and may slip."""
        model = self._model
        if model.analysis.strain_penetration is not True or not self._structure.is_fixed(member.nodes[side]):
            return False
        shape = self._section_inside(member, ENDS[side])
        if not isinstance(shape, Shape) or not isinstance(model.materials[shape.material], Concrete):
            return False
        return shape.may_slip() and any(isinstance(model.materials[bars.material], Rebar) for bars in shape.all_bars())

    def _section_inside(self, member: Member, face: End) -> object:
        return self._model.sections[self._structure.section_at_face(member, face)]

    def _cut(self, division: _Division) -> tuple[Element, ...]:
        member, (start, end), stubs = division.member, division.extent, division.stubs
        span, at = end - start, dict(division.joints)
        cracks = [place for place in at if not isinstance(place, str)]
        stops = [start, *cracks, end]
        bounds = [bound for segment in member.segments for bound in (segment.start, segment.end or end)]
        for place in (*bounds, *division.loaded):  # A hinge is as likely under a load as at a face.
            place = next((station for station in division.stations if abs(station - place) < _BESIDE * span), place)
            if start < place < end and min(abs(place - stop) for stop in stops) > 1e-3 * span:
                stops.append(place)
        stops.sort()
        names = [self._structure.section_at(member, (a + b) / 2) for a, b in pairwise(stops)]

        def interface(place: End | float, distance: float, name: str, sides: int) -> list[Element]:
            section = self.section(name)
            typical = self._typical(name, span, division.shortest, division.body)
            joint = partial(Element, JOINT, distance, 0.0, places=(0, 0), mass=section.mass)
            if place in member.releases:
                rigid = spring.Side(RIGID * typical)
                pin = single_fiber(spring.law(rigid, rigid, typical))
                return [joint((pin, pin), weights=(1, 1), averaged=False)]
            if place not in at:
                return []
            shear, (crack, length) = at[place].shear, self._joint_section(name, at[place], sides)
            if shear is not None and not isinstance(shear, ShearSlip):
                stiff = RIGID * typical, typical
                sections, weights = sprung(at[place], (crack, length), section, place in cracks, stiff)
                return [joint(sections, weights=weights)]
            sections = (crack, self._key(shear, RIGID * typical, typical))
            friction = shear.friction / shear.cohesion if shear else 0.0
            return [joint(sections, weights=(length, 1), friction=friction, slides=bool(shear))]

        def panel(side: int, distance: float) -> list[Element]:
            if (residual := division.residuals[side]) is None:
                return []
            name, limits = names[-side], (span, division.shortest, division.body)
            along, turning = (self._typical(name, *limits, turns) for turns in (False, True))
            sections = spring_sections(along, turning, residual, self._structure.in_space)
            return [Element(JOINT, distance, 0.0, sections, (0, 0), (1, 1), self.section(name).mass, averaged=False)]

        elements = panel(0, start - stubs[0]) + self._beams(division, start - stubs[0], start, names[0], is_stub=True)
        elements += interface("start", start, names[0], 2 if division.runs_on[0] else 1)
        for (a, b), name in zip(pairwise(stops), names, strict=True):
            elements += [self._developing(element, division.changes) for element in self._beams(division, a, b, name)]
            elements += interface(b, b, name, 2) if b in cracks else []
        elements += interface("end", end, names[-1], 2 if division.runs_on[1] else 1)
        elements += self._beams(division, end, end + stubs[1], names[-1], is_stub=True)
        return (*elements, *panel(1, end + stubs[1]))

    def _developing(self, element: Element, changes: tuple[Stretch, ...]) -> Element:
        """The same element, in which bars that stop nearby carry only what their bond can."""
        first, second = (
            self._curtailed(section, ends) if (ends := bar_ends(section, at, changes)) else section
            for section, at in zip(
                element.sections, (element.start + p * element.length for p in element.places), strict=True
            )
        )
        return element._replace(sections=(first, second))

    def _beams(self, division: _Division, start: float, end: float, name: str, is_stub: bool = False) -> list[Element]:
        """Of a stretch with one section. A stub is inside a column, where it neither crushes nor fails in shear."""
        if end <= start:
            return []
        analysis, length, shortest, crushes = self._model.analysis, end - start, division.shortest, not is_stub
        (first, last), count = division.extent, division.member.elements
        asked = (last - first) / count if count else None
        section = self.section(name, crushes, self._contrast.limited(name, max(length, division.body)))
        section = self._with_web(section, name) if division.shears and not is_stub else section
        beam = partial(Element, BEAM, sections=(section, section), mass=section.mass, crushes=crushes)
        if length < shortest:
            weight = max(length, _LEAST_WEIGHT * shortest) / 2
            return [beam(start, length, places=GAUSS[0], weights=(weight, weight), lever=shortest)]
        softens = any(g.softened_by_solver or any(map(math.isfinite, g.breaking_strain)) for g in section.groups)
        depth = section.depth if self._model.sections[name].shapes() else None
        # An average over one depth needs sections closer than that, however few elements were asked for.
        graded = not asked or (softens and analysis.regularize)
        bounds = divide(length, depth, asked, graded, analysis.refine, analysis.regularize)
        if self._contrast.is_rigid(name)[1]:
            bounds = (0.0, length)
        elif length < shortest * min(len(bounds) - 1, _SHORT):
            bounds = divide(length, None, length / (length // shortest), False, 1, False)
        bounds = through_stations(bounds, [at - start for at in division.stations if start < at < end])
        rules = [GAUSS] * (len(bounds) - 1)
        if len(rules) > 1:  # The greatest moment is usually at an end, so a section goes there.
            # A joint is such a section already; a second would spread the sharp peak of strain over its whole weight.
            joints = () if is_stub else dict(division.joints)
            cracked = ("start" if start == first else start) in joints, ("end" if end == last else end) in joints
            rules[0], rules[-1] = GAUSS if cracked[0] else AT_START, GAUSS if cracked[1] else AT_END
        return [
            beam(start + a, b - a, places=places, weights=(u * (b - a), v * (b - a)))
            for (a, b), (places, (u, v)) in zip(pairwise(bounds), rules, strict=True)
        ]
