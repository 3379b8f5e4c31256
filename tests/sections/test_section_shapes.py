"""Areas, centroids and inertias of the fibers, and Mander's confinement, against closed forms."""

import math

import numpy as np
import pytest

import fiberbeam as fb
from fiberbeam.capacity.confinement import confinement
from fiberbeam.fibers.section import cut
from fiberbeam.materials.law import Confinement, Setting

MATERIALS = {"c": fb.Concrete(fc=30), "s": fb.Rebar(fy=400, fu=600, eps_u=0.1)}
HOOPS = fb.Stirrups(diameter=10, spacing=100, material="s", cover=25)
_TEE_CENTROID = (80_000 * 200 + 80_000 * 450) / 160_000
# The kind, its dimensions, and its area, centroid above the soffit, inertia and core area.
SHAPES = {
    "rectangle": (fb.Rectangle, {"width": 200, "height": 500}, 1e5, 250, 200 * 500**3 / 12, 140 * 440),
    "tee": (
        fb.Tee, {"width": 200, "height": 500, "flange_width": 800, "flange_thickness": 100}, 160_000, _TEE_CENTROID,
        200 * 400**3 / 12 + 800 * 100**3 / 12 + 160_000 * 125**2, 140 * 440,
    ),
    "circle": (fb.Circle, {"diameter": 500}, math.pi * 250**2, 250, math.pi * 500**4 / 64, math.pi * 220**2),
    # Clockwise and off the origin. Its inscribed circle has a radius of 100, and the core's has 70.
    "triangle": (
        fb.Polygon, {"points": [(50, 70), (50, 470), (350, 70)]}, 60_000, 400 / 3, 300 * 400**3 / 36, 60_000 * 0.7**2,
    ),
}  # fmt: skip


@pytest.mark.parametrize("stirrups", [None, HOOPS], ids=["plain", "confined"])
@pytest.mark.parametrize("name", SHAPES)
def test_fibers_have_the_area_centroid_and_inertia_of_the_shape(name, stirrups):
    kind, size, area, centroid, inertia, core = SHAPES[name]
    fibers = cut(kind(material="c", layers=201, stirrups=stirrups, **size), MATERIALS | {"c": fb.Popovics(fc=30)})
    y, areas = (np.concatenate([getattr(group, key) for group in fibers.groups]) for key in ("y", "area"))
    assert areas.sum() == pytest.approx(area, rel=1e-12)
    assert areas @ y == pytest.approx(0, abs=1e-9 * area)
    assert -fibers.bottom == pytest.approx(centroid)
    assert areas @ y**2 == pytest.approx(inertia, rel=3e-4)
    assert sum(g.area.sum() for g in fibers.groups if g.part == "core") == pytest.approx(core if stirrups else 0)


def test_layers_miss_only_their_own_inertia():
    fibers = cut(fb.Rectangle(width=200, height=500, material="e", layers=10), {"e": fb.Elastic(E=1)})
    assert fibers.rigidity[2] == pytest.approx(200 * 500**3 / 12 * (1 - 1 / 10**2))


def test_an_elastic_section_is_exact():
    assert cut(fb.ElasticSection(E=2, area=300, inertia=7e4), {}).rigidity == pytest.approx((600, 0, 1.4e5))


@pytest.mark.parametrize("count", [7, 8])
def test_a_ring_has_the_area_and_inertia_of_its_bars(count):
    ring = fb.Ring(depth=50, count=count, diameter=20, material="s")
    (bars,) = cut(fb.Circle(diameter=500, material="c", ring=ring), MATERIALS).bars
    area = count * math.pi * 100
    assert (bars.area.sum(), bars.area @ bars.y, bars.area @ bars.y**2) == pytest.approx(
        (area, 0, area * 200**2 / 2), abs=1e-6
    )


def confine(shape):
    return confinement(shape, shape.core(), MATERIALS["s"].law(Setting()))


