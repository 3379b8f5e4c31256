"""Masses, periods, time series and ground motion, against the closed forms of one mass on a spring."""

import math

import numpy as np
import pytest
from pytest import approx
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app

MASS, STIFFNESS, G = 20.0, 3 * 30000 * 3.125e9 / 3000**3, 9806.65
OMEGA = math.sqrt(STIFFNESS / MASS)
PERIOD = 2 * math.pi / OMEGA
PEER = "PEER NGA STRONG MOTION DATABASE RECORD\nMade up\nACCELERATION TIME SERIES IN UNITS OF G\n"


def column(*stages, **more):
    watched = {"control": "dynamic", "node": "top", "direction": "x", "damping": 0}
    return {
        "analysis": {"geometry": "linear"},
        "sections": {"main": {"type": "elastic", "E": 30000, "area": 150000, "inertia": 3.125e9}},
        "nodes": {"foot": [0, 0], "top": [0, 3000]}, "supports": {"foot": "fixed"}, "masses": {"top": MASS},
        "members": {"post": {"nodes": ["foot", "top"], "section": "main"}},
        "stages": [stage if "control" in stage else watched | stage for stage in stages],
    } | more  # fmt: skip


def test_periods_need_no_stage_and_no_run():
    modes = fb.modes(column())
    assert modes["period"] == approx([PERIOD, 2 * math.pi * math.sqrt(MASS * 3000 / 4.5e9)], rel=1e-4)
    assert modes["mass_share"]["x"] == approx([1, 0], abs=1e-9) and modes["mass"] == {"x": MASS, "y": MASS}


def test_loads_add_to_the_masses_unless_they_are_told_not_to():
    model = column({"control": "load", "loads": [{"node": "top", "y": -3 * MASS * G}]})
    assert fb.modes(model)["period"][0] == approx(2 * PERIOD, rel=1e-4)
    apart = fb.load(model, {"analysis.loads_have_mass": False})
    assert fb.modes(apart)["period"][0] == approx(PERIOD, rel=1e-4)
    assert fb.run(apart).reaction("foot", "y")[-1] == approx(3 * MASS * G)


def test_the_command_lists_the_periods_of_the_intact_frame():
    shown = CliRunner().invoke(app, ["modes", "models/frame.toml", "--count", "2"])
    assert shown.exit_code == 0 and f"{fb.modes('models/frame.toml')['period'][0]:.4g}" in shown.output


@pytest.mark.parametrize("periods", [[], [PERIOD], [PERIOD, PERIOD / 5], [4 * PERIOD, PERIOD]])
def test_resonance_builds_up_to_what_damping_allows(periods):
    times = np.arange(0, 12 * PERIOD, PERIOD / 100)
    ground = {"direction": "x", "times": times, "accelerations": 1000 * np.sin(OMEGA * times)}
    result = fb.run(column({"ground": ground, "damping": 0.1, "damping_periods": periods}))
    peak, energy = result.summary["first_peak"], result.energy()
    assert abs(peak["displacement"]) == approx(1000 / OMEGA**2 / 0.2, rel=0.006)
    assert abs(peak["load"]) == approx(STIFFNESS * abs(peak["displacement"]), rel=0.02)
    assert energy["external"][-1] == approx(energy["internal"][-1] + energy["kinetic"][-1], rel=0.005)
    assert result.curve["time"][-1] == approx(times[-1]) and not result.summary["warnings"]


@pytest.mark.parametrize("share", [0.005, 0.1, 0.3])
def test_a_square_pulse_has_no_mass_and_is_followed_past_its_end(share):
    series = {"times": [0, share * PERIOD, share * PERIOD], "factors": [1, 1, 0]}
    result = fb.run(column({"loads": [{"node": "top", "x": 1e4, "y": -1e5}], "series": series}))
    expected = 2e4 / STIFFNESS * math.sin(math.pi * share)
    assert abs(result.summary["first_peak"]["displacement"]) == approx(expected, rel=0.005)
    assert not result.summary["warnings"]


