"""One beam by Wu's model, Mansour's base and refined models, and finite elements."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fiberbeam.errors import ModelError
from fiberbeam.methods.mansour.forms import forms
from fiberbeam.model.files import Source, load
from fiberbeam.plots.measured import Measured, read_measured
from fiberbeam.result import Result
from fiberbeam.results.curve import point
from fiberbeam.runner import analyse
from fiberbeam.solver.forecast import cost, forewarn
from fiberbeam.studies.study import TextStudy, part_of, units_of
from fiberbeam.version import __version__

FORMAT = 1


class Comparison(TextStudy):
    """`results` holds the runs `wu`, `base`, `refined` and `finite_element`. `summary` compares them in N and mm."""

    def __init__(self, results: Mapping[str, Result], measured: Measured | None = None) -> None:
        self.results, self._measured = dict(results), measured
        elements = self.results["finite_element"].summary
        self.summary: dict[str, Any] = {
            "format": FORMAT,
            "version": __version__,
            "title": elements["title"],
            "runs": {
                name: {key: result.summary[key] for key in ("status", "message", "first_peak", "final")}
                for name, result in self.results.items()
            },
            "beyond": _beyond(self.results),
            "warnings": list(dict.fromkeys([*self.results["refined"].summary["warnings"], *elements["warnings"]])),
        }

    def __repr__(self) -> str:
        return f"<Comparison {self.summary['title']!r}>"

    def __str__(self) -> str:
        return self.table()

    def table(self, *, units: str | None = None) -> str:
        """Each run's first peak and end, and what lies beyond the iterative model's reach, as text."""
        from fiberbeam.output.compare import table

        return table(self, units or units_of(self.results))

    def plot(self, ax: Any = None, *, units: str | None = None) -> Any:
        """Draw the four load curves and any measured points on Matplotlib axes, and return them."""
        from fiberbeam.output.compare import plot

        return plot(self, ax, units or units_of(self.results))

    def write(self, folder: str | os.PathLike[str], *, plot: bool = True, units: str | None = None) -> None:
        """Write `compare.json`, `compare.png` and each run's curve, in place of the folder's last output."""
        from fiberbeam.output.compare import write

        write(self, Path(folder), plot, units or units_of(self.results))


def compare(
    model: Source, *, measured: str | os.PathLike[str] | None = None, progress: Callable[[float], None] | None = None
) -> Comparison:
    """Run a `[beam]` by the three iterative models and by finite elements. `measured` is a CSV file of test points."""
    model = load(model)
    if model.beam is None:
        raise ModelError("beam: the comparison needs a [beam], which is all that the iterative models solve; write one")
    points = None if measured is None else read_measured(measured)
    try:
        variants = forms(model)
    except ModelError as error:
        raise ModelError(
            f"the iterative models cannot represent this beam, so it cannot be compared:\n{error}"
        ) from None
    variants["finite_element"] = {"analysis.method": "finite_element", "analysis.second_order_moment": True}
    forewarn(cost(load(model, variants["finite_element"])), what="the comparison")
    results = {
        name: analyse(load(model, changes), part_of(progress, n / len(variants), (n + 1) / len(variants)))
        for n, (name, changes) in enumerate(variants.items())
    }
    return Comparison(results, points)


def _beyond(results: Mapping[str, Result]) -> dict[str, Any] | None:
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
