"""The first page: the databases' tests against the defaults, the misses, and the standing of all the other evidence."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from validation.context import Context
from validation.figures import parity
from validation.markdown import blocks, table
from validation.series._databases import MODES, WALLS, Databases, Pairs, coverage, of_columns, shear_strength

PAGE = "validation.md"
_MARKS = (("o", "#0072b2"), ("s", "#009e73"), ("^", "#d55e00"))
_CALIBRATED = (
    ("[Restrained beams](validation/restrained-beams.md)", "Six sub-assemblages, through arching to fracture"),
    ("[Rotation capacity](validation/rotation.md)", "Henriksen's beams, in three sizes"),
    ("[A frame](validation/frame.md)", "Three storeys, with the middle column lowered until a bar broke"),
    ("[Loops](validation/loops.md)", "Five of the columns above, through every point of their cycles"),
    ("[Deep beams](validation/deep-beams.md)", "Mihaylov's method, against tests that its authors had"),
    ("[Punching](validation/punching.md)", "Slabs on an inner column, of which the criterion's author had some"),
)
_BLIND = (
    ("[Slab strips](validation/slab-strips.md)", "Twelve strips, of which eight arch. They peak too early"),
    (
        "[A building](validation/building.md)",
        "Three storeys with slabs, which lost columns in turn. The model is too flexible",
    ),
)
_UNMEASURED = (
    ("[Slabs](validation/slabs.md)", "Panels against plate and yield-line theory"),
    ("[Random beams](validation/random-beams.md)", "Stalls, and how far answers move with the mesh and the steps"),
    ("[Random frames](validation/random-frames.md)", "Stalls in pushdown and in sudden removal"),
)


def page(context: Context) -> str:
    tests = Databases.run(context.outside("lab"))
    _draw(context, tests)
    beams = tests.slender + tests.short + tests.deep + tests.bent
    stalled = [run.stalled for _, run in beams] + [run.stalled for _, run in tests.walls]
    count, stalls = len(tests.columns) + len(stalled), sum(stalled)
    return blocks(
        "# Validation",
        f"""
        These are {count} laboratory tests, each run at the default settings. The solver stalled on {stalls or "none"}.
        **They are calibrated evidence**: the [fitted constants](calibration.md) were chosen with them in view, and that
        page has the scores with whole series left out. The [blind evidence](#blind-evidence) is far thinner.
        """,
        context.image("scatter", "Computed against measured drift and strength, for columns, beams and walls"),
        """
        Points above the line are on the unsafe side. The dashed lines are a factor of 1.5 from it. A column's drift is
        that at which it has lost a fifth of its strength for good. The log-sd is the standard deviation of the
        logarithm of computed over measured: at 0.3, two tests in three lie within a factor of 1.35 of the median.
        """,
        _scores(tests),
        "## The low and the high estimate",
        "The two estimates of `analysis.ductility` stand for the 16th and the 84th percentile of the measured drifts.",
        _coverage(tests),
        "## The misses",
        _misses(tests),
        "## More calibrated evidence",
        "Constants or defaults were chosen with these tests in view. Each page has its assumed inputs and its misses.",
        table(["Page", "Tests"], _CALIBRATED),
        "## Blind evidence",
        "No constant was fitted to these tests, though their results were known when they were modelled.",
        table(["Page", "Tests"], _BLIND),
        "## Checks with no test behind them",
        table(["Page", "Subject"], _UNMEASURED),
        "## The data",
        """
        The tests belong to their experimenters. All were taken at second hand, and rows were screened by
        model-labelled flags. The columns are from the PEER Structural Performance Database (Berry, Parrish and Eberhard
        2004), as equivalent cantilevers. The beams without stirrups are from Sarkhosh (2014), mostly from the
        ACI-DAfStb database (Reineck et al. 2013). The short beams, with shear spans of 2 to 2.5 depths, and the deep
        ones, with 0.75 to 2, are from Megahed (2024). The walls are from the ACI 445B database (Puranam, Sim, Song,
        Wang and Usta), and are slender from a height of 1.5 lengths. Their cycles and the sizes of their bars are
        assumed. The beams in bending are the uncorroded controls of Matthews, Palermo and Scott. The joints are from
        Fitwi (2025, CC BY-NC 4.0). Those that failed in the joint are compared with the formula alone, and are not
        counted as runs.
        Every `eps_u` is assumed, as are the slender beams' height and steel, and the short beams' stirrup spacing.

        These pages are written by `validation/series/`. The databases are not in the repository: `DIR/lab` holds the
        tables that `column_tests.py`, `beam_tests.py`, `wall_tests.py` and `joint_tests.py` in `validation/` read.
        """,
        """
        <!-- not run: it rewrites these pages; tests/validation runs the command on a copy -->
        ```sh
        python -m validation              # Every series whose data are in the repository
        python -m validation mansour      # One series
        python -m validation --data DIR   # The others too, and this page
        ```
        """,
    )


def _scores(tests: Databases) -> str:
    columns = tests.columns
    scored = (
        *((f"Columns in {mode}: drift", of_columns(columns, "drift_loss", mode)) for mode in MODES),
        ("Columns in flexure: strength", of_columns(columns, "peak", "flexure")),
        ("Columns in shear: strength", of_columns(columns, "peak", "shear")),
        ("All columns: stiffness at 75 % of the peak", of_columns(columns, "stiffness")),
        ("All columns: energy up to the loss", of_columns(columns, "energy_to_loss")),
        ("Slender beams without stirrups: strength", shear_strength(tests.slender)),
        ("Short beams with stirrups: strength", shear_strength(tests.short)),
        ("Deep beams: strength", shear_strength(tests.deep)),
        ("Beams in bending: strength", tests.bending_strength()),
        *((f"Outer joints {kind} hoops: strength", tests.of_joints(kind == "with")) for kind in ("with", "without")),
        *((f"{kind}: strength", tests.of_walls("V", kind)) for kind in WALLS),
        ("Slender walls: displacement at a fifth's loss", tests.of_walls("u_capacity", WALLS[0])),
    )
    rows = [(name, pairs.measured.size, f"{pairs.median:.2f}", f"{pairs.scatter:.2f}") for name, pairs in scored]
    return table(["Computed over measured", "Tests", "Median", "Log-sd"], rows)


def _coverage(tests: Databases) -> str:
    rows = []
    for name, modes in ({f"In {mode}": (mode,) for mode in MODES} | {"All": MODES}).items():
        low, high = (of_columns(runs, "drift_loss", *modes) for runs in (tests.low, tests.high))
        rows.append((name, low.measured.size, *(f"{100 * share:.0f} %" for share in coverage(low, high))))
    return table(["Columns", "Tests", "Below the low estimate", "Between", "Above the high one"], rows)


def _misses(tests: Databases) -> str:
    drift = of_columns(tests.columns, "drift_loss").ratios
    flexure = of_columns(tests.columns, "drift_loss", "flexure")
    brittle = flexure.ratios[flexure.measured < 0.03]
    held = [run.lost for row, run in tests.columns if not row["drift_loss"]]
    bent, sheared = ([run.sheared for row, run in tests.columns if (row["failure"] == "flexure") == is_bent]
                     for is_bent in (True, False))  # fmt: skip
    slender, short = (shear_strength(beams).ratios for beams in (tests.slender, tests.short))
    early = [run.fracture < 0.8 * row["defl_ult"] for row, run in tests.bent if row["use_ductility"]]
    return f"""\
        - **A single column can be far out.** Of {drift.size} drifts, {(drift > 2).sum()} are over twice the measured
          one, which is unsafe, and {(drift < 0.5).sum()} are under half of it. They range from {drift.min():.2f} to
          {drift.max():.1f} times the test.
        - **Brittle columns in flexure go too far**, which is unsafe. For the {brittle.size} that failed below a drift
          of 3 %, the median is {np.median(brittle):.2f}.
        - **Short columns with many hoops can go several times too far**, which is unsafe. The splitting of their bond
          is left out.
        - **Small slender walls go too far**, which is unsafe, and large ones with little axial load not far enough.
        - **The mode can be wrong.** The model finds no shear failure in {sheared.count(False)} of the {len(sheared)}
          columns that had one, and finds one in {sum(bent)} of the {len(bent)} that failed in flexure.
        - **Some columns fail that should not.** Of {len(held)} that held to the end of their test, {sum(held)} lose a
          fifth of their strength in the model.
        - **Columns are too stiff**, most of all with little axial load. Under a great one they are too soft.
        - **Shear strength is a mean, with no margin.** It is over 1.25 times the test in {(slender > 1.25).sum()} of
          the slender beams and {(short > 1.25).sum()} of the short ones, and at worst
          {max(slender.max(), short.max()):.1f} times.
        - **The beams in bending say little about ductility.** Their deflections are only lower bounds. A computed bar
          breaks before 0.8 of one in {sum(early)} of {len(early)}. Their table lacks the shear spans' stirrups, so
          {sum(run.sheared for _, run in tests.bent)} of {len(tests.bent)} fail in shear in the model, and are left out
          of the strength above.
        - **The fracture of bars rests on few tests**, and confined beams with heavy steel turn too far. See
          [calibration](calibration.md#fracture-of-bars) and [rotation capacity](validation/rotation.md#misses)."""


def _draw(context: Context, tests: Databases) -> None:
    def columns(key: str, *modes: str) -> dict[str, Pairs]:
        return {mode: of_columns(tests.columns, key, mode) for mode in modes}

    panels = (
        ("Columns in flexure", "drift (%)", 100, columns("drift_loss", "flexure")),
        ("Columns that sheared", "drift (%)", 100, columns("drift_loss", *MODES[1:])),
        ("All columns", "strength (kN)", 1e-3, columns("peak", *MODES)),
        ("Slender beams without stirrups", "shear (kN)", 1e-3, {"shear": shear_strength(tests.slender)}),
        ("Short beams with stirrups", "shear (kN)", 1e-3, {"shear": shear_strength(tests.short)}),
        ("Deep beams", "shear (kN)", 1e-3, {"shear": shear_strength(tests.deep)}),
        ("Beams in bending", "load (kN)", 1e-3, {"flexure": tests.bending_strength()}),
        ("All walls", "strength (kN)", 1e-3, {"": tests.of_walls("V", *WALLS)}),
        ("Slender walls", "displacement (mm)", 1, {"": tests.of_walls("u_capacity", WALLS[0])}),
    )
    with context.figure("scatter", rows=3, columns=3, height=3.6) as all_axes:
        for axes, (title, quantity, scale, by_mode) in zip(all_axes, panels, strict=True):
            _scatter(axes, by_mode, scale)
            axes.set(title=title, xlabel=f"Measured {quantity}", ylabel=f"Computed {quantity}")


def _scatter(axes: Axes, by_mode: Mapping[str, Pairs], scale: float) -> None:
    parity(axes, scale * np.hstack([np.array(pairs) for pairs in by_mode.values()]))
    for mode, pairs in by_mode.items():
        marker, colour = _MARKS[MODES.index(mode)] if mode else ("D", "#555555")
        label = f"The test failed in {mode or 'any way'}"
        axes.plot(*(scale * np.array(pairs)), marker, color=colour, markersize=4, fillstyle="none", label=label)
