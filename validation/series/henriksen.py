"""Rotation capacity of simply supported beams in three sizes, by Henriksen (1999)."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Floats
from validation.context import Context
from validation.figures import COMPUTED, MEASURED, SOURCE, styled
from validation.markdown import blocks, error, table
from validation.series import _henriksen_beams as beams
from validation.series._henriksen_beams import TESTS, Outcome

PAGE = "validation/rotation.md"
_FIRST = [label for label, test in TESTS.items() if test["series"] == "first"]
_HOT_ROLLED = [label for label in _FIRST if TESTS[label]["height_mm"] > 100]
GROUPS = {
    "Cold-worked ribbed bars": [label for label in TESTS if label[0] in "ABCR"],
    "Hot-rolled, 0.06 to 0.39 %": [label for label in _HOT_ROLLED if beams.steel_ratio(TESTS[label]) < 0.005],
    "Hot-rolled, 0.78 %": [label for label in _HOT_ROLLED if "078" in label],
    "Hot-rolled, 1.57 %": [label for label in _HOT_ROLLED if "157" in label],
    "2.45 and 2.76 %": ["In_245_N", "In_276_N"],
    "Stirrups at 70 mm": [label for label in TESTS if label.endswith("_S")],
    "Steel fibers": [label for label in TESTS if label.endswith("_F")],
    "Smooth bars": [label for label in TESTS if label.startswith("Gn")],
}
COLD, LIGHT, MEDIUM, HEAVY, HEAVIEST, CONFINED, FIBERS, SMOOTH = GROUPS.values()
LABELS = [label for labels in GROUPS.values() for label in labels]
# Beams 200 mm high, each of which has a twin of twice the size.
TWINS = {"0.14 to 0.39 %": LIGHT, "0.78 %": MEDIUM, "1.57 %": HEAVY}
_DOUBLED = {"D": "G", "E": "H", "F": "I"}
VARIANTS: dict[str, Callable[[dict[str, Any]], dict[str, Any]]] = {
    "Elements half as long": lambda _: {"analysis.refine": 2},
    "Shear on, without the shear spans' stirrups": lambda _: {"analysis.shear": True},
    "Self-weight": lambda _: {"self_weight": True},
    "Load plate as a rigid stub": lambda t: {"beam.middle_stub": t["width_mm"], "analysis.strain_penetration": False},
    "`strut_angle` of 30 degrees": lambda _: {"analysis.strut_angle": "30 deg"},
    "`wc` of 2 mm": lambda _: {"materials.concrete.wc": 2},
}

Rotations = Mapping[str, float]


def ratios(rotations: Rotations, labels: Iterable[str]) -> Floats:
    return np.array([rotations[label] / TESTS[label]["work_rad"] for label in labels if label in rotations])


def size_effect(rotations: Rotations, labels: Iterable[str]) -> float:
    """The rotation of the larger twin over the smaller's, as a geometric mean."""
    small = [label for label in labels if label[0] in _DOUBLED]
    return float(np.exp(np.mean([np.log(rotations[_DOUBLED[s[0]] + s[1:]] / rotations[s]) for s in small])))


