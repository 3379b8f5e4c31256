"""Slabs that punched: their strength, their deformation, eccentric loads, and the load that was left."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from validation import slab_tests
from validation.column_tests import Row, read
from validation.context import Context
from validation.figures import parity
from validation.markdown import blocks, table
from validation.series._databases import Pairs, coverage
from validation.slab_tests import Outcome, as_panel, push

PAGE = "validation/punching.md"
_SCORES = ["Tests", "Median", "Log-sd"]
_FEW = 4  # A series with fewer tests than this has no row of its own.
Slabs = list[tuple[Row, Outcome]]


def page(context: Context) -> str:
    folder = context.outside("lab")
    slabs = [(row, push(as_panel(row))) for row in read(folder, "punching.csv")]
    watched = read(folder, "punching_deformation.csv")
    concentric = [(row, push(as_panel(row))) for row in watched if not row["eccentricity"]]
    with context.figure("scatter", columns=3, height=3.8) as panels:
        drawn = (
            ("load (kN)", 1e-3, _loads(slabs)),
            ("rotation (mrad)", 1e3, _rotations(concentric)),
            ("deflection (mm)", 1.0, _deflections(concentric)),
        )
        for axes, (quantity, scale, pairs) in zip(panels, drawn, strict=True):
            parity(axes, values := scale * np.array(pairs))
            axes.plot(*values, "o", color="#0072b2", markersize=4, fillstyle="none")
            axes.set(xlabel=f"Measured {quantity}", ylabel=f"Computed {quantity}")
    return blocks(
        "# Punching",
        """
        These are slabs on an inner column, with no links and with edges that were free to spread. Each is run at the
        default settings. No constant of [the method](../punching.md) was fitted to them here, but Muttoni (2008) drew
        his criterion through tests of this kind, and some of them are the same. So the strengths are not blind
        evidence.
        """,
        context.image("scatter", "Computed against measured load, rotation and deflection at punching"),
        "Points above the line are on the unsafe side for the load. The dashed lines are a factor of 1.5 from it.",
        _strength(slabs),
        _estimates(slabs[::3]),
        _deformation(concentric),
        _without_tension(slabs[::3], concentric),
        _eccentric([row for row in watched if row["series"].startswith("Ozden")]),
        _residual([row for row in watched if row["V_residual"]]),
        "## What no test backs",
        """
        - Links and studs, inside them or beyond them.
        - Edge and corner columns, holes, shallow beams, and the ends and corners of walls.
        - Drops and capitals.
        - A slab that is continuous or restrained, or that is in tension. Every test here is of a small free slab.
        - Large slips. The residual loads were read within 13 mm of the peak. Nothing here
          tests the greatest force of integrity bars, the slip at which they break, or that at which top bars peel out.
          **A verdict that rests on integrity bars rests on those.**
        - Punching that spreads, and punching under a sudden load.
        - One-way shear in a slab. Its rule is that of the [beams without stirrups](../validation.md).
        """,
        "## The data",
        """
        The tests belong to the experimenters who are named above, and all were taken at second hand. The strengths are
        from the ACI 445 Punching Shear Collected Databank (Ospina et al. 2011) and Siburg (2014). The tables are not in
        the repository: `DIR/lab` holds `punching.csv` and `punching_deformation.csv`.

        Each slab is a `[panel]` on simple supports, with its column as the `patch`. A round support becomes a square of
        the same area, and a round column a square of the same perimeter. The slab beyond the supports is left out, and
        its corners are held down. The bars are spread evenly, even where the test had them in bands. Their diameter is
        assumed to be an eighth of the effective depth, between 6 and 25 mm. Where the tables are silent, `fu` is
        1.25 `fy` and the aggregate is 16 mm. `eps_u` is always 0.1.
        """,
        """
        <!-- not run: it rewrites this page, and needs data that are not in the repository -->
        ```sh
        python -m validation punching --data DIR
        ```
        """,
    )


def _loads(slabs: Slabs) -> Pairs:
    return Pairs.of((row["V"], run.load) for row, run in slabs)


def _rotations(slabs: Slabs) -> Pairs:
    return Pairs.of((row["rotation"], run.rotation) for row, run in slabs)


def _deflections(slabs: Slabs) -> Pairs:
    return Pairs.of((row["w_peak"], run.deflection) for row, run in slabs)


def _scores(pairs: Pairs) -> tuple[int, str, str]:
    return pairs.measured.size, f"{pairs.median:.2f}", f"{pairs.scatter:.2f}"


def _by_series(slabs: Slabs) -> dict[str, Slabs]:
    ordered = sorted(slabs, key=lambda one: one[0]["series"])
    return {name: list(own) for name, own in groupby(ordered, lambda one: one[0]["series"])}


def _strength(slabs: Slabs) -> str:
    series, ratios = _by_series(slabs), _loads(slabs).ratios
    named = {name: own for name, own in series.items() if len(own) >= _FEW}
    others = [one for name, own in series.items() if name not in named for one in own]
    groups = {"**All**": slabs} | named | {f"{len(series) - len(named)} smaller series": others}
    kinds = {
        "Effective depth under 100 mm": lambda row: row["d"] < 100,
        "Effective depth of 200 mm or more": lambda row: row["d"] >= 200,
        "Steel under 0.6 %": lambda row: row["rho"] < 0.006,
        "Steel over 2 %": lambda row: row["rho"] > 0.02,
        "Concrete over 60 MPa": lambda row: row["fc"] > 60,
    }
    medians = {name: _loads(own).median for name, own in named.items()}
    high, low = (choose(medians, key=medians.__getitem__) for choose in (max, min))
    stalls = sum(run.stalled for _, run in slabs)
    return blocks(
        "## Strength",
        f"""
        The load is that at the run's `failure`, or else its greatest. The solver stalled on {stalls or "none"} of the
        {len(slabs)} slabs, and {sum(run.punched for _, run in slabs)} of them punch in the model.
        """,
        table(["Computed over measured", *_SCORES], [(name, *_scores(_loads(own))) for name, own in groups.items()]),
        table(
            ["By kind", *_SCORES],
            [(name, *_scores(_loads([one for one in slabs if fits(one[0])]))) for name, fits in kinds.items()],
        ),
        f"""
        **The strength is a mean, with no margin.** It is over 1.25 times the test in {(ratios > 1.25).sum()} slabs and
        under 0.8 times in {(ratios < 0.8).sum()}. It ranges from {ratios.min():.2f} to {ratios.max():.2f} times the
        test. **Whole series are out together**: the median is {medians[high]:.2f} for {high}, which is unsafe, and
        {medians[low]:.2f} for {low}.
        """,
    )


def _estimates(slabs: Slabs) -> str:
    low, high = (
        _loads([(row, push(as_panel(row), {"analysis.ductility": level})) for row, _ in slabs])
        for level in ("low", "high")
    )
    shares = (f"{100 * share:.0f} %" for share in coverage(low, high))
    return blocks(
        "## The low and the high estimate",
        f"""
        `analysis.ductility` scales the rotation that a connection can take, by factors that were fitted to columns. On
        every third slab, the median load is {low.median:.2f} times the test at the low estimate and {high.median:.2f}
        at the high one. The two stand for the 16th and 84th percentiles, so 68 % of the tests should lie between them.
        """,
        table(["Tests", "Below the low estimate", "Between", "Above the high one"], [(len(slabs), *shares)]),
        "**The range is too narrow**, so the low estimate is no safe bound on a punching load.",
    )


def _deformation(slabs: Slabs) -> str:
    rows = [
        (name, quantity, *_scores(pairs), f"{_loads(own).median:.2f}")
        for name, own in _by_series(slabs).items()
        for quantity, pairs in (("Rotation", _rotations(own)), ("Deflection", _deflections(own)))
        if pairs.measured.size
    ]
    return blocks(
        "## Rotation and deflection at the peak",
        """
        The computed rotation is that of the connection, and the deflection is that of the column against the supports.
        Each is taken at the model's own peak, so an error in the load is a part of it.
        """,
        table(["Series", "Computed over measured", *_SCORES, "Median for the load"], rows),
        "**The deformations scatter more than the loads**, and the deflections of two series are too small.",
    )


def _without_tension(slabs: Slabs, watched: Slabs) -> str:
    """Whether the tests bear out what the concrete's tension adds."""
    weaker, softer = (
        [(row, push(as_panel(row), {"materials.concrete.ft": 0})) for row, _ in own] for own in (slabs, watched)
    )
    rows = [
        (name, *_scores(measure(given)), *_scores(measure(other))[1:])
        for name, measure, given, other in (
            ("Load, of every third slab", _loads, slabs, weaker),
            ("Rotation", _rotations, watched, softer),
            ("Deflection", _deflections, watched, softer),
        )
    ]
    return blocks(
        "## The concrete's tension",
        "A slab's cracks carry tension until about when its bars yield. This table shows what the tests say of that.",
        table(["Computed over measured", *_SCORES, "Median with `ft = 0`", "Log-sd with `ft = 0`"], rows),
    )


