"""The diagonal compression field (Mansour 2016, section 3.2): where it can act, and how strongly."""

import math

import numpy as np

from fiberbeam.capacity.shear import LEVER
from fiberbeam.compiling.compiled import Records
from fiberbeam.elements.element import is_flexural
from fiberbeam.fibers.section import FiberSection
from fiberbeam.mesh.averaging import straight_runs
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.load_places import point_loads
from fiberbeam.model.spans import load_points
from fiberbeam.model.structure import Structure

STRUT = np.dtype(
    [
        ("section", "u4"),
        ("partner", "u4"),  # The element's other section.
        ("per_moment", "f8"),  # The struts' push, over the difference between the two sections' moments.
        ("lever", "f8"),
        ("cracking_moment", "f8"),
        ("push", "f8"),  # The compression that the struts take along the member, which the fibers make up for.
    ],
    align=True,
)


def _chords(section: FiberSection) -> tuple[float, float]:
    """The lever arm and the cracking moment. Without bars in concrete there is no truss, and no lever arm."""
    concrete = section.groups[0].law
    if not section.bars or concrete.carries_tension:
        return 0.0, 0.0
    heights = np.concatenate([bars.y for bars in section.bars])
    cracking = concrete.cracking_strain if math.isfinite(concrete.cracking_strain) else 0.0
    effective = max(section.top - heights.min(), heights.max() - section.bottom)
    return LEVER * effective, cracking * section.rigidity[2] / (section.depth / 2)


def _quiet_nodes(structure: Structure) -> set[str]:
    """Where one member runs on into the next with no force between, so that no fan of struts starts."""
    loaded = load_points(structure)
    pushed = {stage.node for stage in structure.stages if not stage.loads}
    return straight_runs(structure)[1] - loaded - pushed - set(structure.supports)


def find_struts(mesh: Mesh, angle: float | None) -> Records:
    """The push is the shear over tan(angle) (Eq. 3.7).

    From each face or point load it grows over half of a fan, which is lever / tan(angle) long (Eq. 3.8).
    """
    if angle is None:
        return np.zeros(0, STRUT)
    lever, cracking = np.array([_chords(kind) for kind in mesh.kinds])[mesh.kind].T
    pairs = mesh.elements["sections"][is_flexural(mesh.elements)]
    pairs = np.vstack([pairs, pairs[:, ::-1]])
    section, partner = pairs[lever[pairs[:, 0]] > 0].T
    structure, quiet, place = mesh.structure, _quiet_nodes(mesh.structure), mesh.place[section]
    is_quiet = np.array([node in quiet for node in mesh.nodes])
    faces = np.where(is_quiet[mesh.end_nodes], [-np.inf, np.inf], list(mesh.extents.values()))
    start, end = faces[mesh.layout["member"][mesh.owner[section]]].T
    clear, owner = np.minimum(place - start, end - place), mesh.owner[section]
    for name, points in point_loads(structure).items():
        own = np.isin(owner, mesh.members[name])
        clear[own] = np.minimum(clear[own], np.abs(place[own, None] - points).min(axis=1, initial=np.inf))
    spread = np.clip(2 * clear / lever[section], 0.0, 1 / math.tan(angle))
    struts = np.zeros(section.size, STRUT)
    struts["section"], struts["partner"], struts["per_moment"] = (
        section,
        partner,
        spread / abs(mesh.place[partner] - place),
    )
    struts["lever"], struts["cracking_moment"] = lever[section], cracking[section]
    return struts