def page(context: Context) -> str:
    results = {label: beams.run(label) for label in LABELS}
    ours = {label: beams.outcome(label, result) for label, result in results.items()}
    his = {label: answer for label in LABELS if (answer := beams.capacity(label))}
    engine, method = {k: v.work for k, v in ours.items()}, {k: v.rotation for k, v in his.items()}
    measured = {label: TESTS[label]["work_rad"] for label in LABELS}
    variants = {"None": engine}
    for share in (0.95, 0.5):
        ends = {label: beams.outcome(label, result, share).work for label, result in results.items()}
        variants[f"End at {100 * share:.0f} % of the peak"] = ends
    for name, change in VARIANTS.items():
        variants[name] = {label: beams.outcome(label, beams.run(label, change(TESTS[label]))).work for label in LABELS}
    _draw(context, measured, engine, method)
    shown = list(GROUPS.items())[:6]
    return blocks(
        "# Rotation capacity and size: Henriksen's beams",
        f"""Henriksen (1999) loaded simply supported beams at midspan until they failed: {len(LABELS)} kinds, of one to
        three beams each. They were 100, 200 or 400 mm high, with 0.06 to 2.76 % of steel. The engine runs each from
        the measured `fc` and steel properties. [His own method](../methods/henriksen.md) runs at
        its defaults, with his bond stresses. **Neither is blind.** The engine's [constants](../calibration.md) of
        fracture and crushing were chosen with these beams in view, and he fitted his `wc` to the plain 7.2 m beams.""",
        """The settings are the defaults, except that **shear is turned off**. All the beams were designed to fail in
        bending, and heavy ones had stirrups outside the middle zone for that. The thesis's text does not give their
        layout. Modelled without them, many beams with 0.78 % of steel or more fail in shear; see the misses.""",
        """The figure compared is the work under the curve over the yield moment. As in the thesis, that moment is the
        greatest one for beams A to I, and the stress block's for the rest. The tests ended at their largest recorded
        deflection. The engine's curves are **assumed** to end where the load last falls to 80 % of its peak, or of the
        yield load if the beam peaks as it cracks. The 5 mm bars take the mean of two charges. Stirrups are **assumed**
        to be of the 20 mm bars' steel, and to run round the whole section. Fibers and self-weight are left out.""",
        context.image("rotations", "Computed against measured rotation, and rotation against height"),
        "## Computed over measured rotation",
        table(
            ["Beams", "Kinds", "fiberbeam: mean (range)", "Henriksen's method"],
            [[name, len(g), _spread(ratios(engine, g)), _spread(ratios(method, g))] for name, g in GROUPS.items()],
        ),
        "## Size effect",
        """The rotation of a beam 400 mm high, over that of its twin at half the scale, as a geometric mean. The twins
        have bars of different diameters, and so of different steels. The 100 mm beams have far more brittle bars.""",
        table(
            ["Steel", "Measured", "fiberbeam", "Henriksen's method"],
            [[name, *(f"{size_effect(r, g):.2f}" for r in (measured, engine, method))] for name, g in TWINS.items()],
        ),
        "## Misses",
        _misses(engine),
        "Each row below changes one thing, and gives the mean of computed over measured rotation. None is adopted.",
        table(
            ["Change", *(name for name, _ in shown)],
            [[name, *(f"{ratios(found, g).mean():.2f}" for _, g in shown)] for name, found in variants.items()],
        ),
        "## Every beam",
        """A label gives the geometry, the steel in hundredths of a per cent, and the concrete: normal, high-strength,
        with fibers or with stirrups. Scatter is the coefficient of variation of like tests. **The peak loads are not
        validated**: the text gives none but "about 2 kN" for `Gn_6kt` and "about 4 kN" for `Gn_6an`. The last column
        is only a hand check, by a stress block with the bars at `fy` and at `fu`. A beam that peaks as it cracks lies
        above it, and an over-reinforced one below.""",
        table(
            ["Beam", "Height x span, mm", "Measured, rad (scatter)", "fiberbeam", "Henriksen's method",
             "Peak, kN: fiberbeam", "Method", "Block"],
            [_row(label, ours[label], his.get(label)) for label in LABELS],
        ),
    )  # fmt: skip


def _spread(values: Floats) -> str:
    return f"{values.mean():.2f} ({values.min():.2f} to {values.max():.2f})"


