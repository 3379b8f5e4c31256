"""Two bays that lose their middle column, and so become one beam of twice the span with fixed ends."""

import numpy as np

import fiberbeam as fb

SPAN, STEEL_E, FY = 3000.0, 200_000.0, 300.0
# Two layers make a section that is exactly elastic, then perfectly plastic.
EI, PLASTIC_MOMENT = STEEL_E * 100 * 200 * 50**2, FY * 100 * 200 * 50
_SECTIONS = {
    "plastic": {"type": "rectangle", "width": 100, "height": 200, "material": "steel", "layers": 2},
    "elastic": {"type": "elastic", "E": STEEL_E, "area": 2e4, "inertia": EI / STEEL_E},
    "stiff": {"type": "elastic", "E": STEEL_E, "area": 1e9, "inertia": 1e15},
}


def table(beam, line_load, **removal):
    frame = {"bays": [SPAN] * 2, "storeys": [3000], "beam": beam, "column": "stiff", "joints": "centreline"}
    return {
        "analysis": {"geometry": "linear"},
        "materials": {"steel": {"type": "bilinear_steel", "fy": FY, "E": STEEL_E}},
        "sections": _SECTIONS,
        "frame": frame | {"line_load": line_load},
        "removal": {"column": "B1", **removal},
    }


def lose(beam, line_load, changes=None, **removal):
    return fb.run(fb.load(table(beam, line_load, **removal), changes or {}))


def sudden_at(result, deflection):
    return np.interp(deflection, result.curve["displacement"], result.curve["dynamic_load"])
