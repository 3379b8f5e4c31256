"""Fills the templates. They escape every value, and refuse a name that they were not given."""

import base64
import hashlib
import io
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path

lazy from jinja2 import Environment, PackageLoader, StrictUndefined
lazy from matplotlib import rc_context
lazy from matplotlib.figure import Figure

from fiberbeam.version import __version__


def write_page(path: Path, template: str, title: str, scripts: Sequence[str] = (), **values: object) -> None:
    """`scripts` name files in `static/`, which read the value `data`."""
    style, *sources = (
        files(__package__).joinpath("static", name).read_text(encoding="utf-8") for name in ("page.css", *scripts)
    )
    script = "\n".join(['"use strict";', *sources]) if sources else ""
    values |= {"title": title or "Untitled model", "style": style, "script": script, "notebook": False}
    page = _environment().get_template(template).render(values)
    path.write_text(f"{page}\n", encoding="utf-8", errors="backslashreplace", newline="\n")


def for_notebook(template: str, title: str, **values: object) -> str:
    return _environment().get_template(template).render(values, title=title, notebook=True)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["version"] = __version__
    environment.filters |= {"sha256": _sha256, "svg_base64": _svg_base64}
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment


def _sha256(script: str) -> str:
    return base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()


def _svg_base64(figure: Figure) -> str:
    """Vectors print sharply."""
    drawn = io.BytesIO()
    with rc_context({"svg.hashsalt": "fiberbeam", "svg.fonttype": "path"}):  # The same file each time, in any browser.
        figure.savefig(drawn, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return base64.b64encode(drawn.getvalue()).decode()
