"""The iterative method's result, refusals and commands, and the comparison of methods."""

import json

import numpy as np
import pytest
from builders import ROD, ROOT, cantilever, push, ready, run
from pytest import approx
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app
from fiberbeam.output.plots.measured import read_measured

ITERATIVE = {"analysis.method": "iterative"}
STUDY, B2 = (ROOT / "models" / f"{name}.toml" for name in ("mansour_study", "su_b2"))


def command(*words):
    return CliRunner().invoke(app, [*map(str, words)])


@pytest.fixture(scope="module", params=["free", {"stiffness": 3e5}])
def pair(request):
    changes = {
        "analysis.strut_angle": None, "analysis.refine": 4, "beam.axial": request.param, "beam.target": 20,
        "beam.rotation": {"stiffness": 5e10}, "beam.end_stub": 150, "beam.middle_stub": 200,
        "materials.concrete.fc": 45,
    }  # fmt: skip
    return [run(STUDY, changes, {"analysis.method": method}) for method in ("iterative", "finite_element")]


def test_the_result_has_the_keys_of_a_finite_element_one(pair):
    ours, theirs = pair
    assert isinstance(ours, fb.Result)
    assert set(ours.curve) == set(theirs.curve)
    assert set(ours.summary) == set(theirs.summary) | {"limit"}
    assert ours.summary["shear"]["ratio"] == approx(theirs.summary["shear"]["ratio"], rel=0.03)
    mine, other = ({(e["kind"], e["member"], e["zone"]): e for e in one.summary["events"]} for one in pair)
    assert mine and mine.keys() == other.keys()
    for key, event in mine.items():
        assert event.keys() == other[key].keys()
        assert [event[k] for k in ("load", "position", "depth")] == approx(
            [other[key][k] for k in ("load", "position", "depth")], rel=0.02
        )


def test_queries_agree_with_the_finite_elements(pair):
    def agree(ask, small=1e-6):
        ours, theirs = (ask(result)[-1] for result in pair)
        assert ours == approx(theirs, rel=0.03, abs=small)

    for direction in ("x", "-y", "rz"):
        for node in ("left", "middle", "right"):
            agree(lambda result, at=(node, direction): result.displacement(*at))
        for node in ("left", "right"):
            agree(lambda result, at=(node, direction): result.reaction(*at), 1)
    for member in ("left", "right"):
        for at in ("start", "end", "0.6 m"):
            for key, small in (("moment", 1), ("shear", 1), ("axial", 1e3)):
                agree(lambda result, at=(member, at), key=key: result.section_forces(*at)[key], small)
        agree(lambda result, member=member: result.fibers(member, "start").stress, 1)
    for key in ("external", "internal"):
        agree(lambda result, key=key: result.energy()[key])


def test_what_it_cannot_give_is_a_clear_error(pair):
    ours = pair[0]
    for ask in (ours.modes, ours.stiffness, lambda: ours.damage("left"), lambda: ours.joint("left", "start")):
        with pytest.raises(fb.ModelError, match="finite_element"):
            ask()
    with pytest.raises(fb.UnknownNameError, match="left, right"):
        ours.reaction("middle", "y")
    with pytest.raises(ValueError, match="outside member"):
        ours.fibers("left", 10)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("self_weight", True), ("beam.line_load", 2), ("beam.pattern", "uniform"), ("beam.target", [20, -20]),
        ("beam.target", -20), ("beam.control", "arc_length"), ("beam.restraint_height", 50),
        ("beam.left.axial", "free"), ("beam.right.end_stub", 10), ("beam.axial.capacity", 1e5),
        ("beam.end_joint", {}), ("beam.middle_joint", {}),
    ],
)  # fmt: skip
def test_what_it_cannot_represent_is_refused(key, value):
    with pytest.raises(fb.ModelError, match=f"{key}: the iterative method"):
        run(B2, ITERATIVE, {key: value})


def test_other_forms_and_methods_are_refused():
    with pytest.raises(fb.ModelError, match=r"only a \[beam\]"):
        run(cantilever(push("tip", "y", 1)), ITERATIVE)
    with pytest.raises(fb.ModelError, match="needs method = 'iterative'"):
        fb.load(B2, {"analysis.second_order_moment": False})


def test_it_says_what_it_leaves_out():
    warnings = " ".join(run(B2, ITERATIVE, {"beam.target": 5, "beam.end_stub": 0}).summary["warnings"])
    assert "no tension" in warnings and "no strain penetration" in warnings and "unload" not in warnings
    tough = {"beam.target": 260, "materials.concrete.wc": 30}  # So that it goes on beyond its greatest thrust.
    assert "do not unload" in run(B2, ITERATIVE, tough).summary["warnings"][-1]


