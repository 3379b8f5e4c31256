"""How a load on a floor with no slab reaches the beams round its panel, by Hillerborg's strip method.

Lines at 45 degrees from the corners divide the panel. Each part spans at right angles to its nearest beam, on simple
strips that rest on that beam and the one opposite. So a load keeps its force and both its moments, and one that covers
the panel gives the usual triangles and trapezia.
"""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from fiberbeam.model.places import Stretch

_POINTS = np.array([-1, 1]) / np.sqrt(3)  # Numerical: Gauss's.
_ROUNDING = 1e-9  # Numerical


@lru_cache(maxsize=1024)
def strip_reactions(
    length: float, span: float, along: Stretch, across: Stretch
) -> tuple[tuple[int, Stretch, Stretch], ...]:
    """What a unit pressure on a rectangle puts on two beams of this `length`, which are a `span` apart.

    Each row has the beam, 0 or 1, a stretch of it, and the load per length at the two ends of that stretch. Where a
    line at 45 degrees cuts the rectangle, the load is a parabola, and is given as the line with its force and moment.
    """
    depths = [depth for depth in (*across, span - across[0], span - across[1], span / 2) if 0 < depth <= span / 2]
    kinks = {length / 2} if length < span else set()
    kinks |= {at for depth in depths if depth <= length / 2 for at in (depth, length - depth)}
    rows = []
    for start, end in pairwise(sorted({*along, *(at for at in kinks if along[0] < at < along[1])})):
        at = (start + end) / 2 + (end - start) / 2 * _POINTS
        reach = np.minimum(np.minimum(at, length - at), span / 2)  # Of the part that is nearest to each beam.
        low, high = np.clip([[0 * reach, span - reach], [reach, 0 * reach + span]], *across)
        whole, far = (high - low).sum(axis=0), (high**2 - low**2).sum(axis=0) / (2 * span)
        for beam, load in enumerate((whole - far, far)):
            mean, rise = float(load.mean()), float((load[1] - load[0]) / (_POINTS[1] - _POINTS[0]))
            if end - start > _ROUNDING * length and mean > _ROUNDING * span:
                rows.append((beam, (start, end), (mean - rise, mean + rise)))
    return tuple(rows)
