"""The table, plot and files of a mesh check."""

import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fiberbeam.output.study_files import StudyFiles
from fiberbeam.plots.palette import BLUE, ORANGE
from fiberbeam.result import Result
from fiberbeam.rounding import percent
from fiberbeam.tables.measures import measures_by_step, row_of, with_unit
from fiberbeam.tables.milestones import LOSSES, milestones
from fiberbeam.tables.units import Shown, system
from fiberbeam.tables.verdict import status_word

if TYPE_CHECKING:
    from fiberbeam.studies.mesh_check import MeshCheck

_RUNS: dict[str, tuple[str, dict[str, Any]]] = {  # Each run's name, and its line.
    "as_given": ("As given", {"color": BLUE, "linewidth": 2.4}),
    "refined": ("Refined x4", {"color": ORANGE, "linestyle": "--"}),
    "half_steps": ("Half steps", {"color": "#58b368", "linestyle": ":"}),
}
FILES = StudyFiles("mesh_check", _RUNS)


def table(check: "MeshCheck", units: str) -> str:
    rows = list(_rows(check, units))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _rows(check: "MeshCheck", units: str) -> Iterator[list[str]]:
    runs = check.summary["runs"]
    yield ["", *(title for title, _ in _RUNS.values()), "Limit"]
    yield ["Status", *(status_word(check.results[name].summary) for name in _RUNS), ""]
    for key in ("sections", "steps"):
        yield [key.capitalize(), *(str(runs[name][key]) for name in _RUNS), ""]
    for key, comparison in check.summary["comparisons"].items():
        cells = []
        for name in _RUNS:
            value, change = runs[name][key], comparison.get(name)
            figure = "none" if value is None else with_unit(value, _shown(key, check.results[name], units))
            cells.append(
                figure if value is None or change is None else f"{figure} ({percent(change, comparison['tolerance'])})"
            )
        limit = f"{comparison['tolerance']:.0%}{'' if comparison['holds'] else ' MISS'}"
        yield [key.replace("_", " ").capitalize(), *cells, limit]


def _shown(key: str, result: "Result", units: str) -> Shown:
    if key == "work":
        return Shown("work", *system(units)["moment"])
    measures, row = measures_by_step(result.curve, result.summary, units), -1
    if key == "first_fracture":
        row = row_of(next(one.point for one in milestones(result.summary) if one.kind in LOSSES))
    return measures[row]["load" if key == "first_peak" else "displacement"]


def plot(check: "MeshCheck", ax: Any, units: str) -> Any:
    from fiberbeam.plots.curve import VERBATIM, Drawing, new_axes

    drawings = {name: Drawing(result.curve, result.summary, units) for name, result in check.results.items()}
    ax, given = ax or new_axes(), drawings["as_given"]
    x, y = ("time", "displacement") if "time" in check.results["as_given"].curve else ("displacement", "load")
    for name, (title, style) in _RUNS.items():
        run, drawing = check.summary["runs"][name], drawings[name]
        label = f"{title}: {run['sections']} sections, {run['steps']} steps, {status_word(check.results[name].summary)}"
        if drawing.shown == given.shown and x in check.results[name].curve:
            ax.plot(drawing.line(x), drawing.line(y), label=label, **style)
        else:
            ax.plot([], [], label=f"{label} in another stage (not drawn)", **style)
    ax.set_xlabel(given.x_label if x == "displacement" else given.shown[x].label, **VERBATIM)
    ax.set_ylabel(given.x_label if y == "displacement" else given.shown[y].label, **VERBATIM)
    heading = textwrap.fill(check.summary["title"], 80, max_lines=2)
    ax.set_title(f"{heading}\nMesh check: {check.summary['verdict']}".strip(), **VERBATIM)
    ax.grid(alpha=0.3)
    ax.legend(fontsize="small")
    return ax


def write(check: "MeshCheck", folder: Path, with_plot: bool, units: str) -> None:
    def save_plot(path: Path) -> None:
        from matplotlib.figure import Figure

        from fiberbeam.plots.curve import SIZE

        figure = Figure(figsize=SIZE, layout="constrained")
        plot(check, figure.add_subplot(), units)
        figure.savefig(path, dpi=120)

    FILES.write(folder, check.summary, check.results, units, save_plot if with_plot else None)
