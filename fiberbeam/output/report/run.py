"""The report of one run: its text and tables, and the data that its scripts draw."""

from pathlib import Path

from fiberbeam.output.plots.measured import Measured
from fiberbeam.output.report.charts import charts
from fiberbeam.output.report.connections import punching_of
from fiberbeam.output.report.document import write_page
from fiberbeam.output.report.inputs import inputs, listing
from fiberbeam.output.report.outcome import events, readings, run_outcome
from fiberbeam.output.report.phases import phases
from fiberbeam.output.report.space import moving_in_space
from fiberbeam.output.report.structure import moving_structure, slider_steps
from fiberbeam.output.tables.verdict import leading_step
from fiberbeam.results.response import Response

FORMAT = 1


def write_report(path: Path, result: Response, units: str = "si", measured: Measured | None = None) -> None:
    summary, has_elements = result.summary, result.model.analysis.method == "finite_element"
    if has_elements:
        steps, structure = (moving_in_space if result.in_space else moving_structure)(result)
    else:
        steps, structure = slider_steps(summary), None
    lead, its_name = leading_step(summary)
    opening = min(range(len(steps)), key=lambda frame: abs(steps[frame] - lead))
    data = {
        "format": FORMAT,
        "steps": steps,
        "readings": readings(result, units, steps),
        "phases": phases(result.curve, summary),
        "opening": [opening, its_name],
        "charts": charts(result, units, measured, steps),
        "structure": structure,
    }
    write_page(
        path,
        "run.html",
        summary["title"],
        scripts=("chart.js", "drawing.js", "space.js" if result.in_space else "structure.js", "slider.js"),
        data=data,
        in_space=result.in_space,
        has_elements=has_elements,
        outcome=run_outcome(result, units),
        punching=punching_of(result, units),
        events=events(result, units),
        inputs=listing(inputs(result, units)),
        version=summary["version"],  # A saved result may be older than this program.
        residual=summary["max_residual"],
    )
