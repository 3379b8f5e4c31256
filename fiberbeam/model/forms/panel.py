"""The `[panel]` form: one rectangular slab under a uniform load."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from fiberbeam.errors import unknown
from fiberbeam.inputs.spec import Count, Spec
from fiberbeam.inputs.units import Distance, Length, SpanLength
from fiberbeam.model.checks.size import too_many_cells
from fiberbeam.model.forms.lattice import Anchor, Lattice, cells_at
from fiberbeam.model.places import FloorPanel, GridPlace
from fiberbeam.model.stages import Stage, Steps
from fiberbeam.model.structure import Structure
from fiberbeam.model.supports import SIDED_KEYS, WAYS, Restraint, Spring, Support, is_free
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
        yield from too_many_cells("panel", int(np.prod(self._counts(refine), dtype=float)))

    def expand(self, slab: Slab, refine: int) -> Structure:
        across, deep = counts = self._counts(refine)
        anchors = {(across // 2, deep // 2): Anchor("middle", 0.0)}
        edges = {(i, j): (i in (0, across), j in (0, deep)) for i, j in np.ndindex(across + 1, deep + 1)}
        edges = {at: on for at, on in edges.items() if any(on)}
        if self.edges == "clamped":
            anchors |= {(i, j): Anchor(f"{_NAME}:{i},{j}", 0.0, holds=on) for (i, j), on in edges.items()}
        lines = np.linspace(0, self.spans[0], across + 1), np.linspace(0, self.spans[1], deep + 1)
        lattice = Lattice(self.slab, slab, lines, 0.0, {_NAME: (range(across), range(deep))}, anchors)
        lengths = lattice.weights(_NAME, 0), lattice.weights(_NAME, 1)

        held: dict[str, dict[str, Any]] = {}
        above = 0.0 if self.restraint_height is None else self.restraint_height - slab.thickness / 2
        for at, on in edges.items():
            held[anchors[at].name] = keys = {"y": "fixed", "offset": (0.0, above, 0.0)}
            keys |= {"rx": "fixed", "rz": "fixed"} if self.edges == "clamped" else {}
            for axis in (axis for axis in (0, 1) if on[axis]):
                keys["xz"[axis]] = _share(self.axial, lengths[1 - axis].item(at[1 - axis]) / self.spans[1 - axis])
        if is_free(self.axial):  # Something must locate the slab. It takes no force.
            held["middle"] = {"x": "fixed", "z": "fixed"}
            held[anchors[0, deep // 2].name]["z"] = "fixed"
        supports = {node: Support(**keys) for node, keys in held.items()}
        along_x, along_z = (
            lattice.weights(_NAME, axis, ((span - size) / 2, (span + size) / 2)) / size
            for axis, (span, size) in enumerate(zip(self.spans, self.patch or self.spans, strict=True))
        )
        loads = tuple(lattice.loads(_NAME, np.outer(along_x, along_z)))
        push = Stage(
            control="displacement", node="middle", direction="-y", loads=loads, target=self.target, steps=self.steps
        )
        return Structure(
            lattice.nodes, lattice.members, {}, supports, (push,), strips=lattice.strips, sections=lattice.sections,
            panels={_NAME: FloorPanel(GridPlace("panel", 0, 0, 0), self.slab, counts)},
        )  # fmt: skip


def _share(restraint: Any, share: float) -> Any:
    """One node's part of the restraint along an edge."""
    if not isinstance(restraint, Spring):
        return restraint
    forces = {key: value * share for key in SIDED_KEYS if key != "gap" and (value := getattr(restraint, key))}
    return restraint.model_copy(update=forces | {way: _share(getattr(restraint, way), share) for way in WAYS})
