"""Steel shapes, holes and several materials, against hand calculations."""

import math

import numpy as np
import pytest
from pytest import approx

import fiberbeam as fb
from fiberbeam.codes.checks.webs import web

MATERIALS = {
    "steel": {"type": "bilinear_steel", "fy": 355},
    "stone": {"type": "elastic", "E": 30000},
    "concrete": {"type": "bilinear_concrete", "fc": 30},
}
PLATES = {"height": 400, "width": 200, "flange_thickness": 15, "web_thickness": 10, "material": "steel"}
GIRDER = {"type": "i_section", **PLATES}
AREA, INERTIA = 9700, (200 * 400**3 - 190 * 370**3) / 12
BLOCK = {"type": "rectangle", "width": 400, "height": 600, "material": "stone"}
SLAB = {"type": "rectangle", "width": 1500, "height": 120, "material": "concrete"}
FLOOR = {"type": "composite", "parts": [{"shape": SLAB}, {"shape": GIRDER, "top": 120}]}


def cantilever(section, stage, **more):
    return {
        "analysis": {"geometry": "linear"}, "materials": MATERIALS, "sections": {"main": section},
        "nodes": {"a": [0, 0], "b": [3000, 0]}, "supports": {"a": "fixed"},
        "members": {"ab": {"nodes": ["a", "b"], "section": "main"}}, "stages": [stage], **more,
    }  # fmt: skip


def bent(section, **more):
    return fb.run(cantilever(section, {"control": "load", "loads": [{"node": "b", "rz": 1e6}]}, **more))


@pytest.mark.parametrize(
    ("section", "modulus"),
    [
        (GIRDER, 200 * 15 * 385 + 10 * 370**2 / 4),
        ({"type": "box", **PLATES}, 200 * 15 * 385 + 20 * 370**2 / 4),
        ({"type": "tube", "diameter": 300, "thickness": 10, "material": "steel"}, (300**3 - 280**3) / 6),
    ],
)
def test_plastic_moment(section, modulus):
    result = fb.run(cantilever(section, {"control": "displacement", "node": "b", "direction": "-y", "target": 200}))
    assert result.reaction("a", "rz")[-1] == approx(355 * modulus, rel=0.015)
    assert result.summary["events"][0]["kind"] == "yield"


@pytest.mark.parametrize(
    ("section", "rigidity"),
    [
        (GIRDER, 2e5 * INERTIA),
        (BLOCK | {"holes": [{"diameter": 300}]}, 3e4 * (7.2e9 - math.pi * 300**4 / 64)),
        (
            BLOCK
            | {
                "holes": [{"width": 100, "height": 200, "across": z, "depth": d} for z in (-90, 90) for d in (150, 450)]
            },
            3e4 * (7.2e9 - 4 * (100 * 200**3 / 12 + 2e4 * 150**2)),
        ),
        (
            {"type": "composite", "parts": [{"shape": BLOCK}, {"shape": GIRDER, "top": 100}]},
            3e4 * 7.2e9 + 1.7e5 * INERTIA,
        ),
    ],
)
def test_bending_stiffness(section, rigidity):
    assert bent(section).displacement("b", "rz")[-1] == approx(1e6 * 3000 / rigidity, rel=0.003)


def test_a_hollow_pier_resists_shear_with_its_walls_alone():
    ring = fb.Ring(depth=60, count=12, diameter=25, material="steel")
    pier = fb.Circle(diameter=1000, material="concrete", ring=ring, holes=[fb.Hole(diameter=600)])
    materials = {"concrete": fb.Concrete(fc=30), "steel": fb.BilinearSteel(fy=500)}
    assert web(pier, materials).width == approx(400, rel=0.001)


def test_each_part_weighs_as_its_material():
    weight = bent(FLOOR, self_weight=True).reaction("a", "y")[-1]
    assert weight == approx(9806.65 * 3000 * (7.85e-9 * AREA + 2.5e-9 * 1500 * 120))


def test_a_composite_beam_yields_in_its_steel_and_crushes_in_its_slab():
    curve = fb.moment_curvature({"materials": MATERIALS, "sections": {"floor": FLOOR}})
    pull = 355 * AREA
    assert curve.peak.moment == approx(pull * (320 - pull / (30 * 1500) / 2), rel=0.02)
    assert (curve.first_yield.depth, curve.crushing.depth) == approx((520, 0), abs=1e-6)


def test_a_composite_run_is_saved_drawn_and_written(tmp_path):
    result = fb.run(cantilever(FLOOR, {"control": "displacement", "node": "b", "direction": "y", "target": 90}))
    assert {e["kind"]: round(e["depth"]) for e in result.summary["events"]}["yield"] == 520
    result.write(tmp_path, save=True)
    opened = fb.load_result(tmp_path)
    assert np.array_equal(opened.fibers("ab", "start").stress, result.fibers("ab", "start").stress)
    assert {"steel", "concrete"} <= set(opened.plot_section("ab", "start", "stress").get_legend_handles_labels()[1])


def test_steel_that_would_tear_is_pointed_out():
    model = cantilever(GIRDER, {"control": "displacement", "node": "b", "direction": "x", "target": 400})
    model["materials"] = {"steel": {"type": "bilinear_steel", "fy": 355, "hardening": 0.01, "eps_u": 0.1}}
    assert any("would tear" in warning for warning in fb.run(model).summary["warnings"])


@pytest.mark.parametrize(
    ("section", "words"),
    [
        (GIRDER | {"flange_thickness": 200}, "less than half of height"),
        (BLOCK | {"holes": [{"diameter": 500}]}, r"holes\[0\] reaches outside"),
        (BLOCK | {"holes": [{"diameter": 100, "width": 50}]}, "either diameter, or width and height"),
        ({"type": "composite", "parts": [{"shape": GIRDER}, {"shape": BLOCK}]}, r"parts\[0\] lies wholly within"),
        ({"type": "composite", "parts": [{"shape": GIRDER | {"material": "iron"}}]}, r"parts\[0\].shape.material"),
    ],
)
def test_mistakes(section, words):
    with pytest.raises(fb.ModelError, match=words):
        bent(section)
