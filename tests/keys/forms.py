"""A tiny model of each form, in which as many keys as possible have something to act on."""

from typing import NamedTuple


class Form(NamedTuple):
    """`names` fill the gaps in the changes. The keys of materials and sections are changed only if it is `whole`."""

    table: dict
    names: dict
    whole: bool = False
    only: str = ""
    """How the paths begin that are changed."""


def _rectangle(width, height, top=3):
    bars = [(40, top, 16), (height - 40, 2, 16)]
    return {
        "type": "rectangle",
        "width": width,
        "height": height,
        "material": "concrete",
        "layers": 8,
        "bars": [{"depth": y, "count": count, "diameter": size, "material": "bar"} for y, count, size in bars],
        "stirrups": {"diameter": 8, "spacing": 100, "material": "bar"},
    }


MATERIALS = {
    "concrete": {"type": "concrete", "fc": 30},
    "bar": {"type": "rebar", "fy": 450, "fu": 600, "eps_u": 0.1},
    "other": {"type": "rebar", "fy": 400, "fu": 550, "eps_u": 0.08},
}
SECTIONS = {"beam": _rectangle(200, 300), "column": _rectangle(300, 320), "other": _rectangle(220, 340, 4)}
_LAYERS = [{"depth": depth, "diameter": 10, "spacing": 200, "material": "bar"} for depth in (30, 120)]
SLABS = {"floor": {"thickness": 150, "material": "concrete", "bars": _LAYERS}}
SLABS["thick"] = SLABS["floor"] | {"thickness": 170}
_COMMON = {"self_weight": True, "materials": MATERIALS, "sections": SECTIONS}
_HOOK = {"type": "hooked", "length": 250}


def _combined(node, member, support, weight=5e3):
    loads = [
        {"node": node, "y": -weight},
        {"member": member, "y": -0.002, "tributary_width": 1000},
        {"support": support, "y": -0.5},
    ]
    combinations = {"all": {"dead": 1.1, "live": 0.4, "plant": 1.3}, "bare": {"dead": 1.0}}
    return {"load_cases": {"plant": loads}, "combinations": combinations, "combination": "all"}


_BEAM = {"span": 4000, "section": "beam", "target": 20, "steps": 2, "middle_stub": 200, "end_stub": 100}
_BEAM |= {"axial": {"stiffness": 1e5}, "rotation": {"stiffness": 1e10}}
_BEAM_NAMES = {"node": "middle", "member": "left", "support": "left"}
_JOINTS = {
    "end_joint": {"anchorage": _HOOK, "shear": {"friction": 0.6, "cohesion": 5e4}},
    "middle_joint": {"shear": {"points": [[1, 5e4], [5, 8e4]]}},
    "left": {"end_stub": 150},
}
_PANEL = {"spans": [3000, 3600], "slab": "floor", "edges": "clamped", "axial": "fixed", "target": 5, "steps": 2}

_GENERAL_NAMES = {
    "node": "b",
    "other_node": "c",
    "member": "ab",
    "other_member": "bc",
    "support": "a",
    "other_support": "d",
}
_DEEP = {"load_plate": 150, "support_plate": 150, "shear_span": 600}
_WATCH = {"node": "b", "direction": "-y"}
_SHAKE = {"control": "dynamic", "duration": 0.02, "steps": 4, **_WATCH}


def _general(*depth):
    """A cantilever `ab`, which goes on to a support at `c`, and has a prop `db`."""
    places = {"a": [0, 0], "b": [2000, 0], "c": [4000, 0], "d": [2000, -2000]}
    # Each runs against its name, so that its own axes are not the global ones.
    members = {name: {"nodes": list(name[::-1]), "section": "beam", "elements": 3} for name in ("ab", "bc", "db")}
    members["ab"] |= {"offsets": [100, 100], "segments": [{"section": "column", "start": 500, "end": 900}]}
    return _COMMON | {
        "nodes": {name: [*place, *depth] for name, place in places.items()},
        "members": members,
        "supports": {"a": "fixed", "c": {"y": {"stiffness": 2e4}, "offset": [0, 0, *depth]}, "d": "fixed"},
        "springs": {"tie": {"nodes": ["a", "c"], "along": {"stiffness": 1e4}}},
        "joints": {"crack": {"member": "bc", "at": 1000, "shear": _DEEP}},
        "load_cases": _combined("b", "ab", "a")["load_cases"],
        "combinations": {"all": {"dead": 1.1, "plant": 1.3}},
    }


