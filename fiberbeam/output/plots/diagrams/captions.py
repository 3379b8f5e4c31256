"""Which step a diagram shows, and the words above it."""

import numbers
from collections.abc import Mapping

from fiberbeam.collapse.verdict import is_pushed_on
from fiberbeam.output.plots.axes import VERBATIM, Axes
from fiberbeam.output.tables.measures import measures_by_step, stages_by_step, watched, with_unit
from fiberbeam.output.tables.verdict import leading_step
from fiberbeam.results.response import Response, Step, check_name
from fiberbeam.results.summaries import Point, Summary


def _named_points(summary: Summary) -> dict[str, Point | float]:
    points: dict[str, Point | float | None] = {
        name: summary[name] for name in ("first_peak", "max_load", "max_displacement", "max_thrust", "failure", "final")
    }
    points["actual_load"] = summary["removal"]["peak_step"] if "removal" in summary else None
    return {name: point for name, point in points.items() if point}


def row_at(summary: Summary, step: Step) -> int:
    """The converged step nearest to a number, to a point of the summary, or to the point of that name."""
    if isinstance(step, str):
        points = _named_points(summary)
        step = points[check_name("step", step, points)]
    number, rows = step["step"] if isinstance(step, Mapping) else step, summary["steps"] + 1
    if not isinstance(number, numbers.Real):
        raise TypeError(f"step is a number, an event, or a name such as 'first_peak', not {step!r}")
    if not -rows <= float(number) <= rows - 1:
        raise IndexError(f"there is no step {number}; choose from 0 to {rows - 1}")
    return round(float(number)) % rows


def state(result: Response, row: int, units: str) -> str:
    """As in "Step 40: load 85.2 kN, displacement 97 mm of node 'middle' along -y"."""
    curve, shown = result.curve, measures_by_step(result.curve, result.summary, units)[row]
    keys = ("time" if "time" in curve and curve["time"][row] else "load", "displacement")
    # A stage that only prepares for a later one has no load on the curve, though the structure is loaded.
    told = [key for key in keys if key != "load" or curve["load"][row] or not curve["load_factor"][row]]
    words = ", ".join(f"{shown[key].name} {with_unit(curve[key][row], shown[key])}" for key in told)
    words += f"\nof {watched(stages_by_step(curve, result.summary)[row : row + 1], units)[0]}"
    if is_pushed_on(result.summary.get("removal")) and row > leading_step(result.summary)[0]:
        words += "\nBeyond the actual load, in the push that found the margin"
    return f"Step {row}: {words}"


def entitle(ax: Axes, *lines: str) -> None:
    ax.set_title("\n".join(lines), fontsize="medium", **VERBATIM)


def figures(value: float) -> str:
    """Three figures, without an exponent for large numbers."""
    return f"{value:z.0f}" if abs(value) >= 100 else f"{value:z.3g}"
