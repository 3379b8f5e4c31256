"""Elastic members in space, against closed forms."""

import math

import numpy as np
import pytest
from builders import AREA, EI, FIRST_ORDER, INERTIA, ROD, E, L, apply, push, run
from pytest import approx

import fiberbeam as fb
from fiberbeam.mesh.assembly import build_mesh
from fiberbeam.results.self_checks.balance import out_of_balance
from fiberbeam.solver.setup import build_system
from fiberbeam.solver.tangent import _matrix, real_dofs

SIDE, GJ = INERTIA / 4, 0.3 * EI
BAR = ROD | {"inertia_side": SIDE, "GJ": GJ}
ROUND = ROD | {"inertia_side": INERTIA, "GJ": EI}
SIX = ("x", "y", "z", "rx", "ry", "rz")


def cantilever(*stages, section=BAR, tip=(L, 0, 0), **member):
    return {
        "sections": {"rod": section},
        "nodes": {"root": [0, 0, 0], "tip": list(tip)},
        "members": {"rod": {"nodes": ["root", "tip"], "section": "rod", **member}},
        "supports": {"root": "fixed"},
        "stages": list(stages),
    }


def moved(result, node="tip", directions="xyz"):
    return np.array([result.displacement(node, direction)[-1] for direction in directions])


def on_tip(**loads):
    return apply({"node": "tip", **loads})


@pytest.mark.parametrize("geometry", ["linear", "corotational"])
def test_small_movements_and_forces_of_a_cantilever(geometry):
    x, y, z, torque = 1.0, 0.02, 0.03, 50.0
    result = run(cantilever(on_tip(x=x, y=y, z=z, rx=torque)), {"analysis.geometry": geometry})
    bends = y * L**3 / 3 / EI, z * L**3 / 3 / (E * SIDE)
    turns = torque * L / GJ, -1.5 * bends[1] / L, 1.5 * bends[0] / L
    assert moved(result, directions=SIX) == approx((x * L / E / AREA, *bends, *turns), rel=1e-4)
    assert [result.reaction("root", way)[-1] for way in SIX] == approx([-x, -y, -z, -torque, z * L, -y * L], rel=1e-4)
    forces = result.section_forces("rod", "start")
    names = ("axial", "shear", "side_shear", "torque", "moment", "side_moment")
    assert [forces[name][-1] for name in names] == approx([x, -y, -z, torque, y * L, z * L], rel=1e-4)


@pytest.mark.parametrize(
    ("tip", "roll", "top"),
    [((0, 0, L), 0, "y"), ((-L, 0, 0), 0, "y"), ((0, L, 0), 0, "x"), ((0, -L, 0), 0, "x"), ((L, 0, 0), "90 deg", "z")],
)
def test_which_way_the_top_face_looks(tip, roll, top):
    result = run(cantilever(on_tip(**{top: 1.0}), tip=tip, roll=roll), FIRST_ORDER)
    assert result.displacement("tip", top)[-1] == approx(L**3 / 3 / EI)
    assert result.section_forces("rod", "start")["moment"][-1] == approx(-L if top == "x" else L)


def test_a_cantilever_deforms_in_shear_both_ways():
    result = run(cantilever(on_tip(y=1.0, z=2.0), section=BAR | {"shear_area": 500, "G": 1e4}), FIRST_ORDER)
    assert moved(result, directions="yz") == approx([1, 2] * (L**3 / 3 / E / np.array([INERTIA, SIDE]) + L / 5e6))
    x = 0.37 * L
    assert result.displacement("rod", "z", at=x)[-1] == approx(2 * (x**2 * (3 * L - x) / (6 * E * SIDE) + x / 5e6))


def test_a_line_load_sideways_on_a_member_with_an_arm():
    arm, q = 300.0, 2.0
    result = run(cantilever(apply({"member": "rod", "z": q}), offsets=[[0, arm, 0], [0, arm, 0]]), FIRST_ORDER)
    assert result.displacement("tip", "z")[-1] == approx(q * L**4 / 8 / (E * SIDE))
    assert result.reaction("root", "rx")[-1] == approx(-q * L * arm)
    assert result.section_forces("rod", 700)["side_moment"][-1] == approx(q * (L - 700) ** 2 / 2)


