"""The plot of load and thrust, with its milestones."""

import textwrap
from pathlib import Path
from typing import Any

import numpy as np

from fiberbeam.output.plots.axes import SIZE, VERBATIM, Axes, new_axes, new_figure, verbatim
from fiberbeam.output.plots.measured import Measured
from fiberbeam.output.plots.palette import BLUE, ORANGE, RING, mark
from fiberbeam.output.plots.removal import plot_removal
from fiberbeam.output.tables.failure import mode_and_place
from fiberbeam.output.tables.measures import Measure, measures_by_step, row_of, stages_by_step, watched, with_unit
from fiberbeam.output.tables.milestones import Milestone, milestones
from fiberbeam.results.curve import Curve
from fiberbeam.results.summaries import Summary


class Drawing:
    """The part of a curve that one pair of axes can hold: the stages that are measured as the last one is."""

    def __init__(self, curve: Curve, summary: Summary, units: str) -> None:
        measures = measures_by_step(curve, summary, units)
        self._curve, self.shown = curve, measures[-1]
        self.drawn = np.array([measure == self.shown for measure in measures])
        stages = zip(stages_by_step(curve, summary), self.drawn, strict=True)
        first, *others = watched({id(stage): stage for stage, drawn in stages if drawn}.values(), units)
        self.watched = "each stage's own node and direction" if others else first
        left_out = "" if self.drawn.all() else "\nStages in other units are left out"
        self.x_label = f"{self.shown['displacement'].label} of {self.watched}{left_out}"

    def line(self, key: str) -> Any:
        """Each stage measures its own load, so no line joins one stage to the next."""
        breaks = np.flatnonzero(np.diff(self._curve["stage"])) + 1
        values = np.where(self.drawn, np.divide(self._curve[key], self.shown[key].size), np.nan)
        return np.insert(values, breaks, np.nan)


def plot_curve(
    curve: Curve, summary: Summary, ax: Axes | None = None, units: str = "si", measured: Measured | None = None
) -> Axes:
    """Draw on `ax`, or on a new pyplot figure."""
    if measured:
        measured.check_fits(curve, summary)
    if "removal" in summary:
        ax = plot_removal(curve, summary, ax or new_axes(), units)
        if measured:
            measured.draw(ax, "load", units)
            ax.legend(fontsize="small")
        return ax
    drawing = Drawing(curve, summary, units)
    ax, shown = ax or new_axes(), drawing.shown
    load, thrust = shown["load"], shown["thrust"]
    x, y = drawing.line("displacement"), drawing.line("load")
    lines = ax.plot(x, y, color=BLUE, linewidth=1.8, label=load.name.capitalize())
    ax.set_ylabel(load.label)
    if "thrust" in curve:
        shared = load.symbol == thrust.symbol
        other = ax if shared else ax.twinx()
        y = drawing.line("thrust")
        lines += other.plot(x, y, color=ORANGE, linestyle="--", label="Thrust (compression positive)")
        other.set_ylabel(f"Load and thrust ({load.symbol})" if shared else thrust.label)
    if measured:
        lines += measured.draw(ax, "load", units, label="Measured load")
        lines += measured.draw(ax, "thrust", units, label="Measured thrust", color="#8f4f12", markerfacecolor="white")
    by_kind: dict[str, list[Milestone]] = {}
    for milestone in milestones(summary):
        if drawing.drawn.all() or drawing.drawn[row_of(milestone.point)]:
            by_kind.setdefault(milestone.kind, []).append(milestone)
    for kind, same in by_kind.items():
        x, y = (np.array([one.point[key] for one in same]) / shown[key].size for key in ("displacement", "load"))
        label = _caption(same, shown)
        if kind == "failure":
            lines += ax.plot(x, y, label=f"{label}\nby {mode_and_place(summary['failure'])}", zorder=3, **RING)
        else:
            marker, colour = mark(kind)
            lines += ax.plot(x, y, marker, color=colour, markeredgecolor="white", markersize=8, label=label, zorder=3)
    ax.set_xlabel(drawing.x_label, **VERBATIM)
    ending = "" if summary["status"] == "completed" else f" ({summary['status']})"
    ax.set_title(textwrap.fill(summary["title"] + ending, 80, max_lines=3), **VERBATIM)
    ax.grid(alpha=0.3)
    verbatim(ax.legend(handles=lines, fontsize="small"))
    return ax


def _caption(same: list[Milestone], shown: Measure) -> str:
    load, moved = (with_unit(same[0].point[key], shown[key]) for key in ("load", "displacement"))
    several = f" (first of {len(same)})" if len(same) > 1 else ""
    name = "Strength lost" if same[0].kind == "failure" else same[0].name.capitalize()
    return f"{name}{several}: {load} at {moved}"


def write_plot(path: Path, curve: Curve, summary: Summary, units: str = "si", measured: Measured | None = None) -> None:
    """A curve with `time` gets a second panel."""
    panels = 2 if "time" in curve and "removal" not in summary else 1
    figure = new_figure((SIZE[0], SIZE[1] * (panels + 1) / 2))
    plot_curve(curve, summary, figure.add_subplot(panels, 1, 1), units, measured)
    if panels == 2:
        ax, drawing = figure.add_subplot(panels, 1, 2), Drawing(curve, summary, units)
        ax.plot(drawing.line("time"), drawing.line("displacement"), color=BLUE)
        ax.set_xlabel(drawing.shown["time"].label)
        ax.set_ylabel(f"{drawing.shown['displacement'].label} of\n{drawing.watched}", **VERBATIM)
        ax.grid(alpha=0.3)
    figure.savefig(path, dpi=120)
