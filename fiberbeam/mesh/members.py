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
from fiberbeam.mesh.shear_springs import spans_with_springs, sprung, with_curves
from fiberbeam.mesh.spacing import AT_END, AT_START, GAUSS, divide, through_stations
from fiberbeam.model.checks.mechanism import free_pins, twisting_ends
from fiberbeam.model.joints import Interface, ShearSlip
from fiberbeam.model.load_places import places_of
from fiberbeam.model.members import ENDS, End, Member
from fiberbeam.model.model import Model
from fiberbeam.model.structure import SAME_PLACE, Structure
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

    links: tuple[Element, ...]
    nodes: tuple[str, ...]
    """The first, any where a slab joins it, and the last."""
    arms: tuple[Vector, Vector]
    axes: Axes
    joined: tuple[int, ...] = ()
    """The elements that start at the nodes between the first and the last."""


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
        self._joint_section, self._links, self._key = cache(self._cut_joint), cache(self._cut), cache(shear_key)
        self._with_web, self._sprung = cache(self._add_web), spans_with_springs(structure)
        self._contrast = Contrast(structure, model, self.section)
        self._runs, self._curtailed = Runs(structure, runs_through, self.section), cache(curtail)
        self._space, self._pins = SpaceSections(model.materials), free_pins(structure) if structure.in_space else {}
        self._loaded = places_of(structure, ("at", "start", "end"))
        self._in_space = cache(self._spread)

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
        rigidity = self.section(name, True, limited).rigidity[2 * turning]
        if limited and self._contrast.is_rigid(name)[turning]:  # Nothing need be far stiffer than that already is.
            rigidity *= 10 / RIGID
        return rigidity / max(span, _LEAST_SPAN * shortest)

    def _cut_joint(self, name: str, interface: Interface, sides: int) -> tuple[FiberSection, float]:
        model, shape = self._model, self._model.sections[name]
        assert isinstance(shape, Shape)
        regularize, bond_law = model.analysis.regularize, model.analysis.bond_law
        return joint_section(
            shape,
            model.materials,
            interface,
            regularize=regularize,
            sides=sides,
            bond_law=bond_law,
            ductility=self._ductility,
        )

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
        through = tuple(node in self._runs_through for node in member.nodes)
        alike = member.model_copy(update={"nodes": ("", "")})
        limits = self._contrast.shortest(name), self._contrast.body(name)
        changes = self._runs.changes(name)
        stations = tuple(round(start + abs(Vector(*point) - first), 6) for point in joined.values())
        loaded, shears = self._loaded.get(name, ()), self._model.analysis.shear and name not in self._sprung
        links = self._links(
            alike, start, end, tuple(joints.items()), tuple(stubs), through, *limits, changes, stations, loaded, shears
        )
        if structure.in_space:
            links = self._in_space(links, member.section, twisting_ends(structure, member, self._pins), *limits)
        starts = tuple(min(range(len(links)), key=lambda n: abs(links[n].start - station)) for station in stations)
        return Chain(
            links, (member.nodes[0], *joined, member.nodes[1]), (arms[0], arms[1]), structure.axes(member), starts
        )

    def _spread(
        self, links: tuple[Element, ...], name: str, twisting: tuple[bool, bool], shortest: float, body: float
    ) -> tuple[Element, ...]:
        """The same elements in space. A joint does not twist, and slides sideways only if it has friction."""
        span, space, found = sum(link.length for link in links), self._space, []
        along, turning = (RIGID * self._typical(name, span, shortest, body, turns) for turns in (False, True))
        for number, link in enumerate(links):
            first, second = link.sections
            if link.kind == JOINT:
                is_ball = first is second and not twisting[number > len(links) / 2 - 0.5]
                second = space.key(second, None if link.slides else along, 0.0 if is_ball else turning)
            found.append(link._replace(sections=(space.of(first), second if link.kind == JOINT else space.of(second))))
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
        start, end = self._structure.extent(member)
        inside = SAME_PLACE * (end - start)
        return self._model.sections[
            self._structure.section_at(member, start + inside if face == "start" else end - inside)
        ]

    def _cut(
        self, member: Member, start: float, end: float, joints: tuple[tuple[End | float, Interface], ...],
        stubs: tuple[float, float], through: tuple[bool, bool], shortest: float, body: float,
        changes: tuple[Stretch, ...], stations: tuple[float, ...], loaded: tuple[float, ...], shears: bool,
    ) -> tuple[Element, ...]:  # fmt: skip
        span, at = end - start, dict(joints)
        cracks = [place for place in at if not isinstance(place, str)]
        stops = [start, *cracks, end]
        bounds = [bound for segment in member.segments for bound in (segment.start, segment.end or end)]
        for place in (*bounds, *loaded):  # A hinge is as likely under a load as at a face.
            place = next((station for station in stations if abs(station - place) < _BESIDE * span), place)
            if start < place < end and min(abs(place - stop) for stop in stops) > 1e-3 * span:
                stops.append(place)
        stops.sort()
        asked = span / member.elements if member.elements else None
        names = [self._structure.section_at(member, (a + b) / 2) for a, b in pairwise(stops)]

        def interface(place: End | float, distance: float, name: str, sides: int) -> list[Element]:
            section = self.section(name)
            typical = self._typical(name, span, shortest, body)
            if place in member.releases:
                rigid = spring.Side(RIGID * typical)
                pin = single_fiber(spring.law(rigid, rigid, typical))
                return [Element(JOINT, distance, 0.0, (pin, pin), (0, 0), (1, 1), section.mass, averaged=False)]
            if place not in at:
                return []
            shear, (crack, length) = at[place].shear, self._joint_section(name, at[place], sides)
            if shear is not None and not isinstance(shear, ShearSlip):
                stiff = RIGID * typical, typical
                sections, weights = sprung(at[place], (crack, length), section, place in cracks, stiff)
                return [Element(JOINT, distance, 0.0, sections, (0, 0), weights, section.mass)]
            sections = (crack, self._key(shear, RIGID * typical, typical))
            friction = shear.friction / shear.cohesion if shear else 0.0
            return [
                Element(
                    JOINT,
                    distance,
                    0.0,
                    sections,
                    (0, 0),
                    (length, 1),
                    section.mass,
                    friction=friction,
                    slides=bool(shear),
                )
            ]

        beams = partial(self._beams, asked=asked, shortest=shortest, body=body, stations=stations)
        links = beams(start - stubs[0], start, names[0], crushes=False)
        links += interface("start", start, names[0], 1 + through[0])
        for (a, b), name in zip(pairwise(stops), names, strict=True):
            cracked = ("start" if a == start else a) in at, ("end" if b == end else b) in at
            links += [self._developing(link, changes) for link in beams(a, b, name, cracked=cracked, shears=shears)]
            links += interface(b, b, name, 2) if b in cracks else []
        links += interface("end", end, names[-1], 1 + through[1])
        return (*links, *beams(end, end + stubs[1], names[-1], crushes=False))

    def _developing(self, link: Element, changes: tuple[Stretch, ...]) -> Element:
        """The same element, in which bars that stop nearby carry only what their bond can."""
        first, second = (
            self._curtailed(section, ends) if (ends := bar_ends(section, at, changes)) else section
            for section, at in zip(link.sections, (link.start + p * link.length for p in link.places), strict=True)
        )
        return link._replace(sections=(first, second))

    def _beams(
        self,
        start: float,
        end: float,
        name: str,
        asked: float | None,
        shortest: float,
        body: float,
        stations: tuple[float, ...],
        crushes: bool = True,
        cracked: tuple[bool, bool] = (False, False),
        shears: bool = False,
    ) -> list[Element]:
        if end <= start:
            return []
        analysis, length = self._model.analysis, end - start
        section = self.section(name, crushes, self._contrast.limited(name, max(length, body)))
        section = self._with_web(section, name) if shears else section
        pair = section, section
        if length < shortest:
            weight = max(length, _LEAST_WEIGHT * shortest) / 2
            return [
                Element(
                    BEAM, start, length, pair, GAUSS[0], (weight, weight), section.mass, crushes=crushes, lever=shortest
                )
            ]
        softens = any(g.softened_by_solver or any(map(math.isfinite, g.breaking_strain)) for g in section.groups)
        depth = section.depth if self._model.sections[name].shapes() else None
        # An average over one depth needs sections closer than that, however few elements were asked for.
        graded = not asked or (softens and analysis.regularize)
        bounds = divide(length, depth, asked, graded, analysis.refine, analysis.regularize)
        if self._contrast.is_rigid(name)[1]:
            bounds = (0.0, length)
        elif length < shortest * min(len(bounds) - 1, _SHORT):
            bounds = divide(length, None, length / (length // shortest), False, 1, False)
        bounds = through_stations(bounds, [station - start for station in stations if start < station < end])
        rules = [GAUSS] * (len(bounds) - 1)
        if len(rules) > 1:  # The greatest moment is usually at an end, so a section goes there.
            # A joint is such a section already; a second would spread the sharp peak of strain over its whole weight.
            rules[0], rules[-1] = GAUSS if cracked[0] else AT_START, GAUSS if cracked[1] else AT_END
        return [
            Element(BEAM, start + a, b - a, pair, places, (u * (b - a), v * (b - a)), section.mass, crushes=crushes)
            for (a, b), (places, (u, v)) in zip(pairwise(bounds), rules, strict=True)
        ]
