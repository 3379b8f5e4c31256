"""The connections at which slabs can punch, as the records that the solver watches.

Each is one of the mesh's links, from a node of the slab to the column or wall. So the forces in its six springs are
those that really pass between the two.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fiberbeam.capacity.punching import PERIMETER
from fiberbeam.compiling.compiled import Records
from fiberbeam.fibers.section import FiberSection

ALONG_X, SHEAR, ALONG_Z, ABOUT_X, _, ABOUT_Z = range(6)  # Layout
"""Among a connection's springs. The shear is positive where the slab bears down on its support."""
CONNECTION = np.dtype(
    [
        ("element", "i8"),  # The first of its springs.
        ("spent", "f8"),  # The slip at which nothing holds the slab any more.
    ],
    align=True,
)
GAUGE = np.dtype([("connection", "i8"), ("node", "i8"), ("axis", "f8", 2)], align=True)
"""A node of the slab whose rotation about a level `axis`, as x and z, opens the critical crack."""


class Connection(NamedTuple):
    """One, as its floor finds it. `gauges` has the place of each node in plan, from its own."""

    name: str
    node: str
    springs: tuple[FiberSection, ...]
    spent: float
    perimeters: Sequence[Records]
    gauges: Mapping[str, complex]


@dataclass(frozen=True, eq=False)
class Connections:
    """Each is named after its column, or after its wall and its place."""

    names: tuple[str, ...] = ()
    table: Records = field(default_factory=lambda: np.zeros(0, CONNECTION))
    perimeters: Records = field(default_factory=lambda: np.zeros(0, PERIMETER))
    gauges: Records = field(default_factory=lambda: np.zeros(0, GAUGE))

    @property
    def springs(self) -> np.ndarray:
        """The elements, as [connection, direction]."""
        return np.asarray(self.table["element"][:, None] + np.arange(6))


def gathered(found: Sequence[Connection], springs: Mapping[str, int], nodes: Sequence[str]) -> Connections:
    """`springs` has the first element of each node's link."""
    if not found:
        return Connections()
    number = {node: count for count, node in enumerate(nodes)}
    perimeters = np.array([own for one in found for own in one.perimeters], PERIMETER)
    perimeters["connection"] = np.repeat(np.arange(len(found)), [len(one.perimeters) for one in found])
    gauges = [
        (connection, number[node], (-way.imag / abs(way), way.real / abs(way)))
        for connection, one in enumerate(found)
        for node, way in one.gauges.items()
    ]
    table = np.array([(springs[one.node], one.spent) for one in found], CONNECTION)
    return Connections(tuple(one.name for one in found), table, perimeters, np.array(gauges, GAUGE))
