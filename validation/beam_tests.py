"""Simply supported beams from three databases, pushed to failure. The tables are not part of this repository.

They are slender beams without stirrups (Sarkhosh 2014, mostly from Reineck et al. 2013), short and deep beams (Megahed
2024), and beams that failed in bending (Matthews, Palermo and Scott). What a table does not know is in its `assumed_`
columns.
"""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import fiberbeam as fb
from validation.column_tests import Row

Table = dict[str, Any]


class Outcome(NamedTuple):
    load: float
    """The greatest total load."""
    fracture: float
    """The deflection at which a bar first breaks, or infinity."""
    sheared: bool
    stalled: bool


def _beam(row: Row, bars: list[Table], ties: Table | None, span: float, target: float) -> Table:
    """Under one central load, or two where the shear span is shorter than half the span."""
    fy, fu = (row.get(key) or row[f"assumed_{key}"] for key in ("fy", "fu"))
    materials = {
        "concrete": {"type": "concrete", "fc": row.get("derived_fc") or row["fc"]},
        "bar": {"type": "rebar", "fy": fy, "fu": fu, "eps_u": row["assumed_eps_u"]},
    }
    section = {"type": "rectangle", "width": row["b"], "height": row.get("h") or row["assumed_h"]}
    section |= {"material": "concrete", "bars": [layer | {"material": "bar"} for layer in bars]}
    if ties:
        materials["tie"] = {"type": "rebar", "fy": ties["fy"], "fu": 1.25 * ties["fy"], "eps_u": 0.1}
        section["stirrups"] = {key: value for key, value in ties.items() if key != "fy"} | {"material": "tie"}
    a = row["shear_span"]
    loaded = {"p": a, "q": span - a} if a < span / 2 - 1 else {"m": span / 2}
    places = dict(sorted(({"l": 0, "m": span / 2, "r": span} | loaded).items(), key=lambda item: item[1]))
    push = {"control": "displacement", "node": "m", "direction": "-y", "target": target}
    return {
        "materials": materials, "sections": {"main": section}, "supports": {"l": "pinned", "r": "roller"},
        "nodes": {name: [x, 0] for name, x in places.items()},
        "members": {i + j: {"nodes": [i, j], "section": "main"} for i, j in pairwise(places)},
        "stages": [push | {"loads": [{"node": name, "y": -1} for name in loaded]}],
    }  # fmt: skip


def in_shear(row: Row) -> Table:
    """A beam of any table of failures in shear."""
    ties = None
    if row.get("rho_v"):
        spacing = row["assumed_stirrup_spacing"]
        size, cover = math.sqrt(2 * row["rho_v"] * row["b"] * spacing / math.pi), min(20, (row["h"] - row["d"]) / 4)
        ties = {"diameter": size, "spacing": spacing, "cover": cover, "fy": row["stirrup_fy"]}
    return _beam(row, [{"depth": row["d"], "area": row["As"]}], ties, 2 * row["shear_span"], row["shear_span"] / 25)


def in_bending(row: Row) -> Table:
    """The table has the stirrups of the bending zone only, so a failure in shear says nothing."""
    bars = [{"depth": row["d"], "area": row["As"], "diameter": row["bar_diameter"]}]
    if row["top_count"]:
        bars.append({"depth": row["top_depth"], "count": int(row["top_count"]), "diameter": row["top_diameter"]})
    ties = {"diameter": row["stirrup_diameter"], "spacing": row["stirrup_spacing"], "fy": row["stirrup_fy"] or 300}
    return _beam(row, bars, ties if row["stirrup_spacing"] else None, row["span"], row["span"] / 6)


def push(model: Table, changes: Table | None = None) -> Outcome:
    result = fb.run(fb.load(model, changes or {}))
    first = {event["kind"]: event["displacement"] for event in reversed(result.summary["events"])}
    stalled = result.summary["status"] == "stalled"
    return Outcome(float(result.curve["load"].max()), first.get("fracture", math.inf), "shear" in first, stalled)
