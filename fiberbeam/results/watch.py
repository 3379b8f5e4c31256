"""What the curve watches: the node that a stage names or, if none does, the place that moves furthest."""

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.elements.element import NEVER, is_flexural
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.results import nodes
from fiberbeam.results.deflection import displacement_at, displacements_within
from fiberbeam.results.summaries import Watched
from fiberbeam.solver.solution import Solution

_SHARES = np.linspace(0.0, 1.0, 21)  # Of each element, where its displacement is looked at.
_AS_FAR = 0.999  # A named node that moves this share of the greatest displacement stands for it.


def in_words(stage: Watched, symbol: str = "mm", size: float = 1.0) -> str:
    """What one of `summary["stages"]` watches, with lengths in the unit given."""
    if "member" not in stage:
        return f"node '{stage['node']}' along {stage['direction']}"
    at = float(f"{stage['position'] / size:.4g}")
    return f"member '{stage['member']}' at {at:zg} {symbol} along {stage['direction']}"


def watches(mesh: Mesh, solution: Solution) -> list[Watched]:
    """What each stage is drawn along: its own node and direction, else the next stage's, else the last one's."""
    own = [(a.stage.node, a.stage.direction) for a in solution.applied]
    named = {n: Watched(node=node, direction=way) for n, (node, way) in enumerate(own) if node is not None and way}
    if not named:
        return [_most_displaced(mesh, solution)] * len(own)
    return [named[min((n for n in named if n >= number), default=max(named))] for number in range(len(own))]


def displacement_of(mesh: Mesh, solution: Solution, watch: Watched) -> Floats:
    if "member" not in watch:
        return nodes.displacement(mesh, solution.history, watch["node"], watch["direction"])
    axis, sign = mesh.axis_and_sign(watch["direction"])
    return sign * displacement_at(mesh, solution, watch["member"], watch["position"])[:, axis]


def _most_displaced(mesh: Mesh, solution: Solution) -> Watched:
    """The place that moves furthest along an axis; if none moves, the node that rotates most."""
    u, dofs = solution.history.u, mesh.node_dofs.T
    # Loads may come off again, so the last step need not be the one of the greatest displacement.
    rows = np.array([np.abs(u[:, np.unique(along)]).max(axis=1).argmax() for along in dofs])
    rows = np.append(len(u) - 1, rows)
    named = u[rows][:, np.array(list(mesh.nodes.values()))] * np.where(np.array(mesh.of_six) < 3, 1, 1e-3)
    beams = np.flatnonzero(is_flexural(mesh.elements) & (solution.elements_lost_at == NEVER))
    inside = displacements_within(mesh, solution, rows, beams, _SHARES)

    def furthest(moves: Floats) -> tuple[list[int], str]:
        """Of places that move alike, the first, so that rounding does not choose."""
        at = np.unravel_index((np.abs(moves) >= (1 - 1e-7) * np.abs(moves).max()).argmax(), moves.shape)
        return [int(index) for index in at[1:-1]], ("-" if moves[at] < 0 else "") + mesh.structure.directions[at[-1]]

    if np.abs(named).max() >= _AS_FAR * np.abs(inside).max(initial=0.0):
        (node,), direction = furthest(named)
        return Watched(node=list(mesh.nodes)[node], direction=direction)
    (beam, share), direction = furthest(inside)
    layout, length = mesh.layout[beams[beam]], mesh.elements["length"][beams[beam]]
    member = list(mesh.parts)[layout["member"]]
    position = float(layout["start"] + np.clip(_SHARES[share], 1e-9, 1 - 1e-9) * length)
    return Watched(node=f"{member} at {position:z.0f} mm", direction=direction, member=member, position=position)
