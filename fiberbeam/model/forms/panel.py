"""The `[panel]` form: one slab under a uniform load."""

import cmath
import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator
lazy import shapely

from fiberbeam.errors import unknown
from fiberbeam.inputs import limits
from fiberbeam.inputs.spec import Count, Spec
from fiberbeam.inputs.units import Distance, Length, Position, SpanLength
from fiberbeam.model.checks.size import too_many_cells
from fiberbeam.model.division import Ruling, divide
from fiberbeam.model.forms.column_heads import Head
from fiberbeam.model.forms.floors import enclosed
from fiberbeam.model.loads import FloorLoad
from fiberbeam.model.places import TOUCHING, Bays, Floor, FloorPanel, Region, cells_at, sides_of
from fiberbeam.model.stages import Stage, Steps
from fiberbeam.model.structure import Structure
from fiberbeam.model.supports import SIDED_KEYS, WAYS, Restraint, Spring, Support, is_free
from fiberbeam.model.vectors import Point
from fiberbeam.sections.slab import Slab

_NAME = "panel"
_CORNER = math.radians(30)  # Numerical: an outline that turns by less than this stands for a curve.


class Panel(Spec):
    """A slab of `spans` along x and z, or within an `outline`, pushed down by a uniform load until its centroid, the
    node `middle`, reaches `target`.

    Simple `edges` hold the corners down too. `axial` restrains each edge at right angles to itself, `restraint_height`
    above the soffit; a spring is that of one whole edge. With `patch`, only a central rectangle of that size is
    loaded. The shorter span has so many `cells`.
    """

    spans: tuple[SpanLength, SpanLength] | None = None
    outline: Annotated[tuple[tuple[Position, Position], ...], Field(min_length=3, max_length=limits.CORNERS)] | None = (
        None
    )
    slab: str
    edges: Literal["simple", "clamped"]
    axial: Restraint
    target: Length
    steps: Steps | None = None
    restraint_height: Distance | None = None
    patch: tuple[SpanLength, SpanLength] | None = None
    cells: Annotated[Count, Field(ge=2, le=100)] = 12

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if (self.spans is None) == (self.outline is None):
            raise ValueError("give either spans or outline")
        if self.outline and not self._region.contains(self._region.centroid):
            raise ValueError("outline: its centroid, which is pushed, lies outside it; model it as a [building]")
        return self

    @property
    def _region(self) -> Region:
        if self.spans:
            return shapely.box(0, 0, *self.spans)
        places = [complex(*place) for place in self.outline or ()]
        return shapely.orient_polygons(shapely.remove_repeated_points(enclosed(places, "outline"), TOUCHING))

    @property
    def _shortest(self) -> float:
        """The shorter span, or the like."""
        return min(self.spans) if self.spans else float(2 * shapely.maximum_inscribed_circle(self._region).length)

    def _loaded(self) -> Region:
        if not self.patch:
            return self._region
        middle, (a, b) = self._region.centroid, self.patch
        return shapely.box(middle.x - a / 2, middle.y - b / 2, middle.x + a / 2, middle.y + b / 2)

    def _heads(self, slabs: Mapping[str, Slab]) -> dict[str, Head]:
        """Its patch, as a column with no name that stands on it, if there is room for a cone to form."""
        slab, middle = slabs[self.slab], self._region.centroid
        if not self.patch or not self._region.contains_properly(self._loaded().buffer(slab._effective_depths()[1] / 2)):
            return {}
        place, size = complex(middle.x, middle.y), complex(*self.patch)
        return {"middle": Head("", False, place, 1, size, False, _NAME, slab._at(""), ())}

    def _bays(self, refine: int) -> tuple[Bays, Bays]:
        """Two each way, so that there is a node in the middle."""
        size, middle = self._shortest / cells_at(self.cells, refine), self._region.centroid
        left, front, right, back = self._region.bounds
        along_x, along_z = (
            Bays(bounds, tuple(max(round(round(span / size, 6)), 1) for span in np.diff(bounds)), (False, False))
            for bounds in ((left, middle.x, right), (front, middle.y, back))
        )
        return along_x, along_z

    def mistakes(self, slabs: Mapping[str, Slab], refine: int) -> Iterator[str]:
        if self.slab not in slabs:
            yield f"panel.slab: {unknown('slab', self.slab, slabs)}"
            return
        thickness, key = slabs[self.slab].thickness, "spans" if self.spans else "outline"
        if (self.restraint_height or 0) > thickness:
            yield f"panel.restraint_height: it is measured up from the soffit, so keep it within {thickness:g} mm"
        if self._shortest < 2 * thickness:
            yield f"panel.{key}: {self._shortest:g} mm is no span for a slab of {thickness:g} mm; check the units"
        if not self._region.buffer(1e-6).covers(self._loaded()):
            yield "panel.patch: it is larger than the slab; give the loaded rectangle's size along x and along z"
        for key in ("drop", "capital", "columns"):
            if getattr(slabs[self.slab], key):
                yield f"slabs.{self.slab}.{key}: a [panel] has no column; use a [building], or delete it"
        for key in () if self._heads(slabs) else ("links", "integrity"):
            if getattr(slabs[self.slab], key):
                yield f"slabs.{self.slab}.{key}: only a patch with room for a cone uses it; give one, or delete it"
        yield from too_many_cells("panel", math.prod(sum(bays.cells) for bays in self._bays(refine)))

    def expand(self, slab: Slab, refine: int) -> Structure:
        """Its edges are held at a row of nodes, one for each line between its cells."""
        region, bays, loaded = self._region, self._bays(refine), self._loaded()
        halves = ([np.linspace(own.bounds[n], own.bounds[n + 1], own.cells[n] + 1) for n in (0, 1)] for own in bays)
        ruling = Ruling([np.append(first, second[1:]) for first, second in halves], 0.0)
        edge = [(place, side) for side in sides_of(region) for place in (side[0], *divide(side, [ruling]))]
        nodes, held = dict[str, Point](), dict[str, dict[str, Any]]()
        for number, (place, _) in enumerate(edge):
            name = f"{_NAME}:{index[0]},{index[1]}" if (index := ruling.index(place)) else f"{_NAME}:edge{number}"
            before, (after, _) = edge[number - 1], edge[(number + 1) % len(edge)]
            beside = (place - before[0], before[1]), (after - place, edge[number][1])
            nodes[name], held[name] = (place.real, 0.0, place.imag), self._holding(beside, slab.thickness)
        middle = region.centroid
        if is_free(self.axial):  # Something must locate the slab. It takes no force.
            held[min(held, key=lambda name: (nodes[name][0], abs(nodes[name][2] - middle.y)))]["z"] = "fixed"
            held["middle"] = {"x": "fixed", "z": "fixed"}
        nodes["middle"], supports = (middle.x, 0.0, middle.y), {node: Support(**keys) for node, keys in held.items()}

        load = FloorLoad(panel=_NAME, y=-1 / loaded.area, region=loaded)
        push = Stage(
            control="displacement", node="middle", direction="-y", loads=(load,), target=self.target, steps=self.steps
        )
        floor = Floor(0, 0.0, slab.thickness / 2, (_NAME,), {0.0: bays}, tuple(sorted(nodes)))
        panels = {_NAME: FloorPanel(0, self.slab, region)}
        return Structure(nodes, {}, {}, supports, (push,), panels=panels, floors=(floor,), heights=(0.0,))

    def _holding(self, beside: Any, thickness: float) -> dict[str, Any]:
        """The keys of the support at one node. `beside` has the step to each neighbour, and the edge that it is on."""
        above = 0.0 if self.restraint_height is None else self.restraint_height - thickness / 2
        keys: dict[str, Any] = {"y": "fixed", "offset": (0.0, above, 0.0)}
        if self.edges == "clamped":
            keys |= {"rx": "fixed", "rz": "fixed"}
        if is_free(self.axial):
            return keys
        (first, _), (second, _) = beside
        shares = [abs(step) / abs(end - start) / 2 for step, (start, end) in beside]
        if abs(turn := cmath.phase(second / first)) < _CORNER:
            first, shares = first * cmath.rect(1.0, turn / 2), [sum(shares)]
        # The support's axes are turned by as little as puts one of them across the edge.
        quarters = round(cmath.phase(first) / (math.pi / 2))
        keys["plan_angle"] = round(quarters * math.pi / 2 - cmath.phase(first), 12)
        axes = "xz" if quarters % 2 else "zx"
        return keys | {axis: _share(self.axial, share) for axis, share in zip(axes, shares, strict=False)}


def _share(restraint: Any, share: float) -> Any:
    """One node's part of the restraint along an edge."""
    if not isinstance(restraint, Spring):
        return restraint
    forces = {key: value * share for key in SIDED_KEYS if key != "gap" and (value := getattr(restraint, key))}
    return restraint.model_copy(update=forces | {way: _share(getattr(restraint, way), share) for way in WAYS})
