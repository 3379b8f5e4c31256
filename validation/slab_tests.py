"""Slabs on one inner column, pushed until they punch. The tables are not part of this repository.

They are from the ACI 445 Punching Shear Collected Databank (Ospina et al. 2011) and Siburg (2014).
"""

import math
from typing import Any, NamedTuple

import numpy as np

import fiberbeam as fb
from validation.column_tests import Row

Table = dict[str, Any]
_GAIN, _EPS_U = 1.25, 0.1  # Assumed: fu over fy where the table has none, and the strain at fu.
_SIDES = 24  # Numerical: of the polygon that stands for a circle.


class Outcome(NamedTuple):
    """The state in which the slab fails, or else that of its greatest load."""

    load: float
    deflection: float
    rotation: float
    punched: bool
    stalled: bool


def _steel(fy: float, fu: float | None = None) -> Table:
    return {"type": "rebar", "fy": fy, "fu": fu or _GAIN * fy, "eps_u": _EPS_U}


def _slab(row: Row, is_inverted: bool) -> Table:
    """The bars' size is assumed. Those of the compressed face are left out."""
    depth, concrete = row["d"], {"type": "concrete", "fc": row["fc"]}
    if row.get("dg"):
        concrete["aggregate"] = row["dg"]
    size = min(max(depth / 8, 6), 25)
    thickness, spacing = max(row["h"], depth + size), math.pi * size**2 / 4 / (row["rho"] * depth)
    bars = {"depth": depth if is_inverted else thickness - depth, "diameter": size, "spacing": spacing}
    return {
        "materials": {"concrete": concrete, "bar": _steel(row["fy"], row.get("fu"))},
        "slabs": {"main": {"thickness": thickness, "material": "concrete", "bars": [bars | {"material": "bar"}]}},
    }


def as_panel(row: Row) -> Table:
    """A round support becomes a square of the same area, and a round column one of the same perimeter."""
    spans = [row["support_size"], row.get("support_size_2") or row["support_size"]]
    patch = [row["c1"], row.get("c2") or row["c1"]]
    if row["support_shape"] == "circle":
        spans = [span * math.sqrt(math.pi) / 2 for span in spans]
    if row["column_shape"] == "circle":
        patch = [side * math.pi / 4 for side in patch]
    panel = {"spans": spans, "slab": "main", "edges": "simple", "axial": "free", "patch": patch}
    return _slab(row, is_inverted=True) | {"panel": panel | {"target": min(spans) / 30, "steps": 40}}


def with_integrity_bars(row: Row) -> Table:
    """The panel, with the bars that the table has through its column. They are assumed to run each way."""
    model = as_panel(row)
    if count := row["bottom_bars_through_column"]:
        size = math.sqrt(4 * row["bottom_bar_area"] / math.pi)
        model["materials"]["bottom"] = _steel(row["bottom_fy"])
        model["slabs"]["main"]["integrity"] = {"count": int(count), "diameter": size, "material": "bottom"}
    return model


def on_a_column(row: Row) -> Table:
    """A round slab on an elastic stub, under a ring of load that is sure to break it.

    The ring's intensity follows a cosine, so that its resultant lies at the test's eccentricity.
    """
    radius, angles = row["support_size"] / 2, np.linspace(0, 2 * math.pi, _SIDES + 1)
    corners = np.column_stack([np.cos(angles), np.sin(angles)]).round(12)
    middles = radius * (corners[1:, 0] + corners[:-1, 0]) / 2
    shares = (1 + row["eccentricity"] * middles / np.mean(middles**2)) / _SIDES
    side = 2 * radius * math.sin(math.pi / _SIDES)
    ring = [
        {"along": (radius * corners[at : at + 2]).tolist(), "dead": 2 * row["V"] * share / side}
        for at, share in enumerate(shares.tolist())
    ]
    model = _slab(row, is_inverted=False)
    model["materials"]["stub"] = {"type": "elastic", "E": 30000}
    return model | {
        "sections": {"stub": {"type": "rectangle", "width": row["c2"], "height": row["c1"], "material": "stub"}},
        "building": {
            "storeys": [row["c1"] + row["h"]],
            "slab": "main",
            "columns": {"stub": {"at": [0, 0], "section": "stub"}},
            "floors": {"slab": {"outline": (row["slab_size"] / 2 * corners[:-1]).tolist()}},
            "partitions": ring,
            "combination": {"dead": 1, "live": 0},
        },
    }


def push(model: Table, changes: Table | None = None) -> Outcome:
    """Of a panel."""
    summary = fb.run(fb.load(model, changes or {})).summary
    point, (connection,) = summary["failure"] or summary["max_load"], summary["slabs"]["connections"].values()
    punched, stalled = connection["order"] is not None, summary["status"] == "stalled"
    return Outcome(point["load"], point["displacement"], connection["rotation"], punched, stalled)


def punching_shear(model: Table) -> float:
    """Of a slab on one column."""
    (connection,) = fb.run(fb.load(model)).summary["slabs"]["connections"].values()
    return connection["shear"] if connection["order"] else math.nan


def load_left(row: Row) -> float:
    """At the deflection at which the test's was read, but not before the load has fallen."""
    result = fb.run(fb.load(with_integrity_bars(row)))
    after = int(result.summary["slabs"]["connections"][""]["step"]) + 1
    return float(
        np.interp(row["w_residual"] or 0.0, result.curve["displacement"][after:], result.curve["load"][after:])
    )
