"""The page: its text and tables, with the data, style and scripts inside it."""

import base64
import hashlib
import json
from importlib.resources import files
from pathlib import Path
from typing import Any

from fiberbeam.plots.measured import Measured
from fiberbeam.report import outcome
from fiberbeam.report.charts import charts
from fiberbeam.report.inputs import input_tables
from fiberbeam.report.markup import Html, joined, tag
from fiberbeam.report.phases import phases
from fiberbeam.report.structure import moving_structure, slider_steps
from fiberbeam.results.removal.answer import is_pushed_on
from fiberbeam.results.response import Response
from fiberbeam.tables.verdict import leading_step

FORMAT = 1
_SCRIPTS = ("chart.js", "structure.js", "slider.js")


def write_report(path: Path, result: Response, units: str = "si", measured: Measured | None = None) -> None:
    curve, summary = result.curve, result.summary
    if result.model.analysis.method == "finite_element":
        steps, structure = moving_structure(result)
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
        _player(len(steps), opening, "" if structure else absent),
        _tables(result, units),
        tag("footer", _provenance(summary)),
    )
    path.write_text(_document(title, joined(*body), data), encoding="utf-8", errors="backslashreplace", newline="\n")


def _player(frames: int, opening: int, absent: str) -> Html:
    scale = tag("label", tag("input", type="checkbox", id="magnify", checked=""), tag("span"), id="scale", hidden="")
    drawing = tag(
        "figure",
        tag("canvas", id="structure", role="img", aria_label="The deformed structure, coloured by strain"),
        tag("figcaption", tag("div", id="colours"), tag("div", id="flags", class_="legend"), scale),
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
        parts += [tag("h2", "Beams over the lost column"), _scrolling(outcome.beams(summary, units))]
        heading += " of the push that found the margin" * is_pushed_on(summary["removal"])
    parts += [tag("h2", heading), _scrolling(outcome.milestone_table(curve, summary, units, links=True))]
    if count := len(summary["events"]):
        events = _scrolling(outcome.event_table(curve, summary, units))
        parts.append(tag("details", tag("summary", f"All events ({count})"), events))
    key = (
        tag("span", "given", class_="given"), " is in the model. ",
        tag("span", "default", class_="default"), " was left out, and this value was applied. ",
        tag("span", "derived", class_="derived"), " follows from the others, and has no key.",
    )  # fmt: skip
    return joined(*parts, tag("h2", "Inputs and defaults"), tag("p", *key, class_="quiet"), input_tables(result, units))


def _scrolling(content: Html) -> Html:
    return tag("div", content, class_="scroll", tabindex=0)


def _provenance(summary: dict[str, Any]) -> str:
    residual = f"{summary['max_residual']:.1e}"
    return f"fiberbeam {summary['version']}. Greatest out-of-balance force: {residual} of the largest load."


def _document(title: str, body: Html, data: dict[str, Any]) -> str:
    """The policy lets the browser run our own script and nothing else, and fetch nothing."""
    style, *scripts = ((files(__package__) / name).read_text(encoding="utf-8") for name in ("page.css", *_SCRIPTS))
    script = "\n".join(['"use strict";', *scripts])
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    # Without a "<", no name can end the element that holds the data.
    packed = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        tag("style", Html(style)),
    )
    code = tag("script", Html(packed), type="application/json", id="data"), tag("script", Html(script))
    return f"<!DOCTYPE html>\n{tag('html', head, tag('body', tag('main', body), *code), lang='en')}\n"
