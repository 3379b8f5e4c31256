"""The eight deep beams of Mihaylov, Bentz and Collins (2011)."""

import math
from typing import Any

import numpy as np

import fiberbeam as fb
from fiberbeam.compiling.compiled import Floats
from validation.context import Context
from validation.figures import COMPUTED, MEASURED, styled
from validation.markdown import blocks, error, table
from validation.measured import read

PAGE = "validation/deep-beams.md"
TESTS = {row["beam"]: row for row in read("mihaylov_tests.csv")}
PLATES = {"load_plate": 300, "support_plate": 150}
_COMMON = {"width": 400, "height": 1200, "depth": 1095, "steel_area": 3060, "diameter": 25.4, "fy": 652, "fyv": 490}
_COLUMNS = {"shear_strength": "shear_kN", "deflection": "deflection_mm", "crack_width": "crack_width_mm"}
_STIRRUP = 9.5


def predict(beam: str, **changes: Any) -> Any:
    test = TESTS[beam]
    own = {"shear_span": test["shear_span_mm"], "fc": test["fc_MPa"], "stirrup_ratio": test["stirrups_pct"] / 100}
    return fb.methods.deep_beam_strength(**_COMMON | PLATES | own | changes)


def ratios(figure: str, **changes: Any) -> Floats:
    """Measured over computed, for each beam."""
    scale = 1e3 if figure == "shear_strength" else 1.0
    return np.array(
        [scale * row[_COLUMNS[figure]] / getattr(predict(b, **changes), figure) for b, row in TESTS.items()]
    )


def model(beam: str, spring: bool = True) -> dict[str, Any]:
    """The beam in fibers. The bars' hardening and the stirrups' size are assumed."""
    test = TESTS[beam]
    bars = [{"depth": depth, "area": 3060, "diameter": 25.4, "material": "bar"} for depth in (105, 1095)]
    shape: dict[str, Any] = {"type": "rectangle", "width": 400, "height": 1200, "material": "concrete", "bars": bars}
    if test["stirrups_pct"]:
        spacing = 2 * math.pi * _STIRRUP**2 / 4 / (400 * test["stirrups_pct"] / 100)
        shape["stirrups"] = {"diameter": _STIRRUP, "spacing": spacing, "material": "stirrup"}
    ends = {"axial": "free", "rotation": "free", **({"end_joint": {"shear": PLATES}} if spring else {})}
    return {
        "materials": {
            "concrete": {"type": "concrete", "fc": test["fc_MPa"]},
            "bar": {"type": "rebar", "fy": 652, "fu": 860, "eps_u": 0.1},
            "stirrup": {"type": "rebar", "fy": 490, "fu": 600, "eps_u": 0.1},
        },
        "sections": {"deep": shape},
        "beam": {"span": 2 * test["shear_span_mm"], "section": "deep", "target": 20, **ends},
    }


def _spread(values: Floats) -> str:
    return f"{values.mean():.2f} ({100 * values.std(ddof=1) / values.mean():.0f} %)"


def page(context: Context) -> str:
    default = {}
    with context.figure("curves", rows=2, columns=2, height=2.5) as panels:
        for panel, beam in zip(panels, ("S0M", "S1M", "L0M", "L1M"), strict=True):
            alone = styled(COMPUTED, label="Default shear, no spring", color="0.6", linestyle="--", linewidth=1.1)
            for spring, style in ((False, alone), (True, styled(COMPUTED, label="Fibers and spring"))):
                curve = fb.run(model(beam, spring)).curve
                panel.plot(curve["displacement"], curve["load"] / 2e3, **style)
                if not spring:
                    default[beam] = error(curve["load"].max() / 2e3, TESTS[beam]["shear_kN"])
            answer, twin = predict(beam), beam[:2] + "C"
            theory = styled(COMPUTED, label="Theory", color="#d55e00", marker="^", linestyle="")
            panel.plot(answer.deflection, answer.shear_strength / 1e3, **theory)
            for name, fill in ((beam, "full"), (twin, "none")):
                style = styled(MEASURED, label="Measured failure; open if cyclic", linestyle="", markersize=5)
                style |= {"fillstyle": fill} | ({"label": None} if name == twin else {})
                panel.plot(TESTS[name]["deflection_mm"], TESTS[name]["shear_kN"], **style)
            panel.set(
                title=f"{beam}, {twin}", xlabel="Deflection (mm)", ylabel="Shear (kN)", xlim=(0, 20), ylim=(0, None)
            )
    rows = []
    for beam, test in TESTS.items():
        cells = [beam, f"{test['shear_span_mm'] / 1095:.2f}", f"{test['stirrups_pct']:g}"]
        for (figure, column), scale, digits in zip(_COLUMNS.items(), (1e3, 1, 1), (0, 1, 1), strict=True):
            computed = getattr(predict(beam), figure) / scale
            cells += [f"{test[column]:.{digits}f}", f"{computed:.{digits}f} ({error(computed, test[column])})"]
        rows.append(cells)
    every, usual = np.full(len(TESTS), True), np.array([beam != "S0C" for beam in TESTS])
    cases: list[tuple[str, Any, dict[str, float]]] = [
        ("All eight", every, {}), ("Without S0C", usual, {}), ("All eight, 10 mm aggregate", every, {"aggregate": 10}),
    ]  # fmt: skip
    return blocks(
        "# Deep beams of Mihaylov, Bentz and Collins",
        """
        Eight beams of 400 by 1200 mm failed in shear under a central load, before their bars yielded. Those whose names
        end in C took reversed cycles. The computed values are from [`deep_beam_strength`](../methods/mihaylov.md),
        whose equations are reconstructed. Nothing is fitted here, but the theory's authors had these tests when they
        wrote it, so this is no blind check. The aggregate size of 20 mm, the bar area of 3060 mm2 and `Es` are assumed.
        Spans, plates and steel strengths are second-hand, from Megahed (2024).
        """,
        table(
            ["Beam", "a/d", "Stirrups (%)", "Shear (kN)", "Computed", "Deflection (mm)", "Computed", "Crack (mm)",
             "Computed"],
            rows,
        ),
        table(
            ["Measured over computed: mean (coefficient of variation)", "Shear", "Deflection", "Crack width"],
            [(name, *(_spread(ratios(figure, **keys)[used]) for figure in _COLUMNS)) for name, used, keys in cases],
        ),
        """
        S0C and L0C are the misses in strength. Each has the same inputs as its monotonic twin and was much stronger, so
        no model of these inputs can match both. Crack widths are good only to a factor of two; they were measured one
        load stage before failure. The curves below are finite-element runs with and without the shear spring. The
        spring is built from the theory, so they check only that fibers and spring together return its failure point.
        """,
        context.image("curves", "Shear against deflection of the deep beams, with and without the shear spring"),
        """
        Without the spring, a beam fails by the [default rule for shear](../shear.md), which was not fitted to these
        tests. **It is too strong for three of these large beams**, so use the spring for a deep beam.
        """,
        table(["Beam", *default], [["Error in strength, by the default rule", *default.values()]]),
    )  # fmt: skip
