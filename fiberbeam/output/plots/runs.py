"""A few runs of one model on the same axes: by each method, or on each mesh."""

import textwrap
from collections.abc import Mapping
from typing import Any

from fiberbeam.output.plots.axes import VERBATIM, Axes, heading
from fiberbeam.output.plots.curve import Drawing
from fiberbeam.output.plots.measured import Measured
from fiberbeam.output.plots.palette import BLUE, GREEN, ORANGE, PURPLE
from fiberbeam.output.tables.units import curve_units
from fiberbeam.output.tables.verdict import status_word
from fiberbeam.results.response import Response
from fiberbeam.results.summaries import ComparisonSummary, MeshCheckSummary

Runs = Mapping[str, Response]
Lines = dict[str, tuple[str, dict[str, Any]]]  # Each run's name, and its line.
METHODS: Lines = {
    "wu": ("Wu", {"color": PURPLE, "linestyle": ":"}),
    "base": ("Mansour, base", {"color": GREEN, "linestyle": "-."}),
    "refined": ("Mansour, refined", {"color": ORANGE, "linestyle": "--"}),
    "finite_element": ("Finite elements", {"color": BLUE, "linewidth": 1.8, "zorder": 1.9}),
}
MESHES: Lines = {
    "as_given": ("As given", {"color": BLUE, "linewidth": 2.4}),
    "refined": ("Refined x4", {"color": ORANGE, "linestyle": "--"}),
    "half_steps": ("Half steps", {"color": "#58b368", "linestyle": ":"}),
}


def plot_comparison(
    summary: ComparisonSummary, results: Runs, measured: Measured | None, ax: Axes, units: str, key: str = "load"
) -> Axes:
    shown = curve_units("-y", units)
    for name, (title, style) in METHODS.items():
        result = results[name]
        x, y, status = result.curve["displacement"], result.curve[key], result.summary["status"]
        x, y = x / shown["displacement"].size, y / shown[key].size
        ax.plot(x, y, label=f"{title} ({status})" if status in ("stalled", "collapsed") else title, **style)
        if status == "stopped":
            ax.plot(x[-1], y[-1], "s", color=style["color"], markersize=6, markerfacecolor="white")
    if any(run["status"] == "stopped" for run in summary["runs"].values()):
        ax.plot([], [], "s", color="0.3", markersize=6, markerfacecolor="white", label="The method's limit")
    if measured:
        measured.draw(ax, key, units)
    if beyond := summary["beyond"]:
        ends = (beyond["displacement"], results["finite_element"].curve["displacement"].max())
        label = "Beyond the refined model's reach"
        ax.axvspan(*(end / shown["displacement"].size for end in ends), color="0.92", zorder=0, label=label)
    ax.set(xlabel=f"Deflection at midspan ({shown['displacement'].symbol})", ylabel=shown[key].label)
    ax.grid(alpha=0.3)
    if key == "load":
        ax.set_title(textwrap.fill(summary["title"], 80, max_lines=3), **VERBATIM)
        ax.legend(fontsize="small")
    return ax


def plot_mesh_check(summary: MeshCheckSummary, results: Runs, ax: Axes, units: str) -> Axes:
    drawings = {name: Drawing(result.curve, result.summary, units) for name, result in results.items()}
    given = drawings["as_given"]
    x, y = ("time", "displacement") if "time" in results["as_given"].curve else ("displacement", "load")
    for name, (title, style) in MESHES.items():
        run, drawing = summary["runs"][name], drawings[name]
        label = f"{title}: {run['sections']} sections, {run['steps']} steps, {status_word(results[name].summary)}"
        if drawing.shown == given.shown and x in results[name].curve:
            ax.plot(drawing.line(x), drawing.line(y), label=label, **style)
        else:
            ax.plot([], [], label=f"{label} in another stage (not drawn)", **style)
    ax.set_xlabel(given.x_label if x == "displacement" else given.shown[x].label, **VERBATIM)
    ax.set_ylabel(given.x_label if y == "displacement" else given.shown[y].label, **VERBATIM)
    ax.set_title(heading(summary["title"], f"Mesh check: {summary['verdict']}"), **VERBATIM)
    ax.grid(alpha=0.3)
    ax.legend(fontsize="small")
    return ax
