"""Members that are very short or very stiff, and loads along members. The right values are from statics."""

import numpy as np
import pytest
from builders import EA, EI, FIRST_ORDER, PLASTIC_MOMENT, PLATE, ROD, E, L, apply, cantilever, push, run
from pytest import approx

import fiberbeam as fb

P = 1000.0
GEOMETRIES = pytest.mark.parametrize("geometry", ["linear", "corotational"])


def line(places, stages, supports, **middle):
    """Three members in a line, from `a` to `d`."""
    members = {name: {"nodes": list(name), "section": "rod"} for name in ("ab", "bc", "cd")}
    members["bc"] |= middle
    nodes = {name: [x, 0] for name, x in zip("abcd", places, strict=True)}
    return {"sections": {"rod": ROD}, "nodes": nodes, "members": members, "supports": supports, "stages": stages}


@GEOMETRIES
@pytest.mark.parametrize("elements", [None, 20])
@pytest.mark.parametrize("sliver", [1e-4, 0.01, 1, 5, 30])
def test_a_short_member_changes_nothing(sliver, elements, geometry):
    supports, stages = {"a": "pinned", "d": "roller"}, [apply({"node": "b", "y": -P})]
    table = line([0, L / 2, L / 2 + sliver, L], stages, supports, elements=elements)
    result = run(table, {"analysis.geometry": geometry})
    assert result.summary["status"] == "completed" and not result.summary["warnings"]
    assert result.displacement("b", "-y")[-1] == approx(P * L**3 / (48 * EI), rel=3e-4)
    forces = result.section_forces("bc", "end")
    assert [forces["shear"][-1], forces["moment"][-1]] == approx([-P / 2, P / 2 * (L / 2 - sliver)], rel=1e-4)


@GEOMETRIES
@pytest.mark.parametrize(("sliver", "offsets"), [(0.01, 0), (1, 0), (0.2, 100)])
def test_a_short_member_with_a_release_is_a_hinge(sliver, offsets, geometry):
    places, keys = [0, L, L + sliver + offsets, 2 * L], {"releases": ["start"], "offsets": [0, offsets]}
    table = line(places, [apply({"node": "b", "y": -P})], {"a": "fixed", "d": "roller"}, **keys)
    result = run(table, {"analysis.geometry": geometry})
    assert result.displacement("b", "-y")[-1] == approx(P * L**3 / (3 * EI), rel=1e-4)
    assert result.section_forces("bc", "middle")["shear"][-1] == approx(0, abs=1e-4 * P)


def test_a_short_member_yields_at_the_plastic_moment():
    table = line([0, L / 2, L / 2 + 0.01, L], [push("b", "-y", 60)], {"a": "pinned", "d": "roller"})
    assert run(table, PLATE, FIRST_ORDER).curve["load"][-1] == approx(4 * PLASTIC_MOMENT / L, rel=0.005)


@GEOMETRIES
@pytest.mark.parametrize("link", [2, 200, L])
@pytest.mark.parametrize("times", [1e6, 1e12])
@pytest.mark.parametrize("keys", [["E"], ["inertia"], ["area", "inertia"]], ids="+".join)
def test_a_rigid_link_passes_its_forces_on(keys, times, link, geometry):
    table = line([0, L, L + link, 2 * L + link], [apply({"node": "c", "y": -1})], {"a": "fixed"}, section="link")
    result = run(table, {"analysis.geometry": geometry, "sections.link": ROD | {key: ROD[key] * times for key in keys}})
    assert result.summary["status"] == "completed"
    assert result.displacement("c", "-y")[-1] == approx(((L + link) ** 3 - link**3) / (3 * EI), rel=1e-4)
    forces = result.section_forces("bc", "start")
    assert [forces["shear"][-1], forces["moment"][-1]] == approx([1, -link], rel=1e-3)


