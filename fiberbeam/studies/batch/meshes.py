"""One mesh for the cases of a study that differ only in the column that they lose, and in how they lose it."""

from collections import deque
from dataclasses import replace

from fiberbeam.calibration import DUCTILITY
from fiberbeam.materials.law import is_built_in
from fiberbeam.mesh.assembly import build_mesh
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.load_places import places_of
from fiberbeam.model.model import Model, general_form
from fiberbeam.model.spans import load_points

_KEPT: deque[tuple[object, Mesh]] = deque(maxlen=len(DUCTILITY))


def shared_mesh(model: Model) -> Mesh | None:
    """None if it cannot be shared: slabs are finer beside the loss, and a user's law may change between studies."""
    if not model.removal or model.slabs or not all(map(is_built_in, model.materials.values())):
        return None
    if model.analysis.method != "finite_element":
        return None
    structure = general_form(model)
    # Members are divided at their loads, and a point load ends a shear span. The loss may add or drop such loads.
    loaded = load_points(structure), places_of(structure, ("at", "start", "end"))
    cut = structure.nodes, structure.members, structure.links  # A wall is cut where it is lost.
    key = dict(model) | {"removal": None}, loaded, cut
    for known, mesh in tuple(_KEPT):
        if known == key:
            return replace(mesh, structure=structure)
    _KEPT.append((key, mesh := build_mesh(model)))
    return mesh


def forget() -> None:
    _KEPT.clear()