def test_it_stops_on_the_limiting_strain_and_says_where():
    brittle = {"beam.axial": "free", "beam.rotation": "free", "analysis.strut_angle": None}
    result = run(STUDY, brittle, {"materials.steel.eps_u": 0.005, "materials.steel.hardening": 0.02})
    assert (result.summary["limit"]["cause"], result.summary["limit"]["position"]) == ("fracture", 3000)
    assert "ultimate strain at midspan" in result.summary["message"]
    assert result.fibers("left", "end").strain[-1, -1] == approx(0.005, rel=1e-3)


def test_it_stops_where_slopes_are_no_longer_small():
    beam = {"span": 2000, "section": "rod", "axial": "free", "rotation": "free", "target": 900}
    limit = run({"sections": {"rod": ROD}, "beam": beam}, ITERATIVE).summary["limit"]
    assert (limit["cause"], limit["displacement"]) == ("large_deflection", 200)


def test_ctrl_c_keeps_the_steps_so_far():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(fb.Interrupted) as caught:
        fb.run(STUDY, progress=interrupt)
    assert caught.value.result.summary["steps"] == 1


def test_run_sweep_and_mesh_check_work_on_it(tmp_path):
    ran = command("run", STUDY, "--out", tmp_path / "run")
    assert ran.exit_code == 0 and "reached its limit" in ran.output
    assert json.loads((tmp_path / "run" / "summary.json").read_text())["status"] == "stopped"
    assert (tmp_path / "run" / "curve.png").exists()
    swept = command("sweep", STUDY, "--grid", "beam.span=4000,6000", "--workers", 1, "--out", tmp_path / "sweep")
    assert swept.exit_code == 0 and "2 stopped" in swept.output
    checked = command("mesh-check", STUDY, "--no-plot", "--out", tmp_path / "mesh")
    assert checked.exit_code == 0 and "holds" in checked.output


def test_the_comparison_of_f2_has_his_three_curves():
    model = fb.load(ready("beam_f2"), {"beam.target": 42, "beam.steps": None, "analysis.refine": 1})
    comparison = fb.compare(model)
    runs = comparison.summary["runs"]
    assert [runs[name]["final"]["load"] for name in ("wu", "base", "refined")] == approx(
        [135e3, 114e3, 120e3], rel=0.03
    )
    assert comparison.summary["beyond"]["displacement"] == approx(35, rel=0.05)


def test_compare_draws_measured_points_and_what_lies_beyond(tmp_path):
    points = ROOT / "validation" / "data" / "su_b2_points.csv"
    ran = command("compare", B2, "--measured", points, "--out", tmp_path, "--units", "us")
    assert ran.exit_code == 0 and "the loss of a bar" in ran.output and "kip" in ran.output
    assert {"compare.png", "compare.json", "wu.csv", "finite_element.csv"} <= {f.name for f in tmp_path.iterdir()}
    from matplotlib.figure import Figure

    ax = fb.compare(fb.load(B2, {"beam.target": 10}), measured=points).plot(Figure().add_subplot())
    assert next(line for line in ax.lines if line.get_label() == "Measured").get_xydata().tolist() == [[90, 82]]


def test_compare_refuses_before_it_writes(tmp_path):
    for words in (
        [ROOT / "models" / "frame.toml"],
        [B2, "--set", "self_weight=true"],
        [B2, "--measured", tmp_path / "x"],
    ):
        assert command("compare", *words, "--out", tmp_path / "out").exit_code == 2
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "text",
    [
        "Deflection (in),Load (kN)\n1,2.5\n",
        "Test 4\nApplied force;time;Midspan displacement\nN;s;mm\n2500;0;25,4\n",
        "step,displacement_mm,load_kN,load_factor\n0,25.4,2.5,7\n",
        "deflection,load\n25.4 mm,2.5 kN\n",
    ],
)
def test_measured_curves_are_read_in_their_own_units(text, tmp_path):
    (path := tmp_path / "test.csv").write_text(text)
    measured = read_measured(path)
    assert np.append(measured.displacement, measured.load) == approx([25.4, 2500]) and measured.thrust is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("deflection (mm),load\n1,2\n", "has no unit"),
        ("deflection (mm),load (mm)\n1,2\n", "column 'load'"),
        ("deflection (mm),time (s)\n1,2\n", "no column is called load"),
        ("deflection (mm),load 1 (kN),load 2 (kN)\n1,2,3\n", "could each be"),
        ("deflection (mm),load (kN)\n1,2\n2,broke\n", "line 3"),
        ("deflection (mm),load (kN)\n1,\n,2\n", "no row has both"),
    ],
)
def test_unclear_measured_curves_are_refused(text, cause, tmp_path):
    (path := tmp_path / "test.csv").write_text(text)
    with pytest.raises(fb.ModelError, match=cause):
        read_measured(path)
