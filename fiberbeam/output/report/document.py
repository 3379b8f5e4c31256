"""What every report is wrapped in: one file that holds its own style, pictures and scripts, and fetches nothing."""

import base64
import hashlib
import io
import json
from collections.abc import Mapping, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

from fiberbeam.output.report.markup import Html, tag


def write_page(
    path: Path, title: str, body: Html, data: Mapping[str, Any] | None = None, scripts: Sequence[str] = ()
) -> None:
    """`scripts` name files beside this one, which read the `data`. The policy lets the browser run no others."""
    style, *sources = ((files(__package__) / name).read_text(encoding="utf-8") for name in ("page.css", *scripts))
    policy, code = "default-src 'none'; style-src 'unsafe-inline'; img-src data:", []
    if sources:
        script = "\n".join(['"use strict";', *sources])
        policy += f"; script-src 'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"
        # Without a "<", no name can end the element that holds the data.
        packed = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
        code = [tag("script", Html(packed), type="application/json", id="data"), tag("script", Html(script))]
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        tag("style", Html(style)),
    )
    page = tag("html", head, tag("body", tag("main", body), *code), lang="en")
    path.write_text(f"<!DOCTYPE html>\n{page}\n", encoding="utf-8", errors="backslashreplace", newline="\n")


def picture(figure: Any, caption: str) -> Html:
    """A Matplotlib figure as vectors, which print sharply. As an image, it can neither run nor restyle anything."""
    from matplotlib import rc_context

    drawn = io.BytesIO()
    with rc_context({"svg.hashsalt": "fiberbeam", "svg.fonttype": "path"}):  # The same file each time, in any browser.
        figure.savefig(drawn, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    source = f"data:image/svg+xml;base64,{base64.b64encode(drawn.getvalue()).decode()}"
    return tag("figure", tag("img", src=source, alt=caption), tag("figcaption", caption), class_="picture")


def scrolling(content: Html) -> Html:
    return tag("div", content, class_="scroll", tabindex=0)
