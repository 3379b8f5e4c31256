"""The curves as lines, marks and bands in the units shown. The page's script draws them to fit the screen."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.output.plots.curve import Drawing
from fiberbeam.output.plots.measured import Measured
from fiberbeam.output.plots.palette import BLUE, ORANGE, RED, mark
from fiberbeam.output.report.outcome import marked
from fiberbeam.output.report.phases import Phase, phases
from fiberbeam.output.tables.measures import row_of
from fiberbeam.output.tables.units import Unit, system
from fiberbeam.output.tables.verdict import capacity_and_demand
from fiberbeam.results.response import Response
from fiberbeam.results.summaries import Removal, Summary

_GREY = "#555555"
_MOST_POINTS, _MOST_DOTS, _MOST_MARKS = 6000, 60, 500


def charts(result: Response, units: str, measured: Measured | None, steps: Sequence[int]) -> list[dict[str, Any]]:
    """Load against displacement, displacement against time, or both."""
    curve, summary = result.curve, result.summary
    drawing, answer, made = Drawing(curve, summary, units), summary.get("removal"), []
    shown, x_label = drawing.shown, drawing.x_label.replace("\n", ". ")
    values = {key: np.where(drawing.drawn, curve[key] / shown[key].size, np.nan) for key in shown if key in curve}
    stage = np.asarray(curve["stage"])

    def chart(x: str, y: str, name: str, labels: tuple[str, str]) -> dict[str, Any]:
        return {
            "xLabel": labels[0],
            "yLabel": labels[1],
            "lines": [_line(name, values[x], values[y], BLUE, stage=stage)],
            "marks": _marks(summary, drawing, x, y),
            "bands": _bands(values[x], phases(curve, summary)),
            "cursor": [_listed(values[key][list(steps)]) for key in (x, y)],
        }

    if "time" in curve:
        where = drawing.watched[0].upper() + drawing.watched[1:]
        made.append(chart("time", "displacement", where, (shown["time"].label, shown["displacement"].label)))
        if answer:
            return made
    name = "Static pushdown" if "dynamic_load" in curve else shown["load"].name.capitalize()
    made.append(chart("displacement", "load", name, (x_label, shown["load"].label)))
    lines, x, force = made[-1]["lines"], values["displacement"], system(units)["force"]
    if "thrust" in curve and shown["load"].symbol == force.symbol:
        lines.append(_line("Thrust (compression positive)", x, values["thrust"], ORANGE, "dashed", stage))
        made[-1]["yLabel"] = f"Load and thrust ({force.symbol})"
    if answer and "dynamic_load" in curve:
        _add_sudden_loss(made[-1], answer, x, values["dynamic_load"], force)
    if measured is not None:
        for key, colour in (("load", "#000000"), ("thrust", "#8a4f16")):
            if (test := getattr(measured, key)) is not None:
                known = np.isfinite(measured.displacement + test)
                style = "dots" if known.sum() <= _MOST_DOTS else "thin"
                displacement = measured.displacement[known] / shown["displacement"].size
                lines.append(_line(f"Measured {key}", displacement, test[known] / force.size, colour, style))
    return made


def _add_sudden_loss(chart: dict[str, Any], answer: Removal, x: Floats, y: Floats, force: Unit) -> None:
    chart["lines"].append(_line("Sudden loss, by the energy method", x, y, ORANGE))
    if answer["demand"] > 0:
        across, level = np.array([np.nanmin(x), np.nanmax(x)]), np.full(2, answer["demand"] / force.size)
        chart["lines"].append(
            _line(f"Actual load: {capacity_and_demand(answer, force)[1]}", across, level, _GREY, "dashed")
        )
    capacity = "Capacity (at least)" if answer["margin_is_lower_bound"] else "Capacity"
    for look, name, step in (
        (("D", "black"), "Peak deflection", answer["peak_step"]),
        (("^", ORANGE), capacity, answer["capacity_step"]),
    ):
        if step is not None:
            at = [float(np.interp(step, np.arange(x.size), values)) for values in (x, y)]
            chart["marks"].append({"look": look, "name": name, "at": at})


def _line(
    name: str, x: Floats, y: Floats, colour: str, style: str = "solid", stage: Indices | None = None
) -> dict[str, Any]:
    """Each stage measures its own load, so no line joins one `stage` to the next."""
    kept = _thinned(x, y)
    breaks = np.flatnonzero(np.diff([0] if stage is None else stage[kept])) + 1
    x, y = (np.insert(values[kept], breaks, np.nan) for values in (x, y))
    return {"name": name, "colour": colour, "style": style, "x": _listed(x), "y": _listed(y)}


def _thinned(x: Floats, y: Floats) -> Indices:
    """Of a very long curve, the ends and extremes of each short stretch."""
    if x.size <= _MOST_POINTS:
        return np.arange(x.size)
    kept = {0}
    for rows in np.array_split(np.arange(x.size), _MOST_POINTS // 5):
        both = np.nan_to_num([x[rows], y[rows]])
        kept |= {rows[-1], *rows[both.argmin(axis=1)], *rows[both.argmax(axis=1)]}
    return np.array(sorted(kept))


def _listed(values: Floats) -> list[float | None]:
    return [float(f"{value:.6g}") if np.isfinite(value) else None for value in values]


def _marks(summary: Summary, drawing: Drawing, x: str, y: str) -> list[dict[str, Any]]:
    return [
        {
            "look": ("ring", RED) if one.kind == "failure" else mark(one.kind),
            "name": one.name.capitalize(),
            "at": [cast(Mapping[str, float], one.point)[key] / drawing.shown[key].size for key in (x, y)],
        }
        for one in marked(summary)[:_MOST_MARKS]
        if drawing.drawn[row_of(one.point)]
    ]


def _bands(x: Floats, phases: Sequence[Phase]) -> list[tuple[int, float, float]]:
    """Each phase's number and its stretch of the axis. A curve that turns back has none, as they would overlap."""
    rows = np.flatnonzero(np.isfinite(x))
    if not phases or not rows.size or (np.maximum.accumulate(x[rows]) - x[rows]).max() > 0.01 * np.ptp(x[rows]):
        return []
    bounds = np.interp([*(step for step, _ in phases), rows[-1]], rows, x[rows]).tolist()
    return [(number, bounds[number], bounds[number + 1]) for number in range(len(phases))]
