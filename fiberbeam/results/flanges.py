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
from fiberbeam.model.places import TOUCHING, in_plan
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
    """The strips that a cut across a beam meets, as far as half way to the next beam, or else half its span.

    They come as the number of the position, the element, and the share of its force that acts along the beam.
    """
    structure, ends, on_beam = mesh.structure, floor.ends, dict[str, list[int]]()
    for number, (name, _) in enumerate(where):
        on_beam.setdefault(name, []).append(number)
    lines = {
        beam: [in_plan(structure.nodes[node]) for node in structure.members[beam].nodes] for beam in floor.on_beams
    }
    for beam, (first, last) in lines.items():
        along, rows = (last - first) / abs(last - first), np.array(on_beam.get(beam, ()), int)
        others = (np.reshape([line for name, line in lines.items() if name != beam], (-1, 2)) - first) / along
        own, middle = (ends[..., 0] + 1j * ends[..., 2] - first) / along, abs(last - first) / 2
        others = others[np.prod(others.real - middle, axis=1) < 0]  # Those that a cut at its middle would meet.
        aside = (
            others[:, 0].imag + (middle - others[:, 0].real) * np.diff(others.imag)[:, 0] / np.diff(others.real)[:, 0]
        )
        back, forward = (min(way[way > TOUCHING], default=2 * middle) / 2 for way in (-aside, aside))
        away = own.imag.mean(axis=1)
        # A strip on the middle line is shared with the next beam.
        share = (1 + np.sign(np.round(np.minimum(forward - away, back + away), 3))) / 2
        (low, high), cuts = np.sort(own.real).round(6).T, np.array([where[row][1] for row in rows])[:, None]
        row, strip = np.nonzero((low <= cuts) & (cuts < high) & (share > 0))
        elements = floor.elements[strip]
        yield rows[row], elements, share[strip] * np.abs(mesh.axes[elements, 0] @ (along.real, 0.0, along.imag))
