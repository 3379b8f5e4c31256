"""The answer holds still on a finer mesh and with shorter steps, and does so because of regularisation."""

import numpy as np
import pytest
from builders import events, ready, run
from pytest import approx

import fiberbeam as fb
from fiberbeam.runner import analyse
from validation.random_beams import random_beam


def figures(result):
    """First peak, first fracture and work, found without the mesh check."""
    work = np.trapezoid(result.curve["load"], result.curve["displacement"])
    return result.summary["first_peak"]["load"], events(result, "fracture")[0]["displacement"], work


@pytest.mark.parametrize(("seed", "refine"), [(1, 1), (2, 1), (3, 1), (3, 3)])
def test_a_finer_mesh_and_half_steps_give_the_same_answer(seed, refine):
    model = fb.load(random_beam(seed), {"materials.bar.eps_u": 0.06, "analysis.refine": refine})
    given, halved = fb.run(model), analyse(model, step_scale=0.5)
    refined = run(model, {"analysis.refine": 4 * refine})
    assert refined.summary["sections"] >= 3 * given.summary["sections"]
    assert halved.summary["steps"] >= 1.5 * given.summary["steps"]
    for other in (refined, halved):
        assert other.summary["status"] == given.summary["status"] != "stalled"
        for found, expected, tolerance in zip(figures(other), figures(given), (0.02, 0.05, 0.10), strict=True):
            assert found == approx(expected, rel=tolerance)


def test_without_regularisation_a_finer_mesh_is_more_brittle_and_the_check_says_so():
    local = {"analysis.regularize": False, "analysis.strain_penetration": False, "materials.concrete.wc": 12}
    check = fb.mesh_check(fb.load(ready("su_b2"), local))
    given, refined = (figures(check.results[name])[1] for name in ("as_given", "refined"))
    assert refined < 0.95 * given
    assert not check.passed
    assert check.summary["verdict"] == "drifts"
    assert f"the first fracture changes by {refined / given - 1:+.1%} on the finer mesh" in check.summary["message"]
    assert "5% MISS" in check.table()


@pytest.mark.parametrize("seed", [0, 14, 19])
def test_a_plain_beam_finds_its_arch_on_a_fine_mesh(seed):
    coarse, fine = (run(random_beam(seed, "plain"), {"analysis.refine": n}).summary["first_peak"] for n in (1, 2))
    assert fine["load"] == pytest.approx(coarse["load"], rel=0.02)


def test_no_tie_survives_where_both_layers_have_broken_side_by_side():
    for refine in (1, 2):
        assert run(random_beam(1, "zero springs"), {"analysis.refine": refine}).summary["status"] == "collapsed"
