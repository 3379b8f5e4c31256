"""The report of one run: its text and tables, and the data that its scripts draw."""

from pathlib import Path

from fiberbeam.collapse.verdict import is_pushed_on
from fiberbeam.output.plots.measured import Measured
from fiberbeam.output.report import outcome
from fiberbeam.output.report.charts import charts
from fiberbeam.output.report.document import scrolling, write_page
from fiberbeam.output.report.inputs import input_tables, inputs
from fiberbeam.output.report.markup import Html, joined, tag
from fiberbeam.output.report.phases import phases
from fiberbeam.output.report.space import moving_in_space
from fiberbeam.output.report.structure import moving_structure, slider_steps
from fiberbeam.output.tables.verdict import leading_step
from fiberbeam.results.response import Response
from fiberbeam.results.summaries import Summary

FORMAT = 1
_TURNING = "Drag it, or use the arrow keys, to turn it. + and - zoom, and Home resets the view."


def write_report(path: Path, result: Response, units: str = "si", measured: Measured | None = None) -> None:
    curve, summary = result.curve, result.summary
    if result.model.analysis.method == "finite_element":
        steps, structure = (moving_in_space if result.in_space else moving_structure)(result)
        absent = "The structure is too large to draw here. Use the ParaView series."
    else:
        steps, structure = slider_steps(summary), None
        absent = "The iterative method has no elements, so the structure is not drawn."
    divided = phases(curve, summary)
    lead, its_name = leading_step(summary)
    opening = min(range(len(steps)), key=lambda frame: abs(steps[frame] - lead))
    data = {
        "format": FORMAT,
        "steps": steps,
        "readings": outcome.readings(curve, summary, units, steps),
        "phases": divided,
        "opening": [opening, its_name],
        "charts": charts(curve, summary, units, measured, steps, divided),
        "structure": structure,
    }
    title = summary["title"] or "Untitled model"
    body = (
        tag("h1", title),
        tag("section", outcome.verdict(curve, summary, units), id="verdict", aria_label="Verdict"),
        _player(len(steps), opening, "" if structure else absent, result.in_space),
        _tables(result, units),
        tag("footer", _provenance(summary)),
    )
    scripts = ("chart.js", "drawing.js", "space.js" if result.in_space else "structure.js", "slider.js")
    write_page(path, title, joined(*body), data, scripts)


def _player(frames: int, opening: int, absent: str, turns: bool) -> Html:
    scale = tag("label", tag("input", type="checkbox", id="magnify", checked=""), tag("span"), id="scale", hidden="")
    words = "The deformed structure, coloured by strain" + f". {_TURNING}" * turns
    choices = tag("div", tag("span", _TURNING, class_="quiet"), id="choices", class_="legend") if turns else ""
    drawing = tag(
        "figure",
        tag("canvas", id="structure", role="img", aria_label=words, tabindex=0 if turns else None),
        tag("figcaption", choices, tag("div", id="colours"), tag("div", id="flags", class_="legend"), scale),
    )
    slider = tag("input", type="range", id="slider", min=0, max=frames - 1, value=opening, aria_label="Step")
    return tag(
        "section",
        tag("noscript", tag("p", "The curve and the structure need JavaScript.", class_="note yellow")),
        tag("p", absent, class_="quiet") if absent else drawing,
        tag(
            "div",
            tag("button", "Play", type="button", id="play"),
            tag("div", slider, tag("div", id="ribbon"), class_="track"),
            tag("div", id="reading"),
            id="controls",
        ),
        tag("div", id="charts"),
        id="player",
        aria_label="Response",
    )


def _tables(result: Response, units: str) -> Html:
    curve, summary = result.curve, result.summary
    parts, heading = [], "Milestones"
    if "removal" in summary:
        parts += [tag("h2", "Beams over the lost column"), outcome.beams(summary["removal"], units)]
        heading += " of the push that found the margin" * is_pushed_on(summary["removal"])
    parts += [tag("h2", heading), scrolling(outcome.milestone_table(curve, summary, units, links=True))]
    if count := len(summary["events"]):
        events = scrolling(outcome.event_table(curve, summary, units))
        parts.append(tag("details", tag("summary", f"All events ({count})"), events))
    return joined(*parts, tag("h2", "Inputs and defaults"), input_tables(inputs(result, units)))


def _provenance(summary: Summary) -> str:
    residual = f"{summary['max_residual']:.1e}"
    return f"fiberbeam {summary['version']}. Greatest out-of-balance force: {residual} of the largest load."