@pytest.mark.parametrize(("axis", "angle"), [((0, 3, 4), 4 * math.pi), ((2, 3, 6), 4 * math.pi), ((6, -2, 3), 5.0)])
@pytest.mark.parametrize("steps", [None, 20])
def test_an_end_moment_winds_a_rod_into_a_helix(axis, angle, steps):
    """The moment keeps its direction, so the whole rod turns about it. Square to the rod, it makes two full circles."""
    axis, along = np.divide(axis, np.linalg.norm(axis)), np.array([1.0, 0, 0])
    moment = dict(zip(SIX[3:], axis * angle * EI / L, strict=True))
    result = run(cantilever(on_tip(**moment) | {"steps": steps}, section=ROUND, elements=32))
    pitch = axis * axis[0]
    tip = pitch + (math.sin(angle) * (along - pitch) + (1 - math.cos(angle)) * np.cross(axis, along)) / angle
    assert moved(result) == approx(L * (tip - along), abs=5e-4 * L)
    assert moved(result, directions=SIX[3:]) == approx(axis * angle, abs=2e-3)
    assert [result.reaction("root", way)[-1] for way in SIX[3:]] == approx(
        [-m for m in moment.values()], abs=1e-5 * EI / L
    )
    assert result.summary["warnings"] == []


@pytest.mark.parametrize("control", ["displacement", "arc_length"])
def test_a_tip_is_turned_through_two_circles(control):
    result = run(cantilever(push("tip", "ry", 4 * math.pi, control), elements=32, roll=0))
    assert result.curve["load"][-1] == approx(4 * math.pi * E * SIDE / L, rel=1e-4)
    assert moved(result) == approx([-L, 0, 0], abs=1e-3 * L)


def southwell(result, node, direction):
    """The buckling load, from how the sideways movement grows."""
    load, side = result.curve["load_factor"][-2:], result.displacement(node, direction)[-2:]
    return float(np.diff(side)[0] / np.diff(side / load)[0])


@pytest.mark.parametrize(("way", "published"), [(1, 1.088), (-1, 0.680)])
def test_a_right_angle_frame_buckles_out_of_its_plane(way, published):
    """Argyris et al. (1979); the loads are quoted from memory."""
    strip = {"type": "elastic", "E": 71240, "area": 18, "inertia": 1350, "inertia_side": 0.54, "GJ": 27191 * 2.16}
    table = cantilever(on_tip(x=0.98 * way * published, z=1e-6) | {"steps": 50}, section=strip, tip=(240, 240, 0))
    table["nodes"]["knee"] = [240, 0, 0]
    legs = {"rod": ["root", "knee"], "leg": ["knee", "tip"]}
    table["members"] = {name: {"nodes": nodes, "section": "rod"} for name, nodes in legs.items()}
    assert 0.98 * southwell(run(table), "tip", "z") == approx(1, rel=0.005)


def test_a_beam_between_forks_buckles_under_a_uniform_moment():
    """pi sqrt(EI GJ) / L, for a beam that hardly sags beforehand."""
    side, twisting = EI / 1e4, EI / 5e3
    critical = math.pi * math.sqrt(side * twisting) / L
    moments = [
        {"node": node, "rz": 0.98 * way * critical, "ry": 1e-6 * way * critical}
        for node, way in (("root", 1), ("tip", -1))
    ]
    table = cantilever(apply(*moments, steps=50), section=ROD | {"inertia_side": side / E, "GJ": twisting})
    fork = {"y": "fixed", "z": "fixed", "rx": "fixed"}
    table["supports"] = {"root": fork | {"x": "fixed"}, "tip": fork}
    assert 0.98 * southwell(run(table), "root", "ry") == approx(1, rel=0.01)


@pytest.mark.parametrize("elements", [None, 16, 64])
def test_a_blade_stands_beyond_its_lateral_buckling_load(elements):
    """Prandtl's load is 4.013 sqrt(EI GJ) / L^2. Beyond it the blade swings aside, and nothing collapses."""
    blade, load = (
        {"type": "elastic", "E": 1e4, "area": 1e3, "inertia": 1e6, "inertia_side": 1e3, "GJ": 1e7},
        1.05 * 40.13,
    )
    result = run(cantilever(on_tip(y=-load, z=1e-4 * load), section=blade, tip=(1000, 0, 0), elements=elements))
    assert result.summary["status"] == "completed"
    assert 100 < result.displacement("tip", "z")[-1] < 300


def test_a_perfect_column_buckles_about_its_weak_axis():
    euler = math.pi**2 * E * SIDE / (2 * L) ** 2
    result = run(cantilever(on_tip(y=-1.152 * euler) | {"steps": 20}, tip=(0, L, 0)))
    assert np.abs(moved(result, directions="xz")) == approx([0, 0.593 * L], abs=0.01 * L)  # The elastica at 60 degrees


def test_a_tripod_of_pinned_bars():
    feet = {f"f{n}": [L * math.cos(n * math.tau / 3), 0, L * math.sin(n * math.tau / 3)] for n in range(3)}
    table = cantilever(on_tip(y=-3000.0)) | {
        "nodes": feet | {"tip": [0, L, 0]},
        "supports": dict.fromkeys(feet, "pinned"),
    }
    table["members"] = {foot: {"nodes": [foot, "tip"], "section": "rod", "releases": ["start", "end"]} for foot in feet}
    result = run(table, FIRST_ORDER)
    assert result.section_forces("f1", "middle")["axial"][-1] == approx(-1000 * math.sqrt(2))
    assert result.displacement("tip", "-y")[-1] == approx(2000 * math.sqrt(2) * L / E / AREA, rel=1e-3)


