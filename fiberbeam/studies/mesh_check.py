"""Whether a model's answer holds still on a finer mesh and with shorter steps."""

import math
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np

from fiberbeam.errors import ModelError
from fiberbeam.inputs import limits
from fiberbeam.model.files.loading import Source, load
from fiberbeam.output.plots.axes import new_axes, new_figure
from fiberbeam.output.plots.runs import MESHES, plot_mesh_check
from fiberbeam.output.tables.measures import measures_by_step, row_of, with_unit
from fiberbeam.output.tables.milestones import milestones
from fiberbeam.output.tables.rows import aligned
from fiberbeam.output.tables.units import Shown, system
from fiberbeam.output.tables.verdict import status_word
from fiberbeam.result import Result
from fiberbeam.results.events.kinds import LOSSES
from fiberbeam.results.summaries import (
    Ending,
    Heading,
    MeshChange,
    MeshCheckSummary,
    MeshFigures,
    MeshRun,
    Summary,
    only,
)
from fiberbeam.rounding import percent
from fiberbeam.runner import analyse
from fiberbeam.solver.forecast import cost, forewarn
from fiberbeam.studies.study import NamedRuns, part_of

_FINER = 4
_Figure = Literal["first_peak", "capacity", "peak_deflection", "first_fracture", "work", "greatest_displacement"]
_TOLERANCES: dict[_Figure, float] = {
    "first_peak": 0.02,
    "capacity": 0.03,
    "peak_deflection": 0.10,
    "first_fracture": 0.05,
    "work": 0.10,
    "greatest_displacement": 0.05,
}
_CHANGED = {"refined": "on the finer mesh", "half_steps": "with half steps"}


class MeshCheck(NamedRuns):
    """Three runs of one model, compared.

    `results` holds the runs `as_given`, `refined` and `half_steps`. `summary` holds the comparison in plain numbers.
    """

    summary: MeshCheckSummary
    _STEM, _TABLES = "mesh_check", tuple(MESHES)

    def __init__(self, results: Mapping[str, Result]) -> None:
        super().__init__(results)
        self.summary = _summarise(self._heading, self.results)

    @property
    def passed(self) -> bool:
        """Whether no run stalled, all ended alike, and every figure is within its tolerance."""
        return self.summary["verdict"] == "holds"

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"<MeshCheck {self.summary['title']!r}: {self.summary['verdict']}>"

    def __str__(self) -> str:
        return f"{self.table()}\n\n{self.summary['message']}"

    def table(self, *, units: str | None = None) -> str:
        """The figures of the three runs side by side, as text."""
        return aligned(list(_rows(self, units or self._units)))

    def plot(self, ax: Any = None, *, units: str | None = None) -> Any:
        """Draw the three curves on Matplotlib axes, and return them."""
        return plot_mesh_check(self.summary, self.results, ax or new_axes(), units or self._units)

    def _write_plot(self, path: Path, units: str) -> None:
        self.plot(new_figure().add_subplot(), units=units).figure.savefig(path, dpi=120)


def mesh_check(model: Source, *, progress: Callable[[float], None] | None = None) -> MeshCheck:
    """Run a model as given, at four times its `refine`, and at half its step size, and compare the answers."""
    model = load(model)
    refine = model.analysis.refine
    if refine * _FINER > limits.REFINE:
        raise ModelError(
            f"analysis.refine: the mesh check multiplies it by {_FINER}, and {limits.REFINE} is the most; "
            f"lower it from {refine} to {limits.REFINE // _FINER} or less"
        )
    finer = load(model, {"analysis.refine": refine * _FINER})
    forewarn(cost(model), cost(finer), cost(model, step_scale=0.5), what="the mesh check")
    results = {
        "as_given": analyse(model, part_of(progress, 0.0, 0.15)),
        "refined": analyse(finer, part_of(progress, 0.15, 0.75)),
        "half_steps": analyse(model, part_of(progress, 0.75, 1.0), 0.5),
    }
    return MeshCheck(results)


def _figures(result: Result) -> MeshFigures:
    losses = (event for event in result.summary["events"] if event["kind"] in LOSSES)
    fracture, answer = next((event["displacement"] for event in losses), None), result.summary.get("removal")
    if answer and answer["method"] == "pushdown" and "slabs" in result.summary:
        # Such a push ends once it has shown its capacity, so how far it goes, and its work, say nothing.
        return {
            "capacity": answer["capacity"],
            "peak_deflection": answer["peak_deflection"],
            "first_fracture": fracture,
        }
    last_stage = result.curve["stage"] == result.curve["stage"][-1]
    return {
        "first_peak": result.summary["first_peak"]["load"] or None,
        "first_fracture": fracture,
        # The greatest, since a structure that is unloaded again may give all of it back.
        "work": float(np.abs(result.energy()["external"]).max()),
        "greatest_displacement": float(np.abs(result.curve["displacement"][last_stage]).max()),
    }


