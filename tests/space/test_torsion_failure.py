"""A 300 x 500 beam fails in torsion at ACI 318's strength, which is worked out by hand here."""

import math

import pytest
from builders import FIRST_ORDER, apply, events, push, run
from pytest import approx

FC, LENGTH = 30.0, 2000.0
CRACKING = 0.33 * math.sqrt(FC) * (300 * 500) ** 2 / 1600
TRUSS = 2 * 0.85 * (230 * 430) * (math.pi * 10**2 / 4) * 400 / 125
DOWELS = 8 * (2 * 400 * 25**3 / 6 / 500) * (2 * 300 * 500 / 1600)  # Each bar has two hinges a height apart.
STIRRUPS = {"diameter": 10, "spacing": 125, "material": "bar", "cover": 30}


def beam(*stages, stirrups=STIRRUPS):
    bars = [{"depth": depth, "count": 4, "diameter": 25, "material": "bar"} for depth in (55, 445)]
    shape = {"type": "rectangle", "width": 300, "height": 500, "material": "concrete", "bars": bars}
    return {
        "materials": {
            "concrete": {"type": "concrete", "fc": FC},
            "bar": {"type": "rebar", "fy": 400, "fu": 550, "eps_u": 0.1},
        },
        "sections": {"beam": shape | {"stirrups": stirrups}},
        "nodes": {"root": [0, 0, 0], "tip": [LENGTH, 0, 0]},
        "members": {"beam": {"nodes": ["root", "tip"], "section": "beam"}},
        "supports": {"root": "fixed"},
        "stages": list(stages),
    }


@pytest.mark.parametrize(("stirrups", "strength"), [(STIRRUPS, TRUSS), (None, CRACKING)])
def test_it_twists_on_at_its_strength_and_then_loses_that(stirrups, strength):
    result = run(beam(push("tip", "rx", 0.3), stirrups=stirrups), FIRST_ORDER)
    assert result.curve["load"].max() == approx(strength, rel=0.005)
    assert result.curve["load"][-1] == approx(DOWELS, rel=0.005)
    assert len(events(result, "torsion")) == 1 and result.summary["failure"]["mode"] == "torsion"


def test_a_torque_that_nothing_else_can_take_is_a_collapse():
    result = run(beam(apply({"node": "tip", "rx": 1.2 * TRUSS})), FIRST_ORDER)
    assert (result.summary["status"], result.summary["failure"]["mode"]) == ("collapsed", "torsion")
    assert result.curve["load_factor"].max() == approx(1 / 1.2, rel=0.005)


def test_a_small_twist_beyond_its_strength_only_sheds_torque():
    result = run(beam(push("tip", "rx", 0.03)), FIRST_ORDER)
    assert result.curve["load"][-1] == approx(TRUSS, rel=0.005)
    assert not events(result, "torsion") and result.summary["failure"] is None


def test_shear_and_torsion_add_as_a_circle():
    """The bars are elastic and the stirrups few, so shear fails first in a run with no torque."""
    light = {"sections.beam.stirrups.spacing": 400, "materials.bar.fy": 400, "nodes.tip": [1200, 0, 0]}
    sheared = run(beam(push("tip", "-y", 20)), FIRST_ORDER, light)
    shear = events(sheared, "shear")[0]["load"]
    result = run(beam(apply({"node": "tip", "y": -0.8 * shear}), push("tip", "rx", 0.01)), FIRST_ORDER, light)
    # The web is a little stronger under this smaller shear, since its cracks are narrower.
    assert 0.6 < result.curve["load"][result.curve["stage"] == 1].max() / CRACKING < 0.7


def test_the_work_to_failure_does_not_depend_on_the_mesh():
    coarse, fine = (run(beam(push("tip", "rx", 0.3)), FIRST_ORDER, {"analysis.refine": n}) for n in (1, 4))
    assert fine.energy()["external"][-1] == approx(coarse.energy()["external"][-1], rel=0.02)
