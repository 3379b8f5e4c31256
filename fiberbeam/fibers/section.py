"""A section cut into fibers. Heights `y` are up from the centroid of the outline, which is the member's axis."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np

from fiberbeam.capacity.bond import effective_steel_ratio, embedded_fracture_strain, share_of_shift
from fiberbeam.capacity.buckling import Restraint, restraint
from fiberbeam.capacity.confinement import least_confinement
from fiberbeam.capacity.shear import Resistance
from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.fibers.strains import IN_PLANE, IN_SPACE, SIDE_BENDING, Strains
from fiberbeam.materials.concrete import Concrete
from fiberbeam.materials.elastic import Elastic
from fiberbeam.materials.law import Confinement, Law, Material, Setting
from fiberbeam.materials.rebar import embedded
from fiberbeam.materials.strand import Strand
from fiberbeam.sections import outline, regions
from fiberbeam.sections.prestress import prestrain
from fiberbeam.sections.reinforcement import Bars
from fiberbeam.sections.shapes import ElasticSection, Section, Shape

Part = Literal["cover", "core", "bars", "spring", "web"]
Loss = Literal["fracture", "pull_out"]
_FOR_EACH_LAYER = ("diameter", "breaking_strain", "restraint", "rows")


class Region(NamedTuple):
    """What a group was cut from: a `polygon` less any `hollow`, between these `levels`."""

    shape: Shape
    centre_line: float
    polygon: Floats
    hollow: Floats | None
    levels: Floats


@dataclass(frozen=True, eq=False)
class FiberGroup:
    """Fibers of one law. Without stirrups, the whole outline is `cover`."""

    part: Part
    material: str
    law: Law
    y: Floats
    area: Floats
    softened_by_solver: bool = False
    """The law holds its peak, and the solver lowers its strength by the strain averaged along the member."""
    diameter: tuple[float, ...] = ()
    breaking_strain: tuple[float, ...] = ()
    """For bars: the mean strain at which each layer is lost."""
    neck: float = 0.0
    """For bars that break by the stretch of their whole hinge: what the neck adds to it, in diameters."""
    shifts: float = 0.0
    """For the same bars: the share of the tension shift that adds to their stretch."""
    slides_at: float = math.inf
    """For bars in a joint: the strain at which their bond is used up, long before they are lost."""
    loss: Loss = "fracture"
    steel_limit: tuple[int, float] | None = None
    """For a bar that slips: a row of its law's state that grows with its own strain, and what that must reach too."""
    prestrain: float = 0.0
    """For prestressed bars: their own strain beyond the section's. `breaking_strain` is the section's."""
    polygon: Floats | None = None
    """In a composite section: the outline of its own part."""
    restraint: tuple[Restraint, ...] = ()
    """For bars that buckle and fail in fatigue: the limits of each layer."""
    resistance: Resistance | None = None
    """For a web that can fail: what its strength follows from."""
    follows: str = "axial"
    """The strain that its fibers follow. With the axial one go the curvatures."""
    z: Floats | None = None
    """In space: how far its fibers are to the side of the member's axis."""
    region: Region | None = None
    rows: tuple[Bars, ...] = ()
    """For bars: each layer as it was given."""

    @property
    def sideways(self) -> Floats:
        return np.zeros(self.y.size) if self.z is None else self.z

    def points(self) -> list[tuple[float, float]]:
        """Each fiber's y and z."""
        return list(zip(self.y.tolist(), self.sideways.tolist(), strict=True))

    def outermost(self) -> list[tuple[float, float]]:
        return outline.outermost(self.y, self.sideways)

    def levers(self, strains: Strains) -> list[Floats]:
        """What a unit of each curvature adds to the fibers' strains."""
        return [{"bending": -self.y, "side_bending": -self.sideways}[name] for name in strains.of_fibers[1:]]

    def layers(self, chosen: Indices) -> FiberGroup:
        """Some of its layers."""
        each = {key: tuple(own[i] for i in chosen) for key in _FOR_EACH_LAYER if (own := getattr(self, key))}
        return replace(self, y=self.y[chosen], area=self.area[chosen], **each)  # type: ignore[arg-type]


