"""Mistakes in a model in space, and the commands that take one."""

import numpy as np
import pytest
from builders import PLASTIC_MOMENT, PLATE, ROD, L, apply, cantilever, concrete, push, run
from pytest import approx

import fiberbeam as fb

PLANE = cantilever(push("tip", "-y", 10))
SPACE = PLANE | {"nodes": {"root": [0, 0, 0], "tip": [L, 0, 0]}, "sections": {"rod": ROD | {"inertia_side": 1e7}}}
CONCRETE = SPACE | concrete()


@pytest.mark.parametrize(
    ("table", "key", "value", "words"),
    [
        (PLANE, "nodes.tip", [L, 0, 0], "nodes.root: it has no z"),
        (PLANE, "stages.0.direction", "z", r"stages\[0\].direction: a plane model"),
        (PLANE, "stages.0.loads", [{"node": "tip", "y": 1, "rx": 1}], r"loads\[0\].rx: a plane model"),
        (PLANE, "stages.0.loads", [{"member": "rod", "z": 1}], r"loads\[0\].z: a plane model"),
        (PLANE, "supports.tip", {"z": "fixed"}, "supports.tip.z: a plane model"),
        (PLANE, "members.rod.roll", 1, "members.rod.roll: a plane model"),
        (PLANE, "members.rod.offsets", [[0, 0, 9], 0], "members.rod.offsets: a plane model"),
        (SPACE, "members.rod.offsets", [[0, 9], 0], r"write it as \[dx, dy, dz\]"),
        (
            SPACE | {"stages": [apply({"member": "rod", "y": 1})]},
            "supports",
            {"root": "pinned", "tip": "pinned"},
            "can rotate about x",
        ),
        (SPACE, "supports.root", dict.fromkeys(("x", "y", "z", "rx", "rz"), "fixed"), "'tip' can move along z"),
        (SPACE, "sections.rod.GJ", "5 kN", "sections.rod.GJ"),
        (CONCRETE, "sections.rod.bars.0.across", [-50, 50], "places 2 bars, but count is 3"),
        (CONCRETE, "sections.rod.bars.0.across", [40, 100, 160], "a bar at 100 mm lies outside"),
        (CONCRETE, "sections.rod.inertia_side", 1e8, "or give strips = 1"),
    ],
)
def test_a_mistake_is_named(table, key, value, words):
    with pytest.raises(fb.ModelError, match=words):
        fb.check(fb.load(table, {key: value}))


def test_a_moment_on_a_ball_joint_is_refused():
    changes = {"members.rod.releases": ["end"], "stages": [apply({"node": "tip", "ry": 1})]}
    with pytest.raises(fb.ModelError, match="nothing resists the load in ry"):
        run(SPACE, changes)


def test_check_warns_of_what_is_unjoined_or_unsaid(tmp_path):
    def warnings(z):
        post = {"nodes.foot": [900, -500, z], "nodes.head": [900, 0, z], "supports.foot": "fixed"}
        return fb.check(fb.load(SPACE, post | {"members.post": {"nodes": ["foot", "head"], "section": "rod"}}))

    assert warnings(300).summary["warnings"] == []
    assert "nodes.head: it lies on member 'rod'" in str(warnings(0))
    assert "give inertia_side" in str(fb.check(SPACE | {"sections": {"rod": ROD}}))
    warnings(300).write(tmp_path)
    assert (tmp_path / "check.json").exists()


def test_mesh_check_takes_a_model_in_space():
    checked = fb.mesh_check(fb.load(CONCRETE, {"stages": [push("tip", "z", 20)]}))
    assert checked.summary["verdict"] == "holds"


def plate(**keys):
    return fb.load(SPACE, PLATE | keys)


def test_plastic_moments_about_a_turned_axis():
    """A neutral axis of slope t through a rectangle gives m = 1 - (t b / h)^2 / 3 and m_side = 2 t b / (3 h)."""
    curve = fb.moment_curvature(plate(), angle="45 deg", target=1e-3)
    assert curve.components[-1] == approx(PLASTIC_MOMENT * np.array([1 - 0.25 / 3, 1 / 6]), rel=0.003)
    assert curve.first_yield.curvature == approx(300 / 200000 / (150 / np.sqrt(2)))


def test_a_quarter_turn_is_the_section_on_its_side():
    table = concrete()
    table["materials"]["concrete"] = {"type": "popovics", "fc": 30}  # The recommended law softens by the height.
    bars = [{"depth": depth, "area": 600, "across": [-60, 60], "material": "bar"} for depth in (40, 260)]
    upright = table["sections"]["rod"] | {"bars": bars}
    bars = [{"depth": depth, "area": 600, "material": "bar"} for depth in (40, 160)]
    table["sections"] = {"upright": upright, "lying": upright | {"width": 300, "height": 200, "bars": bars}}
    turned, lying = fb.interaction(table, "upright", angle="90 deg", points=7), fb.interaction(table, "lying", points=7)
    assert turned.axial == approx(lying.axial)
    assert turned.components[0] == approx(np.outer(lying.sagging, [0, 1]), abs=0.005 * lying.sagging.max())
    with pytest.raises(fb.ModelError, match="write '45 deg'"):
        fb.interaction(table, "upright", angle=45)
