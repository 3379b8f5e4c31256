"""A run warns of a mesh that is too coarse, and of forces or energy that do not balance."""

import numpy as np
import pytest
from builders import (
    EI,
    FIRST_ORDER,
    FY,
    PLASTIC_MOMENT,
    PLATE,
    L,
    apply,
    cantilever,
    concrete,
    push,
    ready,
    run,
    with_stirrups,
)
from pytest import approx

from fiberbeam.results.self_checks import balance

CLAMPED = {"supports.tip": "fixed"}


def doubts(result):
    return " ".join(result.summary["warnings"])


@pytest.mark.parametrize("elements", [1, 2, 3, 4, 8, 20, None])
def test_a_clamped_beam_collapses_at_its_plastic_load_or_warns(elements):
    load = 16 * PLASTIC_MOMENT / L**2
    result = run(cantilever(apply({"member": "rod", "y": -10 * load}), elements=elements), PLATE, FIRST_ORDER, CLAMPED)
    carried = 2 * result.reaction("root", "y")[-1] / L / load
    if elements in (20, None):
        assert carried == approx(1, abs=0.02) and "elements" not in doubts(result)
    else:
        assert carried > 0.95
        assert carried < 1.05 or "members.rod.elements" in doubts(result)


@pytest.mark.parametrize(("share", "warned"), [(0.6, False), (1.15, True)])
@pytest.mark.parametrize("load", [{"y": -2 * PLASTIC_MOMENT / L**2}, {"x": -FY * 100 * 200 / L}])
def test_one_element_is_doubted_only_beyond_its_strength(load, share, warned):
    table = cantilever(apply({"member": "rod"} | {key: share * value for key, value in load.items()}), elements=1)
    assert ("strength is overstated" in doubts(run(table, PLATE, FIRST_ORDER))) == warned


@pytest.mark.parametrize(("load", "warned"), [(50, False), (500, True)])
def test_concrete_in_one_element(load, warned):
    table = cantilever(apply({"member": "rod", "y": -load}), elements=1) | with_stirrups(concrete())
    one_element = {"analysis.regularize": False}  # Regularisation would add elements for the hinges.
    assert ("strength is overstated" in doubts(run(table, CLAMPED, one_element))) == warned


@pytest.mark.parametrize("elements", [1, 2, None])
@pytest.mark.parametrize(("ends", "times"), [({"y": "fixed"}, 1), ({"y": "fixed", "rz": "fixed"}, 4)])
def test_a_strut_buckles_at_eulers_load_or_warns(elements, ends, times):
    supports = {"supports": {"root": ends | {"x": "fixed"}, "tip": ends}}
    result = run(cantilever(push("tip", "-x", 20), elements=elements), supports)
    right = result.curve["load"].max() == approx(times * np.pi**2 * EI / L**2, rel=0.03)
    assert (right and not doubts(result)) if elements is None else (right or "buckling load" in doubts(result))


def test_a_member_that_was_made_softer_says_so_if_that_matters():
    tie = {"nodes.far": [2 * L, 0], "members.tie": {"nodes": ["tip", "far"], "section": "limp"}}
    tie |= {"nodes.end": [3 * L, 0], "members.link": {"nodes": ["far", "end"], "section": "rod"}}
    limp = {"sections.limp": {"type": "elastic", "E": 1, "area": 1, "inertia": 1}, "sections.rod.E": 2e11}
    assert "members.rod.section" in doubts(run(cantilever(apply({"node": "tip", "x": 1})), tie, limp, FIRST_ORDER))


@pytest.mark.parametrize(
    ("array", "words"), [("reactions", "out of balance"), ("u", "out of balance"), ("strain", "work of the loads")]
)
def test_a_history_that_is_spoilt_is_found_out(array, words):
    result = run(cantilever(apply({"node": "tip", "x": -1e5, "y": -3e4}, steps=10)))
    assert not doubts(result)
    getattr(result._solution.history, array)[:] *= 1.05
    assert words in " ".join(balance.warnings(result._mesh, result._solution))


@pytest.mark.parametrize("change", [0.7, 1.3])
def test_a_swing_that_gains_or_loses_energy_is_found_out(change):
    result = run(cantilever(apply({"member": "rod", "y": -1}, control="dynamic")))
    assert not doubts(result)
    result._solution.history.strain[:] *= change
    assert "work of the loads" in " ".join(balance.warnings(result._mesh, result._solution))


@pytest.mark.parametrize("name", ["su_b2", "lee_frame", "williams_toggle"])
def test_snaps_and_fractures_raise_no_alarm(name):
    result = run(ready(name))
    assert list(balance.warnings(result._mesh, result._solution)) == []
