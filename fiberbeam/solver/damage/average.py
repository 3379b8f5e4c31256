"""The strains averaged along the members, which damage follows so that it does not depend on the mesh."""

import numpy as np

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats, Indices, kernel
from fiberbeam.compiling.shared import Shared
from fiberbeam.fibers.integration import Sections
from fiberbeam.mesh.mesh import Mesh


class Average(Shared):
    """The averaging matrix by rows. If nothing is averaged, it has no rows and `now` is the strain itself."""

    starts: Indices
    neighbours: Indices
    weights: Floats
    """For the axial strain, and for each curvature."""
    now: Floats
    used: Floats
    """The averages that the fibers' damage was found from."""


def build(mesh: Mesh, sections: Sections) -> Average:
    matrix, count = mesh.averaging, mesh.kind.size
    rows, averages = np.repeat(np.arange(count), np.diff(matrix.indptr)), matrix.nnz > count
    signs = np.vstack([np.ones(count), mesh.facings])
    weights = np.ascontiguousarray(matrix.data * _imperfection(mesh)[rows] * signs[:, rows] * signs[:, matrix.indices])
    starts = matrix.indptr.astype(np.uint32)[: None if averages else 1]
    now = np.zeros(signs.shape) if averages else sections.strain
    return Average(starts, matrix.indices.astype(np.uint32), weights, now, np.zeros((len(signs), starts.size - 1)))


def _imperfection(mesh: Mesh) -> Floats:
    """A factor on the averages of the recommended laws, which rises a little from member to member.

    Of two like hinges that soften, one soon takes all the turning. Without it, rounding would decide when.
    """
    structure, recommended = mesh.structure, [any(bars.neck for bars in kind.bars) for kind in mesh.kinds]
    middles = [sum(map(sum, ends)) / 2 for ends in mesh.places[mesh.end_nodes].tolist()]
    across = (np.array(middles) - np.mean(middles)) / structure.size
    off = calibration.IMPERFECTION * across[mesh.layout["member"][mesh.owner]]
    return np.asarray(1 + off * np.array(recommended)[mesh.kind])


@kernel
def find(average: Average, strain: Floats) -> None:
    for row in range(average.weights.shape[0]):
        for section in range(average.starts.size - 1):
            total = 0.0
            for entry in range(average.starts[section], average.starts[section + 1]):
                total += average.weights[row, entry] * strain[row, average.neighbours[entry]]
            average.now[row, section] = total


@kernel
def is_near(average: Average, section: int, other: int) -> bool:
    """Whether the average at `section` takes in `other`."""
    if average.starts.size == 1:
        return False
    for entry in range(average.starts[section], average.starts[section + 1]):
        if average.neighbours[entry] == other:
            return True
    return False
