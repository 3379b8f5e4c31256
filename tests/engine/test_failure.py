"""Where and how strength is lost: first on curves drawn by hand, then on runs."""

import meshio
import numpy as np
import pytest
from builders import PLASTIC_MOMENT, PLATE, L, apply, cantilever, concrete, events, push, ready, run
from pytest import approx

import fiberbeam as fb
from fiberbeam.results.events.failure import find_failure


def failure_of(points, happened=(), target=1.0, **more):
    """`happened` is the kind and the step of each event."""
    moved, load = np.array([(0, 0), *points], float).T
    curve = {"displacement": moved, "load": load, "load_factor": load, "stage": np.zeros(moved.size, int)}
    listed = [
        {
            "kind": kind,
            "step": step,
            "load": load[step],
            "member": f"at {step}",
            "zone": "end",
            **dict.fromkeys(("position", "depth", "in_joint")),
            "displacement": moved[step],
        }
        for kind, step in happened
    ]
    stages = [{"stage": 0, "node": "tip", "direction": "y"}]
    summary = {"events": listed, "steps": len(points), "status": "completed", "stages": stages, **more}
    applied = type("", (), {"index": 0, "stage": fb.Stage(**push("tip", "y", target))})
    return find_failure(summary, curve, type("", (), {"applied": [applied]}))


ARCH = [(10, 100), (20, 90), (30, 70), (40, 60)]


def test_a_gradual_fall_is_lost_at_four_fifths_by_its_gravest_damage():
    failure = failure_of(ARCH, [("crushing", 1), ("bar_buckling", 2), ("fracture", 4)])
    assert (failure["mode"], failure["member"], failure["place"]) == ("bar_buckling", "at 2", "end")
    assert (failure["displacement"], failure["load"]) == approx((25, 80))


def test_the_valley_before_a_stronger_catenary_is_no_failure():
    assert failure_of([*ARCH, (60, 120)], [("crushing", 1)]) is None
    failure = failure_of([*ARCH, (60, 120), (60, 50), (70, 100)], [("crushing", 1), ("fracture", 5)])
    assert (failure["mode"], failure["displacement"], failure["load"]) == ("fracture", 60, 120)


def test_a_weaker_catenary_does_not_save_the_arch():
    failure = failure_of([*ARCH, (60, 90), (60, 10)], [("crushing", 1), ("fracture", 5)])
    assert (failure["mode"], failure["displacement"]) == ("crushing", 25)


@pytest.mark.parametrize(("cracked_at", "mode"), [(2, "cracking"), (1, "instability")])
def test_a_crack_explains_a_fall_only_near_the_top(cracked_at, mode):
    failure = failure_of([(1, 10), (7, 70), (10, 100), (10, 20)], [("cracking", cracked_at)])
    assert (failure["mode"], failure["load"]) == (mode, 100)


def test_a_pushdown_fails_where_its_capacity_ends():
    teeth, lost = [(10, 100), (10, 70), (50, 95), (50, 5)], [("fracture", 1), ("shear", 3)]
    assert failure_of(teeth, lost)["mode"] == "fracture"
    assert failure_of(teeth, lost, removal={"capacity_step": 3.0})["mode"] == "shear"


def test_cycles_fail_when_their_envelope_falls_for_good():
    weak_repeat = [(10, 100), (-10, -100), (10, 70), (-10, -90), (5, 10), (-5, -10), (10, 60), (20, 95)]
    assert failure_of(weak_repeat, target=[1, -1]) is None
    failure = failure_of([*weak_repeat, (0, -20), (-20, -70), (30, 50)], [("shear", 9)], target=[1, -1])
    assert (failure["mode"], failure["displacement"]) == ("shear", -20)


@pytest.fixture(scope="module")
def tie():
    """Two 14 mm bars that break at 600 MPa, in a cantilever with plain laws."""
    laws = {"concrete": {"type": "popovics", "fc": 60}, "bar": {"type": "rebar", "fy": 450, "fu": 600, "eps_u": 0.02}}
    return run(cantilever(push("tip", "y", 300)) | concrete(), {"materials": laws})


def test_a_broken_bar_is_told_drawn_and_written(tie, tmp_path):
    failure, first = tie.summary["failure"], events(tie, "fracture")[0]
    assert (failure["mode"], failure["member"], failure["place"]) == ("fracture", "rod", "start")
    assert failure["step"] == first["step"] and failure["load"] == approx(308 * 600 * 250 / L, rel=0.1)
    words = "bar fracture at the start of rod"
    assert words in tie._repr_html_() and words in "".join(tie.plot().get_legend_handles_labels()[1])
    assert "Strength lost: bar fracture" in tie.plot_shape(step="failure").get_legend_handles_labels()[1]
    tie.write(tmp_path)
    assert words in (tmp_path / "report.html").read_text()
    first, *_, last = (meshio.read(file).cell_data for file in sorted((tmp_path / "vtk/centrelines").iterdir()))
    assert not first["strength_lost"][0].any() and not first["failure_mode"][0].any()
    (marked,) = np.flatnonzero(last["strength_lost"][0])
    assert last["failure_mode"][0][marked] == 5 and last["position"][0][marked] < 100


def test_a_sweep_has_the_mode_and_the_place(tie, tmp_path):
    study = fb.sweep(tie.model, grid={"stages.0.target": [5, 300]}, workers=1)
    assert study.columns["failure_mode"] == [None, "fracture"] and study.columns["failure_place"] == [None, "start"]
    study.write(tmp_path, plot=False)
    assert ",fracture,rod,start," in (tmp_path / "results.csv").read_text()


def test_too_much_load_makes_a_mechanism():
    result = run(
        cantilever(apply({"node": "tip", "y": -2 * PLASTIC_MOMENT / L})), PLATE, {"analysis.geometry": "linear"}
    )
    failure = result.summary["failure"]
    assert (result.summary["status"], failure["mode"], failure["place"]) == ("collapsed", "yield", "start")
    assert abs(failure["load"]) == approx(PLASTIC_MOMENT / L, rel=0.05)


def test_an_elastic_snap_has_no_place():
    failure = run(ready("lee_frame"), {"stages.0.target": 600}).summary["failure"]
    assert (failure["mode"], failure["member"]) == ("instability", None)


def test_a_shear_spring_that_gives_way_is_a_shear_failure():
    result = run(ready("transfer_girder"))
    failure = result.summary["failure"]
    assert failure["mode"] == "shear" and failure["load"] == approx(result.summary["max_load"]["load"], rel=0.01)
