"""How much of its strength each joint's shear spring uses."""

from collections.abc import Iterator

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.materials import tabulated
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.results.sections import joint_response
from fiberbeam.solver.solution import Solution

REACHED = 0.998  # Under load control, the last step falls just short of a spring's strength.


def spring_usage(mesh: Mesh, solution: Solution) -> Iterator[tuple[int, Floats]]:
    """Each spring's element, and its force over its strength or, beyond that, its slip over the slip there."""
    for group, span, _ in mesh.placed:
        if group.part == "spring" and group.law.update is tabulated.update:
            slip, strength = max(tabulated.pulled_points(group.law.parameters), key=lambda point: point[1])
            for element in mesh.owner[span].tolist():
                moved = joint_response(mesh, solution, element)
                beyond = np.abs(moved["sliding"]) / slip
                yield element, np.where(beyond >= 1, beyond, np.abs(moved["shear"]) / strength)