@pytest.mark.parametrize("cover", [30, None], ids=["cover given", "wrapped round the bars"])
def test_a_square_column_follows_mansour_appendix_b(cover):
    bars = [fb.Bars(depth=depth, count=n, diameter=20, material="s") for depth, n in ((50, 3), (200, 2), (350, 3))]
    ties = fb.Stirrups(diameter=10, spacing=100, material="s", legs=3, cover=cover)
    found = confine(fb.Rectangle(width=400, height=400, material="c", bars=bars, stirrups=ties))
    core, clear_between_bars, clear_between_ties = 330, 130, 90
    ke = (1 - 8 * clear_between_bars**2 / (6 * core**2)) * (1 - clear_between_ties / (2 * core)) ** 2
    ke /= 1 - 8 * math.pi * 100 / core**2  # Eq. B.7
    ratio = 3 * math.pi * 25 / (100 * core)
    assert found.pressure == pytest.approx(ke * ratio * 400)  # Eq. B.8
    assert found.ultimate_strain(30) == pytest.approx(0.004 + 1.4 * 2 * ratio * 400 * 0.1 / found.strength(30))


def test_hoops_follow_manders_circular_form():
    ring = fb.Ring(depth=45, count=8, diameter=20, material="s")
    found = confine(fb.Circle(diameter=500, material="c", ring=ring, stirrups=HOOPS))
    ke = (1 - 90 / (2 * 440)) ** 2 / (1 - 8 * 20**2 / 440**2)
    assert found.pressure == pytest.approx(0.5 * ke * (4 * math.pi * 25 / (440 * 100)) * 400, rel=1e-3)


def test_a_spiral_follows_manders_equation_15():
    ring, spiral = fb.Ring(depth=45, count=8, diameter=20, material="s"), HOOPS.model_copy(update={"spiral": True})
    found = confine(fb.Circle(diameter=500, material="c", ring=ring, stirrups=spiral))
    ke = (1 - 90 / (2 * 440)) / (1 - 8 * 20**2 / 440**2)
    assert found.pressure == pytest.approx(0.5 * ke * (4 * math.pi * 25 / (440 * 100)) * 400, rel=1e-3)


def test_a_diamond_tie_holds_the_middle_bars_with_three_and_four_tenths_legs():
    bars = [fb.Bars(depth=depth, count=n, diameter=20, material="s") for depth, n in ((50, 3), (200, 2), (350, 3))]
    ties = ({"legs": 3}, {"diamond": True})
    three, diamond = (
        confine(fb.Rectangle(width=400, height=400, material="c", bars=bars, stirrups=HOOPS.model_copy(update=keys)))
        for keys in ties
    )
    assert diamond.pressure / three.pressure == pytest.approx(3.414 / 3, rel=1e-3)


@pytest.mark.parametrize(("long_side", "short_side"), [(2, 2), (4, 2)])
def test_a_section_turned_on_its_axis_has_the_same_core(long_side, short_side):
    def core(width, height, legs, legs_across):
        bars = [fb.Bars(depth=depth, count=2, diameter=25, material="s") for depth in (55, height - 55)]
        ties = fb.Stirrups(diameter=10, spacing=100, material="s", legs=legs, legs_across=legs_across)
        shape = fb.Rectangle(width=width, height=height, material="c", bars=bars, stirrups=ties)
        (group,) = (g for g in cut(shape, MATERIALS | {"c": fb.Concrete(fc=30)}).groups if g.part == "core")
        return group.area.sum(), group.law.strength

    assert core(300, 600, short_side, long_side) == pytest.approx(core(600, 300, long_side, short_side))


def test_ties_that_do_not_suit_the_shape_are_refused():
    spiral = HOOPS.model_copy(update={"spiral": True, "cover": 20})
    with pytest.raises(ValueError, match="only a circle"):
        fb.Rectangle(width=300, height=300, material="c", stirrups=spiral)
    with pytest.raises(ValueError, match=r"delete stirrups\.diamond"):
        fb.Circle(diameter=300, material="c", stirrups=HOOPS.model_copy(update={"diamond": True, "cover": 20}))


def test_stirrups_far_apart_confine_nothing():
    far = fb.Stirrups(diameter=10, spacing=900, material="s", cover=25)
    assert confine(fb.Rectangle(width=200, height=400, material="c", stirrups=far)).strength(30) == pytest.approx(30)


def test_light_confinement_gains_about_richarts_ratio_or_more():
    assert 4.1 < (Confinement(pressure=1.0, toughness=0).strength(30) - 30) / 1.0 < 7