def test_a_release_frees_both_moments_and_keeps_the_torque():
    table = cantilever(apply({"member": "rod", "y": -1, "z": 2}, {"node": "tip", "rx": 1e4}), releases=["start"])
    result = run(table, FIRST_ORDER, {"supports.tip": "pinned"})
    assert [result.reaction("root", way)[-1] for way in SIX[1:]] == approx([L / 2, -L, -1e4, 0, 0], abs=1e-2)
    assert result.displacement("tip", "rx")[-1] == approx(1e4 * L / GJ, rel=1e-3)


def odd_frame(*stages):
    table = cantilever(*stages, tip=(900, 500, -700), offsets=[[20, 90, -40], [-60, 10, 80]], roll=0.4, elements=2)
    table["nodes"]["far"] = [1500, 100, 600]
    table["members"]["on"] = {
        "nodes": ["tip", "far"],
        "section": "rod",
        "elements": 1,
        "releases": ["end"],
        "offsets": [0, 100],
    }
    springs = {way: {"stiffness": 300.0} for way in "xyz"} | {way: {"stiffness": 3e8} for way in SIX[3:]}
    return table | {"supports": {"root": "fixed", "far": springs | {"offset": [150, -200, 100]}}}


@pytest.mark.parametrize("shear", [{}, {"shear_area": 2000, "G": 1e4}])
def test_the_tangent_is_the_symmetric_slope_of_the_forces(shear):
    table = odd_frame(on_tip(y=1.0))
    table["sections"]["rod"] = BAR | shear
    del table["members"]["on"]["releases"]  # A rigid pin would hide the rest.
    mesh = build_mesh(fb.load(table))
    system, real = build_system(mesh, True), real_dofs(mesh)
    size = np.where(system.vectors.scaling == 1, 100.0, 0.5)[real]
    for seed in range(3):
        system.vectors.u[real] += size * np.random.default_rng(seed).standard_normal(real.size)
        tangent = _matrix(mesh, system).toarray()
    slope = np.zeros(tangent.shape)
    for column, (dof, step) in enumerate(zip(real, 1e-6 * size, strict=True)):
        for move, share in ((1, 0.5), (-2, -0.5), (1, 0.0)):
            system.vectors.u[dof] += move * step
            _matrix(mesh, system)
            slope[:, column] += share * system.vectors.internal[real] / step
    scale = np.sqrt(np.outer(*[np.abs(tangent.diagonal())] * 2))
    assert np.abs(((slope + slope.T) / 2 - tangent) / scale).max() < 1e-6


def test_arms_and_springs_turn_with_their_nodes():
    """Far from where it began, the structure still balances its loads and stores their work."""
    loads = {"member": "rod", "y": -900, "z": 700}, {"node": "tip", "x": -8e5, "ry": 3e8}
    result = run(odd_frame(apply(*loads, steps=100)))
    assert np.abs(moved(result, directions=SIX[3:])).max() > 0.5
    assert result.energy()["external"][-1] == approx(result.energy()["internal"][-1], rel=1e-3)
    assert out_of_balance(result._mesh, result._solution) < 1e-5


def test_periods_and_a_sudden_load_sideways():
    weight, kick = 9806.65, 10.0
    sudden = {"control": "dynamic", "node": "tip", "direction": "z", "target": kick, "removal_time": 0, "damping": 0}
    result = run(cantilever(on_tip(y=-weight), sudden, tip=(0, L, 0)), FIRST_ORDER)
    stiffness = 3 * E * np.array([SIDE, INERTIA]) / L**3
    modes = result.modes(2)
    assert modes["period"] == approx(math.tau / np.sqrt(stiffness), rel=1e-6)
    assert modes["shape"]["tip"][:, :3] == approx(np.array([[0, 0, 1], [1, 0, 0]]), abs=1e-6)
    assert result.curve["displacement"].max() == approx(2 * kick / stiffness[0], rel=0.01)


def test_a_prop_is_removed():
    table = cantilever(apply({"member": "rod", "y": -1, "z": 1}), {"control": "load", "remove": ["prop"]})
    table["nodes"]["foot"], table["supports"]["foot"] = [L, -900, 700], "fixed"
    table["members"]["prop"] = {"nodes": ["foot", "tip"], "section": "rod", "offsets": [0, 100]}
    result = run(table, FIRST_ORDER)
    assert moved(result) == approx([0, -(L**4) / 8 / EI, L**4 / 8 / (E * SIDE)], abs=1e-5)
    assert result.summary["warnings"] == []
