"""The worked values are those of the mento package's ACI 318-19 examples, which include a factor of 0.75."""

import math

import numpy as np
import pytest
from builders import apply, cantilever, concrete, push, ready, run
from pytest import approx

import fiberbeam as fb
from fiberbeam.codes.checks.webs import web

INCH = 25.4
MATERIALS = {"concrete": fb.Concrete(fc="4 ksi"), "bar": fb.BilinearSteel(fy="60 ksi", E=200_000)}
# The steel of the worked example, #4 at 6 in, at half the spacing: all of it counts only within d / 4.
STIRRUPS = fb.Stirrups(diameter=0.5 * INCH / math.sqrt(2), spacing=3 * INCH, material="bar")


def section(width, height, depth, diameter, stirrups=None):
    bars = fb.Bars(depth=depth * INCH, count=2, diameter=diameter * INCH, material="bar")
    return fb.Rectangle(width=width * INCH, height=height * INCH, material="concrete", bars=[bars], stirrups=stirrups)


def strength(shape, axial=0.0, moment=1.0):
    return float(web(shape, MATERIALS).strength(np.array(axial), np.array(moment)))


BEAM = section(10, 16, 13.8125, 0.375, STIRRUPS)


def test_worked_values():
    # The code's SI edition rounds 0.166 to 0.17, and 0.664 to 0.66.
    assert 0.75 * strength(BEAM) == approx(239.247e3, rel=0.01)
    assert 0.75 * strength(section(12, 7, 6, 0.5)) == approx(21.39e3, rel=0.01)


def test_tension_leaves_only_the_stirrups_and_compression_helps_up_to_a_cap():
    gross, area, fc = 160 * INCH**2, 138.125 * INCH**2, 27.579
    assert 0.75 * strength(BEAM, 1e6) == approx(180.956e3, rel=1e-4)
    assert strength(BEAM, -3 * gross) - strength(BEAM) == approx(0.5 * area)
    assert strength(BEAM, -20 * gross) - strength(BEAM, 1e6) == approx(0.42 * math.sqrt(fc) * area, rel=1e-4)


def test_a_flange_adds_nothing_and_hogging_takes_the_top_bars():
    bars = [*BEAM.bars, fb.Bars(depth=4 * INCH, count=2, diameter=0.375 * INCH, material="bar")]
    tee = fb.Tee(**dict(BEAM) | {"type": "tee", "bars": bars}, flange_width=1000, flange_thickness=120)
    assert strength(tee) == approx(strength(BEAM))
    assert strength(tee, moment=-1.0) == approx(strength(BEAM) * 12 / 13.8125)


@pytest.mark.parametrize(("length", "warned"), [(2000, False), (400, True)])
def test_a_short_cantilever_is_warned_of(length, warned):
    stirrups = {"diameter": 6, "spacing": 125, "material": "bar"}
    table = cantilever(push("tip", "-y", length / 100)) | concrete()
    summary = run(table, {"nodes.tip": [length, 0], "sections.rod.stirrups": stirrups}).summary
    by_concrete = 0.17 * math.sqrt(30) * 200 * 260
    by_stirrups = 2 * math.pi * 3**2 * 450 * 260 / 125
    assert summary["shear"]["ratio"] == approx(summary["max_load"]["load"] / (by_concrete + by_stirrups), rel=0.01)
    assert ["in member 'rod'" in text for text in summary["warnings"]] == [True] * 2 * warned  # It is deep, too.


def test_sections_without_stirrups_get_one_warning_and_lower_the_margin_within_limits():
    table = ready("frame")
    del table["sections"]["beam"]["stirrups"]
    assert run(table, {"removal.target": 150}).summary["removal"]["margin"] < 1
    # With the failure itself off, the code's check is all that is left to warn of it.
    summary = run(table, {"removal.target": 150, "analysis.shear": False}).summary
    (warning,) = summary["warnings"]
    assert "give stirrups in section 'beam'" in warning
    assert summary["removal"]["first_limit"]["kind"] == "shear"
    assert summary["removal"]["margin_within_limits"] < 1 < summary["removal"]["margin"]


@pytest.mark.parametrize(("shear", "tension"), [(0.3, 0.5), (0.8, 0.5), (0.5, 0.99), (0.5, 1.5), (0.0, 1.5)])
def test_a_tie_without_stirrups_has_a_ratio_that_means_something(shear, tension):
    """Each force is a share of that which alone would use up the concrete's part, so the two may add up to one.

    The subject is the code's check, so the failure itself is off: it would end the run short of these forces.
    """
    table = cantilever(apply()) | concrete() | {"analysis": {"geometry": "linear", "shear": False}}
    bars = [{"depth": depth, "area": 1500, "material": "bar"} for depth in (40, 260)]
    stress = 0.66 * (1500 / (200 * 260)) ** (1 / 3) * math.sqrt(2 / (1 + 0.004 * 260)) * math.sqrt(30)
    loads = [{"node": "tip", "x": tension * stress * 6 * 200 * 300, "y": -shear * stress * 200 * 260}]
    changes = {"nodes.tip": [1000, 0], "sections.rod.bars": bars, "sections.rod.stirrups": None}
    summary = run(table | {"stages": [{"control": "load", "loads": loads}]}, changes).summary
    passed = shear > 0 and shear + tension > 1
    assert summary["shear"]["ratio"] == approx(shear + tension if passed else shear / (1 - tension), rel=1e-3)
    said = " ".join(summary["warnings"])
    assert ("no shear strength" in said) == (passed and tension > 1)
    assert ("times the ACI" in said) == (passed and tension < 1)


