"""The strains averaged along the members, which damage follows so that it does not depend on the mesh."""

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices, kernel
from fiberbeam.compiling.shared import Shared
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.sections.integration import Sections


class Average(Shared):
    """The averaging matrix by rows. If nothing is averaged, it has no rows and `now` is the strain itself."""

    starts: Indices
    neighbours: Indices
    weights: Floats
    """For the axial strain, and for each curvature."""
    now: Floats
    used: Floats
    """The averages that the fibers' integrity was found from."""


def build(mesh: Mesh, sections: Sections) -> Average:
    matrix, count = mesh.averaging, mesh.kind.size
    rows, averages = np.repeat(np.arange(count), np.diff(matrix.indptr)), matrix.nnz > count
    signs = np.vstack([np.ones(count), mesh.facing])
    weights = np.ascontiguousarray(matrix.data * signs[:, rows] * signs[:, matrix.indices])
    starts = matrix.indptr.astype(np.uint32)[: None if averages else 1]
    now = np.zeros(signs.shape) if averages else sections.strain
    return Average(starts, matrix.indices.astype(np.uint32), weights, now, np.zeros((len(signs), starts.size - 1)))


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
