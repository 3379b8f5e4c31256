"""Twelve slab strips by Ibrahim (1994): eight that arch between steel plates, and four on rollers."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

import fiberbeam as fb
from fiberbeam.compiling.compiled import Floats
from validation.context import Context
from validation.figures import COMPUTED, MEASURED, SOURCE, styled
from validation.markdown import blocks, error, mean_error, table
from validation.measured import read

PAGE = "validation/slab-strips.md"
TESTS = {row["label"]: row for row in read("ibrahim_tests.csv")}
FIRST, ON_ROLLERS, SECOND = ("S1", "S2", "S3", "S4"), ("S5", "S6", "S7", "S8"), ("S9", "S10", "S11", "S12")
GROUPS = {"Restrained, second series": SECOND, "Restrained, first series": FIRST, "On rollers": ON_ROLLERS}
FIRST_END_MOMENT, SECOND_END_MOMENT = 2.9e6, 0.97e6  # From friction on the plate, as Ibrahim estimates it in Chapter 7
_SOFT = 200e3
VARIANTS: dict[str, dict[str, Any]] = {
    "None": {},
    "Bedding of 0.25 mm at each end": {"gap": 0.25},
    "Springs of 200 kN/mm": {"stiffness": _SOFT},
    "Concrete 1.5 times as strong": {"strength": 1.5},
    "Those springs and that concrete": {"stiffness": _SOFT, "strength": 1.5},
    "Crushing displacement of 20 mm": {"wc": 20},
    "Bearing 25 mm deep": {"bearing": 25},
    "Steel without hardening": {"hardening": 1},
    "Self-weight included": {"self_weight": True},
}
FLAT_TOP = 0.95

Results = Mapping[str, fb.Result]


def model(
    label: str, *, stiffness: float = 625e3, bearing: float = 50, hardening: float = 1.25, self_weight: bool = False,
    gap: float = 0, strength: float = 1, wc: float | None = None,
) -> dict[str, Any]:  # fmt: skip
    test = TESTS[label]
    height = test["height_mm"]
    materials = {"concrete": {"type": "concrete", "fc": strength * test["fc_MPa"], "wc": wc}}
    for layer in ("top", "bottom"):
        fy = test[f"fy_{layer}_MPa"]
        materials[layer] = {"type": "rebar", "fy": fy, "fu": hardening * fy, "eps_u": 0.1}
    ends: dict[str, Any]
    if test["ends"] == "restrained":
        bottom = {"depth": height - 20, "count": 2, "diameter": 6}
        # The plate does not turn; the strip rocks on it, so the height of the thrust is a result.
        joint = {"anchorage": {"type": "none"}, "bearing": [height - bearing, height]}
        ends = {"axial": {"stiffness": stiffness, "gap": gap}, "rotation": "fixed", "end_joint": joint}
    else:
        bottom = {"depth": height - 25, "count": 3, "diameter": 15.96}  # 15M bars, of 200 mm^2 each
        ends = {"axial": "free", "rotation": "free"}
    bars = [{"depth": height - 81, "count": 2, "diameter": 6, "material": "top"}, bottom | {"material": "bottom"}]
    strip = {"type": "rectangle", "width": 203, "height": height, "material": "concrete", "bars": bars}
    return {
        "format": 1,
        "title": f"Ibrahim (1994) strip {label}",
        "self_weight": self_weight,
        "materials": materials,
        "sections": {"strip": strip},
        "beam": {"span": test["span_mm"], "section": "strip", "target": 130, **ends},
    }


def run_all(labels: Iterable[str] = TESTS, **changes: Any) -> Results:
    results = {label: fb.run(fb.load(model(label, **changes))) for label in labels}
    if stalled := [label for label, result in results.items() if result.summary["status"] == "stalled"]:
        raise RuntimeError(f"the solver stalled on Ibrahim's {', '.join(stalled)}")
    return results


def arches(label: str) -> tuple[Any, Any, Any]:
    """A restrained strip by Ibrahim's hand method: plain, with its bars, and with his end moment too."""
    test = TESTS[label]
    plain = {"span": test["span_mm"], "height": test["height_mm"], "width": 203, "fc": test["fc_MPa"]}
    plain["stiffness"] = 625e3
    with_bars = plain | {"steel_area": 56.55, "fy": test["fy_bottom_MPa"], "lever_arm": 61}
    return (
        fb.methods.three_hinge_arch(**plain),
        fb.methods.steel_couple_arch(**with_bars),
        fb.methods.steel_couple_arch(**with_bars, end_moment=FIRST_END_MOMENT if label in FIRST else SECOND_END_MOMENT),
    )


def column(key: str, labels: Iterable[str]) -> Floats:
    return np.array([TESTS[label][key] for label in labels])


def peaks(results: Results, labels: Iterable[str]) -> Floats:
    """The greatest loads in kN, and the deflections at them."""
    points = [results[label].summary["max_load"] for label in labels]
    return np.array([[point["load"] / 1e3, point["displacement"]] for point in points]).T


