"""The axial force of a beam together with the slab that is its flange.

Such a beam bends partly by a couple: tension in its web and as much compression in the slab, or the reverse. That is
moment, and not the axial force that a code's rule for shear means.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.sparse import coo_array

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.mesh.floors.floor import FloorMesh
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.results.sections import forces_at
from fiberbeam.solver.solution import Solution


def less_the_couple(mesh: Mesh, solution: Solution, where: Sequence[tuple[str, float]], axial: Floats) -> Floats:
    """Of the axial forces at these positions of members, as [step, position], the part that no flange balances."""
    if not mesh.structure.floor_beams:
        return axial
    found = (flange for floor in mesh.floors for flange in _flanges(mesh, floor, where))
    rows, elements, shares = map(np.concatenate, zip(*found, strict=True))
    elements, strips = np.unique(elements, return_inverse=True)
    in_strips = forces_at(mesh, solution, elements, mesh.layout["start"][elements], strains=False)["axial"]
    in_flange = (coo_array((shares, (rows, strips)), shape=(len(where), elements.size)).tocsr() @ in_strips.T).T
    return np.asarray(np.clip(axial + in_flange, np.minimum(axial, 0.0), np.maximum(axial, 0.0)))


def _flanges(
    mesh: Mesh, floor: FloorMesh, where: Sequence[tuple[str, float]]
) -> Iterator[tuple[Indices, Indices, Floats]]:
    """The strips that a cut across a beam meets, as far as the middle of the panels beside it.

    They come as the number of the position, the element, and the share of its force that acts along the beam.
    """
    structure, ends, on_beam = mesh.structure, floor.ends, dict[str, list[int]]()
    for number, (name, _) in enumerate(where):
        on_beam.setdefault(name, []).append(number)
    panels = {panel.place: name for name, panel in structure.panels.items()}
    for beam in floor.on_beams:
        place, first = structure.grid[beam], structure.places[structure.members[beam].nodes[0]]
        along, across, side = (0, 2, "z") if place.along == "x" else (2, 0, "x")
        rows = np.array(on_beam.get(beam, ()), int)
        cuts = first[along] + np.array([where[row][1] for row in rows])[:, None]
        for back in (0, 1):
            beside = place._replace(role="panel", along="", **{side: getattr(place, side) - back})
            if beside in panels:
                own = np.flatnonzero(floor.panels == panels[beside])
                away = np.abs(ends[own, :, across] - first[across])
                # A strip on the middle line is shared with the next beam.
                share = (1 + np.sign(np.round(away.max() / 2 - away.mean(axis=1), 3))) / 2
                low, high = np.sort(ends[own, :, along]).T
                row, strip = np.nonzero((low <= cuts) & (cuts < high) & (share > 0))
                elements = floor.elements[own[strip]]
                yield rows[row], elements, share[strip] * np.abs(mesh.axes[elements, 0, along])