def test_a_hanging_beam_carries_its_load_by_tension_and_not_by_shear():
    result = run(ready("yu_tan_s2"), {"beam.target": 550})
    forces, half = result.section_forces("left", "middle"), result.curve["load"][-1] / 2
    slope = 550 / np.ptp(result.section_forces("left")["position"])
    assert forces["axial"][-1] * slope > half / 2
    assert abs(forces["shear"][-1]) < half / 2
    assert not result.summary["warnings"]


@pytest.mark.parametrize(
    ("depth", "spacing", "most"),
    [(400, 100, 0.66), (400, 101, 0.33), (400, 200, 0.33), (400, 201, 0), (1600, 300, 0.66), (1600, 301, 0.33),
     (1600, 600, 0.33), (1600, 601, 0)],
)  # fmt: skip
def test_stirrups_count_as_far_as_their_spacing_allows(depth, spacing, most):
    """Table 9.7.6.2.2, with stirrups so heavy that only the caps matter."""
    stirrups = fb.Stirrups(diameter=32, legs=4, spacing=spacing, material="bar")
    found = web(section(12, depth / INCH + 3, depth / INCH, 1, stirrups), MATERIALS)
    assert found.stirrups[0] == approx(most * math.sqrt(27.579) * 12 * INCH * depth, rel=1e-4)


W, SPAN, DEPTH = 10.0, 3000.0, 260.0
STRENGTH = 0.17 * math.sqrt(30) * 200 * DEPTH + 2 * math.pi * 3**2 * 450 * DEPTH / 125


def shear_checked(nodes, beams, supports, *loads, props=(), later=()):
    """The shear that the check takes, in beams under a line load. Members are named by their two nodes."""
    table = concrete() | {"nodes": nodes, "supports": supports, "analysis": {"geometry": "linear"}}
    table["sections"]["rod"]["stirrups"] = {"diameter": 6, "spacing": 125, "material": "bar"}
    # Props bend freely, so the beams have no thrust to add to their strength.
    table["sections"]["prop"] = {"type": "elastic", "E": 200_000, "area": 1e4, "inertia": 1e4}
    table["members"] = {name: {"nodes": list(name), "section": "rod"} for name in beams}
    table["members"] |= {name: {"nodes": list(name), "section": "prop", "releases": ["start"]} for name in props}
    table["stages"] = [apply(*({"member": name, "y": -W} for name in beams), *loads), *later]
    return run(table).summary["shear"]["ratio"] * STRENGTH


ENDS, SIMPLE = {"a": [0, 0], "b": [SPAN, 0]}, {"a": "pinned", "b": "roller"}


@pytest.mark.parametrize("beam", ["ab", "ba"])
@pytest.mark.parametrize(("far_end", "reach"), [(-1000, DEPTH), (1000, 0)])
def test_an_end_on_a_post_is_checked_at_d_and_a_hung_end_at_its_face(beam, far_end, reach):
    found = shear_checked(ENDS | {"c": [SPAN, far_end]}, [beam], {"a": "pinned", "c": "fixed"}, props=["bc"])
    assert found == approx(W * (SPAN / 2 - reach), rel=2e-3)


@pytest.mark.parametrize("beams", [["am", "mb"], ["ma", "mb"], ["bm", "ma"]])
@pytest.mark.parametrize("at", [100, 400])
def test_a_splice_changes_nothing(beams, at):
    assert shear_checked(ENDS | {"m": [at, 0]}, beams, SIMPLE) == approx(W * (SPAN / 2 - DEPTH), rel=2e-3)


@pytest.mark.parametrize(("at", "reach"), [(200, 0), (300, DEPTH)])
def test_a_point_load_within_d_moves_the_check_to_the_face(at, reach):
    found = shear_checked(ENDS | {"m": [at, 0]}, ["am", "mb"], SIMPLE, {"node": "m", "y": -1e4})
    assert found == approx(1e4 * (1 - at / SPAN) + W * (SPAN / 2 - reach), rel=2e-3)


def test_a_load_point_is_checked_at_its_face():
    """A cantilever whose tip is lifted by more than its line load has its greatest shear there."""
    assert shear_checked(ENDS, ["ab"], {"a": "fixed"}, {"node": "b", "y": 2e4}) == approx(2e4, rel=2e-3)


def test_a_face_is_checked_itself_once_its_column_is_lost():
    nodes = ENDS | {"c": [SPAN, -1000], "d": [SPAN, 1000]}
    supports, lose = {"a": "pinned", "c": "fixed", "d": "fixed"}, [{"control": "load", "remove": ["bc"]}]
    lose[0]["loads"] = [{"member": "ab", "y": -1}]
    assert shear_checked(nodes, ["ab"], supports, props=["bc", "bd"], later=lose) == approx(11 * SPAN / 2, rel=2e-3)
