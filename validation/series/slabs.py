"""Single panels against plate theory, yield lines, and Ibrahim's restrained square slab."""

import math
from typing import Any

import numpy as np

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
_SOLIDS = 140e3, 5.79  # Ibrahim's Table 8-2
_FIRST_ORDER = {"geometry": "linear", "regularize": False}
RIGID = {"materials.bar.E": 2e6, "materials.bar.hardening": 1e-5}


def plate(edges: str, ratio: float, poisson: float = 0.3, cells: int = 12) -> float:
    """w D / (q a^4) at the middle."""
    curve = fb.run(fb.load({
        "analysis": {"geometry": "linear"}, "materials": {"m": {"type": "elastic", "E": 30000}},
        "slabs": {"s": {"thickness": 60, "material": "m", "poisson": poisson}},
        "panel": {"spans": [SPAN, ratio * SPAN], "slab": "s", "edges": edges, "axial": "free", "target": 1, "steps": 1,
                  "cells": cells},
    })).curve  # fmt: skip
    return float(30000 * 60**3 / 12 / (1 - poisson**2) * ratio / (curve["load"][-1] * SPAN**2))


def _plastic_concrete(fc: float) -> dict[str, Any]:
    return {"type": "kent_park", "fc": fc, "eps_c": 0.002, "fc_residual": fc, "eps_residual": 0.01}


