"""What holds for every template."""

import re
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import pytest
from jinja2 import UndefinedError
from scenes import cantilever

import fiberbeam as fb
from fiberbeam.output.report import inputs
from fiberbeam.output.report.document import for_notebook
from fiberbeam.output.report.notebook import of_text
from fiberbeam.output.report.run import write_report


def test_only_our_own_style_and_script_are_not_escaped():
    templates = Path(str(files("fiberbeam.output.report")), "templates")
    text = "".join(path.read_text(encoding="utf-8") for path in templates.rglob("*.html"))
    assert sorted(re.findall(r"(\S+)\s*\|\s*safe\b", text)) == ["script", "style"]
    assert "autoescape" not in text


def test_text_and_warnings_stay_text():
    html = of_text("<i>", "a < b & c", ["</p>"])
    assert "<strong>&lt;i&gt;</strong>" in html and "<pre>a &lt; b &amp; c</pre>" in html
    assert "<strong>Warning: </strong>&lt;/p&gt;</p>" in html


def test_a_missing_value_is_an_error_and_not_a_blank():
    with pytest.raises(UndefinedError, match="warnings"):
        for_notebook("notebook/text.html", "Title", text="No warnings were passed.")


def test_tables_that_are_cut_short_say_so(tmp_path, monkeypatch):
    monkeypatch.setattr(inputs, "_MOST_TABLES", 2)
    monkeypatch.setattr(inputs, "_MOST_ROWS", 3)
    rows = [inputs.Input((table, f"key{n}"), "1", "given") for table in "abcdef" for n in range(8)]
    monkeypatch.setattr("fiberbeam.output.report.run.inputs", lambda result, units: rows)
    write_report(tmp_path / "report.html", fb.run(cantilever()))
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert re.findall(r"And \d+ more[^<]*", page) == ["And 5 more.", "And 5 more.", "And 4 more tables."]
    assert re.findall(r"key\d", page) == ["key0", "key1", "key2"] * 2


def test_jinja_is_not_loaded_until_a_page_is_made():
    script = "import sys, fiberbeam as fb; fb.run, fb.assess, fb.strengthen, fb.alternate_path; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "fiberbeam.output.report.document" in loaded and "jinja2" not in loaded