def record(label: str) -> Floats:
    """The measured deflections and loads, in mm and kN."""
    rows = [[row["deflection_mm"], row["load_kN"]] for row in read("ibrahim_curves.csv") if row["label"] == label]
    return np.array(rows).T


def deflections_over_measured(results: Results, labels: Iterable[str]) -> Floats:
    """Means: at half the test's greatest load, at the computed peak, and at the end of the computed flat top."""

    def rising(moved: Floats, load: Floats, level: float) -> float:
        up = slice(load.argmax() + 1)
        return float(np.interp(level, np.maximum.accumulate(load[up]), moved[up])) if load.size > 2 else np.nan

    rows = []
    for label in labels:
        moved, load = results[label].curve["displacement"], results[label].curve["load"] / 1e3
        half, failed = TESTS[label]["peak_kN"] / 2, TESTS[label]["deflection_at_peak_mm"]
        tested = record(label)
        top = np.array([moved[load.argmax()], moved[load >= FLAT_TOP * load.max()].max()])
        rows.append([rising(moved, load, half) / rising(tested[0], tested[1], half), *top / failed])
    return np.asarray(np.nanmean(rows, axis=0))


def page(context: Context) -> str:
    results = run_all()
    _draw(context, results)
    return blocks(
        "# Slab strips: Ibrahim's twelve tests",
        """Strips 203 mm wide and 104 to 117 mm deep, loaded at the middle of a 2.4 m span (Ibrahim 1994). Eight have
        two 6 mm bars in each face, and arch between steel plates. Four are heavily reinforced, and sit on rollers. The
        labels are Ibrahim's, and have nothing to do with Mansour's.
        Every run uses the default settings, and no input or default was fitted to these tests.""",
        """A restrained end is a [slip joint](../joints.md#bearing) that no bar crosses, and that bears over the 50 mm
        of the plate. The strip rocks on it, so the height of the thrust is computed.
        [`models/ibrahim_s9.toml`](../../models/ibrahim_s9.toml) is one such strip.""",
        table(
            ["Input", "Standing"],
            [
                ["Spring of 625 kN/mm at each end", "Calculated for the rig by Ibrahim; not measured"],
                ["Bearing", "50 mm deep in the thesis; **assumed** to start at the soffit, in both series"],
                ["Depths of bars", "Worked back from the thesis's calculations; top bars of S6 to S8 **assumed**"],
                ["`fu = 1.25 fy` and `eps_u = 0.1`", "**Assumed**; the text gives only `fy`"],
                ["End friction, mortar, extra bars at the ends, self-weight", "Left out"],
            ],
        ),
        context.image("curves", "Measured and computed load against deflection for the twelve strips"),
        "The records of S1 and S8 stop at the peak. Of S11's, only the peak could be read.",
        "## Greatest load",
        _peak_table(results),
        """Ibrahim's columns are as printed in the thesis: his three-hinge arch for the restrained strips, and the
        strength by the Canadian code for those on rollers.""",
        "## The three-hinge arch",
        _arch_table(),
        "## Misses",
        _misses(results),
        "## Why the restrained strips peak early",
        _early_peak(results),
        "Each row below changes the inputs of S9 to S12. None is adopted. Errors are means that keep their sign.",
        _variants(),
    )


def _peak_table(results: Results) -> str:
    rows = []
    for group, labels in GROUPS.items():
        loads, deflections = peaks(results, labels)
        cells, means = [], [f"**{group}: mean error**"]
        for ours, measured, thesis in (
            (loads, column("peak_kN", labels), column("thesis_peak_kN", labels)),
            (deflections, column("deflection_at_peak_mm", labels), column("thesis_deflection_mm", labels)),
        ):
            cells += [[f"{value:.1f}" for value in measured], _beside(ours, measured), _beside(thesis, measured)]
            his = "-" if np.isnan(thesis).any() else f"{mean_error(thesis, measured):.1f} %"
            means += ["", f"**{mean_error(ours, measured):.1f} %**", his]
        rows += [*map(list, zip(labels, *cells, strict=True)), means]
    headers = ["Load, kN: measured", "fiberbeam", "Ibrahim", "Deflection, mm: measured", "fiberbeam", "Ibrahim"]
    return table(["Strip", *headers], rows)


def _arch_table() -> str:
    rows: list[list[str]] = []
    differences = []
    for group, labels in list(GROUPS.items())[:2]:
        found = np.array([[(arch.load / 1e3, arch.deflection) for arch in arches(label)] for label in labels])
        loads, deflections = column("peak_kN", labels), column("deflection_at_peak_mm", labels)
        pairs = [*((computed, loads) for computed in found[:, :, 0].T), (found[:, -1, 1], deflections)]
        rows += map(list, zip(labels, *(_beside(*pair) for pair in pairs), strict=True))
        rows.append([f"**{group}: mean error**", *(f"**{mean_error(*pair):.1f} %**" for pair in pairs)])
        printed = np.column_stack([column("thesis_peak_kN", labels), column("thesis_deflection_mm", labels)])
        differences.append(100 * np.abs(found[:, -1] / printed - 1).max())
    return blocks(
        """These are computed by [`three_hinge_arch` and `steel_couple_arch`](../methods/ibrahim.md), with the same
        springs. Errors are against the measurements above.""",
        table(
            ["Strip", "Load, kN: plain arch", "With the bars", "With the end moment too", "Its deflection, mm"], rows
        ),
        f"""The last two columns are within {max(differences):.2f} % of the thesis. They are not a blind prediction:
        Ibrahim estimated the end moments, {FIRST_END_MOMENT / 1e6:g} and {SECOND_END_MOMENT / 1e6:g} kN m, from
        **assumed** friction. The first two columns leave them out, as the engine does.""",
    )


