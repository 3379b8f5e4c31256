"""The strip method on any plan, against the lever rule worked by hand and against statics."""

import numpy as np
import pytest
import shapely
from shapely import LineString, MultiLineString, Polygon, affinity, box

from fiberbeam.model.forms.strip_method import Strips, _zones

BAY = box(0, 0, 6000, 4000)
ELL = Polygon([(0, 0), (9000, 0), (9000, 4000), (5000, 4000), (5000, 8000), (0, 8000)])
SKEW = Polygon([(0, 0), (7000, 500), (8500, 5000), (1500, 4000)])
TRIANGLE = Polygon([(0, 0), (7000, 0), (0, 4000)])


def sides(shape):
    corners = list(shape.exterior.coords)
    return [(corners[at], corners[at + 1]) for at in range(len(corners) - 1)]


BEAMS = [((0, 0), (6000, 0)), ((0, 4000), (6000, 4000)), ((0, 0), (0, 4000)), ((6000, 0), (6000, 4000))]
PLANS = {
    "skew": (SKEW, sides(SKEW)),
    "triangle": (TRIANGLE, sides(TRIANGLE)),
    "ell": (ELL, sides(ELL)),
    "beams outside": (TRIANGLE.buffer(-150), sides(TRIANGLE)),
    "loose end": (BAY, [*BEAMS, ((2000, 0), (3000, 2500))]),
    "overlap": (BAY, [((1000, 0), (3000, 0)), *BEAMS]),
    "hole": (BAY - box(1000, 800, 3000, 3000), BEAMS),
    "overhang": (ELL.buffer(1500, join_style="mitre"), sides(ELL)),
    "one wall": (SKEW - box(4000, 2500, 5000, 3500), [((3000, 1500), (5000, 2000))]),
}


def turned(shape, angle):
    return affinity.translate(affinity.rotate(shape, angle, origin=(0, 0)), 12345.6, -7890.1)


def carried(floor, supports, loaded):
    return Strips(floor, [(complex(*start), complex(*end)) for start, end in supports]).reactions(loaded)


def reactions(floor, supports, loaded, angle):
    lines = [tuple(turned(LineString(line), angle).coords) for line in supports]
    return carried(turned(floor, angle), lines, turned(loaded, angle)), lines


def check(found, expected):
    assert np.array([one[:5] for one in found]) == pytest.approx(np.array(expected), abs=1e-4)


def check_statics(found, lines, loaded):
    force, moment = 0.0, np.zeros(2)
    for support, start, end, first, last, hanging in found:
        origin, tip = np.array(lines[support])
        length, own = np.linalg.norm(tip - origin), (first + last) / 2 * (end - start or 1)
        assert 0 <= start <= end <= length + 1e-9
        lever = own * (start + end) / 2 + (last - first) * (end - start) ** 2 / 12
        force, moment = force + own, moment + own * origin + lever * (tip - origin) / length
        moment += hanging.real, hanging.imag
    whole = loaded.area or loaded.length
    assert force == pytest.approx(whole, rel=1e-9)
    assert moment / whole == pytest.approx(loaded.centroid.coords[0], abs=1e-9 * 20_000)


@pytest.mark.parametrize("angle", [0, 17, 45, 90, 211.3])
def test_a_uniform_load_gives_triangles_and_trapezia(angle):
    trapezium = [(0, 2000, 0, 2000), (2000, 4000, 2000, 2000), (4000, 6000, 2000, 0)]
    triangle = [(0, 2000, 0, 2000), (2000, 4000, 2000, 0)]
    expected = [(beam, *row) for beam, rows in enumerate([trapezium] * 2 + [triangle] * 2) for row in rows]
    check(reactions(BAY, BEAMS, BAY, angle)[0], expected)


@pytest.mark.parametrize("angle", [0, 33])
def test_patches_and_lines_follow_the_lever_rule(angle):
    patch, line = box(2500, 500, 3500, 1500), LineString([(3000, 0), (3000, 2000)])
    check(reactions(BAY, BEAMS, patch, angle)[0], [(0, 2500, 3500, 750, 750), (1, 2500, 3500, 250, 250)])
    check(reactions(BAY, BEAMS, line, angle)[0], [(0, 3000, 3000, 1500, 1500), (1, 3000, 3000, 500, 500)])


@pytest.mark.parametrize("angle", [0, 33])
def test_the_earlier_of_two_supports_takes_the_load(angle):
    supports = [((1000, 0), (3000, 0)), *BEAMS[:2]]
    along, _ = reactions(BAY, supports, LineString([(0, 0), (5000, 0)]), angle)
    check(along, [(0, 0, 2000, 1, 1), (1, 0, 1000, 1, 1), (1, 3000, 5000, 1, 1)])
    rows = [(0, 0, 2000), (1, 0, 1000), (1, 3000, 6000), (2, 0, 6000)]
    check(reactions(BAY, supports, BAY, angle)[0], [(*row, 2000, 2000) for row in rows])