@dataclass(frozen=True, eq=False)
class FiberSection:
    """The fibers of a section, and the outline that they were cut from."""

    groups: tuple[FiberGroup, ...]
    polygon: Floats = field(default_factory=lambda: np.zeros((1, 2)))
    levels: Floats = field(default_factory=lambda: np.zeros(2))
    """The boundaries of the layers, from the bottom face to the top."""
    mass: float = 0.0
    """Per unit length."""
    others: tuple[FiberGroup, ...] = ()
    """One fiber for each strain that stretches no fiber, such as shear. The section is rigid in those it lacks."""
    source: Section | None = None
    """What it was cut from."""

    @property
    def strains(self) -> tuple[str, ...]:
        return ("axial", "bending", *(group.follows for group in self.others))

    def groups_of(self, strains: Strains) -> tuple[FiberGroup, ...]:
        """Those that a structure with these strains uses."""
        return (*self.groups, *(group for group in self.others if group.follows in strains.names))

    def first_tangent(self, strains: Strains) -> Floats:
        """The uncracked section's stiffness, for each of `strains.pairs`."""
        matrix = np.zeros((len(strains.names),) * 2)
        for group in self.groups_of(strains):
            first = strains.names.index(group.follows)
            levers = np.array([np.ones(group.y.size), *(() if first else group.levers(strains))])
            own = slice(first, first + len(levers))
            matrix[own, own] += levers * group.law.modulus * group.area @ levers.T
        return matrix[*np.transpose(strains.pairs)]

    @property
    def top(self) -> float:
        return float(self.levels[-1])

    @property
    def bottom(self) -> float:
        return float(self.levels[0])

    @property
    def depth(self) -> float:
        return self.top - self.bottom

    @property
    def width(self) -> float:
        return float(np.ptp(self.polygon[:, 0]))

    @property
    def fc(self) -> float:
        """The strength of its concrete, unconfined where it has any cover."""
        return min(group.law.strength for group in self.groups if group.part != "bars")

    @cached_property
    def bars(self) -> tuple[FiberGroup, ...]:
        return tuple(group for group in self.groups if group.part == "bars")

    @cached_property
    def rigidity(self) -> tuple[float, float, float]:
        """The uncracked section's EA, axial-bending coupling and EI."""
        return tuple(self.first_tangent(IN_PLANE).tolist())

    @cached_property
    def bending_rigidities(self) -> tuple[float, float]:
        """The uncracked EI, and that sideways, which is zero in the plane."""
        if "twist" not in self.strains:
            return self.rigidity[2], 0.0
        return self.rigidity[2], float(self.first_tangent(IN_SPACE)[IN_SPACE.pairs.index((SIDE_BENDING,) * 2)])


class Within(NamedTuple):
    """Where a shape lies in a composite section, whose soffit is at zero height."""

    origin: Floats
    filled: Floats
    """What later parts leave of it."""
    levels: Floats
    centroid: float


def single_fiber(law: Law) -> FiberSection:
    """A spring, as a section whose strain is its displacement and whose axial force is its force."""
    return FiberSection((FiberGroup("spring", "", law, np.zeros(1), np.ones(1)),))