def plastic(edges: str, ratio: float, top: bool, changes: dict[str, Any] | None = None) -> float:
    """q a^2 / m at a twentieth of the span, in a slab that neither softens nor hardens, and does not change shape."""
    model: dict[str, Any] = {
        "analysis": _FIRST_ORDER,
        "materials": {
            "c": _plastic_concrete(_FC),
            "bar": {"type": "bilinear_steel", "fy": _FY, "E": 200000, "hardening": 1e-4},
        },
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


def with_fans(ratio: float) -> float:
    """An upper bound on q a^2 / m for a clamped rectangle, with equal moments both ways up.

    A square's mechanism with fans in its corners is cut in two, each half is stretched, and a ridge joins them.
    """
    angle, stretch = np.meshgrid(np.linspace(0, math.pi / 4, 200), np.linspace(1, ratio, 200))
    work = (16 * np.tan(angle) + 4 * math.pi - 16 * angle) * (stretch + 1 / stretch) / 2 + 8 * (ratio - stretch)
    volume = (4 * np.tan(angle) + (math.pi - 4 * angle) / np.cos(angle) ** 2) / 12 * stretch + (ratio - stretch) / 2
    return float((work / volume).min())


def restrained(changes: dict[str, Any] | None = None) -> fb.Result:
    span = _ARCH["span"]
    return fb.run(fb.load({
        "materials": {"c": {"type": "concrete", "fc": _ARCH["fc"]}},
        "slabs": {"s": {"thickness": _ARCH["height"], "material": "c"}},
        "panel": {"spans": [span, span], "slab": "s", "edges": "clamped", "axial": "fixed", "patch": [160, 160],
                  "target": 40},
    }, changes or {}))  # fmt: skip


def page(context: Context) -> str:
    plates = [(edges, ratio, exact, plate(edges, ratio)) for edges, ratio, exact in PLATES]
    cases = [
        ("Square, simple, no top bars", "simple", 1, False, 22.0, "Corner levers; about"),
        ("Square, simple", "simple", 1, True, 24.0, "Exact"),
        ("2 to 1, simple", "simple", 2, True, yield_line(2), "Upper bound"),
        ("Square, clamped", "clamped", 1, True, 42.85, "Exact (Fox 1974)"),
        ("2 to 1, clamped", "clamped", 2, True, with_fans(2), "Upper bound, with fans"),
    ]
    loads = [
        (name, kind, theory, plastic(edges, ratio, top, RIGID), plastic(edges, ratio, top))
        for name, edges, ratio, top, theory, kind in cases
    ]
    gain = plastic("simple", 1, False, {"analysis.geometry": "corotational"}) / loads[0][-1]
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
        layers count in `m`. The theory is that of a rigid-plastic slab, so it is compared with bars ten times as stiff
        as steel. With real steel an oblong slab has not formed its mechanism by then: its long bars, and the layer
        nearer the compression zone, yield last. The computed loads include the strips'
        [token stiffness](../slabs.md#what-is-left-out).
        """,
        table(
            ["Slab", "Theory is", "Theory, q a² / m", "Stiff bars", "Error", "Real steel", "Error"],
            [
                (name, kind, f"{theory:.1f}", *(cell for one in found for cell in (f"{one:.1f}", error(one, theory))))
                for name, kind, theory, *found in loads
            ],
        ),
        f"""
        Johansen's straight lines give {2 * yield_line(2):.1f} for the last slab. Fans in the corners give less, as they
        do in the clamped square. With large deflections, the first slab hangs inside its compression ring and carries
        {gain:.2f} times as much.
        """,
        _ibrahim(),
    )


def _ibrahim() -> str:
    arch, result = fb.methods.square_slab_arch(**_ARCH), restrained()
    punches, curve = result.summary["failure"], result.curve
    level = float(np.interp(_SOLIDS[1], curve["displacement"], curve["load"]))
    thrust = sum(result.reaction(f"panel:0,{line}", "x") for line in range(13))
    fan = math.pi * _ARCH["fc"] * _ARCH["height"] ** 2 / 2
    dome, uniform = 42.85 * _ARCH["fc"] * _ARCH["height"] ** 2 / 8, {"panel.patch": None}
    unending = {"materials.c": _plastic_concrete(_ARCH["fc"]), "analysis": _FIRST_ORDER, "panel.target": 300}
    real, ideal = restrained(uniform), restrained(uniform | unending)
    rows = [
        ("His solid elements", *_SOLIDS),
        ("His [two arches](../methods/ibrahim.md)", arch.load, arch.deflection),
        ("The panel, at his deflection", level, _SOLIDS[1]),
        (f"The panel's `failure`: {punches['mode']}", punches["load"], punches["displacement"]),
    ]
    return blocks(
        "## Ibrahim's restrained slab",
        """
        Ibrahim (1994) analysed a plain square slab, 2400 mm wide, 100 mm thick and rigidly restrained, under a load on
        a central square of 160 mm. No test lies behind it. The panel is clamped, and of the recommended concrete.
        """,
        table(
            ["", "Load (kN)", "Against his solids", "Deflection (mm)"],
            [(name, f"{load / 1e3:.0f}", error(load, _SOLIDS[0]), f"{moved:.1f}") for name, load, moved in rows],
        ),
        f"""
        The two agree as far as his analysis goes. His input file raises the load in steps, and 140 kN is one of the
        subdivided steps, so it appears to be the last that converged. The widths of his arches were read from that
        analysis, so they are no second check. The panel goes on until it [punches](../punching.md). **If his solids
        did fail at 140 kN, it is much too strong.** The criterion of punching was drawn from reinforced slabs, so do
        not rely on it for a plain one. In bending, a rigid-plastic fan with full arching gives
        π fc h² / 2 = {fan / 1e3:.0f} kN before deflection shortens the lever arm. One more miss
        remains: at his deflection the thrust on one edge is
        {np.interp(_SOLIDS[1], curve["displacement"], thrust) / 1e3:.0f} kN, against his 879 kN. The cause is not known;
        holding the edges low down, as he does, does not close the gap.
        """,
        f"""
        The lattice [counts concrete that is squeezed both ways](../slabs.md#what-is-left-out) up to a third too high.
        Under a uniform load, with concrete that never softens and small deflections assumed, the same slab tends to
        {ideal.summary["max_load"]["load"] / dome:.2f} times Fox's load for `m = fc h² / 8`. As it is, with crushing and
        the loss of lever arm, it reaches {real.summary["max_load"]["load"] / dome:.2f} times that load.
        No test of a slab that arches both ways has been compared.
        """,
    )