_GAUGE = [{"node": "b", "direction": "-y"}]
_STATIC = [
    {"control": "load", "loads": [{"member": "bc", "at": 500, "y": -2e3}], "remove": ["db"], **_WATCH},
    {"control": "displacement", "target": 4, "steps": 2, "gauge": _GAUGE, **_WATCH},
]
_DYNAMIC = [
    _SHAKE | {"ground": {"direction": "y", "time_step": 0.01, "accelerations": [0, 2000, 0]}},
    _SHAKE | {"ground": {"direction": "y", "times": [0, 0.01, 0.02], "accelerations": [0, 2000, 0]}},
    _SHAKE | {"loads": [{"node": "b", "y": -1e3}], "series": {"time_step": 0.01, "factors": [0, 1, 0.5]}},
    _SHAKE | {"loads": [{"node": "b", "y": -1e3}], "series": {"times": [0, 0.01, 0.02], "factors": [0, 1, 0.5]}},
    _SHAKE | {"remove": ["db"]},
]

_GRID = {"storeys": [3000], "beam": {"section": "beam", "ends": "other"}, "column": "column"}
_FRAME = _COMMON | {"frame": _GRID | {"bays": [3000, 3500], "line_load": 8.0}}
_BY_AREA = {"line_load": None, "dead": 0.002, "live": 0.001, "tributary_width": 3000}
_COMBINED_FRAME = _FRAME | {"frame": _FRAME["frame"] | _BY_AREA}
_FRAME_NAMES = {
    "node": "B1",
    "other_node": "C1",
    "member": "A-B1",
    "other_member": "B-C1",
    "support": "A0",
    "other_support": "C0",
}
_PLAN = {"bays_x": [3000, 3200], "bays_z": [3000], "dead": 0.008, "live": 0.001}
_PLAN["patches"] = [{"x": [500, 2500], "z": [500, 2000], "dead": 0.002, "live": 0.001}]
_BARE = _COMMON | {"building": _GRID | _PLAN}
_TWO_STOREYS = {"storeys": [3000, 2800], "combination": {"dead": 1.1}}
_FLOORED = _COMMON | {"slabs": SLABS, "building": _GRID | _PLAN | {"slab": "floor", "cells": 3}}
_BUILDING_NAMES = {"node": "A1-1", "other_node": "B1-1", "member": "A1-B1-1", "other_member": "A1-A2-1"}
_BUILDING_NAMES |= {"support": "A2-0", "other_support": "B2-0"}


_MESH = {"diameter": 8, "spacing": 150, "material": "bar"}
_WALL = {"type": "wall", "thickness": 150, "length": 900, "material": "concrete", "layers": 8}
_WALL |= {"vertical": _MESH, "horizontal": _MESH}
_WALL["ends"] = {"length": 250, "bars": {"count": 6, "diameter": 12, "material": "bar"}, "hoops": _MESH}


_LEG = {"type": "wall", "thickness": 150, "material": "concrete", "layers": 8, "vertical": _MESH, "horizontal": _MESH}
_CORNERS = [[0, 0], [3000, 0], [3000, 3000], [0, 3000]]
_PARTS = {
    "storeys": [3000, 2800],
    "dead": 0.008,
    "live": 0.001,
    "cells": 2,
    "columns": {"a": {"at": [0, 0], "section": "column", "ends": "other"}, "b": {"at": [3000, 0], "section": "column"}},
    "beams": {"front": {"between": _CORNERS[:2], "section": "beam", "ends": "other"}},
    "walls": {"back": {"along": _CORNERS[2:], "section": "wall"}},
    "floors": {"hall": {"outline": _CORNERS, "slab": "floor"}},
    "patches": [{"outline": [[500, 500], [2500, 500], [500, 2000]], "dead": 0.002, "live": 0.001}],
    "partitions": [{"along": [[500, 1200], [2500, 1200]], "dead": 2.0, "live": 1.0}],
}
_DRAWN = _COMMON | {"slabs": SLABS, "building": _PARTS}
_DRAWN["sections"] = SECTIONS | {"wall": _LEG, "thick wall": _LEG | {"thickness": 180}}
_DRAWN["removal"] = {"column": "back:1-1", "length": 1000, "at": 1200, "target": 0.02, "steps": 2, "duration": 0.02}
_DRAWN_NAMES = {"node": "back:1-1", "other_node": "b-1", "member": "front-1", "other_member": "front-2"}
_DRAWN_NAMES |= {"support": "a-0", "other_support": "b-0"}

