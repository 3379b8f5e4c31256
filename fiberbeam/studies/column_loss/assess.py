"""A column's loss by pushdown, the energy method and dynamics together."""

from collections.abc import Callable, Mapping
from pathlib import Path
from textwrap import indent
from typing import Any

from fiberbeam.collapse.verdict import METHODS, agreed
from fiberbeam.errors import ModelError
from fiberbeam.model.files.loading import Source, load
from fiberbeam.output.plots.removal import assessment_figure
from fiberbeam.output.report.assessment import in_notebook, write_report
from fiberbeam.output.tables.estimates import certainty, margins
from fiberbeam.output.tables.verdict import ANALYSES, details, verdict
from fiberbeam.result import Result
from fiberbeam.results.summaries import AssessedRun, AssessmentSummary, LossAnswer, Removal, only
from fiberbeam.solver.forecast import cost, forewarn
from fiberbeam.studies.column_loss.estimates import KEY, other_estimates, spread
from fiberbeam.studies.study import NamedRuns, analyse_each


class Assessment(NamedRuns):
    """One verdict on a lost column, wall or beam.

    `results` holds the runs `pushdown` and `dynamic`. `summary` holds the verdict, and each run's own answer.
    `estimates` holds the pushdowns at the other estimates of deformation capacity, such as `low` and `high`.
    """

    summary: AssessmentSummary
    _STEM, _TABLES, _REPORTS = "assessment", tuple(METHODS), True

    def __init__(self, results: Mapping[str, Result], estimates: Mapping[str, Result] | None = None) -> None:
        super().__init__(results)
        self.estimates, own = dict(estimates or {}), self.results["pushdown"]
        pushdowns = self.estimates | {own.model.analysis.ductility: own}
        static, dynamic = _answer(own), _answer(self.results["dynamic"])
        runs = {name: one.summary for name, one in (self.results | self.estimates).items()}
        warnings = [f"{method}: {text}" for method in self.results for text in runs[method]["warnings"]]
        warnings += [f"{name}: {run['message']}" for name, run in runs.items() if run["status"] == "stalled"]
        self.summary = {
            **self._heading,
            **_combined(static, dynamic),
            "pushdown": static,
            "dynamic": dynamic,
            "warnings": warnings,
            **spread({level: one.summary["removal"] for level, one in pushdowns.items()}),
        }

    def __repr__(self) -> str:
        return f"<Assessment {self.summary['title']!r}: survives={self.summary['survives']}>"

    def __str__(self) -> str:
        return self.report()

    def _repr_html_(self) -> str:
        return in_notebook(self.summary, self._units)

    def report(self, *, units: str | None = None) -> str:
        """The verdict and the figures of both runs, as text."""
        told = filter(None, (verdict(self.summary), margins(self.summary), certainty(self.summary)))
        return "\n".join([self._details(units or self._units), "", *told])

    def plot(self, *, units: str | None = None) -> Any:
        """A new pyplot figure of the capacity curves beside the fall in time."""
        return assessment_figure(self.summary, self.results, self.estimates, units or self._units, shown=True)

    def _details(self, units: str) -> str:
        answers = {name: self.summary[method] for method, name in ANALYSES.items()}
        return "\n\n".join(f"{name}: {a['reason']}.\n{indent(details(a, units), '  ')}" for name, a in answers.items())

    def _write_plot(self, path: Path, units: str) -> None:
        assessment_figure(self.summary, self.results, self.estimates, units).savefig(path, dpi=110)

    def _write_report(self, path: Path, units: str) -> None:
        write_report(path, self.summary, self.results, self.estimates, units)


def assess(model: Source, *, bounds: bool = True, progress: Callable[[float], None] | None = None) -> Assessment:
    """Run a model's `[removal]` both as a pushdown and dynamically, whatever its `method`.

    With `bounds`, the pushdown is repeated at the low and high estimates of deformation capacity.
    """
    model = load(model)
    if model.removal is None:
        raise ModelError(
            "removal: there is no column to lose; add a [removal] whose column names one, to a [frame], a [building] "
            "or the general form"
        )
    models = {method: load(model, {"removal.method": method}) for method in METHODS}
    levels = other_estimates(model) if bounds else []
    models |= {level: load(models["pushdown"], {KEY: level}) for level in levels}
    forewarn(*map(cost, models.values()), what="the assessment")
    results = analyse_each(models, progress)
    return Assessment({method: results[method] for method in METHODS}, {level: results[level] for level in levels})


def _answer(result: Result) -> AssessedRun:
    return {"status": result.summary["status"], **result.summary["removal"]}


def _combined(static: Removal, dynamic: Removal) -> LossAnswer:
    """The margin is the pushdown's, and the peak deflection the dynamic analysis's if it has one."""
    survives, reason = agreed({"pushdown": static, "dynamic": dynamic})
    peaks = dynamic["peak_deflection"], static["peak_deflection"]
    return {
        **only(LossAnswer, static),
        "survives": survives,
        "reason": reason,
        "within_limits": False if False in (static["within_limits"], dynamic["within_limits"]) else survives,
        "peak_deflection": next((peak for peak in peaks if peak is not None), None) if survives else None,
    }
