"""Fiber members in space: against the same members in the plane, and against closed forms."""

import math

import numpy as np
import pytest
from builders import FY, PLASTIC_MOMENT, PLATE, STEEL_E, L, apply, concrete, events, load_at, push, run
from pytest import approx
from scipy.spatial.transform import Rotation

import fiberbeam as fb
from fiberbeam.model.vectors import Vector, axes_in_space

MARKS = np.arange(10, 401, 10.0)


def fixed_beam():
    """It crushes, and then breaks its bars."""
    table = concrete() | {
        "nodes": {"a": [0, 0], "b": [1700, 0], "c": [4000, 0]},
        "members": {
            "ab": {"nodes": ["a", "b"], "section": "rod", "offsets": [150, 0]},
            "bc": {"nodes": ["b", "c"], "section": "rod", "offsets": [0, 100]},
        },
        "supports": {"a": "fixed", "c": "fixed"},
        "stages": [push("b", "-y", 400)],
    }
    table["sections"]["rod"] |= {"width": 400, "stirrups": {"diameter": 8, "spacing": 80, "material": "bar"}}
    return table


def turned(table, turn):
    """The same in space, turned rigidly. A gauge takes the place of the watched direction."""
    along, top = (Vector(*turn.apply(way)) for way in np.eye(3)[:2])
    unrolled = axes_in_space(along, 0.0)
    for member in table["members"].values():
        member["roll"] = math.atan2(top.dot(unrolled.side), top.dot(unrolled.top))
    table["nodes"] = {name: turn.apply([*point, 0]).tolist() for name, point in table["nodes"].items()}
    force = {"node": "b", **dict(zip("xyz", top * -1, strict=True))}
    table["stages"] = [push("b", "-y", 400 * top.y, loads=[force])]
    return table, top.y


@pytest.fixture(scope="module")
def plane():
    return run(fixed_beam())


@pytest.fixture(scope="module")
def skew():
    table, share = turned(fixed_beam(), Rotation.from_rotvec([0.4, 0.9, -0.3]))
    return run(table), share


def test_a_plane_beam_turned_in_space_crushes_and_breaks_alike(plane, skew):
    result, share = skew
    assert events(plane, "crushing") and events(plane, "fracture")
    breaks = np.array([event["displacement"] for event in events(plane, "fracture")])
    marks = MARKS[np.abs(MARKS[:, None] / breaks - 1).min(axis=1) > 0.02]  # The load jumps at those.
    assert load_at(result, marks * share) / share == approx(load_at(plane, marks), abs=0.02 * plane.curve["load"].max())
    for kind in ("yield", "crushing", "fracture"):
        ours, theirs = ([event["displacement"] for event in events(one, kind)] for one in (result, plane))
        assert np.divide(ours, share) == approx(theirs, rel=0.02)
    assert result.summary["warnings"] == plane.summary["warnings"]


def test_its_fibers_carry_the_forces_of_their_section(skew):
    result, _ = skew
    fibers, forces = result.fibers("bc", "start"), result.section_forces("bc")
    pull = fibers.stress * fibers.area
    assert pull.sum(axis=1) == approx(forces["axial"][:, 0], abs=1.0)
    assert pull @ (fibers.depth - 150) == approx(forces["moment"][:, 0], abs=100.0)
    assert -pull @ fibers.across == approx(forces["side_moment"][:, 0], abs=100.0)
    assert (
        np.abs(result.joint("ab", "start")["side_rotation"]).max() < 1e-4 < result.joint("ab", "start")["opening"].max()
    )


def test_it_is_saved_and_written(skew, tmp_path):
    result, _ = skew
    result.write(tmp_path, save=True)
    assert {"summary.json", "curve.csv", "curve.png"} <= {path.name for path in tmp_path.iterdir()}
    opened = fb.load_result(tmp_path / "result.fiberbeam")
    assert np.array_equal(opened.displacement("b", "rx"), result.displacement("b", "rx"))
    assert np.array_equal(opened.fibers("bc", "start").stress, result.fibers("bc", "start").stress)
    assert np.array_equal(opened.energy()["external"], result.energy()["external"])


def column(*stages, **keys):
    return {
        "nodes": {"root": [0, 0, 0], "tip": [0, L, 0]},
        "members": {"rod": {"nodes": ["root", "tip"], "section": "rod"}},
        "supports": {"root": "fixed"},
        "stages": list(stages),
        "sections": {},
    } | keys