def test_a_balcony_is_a_cantilever_and_its_corner_hangs_from_the_beams_end():
    floor = box(0, 0, 7000, 1500)
    found = carried(floor, BEAMS[:1], floor)
    check(found, [(0, 0, 6000, 1500, 1500), (0, 6000, 6000, 1.5e6, 1.5e6)])
    assert [one.moment for one in found] == pytest.approx([9e6 * 750j, 1.5e6 * (500 + 750j)])


def test_a_strip_stops_at_a_hole():
    (found,) = carried(*PLANS["hole"], box(1500, 0, 2500, 800))
    check([found], [(0, 1500, 2500, 800, 800)])
    assert found.moment == pytest.approx(8e5 * 400j)


@pytest.mark.parametrize("name", ["skew", "triangle", "ell", "beams outside", "loose end", "overlap"])
def test_nothing_hangs_in_a_bay_with_beams_all_round(name):
    floor, supports = PLANS[name]
    assert {one.moment for one in reactions(floor, supports, floor, 25)[0]} == {0}


@pytest.mark.parametrize("angle", [0, 61.7])
@pytest.mark.parametrize("name", PLANS)
def test_every_load_keeps_its_force_and_moments_in_few_stretches(name, angle):
    floor, supports = PLANS[name]
    partitions = MultiLineString([[(-900, 300), (8000, 3900)], [(2000, -900), (2000, 9000)]])
    for loaded in (floor, floor & shapely.Point(2500, 1500).buffer(1900), floor.boundary, floor & partitions):
        found, lines = reactions(floor, supports, loaded, angle)
        check_statics(found, lines, turned(loaded, angle))
        assert np.bincount([one.support for one in found if one.start < one.end]).max() <= 9


@pytest.mark.parametrize("angle", [0, 33])
def test_a_floor_beyond_the_ends_of_beams_hangs_from_the_nearest_of_them(angle):
    """The first beam runs on to the edge, but it does not carry the far end as a cantilever 15 m long."""
    beams = [((0, 0), (0, 5000)), *(((x, 0), (x, 4000)) for x in (6000, 12_000, 18_000))]
    found, _ = reactions(box(0, 0, 18_000, 5000), beams, box(9000, 4000, 18_000, 5000), angle)
    check(found, [(2, 4000, 4000, 6e6, 6e6), (3, 4000, 4000, 3e6, 3e6)])
    turn = np.exp(1j * np.radians(angle))
    assert [one.moment / turn for one in found] == pytest.approx([6e6 * 500j, 3e6 * (-1500 + 500j)])


def test_a_line_that_rounding_leaves_just_off_the_floor_is_carried():
    line = LineString([(3000, 1000), (6000.01, 1000)])
    check_statics(carried(BAY, BEAMS[:3], line), BEAMS, line)


@pytest.mark.parametrize(("overhang", "corners"), [(0, 0), (1500, 4)])
def test_like_bays_are_divided_once(overhang, corners):
    floor = box(0, 0, 120_000, 80_000).buffer(overhang, join_style="mitre")
    steps = [(line, bay) for line in range(21) for bay in range(20)]
    supports = [((6000 * bay, 4000 * line), (6000 * bay + 6000, 4000 * line)) for line, bay in steps]
    supports += [((6000 * line, 4000 * bay), (6000 * line, 4000 * bay + 4000)) for line, bay in steps]
    before = _zones.cache_info().misses
    found, lines = reactions(floor, supports, floor, 30)
    check_statics(found, lines, turned(floor, 30))
    assert len(found) == 420 * 3 + 420 * 2 + corners  # Trapezia and triangles, and what hangs.
    assert _zones.cache_info().misses - before < 30


def test_a_load_that_nothing_carries_is_refused():
    island = box(9000, 0, 11_000, 2000)
    check_statics(carried(BAY | island, BEAMS, BAY), BEAMS, BAY)
    with pytest.raises(ValueError, match="no beam or wall carries the floor at x = 10000, z = 1000"):
        carried(BAY | island, BEAMS, BAY | island)
    with pytest.raises(ValueError, match="no beam or wall"):
        carried(BAY, [], BAY)
    with pytest.raises(ValueError, match="the support at x = 100, z = 200 mm has no length"):
        carried(BAY, [*BEAMS, ((100, 200), (100, 200))], BAY)
    for loaded in (box(5000, 0, 7000, 1000), LineString([(5000, 500), (7000, 500)])):
        with pytest.raises(ValueError, match=r"x = 6\d{3}, z = 500 mm is not on the floor"):
            carried(BAY | island, BEAMS, loaded)