def _eccentric(rows: Sequence[Row]) -> str:
    """A specimen's name starts with its concrete and its steel, which its concentric twins share."""
    loads = np.array([slab_tests.punching_shear(slab_tests.on_a_column(row)) for row in rows])
    measured, is_central = np.array([row["V"] for row in rows]), np.array([not row["eccentricity"] for row in rows])
    lines = []
    for row, load in zip(rows, loads, strict=True):
        twins = is_central & [other["specimen"][:3] == row["specimen"][:3] for other in rows]
        kept = row["V"] / measured[twins].mean(), load / loads[twins].mean()
        shares = [f"{share:.2f}" if row["eccentricity"] else None for share in kept]
        figures = f"{row['eccentricity']:.0f}", f"{row['V'] / 1e3:.0f}", f"{load / 1e3:.0f}", f"{load / row['V']:.2f}"
        lines.append((row["specimen"], *figures, *shares))
    central, eccentric = (Pairs(measured[own], loads[own]) for own in (is_central, ~is_central))
    return blocks(
        "## Eccentric loads",
        """
        The slabs of Ozden, Ersoy and Ozturan (2006) are modelled here as a `[building]` of one column, so that they
        test the joint that a building has. Each is a round floor on an elastic stub, with a line load where the test
        had its supports. That load varies round the ring as a cosine, to give the test's eccentricity. The last two
        columns are the load as a share of that of the slab's concentric twins.
        """,
        table(
            [
                "Slab",
                "Eccentricity (mm)",
                "Measured (kN)",
                "Computed (kN)",
                "Ratio",
                "Share measured",
                "Share computed",
            ],
            lines,
        ),
        f"""
        The median is {eccentric.median:.2f} for the {eccentric.measured.size} eccentric loads, and
        {central.median:.2f} for their {central.measured.size} twins. **So two errors partly cancel**: the model is
        too strong for this series, and it takes too much off for the moment. Statics sets the moment in these tests, so
        they do not show whether a column in a building attracts the right one.
        """,
    )


def _residual(rows: Sequence[Row]) -> str:
    found = [(row, slab_tests.load_left(row)) for row in rows]
    lines = []
    for name, group in groupby(found, lambda one: one[0]["series"]):
        own = list(group)
        pairs, peaks = Pairs.of((row["V_residual"], left) for row, left in own), np.array([row["V"] for row, _ in own])
        ranges = (f"{min(loads / peaks):.2f} to {max(loads / peaks):.2f}" for loads in pairs)
        lines.append((name, *_scores(pairs), f"{pairs.ratios.min():.2f} to {pairs.ratios.max():.2f}", *ranges))
    return blocks(
        "## The load that is left",
        """
        The measured load is that to which a slab fell as it punched, and not the most that it could carry later. The
        slabs of Li and Ghannoum had bottom bars through the column. They are given as `integrity`, the same each way,
        and the load is read at the test's deflection. For Ozden's slabs the table has neither such bars nor that
        deflection. So they have none, the load is read just after the fall, and its eccentricity is left out.
        """,
        table(["Series", *_SCORES, "Range", "Measured, over the test's peak", "Computed, over the same"], lines),
        """
        At such small slips, most of the computed load is that of the top bars, which bear on their cover. It depends on
        their diameter, which is assumed.
        """,
    )
