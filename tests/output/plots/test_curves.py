"""Tables, plots and the choice of frames, from a curve and a summary alone."""

import json

import matplotlib
import numpy as np
import pytest
import pyvista
from matplotlib.figure import Figure
from scenes import cantilever

import fiberbeam as fb
from fiberbeam.output.plots.curve import plot_curve, write_plot
from fiberbeam.output.scene.steps import choose_steps, frame_times
from fiberbeam.output.tables.files import write_curve, write_json
from fiberbeam.output.tables.milestones import milestones

KIP = 4448.2216152605
CURVE = {"displacement": np.array([0, 25.4]), "load": np.array([-0.0, 25.4 * KIP]), "time": np.array([0, 0.5])}
CURVE["stage"] = np.zeros(2, int)


def summary(events=(), node="tip", direction="-y", **changes):
    def at(step):
        return {"step": step, "load": 1.0, "displacement": 1.0}

    return {
        "title": "",
        "status": "completed",
        "stages": [{"stage": 0, "node": node, "direction": direction, "load": "force"}],
        "steps": 1000,
        "first_peak": at(333 if events else 1) | {"limit_point": True},
        "events": [{"kind": kind, **at(step)} for kind, step in events],
        "failure": None,
    } | changes


@pytest.mark.parametrize(
    ("direction", "units", "header", "row"),
    [
        ("-y", "si", "displacement_mm,load_kN", "25.4,112.984829"),
        ("x", "us", "displacement_in,load_kip", "1,25.4"),
        ("rz", "si", "rotation_rad,moment_kN_m", "25.4,0.112984829"),
        ("-rz", "us", "rotation_rad,moment_kip_in", "25.4,1"),
    ],
)
def test_csv_names_its_units(tmp_path, direction, units, header, row):
    write_curve(tmp_path / "curve.csv", CURVE, summary(direction=direction), units)
    assert (tmp_path / "curve.csv").read_text() == f"step,time_s,{header},stage\n0,0,0,0,0\n1,0.5,{row},0\n"


def test_json_is_strict(tmp_path):
    write_json(tmp_path / "a.json", {"a": [np.nan, np.float64(np.inf), np.int64(2), np.True_], "b": np.ones(1)})
    assert json.loads((tmp_path / "a.json").read_text()) == {"a": [None, None, 2, True], "b": [1.0]}


def test_names_are_not_mathtext(tmp_path):
    named = summary(title=r"$\nosuch{$", node=r"$\either{$", status="stalled")
    write_plot(tmp_path / "curve.png", CURVE, named)
    assert (tmp_path / "curve.png").stat().st_size > 0
    ax = plot_curve(CURVE, named, Figure().add_subplot(), "us")
    assert (ax.get_title(), ax.get_ylabel()) == (r"$\nosuch{$ (stalled)", "Load (kip)")
    assert ax.lines[0].get_xydata()[-1] == pytest.approx([1, 25.4])


def test_plot_makes_its_own_figure():
    matplotlib.use("agg")
    from matplotlib import pyplot

    ax = fb.run(cantilever(load={"y": -5000.0})).plot()
    assert ax.figure is pyplot.gcf()
    assert ax.lines[0].get_ydata()[-1] == pytest.approx(5)
    pyplot.close(ax.figure)


def test_milestones_are_the_firsts_and_every_loss():
    events = [("cracking", 1), ("yield", 2), ("yield", 3), ("fracture", 400), ("pull_out", 500), ("fracture", 600)]
    names = [milestone.name for milestone in milestones(summary(events))]
    assert names == ["first yield", "first peak", "fracture", "pull-out", "fracture"]


def test_frames_keep_the_events():
    ran = summary([("yield", 16.2), ("fracture", 404), ("pull_out", 507), ("fracture", 1000)])
    assert {0, 17, 333, 404, 405, 507, 508, 1000} <= set(choose_steps(ran))
    assert len(choose_steps(ran)) <= 100
    assert max(choose_steps(ran)) == 1000
    assert choose_steps(ran, None) == list(range(1001))


def test_times_rise_strictly():
    times = frame_times({"time": np.array([0, 0, 0, 0.1, 0.1, 0.2])}, range(6))
    assert (np.diff(times) > 0).all()
    assert times == pytest.approx([0, 0, 0, 0.1, 0.1, 0.2], abs=1e-6)
    assert frame_times({"time": np.array([0, 1, 0.5, 2])}, [0, 1, 2, 3]) == [0, 1, 2, 3]
    assert frame_times({}, [0, 7]) == [0, 7]


def test_series_use_real_time(tmp_path):
    result = fb.run(cantilever())
    result.curve["time"] = 0.01 * np.arange(result.summary["steps"] + 1)
    result.write(tmp_path, plot=False)
    assert pyvista.get_reader(tmp_path / "vtk" / "members.pvd").time_values == result.curve["time"].tolist()