def test_a_square_column_is_alike_both_ways():
    """Sideways it has six strips for thirty layers."""
    table = concrete()
    bars = [{"depth": depth, "count": 2, "diameter": 20, "material": "bar"} for depth in (45, 255)]
    table["sections"]["rod"] |= {
        "width": 300,
        "bars": bars,
        "stirrups": {"diameter": 8, "spacing": 80, "material": "bar"},
    }
    down, marks = apply({"node": "tip", "y": -4e5}), [5, 10, 20, 40, 60]
    upright, sideways = (run(column(down, push("tip", way, 60), **table)) for way in "xz")
    assert load_at(sideways, marks) == approx(load_at(upright, marks), rel=0.04)


def test_cycles_buckle_and_break_bars_as_in_the_plane():
    table = column(apply({"node": "tip", "y": -2e5}), push("tip", "x", [120, -120] * 5), **concrete())
    table["sections"]["rod"] |= {"width": 400, "stirrups": {"diameter": 8, "spacing": 100, "material": "bar"}}
    space, plane = run(table), run(table | {"nodes": {"root": [0, 0], "tip": [0, L]}})
    for kind in ("bar_buckling", "fracture"):
        ours, theirs = (events(result, kind)[0] for result in (space, plane))
        assert (ours["step"], ours["displacement"]) == approx((theirs["step"], theirs["displacement"]), rel=0.03)


def test_a_round_column_fails_in_shear_alike_every_way():
    ring = {"depth": 40, "count": 16, "diameter": 25, "material": "bar"}
    table = concrete() | {
        "sections": {"rod": {"type": "circle", "diameter": 400, "material": "concrete", "ring": ring}}
    }
    strengths = []
    for x, z in ((1, 0), (0, 1), (0.8, 0.6)):
        stage = push("tip", "x" if x else "z", 10, loads=[{"node": "tip", "x": x, "z": z}])
        result = run(column(stage, **table), {"nodes.tip": [0, 1000, 0]})
        strengths.append(events(result, "shear")[0]["load"] / (x or z))
    assert strengths == approx([strengths[0]] * 3, rel=0.05)


@pytest.mark.parametrize("share", [0.0, 0.5, 2 / 3])
def test_the_plastic_moments_of_a_rectangle_about_both_axes(share):
    """With the neutral axis through the two upright faces, m + 3 m_side^2 / 4 = 1."""
    main, side = (1 - 0.75 * share**2) * PLASTIC_MOMENT, share * PLASTIC_MOMENT / 2
    stage = push("tip", "rz", 0.6, loads=[{"node": "tip", "rz": main, "rx": side}])
    result = run(column(stage), PLATE, {"analysis.geometry": "linear", "sections.rod.layers": 40})
    assert result.curve["load_factor"][-1] == approx(1, rel=0.01)


@pytest.mark.parametrize("strips", [None, 1, 2])
def test_elastic_stiffness_sideways_and_in_torsion(strips):
    """Saint-Venant's constant for sides of 2 to 1 is 0.229."""
    result = run(column(apply({"node": "tip", "z": 1.0, "ry": 1.0})), PLATE, {"sections.rod.strips": strips})
    assert result.displacement("tip", "z")[-1] == approx(L**3 / (3 * STEEL_E * 200 * 100**3 / 12), rel=1e-5)
    assert result.displacement("tip", "ry")[-1] == approx(L / (STEEL_E / 2.6 * 0.229 * 200 * 100**3), rel=2e-3)


def test_an_angle_bends_about_its_principal_axes():
    points = [[0, 0], [120, 0], [120, 20], [20, 20], [20, 200], [0, 200]]
    legs = np.array([[120, 20, 60, 10], [20, 180, 10, 110]], float)  # Width, height, and where the middle is.
    areas = legs[:, 0] * legs[:, 1]
    z, y = (legs[:, 2:] - areas @ legs[:, 2:] / areas.sum()).T
    product = areas @ (y * z)
    inertia = [[areas @ (y**2 + legs[:, 1] ** 2 / 12), product], [product, areas @ (z**2 + legs[:, 0] ** 2 / 12)]]
    angle = {"type": "polygon", "points": points, "material": "steel", "layers": 40}
    result = run(column(apply({"node": "tip", "y": FY})), PLATE, {"sections.rod": angle, "nodes.tip": [L, 0, 0]})
    found = [result.displacement("tip", way)[-1] for way in "yz"]
    assert found == approx(np.linalg.solve(inertia, [FY * L**3 / 3 / STEEL_E, 0]), rel=2e-3)


def test_a_joint_slides_sideways_by_friction():
    joints = {"base": {"member": "rod", "at": "start", "shear": {"friction": 0.5, "cohesion": 1e3}}}
    table = column(apply({"node": "tip", "y": -2e4}), push("tip", "z", 5), **concrete(), joints=joints)
    result = run(table, {"nodes.tip": [0, 400, 0], "analysis.geometry": "linear"})
    assert result.curve["load"][-1] == approx(1e3 + 0.5 * 2e4, rel=0.005)
    assert -result.joint("rod", "start")["side_sliding"][-1] > 4