def _row(label: str, ours: Outcome, his: Any) -> list[str | None]:
    test = TESTS[label]
    measured, scatter = test["work_rad"], test["work_cov_percent"]
    low, high = (4 * beams.block_moment(test, key) / test["span_mm"] / 1e3 for key in ("fy_MPa", "fu_MPa"))
    return [
        label,
        f"{test['height_mm']:.0f} x {test['span_mm']:.0f}",
        f"{'over ' * (label in SMOOTH)}{measured:.3f}" + ("" if np.isnan(scatter) else f" ({scatter:.0f} %)"),
        f"{ours.work:.3f} ({error(ours.work, measured)}), {ours.mode}",
        f"{his.rotation:.3f} ({error(his.rotation, measured)}), {his.mode}" if his else "Refused: too little steel",
        f"{ours.peak_load / 1e3:.1f}",
        f"{his.peak_load / 1e3:.1f}" if his else None,
        f"{low:.1f}" + (f" to {high:.1f}" if high > low else ""),
    ]


def _misses(engine: Rotations) -> str:
    shares = [100 * beams.breaking_share(label) for label in LIGHT]
    stocky, slender = (ratios(engine, [b for b in MEDIUM + HEAVY if b[0] in kind]).mean() for kind in ("DG", "FI"))
    confined = ratios(engine, CONFINED)
    return f"""\
        - **A single thin, cold-worked bar breaks too early**, at down to {100 * ratios(engine, COLD).min():.0f} % of
          the measured rotation. It does not harden, so it yields only where a cone frees it. The hot-rolled bars of the
          second group break at a mean strain of {min(shares):.0f} to {max(shares):.0f} % of the bare bar's `eps_u`, and
          those beams reach {100 * ratios(engine, LIGHT).mean():.0f} % of the measured rotation. See
          [fracture](../bars.md).
        - **The heaviest beam with stirrups turns too far**, which is unsafe. The four with stirrups give
          {confined.min():.1f} to {confined.max():.1f} times the measured rotation. They had only a thin wire on top, so
          their [core](../crushing.md#the-core) has half the pressure, a rule that was chosen with them in view. Each
          is a single test, and its stirrups are partly assumed.
        - **The heaviest plain beams crush too late**, which is also unsafe. The engine softens over a length set by
          the section's height. Henriksen's length grows with the compression depth, so his concrete becomes more
          brittle as steel is added.
        - **Slenderness acts too weakly.** With 0.78 and 1.57 % of steel, the engine gives {stocky:.2f} of the
          measured rotation at a span of 6 heights, and {slender:.2f} at 18. Its short beams turn somewhat further than
          its slender ones, but in the tests they turned about twice as far.
        - **Smooth bars are outside both models.** They slid, and the tests were stopped before failure. The engine
          assumes ribbed bars. Neither model reaches a quarter of the rotation.
        - **Henriksen's method is mostly low.** At the default `beta` and `wc` it knows nothing of stirrups or fibers.
          It also predicts rupture for `D_157_N` and the 100 mm beams at 1.57 %, where the thesis reports crushing; the
          engine does so for the 100 mm beams."""


def _draw(context: Context, measured: Rotations, engine: Rotations, method: Rotations) -> None:
    with context.figure("rotations", columns=3, height=3.6) as (left, middle, right):
        for axes, title, found in ((left, "fiberbeam", engine), (middle, "Henriksen's method", method)):
            axes.plot([0.002, 0.5], [0.002, 0.5], color="0.5", linewidth=0.8)
            for (name, labels), marker in zip(list(GROUPS.items())[:-1], "vo^sDP*", strict=False):
                points = np.array([(measured[label], found[label]) for label in labels if label in found])
                axes.loglog(*points.T, marker, markersize=5, label=name)
            axes.set(title=title, xlabel="Measured rotation (rad)", ylabel="Computed rotation (rad)")
        styles = MEASURED, styled(COMPUTED, marker="s"), styled(SOURCE, label="Henriksen's method", linestyle="--")
        for found, style in zip((measured, engine, method), styles, strict=True):
            means = [np.mean([found[f"{kind}_157_N"] for kind in kinds]) for kinds in ("DEF", "GHI")]
            right.plot([200, 400], means, **style)
        right.set(title="1.57 % of steel", xlabel="Height (mm)", ylabel="Mean rotation of three spans (rad)")
        right.set(xticks=[200, 400], xlim=(150, 450), ylim=(0, 0.12))
