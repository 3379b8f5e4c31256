"""A building of two storeys with no grid: a core, a transfer beam, a secondary beam and a listed floor."""

import fiberbeam as fb

STOREY, LEGS = 3000, (4000, 1500)
_MESH = {"diameter": 10, "spacing": 200, "material": "bar"}


def _rectangle(width, height):
    bars = [{"depth": depth, "count": 3, "diameter": 20, "material": "bar"} for depth in (50, height - 50)]
    shape = {"type": "rectangle", "width": width, "height": height, "material": "concrete", "layers": 8, "strips": 2}
    return shape | {"bars": bars, "stirrups": _MESH | {"spacing": 100}}


def _box(left, front, right, back):
    return [[left, front], [right, front], [right, back], [left, back]]


TABLE = {
    "materials": {
        "concrete": {"type": "elastic", "E": 30000},
        "bar": {"type": "rebar", "fy": 500, "fu": 600, "eps_u": 0.075},
    },
    "sections": {
        "beam": _rectangle(300, 500),
        "column": _rectangle(350, 350),
        "wall": {"type": "wall", "thickness": 200, "material": "concrete", "vertical": _MESH, "horizontal": _MESH},
    },
    "slabs": {
        "floor": {"thickness": 150, "material": "concrete", "bars": [_MESH | {"depth": 30}, _MESH | {"depth": 120}]}
    },
    "building": {
        "storeys": [STOREY] * 2,
        "dead": "4 kPa",
        "cells": 2,
        "columns": {
            "a": {"at": [0, 0], "section": "column"},
            "b": {"at": [6000, 0], "section": "column"},
            "c": {"at": [6000, 4000], "section": "column"},
            "up": {"at": [3000, 0], "section": "column", "levels": 2},
        },
        "walls": {"core": {"along": [[4000, 4000], [0, 4000], [0, 2500]], "section": "wall"}},
        "beams": {
            "T": {"between": [[0, 0], [6000, 0]], "section": "beam"},
            "E": {"between": [[6000, 0], [6000, 4000]], "section": "beam"},
            "W": {"between": [[0, 0], [0, 2500]], "section": "beam"},
            "N": {"between": [[4000, 4000], [6000, 4000]], "section": "beam"},
            "S": {"between": [[0, 1500], [6000, 1500]], "section": "beam", "levels": 1},
        },
        "floors": {"hall": {"outline": _box(0, 0, 6000, 4000), "slab": "floor"}},
    },
}
BARE = {"building.floors.hall.slab": None, "slabs": {}, "building.cells": 6}
CONCRETE = {"materials.concrete": {"type": "concrete", "fc": 35}}
PUSH = {"removal": {"column": "b-1", "target": 10, "steps": 2}}


def irregular(*changes):
    """It is elastic, unless `CONCRETE` is among the changes."""
    return fb.load(TABLE, {key: value for some in changes for key, value in some.items()})
