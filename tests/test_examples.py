"""The examples run and agree with hand calculations."""

import math
import re
import runpy

from builders import ROOT
from pytest import approx


def example(name):
    return runpy.run_path(str(ROOT / "examples" / f"{name}.py"))


def test_restraint_raises_the_peak_above_the_plastic_mechanism():
    peaks = list(example("restraint_study")["peaks"].values())
    loads, thrusts = ([peak[key] for peak in peaks] for key in ("load", "thrust"))
    assert loads == sorted(loads) and thrusts == sorted(thrusts)
    # Four hinges in two clear spans, with the bars between yield and their strength.
    mechanism = 4 * (3 * math.pi * 7**2) * (273 - 27) / 2725
    assert 340 * mechanism < loads[0] < 535 * mechanism
    assert thrusts[0] == approx(0, abs=10)


def test_the_column_reaches_its_hand_calculated_strength():
    names = example("cyclic_column")
    result, gravity = names["result"], names["GRAVITY"]
    # Both layers of bars yield, so a stress block carries the axial load.
    moment = 3 * math.pi * 10**2 * 450 * 300 + gravity * (200 - gravity / (0.85 * 32 * 400) / 2)
    assert result.summary["status"] == "completed"
    assert result.reaction("base", "rz").max() == approx(moment, rel=0.1)
    assert 0 < names["slip_share"] < 1


def test_the_hinge_has_yielded_and_carries_the_thrust():
    names = example("inside_a_hinge")
    step, fibers = names["step"], names["fibers"]
    assert -names["forces"]["axial"][step] == approx(names["result"].curve["thrust"][step], rel=0.02)
    assert fibers.stress[step, names["bars"] & (fibers.depth > 150)] >= 340


def test_the_office_frame_carries_its_hand_calculated_mechanism_load():
    names = example("column_loss_study")
    verdict, pushdown = names["assessment"].summary, names["assessment"].results["pushdown"]
    # Each beam has a hinge of five bars and one of three. Arching and hardening add to this, but do not double it.
    hinges = 8 * math.pi * 11**2 * 500 * 440
    mechanism = 3 * hinges * (1 / 5500 + 1 / 4500)
    assert 2 * mechanism < pushdown.curve["load"].max() < 4 * mechanism  # A spread load moves half as far.
    assert verdict["survives"]
    assert names["margins"]["C1"] == approx(pushdown.summary["removal"]["margin"])
    assert names["weakest"] == "A1"
    assert names["stronger"].summary["removal"]["margin"] > names["margins"]["A1"]


def test_a_beam_with_shape_memory_bars_comes_back():
    names = runpy.run_path(str(ROOT / "examples" / "own_law.py"), run_name="__main__")
    own, steel = names["results"].values()
    # The bars yield under a stress block, and then harden a little.
    load = 400 * 400 * (350 - 400 * 400 / (0.85 * 40 * 250) / 2) / 1000
    assert next(one["load"] for one in own.summary["events"] if one["kind"] == "yield") == approx(load, rel=0.05)
    assert names["left_over"](own) < 5 and names["left_over"](steel) > 30


def test_every_example_is_run_by_a_test():
    tests = [path.read_text(encoding="utf-8") for path in ROOT.glob("tests/**/test_*.py")]
    for path in ROOT.glob("examples/*.py"):
        assert any(re.search(rf'example\("{path.stem}"\)|run_path.*\b{path.name}', test) for test in tests), path.name
