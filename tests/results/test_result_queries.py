"""What can be asked of a result."""

import json

import numpy as np
import pytest
from builders import EA, EI, FIRST_ORDER, PLATE, PLATE_EI, L, apply, cantilever, concrete, events, push, run
from pytest import approx

import fiberbeam as fb


@pytest.fixture(scope="module")
def broken():
    """A cantilever bent until its bottom bars break, then bent back until its concrete crushes."""
    result = run(cantilever(push("tip", "y", [450, -300])) | concrete())
    assert events(result, "fracture") and events(result, "crushing")
    return result


def test_section_forces_have_the_documented_signs():
    result = run(cantilever(apply({"node": "tip", "x": 500, "y": -100})), FIRST_ORDER)
    at = result.section_forces("rod", "0.7 m")
    expected = {"axial": 500, "shear": 100, "moment": -100 * 1300, "strain": 500 / EA, "curvature": -100 * 1300 / EI}
    assert {key: at[key][-1] for key in expected} == approx(expected)
    assert result.section_forces("rod")["moment"].shape == (result.summary["steps"] + 1, result.summary["sections"])


def test_section_forces_between_sections_follow_a_member_load():
    table = cantilever(apply({"member": "rod", "y": -2}))
    result = run(table, FIRST_ORDER, {"supports": {"root": "pinned", "tip": "roller"}})
    assert result.section_forces("rod", "middle")["moment"][-1] == approx(2 * L**2 / 8, rel=0.002)


def test_fiber_stresses_are_m_y_over_i():
    fibers = run(cantilever(apply({"node": "tip", "y": -1000})), PLATE, FIRST_ORDER).fibers("rod", "start")
    assert fibers.area.sum() == approx(100 * 200)
    assert fibers.strain[-1] == approx(1000 * L * (100 - fibers.depth) / PLATE_EI, rel=2e-4)
    assert fibers.stress == approx(200000 * fibers.strain)


def assert_fibers_sum_to(fibers, forces):
    force = fibers.stress * fibers.area
    size = np.abs(force).sum(axis=1).max()
    assert force.sum(axis=1) == approx(forces["axial"], abs=1e-8 * size)
    assert force @ (fibers.depth - 150) == approx(forces["moment"], abs=1e-8 * size * 150)


@pytest.mark.parametrize("place", ["start", "middle", "end"])
def test_fibers_sum_to_the_section_forces(su_b2, broken, place):
    for result, member in ((su_b2, "left"), (su_b2, "right"), (broken, "rod")):
        fibers = result.fibers(member, place)
        assert_fibers_sum_to(fibers, result.section_forces(member, fibers.position))


@pytest.mark.parametrize("member", ["left", "right"])
@pytest.mark.parametrize("place", ["start", "end"])
def test_a_joints_fibers_sum_to_its_forces(su_b2, member, place):
    joint = su_b2.joint(member, place)
    assert_fibers_sum_to(joint["fibers"], joint)


def test_damage_is_sparse_never_heals_and_marks_the_broken_bar(broken):
    damage, fibers = broken.damage("rod"), broken.fibers("rod", "start")
    dense = damage.todense()
    assert damage.density < 0.2
    assert dense.min() == 0 and dense.max() == 1
    assert (np.diff(dense, axis=0) >= 0).all()
    assert dense[:, 0] == approx(fibers.damage)
    fracture = events(broken, "fracture")[0]
    there, step = broken.fibers("rod", fracture["position"]), int(fracture["step"])
    (bar,) = np.flatnonzero((there.part == "bars") & np.isclose(there.depth, fracture["depth"]))
    assert there.stress[step, bar] > 450
    assert (there.damage[step + 1 :, bar] == 1).all() and not there.stress[step + 1 :, bar].any()


def test_an_elastic_member_has_no_damage():
    assert run(cantilever(push("tip", "y", 1))).damage("rod").nnz == 0


def test_work_done_is_the_strain_energy_of_the_beam_tables():
    energy = run(cantilever(apply({"member": "rod", "y": -2}), elements=40), FIRST_ORDER).energy()
    assert energy["external"][-1] == approx(2**2 * L**5 / (40 * EI), rel=1e-5)
    assert energy["internal"] == approx(energy["external"])