def test_grounds_add_up_and_stop_at_the_end_of_their_records(tmp_path):
    one = {"direction": "-x", "times": [0, PERIOD / 2], "accelerations": [0.1, 0.1], "unit": "g"}
    other = {"direction": "x", "time_step": PERIOD / 2, "accelerations": ["1 m/s^2"] * 2, "scale": -1}
    result = fb.run(column({"ground": [one, other], "duration": 2 * PERIOD}))
    swing = 2 * (0.1 * G + 1000) / OMEGA**2
    assert (result.curve["displacement"].min(), result.curve["displacement"].max()) == approx(
        (-swing, swing), rel=0.005
    )
    result.write(tmp_path, save=True, vtk=False)
    opened = fb.load_result(tmp_path)
    assert opened.model == result.model and opened.modes(1)["period"] == approx([PERIOD], rel=1e-4)
    assert np.array_equal(opened.energy()["external"], result.energy()["external"])
    fb.check(result.model).write(tmp_path / "check")


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (PEER + "NPTS=    3, DT=   .0200 SEC\n  .1000000E+00-.2000000E+00\n  .3000000E+00\n", {}),
        (PEER + "   3    0.02000   NPTS, DT\n 0.1 -0.2 0.3 0.0\n", {}),
        ("time (s),east (g)\n0,0.1\n0.02,-0.2\n0.04,0.3\n", {}),
        ("t (ms);north;east\n0;1;0,1\n20;1;-0,2\n40;1;0,3\n", {"column": "east", "unit": "g"}),
        ("0 0.1\n0.02 -0.2\n0.04 0.3\n", {"unit": "g"}),
        ("0.980665\n-1.96133\n2.941995\n", {"unit": "m/s2", "time_step": 0.02}),
    ],
)
def test_every_kind_of_file_gives_the_same_record(tmp_path, text, keys):
    (path := tmp_path / "record.txt").write_text(text)
    model = fb.load(column({"ground": {"direction": "x", "file": path, **keys}}))
    for again in (model, fb.load(model.model_dump()), fb.load(model, {"stages.0.ground.file": str(path)})):
        times, values = again.stages[0].ground.readings()
        assert times == approx([0, 0.02, 0.04]) and values == approx(G * np.array([0.1, -0.2, 0.3]))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PEER + "NPTS= 5, DT= .02 SEC\n0.1 0.2\n", "promises 5 points"),
        (PEER.replace("OF G", "OF CM/SEC") + "NPTS= 2, DT= .02 SEC\n0.1 0.2\n", "use the .AT2 file"),
        ("time,east\n0,0.1\n1,0.2\n", "has no unit"),
        ("0 0.1\n1 0.2\n", "what its numbers are in"),
    ],
)
def test_a_file_that_leaves_doubt_is_refused(tmp_path, text, words):
    (path := tmp_path / "record.txt").write_text(text)
    with pytest.raises(fb.ModelError, match=rf"stages\[0\].ground: .*{words}"):
        fb.load(column({"ground": {"direction": "x", "file": path}}))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"stages.0.ground.times": [1, 0]}, "put them in order"),
        ({"stages.0.ground.times": [0, 1, 2]}, "3 times and 2 accelerations"),
        ({"stages.0.ground.direction": "z"}, "a plane model has only"),
        ({"stages.0.control": "load"}, "belongs to control = 'dynamic'"),
        ({"masses.tip": 1}, "masses.tip: there is no node"),
        ({"masses.top": 0}, "add a load or masses"),
    ],
)
def test_mistakes(changes, words):
    with pytest.raises(fb.ModelError, match=words):
        fb.run(fb.load(column({"ground": {"direction": "x", "times": [0, 1], "accelerations": [900, 900]}}), changes))


def test_accelerations_that_were_meant_in_g_are_pointed_out():
    model = column({"ground": {"direction": "x", "times": [0, 1], "accelerations": [0.3, 0.3]}})
    assert "unit = 'g'" in fb.check(model).summary["warnings"][0]
