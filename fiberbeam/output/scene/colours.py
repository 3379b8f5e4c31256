"""Classes of strain. They rise by about three times each, since cracking and fracture are a thousandfold apart."""

import math

import numpy as np

from fiberbeam.compiling.compiled import Floats

STRAIN_COLOURS = (
    "#053061", "#2166ac", "#4393c3", "#92c5de", "#cfe3ef", "#ecebe6", "#fbd9b5", "#f4a582", "#d6604d", "#b2182b",
    "#67001f",
)  # fmt: skip
"""From compression to tension, after Brewer's red-blue scheme."""
RIGID_COLOUR, LOST_COLOUR = "#9a9a9a", "#f2d600"
_HIGHEST_EDGE = 0.03


def strain_edges(greatest: float) -> list[float]:
    """The strains at which the colour changes, in rising order, for a run whose `greatest` strain is known."""
    top = min(greatest, _HIGHEST_EDGE) if greatest > 1e-15 else _HIGHEST_EDGE
    decade = math.floor(math.log10(top))
    series = [float(f"{digit}e{power}") for power in range(decade - 3, decade + 1) for digit in (1, 3)]
    edges = [edge for edge in series if edge <= top][-(len(STRAIN_COLOURS) // 2) :]
    return [-edge for edge in reversed(edges)] + edges


def strain_levels(strains: Floats, edges: list[float]) -> Floats:
    """Each strain's class, with its share of the way through that, so that bands can be drawn between points."""
    bounds = [3 * edges[0], *edges, 3 * edges[-1]]
    return np.asarray(np.interp(strains, bounds, np.arange(len(bounds))).clip(max=len(edges) + 0.99))


def magnification(movement: float, longest_member: float, extent: float) -> float:
    """1 if a structure visibly moves; else a round factor that shows up to a tenth of a span."""
    size = max(longest_member, extent / 10)  # A span may be made of many short members.
    if not 1e-12 * size < movement < size / 50:
        return 1.0
    return round_factor(size / 10 / movement)


def round_factor(wanted: float) -> float:
    """The greatest of 1, 2, 5, 10, 20 and so on that is no more than `wanted`."""
    decade = 10.0 ** math.floor(math.log10(wanted))
    return max(digit * decade for digit in (1, 2, 5) if digit * decade <= wanted * (1 + 1e-9))
