"""Vector arithmetic that allocates nothing. Every size is a whole number of rows of eight."""

from fiberbeam.compiling.compiled import Floats, inlined, kernel
from fiberbeam.compiling.lanes import WIDTH, Lanes, if_below, lane, rows, spread


@inlined
def total(lanes: Lanes) -> float:
    found = 0.0
    for i in range(WIDTH):
        found += lane(lanes, i)
    return found


@inlined
def greater(a: Lanes, b: Lanes) -> Lanes:
    return if_below(a, b, b, a)


@inlined
def greatest(lanes: Lanes) -> float:
    found = lane(lanes, 0)
    for i in range(1, WIDTH):
        found = max(found, lane(lanes, i))
    return found


@kernel
def dot(a: Floats, b: Floats, size: int) -> float:
    found, first, second = spread(0.0), rows(a, 0), rows(b, 0)
    for i in range(size // WIDTH):
        found += first[i] * second[i]
    return total(found)


@kernel
def add(whole: Floats, scale: float, part: Floats, size: int) -> None:
    target, source = rows(whole, 0), rows(part, 0)
    for i in range(size // WIDTH):
        target[i] += scale * source[i]


@kernel
def copy(target: Floats, scale: float, source: Floats) -> None:
    """Of any size."""
    for i in range(source.size):
        target[i] = scale * source[i]
