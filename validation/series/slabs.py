"""Single panels against plate theory, yield lines, and Ibrahim's restrained square slab."""

import math
from typing import Any

import fiberbeam as fb
from validation.context import Context
from validation.markdown import blocks, error, table

PAGE = "validation/slabs.md"
SPAN = 4000
# Timoshenko and Woinowsky-Krieger (1959), Tables 8 and 35: the edges, the ratio of the spans, and w D / (q a^4).
PLATES = (("simple", 1, 0.004062), ("simple", 1.5, 0.00772), ("simple", 2, 0.01013), ("clamped", 1, 0.001265),
          ("clamped", 1.5, 0.00220), ("clamped", 2, 0.00254))  # fmt: skip
_FC, _FY, _LAYER = 35, 450, {"diameter": 6, "spacing": 150, "material": "bar"}
_FORCE = math.pi * 9 / 150 * _FY
MOMENT = _FORCE * (80 - _FORCE / _FC / 2)
_ARCH = {"span": 2400, "height": 100, "fc": 30}


def plate(edges: str, ratio: float, poisson: float = 0.3, cells: int = 12) -> float:
    """w D / (q a^4) at the middle."""
    curve = fb.run(fb.load({
        "analysis": {"geometry": "linear"}, "materials": {"m": {"type": "elastic", "E": 30000}},
        "slabs": {"s": {"thickness": 60, "material": "m", "poisson": poisson}},
        "panel": {"spans": [SPAN, ratio * SPAN], "slab": "s", "edges": edges, "axial": "free", "target": 1, "steps": 1,
                  "cells": cells},
    })).curve  # fmt: skip
    return float(30000 * 60**3 / 12 / (1 - poisson**2) * ratio / (curve["load"][-1] * SPAN**2))


def plastic(edges: str, ratio: float, top: bool, changes: dict[str, Any] | None = None) -> float:
    """q a^2 / m at a twentieth of the span, in a slab that neither softens nor hardens, and does not change shape."""
    concrete = {"type": "kent_park", "fc": _FC, "eps_c": 0.002, "fc_residual": _FC, "eps_residual": 0.01}
    model: dict[str, Any] = {
        "analysis": {"geometry": "linear", "regularize": False},
        "materials": {"c": concrete, "bar": {"type": "bilinear_steel", "fy": _FY, "E": 200000, "hardening": 1e-4}},
        "slabs": {
            "s": {"thickness": 100, "material": "c", "bars": [_LAYER | {"depth": d} for d in (80, 20)[: 1 + top]]}
        },
        "panel": {"spans": [SPAN, ratio * SPAN], "slab": "s", "edges": edges, "axial": "free", "target": SPAN / 20},
    }
    # The second layer lies below the compression zone, so it pulls too.
    moment = 2 * _FORCE * (50 - _FORCE / _FC) if top else MOMENT
    return float(fb.run(fb.load(model, changes or {})).curve["load"][-1] / ratio / moment)


def yield_line(ratio: float) -> float:
    """Johansen's q a^2 / m for a simply supported rectangle. With equal hogging moments at the edges it is doubled."""
    return 24 / (math.sqrt(3 + ratio**-2) - 1 / ratio) ** 2


def restrained() -> fb.Result:
    span = _ARCH["span"]
    return fb.run(fb.load({
        "materials": {"c": {"type": "concrete", "fc": _ARCH["fc"]}},
        "slabs": {"s": {"thickness": _ARCH["height"], "material": "c"}},
        "panel": {"spans": [span, span], "slab": "s", "edges": "clamped", "axial": "fixed", "patch": [160, 160],
                  "target": 40},
    }))  # fmt: skip


def page(context: Context) -> str:
    plates = [(edges, ratio, exact, plate(edges, ratio)) for edges, ratio, exact in PLATES]
    cases = [
        ("Square, simple, no top bars", "simple", 1, False, 22.0, "Corner levers; about"),
        ("Square, simple", "simple", 1, True, 24.0, "Exact"),
        ("2 to 1, simple", "simple", 2, True, yield_line(2), "Upper bound"),
        ("Square, clamped", "clamped", 1, True, 42.85, "Exact (Fox 1974)"),
        ("2 to 1, clamped", "clamped", 2, True, 2 * yield_line(2), "Upper bound"),
    ]
    loads = [(name, kind, theory, plastic(edges, ratio, top)) for name, edges, ratio, top, theory, kind in cases]
    gain = plastic("simple", 1, False, {"analysis.geometry": "corotational"}) / loads[0][-1]
    arch, peak = fb.methods.square_slab_arch(**_ARCH), restrained().summary["max_load"]
    return blocks(
        "# Slabs",
        """
        Each [panel](../slabs.md#one-panel) has the default mesh, and nothing is fitted. The values from plate and
        yield-line theory are quoted from memory. First, elastic plates with a Poisson's ratio of 0.3, against
        Timoshenko and Woinowsky-Krieger (1959). `a` is the shorter span.
        """,
        table(
            ["Edges", "Ratio of spans", "Theory, w D / q a⁴", "Computed", "Error"],
            [(edges, ratio, exact, f"{found:.5f}", error(found, exact)) for edges, ratio, exact, found in plates],
        ),
        """
        Next, lightly reinforced slabs that neither soften nor harden, with small deflections assumed, at a twentieth of
        the span. Their edges are free to spread. All but the first have top bars equal to their bottom ones, and both
        layers count in `m`. The layer nearer the compression zone yields only in a sharp bend, which is the likely
        reason that the oblong slabs fall short. Pushed on, they pass the theory, because of the strips'
        [token stiffness](../slabs.md#what-is-left-out).
        """,
        table(
            ["Slab", "Theory is", "Theory, q a² / m", "Computed", "Error"],
            [
                (name, kind, f"{theory:.1f}", f"{found:.1f}", error(found, theory))
                for name, kind, theory, found in loads
            ],
        ),
        f"""
        With large deflections, the first slab hangs inside its compression ring and carries {gain:.2f} times as much.

        Ibrahim (1994) treats a plain square slab, 2400 mm wide, 100 mm thick and rigidly restrained, as
        [two arches](../methods/ibrahim.md) under a central load. That gives {arch.load / 1e3:.0f} kN at
        {arch.deflection:.1f} mm, and his analysis with solid elements 140 kN at 5.8 mm. A clamped panel
        of the recommended concrete, loaded on a square of 160 mm, reaches
        {peak["load"] / 1e3:.0f} kN ({error(peak["load"], arch.load)}) at {peak["displacement"]:.1f} mm. The gap is not
        resolved. His arches bear on a quarter of each edge, and his solids are held only at the lower third of its
        depth, where this panel is clamped throughout. He calls the method tentative, and no test lies behind it. None
        of the three includes punching, which would govern far below the panel's load.
        **Do not rely on a slab's arching under a concentrated load.**
        """,
    )
