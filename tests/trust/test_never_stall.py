"""Hard beams end as completed or collapsed, in equilibrium at every step, with no setting touched."""

import math
from pathlib import Path

import numpy as np
import pytest
from builders import events, ready, run
from pytest import approx

import fiberbeam as fb
from validation import population
from validation.random_beams import VARIANTS, random_beam

SPAN, TARGET = 6000, 700
TOP, BOTTOM = ready("su_b2")["sections"]["beam"]["bars"]
NO_STIRRUPS = {"sections.beam.stirrups": None}
BRITTLE = {"materials.bar": {"type": "rebar", "fy": 500, "fu": 510, "eps_u": 0.015}}


def springs(axial, rotation):
    return {"beam.axial": {"stiffness": axial}, "beam.rotation": {"stiffness": rotation}}


def ended(changes):
    """Specimen B2 with changes, after checking its status, and its statics in the deformed shape."""
    result = run(ready("su_b2"), changes)
    summary, load = result.summary, result.curve["load"]
    assert summary["status"] in ("completed", "collapsed"), summary["message"]
    if summary["status"] == "completed":
        assert result.curve["displacement"][-1] == approx(TARGET)
    assert summary["max_residual"] <= 1e-6
    left, right = ({way: result.reaction(node, way) for way in ("x", "y", "rz")} for node in ("left", "right"))
    small = 1e-4 * load.max()
    assert left["y"] + right["y"] == approx(load, abs=small)
    assert left["x"] + right["x"] == approx(0, abs=small)
    if "beam.pattern" not in changes:
        start, middle, end = (result.displacement(node, "x") for node in ("left", "middle", "right"))
        moment = left["rz"] + right["rz"] + right["y"] * (SPAN + end - start) - load * (SPAN / 2 + middle - start)
        assert moment == approx(0, abs=small * SPAN)
    return result


def test_a_plain_beam_arches_and_then_falls():
    result = ended({"sections.beam.bars": [], **NO_STIRRUPS})
    peak = result.summary["first_peak"]
    assert result.summary["status"] == "collapsed"
    # Its line of thrust cannot rise by more than the depth that the deflection leaves.
    assert 0 < peak["load"] < 4 * peak["thrust"] * (300 - peak["displacement"]) / 5450


def test_a_plain_beam_without_restraint_falls_when_it_cracks():
    result = ended({"sections.beam.bars": [], **NO_STIRRUPS, **springs(0, 0)})
    assert result.summary["status"] == "collapsed"
    assert events(result, "cracking")


@pytest.mark.parametrize("layer", [TOP, BOTTOM], ids=["top", "bottom"])
def test_one_layer_of_bars(layer):
    assert events(ended({"sections.beam.bars": [layer], **NO_STIRRUPS}), "yield")


@pytest.mark.parametrize("stirrups", [{}, NO_STIRRUPS], ids=["confined", "unconfined"])
def test_80_mpa_concrete(stirrups):
    result = ended({"materials.concrete.fc": 80, **stirrups})
    assert events(result, "crushing")
    assert events(result, "catenary")


def test_brittle_steel_breaks_until_the_beam_falls():
    result = ended(BRITTLE)
    assert result.summary["status"] == "collapsed"
    assert len(events(result, "fracture")) >= 2


@pytest.mark.parametrize(("axial", "rotation"), [(0, 0), (0, 1e21), (1e15, 0), (1e15, 1e21), (1e-3, 1e-3)])
def test_zero_and_huge_springs(axial, rotation):
    result = ended(springs(axial, rotation))
    load = result.curve["load"].max()
    assert events(result, "yield")
    if axial < 1:
        assert result.curve["thrust"] == approx(0, abs=1e-4 * load)
    else:
        assert result.displacement("left", "x") == approx(0, abs=0.01)
    if rotation < 1:
        assert result.reaction("left", "rz") == approx(0, abs=1e-4 * load * SPAN)
    else:
        assert result.displacement("left", "rz") == approx(0, abs=1e-4)


def test_wide_gaps_carry_nothing_until_they_close():
    result = ended({"beam.axial.gap": 20, "beam.rotation.gap": 0.05})
    gap = np.abs(result.displacement("right", "x") - result.displacement("left", "x")) < 2 * 20 - 0.01
    assert result.curve["thrust"][gap] == approx(0, abs=1e-4 * result.curve["load"].max())
    assert result.curve["thrust"].min() < -10e3


def test_unequal_ends():
    result = ended({"beam.right": {"axial": {"stiffness": 2e4, "gap": 3}, "rotation": "free", "end_stub": 0}})
    step = round(result.summary["first_peak"]["step"])
    assert result.reaction("left", "y")[step] > 1.1 * result.reaction("right", "y")[step]


def test_uniform_load(su_b2):
    # Hinges at the ends and the middle carry twice as much spread load as point load.
    peak = ended({"beam.pattern": "uniform"}).summary["first_peak"]["load"]
    assert peak == approx(2 * su_b2.summary["first_peak"]["load"], rel=0.2)


def test_a_symmetric_beam_breaks_on_one_side_first_and_goes_on():
    result = ended({"materials.bar": {"type": "rebar", "fy": 340, "fu": 535, "eps_u": 0.12}})
    first, *later = events(result, "fracture")
    step, tilt = int(first["step"]), np.abs(result.displacement("middle", "rz"))
    assert tilt[step + 1] > 0.01 + tilt[step]
    assert result.curve["load"][step + 1] < first["load"]
    assert result.curve["displacement"][-1] > first["displacement"] + 50
    assert all(not math.isclose(event["step"], first["step"]) for event in later)


@pytest.mark.parametrize(("seed", "variant"), list(enumerate(VARIANTS, start=1000)))
def test_a_random_beam_of_each_variant(seed, variant):
    assert population.fault(fb.run(random_beam(seed, variant))) is None


def test_a_seed_always_gives_the_same_beam_and_every_variant_changes_it():
    assert random_beam(7) == random_beam(7)
    beams = [random_beam(7, variant) for variant in VARIANTS] + [random_beam(8)]
    assert len({repr((beam.materials, beam.sections, beam.beam)) for beam in beams}) == len(beams)


def test_the_population_command_counts_and_names_a_stall(capsys, monkeypatch):
    arguments = ["--seeds", "2", "--first", "5", "--variant", "ordinary"]
    assert population.main(arguments) == 0
    assert "2 of 2 ran to their end" in capsys.readouterr().out

    result = fb.run(random_beam(5))
    result.summary.update(status="stalled", message="The solver gave up.")
    monkeypatch.setattr(fb, "run", lambda model: result)
    assert population.main(arguments) == 1
    assert "seed 6: The solver gave up." in capsys.readouterr().out


def test_a_load_that_the_reactions_miss_is_a_fault():
    result = fb.run(random_beam(5))
    result.curve["load"] = 1.001 * result.curve["load"]
    assert "reactions miss" in population.fault(result)


def test_unregularised_crushing_on_a_fine_mesh_snaps_and_goes_on():
    model = fb.load(Path(__file__).parents[2] / "models" / "beam_f2.toml", {"materials.steel.fy": 360})
    summary = fb.run(model).summary
    assert summary["status"] == "completed"
    assert summary["final"]["load"] < summary["first_peak"]["load"] / 2


def test_a_beam_that_has_torn_and_lost_its_load_has_collapsed():
    result = fb.run(random_beam(5, "uniform load"))
    assert result.summary["status"] == "collapsed"
    assert abs(result.curve["load"][-1]) < 0.01 * result.curve["load"].max()
