"""Cyclic column tests of the PEER database (Berry, Parrish and Eberhard 2004), replayed and measured.

The table has a row for each test, reduced to a cantilever. It is not part of this repository.
"""

import csv
import math
from collections.abc import Mapping
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import fiberbeam as fb
from fiberbeam.compiling.compiled import Floats

Row = dict[str, Any]
_KEPT, _LAST_DRIFT, _GROWTH = 0.8, 0.15, 1.15
_EPS_U, _BAR_GAIN, _HOOP_GAIN = 0.12, 1.5, 1.3  # Assumed. The last two are the table's median fu / fy.


class Outcome(NamedTuple):
    """Forces are the base moment over the length."""

    peak: float
    lost: bool
    """Whether it lost a fifth of its strength within the test's own history."""
    drift: float
    """At that loss. If only the test failed, the cycles go on growing until the model does too."""
    energy: float
    """Up to the half cycle in which the test failed."""
    stiffness: float
    sheared: bool


def read(folder: Path, name: str = "columns.csv") -> list[Row]:
    """The rows that nobody doubts. Blanks are None."""
    with open(folder / name, encoding="utf-8") as file:
        rows: list[Row] = [row for row in csv.DictReader(file) if not row.get("doubt")]
    for row in rows:
        for key in row.keys() - {"reversals", "series"}:
            with suppress(ValueError):
                row[key] = float(row[key]) if row[key] else None
    return rows


def model(row: Row, targets: list[float]) -> dict[str, Any]:
    def steel(fy: float, fu: float) -> dict[str, Any]:
        return {"type": "rebar", "fy": fy, "fu": fu, "eps_u": _EPS_U}

    bar = steel(row["fy"], row["fu"] or _BAR_GAIN * row["fy"])
    materials = {"concrete": {"type": "concrete", "fc": row["fc"]}, "bar": bar}
    section: dict[str, Any] = {"material": "concrete"}
    if row["shape"] == "circle":
        ring = {"count": int(row["bars"]), "diameter": row["bar_diameter"], "depth": row["bar_inset"]}
        section |= {"type": "circle", "diameter": row["h"], "ring": ring | {"material": "bar"}}
    else:
        layers = (map(float, layer.split(":")) for layer in row["bar_layers"].split())
        bars = [{"depth": y, "count": int(count), "diameter": size, "material": "bar"} for y, count, size in layers]
        section |= {"type": "rectangle", "width": row["b"], "height": row["h"], "bars": bars}
    if row["hoop_spacing"]:
        materials["hoop"] = steel(row["hoop_fy"], row["hoop_fu"] or _HOOP_GAIN * row["hoop_fy"])
        legs = round(row["hoop_legs"])  # A diamond tie's 3.4 legs become three of the same area.
        size = row["hoop_diameter"] * math.sqrt(row["hoop_legs"] / legs)
        section["stirrups"] = {"diameter": size, "legs": legs, "spacing": row["hoop_spacing"], "material": "hoop"}
    heights = sorted({0.0, row["length"], row["length_measured"]})
    base, top, gauge = (f"at{heights.index(height)}" for height in (0.0, row["length"], row["length_measured"]))
    nodes = {f"at{number}": [0, height] for number, height in enumerate(heights)}
    weight = [{"control": "load", "loads": [{"node": top, "y": -row["axial"]}]}] if row["axial"] else []
    sway = {"control": "displacement", "node": gauge, "direction": "x", "loads": [{"node": top, "x": 1}]}
    return {
        "format": 1, "materials": materials, "sections": {"column": section}, "nodes": nodes,
        "members": {f"from_{a}": {"nodes": [a, b], "section": "column"} for a, b in pairwise(nodes)},
        "supports": {base: "fixed"}, "stages": [*weight, sway | {"target": targets}],
    }  # fmt: skip


def tips(x: Floats, gate: float) -> list[int]:
    """The last point of each half cycle that is followed by more than `gate` of travel back, and of the last one."""
    way, found = 0.0, [0]
    for index, here in enumerate(x.tolist()):
        if not way:
            way, found[-1] = math.copysign(abs(here) > gate, here), index
        elif way * (here - x[found[-1]]) > 0:
            found[-1] = index
        elif way * (x[found[-1]] - here) > gate:
            way, found = -way, [*found, index]
    return found


