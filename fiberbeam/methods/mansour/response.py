"""The questions that the iterative method can answer, from its row of sections."""

from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.materials.registry import respond
from fiberbeam.methods.mansour.row import RowOfSections
from fiberbeam.model.directions import IN_PLANE, axis_and_sign, both_ways
from fiberbeam.model.forms.beam import Beam
from fiberbeam.model.supports import is_free
from fiberbeam.output.scene.members import Forces, Members, Pieces
from fiberbeam.output.scene.projection import Vectors
from fiberbeam.results.energy import work_done
from fiberbeam.results.fibers import Fibers, of_groups
from fiberbeam.results.response import Named, Place, Response, check_name

_HALVES = ("left", "right")


class HalfBeamResponse(Response):
    """It answers from `_history`, and has no mesh. The right half mirrors the left."""

    _given: Beam
    _beam: RowOfSections
    _histories: dict[str, Floats]

    def __getattr__(self, name: str) -> Any:
        if name in ("_mesh", "_solution"):  # What every query that is not answered here would read.
            raise ModelError(
                "analysis.method: the iterative method has no elements, so it gives no joints, damage history, "
                "stiffness matrix, modes or ParaView series; use method = 'finite_element'"
            )
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def displacement(self, node: str, direction: str, at: Place | None = None) -> Floats:
        if at is not None:
            raise ValueError("the iterative method gives only the nodes' movements; use method = 'finite_element'")
        check_name("node", node, ("left", "middle", "right"))
        check_name("direction", direction, both_ways(IN_PLANE))
        (axis, sign), outward = axis_and_sign(direction), {"left": -1, "middle": 0, "right": 1}[node]
        if axis == 0:  # With both ends free, the left one stays where it is.
            return sign * (outward + 1 if is_free(self._given.axial) else outward) * self._history("spread")
        if axis == 1:
            return sign * (-1 if node == "middle" else 0) * self._history("target")
        return sign * outward * self._history("end_rotation")

    def reaction(self, node: str, direction: str) -> Floats:
        check_name("support", node, _HALVES)
        check_name("direction", direction, both_ways(IN_PLANE))
        (axis, sign), inward = axis_and_sign(direction), 1 if node == "left" else -1
        key, factor = (("thrust", inward), ("load", 0.5), ("end_moment", inward))[axis]
        return sign * factor * self._history(key)

    def section_forces(self, member: str, at: Place | None = None) -> Named:
        check_name("member", member, _HALVES)
        beam, way = self._beam, 1 if member == "left" else -1
        position = beam.x.copy() if member == "left" else beam.length - beam.x[::-1]
        forces = {key: self._history(key)[:, ::way] for key in ("axial", "shear", "moment", "strain", "curvature")}
        forces["shear"] = way * forces["shear"]
        if at is None:
            return Named(position=position, **forces)
        x = self._inside(member, at)
        there = {key: np.array([np.interp(x, beam.x, row[::way]) for row in rows]) for key, rows in forces.items()}
        return Named(position=self._distance(member, at), **there)

    def fibers(self, member: str, at: Place) -> Fibers:
        beam, x = self._beam, self._inside(member, at)
        stretch = min(beam.stretches, key=lambda one: max(beam.x[one.rows][0] - x, x - beam.x[one.rows][-1]))
        row, groups = stretch.rows.start + int(np.abs(beam.x[stretch.rows] - x).argmin()), stretch.fibers.groups
        axial, curvature = (self._history(key)[:, row, None] for key in ("strain", "curvature"))
        states = []
        for group in groups:
            strain = axial - group.y * curvature
            stress = respond(group.law, strain.ravel())[0].reshape(strain.shape)
            softening = np.array(group.law.softening if group.law.softening and not stretch.is_stub else [(0.0, 1.0)])
            states.append(np.stack([strain, stress, 1 - np.interp(-strain, *softening.T)], axis=1))
        position = beam.x[row] if member == "left" else beam.length - beam.x[row]
        return of_groups(groups, states, float(position), beam.fibers.top)

    def energy(self) -> Named:
        """External and internal work differ if there are struts, or if only the second-order moment is left out."""
        history, weights = self._history, self._beam.weights
        internal = (
            work_done(history("axial") * weights, history("strain"))
            + work_done(history("moment") * weights, history("curvature"))
            + work_done(history("thrust"), history("spread"))
            + work_done(history("end_moment"), history("end_rotation"))
        )
        loaded = history("curvature") @ (2 * weights * self._beam.unit_moment)  # The mean deflection under the load.
        return Named(external=work_done(history("load"), loaded), internal=2 * internal)

    def _history(self, key: str) -> Floats:
        """One quantity at every step, as [step] or [step, section]."""
        return np.array(self._histories[key])

    def _inside(self, member: str, at: Place) -> float:
        """A place's distance from its support. At a face, where there are two sections, it means the beam's."""
        distance, (start, end) = self._distance(member, at), self._beam.faces
        x = distance if member == "left" else self._beam.length - distance
        return x + 1e-9 * ((start + end) / 2 - x)

    def _bounds(self, member: str) -> list[float]:
        check_name("member", member, _HALVES)
        bounds = np.array([self._beam.x[0], *self._beam.faces, self._beam.x[-1]])
        return list((bounds if member == "left" else self._beam.length - bounds[::-1]).tolist())


class MirroredHalves(Members):
    """The two halves, as diagrams draw them."""

    result: HalfBeamResponse

    def names(self) -> list[str]:
        return list(_HALVES)

    def supported_points(self) -> Vectors:
        return np.array([0, 2 * self.result._beam.length], complex)

    def largest_load(self) -> float:
        return float(np.abs(self.result.curve["load"]).max())

    def depth(self, member: str, position: float) -> float:
        return self.result._beam.fibers.depth

    def forces(self, member: str, row: int) -> Forces:
        found = self.result.section_forces(member)
        position = found.pop("position")
        points = position + (self.result._beam.length if member == "right" else 0.0) + 0j
        return Forces(position, points, 1, {key: values[row] for key, values in found.items()}, True)

    def pieces(self, row: int) -> Pieces:
        """The method finds no displacement along the beam between its nodes, so that is drawn as linear."""
        result, beam = self.result, self.result._beam
        half, deflection = np.append(0, beam.x), np.append(0, result._history("shape")[row])
        half, deflection = np.append(half, beam.length), np.append(deflection, deflection[-1])
        x = np.array([half, 2 * beam.length - half])
        at_nodes = [result.displacement(node, "x")[row] for node in ("left", "middle", "right")]
        displacement = np.interp(x, beam.length * np.arange(3), at_nodes) - 1j * deflection
        return Pieces(x + 0j, displacement, np.arange(2), np.zeros(2, bool), np.ones(2, bool))