def cut(
    section: Section,
    materials: Mapping[str, Material],
    *,
    regularize: bool = False,
    crushes: bool = True,
    bearing: tuple[float, float] | None = None,
    ductility: float = 1.0,
    strut_slope: float = 0.0,
    within: Within | None = None,
    cracked: bool = False,
) -> FiberSection:
    """Cut a section into fibers.

    Concrete that never `crushes` holds its peak stress. With `bearing`, the section is an open crack whose faces
    touch only between those two depths. `ductility` is the factor on deformation capacity. The concrete of a
    `cracked` section carries no tension.
    """
    polygon, origin = (within.filled, within.origin) if within else (section.outline(), np.zeros(2))
    height = float(polygon[:, 1].max())
    (area,), (moment,) = outline.slices(polygon, np.array([0, height]))
    centroid, height = (within.centroid, float(within.levels[-1])) if within else (moment / area, height)
    polygon = polygon - [0, centroid]
    if isinstance(section, ElasticSection):
        y = math.sqrt(section.inertia / section.area) * np.array([-1.0, 1.0])  # Two fibers give A and I exactly.
        group = FiberGroup("cover", "elastic", Elastic(E=section.E).law(Setting()), y, np.full(2, section.area / 2))
        return FiberSection(
            (group,), polygon, np.array([-0.5, 0, 0.5]) * height, section.mass(materials), source=section
        )
    assert isinstance(section, Shape)
    levels = (within.levels if within else section.levels()) - centroid
    touching = levels if bearing is None else levels[-1] - section._graded(bearing[1], bearing[0], levels.size)
    whole = np.array(outline.slices(polygon, touching))
    parts: dict[Part, tuple[Floats, Setting, Region]] = {}
    region = Region(section, float(origin[0]), polygon, None, touching)
    held, tension = regularize or not crushes, bearing is None
    tension &= not cracked or materials[section.material].law(Setting()).carries_tension
    if pressure := least_confinement(section, materials):
        core = section.core()
        assert core is not None
        core = core + origin - [0, centroid]
        core = regions.common(core, polygon) if within or section.voids() else core
        inside = np.array(outline.slices(core, touching))
        parts["core"] = (
            inside,
            Setting(height, pressure, held, tension, ductility, strut_slope),
            region._replace(polygon=core),
        )
        region = region._replace(hollow=core)
        whole = whole - inside
    parts["cover"] = whole, Setting(height, None, held, tension, ductility, strut_slope), region
    groups = []
    for part, ((areas, moments), setting, filled) in sorted(parts.items(), reverse=True):
        if (solid := areas > 1e-9 * area).any():
            law = materials[section.material].law(setting)
            softened = regularize and crushes and bool(law.softening)
            groups.append(
                FiberGroup(
                    part, section.material, law, moments[solid] / areas[solid], areas[solid], softened, region=filled
                )
            )
    matrix = groups[0].law
    fc = matrix.strength if regularize and not matrix.carries_tension and math.isfinite(matrix.strength) else None
    own = section.outline() + origin - [0, centroid] if within else polygon
    bars = [replace(group, region=region) for group in _bars(section, materials, own, fc, ductility, pressure, matrix)]
    return FiberSection((*groups, *bars), polygon, levels, section.mass_density(materials) * area, source=section)


def _bars(
    shape: Shape,
    materials: Mapping[str, Material],
    polygon: Floats,
    fc: float | None,
    ductility: float,
    core: Confinement | None,
    concrete: Law,
) -> list[FiberGroup]:
    """A group for each material, in an order that does not depend on the file's. `fc` is None for bare bars."""
    bottom, top = polygon[:, 1].min(), polygon[:, 1].max()
    height = top - bottom
    layers = sorted(shape.all_bars(), key=lambda bars: (bars.material, bars.prestress, bars.depth, bars.total_area()))
    ratio = partial(effective_steel_ratio, polygon, [(bars.depth, bars.total_area()) for bars in layers])

    cages = shape._cages()

    def held(bars: Bars, law: Law) -> Restraint:
        ties = next((materials[cage.hoops.material].law(Setting()) for cage in cages if cage.holds(bars)), None)
        gain = core.gain(materials[shape.material].law(Setting()).strength) if core and ties else 1.0
        return restraint(shape, bars, law, ties, gain, ductility)

    groups = []
    for (material, stress), same in groupby(layers, key=lambda bars: (bars.material, bars.prestress)):
        law, rows = materials[material].law(Setting(depth=height)), list(same)
        diameters = tuple(bars.bar_diameter(height) for bars in rows)
        # A tendon's weak bond lets it stretch evenly between the cracks, so it breaks as a bare bar does.
        is_bonded = not stress and not isinstance(materials[material], Strand)
        stretched = prestrain(law, stress) if stress else 0.0
        necks = bool(fc and law.neck and is_bonded) and isinstance(materials[shape.material], Concrete)
        scale = ductility if necks else 1.0
        breaking = tuple(
            scale * embedded_fracture_strain(law, diameter, ratio(bars.depth), fc, height, necks)
            if fc and is_bonded
            else law.fracture_strain - stretched
            for bars, diameter in zip(rows, diameters, strict=True)
        )
        y, area = np.array([(top - bars.depth, bars.total_area()) for bars in rows]).T
        around = sum(bars.total_area() / ratio(bars.depth) for bars in rows) if necks else 0.0
        groups.append(
            FiberGroup(
                "bars",
                material,
                embedded(law, concrete, area.sum() / around) if necks else law,
                y,
                area,
                diameter=diameters,
                prestrain=stretched,
                rows=tuple(rows),
                breaking_strain=breaking,
                neck=scale * law.neck if necks else 0.0,
                shifts=share_of_shift(law) if necks else 0.0,
                restraint=tuple(held(bars, law) for bars in rows if necks),
            )
        )
    return groups
