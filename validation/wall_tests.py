"""Cantilever walls of the ACI 445B database (Puranam, Sim, Song, Wang and Usta). Its table is not in this repository.

Assumed: the bars' sizes, `eps_u`, the spacing of the web's steel, and the cycles. A rectangle's ends are 0.15 of its
length. A blank `fu` is 1.35 `fy`, and a blank spacing of hoops is six bars.
"""

import math
from typing import Any, NamedTuple

import numpy as np

import fiberbeam as fb
from validation.column_tests import Row

Table = dict[str, Any]
SLENDER = 1.5
"""The least height of a slender wall's load, over its length."""
_DRIFTS = (0.0025, 0.005, 0.0075, 0.01, 0.015, 0.02, 0.025, 0.03, 0.04, 0.05)


class Outcome(NamedTuple):
    load: float
    displacement: float
    """The furthest at which it carries four fifths of that load."""
    stalled: bool


def _steel(fy: float, fu: float) -> Table:
    return {"type": "rebar", "fy": fy, "fu": max(fu, 1.02 * fy), "eps_u": 0.1}


def _diameter(area: float) -> float:
    return math.sqrt(4 * area / math.pi)


def wall(row: Row) -> Table:
    length, thickness, height = row["length"], row["web_thickness"], row["load_height"]
    materials, bars = {"concrete": {"type": "concrete", "fc": row["fc"]}}, list[Table]()
    for layer in row["bar_layers"].split():
        depth, area, fy, fu = map(float, layer.split(":"))
        materials[name := f"bar{fy:.0f}"] = _steel(fy, fu or 1.35 * fy)
        size = min(_diameter(area / 2), thickness / 6)
        bars.append({"depth": depth, "area": area, "diameter": size, "material": name})
    ends = {"length": row["end_length"] or 0.15 * length, "width": row["end_width"] or thickness}
    section = {"type": "wall", "length": length, "thickness": thickness, "material": "concrete"}
    section |= {"bars": bars, "ends": ends}
    if ratio := row["rho_web_horizontal"]:
        materials["web"] = _steel(row["fy_horizontal"], 1.3 * row["fy_horizontal"])
        spacing = min(1.2 * thickness, length / 5)
        size = _diameter(ratio * thickness * spacing / 2)
        section["horizontal"] = {"diameter": size, "spacing": spacing, "material": "web"}
    if ratio := row["rho_hoops"]:
        materials["hoop"] = _steel(fy := row["fy_hoops"] or 400, 1.3 * fy)
        spacing = (row["hoop_spacing_over_bar"] or 6) * bars[0]["diameter"]
        core, perimeter = 0.8 * ends["length"] * ends["width"], 2 * (ends["length"] + ends["width"])
        size = _diameter(ratio * spacing * core / perimeter)
        ends["hoops"] = {"diameter": size, "spacing": spacing, "material": "hoop"}
    cycles = [way * drift for drift in _DRIFTS for way in (1, -1, 1, -1)]
    drifts = cycles if row["loading"] == "cyclic" else _DRIFTS[-1:]
    stages = [{"control": "displacement", "node": "top", "direction": "x", "target": [height * one for one in drifts]}]
    if row["axial"]:
        stages.insert(0, {"control": "load", "loads": [{"node": "top", "y": -row["axial"]}]})
    return {
        "materials": materials,
        "sections": {"wall": section},
        "nodes": {"base": [0, 0], "top": [0, height]},
        "members": {"wall": {"nodes": ["base", "top"], "section": "wall"}},
        "supports": {"base": "fixed"},
        "stages": stages,
    }


def push(row: Row) -> Outcome:
    result = fb.run(wall(row))
    moved, load = np.abs(result.displacement("top", "x")), np.abs(result.reaction("base", "x"))
    held = moved[load >= 0.8 * load.max()]
    return Outcome(float(load.max()), float(held.max()), result.summary["status"] == "stalled")
