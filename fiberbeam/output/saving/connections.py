"""The connections of slabs to their supports in a saved result. Formats 1 and 2 have none."""

from collections.abc import Sequence

import numpy as np

from fiberbeam.capacity.punching import PERIMETER, PERIMETERS
from fiberbeam.mesh.connections import CONNECTION, GAUGE, Connections
from fiberbeam.output.saving.archive import Arrays
from fiberbeam.output.saving.fields import columns, records, within

_TABLES = {"table": CONNECTION, "perimeters": PERIMETER, "gauges": GAUGE}


def describe_connections(given: Connections) -> Arrays:
    tables = (columns(f"connections/{key}", getattr(given, key), own.names or ()) for key, own in _TABLES.items())
    return {name: array for table in tables for name, array in table.items()} if given.names else {}


def restore_connections(names: Sequence[str], arrays: Arrays, nodes: int, elements: int, links: int) -> Connections:
    if not names:
        return Connections()
    table, perimeters, gauges = (
        records(arrays, f"connections/{key}", own, own.names or ()) for key, own in _TABLES.items()
    )
    within("connections/gauges/node", gauges["node"], nodes)
    within("connections/perimeters/round", perimeters["round"], len(PERIMETERS))
    is_whole = all(np.array_equal(np.unique(own["connection"]), np.arange(len(names))) for own in (perimeters, gauges))
    if (
        not is_whole
        or table.size != len(names)
        or not np.isin(table["element"], elements - 6 * np.arange(1, links + 1)).all()
    ):
        raise ValueError("its connections do not match its links")
    return Connections(tuple(map(str, names)), table, perimeters, gauges)
