"""The report of an assessment. A notebook shows the answer that leads it."""

from collections.abc import Mapping
from pathlib import Path

from fiberbeam.inputs.bare_numbers import reworded
from fiberbeam.output.plots.removal import assessment_figure
from fiberbeam.output.report.connections import punching_of
from fiberbeam.output.report.document import for_notebook, write_page
from fiberbeam.output.report.handover import described
from fiberbeam.output.report.outcome import Verdict, loss_of
from fiberbeam.output.tables.estimates import certainty, margins
from fiberbeam.output.tables.failure import mode_and_place
from fiberbeam.output.tables.units import system
from fiberbeam.output.tables.verdict import ANALYSES, SURVIVES, colour, figure, headline, margin_text, rounded_down
from fiberbeam.results.applied import applied
from fiberbeam.results.response import Response
from fiberbeam.results.summaries import AssessmentSummary, Estimate


def in_notebook(summary: AssessmentSummary, units: str) -> str:
    return for_notebook("assessment.html", summary["title"], answer=_answer(summary, units))


def write_report(
    path: Path, summary: AssessmentSummary, runs: Mapping[str, Response], estimates: Mapping[str, Response], units: str
) -> None:
    defaults = [one for run in runs.values() for one in applied(run) if one.path[0] == "removal"]
    write_page(
        path,
        "assessment.html",
        summary["title"],
        answer=_answer(summary, units),
        model=described(runs["pushdown"].model, units, summary["columns"], defaults),
        curves=assessment_figure(summary, runs, estimates, units, titled=False),
        punching={name: punching_of(runs[method], units) for method, name in ANALYSES.items()},
        analyses={name: loss_of(summary[method], units) for method, name in ANALYSES.items()},
    )


def _answer(summary: AssessmentSummary, units: str) -> dict[str, object]:
    force, length = system(units)["force"], system(units)["length"]
    estimates: Mapping[str, Estimate] = summary["ductility"] or {"as modelled": summary["pushdown"]}
    rows = [["Deformation capacity", "Energy method", "Margin", "Capacity", "Capacity ends with"]]
    for level, one in estimates.items():
        capacity = "" if one["capacity"] is None else figure(one["capacity"], force, summary["demand"])
        failure = mode_and_place(one["failure"])
        rows.append([level.capitalize(), SURVIVES[one["survives"]], margin_text(one), capacity, failure])
    facts = [f"The margin is the capacity for sudden loss over the actual load, {figure(summary['demand'], force)}."]
    if any("+" in row[2] for row in rows):
        facts.append("+ A longer push might find more.")
    if summary["margin_within_limits"] is not None:
        facts.append(f"Within the limits it is {rounded_down(summary['margin_within_limits'])}.")
    if summary["peak_deflection"] is not None:
        facts.append(f"The peak deflection is {figure(summary['peak_deflection'], length)}.")
    reason = summary["reason"]
    return {
        "verdict": Verdict(f"{headline(summary)}.", f"{reason[0].upper()}{reason[1:]}.", colour(summary)),
        "certainty": [f"{margins(summary)} {certainty(summary)}"] if summary["ductility"] else [],
        "verdict_differs": summary["verdict_differs"],
        "estimates": rows,
        "facts": facts,
        "warnings": [reworded(warning, units) for warning in summary["warnings"]],
        "scope": summary["scope"],
    }
