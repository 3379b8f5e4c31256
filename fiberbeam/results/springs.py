"""The springs between nodes, and those that carry a joint's shear."""

from collections.abc import Iterator

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.elements.spring import shares
from fiberbeam.materials import tabulated
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.results.sections import joint_response
from fiberbeam.solver.solution import Solution

REACHED = 0.998  # Under load control, the last step falls just short of a shear spring's strength.
_LOST_MOMENT = 0.02  # Of the largest load times the longest member at the spring's nodes.


def response(mesh: Mesh, solution: Solution, name: str) -> dict[str, dict[str, Floats]]:
    """The force and the displacement in each direction that it restrains."""
    ways, history = mesh.structure.springs[name].restraints(mesh.structure.places), solution.history
    return {
        way: {"force": history.force[:, 0, section].copy(), "movement": history.strain[:, 0, section].copy()}
        for way, section in zip(ways, mesh.elements["sections"][mesh.springs[name], 0], strict=True)
    }


def springs_out_of_line(mesh: Mesh, solution: Solution) -> Iterator[str]:
    """A warning for those whose two forces make a couple that matters. No member carries it."""
    structure, history, found = mesh.structure, solution.history, []
    for name, span in mesh.springs.items():
        elements, (first, second) = mesh.elements[span.start : span.stop], structure.springs[name].nodes
        force = mesh.vectors(history.force[:, 0, elements["sections"][:, 0]] @ shares(mesh.formulation, elements))[0]
        moved = mesh.vectors(history.u[:, mesh.nodes[second]] - history.u[:, mesh.nodes[first]])[0]
        lever = structure.places[second] - structure.places[first]
        couple = np.cross(moved + lever if mesh.corotational else lever, force)
        length = max(map(structure.length, structure.meeting[first] + structure.meeting[second]))
        if np.linalg.norm(couple, axis=1).max() > _LOST_MOMENT * solution.largest_load * length:
            found.append(name)
    if found:
        others = f" and {len(found) - 1} more" if len(found) > 1 else ""
        yield (
            f"springs.{found[0]}{others}: its force is not along the line "
            "between its nodes, so the structure is spared a moment; a member with released ends would turn with them"
        )


def spring_usage(mesh: Mesh, solution: Solution) -> Iterator[tuple[int, Floats]]:
    """Each shear spring's element, and its force over its strength or, beyond that, its slip over the slip there."""
    for group, span, _ in mesh.placed:
        if group.part == "spring" and group.law.update is tabulated.update:
            slip, strength = max(tabulated.pulled_points(group.law.parameters), key=lambda point: point[1])
            for element in mesh.owner[span].tolist():
                moved = joint_response(mesh, solution, element)
                beyond = np.abs(moved["sliding"]) / slip
                yield element, np.where(beyond >= 1, beyond, np.abs(moved["shear"]) / strength)
