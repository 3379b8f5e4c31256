"""Small models, as the tables that a user would write."""

import tomllib
from pathlib import Path

import numpy as np

import fiberbeam as fb

ROOT = Path(__file__).resolve().parent.parent

# The elastic member of most closed-form tests.
L, E, AREA, INERTIA = 2000.0, 30000.0, 2e4, 2e7
EA, EI = E * AREA, E * INERTIA
ROD = {"type": "elastic", "E": E, "area": AREA, "inertia": INERTIA}
FIRST_ORDER = {"analysis.geometry": "linear"}

# A 100 x 200 rectangle of steel that does not harden.
FY, STEEL_E = 300.0, 200000.0
YIELD_MOMENT, PLASTIC_MOMENT, PLATE_EI = FY * 100 * 200**2 / 6, FY * 100 * 200**2 / 4, STEEL_E * 100 * 200**3 / 12
PLATE = {
    "materials": {"steel": {"type": "bilinear_steel", "fy": FY, "E": STEEL_E}},
    "sections.rod": {"type": "rectangle", "width": 100, "height": 200, "material": "steel", "layers": 100},
}


def ready(name):
    """One of the files in models/."""
    return tomllib.loads((ROOT / "models" / f"{name}.toml").read_text())


def run(table, *changes):
    """Run a table after setting keys by their dotted paths."""
    return fb.run(fb.load(table, {path: value for group in changes for path, value in group.items()}))


def push(node, direction, target, control="displacement", **more):
    return {"control": control, "node": node, "direction": direction, "target": target, **more}


def apply(*loads, **more):
    return {"control": "load", "loads": list(loads), **more}


def cantilever(*stages, **member):
    """Member `rod` along x, from a fixed `root` to `tip`."""
    return {
        "sections": {"rod": ROD},
        "nodes": {"root": [0, 0], "tip": [L, 0]},
        "members": {"rod": {"nodes": ["root", "tip"], "section": "rod", **member}},
        "supports": {"root": "fixed"},
        "stages": list(stages),
    }


def concrete(scale=1.0):
    """Materials, and a 200 x 300 section `rod` with more bars at the top than at the bottom."""
    bars = [(40, 3, 16), (260, 2, 14)]
    return {
        "materials": {
            "concrete": {"type": "concrete", "fc": 30},
            "bar": {"type": "rebar", "fy": 450, "fu": 600, "eps_u": 0.1},
        },
        "sections": {
            "rod": {
                "type": "rectangle",
                "width": 200 * scale,
                "height": 300 * scale,
                "material": "concrete",
                "bars": [
                    {"depth": depth * scale, "count": count, "diameter": diameter * scale, "material": "bar"}
                    for depth, count, diameter in bars
                ],
            }
        },
    }


def with_stirrups(table):
    """Give every section 8 mm stirrups at 100 mm, so that it bends before it shears."""
    for section in table["sections"].values():
        section["stirrups"] = {"diameter": 8, "spacing": 100, "material": "bar"}
    return table


def events(result, kind):
    return [event for event in result.summary["events"] if event["kind"] == kind]


def load_at(result, displacement):
    """NaN beyond the end of the run. A run meets its target only to within rounding, which is not beyond it."""
    moved = result.curve["displacement"]
    beyond = np.asarray(displacement) > moved[-1] + 1e-12 * abs(moved[-1])
    return np.interp(displacement, moved, result.curve["load"]) + np.where(beyond, np.nan, 0.0)
