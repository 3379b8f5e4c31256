"""Steel sections, shaking, imposed strain, prestress and combinations, on a cantilever that points along z."""

import math

import numpy as np
import pytest
from pytest import approx

import fiberbeam as fb

MATERIALS = {
    "steel": {"type": "bilinear_steel", "fy": 355},
    "stone": {"type": "elastic", "E": 30000},
    "wire": {"type": "elastic", "E": 195000},
}
PLATES = {"height": 400, "width": 200, "flange_thickness": 15, "web_thickness": 10, "material": "steel"}
GIRDER, BLOCK = {"type": "i_section", **PLATES}, {"type": "rectangle", "width": 300, "height": 600, "material": "stone"}
ELASTIC = {"type": "elastic", "E": 30000, "area": 150000, "inertia": 3.125e9, "inertia_side": 1.125e9}
SIDEWAYS = (30 * 200**3 + 370 * 10**3) / 12
# By the program sectionproperties 3.10, with triangles of 6 mm^2. The formulas for thin walls are 2 % from these.
J_OF_GIRDER, J_OF_BOX = 564_458, 213_593_741


def cantilever(section, *stages, **more):
    return {
        "analysis": {"geometry": "linear"}, "materials": MATERIALS, "sections": {"main": section},
        "nodes": {"a": [0, 0, 0], "b": [0, 0, 3000]}, "supports": {"a": "fixed"},
        "members": {"ab": {"nodes": ["a", "b"], "section": "main"}},
        "stages": [{"control": "load", "loads": stage} if isinstance(stage, list) else stage for stage in stages],
    } | more  # fmt: skip


@pytest.mark.parametrize(
    ("section", "axis", "rigidity"),
    [
        (GIRDER, "ry", 2e5 * SIDEWAYS),
        (GIRDER, "rz", 2e5 / 2.6 * J_OF_GIRDER),
        ({"type": "box", **PLATES}, "ry", 2e5 * (400 * 200**3 - 370 * 180**3) / 12),
        ({"type": "box", **PLATES}, "rz", 2e5 / 2.6 * J_OF_BOX),
        (
            {"type": "composite", "parts": [{"shape": BLOCK}, {"shape": GIRDER, "top": 100}]},
            "ry",
            4.05e13 + 1.7e5 * SIDEWAYS,
        ),
    ],
)
def test_stiffness_sideways_and_in_twist(section, axis, rigidity):
    result = fb.run(cantilever(section, [{"node": "b", axis: 1e5}]))
    assert result.displacement("b", axis)[-1] == approx(1e5 * 3000 / rigidity, rel=0.003)


def test_an_i_section_has_its_plastic_moment_about_the_weak_axis():
    result = fb.run(cantilever(GIRDER, {"control": "displacement", "node": "b", "direction": "x", "target": 500}))
    assert abs(result.reaction("a", "ry")[-1]) == approx(355 * (15 * 200**2 / 2 + 370 * 10**2 / 4), rel=0.015)


def test_the_ground_shakes_two_ways_at_once(tmp_path):
    grounds = [{"direction": way, "times": [0, 0.5], "accelerations": [1000, 1000]} for way in "xy"]
    stage = {"control": "dynamic", "node": "b", "direction": "-x", "damping": 0, "ground": grounds}
    result = fb.run(model := cantilever(ELASTIC, stage, masses={"b": 20}))
    stiffness = 3 * 30000 * np.array([1.125e9, 3.125e9]) / 3000**3
    assert fb.modes(model, 2)["period"] == approx(2 * math.pi * np.sqrt(20 / stiffness), rel=1e-3)
    assert [result.displacement("b", way).max() for way in ("-x", "-y")] == approx(4e4 / stiffness, rel=0.005)
    assert result.summary["max_load"]["load"] == approx(4e4, rel=0.005) and not result.summary["warnings"]
    result.write(tmp_path, save=True, vtk=False)
    assert np.array_equal(fb.load_result(tmp_path).energy()["external"], result.energy()["external"])


def test_prestress_off_the_centre_line_bends_it_both_ways_and_heat_adds_to_that():
    section = BLOCK | {"bars": [{"depth": 500, "area": 1000, "across": [50], "material": "wire", "prestress": 1000}]}
    result = fb.run(cantilever(section, [{"member": "ab", "strain": 3e-4, "curvature": 1e-6}]))
    force = 1e6 / (1 + 6500 * (1 / 180000 + 200**2 / 5.4e9 + 50**2 / 1.35e9))
    moved = [result.displacement("b", way)[-1] for way in "xyz"]
    by_prestress = -force / 30000 * np.array([50 / 1.35e9 * 3000**2 / 2, 200 / 5.4e9 * 3000**2 / 2, 3000 / 180000])
    assert np.subtract(moved, [0, 1e-6 * 3000**2 / 2, 3e-4 * 3000]) == approx(by_prestress, rel=0.003)
    fibers = result.fibers("ab", "middle")
    assert fibers.stress[-1, fibers.part == "bars"] == approx(force / 1000, rel=0.001)


def test_an_envelope_has_all_six_forces(tmp_path):
    cases = {"wind": [{"member": "ab", "x": 2}, {"node": "b", "rz": 1e6}]}
    model = cantilever(ELASTIC, load_cases=cases, combinations={"east": {"wind": 1.5}, "west": {"wind": -1}})
    study = fb.envelope(model, workers=1)
    forces = study.summary["members"]["ab"]
    assert forces["side_moment"]["max"] - forces["side_moment"]["min"] == approx(2.5 * 3000**2)
    assert forces["torque"]["max"] - forces["torque"]["min"] == approx(2.5e6)
    study.write(tmp_path)
