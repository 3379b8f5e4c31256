"""The output of a restrained beam that crushes, slips and breaks a bar."""

import json
import math

import numpy as np
import pytest
import pyvista
from numpy.testing import assert_allclose
from scenes import B2, frame, plane, volumes

import fiberbeam as fb


@pytest.fixture(scope="module")
def result():
    return fb.run(B2)


@pytest.fixture(scope="module")
def folder(result, tmp_path_factory):
    """Moved after it is written, so that only relative paths work."""
    root = tmp_path_factory.mktemp("b2")
    result.write(str(root / "written"))
    return (root / "written").rename(root / "moved")


def first(result, kind):
    return next(event for event in result.summary["events"] if event["kind"] == kind)


def test_tables_hold_the_result(result, folder):
    assert json.loads((folder / "summary.json").read_text()) == result.summary
    table = np.genfromtxt(folder / "curve.csv", delimiter=",", names=True)
    assert table["displacement_mm"][-1] == 700
    for key in ("load", "thrust"):
        assert_allclose(table[f"{key}_kN"] * 1000, result.curve[key], rtol=1e-9)
    assert (folder / "curve.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("series", ["members", "bars", "centrelines"])
def test_frames_are_few_and_include_the_events(result, folder, series):
    times = pyvista.get_reader(folder / "vtk" / f"{series}.pvd").time_values
    events = {math.ceil(first(result, kind)["step"]) for kind in ("cracking", "yield", "crushing", "catenary")}
    assert 80 < len(times) <= 100
    assert {0, result.summary["steps"], *events} <= set(times)
    start, end = frame(folder, series, 0), frame(folder, series)
    assert start.array_names == end.array_names
    assert_allclose(start.points, end.points)
    assert not start["displacement"].any()


def test_concrete_and_bars_add_up_to_the_section_forces(result, folder):
    step = result.summary["first_peak"]["step"]
    solid, bars, line = (frame(folder, series, step) for series in ("members", "bars", "centrelines"))
    assert solid["damage"].max() > 0
    flexible, lengths = line["rigid"] == 0, line.compute_cell_sizes()["Length"]
    for x, length, axial in zip(
        line.cell_centers().points[flexible, 0], lengths[flexible], line["axial"][flexible], strict=True
    ):
        concrete = (solid["stress"] * volumes(solid))[np.isclose(solid.cell_centers().points[:, 0], x)].sum() / length
        steel = (bars["stress"] * bars["area"])[np.isclose(bars.cell_centers().points[:, 0], x)].sum()
        assert concrete + steel == pytest.approx(axial, rel=1e-4)


def test_a_bar_is_broken_from_the_step_after_its_fracture(result, folder):
    event = first(result, "fracture")
    before, after = (frame(folder, "bars", event["step"] + later) for later in (0, 1))
    assert not before["broken"].any()
    (broken,) = np.flatnonzero(after["broken"])
    assert before["stress"][broken] > 340
    assert after["stress"][broken] == 0
    assert after.cell_centers().points[broken, 1] == pytest.approx(150 - event["depth"])


def test_joints_open_by_the_slip_of_their_bars(result, folder):
    step = result.summary["first_peak"]["step"]
    bars, solid = frame(folder, "bars", step), frame(folder, "members", step)
    pulled = (bars["in_joint"] == 1) & (bars["slip"] > 0.5)
    gaps = bars.warp_by_vector("displacement").compute_cell_sizes()["Length"]
    assert pulled.sum() == 4
    assert_allclose(gaps[pulled], bars["slip"][pulled], rtol=1e-3)
    assert (np.isnan(bars["strain"]) == bars["in_joint"]).all()
    joint = result.joint("left", "end")
    stub, beam = plane(solid["displacement"])[np.isclose(solid.points, [2875, -150, 75]).all(axis=1)]
    assert abs(stub - beam) == pytest.approx(joint["opening"][int(step)] + 150 * joint["rotation"][int(step)], rel=1e-3)


def test_plot_draws_on_given_axes(result):
    from matplotlib.figure import Figure

    ax = Figure().add_subplot()
    assert result.plot(ax) is ax
    assert ax.get_ylabel() == "Load and thrust (kN)"
    assert_allclose(ax.lines[1].get_ydata(), result.curve["thrust"] / 1000)
    named = {text.get_text().split(":")[0].split(" (")[0] for text in ax.get_legend().get_texts()}
    assert named >= {"Load", "Thrust", "First yield", "First crushing", "First peak", "Catenary", "Fracture"}