AT_COLUMNS = {
    "links": {"diameter": 8, "spacing": 80, "legs": 8, "rings": 3, "material": "bar"},
    "integrity": {"count": 2, "diameter": 12, "material": "bar"},
    "drop": {"size": [1200, 1300], "thickness": 220},
    "capital": [500, 550],
}
_FLAT = _COMMON | {"slabs": {"floor": SLABS["floor"] | AT_COLUMNS | {"columns": {"B2": AT_COLUMNS}}}}
_FLAT["building"] = {"bays_x": [3000], "bays_z": [3200], "storeys": [3000], "column": "column", "slab": "floor"}
_FLAT["building"] |= {"dead": 0.002, "cells": 3}
_FLAT["building"]["beams"] = {"front": {"between": _CORNERS[:2], "section": "beam"}}
_FLAT["removal"] = {"column": "A1-1", "target": 2, "steps": 2, "duration": 0.01}
_FLAT_NAMES = _BUILDING_NAMES | {"member": "front-1", "other_member": "A2-1"}


def _losing(table, names, method, weight, *more):
    """The `weight` over the column makes the beams yield."""
    removal = {"column": [names["node"], *more], "method": method, "target": 60, "steps": 3, "duration": 0.12}
    rules = {"ufc": {"procedure": "dynamic"}} if method == "dynamic" else {}
    return (
        table | rules | _combined(names["node"], names["other_node"], names["support"], weight) | {"removal": removal}
    )


FORMS = {
    "beam": Form(_COMMON | {"beam": _BEAM}, _BEAM_NAMES, whole=True),
    "jointed beam": Form(_COMMON | {"beam": _BEAM | _JOINTS}, _BEAM_NAMES),
    "iterative beam": Form(
        _COMMON | {"self_weight": False, "analysis": {"method": "iterative"}, "beam": _BEAM}, _BEAM_NAMES
    ),
    "panel": Form(
        {"self_weight": True, "materials": MATERIALS, "slabs": SLABS, "panel": _PANEL | {"cells": 4}},
        _BEAM_NAMES | {"member": "panel:x0,0", "support": "panel:0,0"},
    ),
    "panel of any outline": Form(
        {"materials": MATERIALS, "slabs": SLABS, "panel": _PANEL | {"spans": None, "outline": _CORNERS, "cells": 4}},
        _BEAM_NAMES | {"member": "panel:x0,0", "support": "panel:0,0"},
    ),
    "plane": Form(_general() | {"stages": _STATIC}, _GENERAL_NAMES),
    "plane in time": Form(_general() | {"stages": _DYNAMIC}, _GENERAL_NAMES),
    "space": Form(_general(0) | {"stages": _STATIC}, _GENERAL_NAMES, whole=True),
    "wall": Form(_COMMON | {"sections": SECTIONS | {"beam": _WALL}, "beam": _BEAM}, _BEAM_NAMES, whole=True),
    "frame": Form(_FRAME | {"ufc": {"secondary_beams": ["B-C1"]}}, _FRAME_NAMES),
    "frame pushed down": Form(_losing(_COMBINED_FRAME, _FRAME_NAMES, "pushdown", 5e4), _FRAME_NAMES, whole=True),
    "frame falling": Form(_losing(_COMBINED_FRAME, _FRAME_NAMES, "dynamic", 5e4), _FRAME_NAMES),
    "building": Form(_BARE | {"building": _BARE["building"] | _TWO_STOREYS}, _BUILDING_NAMES),
    "building pushed down": Form(_losing(_FLOORED, _BUILDING_NAMES, "pushdown", 4e4), _BUILDING_NAMES),
    "building of parts pushed down": Form(_DRAWN, _DRAWN_NAMES),
    "building with a flat slab pushed down": Form(_FLAT, _FLAT_NAMES, only="slabs"),
    "building falling": Form(_losing(_BARE, _BUILDING_NAMES, "dynamic", 4e4, "C2-1"), _BUILDING_NAMES),
}
