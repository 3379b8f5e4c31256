"""Every snippet in the manual works. A page's blocks run in order, in one folder that is laid out as a clone is."""

import json
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest
import typer
from builders import ROOT
from manual.pages import PAGES, blocks, read
from matplotlib import pyplot
from pydantic import TypeAdapter
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app
from fiberbeam.methods.files import solve_file
from fiberbeam.studies.batch.plan import read_plan

NOT_CODE = ("", "text", "csv", "math")


@pytest.fixture(autouse=True)
def _in_a_clone(tmp_path, monkeypatch):
    for folder in ("models", "validation/data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    # For speed alone: fewer ParaView frames, and no worker processes to start. Both have tests of their own.
    monkeypatch.setattr("fiberbeam.output.paraview.MOST_FRAMES", 5)
    monkeypatch.setattr("fiberbeam.studies.batch.run.cores", lambda: 1)
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


def run_python(block, page, names):
    code = compile("\n" * (block.line - 1) + block.text, str(ROOT / page), "exec")
    if not block.excuse:
        exec(code, names)
        stalled = [name for name, value in names.items() if isinstance(value, fb.Result) and _stalled(value)]
        assert not stalled, f"{stalled} stalled"


def _stalled(result):
    return result.summary["status"] == "stalled"


def statuses(line):
    stated = re.search(r"# Exits with (\d)( if )?", line)
    return {0} if not stated else {0, int(stated[1])} if stated[2] else {int(stated[1])}


def run_shell(block):
    for line in block.text.replace("\\\n", " ").splitlines():
        program, *words = shlex.split(line, comments=True) or [None]
        if program == "fiberbeam" and block.excuse:
            typer.main.get_command(app).commands[words[0]].make_context(words[0], words[1:])
        elif program == "fiberbeam":
            words, target = (words[:-2], words[-1]) if words[-2:-1] == [">"] else (words, None)
            ran = CliRunner().invoke(app, words, catch_exceptions=False)
            assert ran.exit_code in statuses(line), f"{line}\n{ran.output}"
            if target:
                Path(target).write_text(ran.stdout, encoding="utf-8")
        else:
            assert program is None or block.excuse, f"only fiberbeam can be run; mark the block `not run`: {line}"


def load_table(block):
    """A whole model, method or plan is loaded. Of a part of a model, each table is validated alone."""
    table = (json if block.language == "json" else tomllib).loads(block.text)
    if block.excuse:
        return
    (path := Path(f"snippet.{block.language}")).write_text(block.text, encoding="utf-8")
    if "sections" in table and table.keys() & {"beam", "frame", "stages"}:
        assert not fb.check(path).summary["warnings"]
    elif table.keys() & {"grid", "random"}:
        read_plan(path)
    elif table.keys() & set(dir(fb.methods)):
        solve_file(path, {})
    else:
        for key in table.keys() - {"$schema"}:
            TypeAdapter(fb.Model.model_fields[key].annotation).validate_python(table[key])


def run_page(text, page="page.md"):
    found, names = blocks(text), {"__name__": "snippet"}
    for block in found:
        if block.file:
            Path(block.file).write_text(block.text, encoding="utf-8")
    for block in found:
        try:
            assert block.excuse is None or len(block.excuse.split()) >= 3, "say why it is not run"
            if block.language == "python":
                run_python(block, page, names)
            elif block.language == "sh":
                run_shell(block)
            elif block.language in ("toml", "json"):
                load_table(block)
            else:
                assert block.language in NOT_CODE, f"no test knows the language {block.language!r}"
        except Exception as error:
            raise AssertionError(f"{page}:{block.line}: {error}") from error


@pytest.mark.parametrize("page", [page for page in PAGES if "```" in read(page)])
def test_the_snippets_work(page):
    run_page(read(page), page)


@pytest.mark.parametrize(
    ("marker", "language", "code"),
    [
        ("", "python", "fb.load('models/beam.toml')"),
        ("", "sh", "fiberbeam check models/absent.toml"),
        ("", "sh", "fiberbeam new  # Exits with 1"),
        ("", "sh", "pip install ."),
        ("", "bash", "fiberbeam new"),
        ("", "toml", "span = "),
        ("", "toml", '[removal]\ncolumn = "C1"\nmetod = "dynamic"'),
        ("", "toml", read("models/beam.toml").replace('section = "beam"', 'section = "girder"')),
        ("<!-- not run: it needs a cluster -->", "sh", "fiberbeam scan frame.toml --cluster here"),
        ("<!-- not run: it needs a screen -->", "python", "view("),
        ("<!-- not run: slow -->", "sh", "fiberbeam new"),
    ],
    ids=range(11),
)
def test_a_broken_snippet_fails(marker, language, code):
    with pytest.raises(AssertionError, match=r"page\.md:3"):
        run_page(f"{marker}\n```{language}\n{code}\n```\n")
