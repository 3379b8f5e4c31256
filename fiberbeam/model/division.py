"""Dividing the edges of a slab where the lines between its cells cross them."""

from collections.abc import Sequence

import numpy as np

from fiberbeam.model.places import Line, heading

CLEARANCE = 0.45  # Numerical: in cells. A slab's nodes keep this far from its edges, and apart along them.


class Ruling:
    """The `lines` between a slab's cells, as distances along its own x and z."""

    def __init__(self, lines: Sequence[np.ndarray], plan_angle: float) -> None:
        self.lines, self.heading = lines, heading(plan_angle)

    def counted(self, places: np.ndarray) -> np.ndarray:
        """Places as so many cells along x, plus i times so many along z."""
        own, found = places / self.heading, []
        for line, at in zip(self.lines, (own.real, own.imag), strict=True):
            beyond = np.minimum(at - line[0], 0) / (line[1] - line[0]) + np.maximum(at - line[-1], 0) / (
                line[-1] - line[-2]
            )
            found.append(np.interp(at, line, np.arange(line.size)) + beyond)
        return np.asarray(found[0] + 1j * found[1])

    def index(self, place: complex) -> tuple[int, int] | None:
        """The two lines that a place is on, if it is on any."""
        at = complex(self.counted(np.array(place)))
        i, j = round(at.real), round(at.imag)
        return (i, j) if abs(at - complex(i, j)) < 2e-3 and min(i, j) >= 0 else None


def divide(edge: Line, rulings: Sequence[Ruling]) -> list[complex]:
    """The places between its ends, in order. The lines that cross it most squarely have the first choice."""
    (start, end), shares = edge, np.array([0.0, 1.0])
    for ruling in rulings:
        first, along = start / ruling.heading, (end - start) / ruling.heading
        ways = [(ruling.lines[0], first.real, along.real), (ruling.lines[1], first.imag, along.imag)]
        for line, origin, run in ways[:: 1 if abs(along.real) >= abs(along.imag) - 1e-6 else -1]:
            offered = (line - origin) / run if abs(run) > 1e-3 * abs(along) else line[:0]
            for share in offered[(offered > 0) & (offered < 1)]:
                counted = ruling.counted(start + (end - start) * np.append(shares, share))
                if np.abs(counted[:-1] - counted[-1]).min() > CLEARANCE:
                    shares = np.append(shares, share)
    return [start + (end - start) * share for share in sorted(shares[2:].tolist())]
