"""Ways of writing the same structure that must not change the answer."""

import cmath

import numpy as np
import pytest
from builders import EI, L, apply, cantilever, concrete, events, load_at, push, run, with_stirrups
from pytest import approx

MARKS = np.arange(10, 401, 10.0)


def unequal_spans():
    """Loaded off centre, so that no tie between two hinges is left for rounding to break."""
    return with_stirrups(concrete()) | {
        "nodes": {"a": [0, 0], "b": [1700, 0], "c": [4000, 0]},
        "members": {
            "ab": {"nodes": ["a", "b"], "section": "rod", "offsets": [150, 0]},
            "bc": {"nodes": ["b", "c"], "section": "rod", "offsets": [0, 100]},
        },
        "supports": {"a": "fixed", "c": {"x": {"stiffness": 2e5, "gap": 1}, "y": "fixed", "rz": "fixed"}},
        "stages": [push("b", "-y", 400)],
    }


def reordered(table):
    table["sections"]["rod"]["bars"].reverse()
    return table | {key: dict(reversed(table[key].items())) for key in ("nodes", "supports", "materials")}


def one_member_reversed(table):
    """The top face is on a member's left, so the bars are turned over with it."""
    rod = table["sections"]["rod"]
    table["sections"]["over"] = rod | {"bars": [bars | {"depth": 300 - bars["depth"]} for bars in rod["bars"]]}
    table["members"]["bc"] = {"nodes": ["c", "b"], "section": "over", "offsets": [100, 0]}
    return table


def moved(table):
    return table | {"nodes": {name: [x - 7e4, y + 3e4] for name, (x, y) in table["nodes"].items()}}


def stood_upright(table):
    table["supports"]["c"] = {"x": "fixed", "y": table["supports"]["c"]["x"], "rz": "fixed"}
    return table | {"nodes": {name: [0, x] for name, (x, _) in table["nodes"].items()}, "stages": [push("b", "x", 400)]}


@pytest.fixture(scope="module")
def original():
    return run(unequal_spans())


@pytest.mark.parametrize("rewrite", [reordered, one_member_reversed, moved, stood_upright])
def test_rewriting_a_concrete_beam_changes_nothing(original, rewrite):
    result = run(rewrite(unequal_spans()))
    assert events(original, "crushing") and events(original, "fracture")
    assert result.summary["status"] == original.summary["status"]
    # Rounding can change the step sizes, so the curves agree to the accuracy of a step.
    peak = original.curve["load"].max()
    assert load_at(result, MARKS) == approx(load_at(original, MARKS), abs=0.002 * peak, nan_ok=True)
    for kind in ("cracking", "yield", "crushing", "fracture"):
        first, expected = events(result, kind)[0], events(original, kind)[0]
        assert first["member"] == expected["member"]
        assert first["displacement"] == approx(expected["displacement"], rel=0.004)


@pytest.mark.parametrize("angle", [0.6, 2.0, -2.9])
def test_turning_a_model_turns_its_movements(angle):
    def tip(turn):
        end, force, line = L * turn, (-1 - 2j) * EI / L**2 * turn, -1j * EI / L**3 * turn
        loads = {"node": "tip", "x": force.real, "y": force.imag}, {"member": "rod", "x": line.real, "y": line.imag}
        result = run(cantilever(apply(*loads), offsets=[200, 300]), {"nodes.tip": [end.real, end.imag]})
        return complex(result.displacement("tip", "x")[-1], result.displacement("tip", "y")[-1]) / turn

    assert abs(tip(1)) > 0.3 * L
    assert tip(cmath.exp(1j * angle)) == approx(tip(1 + 0j), rel=1e-5)


@pytest.mark.parametrize("scale", [0.02, 50])
def test_a_scaled_model_has_the_same_stresses(scale):
    """Fracture energy gives concrete a real size effect, so here it has no tension and `wc` is scaled too."""

    def stress(s):
        beam = {"span": 4000 * s, "section": "rod", "axial": {"stiffness": 2e5 * s}, "rotation": "fixed"}
        changes = {"materials.concrete.ft": 0, "materials.concrete.wc": 4 * s, "beam.target": 120 * s}
        changes["analysis.shear"] = False  # Shear strength has a size effect too, which no input scales.
        return load_at(run(concrete(s) | {"beam": beam}, changes), MARKS[:11] * s) / s**2

    assert stress(scale) == approx(stress(1), rel=0.002)


def test_the_order_of_members_changes_nothing():
    table = unequal_spans()
    first, second = run(table), run(table | {"members": dict(reversed(table["members"].items()))})
    assert load_at(second, MARKS) == approx(load_at(first, MARKS), abs=0.002 * first.curve["load"].max())
