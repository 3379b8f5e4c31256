"""The `[panel]` form: one rectangular slab under a uniform load."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from fiberbeam.errors import unknown
from fiberbeam.inputs.spec import Count, Spec
from fiberbeam.inputs.units import Distance, Length, SpanLength
from fiberbeam.model.checks.size import too_many_cells
from fiberbeam.model.loads import FloorLoad
from fiberbeam.model.places import Floor, FloorPanel, GridPlace, cells_at
from fiberbeam.model.stages import Stage, Steps
from fiberbeam.model.structure import Structure
from fiberbeam.model.supports import SIDED_KEYS, WAYS, Restraint, Spring, Support, is_free
from fiberbeam.model.vectors import Point
from fiberbeam.sections.slab import Slab

_NAME = "panel"


class Panel(Spec):
    """A slab of `spans` along x and z, pushed down by a uniform load until its node `middle` reaches `target`.

    Simple `edges` hold the corners down too. `axial` restrains each edge at right angles to itself, `restraint_height`
    above the soffit; a spring is that of one whole edge. With `patch`, only a central rectangle of that size is
    loaded. The shorter span has so many `cells`.
    """

    spans: tuple[SpanLength, SpanLength]
    slab: str
    edges: Literal["simple", "clamped"]
    axial: Restraint
    target: Length
    steps: Steps | None = None
    restraint_height: Distance | None = None
    patch: tuple[SpanLength, SpanLength] | None = None
    cells: Annotated[Count, Field(ge=2, le=100)] = 12

    def _counts(self, refine: int) -> tuple[int, int]:
        """Even, so that there is a node in the middle."""
        across, deep = (2 * round(cells_at(self.cells, refine) * span / min(self.spans) / 2) for span in self.spans)
        return across, deep

    def mistakes(self, slabs: Mapping[str, Slab], refine: int) -> Iterator[str]:
        if self.slab not in slabs:
            yield f"panel.slab: {unknown('slab', self.slab, slabs)}"
            return
        thickness = slabs[self.slab].thickness
        if (self.restraint_height or 0) > thickness:
            yield f"panel.restraint_height: it is measured up from the soffit, so keep it within {thickness:g} mm"
        if min(self.spans) < 2 * thickness:
            yield f"panel.spans: {min(self.spans):g} mm is no span for a slab of {thickness:g} mm; check the units"
        if self.patch and any(size > span for size, span in zip(self.patch, self.spans, strict=True)):
            yield "panel.patch: it is larger than the slab; give the loaded rectangle's size along x and along z"
        yield from too_many_cells("panel", math.prod(self._counts(refine)))

    def expand(self, slab: Slab, refine: int) -> Structure:
        """Its edges are held at a row of nodes, one for each line between its cells."""
        (across, deep), (width, length) = self._counts(refine), self.spans
        xs, zs = np.linspace(0, width, across + 1).tolist(), np.linspace(0, length, deep + 1).tolist()
        edge = {
            f"{_NAME}:{i},{j}": (i, j) for i, j in np.ndindex(across + 1, deep + 1) if not (i % across and j % deep)
        }
        nodes: dict[str, Point] = {name: (xs[i], 0.0, zs[j]) for name, (i, j) in edge.items()}
        nodes["middle"] = xs[across // 2], 0.0, zs[deep // 2]
        held = {name: self._holding(at, (across, deep), slab.thickness) for name, at in edge.items()}
        if is_free(self.axial):  # Something must locate the slab. It takes no force.
            held["middle"] = {"x": "fixed", "z": "fixed"}
            held[f"{_NAME}:0,{deep // 2}"]["z"] = "fixed"
        supports = {node: Support(**keys) for node, keys in held.items()}

        a, b = self.patch or self.spans
        along_x, along_z = ((width - a) / 2, (width + a) / 2), ((length - b) / 2, (length + b) / 2)
        load = FloorLoad(panel=_NAME, y=-1 / (a * b), along_x=along_x, along_z=along_z)
        push = Stage(
            control="displacement", node="middle", direction="-y", loads=(load,), target=self.target, steps=self.steps
        )
        panel = FloorPanel(GridPlace("panel", 0, 0, 0), self.slab, (across, deep))
        floor = Floor(0, self.slab, 0.0, {_NAME: ((0.0, width), (0.0, length))}, tuple(sorted(nodes)))
        return Structure(nodes, {}, {}, supports, (push,), panels={_NAME: panel}, floors=(floor,))

    def _holding(self, at: tuple[int, int], counts: tuple[int, int], thickness: float) -> dict[str, Any]:
        """The keys of the support at one node of an edge. It holds a cell's length of that, or half at a corner."""
        above = 0.0 if self.restraint_height is None else self.restraint_height - thickness / 2
        keys: dict[str, Any] = {"y": "fixed", "offset": (0.0, above, 0.0)}
        if self.edges == "clamped":
            keys |= {"rx": "fixed", "rz": "fixed"}
        edges = [axis for axis in (0, 1) if at[axis] in (0, counts[axis])]
        return keys | {"xz"[axis]: _share(self.axial, 1 / (counts[1 - axis] * len(edges))) for axis in edges}


def _share(restraint: Any, share: float) -> Any:
    """One node's part of the restraint along an edge."""
    if not isinstance(restraint, Spring):
        return restraint
    forces = {key: value * share for key in SIDED_KEYS if key != "gap" and (value := getattr(restraint, key))}
    return restraint.model_copy(update=forces | {way: _share(getattr(restraint, way), share) for way in WAYS})