def loss(x: Floats, force: Floats, ends: list[int]) -> float | None:
    """Where the envelope falls for good below four fifths of its peak, in the direction that fails first.

    The envelope has the tip of each half cycle within 5 % of the furthest so far, and any falling branch beyond that.
    """
    highest, found = int(np.abs(force).argmax()), []
    for u, f in ((x, force), (-x, -force)):
        top = int(f.argmax())
        envelope = [(u[top], f[top], 0)]
        for number, (start, end) in enumerate(pairwise([0, *ends])):
            reach, steps = u[: start + 1].max(), np.arange(start, end + 1)
            if end >= max(top, highest) and u[end] > max(u[start], 0) and u[end] >= 0.95 * reach:
                at_tip, falling = u[steps] >= 0.97 * u[end], steps >= max(steps[f[steps].argmax()], top)
                envelope += [(u[i], f[i], number) for i in steps[falling & (u[steps] > reach) & ~at_tip]]
                envelope.append((u[end], f[steps[at_tip]].max(), number))
        last = max(i for i, point in enumerate(envelope) if point[1] >= _KEPT * f[top])
        if last + 1 < len(envelope) and f[top] >= 0.7 * abs(force[highest]):
            (u0, f0, _), (u1, f1, number) = envelope[last : last + 2]
            found.append((number, u0 + max((f0 - _KEPT * f[top]) / (f0 - f1) * (u1 - u0), 0.0)))
    return float(min(found)[1]) if found else None


def stiffness(x: Floats, force: Floats) -> float:
    """The secant at three quarters of the peak: the mean of both ways, if neither had gone far before."""
    level, hits = 0.75 * float(np.abs(force).max()), []
    for u, f in ((x, force), (-x, -force)):
        if i := int(np.argmax(f >= level)):
            hits.append((i, float(np.interp(level, f[i - 1 : i + 1], u[i - 1 : i + 1]))))
    if not hits:
        return math.nan
    (_, first), (later, second) = min(hits), max(hits)
    both = 0.5 < second / first < 2 and np.abs(x[:later]).max() < 1.5 * max(first, second)
    return 2 * level / (first + second) if both else level / first


def replay(row: Row, changes: Mapping[str, Any] | None = None, steps_a_leg: int | None = None) -> Outcome:
    """A stall is an error, so no score rests on one."""
    history, span = [float(value) for value in row["reversals"].split()], row["length_measured"]
    size = max(map(abs, history))
    gate = 0.019 * size  # Just under that which picked the test's reversals.

    def run(targets: list[float]) -> tuple[Floats, Floats, list[int], float | None, bool]:
        table = model(row, targets)
        table["stages"][-1]["steps"] = steps_a_leg and steps_a_leg * len(targets)
        result = fb.run(fb.load(table, dict(changes or {})))
        if result.summary["status"] == "stalled":
            raise RuntimeError(f"the solver stalled on {row['name']}")
        x, force = result.displacement(table["stages"][-1]["node"], "x"), result.reaction("at0", "rz") / row["length"]
        ends, fallen = tips(x, gate), float(np.abs(x).max()) if result.summary["status"] == "collapsed" else None
        sheared = any(event["kind"] == "shear" for event in result.summary["events"])
        return x, force, ends, (np.abs(x).max() > gate and loss(x, force, ends)) or fallen, sheared

    x, force, ends, at, sheared = run(history)
    secant = stiffness(x, force)
    end = ends[min(int(row["loss_half_cycle"] or 0), len(ends) - 1)] + 1
    peak, lost, energy = float(np.abs(force).max()), at is not None, float(np.trapezoid(force[:end], x[:end]))
    if not lost and row["drift_loss"]:
        way = -1 if history[-1] > history[-2] else 1
        while size < _LAST_DRIFT * span:
            size = min(_GROWTH * size, _LAST_DRIFT * span)
            history += [way * size, -way * size]
        x, _, _, at, sheared = run(history)
    return Outcome(peak, lost, (at or float(np.abs(x).max())) / span, energy, secant, sheared)
