"""Stages that are measured in different units are never shown under one label."""

import csv

import numpy as np
import pytest
from builders import EI, FIRST_ORDER, PLATE, L, cantilever, events, push, run
from matplotlib.figure import Figure
from pytest import approx

from fiberbeam.cli.outcome import show_outcome


def table(result, folder):
    result.write(folder, plot=False, vtk=False)
    with (folder / "curve.csv").open() as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def mixed():
    """A steel cantilever yields under a force, and is then turned back by a moment."""
    stages = push("tip", "-y", 110e3, "load"), push("tip", "rz", 50e6, "load")
    return run(cantilever(*stages), PLATE, FIRST_ORDER)


@pytest.fixture(scope="module")
def couple():
    """A moment, watched along y, has no resultant there."""
    return run(cantilever(push("tip", "y", 10, loads=[{"node": "tip", "rz": 1e6}])), FIRST_ORDER)


def test_each_unit_has_its_own_column(mixed, tmp_path):
    rows = table(mixed, tmp_path)
    first, last = [row for row in rows if row["stage"] == "0"][-1], rows[-1]
    assert (float(first["load_kN"]), first["moment_kN_m"], first["rotation_rad"]) == (approx(110), "", "")
    assert (float(last["moment_kN_m"]), last["load_kN"], last["displacement_mm"]) == (approx(50), "", "")
    assert float(last["rotation_rad"]) == approx(mixed.displacement("tip", "rz")[-1])


def test_the_plot_leaves_out_stages_in_other_units(mixed):
    ax = mixed.plot(Figure().add_subplot())
    assert ax.get_ylabel() == "Moment (kN m)"
    assert "left out" in ax.get_xlabel()
    assert np.isfinite(ax.lines[0].get_xydata()).all(axis=1).sum() == (mixed.curve["stage"] == 1).sum()
    assert events(mixed, "yield")
    assert not any("yield" in line.get_label() for line in ax.lines)


def test_the_terminal_gives_each_milestone_in_its_stages_units(mixed, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "140")
    load = f"{events(mixed, 'yield')[0]['load'] / 1e3:.2f}"
    show_outcome(mixed.summary, "si", mixed.curve)
    lines = capsys.readouterr().out.splitlines()
    units, yields, ends = (next(line for line in lines if text in line) for text in ("(kN)", "yield", "last step"))
    assert yields[: units.index("(kN)") + 4].endswith(load)
    assert ends[: units.index("(kN m)") + 6].endswith("50.00")


def test_a_load_factor_has_no_unit(couple, tmp_path, capsys):
    factor = 2 * EI * 10 / L**2 / 1e6
    last = table(couple, tmp_path)[-1]
    assert list(last) == ["step", "displacement_mm", "load_factor", "stage"]
    assert float(last["load_factor"]) == approx(factor)
    ax = couple.plot(Figure().add_subplot(), units="us")
    assert (ax.get_ylabel(), ax.lines[0].get_ydata()[-1]) == ("Load factor", approx(factor))
    show_outcome(couple.summary, "si", couple.curve)
    shown = capsys.readouterr().out
    assert "Load factor" in shown and f"{factor:.3f}" in shown and "kN" not in shown


def test_the_axis_names_no_single_node_when_stages_watch_different_ways():
    result = run(cantilever(push("tip", "x", 1), push("tip", "y", 1)), FIRST_ORDER)
    assert "each stage's own" in result.plot(Figure().add_subplot()).get_xlabel()
