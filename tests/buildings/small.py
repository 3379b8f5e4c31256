"""A building of 2 x 2 bays that is quick to run."""

import fiberbeam as fb

BAYS_X, BAYS_Z, STOREY = [6000, 6000], [5000, 5000], 3500
AREA = sum(BAYS_X) * sum(BAYS_Z)
CONCRETE = {
    "materials.concrete": {"type": "concrete", "fc": 35},
    "sections.beam.bars": [{"depth": depth, "count": 3, "diameter": 20, "material": "bar"} for depth in (50, 450)],
    "sections.column.bars": [{"depth": depth, "count": 3, "diameter": 25, "material": "bar"} for depth in (50, 350)],
    "slabs.floor.bars": [{"depth": depth, "diameter": 10, "spacing": 200, "material": "bar"} for depth in (30, 120)],
}


def building(*changes):
    """It is elastic, unless `CONCRETE` is among the changes."""
    shape = {"type": "rectangle", "material": "concrete", "layers": 10, "strips": 2}
    table = {
        "materials": {
            "concrete": {"type": "elastic", "E": 30000},
            "bar": {"type": "rebar", "fy": 500, "fu": 600, "eps_u": 0.075},
        },
        "sections": {"beam": shape | {"width": 300, "height": 500}, "column": shape | {"width": 400, "height": 400}},
        "slabs": {"floor": {"thickness": 150, "material": "concrete"}},
        "building": {
            "bays_x": BAYS_X, "bays_z": BAYS_Z, "storeys": [STOREY], "beam": "beam", "column": "column",
            "slab": "floor", "dead": "5 kPa", "cells": 4,
        },
    }  # fmt: skip
    return fb.load(table, {key: value for some in changes for key, value in some.items()})


def carried(result):
    """By each base, at the end."""
    bases = [name for name in result._mesh.structure.supports if name.endswith("-0")]
    return {name: result.reaction(name, "y")[-1] for name in bases}
