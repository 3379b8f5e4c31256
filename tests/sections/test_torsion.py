"""The stiffness of whole outlines in torsion and sideways, against closed forms (Timoshenko and Goodier 1970)."""

import math

import numpy as np
import pytest
from pytest import approx

import fiberbeam as fb
from fiberbeam.sections import outline, regions
from fiberbeam.sections.torsion import rigidity

SQUARE = 0.1406  # J over the fourth power of the side.


def plate(left, bottom, width, height):
    return outline.box(width, bottom, bottom + height) + np.array([left + width / 2, 0])


def bredt(width, height, wall):
    """On the walls' centre lines."""
    return 2 * (width * height) ** 2 * wall / (width + height)


BOX = [plate(0, 0, 200, 2), plate(0, 298, 200, 2), plate(0, 2, 2, 296), plate(198, 2, 2, 296)]
TURN = np.array([[math.cos(0.4), math.sin(0.4)], [-math.sin(0.4), math.cos(0.4)]])
RING = regions.without(outline.disc(300, 0), [outline.disc(200, 0)])
KNOWN = {
    "square": ([plate(0, 0, 1, 1)], SQUARE),
    "two halves": ([plate(0, 0, 1, 2), plate(1, 0, 1, 2)], SQUARE * 16),
    "overlapping": ([plate(0, 0, 1.5, 2), plate(0.5, 0, 1.5, 2)], SQUARE * 16),
    "parted by rounding": ([plate(0, 0, 0.3, 0.6), plate(0.1 + 0.2, 0, 0.3, 0.6)], SQUARE * 0.6**4),
    "apart": ([plate(0, 0, 1, 1), plate(1.001, 0, 1, 1)], 2 * SQUARE),
    "triangle": ([np.array([[0, 0], [1, 0], [0.5, math.sqrt(3) / 2]])], math.sqrt(3) / 80),
    "ellipse": ([outline.disc(2, 0) * [3, 1]], math.pi * 27 / 10),
    "thick tube": ([RING], math.pi / 32 * (300**4 - 200**4)),
    "box": (BOX, bredt(198, 298, 2)),
    "box, turned and far away": ([one @ TURN + 1e5 for one in BOX], bredt(198, 298, 2)),
    "plates that meet at corners": ([plate(2, 0, 196, 2), plate(2, 298, 196, 2), *BOX[2:]], 8 / 3 * (984 - 4 * 1.26)),
    "long thin channel": ([plate(0, 0, 3000, 5), plate(0, 0, 5, 8000), plate(0, 7995, 3000, 5)], 13990 * 125 / 3),
    # Cells of 100 and 200 by 100, with shear flows q: 4 q1 - q2 = 200 and 6 q2 - q1 = 400.
    "two cells": (
        [plate(-0.25, y - 0.25, 300.5, 0.5) for y in (0, 100)] + [plate(x - 0.25, 0, 0.5, 100) for x in (0, 100, 300)],
        0.5 * 2 * (1e4 * 1600 + 2e4 * 1800) / 23,
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_saint_venants_constant(name):
    outlines, expected = KNOWN[name]
    assert rigidity(outlines, [1.0] * len(outlines)) == approx(expected, rel=0.01)


def test_each_material_has_its_own_modulus():
    filled = rigidity([outline.disc(300, 0), RING], [3.0, 80.0])
    assert filled == approx(math.pi / 32 * (3 * 200**4 + 80 * (300**4 - 200**4)), rel=0.002)
    soft_lid = 4 * (198 * 298) ** 2 / ((198 + 2 * 298) / (2 * 10) + 198 / (2 * 5))
    assert rigidity(BOX, [10.0, 5.0, 10.0, 10.0]) == approx(soft_lid, rel=0.015)


def test_overlapping_parts_answer_alike_however_they_are_turned():
    parts = [25.4 * plate(*one) for one in ((6, 6, 2, 4), (6, 2, 3, 2), (4, 3, 4, 6))]
    upright, turned = (rigidity([one @ turn for one in parts], [2, 16, 1]) for turn in (np.eye(2), TURN))
    assert upright == approx(turned, rel=0.01)


def test_an_outline_too_thin_to_solve_is_refused():
    with pytest.raises(fb.ModelError, match="give its GJ"):
        rigidity([plate(0, 0, 1e8, 1)], [1.0])


E, SOFT, LENGTH = 200_000, 20_000, 3000


def part(width, height, top=0, across=0, material="stiff", **more):
    shape = {"type": "rectangle", "width": width, "height": height, "material": material, **more}
    return {"shape": shape, "top": top, "across": across}


def composite(*parts):
    return {"type": "composite", "parts": list(parts)}


def stiffness(section, about):
    """A moment on a cantilever, over its turn per length."""
    table = {
        "analysis": {"geometry": "linear"},
        "materials": {"stiff": {"type": "elastic", "E": E}, "soft": {"type": "elastic", "E": SOFT}},
        "sections": {"main": section},
        "nodes": {"a": [0, 0, 0], "b": [LENGTH, 0, 0]},
        "supports": {"a": "fixed"},
        "members": {"ab": {"nodes": ["a", "b"], "section": "main"}},
        "stages": [{"control": "load", "steps": 1, "loads": [{"node": "b", about: 1e4}]}],
    }
    return 1e4 * LENGTH / fb.run(table).displacement("b", about)[-1]


def four_plates(**more):
    return composite(*(part(200, 2, top, **more) for top in (0, 298)), *(part(2, 296, 2, z, **more) for z in (-99, 99)))


CHANNEL = [[0, 0], [80, 0], [80, 10], [10, 10], [10, 190], [80, 190], [80, 200], [0, 200]]
DISC = {"type": "circle", "diameter": 200, "material": "stiff"}


@pytest.mark.parametrize(
    ("section", "constant"),
    [
        (four_plates(), bredt(198, 298, 2)),
        (part(200, 300, holes=[{"width": 196, "height": 296}])["shape"], bredt(198, 298, 2)),
        ({"type": "polygon", "points": CHANNEL, "material": "stiff"}, 340 * 10**3 / 3),
        (DISC, math.pi * 200**4 / 32),
        (composite({"shape": DISC}, {"shape": DISC | {"type": "tube", "thickness": 10}}), math.pi * 200**4 / 32),
        (composite(part(50, 50, GJ=1e9), part(50, 50, 60)), 2.6e9 / E + SQUARE * 50**4),
    ],
)
def test_a_member_twists_as_its_whole_outline(section, constant):
    assert stiffness(section, "rx") == approx(E / 2.6 * constant, rel=0.01)


@pytest.mark.parametrize("strips", [None, 1])
def test_a_box_of_plates_bends_sideways_as_a_box(strips):
    assert stiffness(four_plates(strips=strips), "ry") == approx(E * (300 * 200**3 - 296 * 196**3) / 12, rel=1e-3)


@pytest.mark.parametrize(("outer", "inner"), [(None, None), (1, 1), (None, 1), (1, None)])
def test_a_part_off_the_centre_line_takes_the_place_of_what_encases_it(outer, inner):
    section = composite(part(300, 200, material="soft", strips=outer), part(60, 100, 50, 80, strips=inner))
    block, insert = SOFT * 300 * 200, (E - SOFT) * 60 * 100
    expected = block * 300**2 / 12 + insert * 60**2 / 12 + block * insert / (block + insert) * 80**2
    assert stiffness(section, "ry") == approx(expected, rel=2e-3)


def test_a_parts_own_inertia_counts_beside_parts_that_have_strips():
    section = composite(part(100, 50), part(100, 50, 50, strips=1, inertia_side=1e7))
    assert stiffness(section, "ry") == approx(E * (50 * 100**3 / 12 + 1e7), rel=1e-3)


def test_an_angle_of_two_plates_bends_about_its_principal_axes():
    areas, z, y = np.array([[2400, 3600], [60, 10], [10, 110]])
    z, y = z - np.average(z, weights=areas), y - np.average(y, weights=areas)
    upright, side = areas @ (y**2 + np.array([20, 180]) ** 2 / 12), areas @ (z**2 + np.array([120, 20]) ** 2 / 12)
    found = stiffness(composite(part(120, 20, 180, 60), part(20, 180, 0, 10)), "ry")
    assert found == approx(E * (side - (areas @ (y * z)) ** 2 / upright), rel=2e-3)
