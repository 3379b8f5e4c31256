"""The plots of a sweep: its curves, its outcome against each key, and its fragility."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fiberbeam.output.plots.axes import SIZE, VERBATIM, heading, new_figure, verbatim
from fiberbeam.output.plots.curve import Drawing
from fiberbeam.output.plots.palette import BLUE, ORANGE, PURPLE, RED, TEAL
from fiberbeam.output.tables.cases import ended, in_words, split_unit, unit_of
from fiberbeam.output.tables.measures import with_unit
from fiberbeam.output.tables.rows import as_text
from fiberbeam.output.tables.units import Shown
from fiberbeam.output.tables.verdict import PUSHED
from fiberbeam.results.case import Case
from fiberbeam.results.summaries import FragilitySummary, SweepSummary

_COLOURS = {"completed": BLUE, "collapsed": ORANGE, "stopped": PURPLE, "stalled": RED, PUSHED: TEAL}
_MOST_CURVES, _MOST_NAMED, _MOST_PANELS = 500, 10, 24


def _short(value: Any) -> str:
    text = f"{value:.4g}" if isinstance(value, float) else as_text(value) or "as in the model"
    return text if len(text) <= 28 else f"{text[:25]}..."


def plot_curves(study: SweepSummary, cases: Sequence[Case], ax: Any, units: str) -> Any:
    ran = [(case, case.curve, case.summary) for case in cases if case.curve and case.summary]
    ax.set_title(heading(study["title"], study["message"]), **VERBATIM)
    if not ran:
        return ax
    first, keys = Drawing(*ran[0][1:], units), study["keys"]
    x, y = ("time", "displacement") if all("time" in curve for _, curve, _ in ran) else ("displacement", "load")
    places = set()
    named, drawn = len(ran) <= _MOST_NAMED and len(keys) <= 3, []
    for case, curve, summary in ran[:: math.ceil(len(ran) / _MOST_CURVES)]:
        if (drawing := Drawing(curve, summary, units)).shown != first.shown:
            continue
        if named:
            name = ", ".join(_short(case.changes.get(key)) for key in keys)
            style: dict[str, Any] = {
                "label": name if ended(case) in ("completed", PUSHED) else f"{name} ({case.status})"
            }
        else:
            style = {"color": _COLOURS[ended(case)], "linewidth": 0.7, "alpha": max(0.15, min(0.7, 15 / len(ran)))}
        ax.plot(drawing.line(x), drawing.line(y), **style)
        drawn.append(ended(case))
        places.add(drawing.watched)
    for status in () if named else dict.fromkeys(drawn):
        ax.plot([], [], color=_COLOURS[status], label=status.capitalize())
    part = f"{len(drawn)} of {len(ran)} curves" if len(drawn) < len(ran) else ""
    title = "\n".join(filter(None, [*(keys if named else ()), part]))
    verbatim(ax.legend(fontsize="small", title=title, title_fontsize="small"))
    moved = first.x_label if len(places) == 1 else f"{first.shown['displacement'].label} of each case's watched place"
    ax.set_xlabel(moved if x == "displacement" else first.shown[x].label, **VERBATIM)
    ax.set_ylabel(moved if y == "displacement" else first.shown[y].label, **VERBATIM)
    ax.grid(alpha=0.3)
    return ax


def outcomes_figure(study: SweepSummary, cases: Sequence[Case], figure_name: str, units: str) -> Any:
    keys = study["keys"][:_MOST_PANELS]
    across = 2 if len(keys) == 4 else min(len(keys), 3)
    down, unit = math.ceil(len(keys) / across), unit_of(figure_name, cases, units)
    figure = new_figure((max(SIZE[0], 3.4 * across), 1.6 + 2.8 * down))
    figure.suptitle(heading(study["title"], study["message"]), **VERBATIM)
    y = np.array([case.figures.get(figure_name) for case in cases], dtype=float) / unit.size
    statuses = np.array([ended(case) for case in cases])
    for place, key in enumerate(keys):
        ax = figure.add_subplot(down, across, place + 1)
        x_label, values = split_unit(key, [case.changes.get(key) for case in cases])
        if all(isinstance(value, int | float) and not isinstance(value, bool) for value in values):
            x = np.array(values, dtype=float)
            if x.min() > 0 and x.max() > 50 * x.min():
                ax.set_xscale("log")
        else:
            places = {text: n for n, text in enumerate(dict.fromkeys(map(as_text, values)))}
            x = np.array([places[as_text(value)] for value in values])
            ticks = list(places)[:: math.ceil(len(places) / 12)]
            ax.set_xticks([places[text] for text in ticks], map(_short, ticks), rotation=30, ha="right", **VERBATIM)
        for status in ("completed", PUSHED, "collapsed", "stopped"):
            if (own := (statuses == status) & np.isfinite(y)).any():
                size = 6 if len(cases) < 50 else 3
                ax.plot(x[own], y[own], "o", color=_COLOURS[status], markersize=size, label=status.capitalize())
        for status in dict.fromkeys(statuses[np.isnan(y)]):  # Along the foot of the panel, since they have no height.
            own, name = x[(statuses == status) & np.isnan(y)], f"{status.replace('_', ' ').capitalize()}: no figure"
            foot, colour = np.full(own.size, 0.03), _COLOURS.get(status, "grey")
            ax.plot(own, foot, "x", color=colour, transform=ax.get_xaxis_transform(), label=name)
        ax.set_xlabel(x_label, **VERBATIM)
        ax.set_ylabel(unit.label if place % across == 0 else "")
        ax.margins(y=0.1)
        ax.grid(alpha=0.3)
        if place == 0:
            verbatim(ax.legend(fontsize="small"))
    return figure


def plot_fragility(
    summary: FragilitySummary, capacities: Any, points: Sequence[Mapping[str, Any]], ax: Any, unit: Shown
) -> Any:
    """`points` are the probabilities at rising demands."""
    along = np.array([point["demand"] for point in points])
    if summary["median"] is not None:
        fitted, lower, upper = ([point[key] for point in points] for key in ("fitted", "lower", "upper"))
        name = f"Lognormal: median {with_unit(summary['median'], unit)}, dispersion {summary['dispersion']:.3f}"
        ax.plot(along / unit.size, fitted, color=BLUE, linewidth=2, label=name)
        band = f"{100 * summary['confidence']:g}% confidence band of the fit"
        ax.fill_between(along / unit.size, lower, upper, color=BLUE, alpha=0.18, linewidth=0, label=band)
    x = np.r_[along[0], capacities, along[-1]] / unit.size
    least = np.r_[0 : summary["used"] + 1, summary["used"]] / summary["cases"]
    ax.step(x, least, where="post", color=ORANGE, label=f"Share of the {summary['cases']} cases")
    if summary["left_out"]:
        most, name = least + 1 - summary["used"] / summary["cases"], f"Unknown: {in_words(summary['left_out'])}"
        ax.fill_between(x, least, most, step="post", color=ORANGE, alpha=0.25, linewidth=0, label=name)
    is_margin = summary["of"] == "margin"
    ax.set_xlabel("Demand, as a multiple of the actual load" if is_margin else unit._replace(name="demand").label)
    ax.set_ylabel(f"Probability that {summary['of'].replace('_', ' ')} is below the demand")
    ax.set_ylim(-0.02, 1.02)
    ax.grid(alpha=0.3)
    verbatim(ax.legend(fontsize="small"))
    return ax