@GEOMETRIES
@pytest.mark.parametrize("springs", [1e3, 1e25])
def test_a_rigid_beam_on_springs(springs, geometry):
    supports = {"a": {"x": {"stiffness": 1e25}, "y": {"stiffness": springs}}, "d": {"y": {"stiffness": 1e3}}}
    table = line([0, L / 4, L / 2, L], [apply({"node": "c", "y": -P})], supports)
    result = run(table, {"analysis.geometry": geometry, "sections.rod.E": 1e18})
    assert result.displacement("c", "-y")[-1] == approx(P / 4 * (1 / springs + 1 / 1e3), rel=1e-4)
    assert result.section_forces("ab", "end")["moment"][-1] == approx(P * L / 8, rel=1e-4)


@GEOMETRIES
def test_members_that_cannot_stretch(geometry):
    table = cantilever(apply({"node": "tip", "x": 3, "y": -4}), releases=["end"])
    result = run(table, {"analysis.geometry": geometry, "sections.rod.area": 1e16, "nodes.tip": [0.8 * L, 0.6 * L]})
    assert result.displacement("tip", "-y")[-1] == approx(0.8 * 5 * L**3 / (3 * EI), rel=1e-4)
    assert result.reaction("root", "y")[-1] == approx(4, rel=1e-3)


def test_a_real_member_beside_a_limp_one_keeps_its_stiffness():
    table = line([0, L, 2 * L, 3 * L], [apply({"node": "b", "x": P})], {"a": "fixed", "d": "fixed"}, section="limp")
    result = run(table, FIRST_ORDER, {"sections.limp": ROD | {"E": 1e-6}, "members.cd.section": "limp"})
    assert result.displacement("b", "x")[-1] == approx(P * L / EA)


def test_a_very_stiff_member_that_stands_alone_keeps_its_stiffness():
    changes = {"sections.rod.E": 1e9 * E, "supports.tip": {"y": {"stiffness": 1}}}
    result = run(cantilever(apply({"node": "tip", "y": -P})), FIRST_ORDER, changes)
    assert 1e9 * result.displacement("tip", "-y")[-1] == approx(P * L**3 / (3 * EI), rel=1e-5)


def test_a_link_of_rigid_material():
    table = line([0, L, L + 200, 2 * L], [apply({"node": "c", "y": -P})], {"a": "fixed"}, section="link")
    link = {"type": "rectangle", "width": 200, "height": 100, "material": "rigid"}
    result = run(table, FIRST_ORDER, {"materials.rigid": {"type": "elastic", "E": 1e16}, "sections.link": link})
    assert result.displacement("c", "-y")[-1] == approx(P * ((L + 200) ** 3 - 200**3) / (3 * EI), rel=1e-4)
    assert result.section_forces("bc", "start")["shear"][-1] == approx(P, rel=1e-4)


@pytest.mark.parametrize("elements", [1, None])
def test_the_axial_force_varies_along_a_rafter(elements):
    table = cantilever(apply({"member": "rod", "y": -10}), elements=elements)
    result = run(table, FIRST_ORDER, {"nodes.tip": [4000, 3000], "supports": {"root": "pinned", "tip": "roller"}})
    axial = [result.section_forces("rod", at)["axial"][-1] for at in ("start", 1250, "end")]
    assert axial == approx([-15e3, -7.5e3, 15e3])


@pytest.mark.parametrize(("geometry", "turn"), [("corotational", 1.0), ("linear", 0.0)])
def test_a_load_keeps_its_direction_on_a_member_that_has_turned(geometry, turn, tmp_path):
    table = cantilever(apply({"member": "rod", "y": -0.01}), push("root", "rz", 1.0), elements=2)
    root = {"x": "fixed", "y": "fixed", "rz": {"stiffness": 1e5}}
    run(table, {"analysis.geometry": geometry, "supports.root": root}).save(tmp_path / "turned.npz")
    forces = fb.load_result(tmp_path / "turned.npz").section_forces("rod", "start")
    expected = 0.01 * L * np.array([-np.sin(turn), np.cos(turn)])
    assert [forces["axial"][-1], forces["shear"][-1]] == approx(expected, abs=2e-3)
