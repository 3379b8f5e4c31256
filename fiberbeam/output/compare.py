"""The table, plot and files of a comparison of methods."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fiberbeam.output.study_files import StudyFiles
from fiberbeam.plots.palette import BLUE, GREEN, ORANGE, PURPLE
from fiberbeam.tables.measures import with_unit
from fiberbeam.tables.milestones import LOSSES
from fiberbeam.tables.rows import aligned
from fiberbeam.tables.units import curve_units

if TYPE_CHECKING:
    from fiberbeam.studies.compare import Comparison

_RUNS: dict[str, tuple[str, dict[str, Any]]] = {  # Each run's name, and its line.
    "wu": ("Wu", {"color": PURPLE, "linestyle": ":"}),
    "base": ("Mansour, base", {"color": GREEN, "linestyle": "-."}),
    "refined": ("Mansour, refined", {"color": ORANGE, "linestyle": "--"}),
    "finite_element": ("Finite elements", {"color": BLUE, "linewidth": 1.8, "zorder": 1.9}),
}
FILES = StudyFiles("compare", _RUNS)


def table(comparison: "Comparison", units: str) -> str:
    shown, runs = curve_units("-y", units), comparison.summary["runs"]

    def figure(point: dict[str, Any], key: str) -> str:
        return with_unit(point[key], shown[key])

    rows = [["Model", "First peak", "Deflection", "Thrust", "Ends at", "Status"]]
    for name, (title, _) in _RUNS.items():
        run, limit = runs[name], comparison.results[name].summary.get("limit")
        load, moved, thrust = (figure(run["first_peak"], key) for key in ("load", "displacement", "thrust"))
        status = f"at its limit ({limit['cause'].replace('_', ' ')})" if limit else run["status"]
        load += "" if run["first_peak"]["limit_point"] else " *"
        rows.append([title, load, moved, thrust, figure(run["final"], "displacement"), status])
    lines = [aligned(rows)]
    if not all(run["first_peak"]["limit_point"] for run in runs.values()):
        lines.append("* The load was not seen to fall from it.")
    if beyond := comparison.summary["beyond"]:
        found = {f"a greatest load of {figure(beyond['max_load'], 'load')}": beyond["max_load"]}
        for kinds, words in ((("catenary",), "the onset of catenary action"), (LOSSES, "the loss of a bar")):
            if first := next((event for event in beyond["events"] if event["kind"] in kinds), None):
                found[words] = first
        listed = sorted(found.items(), key=lambda item: item[1]["displacement"])
        lines.append(f"Beyond the refined model's reach of {figure(beyond, 'displacement')}, the finite elements find:")
        lines += [f"  {words} at {figure(point, 'displacement')}" for words, point in listed]
    return "\n".join(lines)


def plot(comparison: "Comparison", ax: Any, units: str, key: str = "load") -> Any:
    from fiberbeam.plots.curve import VERBATIM, new_axes

    ax, shown = ax or new_axes(), curve_units("-y", units)
    for name, (title, style) in _RUNS.items():
        result = comparison.results[name]
        x, y, status = result.curve["displacement"], result.curve[key], result.summary["status"]
        x, y = x / shown["displacement"].size, y / shown[key].size
        ax.plot(x, y, label=title + f" ({status})" * (status in ("stalled", "collapsed")), **style)
        if status == "stopped":
            ax.plot(x[-1], y[-1], "s", color=style["color"], markersize=6, markerfacecolor="white")
    if any(run["status"] == "stopped" for run in comparison.summary["runs"].values()):
        ax.plot([], [], "s", color="0.3", markersize=6, markerfacecolor="white", label="The method's limit")
    if comparison._measured:
        comparison._measured.draw(ax, key, units)
    if beyond := comparison.summary["beyond"]:
        ends = (beyond["displacement"], comparison.results["finite_element"].curve["displacement"].max())
        label = "Beyond the refined model's reach"
        ax.axvspan(*(end / shown["displacement"].size for end in ends), color="0.92", zorder=0, label=label)
    ax.set(xlabel=f"Deflection at midspan ({shown['displacement'].symbol})", ylabel=shown[key].label)
    ax.grid(alpha=0.3)
    if key == "load":
        ax.set_title(textwrap.fill(comparison.summary["title"], 80, max_lines=3), **VERBATIM)
        ax.legend(fontsize="small")
    return ax


def write(comparison: "Comparison", folder: Path, with_plot: bool, units: str) -> None:
    def save_plot(path: Path) -> None:
        from matplotlib.figure import Figure

        figure = Figure(figsize=(8.0, 7.0), layout="constrained")
        upper, lower = figure.subplots(2, sharex=True, height_ratios=(3, 2))
        plot(comparison, upper, units).set_xlabel("")
        plot(comparison, lower, units, "thrust")
        figure.savefig(path, dpi=110)

    FILES.write(folder, comparison.summary, comparison.results, units, save_plot if with_plot else None)