def test_energy_balances_in_large_movements_with_held_loads_on_offsets():
    table = cantilever(
        apply({"member": "rod", "y": -2 * EI / L**3}, steps=50), push("tip", "y", 900), offsets=[200, 600]
    )
    energy = run(table).energy()
    assert energy["internal"] == approx(energy["external"], abs=1e-3 * energy["external"].max())


def test_b2_balances_energy_until_a_bar_breaks(su_b2):
    energy, curve = su_b2.energy(), su_b2.curve
    whole = slice(0, int(min((event["step"] for event in events(su_b2, "fracture")), default=su_b2.summary["steps"])))
    assert energy["external"][-1] == approx(np.trapezoid(curve["load"], curve["displacement"]))
    assert energy["internal"][whole] == approx(energy["external"][whole], abs=0.005 * energy["external"][whole].max())


def test_the_stiffness_of_one_element_is_the_textbook_matrix():
    result = run(cantilever(push("tip", "y", 1, steps=2), elements=1), FIRST_ORDER)
    rows = [result.stiffness_row("tip", direction) for direction in ("x", "y", "rz")]
    expected = [[EA / L, 0, 0], [0, 12 * EI / L**3, -6 * EI / L**2], [0, -6 * EI / L**2, 4 * EI / L]]
    assert result.stiffness(0).toarray()[np.ix_(rows, rows)] == approx(np.array(expected), abs=1e-3, rel=1e-6)
    assert result.stiffness().todense()[-1] == approx(result.stiffness(-1).toarray())
    assert result.stiffness_row("root", "y") is None


def test_the_tangent_gives_the_slope_of_a_nonlinear_curve():
    result = run(cantilever(push("tip", "-y", 300)), PLATE, {"materials.steel.hardening": 0.05})
    row, slope = result.stiffness_row("tip", "y"), np.gradient(result.curve["load"], result.curve["displacement"])
    assert slope[-20] < 0.2 * slope[0]
    assert 1 / np.linalg.inv(result.stiffness(-20).toarray())[row, row] == approx(slope[-20], rel=0.02)


def test_the_summary_is_plain_json(su_b2):
    assert json.loads(json.dumps(su_b2.summary, allow_nan=False)) == su_b2.summary


@pytest.mark.parametrize(
    ("ask", "right_name"),
    [
        (lambda result: result.displacement("centre", "y"), "middle"),
        (lambda result: result.displacement("middle", "z"), "rz"),
        (lambda result: result.reaction("middle", "y"), "right"),
        (lambda result: result.section_forces("beam"), "left"),
        (lambda result: result.section_forces("left")["torque"], "moment"),
        (lambda result: result.fibers("left", "top"), "start"),
        (lambda result: result.joint("left", "middle"), "150, 2875"),
        (lambda result: result.damage("beam"), "left"),
        (lambda result: result.stiffness_row("centre", "y"), "middle"),
        (lambda result: result.curve["force"], "load"),
        (lambda result: result.summary["peak"], "first_peak"),
    ],
)
def test_a_wrong_name_lists_the_right_ones(su_b2, ask, right_name):
    with pytest.raises(fb.UnknownNameError, match=right_name):
        ask(su_b2)


def test_a_place_or_step_out_of_range_gives_the_range(su_b2):
    with pytest.raises(ValueError, match="150 to 2875"):
        su_b2.fibers("left", 100)
    with pytest.raises(IndexError, match=f"0 to {su_b2.summary['steps']}"):
        su_b2.stiffness(10**6)


@pytest.mark.parametrize("elements", [1, 2])
def test_few_elements_still_give_the_moments_of_a_member_load(elements):
    table = cantilever(apply({"member": "rod", "y": -2}), elements=elements)
    result = run(table, FIRST_ORDER, {"supports": {"root": "pinned", "tip": "roller"}})
    moments = [result.section_forces("rod", at)["moment"][-1] for at in ("start", L / 4, "middle")]
    assert moments == approx([0, 3 * 2 * L**2 / 32, 2 * L**2 / 8], abs=1)


def test_the_start_of_a_member_is_its_face_and_not_mansours_stub():
    table = cantilever(push("tip", "-y", 200), offsets=[200, 0]) | concrete()
    assert run(table, {"analysis.strain_penetration": "mansour"}).fibers("rod", "start").damage.max() > 0