def _beside(values: Floats, measured: Floats) -> list[str]:
    return ["-" if np.isnan(a) else f"{a:.1f} ({error(a, b)})" for a, b in zip(values, measured, strict=True)]


def _misses(results: Results) -> str:
    short = (column("peak_kN", FIRST) - peaks(results, FIRST)[0]).mean()
    friction = 4 * FIRST_END_MOMENT / TESTS["S1"]["span_mm"] / 1e3
    return f"""\
        - **The first series is too weak**, by {short:.1f} kN on average. Its ends sat on 30 mm seats, so friction on
          the plates resisted their turning. The model has no such moment. Ibrahim's estimate of it, 2.9 kN m, is worth
          `4 M / L` = {friction:.1f} kN. He changed the seats for the second series, which he reckons left a third of
          it. The tests also scatter: S3 is deeper than S2, yet 17 % weaker.
        - **The restrained strips peak too early**, for the reasons below.
        - **They lose their load too gently.** The tests fell steeply to 2 to 4 kN, about the bending strength without
          thrust, and held it. The model softens over a longer travel. Do not rely on the falling branch of a lightly
          reinforced strip without stirrups.
        - **On rollers, S5 and S6 are too weak and S7 is too strong.** The code strength errs in the same directions,
          which suggests the inputs: bar depths and strengths. The computed tops of these curves are nearly flat, so
          the deflection at the greatest load says little."""


def _early_peak(results: Results) -> str:
    restrained = FIRST + SECOND
    _, peak, end = 100 * deflections_over_measured(results, restrained)
    records = [record(label) for label in restrained if record(label).shape[1] > 2]
    moved, load = 100 * np.mean([r[:, r[1].argmax() - 1] / r[:, r[1].argmax()] for r in records], axis=0)
    first, second, rollers = (100 * deflections_over_measured(results, g)[0] for g in (FIRST, SECOND, ON_ROLLERS))
    return f"""\
        The computed peak comes at {peak:.0f} % of the measured deflection. It is the limit point of a flattening arch,
        so the steel hardly moves it, and far tougher concrete closes only a quarter of the gap.

        - **Over half of the gap is in what is compared.** The load was raised in increments, and the thesis gives the
          deflection at failure, which is the far end of a flat top. The reading before it has {load:.0f} % of the load
          at {moved:.0f} % of the deflection. The computed load stays within {100 - 100 * FLAT_TOP:.0f} % of its peak
          until {end:.0f} % of the deflection at failure.
        - **The second series' supports gave more than Ibrahim calculated.** At half the greatest load, before anything
          crushes, the computed deflection is {second:.0f} % of the measured one. It is {first:.0f} % in the first
          series and {rollers:.0f} % on rollers. The ends bore on mortar one to seven days old, and a quarter of a
          millimetre of bedding accounts for the difference.
        - **Softer supports lower the load, so the hinges were also stronger than computed.** Friction at the ends, and
          the confinement of concrete that bears on steel, would both do that. The model has neither. The tests measured
          no thrust, so they cannot tell the two apart, and no default is changed for them."""


def _variants() -> str:
    rows = []
    for name, changes in VARIANTS.items():
        results = run_all(SECOND, **changes)
        load = (peaks(results, SECOND)[0] / column("peak_kN", SECOND)).mean()
        rows.append([name, *(error(ratio, 1) for ratio in (load, *deflections_over_measured(results, SECOND)))])
    return table(["Change", "Greatest load", "Deflection: at half the load", "At the peak", "At the top's end"], rows)


def _draw(context: Context, results: Results) -> None:
    order = [label for labels in GROUPS.values() for label in labels]
    with context.figure("curves", rows=3, columns=4, height=2.5) as panels:
        for axes, label in zip(panels, order, strict=True):
            test, curve = TESTS[label], results[label].curve
            axes.plot(*record(label), **MEASURED)
            axes.plot(curve["displacement"], curve["load"] / 1e3, **COMPUTED)
            if test["ends"] == "restrained":
                arch = styled(SOURCE, label="Ibrahim's arch", markersize=8, fillstyle="none")
                by_hand = arches(label)[-1]
                axes.plot(by_hand.deflection, by_hand.load / 1e3, **arch)
            else:
                axes.axhline(test["thesis_peak_kN"], color=SOURCE["color"], linestyle=":", label="Code strength")
            axes.set(title=f"{label}, {test['ends']}", xlim=(0, 140), ylim=(-4, 40))
        for axes in panels[::4]:
            axes.set_ylabel("Load (kN)")
        for axes in panels[-4:]:
            axes.set_xlabel("Deflection (mm)")
