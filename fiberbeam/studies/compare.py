"""One beam by Wu's model, Mansour's base and refined models, and finite elements."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fiberbeam.errors import ModelError
from fiberbeam.methods.mansour.forms import forms
from fiberbeam.model.files.loading import Source, load
from fiberbeam.output.plots.axes import new_axes, new_figure
from fiberbeam.output.plots.measured import Measured, read_measured
from fiberbeam.output.plots.runs import METHODS, plot_comparison
from fiberbeam.output.tables.measures import with_unit
from fiberbeam.output.tables.rows import aligned
from fiberbeam.output.tables.units import curve_units
from fiberbeam.result import Result
from fiberbeam.results.curve import point
from fiberbeam.results.events.kinds import LOSSES
from fiberbeam.results.summaries import Beyond, ComparedRun, ComparisonSummary, Point, PointKey, only
from fiberbeam.solver.forecast import cost, forewarn
from fiberbeam.studies.study import NamedRuns, analyse_each


class Comparison(NamedRuns):
    """`results` holds the runs `wu`, `base`, `refined` and `finite_element`. `summary` compares them in N and mm."""

    summary: ComparisonSummary
    _STEM, _TABLES = "compare", tuple(METHODS)

    def __init__(self, results: Mapping[str, Result], measured: Measured | None = None) -> None:
        super().__init__(results)
        self._measured, elements = measured, self.results["finite_element"].summary
        self.summary = {
            **self._heading,
            "runs": {name: only(ComparedRun, result.summary) for name, result in self.results.items()},
            "beyond": _beyond(self.results),
            "warnings": list(dict.fromkeys([*self.results["refined"].summary["warnings"], *elements["warnings"]])),
        }

    def __repr__(self) -> str:
        return f"<Comparison {self.summary['title']!r}>"

    def __str__(self) -> str:
        return self.table()

    def table(self, *, units: str | None = None) -> str:
        """Each run's first peak and end, and what lies beyond the iterative model's reach, as text."""
        shown, runs = curve_units("-y", units or self._units), self.summary["runs"]

        def figure(point: Point, key: PointKey) -> str:
            return with_unit(point[key] or 0.0, shown[key])

        rows = [["Model", "First peak", "Deflection", "Thrust", "Ends at", "Status"]]
        for name, (title, _) in METHODS.items():
            run, limit = runs[name], self.results[name].summary.get("limit")
            load, moved, thrust = (figure(run["first_peak"], key) for key in ("load", "displacement", "thrust"))
            status = f"at its limit ({limit['cause'].replace('_', ' ')})" if limit else run["status"]
            load += "" if run["first_peak"]["limit_point"] else " *"
            rows.append([title, load, moved, thrust, figure(run["final"], "displacement"), status])
        lines = [aligned(rows)]
        if not all(run["first_peak"]["limit_point"] for run in runs.values()):
            lines.append("* The load was not seen to fall from it.")
        if beyond := self.summary["beyond"]:
            found = {f"a greatest load of {figure(beyond['max_load'], 'load')}": beyond["max_load"]}
            for kinds, words in ((("catenary",), "the onset of catenary action"), (LOSSES, "the loss of a bar")):
                if first := next((event for event in beyond["events"] if event["kind"] in kinds), None):
                    found[words] = first
            listed = sorted(found.items(), key=lambda item: item[1]["displacement"])
            reach = with_unit(beyond["displacement"], shown["displacement"])
            lines.append(f"Beyond the refined model's reach of {reach}, the finite elements find:")
            lines += [f"  {words} at {figure(point, 'displacement')}" for words, point in listed]
        return "\n".join(lines)

    def plot(self, ax: Any = None, *, units: str | None = None) -> Any:
        """Draw the four load curves and any measured points on Matplotlib axes, and return them."""
        return plot_comparison(self.summary, self.results, self._measured, ax or new_axes(), units or self._units)

    def _write_plot(self, path: Path, units: str) -> None:
        figure = new_figure((8.0, 7.0))
        upper, lower = figure.subplots(2, sharex=True, height_ratios=(3, 2))
        self.plot(upper, units=units).set_xlabel("")
        plot_comparison(self.summary, self.results, self._measured, lower, units, "thrust")
        figure.savefig(path, dpi=110)


def compare(
    model: Source, *, measured: str | os.PathLike[str] | None = None, progress: Callable[[float], None] | None = None
) -> Comparison:
    """Run a `[beam]` by the three iterative models and by finite elements. `measured` is a CSV file of test points."""
    model = load(model)
    if model.beam is None:
        raise ModelError("beam: the comparison needs a [beam], which is all that the iterative models solve; write one")
    points = read_measured(measured)
    try:
        variants = forms(model)
    except ModelError as error:
        raise ModelError(
            f"the iterative models cannot represent this beam, so it cannot be compared:\n{error}"
        ) from None
    variants["finite_element"] = {"analysis.method": "finite_element", "analysis.second_order_moment": True}
    models = {name: load(model, changes) for name, changes in variants.items()}
    forewarn(cost(models["finite_element"]), what="the comparison")
    return Comparison(analyse_each(models, progress), points)


def _beyond(results: Mapping[str, Result]) -> Beyond | None:
    """The finite-element run from where the refined model stops. None if it has nothing there."""
    refined, elements = results["refined"].summary, results["finite_element"]
    reach = refined["final"]["displacement"]
    further = np.flatnonzero(elements.curve["displacement"] > reach)
    if refined["status"] != "stopped" or not further.size:
        return None
    return {
        "displacement": reach,
        "max_load": point(elements.curve, float(further[elements.curve["load"][further].argmax()])),
        "events": [event for event in elements.summary["events"] if event["displacement"] > reach],
    }
