"""The plots of a column's loss: the static and sudden-loss curves, and the fall in time."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np

from fiberbeam.output.plots.axes import VERBATIM, Axes, heading, new_figure, verbatim
from fiberbeam.output.plots.palette import BLUE, ORANGE, RING, mark
from fiberbeam.output.tables.estimates import certainty
from fiberbeam.output.tables.failure import mode_and_place
from fiberbeam.output.tables.milestones import milestones
from fiberbeam.output.tables.units import system
from fiberbeam.output.tables.verdict import (
    ANALYSES,
    PUSH,
    capacity_and_demand,
    figure,
    headline,
    limit_name,
    margin_text,
    rounded_down,
)
from fiberbeam.results.curve import Curve
from fiberbeam.results.events.kinds import LOSSES
from fiberbeam.results.response import Response
from fiberbeam.results.summaries import AssessmentSummary, LossAnswer, Summary

STATIC, SUDDEN, _ACTUAL = BLUE, ORANGE, "#555555"
Runs = Mapping[str, Response]


def plot_removal(curve: Curve, summary: Summary, ax: Axes, units: str) -> Axes:
    answer = summary["removal"]
    (plot_fall if answer["method"] == "dynamic" else plot_capacity)(curve, summary, ax, units)
    ax.set_title(title(summary["title"], answer), **VERBATIM)
    return ax


def assessment_figure(
    summary: AssessmentSummary, results: Runs, estimates: Runs, units: str, shown: bool = False, titled: bool = True
) -> Any:
    """The pushdown, with those at the other `estimates` of deformation capacity, beside the dynamic analysis."""
    canvas = new_figure((11.0, 6.2), shown=shown)
    left, right = canvas.subplots(1, 2)
    for ax, plot, (method, name) in zip((left, right), (plot_capacity, plot_fall), ANALYSES.items(), strict=True):
        plot(results[method].curve, results[method].summary, ax, units)
        ax.set_title(name, fontsize="medium")
    for level, result in estimates.items():
        curve, (force, length) = result.curve, (system(units)[key] for key in ("force", "length"))
        margin = margin_text(summary["ductility"][level]) if summary["ductility"] else ""
        label = f"{level.capitalize()} deformation capacity: margin {margin or 'unknown'}"
        x, y = curve["displacement"] / length.size, curve["dynamic_load"] / force.size
        left.plot(x, y, color=SUDDEN, linewidth=1, linestyle="-." if level == "high" else "--", label=label)
    if (peak := summary["pushdown"]["peak_deflection"]) is not None:
        length = system(units)["length"]
        right.axhline(peak / length.size, color=SUDDEN, linestyle="--", label=f"Energy method: {figure(peak, length)}")
    legend_below(left, 2)
    legend_below(right, 2)
    if titled:
        notes = [certainty(summary), summary["scope"]] if summary["verdict_differs"] else [summary["scope"]]
        canvas.suptitle(title(summary["title"], summary), **VERBATIM)
        canvas.supxlabel("\n".join(notes), fontsize="small")
    return canvas


def legend_below(ax: Axes, columns: int) -> None:
    """One with many entries would hide the curves."""
    below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.14)}
    verbatim(ax.legend(ncols=columns, fontsize="x-small", frameon=False, **below))


def title(name: str, answer: LossAnswer) -> str:
    return heading(name, textwrap.fill(headline(answer), 80, max_lines=2))


def plot_capacity(curve: Curve, summary: Summary, ax: Axes, units: str) -> None:
    force, length, answer = system(units)["force"], system(units)["length"], summary["removal"]
    x, static, sudden = curve["displacement"] / length.size, curve["load"], curve["dynamic_load"]
    ax.plot(x, static / force.size, color=STATIC, linewidth=1.5, label="Static pushdown")
    ax.plot(x, sudden / force.size, color=SUDDEN, linewidth=2.2, label="Sudden loss, by the energy method")
    capacity, demand = capacity_and_demand(answer, force)
    if answer["demand"] > 0:
        label = f"Actual load: {demand}"
        ax.axhline(answer["demand"] / force.size, color=_ACTUAL, linestyle="--", linewidth=1.2, label=label)
    y = sudden / force.size
    if answer["peak_step"] is not None and answer["peak_deflection"] is not None:
        label = f"Peak deflection: {figure(answer['peak_deflection'], length)}"
        _draw_points(ax, x, y, [answer["peak_step"]], "D", "black", label)
        rest = float(np.interp(answer["peak_step"], np.arange(x.size), x))
        ax.axvspan(rest, x.max(), color="0.93", linewidth=0, zorder=0, label=PUSH)
    _mark_events(ax, summary, x, static / force.size)
    if answer["capacity_step"] is not None:
        margin = "" if answer["margin"] is None else f", margin {rounded_down(answer['margin'])}"
        label = f"Capacity: {'at least ' if answer['margin_is_lower_bound'] else ''}{capacity}{margin}"
        _draw_points(ax, x, y, [answer["capacity_step"]], "^", SUDDEN, label)
    if limit := answer["first_limit"]:
        label = f"First limit: {limit_name(limit['kind'], answer['limits'])}"
        ax.axvline(np.interp(limit["step"], np.arange(x.size), x), color=_ACTUAL, linestyle=":", label=label)
    ax.set_xlabel(f"Deflection of node {summary['node']} ({length.symbol})", **VERBATIM)
    ax.set_ylabel(f"Load ({force.symbol})")
    ax.grid(alpha=0.3)
    verbatim(ax.legend(fontsize="x-small", labelspacing=0.3))


def plot_fall(curve: Curve, summary: Summary, ax: Axes, units: str) -> None:
    length, answer = system(units)["length"], summary["removal"]
    x, y = curve["time"], curve["displacement"] / length.size
    ax.plot(x, y, color=STATIC, linewidth=1.8, label="Dynamic analysis")
    if gone := summary["stages"][-1].get("removal_time"):
        ax.axvspan(0, gone, color=_ACTUAL, alpha=0.15, linewidth=0, label=f"The member lets go: {gone:.3g} s")
    _mark_events(ax, summary, x, y)
    if answer["peak_step"] is not None and answer["peak_deflection"] is not None:
        label = f"Peak deflection: {figure(answer['peak_deflection'], length)}"
        _draw_points(ax, x, y, [answer["peak_step"]], "D", "black", label)
    ax.set_xlabel("Time (s)")
    ax.set_ylabel(f"Deflection of node {summary['node']} ({length.symbol})", **VERBATIM)
    ax.grid(alpha=0.3)
    verbatim(ax.legend(fontsize="small"))


def _mark_events(ax: Axes, summary: Summary, x: Any, y: Any) -> None:
    """The first event of each kind, every lost bar and punching, and the loss of strength."""
    found = milestones(summary)
    for kind, name, event in found:
        if kind not in (*LOSSES, "punching", "peak", "failure"):
            _draw_points(ax, x, y, [event["step"]], *mark(kind), name.capitalize())
    if punched := [one.point["step"] for one in found if one.kind == "punching"]:
        _draw_points(ax, x, y, punched, *mark("punching"), f"Punching ({len(punched)})")
    if lost := [one.point["step"] for one in found if one.kind in LOSSES]:
        _draw_points(ax, x, y, lost, *mark("fracture"), f"Lost bars ({len(lost)})")
    if failure := summary["failure"]:
        at = (np.interp([failure["step"]], np.arange(len(values)), values) for values in (x, y))
        ax.plot(*at, label=f"Strength lost: {mode_and_place(failure)}", zorder=3, **RING)


def _draw_points(ax: Axes, x: Any, y: Any, steps: list[float], marker: str, colour: str, label: str) -> None:
    at = (np.interp(steps, np.arange(len(values)), values) for values in (x, y))
    ax.plot(*at, marker, color=colour, markeredgecolor="white", markersize=8, label=label, zorder=3)
