"""Slabs of any outline, against plate theory (Timoshenko and Woinowsky-Krieger 1959) and Johansen's yield lines."""

import cmath
import math

import numpy as np
import pytest
import shapely
from pytest import approx

import fiberbeam as fb
from fiberbeam.mesh.assembly import build_mesh
from fiberbeam.mesh.floors.widths import area, widths_in


def regular(sides, a, b=None, turn=0.0):
    places = (complex(a * math.cos(t), (b or a) * math.sin(t)) for t in np.arange(sides) * math.tau / sides)
    return [[(own := place * cmath.exp(1j * turn)).real, own.imag] for place in places]


def panel(outline, edges, slab, material, target):
    table = {"analysis": {"geometry": "linear"}, "materials": material, "slabs": {"s": slab}}
    return fb.run(table | {"panel": {"outline": outline, "slab": "s", "edges": edges, "axial": "free"} | target})


RHOMBUS = [[0, 0], [5000, 0], [7500, 2500 * 3**0.5], [2500, 2500 * 3**0.5]]


@pytest.mark.parametrize(
    ("outline", "edges", "expected"),
    [
        (regular(3, 4000), "simple", 6000**4 / 972),
        (regular(3, 4000, turn=0.3), "simple", 6000**4 / 972),
        (regular(4, 4000 / 2**0.5), "simple", 0.004062 * 4000**4),
        (regular(4, 4000 / 2**0.5, turn=0.4), "clamped", 0.001265 * 4000**4),
        (regular(48, 3000), "clamped", 3000**4 / 64),
        (regular(48, 4000, 2000, 0.5), "clamped", 1 / (24 / 4000**4 + 24 / 2000**4 + 16 / 4000**2 / 2000**2)),
        (regular(48, 3000), "simple", 5.3 / 1.3 * 3000**4 / 64),
        (RHOMBUS, "simple", 0.00256 * 5000**4),  # Morley (1963)
    ],
)
def test_an_elastic_plate_deflects_as_the_theory_says(outline, edges, expected):
    slab, steps = {"thickness": 60, "material": "m", "poisson": 0.3}, {"target": 1, "steps": 1}
    curve = panel(outline, edges, slab, {"m": {"type": "elastic", "E": 30000}}, steps).curve
    pressure = curve["load"][-1] / shapely.Polygon(outline).area
    assert 30000 * 60**3 / 12 / 0.91 / pressure == approx(expected, rel=0.05)


def test_a_round_slab_carries_its_yield_line_load():
    """It is 6 pi m. The bars harden a little, and lie nearer the compression in two directions."""
    bars = [{"depth": 80, "diameter": 6, "spacing": 150, "material": "steel"}]
    materials = {
        "m": {"type": "kent_park", "fc": 35},
        "steel": {"type": "bilinear_steel", "fy": 450, "hardening": 0.001},
    }
    slab = {"thickness": 100, "material": "m", "bars": bars}
    load = panel(regular(32, 2000), "simple", slab, materials, {"target": 150, "steps": 10, "cells": 8}).curve["load"][
        -1
    ]
    force = math.pi * 9 / 150 * 450
    assert load == approx(6 * math.pi * force * (80 - force / 35 / 2), rel=0.08)


@pytest.mark.parametrize("corners", [(0, 900, 300 + 700j), (0, 1000 + 100j, 1200 + 900j, -100 + 700j)])
def test_a_crack_in_any_direction_meets_the_steel_that_is_there(corners):
    strips = [(corners[one.corners[1]] - corners[one.corners[0]], one) for one in widths_in(corners)]
    for normal in np.exp(1j * np.linspace(0, 3, 7)):
        crossed = [abs(way) * (way / abs(way) / normal).real ** 2 * np.array(one[2:]) for way, one in strips]
        assert sum(crossed) == approx(area(np.array(corners)) * np.array([normal.real, normal.imag]) ** 2, abs=1e-3)


def steel_across(at, keys):
    """The share of a layer along x that a cut through one bay of a flat slab meets."""
    layer = {"depth": 30, "diameter": 10, "spacing": 200, "material": "bar", "direction": "x"}
    post = {"type": "rectangle", "width": 300, "height": 300, "material": "m"}
    table = {"materials": {"m": {"type": "kent_park", "fc": 25}, "bar": {"type": "bilinear_steel", "fy": 500}}}
    table["slabs"] = {"s": {"thickness": 200, "material": "m", "bars": [layer | keys, layer | {"depth": 170}]}}
    table["building"] = {"bays_x": [6000], "bays_z": [5000], "storeys": [3000], "column": "post", "slab": "s"}
    mesh = build_mesh(fb.load(table | {"sections": {"post": post}, "self_weight": True}))
    (floor,) = mesh.floors
    cut = floor.elements[np.prod(floor.ends[:, :, 0] - at, axis=1) < 0]
    steel = sum(
        bars.area[bars.y > 0].sum() for kind in mesh.layout["kinds"][cut].flat for bars in mesh.kinds[kind].bars
    )
    return steel / 2 / (25 * math.pi * 25)  # The mean of each strip's two sections.


@pytest.mark.parametrize(("keys", "share"), [({}, 1), ({"band": 2000}, 2000 / 5000), ({"band": 3100}, 3100 / 5000)])
def test_bars_in_bands_lie_over_the_columns(keys, share):
    assert steel_across(2900, keys) == approx(share, rel=0.01)


@pytest.mark.parametrize("reach", [1300, 1500, 1700])
def test_a_strip_has_the_bars_that_lie_in_it_less_half_their_anchorage(reach):
    """It runs from 964 to 1779 mm. Bond of sqrt(fc) anchors a bar in fy D / (4 sqrt(fc)) = 250 mm."""
    assert steel_across(1500, {"reach": reach}) == approx((reach - 125 - 964) / 814, abs=0.01)
