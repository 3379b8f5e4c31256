"""A storey of flat slab, two bays by two, that punches soon after it loses an edge column."""

from keys.forms import MATERIALS

import fiberbeam as fb

_CORNER_BARS = [
    {"depth": depth, "count": 2, "diameter": 25, "across": [-140, 140], "material": "bar"} for depth in (60, 340)
]
FLAT = {
    "self_weight": True,
    "materials": MATERIALS,
    "sections": {
        "column": {
            "type": "rectangle",
            "width": 400,
            "height": 400,
            "material": "concrete",
            "bars": _CORNER_BARS,
            "stirrups": {"diameter": 10, "spacing": 100, "material": "bar"},
        }
    },
    "slabs": {
        "floor": {
            "thickness": 250,
            "material": "concrete",
            "bars": [{"depth": depth, "diameter": 16, "spacing": 150, "material": "bar"} for depth in (35, 215)],
        }
    },
    "building": {
        "bays_x": [5000, 5000],
        "bays_z": [5000, 5000],
        "storeys": [3500],
        "column": "column",
        "slab": "floor",
        "dead": "2 kPa",
        "cells": 4,
    },
    "removal": {"column": "B1-1", "target": 80},
}
LINKS = {"diameter": 10, "spacing": 150, "legs": 12, "rings": 4, "material": "bar"}
INTEGRITY = {"count": 2, "diameter": 16, "material": "bar"}
DROP = {"size": [1600, 1600], "thickness": 350}


def flat(changes=None, **slab):
    """Keywords are keys of the slab."""
    return fb.load(FLAT, {f"slabs.floor.{key}": value for key, value in slab.items()} | (changes or {}))
