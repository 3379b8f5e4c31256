"""`python -m validation` writes a page for each series, and changes only those that it ran."""

import re
import sys

import pytest

from validation import series
from validation.__main__ import main
from validation.markdown import error, mean_error, table

SERIES = """
PAGE = "{name}.md"

def page(context):
    with context.figure("line") as (axes,):
        axes.plot([0, 1])
    return "# " + {text}
"""


@pytest.fixture
def add_series(tmp_path, monkeypatch):
    """Put the real series aside, and give a function that writes a small one."""
    folder = tmp_path / "series"
    folder.mkdir()
    monkeypatch.setattr(series, "__path__", [str(folder)])
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def add(name, text):
        (folder / f"{name}.py").write_text(SERIES.format(name=name, text=text))
        sys.modules.pop(f"validation.series.{name}", None)
        sys.path_importer_cache.pop(str(folder), None)

    return add


def headings(docs):
    return [re.findall(r"^# (.*)", path.read_text(), re.MULTILINE)[0] for path in sorted(docs.rglob("*.md"))]


def test_series_are_found_and_only_the_one_asked_for_is_replaced(tmp_path, add_series):
    for name in "abc":
        add_series(name, repr(name))
    main(["--docs", str(tmp_path)])
    assert headings(tmp_path) == ["a", "b", "c"]
    add_series("a", "'not asked for'")
    add_series("c", "'new'")
    main(["c", "--docs", str(tmp_path)])
    assert headings(tmp_path) == ["a", "b", "new"]


def test_a_series_without_its_data_keeps_its_page(tmp_path, add_series, capsys):
    add_series("a", "context.outside('test.csv').read_text()")
    (tmp_path / "test.csv").write_text("measured")
    main(["--docs", str(tmp_path), "--data", str(tmp_path)])
    for data in ([], ["--data", str(tmp_path / "series")]):
        main(["--docs", str(tmp_path), *data])
        assert "skipped, page kept as it is" in capsys.readouterr().out
        assert headings(tmp_path) == ["measured"]


def test_a_series_that_fails_writes_nothing(tmp_path, add_series):
    add_series("a", "str(1 / 0)")
    with pytest.raises(ZeroDivisionError):
        main(["--docs", str(tmp_path / "docs")])
    assert not (tmp_path / "docs").exists()


@pytest.mark.parametrize(("arguments", "message"), [(["mansur"], "mansour"), (["--data", "absent"], "not a folder")])
def test_bad_arguments_are_explained(tmp_path, capsys, arguments, message):
    with pytest.raises(SystemExit, match="2"):
        main([*arguments, "--docs", str(tmp_path)])
    assert message in capsys.readouterr().err


def test_tables_and_errors():
    assert table(["a", "b"], [["x|y", None]]) == "| a | b |\n|---|---|\n| x\\|y | - |"
    assert [error(value, 100) for value in (110, 99.9, 80, float("nan"))] == ["+10 %", "0 %", "-20 %", "-"]
    assert mean_error([110, 80], [100, 100]) == pytest.approx(15)