def _change(given: float | None, other: float | None) -> float | None:
    """None if there is no ratio: one run has the figure and the other has not."""
    if given == other:
        return 0.0
    return other / given - 1 if given and other is not None else None


def _run(result: Result) -> MeshRun:
    summary = result.summary
    return {**only(Ending, summary), "sections": summary["sections"], "steps": summary["steps"], **_figures(result)}


def _summarise(heading: Heading, results: Mapping[str, Result]) -> MeshCheckSummary:
    runs = {name: _run(result) for name, result in results.items()}
    compared = [key for key in _TOLERANCES if any(run.get(key) is not None for run in runs.values())]
    # Where loads or time drive a run, how far it moves is the answer. Elsewhere that is only its target, or its ruin.
    moved = [run.get("greatest_displacement", 0.0) for run in runs.values()]
    if math.isclose(min(moved), max(moved), rel_tol=1e-9) or any(run["status"] != "completed" for run in runs.values()):
        compared = [key for key in compared if key != "greatest_displacement"]
    comparisons: dict[str, MeshChange] = {}
    for key in compared:
        refined, halved = (_change(runs["as_given"][key], runs[name][key]) for name in _CHANGED)
        holds = all(change is not None and abs(change) <= _TOLERANCES[key] for change in (refined, halved))
        comparisons[key] = {"tolerance": _TOLERANCES[key], "refined": refined, "half_steps": halved, "holds": holds}
    verdict: Literal["holds", "drifts", "stalled"]
    if stalled := [name for name, run in runs.items() if run["status"] == "stalled"]:
        verdict = "stalled"
        message = f"No verdict: the run {_CHANGED.get(stalled[0], 'as given')} stalled. {runs[stalled[0]]['message']}"
    elif misses := [*_unlike_runs(results), *_misses(comparisons)]:
        verdict, message = "drifts", f"The answer drifts: {'; '.join(misses)}."
    else:
        verdict, message = "holds", "The answer holds on the finer mesh and with half steps."
    given = results["as_given"].summary
    return {
        **heading,
        "verdict": verdict,
        "message": message,
        "runs": runs,
        "comparisons": comparisons,
        "warnings": [*_not_checked(given, compared), *given["warnings"]],
    }


def _unlike_runs(results: Mapping[str, Result]) -> Iterator[str]:
    given = results["as_given"]
    if results["refined"].summary["sections"] <= given.summary["sections"]:
        yield "refine adds no sections to this model, so the mesh was not put to the test"
    for name, how in _CHANGED.items():
        other = results[name]
        if other.summary["status"] != given.summary["status"]:
            yield f"the run {given.summary['status']} as given, but {other.summary['status']} {how}"
        elif other.curve["stage"][-1] != given.curve["stage"][-1]:
            yield f"the structure collapses in another stage {how}"


def _misses(comparisons: Mapping[str, MeshChange]) -> Iterator[str]:
    for key, comparison in comparisons.items():
        what = key.replace("_", " ")
        for change, how in zip((comparison["refined"], comparison["half_steps"]), _CHANGED.values(), strict=True):
            if change is None:
                yield f"only one of the runs as given and {how} has a {what}"
            elif not abs(change) <= comparison["tolerance"]:
                yield f"the {what} changes by {percent(change, comparison['tolerance'])} {how}"


def _not_checked(given: Summary, compared: list[_Figure]) -> Iterator[str]:
    if "first_peak" in compared and not given["first_peak"]["limit_point"]:
        yield "the load was not seen to fall, so the highest load stands for the first peak"
    if "first_fracture" not in compared:
        yield "no bar was lost, so fracture was not checked"


def _rows(check: MeshCheck, units: str) -> Iterator[list[str]]:
    runs = check.summary["runs"]
    yield ["", *(title for title, _ in MESHES.values()), "Limit"]
    yield ["Status", *(status_word(check.results[name].summary) for name in MESHES), ""]
    for key in ("sections", "steps"):
        yield [key.capitalize(), *(str(runs[name][key]) for name in MESHES), ""]
    for key in _TOLERANCES:
        if not (comparison := check.summary["comparisons"].get(key)):
            continue
        cells = []
        for name, change in zip(MESHES, (None, comparison["refined"], comparison["half_steps"]), strict=True):
            value = runs[name][key]
            figure = "none" if value is None else with_unit(value, _shown(key, check.results[name], units))
            cells.append(
                figure if value is None or change is None else f"{figure} ({percent(change, comparison['tolerance'])})"
            )
        limit = f"{comparison['tolerance']:.0%}{'' if comparison['holds'] else ' MISS'}"
        yield [key.replace("_", " ").capitalize(), *cells, limit]


def _shown(key: str, result: Result, units: str) -> Shown:
    if key == "work":
        return Shown("work", *system(units)["moment"])
    measures, row = measures_by_step(result.curve, result.summary, units), -1
    if key == "first_fracture":
        row = row_of(next(one.point for one in milestones(result.summary) if one.kind in LOSSES))
    return measures[row]["load" if key in ("first_peak", "capacity") else "displacement"]
