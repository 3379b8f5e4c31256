"""Flat slabs that punch, against closed forms. The starter's slab has d = 210 mm both ways up, on 400 mm columns."""

from math import pi, sqrt

import numpy as np
import pytest
from builders import events, load_at, ready, run
from flat_slabs import flat
from pytest import approx
from scipy.optimize import brentq

import fiberbeam as fb
from fiberbeam.mesh.assembly import build_mesh
from fiberbeam.solver.damage.punching import released_energy
from validation.slab_tests import on_a_column

C, D, FC, FY = 400, 210, 30, 500
WEIGHT = 2500e-9 * 9.80665  # Of concrete, in N/mm3.
ONE_WAY = (1 / 3) / (3 / 4)  # Beyond three depths, a long side has only the strength of one-way shear.
INTACT = {"removal": None}
LINKS = {"diameter": 8, "legs": 12, "spacing": 130, "rings": 6, "material": "bar"}
INTEGRITY = {"count": 2, "diameter": 14, "material": "bar"}
PANEL = {
    "materials": ready("flat_slab")["materials"],
    "slabs": {
        "s": {
            "thickness": 250,
            "material": "concrete",
            "bars": [{"depth": D, "diameter": 20, "spacing": 100, "material": "bar"}],
        }
    },
    "panel": {"spans": [3000, 3000], "slab": "s", "edges": "simple", "axial": "free", "patch": [C, C], "target": 40}
    | {"cells": 6, "steps": 20},
}


def muttoni(perimeter, rotation, depth=D, aggregate=16):
    """Muttoni (2008), Eq. 5."""
    return 0.75 * perimeter * depth * sqrt(FC) / (1 + 15 * rotation * depth / (16 + aggregate))


def connections(result):
    return result.summary["slabs"]["connections"]


def floor(*changes):
    return run(ready("flat_slab"), INTACT, *changes)


def square(x, z, across, along):
    return [[x, z - along / 2], [x + across, z - along / 2], [x + across, z + along / 2], [x, z + along / 2]]


def beam(height):
    bars = [{"depth": depth, "count": 2, "diameter": 12, "material": "bar"} for depth in (40, height - 40)]
    section = {"type": "rectangle", "width": 300, "height": height, "material": "concrete", "bars": bars}
    return {"sections.band": section, "building.beam": "band"}


@pytest.fixture(scope="module")
def plain():
    return run(PANEL, {"panel.target": 250, "panel.steps": 50})


@pytest.fixture(scope="module")
def varied():
    """A row of inner columns: B2 is plain, C2 and D2 have holes, E2 has a capital, and F2 and G2 have drops."""
    own = {
        "[E-G]2": {"capital": [500, 900]},
        "F2-1": {"drop": {"size": [2400, 2400], "thickness": 330}, "capital": [500, 500]},
        "G2": {"drop": {"size": [900, 1000], "thickness": 500}, "capital": [500, 500]},
    }
    holes = [square(12000 + 500, 6000, 400, 600), square(18000 + 220, 6000, 60, 300)]
    return floor(
        {"building.bays_x": [6000] * 7, "building.cells": 2, "building.holes": holes, "slabs.floor.columns": own},
        {"building.loads": [{"node": "B2-1", "y": -600e3}]},
    )


@pytest.mark.parametrize("aggregate", [8, 32])
def test_a_slab_punches_on_muttonis_criterion(aggregate):
    result = run(PANEL, {"materials.concrete.aggregate": aggregate})
    (event,), history = events(result, "punching"), result.connection("")
    rotation = history["rotation"][int(event["step"])]
    assert event["load"] == approx(muttoni(4 * C + pi * D, rotation, aggregate=aggregate), rel=0.005)
    # Outside the crack the slab turns nearly as a rigid cone.
    assert rotation == approx(event["displacement"] / (1500 - C / 2), rel=0.3)
    assert result.summary["failure"]["mode"] == "punching"


@pytest.mark.parametrize(
    ("name", "goes_round", "length", "depth"),
    [
        ("B2-1", "column", 4 * C + pi * D, D),
        ("B1-1", "column", 3 * C + pi * D / 2, D),
        ("A1-1", "column", 2 * C + pi * D / 4, D),
        ("E2-1", "column", 2 * 500 + 2 * (3 * D + (900 - 3 * D) * ONE_WAY) + pi * D, D),
        ("F2-1", "column", 4 * 500 + pi * (D + 80), D + 80),
        ("G2-1", "drop", 2 * (900 + 1000) + pi * D, D),
    ],
)
def test_the_control_perimeter(varied, name, goes_round, length, depth):
    own = connections(varied)[name]
    assert (own["round"], own["perimeter"], own["depth"]) == (goes_round, approx(length, rel=0.002), approx(depth))
    assert own["strength"] == approx(muttoni(length, own["rotation"], depth), rel=0.002)


@pytest.mark.parametrize(("name", "distance", "width"), [("C2-1", 500, 600), ("D2-1", 220, 300)])
def test_a_hole_shades_the_perimeter_from_outside_or_inside_it(varied, name, distance, width):
    shadow = width * (C + D) / 2 / distance
    assert connections(varied)[name]["perimeter"] == approx(4 * C + pi * D - shadow, abs=30)


def test_the_perimeter_of_round_columns():
    ring = {"count": 8, "diameter": 25, "depth": 55, "material": "bar"}
    column = {"type": "circle", "diameter": 500, "material": "concrete", "ring": ring}
    found = connections(floor({"sections.column": column, "building.cells": 2}))
    circle = pi * (500 + D)
    lengths = [found[name]["perimeter"] for name in ("B2-1", "B1-1", "A1-1")]
    assert lengths == approx([circle, circle / 2 + 500, circle / 4 + 500], rel=0.003)


def test_the_shear_is_the_floors_load_alone_and_a_drop_has_weight(varied):
    shears = {name: varied.connection(name)["shear"][-1] for name in connections(varied)}
    area = 42000 * 12000 - 400 * 600 - 60 * 300
    drops = 1.2 * WEIGHT * (2400**2 * 80 + 900 * 1000 * 250)
    assert sum(shears.values()) - area * (1.2 * (250 * WEIGHT + 0.002) + 0.5 * 0.003) == approx(drops, rel=0.01)
    column = varied.reaction("B2-0", "y")[-1] - varied.reaction("C2-0", "y")[-1]
    assert shears["B2-1"] - shears["C2-1"] == approx(column - 600e3, abs=100)


def test_an_eccentric_load_punches_sooner_by_the_model_codes_factor():
    row = {
        "support_size": 2400,
        "slab_size": 3000,
        "c1": C,
        "c2": C,
        "h": 250,
        "d": D,
        "rho": 0.012,
        "fc": FC,
        "fy": FY,
    }
    own = connections(run(on_a_column(row | {"eccentricity": 300, "V": 1e6})))["stub-1"]
    assert own["order"] == 1 and own["moment_z"] / own["shear"] == approx(-300, rel=0.01)
    diameter = sqrt(4 / pi * (C**2 + 2 * C * D) + D**2)
    assert own["shear"] == approx(muttoni(4 * C + pi * D, own["rotation"]) / (1 + 300 / diameter), rel=0.01)


@pytest.mark.parametrize("height", [250, 400])
def test_a_shallow_beam_adds_only_its_web_below_the_slab(height):
    own = connections(floor(beam(height), {"building.cells": 2}))["B2-1"]
    assert own["strength"] == approx(muttoni(4 * C + pi * D + 4 * 300 * (height - 250) / D, own["rotation"]), rel=0.002)


def test_a_column_that_stands_on_a_slab_punches_it_downwards():
    bars = [{"depth": depth, "diameter": 20, "spacing": 100, "material": "bar"} for depth in (40, 190)]
    plan = {"bays_x": [2500] * 2, "bays_z": [2500] * 2, "storeys": [3000] * 2, "omit": ["B2-1"], "cells": 2}
    push = {"control": "displacement", "node": "B2-2", "direction": "-y", "target": 25, "steps": 10}
    result = floor(
        {f"building.{key}": value for key, value in plan.items()}, {"slabs.floor.bars": bars, "stages": [push]}
    )
    foot, head = (connections(result)[name] for name in ("foot of B2-2", "B2-2"))
    assert (foot["at"][1], head["at"][1], foot["depth"]) == (3000, 6000, 190) and foot["order"]
    assert -foot["shear"] == approx(muttoni(4 * C + pi * 190, foot["rotation"], 190), rel=0.005)


def test_a_walls_end_has_a_perimeter_of_its_own():
    bars = {"diameter": 12, "spacing": 200, "material": "bar"}
    wall = {"type": "wall", "thickness": 250, "material": "concrete", "vertical": bars, "horizontal": bars}
    walls = {"w": {"along": [[4500, 6000], [7500, 6000]], "section": "wall"}}
    found = connections(floor({"sections.wall": wall, "building.omit": ["B2-1"], "building.walls": walls}))
    ends = [own for name, own in found.items() if name.startswith("w")]
    assert [own["at"][0] for own in ends] == [4500, 7500]
    for own in ends:  # The Model Code 2010 counts 1.5 d of each side.
        assert own["perimeter"] == approx(250 + pi * D / 2 + 2 * 1.5 * D, rel=0.1)
        assert own["strength"] == approx(muttoni(own["perimeter"], own["rotation"]))


def test_links_add_the_stress_that_the_crack_gives_them():
    """The Model Code 2010, Eq. 7.3-65, for those between 0.35 d and d from the column."""
    own = connections(run(PANEL, {"slabs.s.links": LINKS}))[""]
    stress = min(200e3 * own["rotation"] / 6 * (1 + 3 * D / (FY * 8)), FY)
    links = 12 * pi * 4**2 * 0.65 * D / 130 * stress
    assert own["round"] == "column" and -own["shear"] == approx(
        muttoni(4 * C + pi * D, own["rotation"]) + links, rel=0.005
    )


def test_heavy_links_leave_the_struts_to_crush():
    own = connections(
        run(PANEL, {"slabs.s.links": LINKS | {"diameter": 20, "legs": 20, "rings": 8}, "panel.target": 80})
    )[""]
    assert own["order"] and -own["shear"] == approx(2 * muttoni(4 * C + pi * D, own["rotation"]), rel=0.005)


def test_a_slab_punches_beyond_too_few_rings():
    own = connections(run(PANEL, {"slabs.s.links": LINKS | {"diameter": 16, "rings": 2}}))[""]
    length = 4 * C + 2 * pi * (1.5 * 130 + D / 2)
    assert (own["round"], own["perimeter"], own["depth"]) == ("links", approx(length, rel=0.003), D - 40)
    assert -own["shear"] == approx(muttoni(length, own["rotation"], D - 40), rel=0.006)


def test_the_tension_bars_hold_by_their_cover_until_they_peel_out(plain):
    """EN 1992-1-1:2023, Eq. 12.12, for the bars that cross a rim 2 d from the column."""
    bars = (4 * C + 2 * pi * 2 * D) / 100
    assert load_at(plain, 60) == approx(bars * sqrt(FC) * 20 * min(100 - 20, 6 * 20, 4 * 30), rel=0.005)
    (tearing,) = events(plain, "tearing")
    assert tearing["displacement"] == approx(D, rel=0.05) and plain.summary["status"] == "collapsed"


@pytest.mark.parametrize(
    ("count", "diameter", "expected", "tolerance"),
    [
        (2, 14, 0.49 * 8 * pi * 7**2 * FY, 0.12),  # EN 1992-1-1:2023, Eq. 12.10, for bars of class C.
        (4, 25, 0.5 * sqrt(FC) * 170 * 4 * (300 + pi * 170 / 2), 0.005),  # The Model Code 2010's breakout.
    ],
)
def test_integrity_bars_hold_until_they_break_or_tear_out(count, diameter, expected, tolerance):
    bars = INTEGRITY | {"count": count, "diameter": diameter}
    result = run(PANEL, {"slabs.s.integrity": bars, "panel.target": 200, "panel.steps": 100})
    slip, shear = np.abs([result.connection("")[key] for key in ("slip", "shear")])
    peeling = (4 * C + 2 * pi * 2 * D) / 100 * sqrt(FC) * 20 * 80 * np.clip(2 - 2 * slip / D, 0, 1)
    assert (shear - peeling)[slip > 10].max() == approx(expected, rel=tolerance)


def test_punching_spreads_in_time():
    result = run(ready("flat_slab"), {"removal.method": "dynamic", "removal.duration": 0.35})
    punched = {event["member"]: event for event in events(result, "punching")}
    assert set(list(punched)[:3]) == {"A1-1", "C1-1", "B2-1"} and {"A2-1", "C2-1"} < set(punched)
    assert "B1-1" not in punched and punched["A2-1"]["time"] > punched["B2-1"]["time"] > 0
    before, after = (int(punched[name]["step"]) for name in ("B2-1", "A2-1"))
    inner, edge = (result.connection(name)["shear"] for name in ("B2-1", "A2-1"))
    assert inner[after] < inner[before] / 2 and edge[before:].max() > 1.2 * edge[before]


def test_a_slide_absorbs_only_the_work_of_the_bars(plain):
    """The top bars take up a constant force over 2 mm, where a straight line would start from the punching load."""
    solution, history = plain._solution, plain.connection("")
    step = solution.punched_at[0]
    released = released_energy(plain._mesh, solution.punched_at, solution.history.strain, solution.history.force)
    (before, after), (_, slip) = (np.abs(history[key][step - 1 : step + 1]) for key in ("shear", "slip"))
    assert released[step] == approx((before + after) / 2 * slip - after * (slip - 1), rel=0.02)
    assert np.abs(np.delete(released, step)).max() < 0.05 * released[step]


def test_a_slab_that_is_pulled_off_its_column_no_longer_rests_on_it():
    """A slender corner column is pushed outwards by more than the top bars can tie back."""
    post = {"type": "elastic", "E": 3000, "area": 160000, "inertia": 2e9, "inertia_side": 2e9, "GJ": 1e13}
    pulled = {
        "sections.post": post,
        "building.members": {"C1-1": "post"},
        "building.loads": [{"node": "C1-1", "x": 2e5}],
    }
    result = fb.run(flat(pulled | {"removal.target": 300, "removal.steps": 30}))
    torn, history = events(result, "tearing")[0], result.connection("C1-1")
    assert torn["member"] == "C1-1" and abs(history["slip"][int(torn["step"]) + 1]) < 215  # The effective depth.
    assert history["shear"][-1] == 0 < history["shear"].max()


def test_a_short_strip_is_averaged_over_the_whole_length_of_its_hinge():
    """That is 250 mm and 13 bars of 20 mm. The section at the edge stands for only half of a 750 mm strip."""
    mesh = build_mesh(fb.load(PANEL, {"panel.edges": "clamped", "panel.patch": None, "panel.cells": 4}))
    near, far = mesh.elements["sections"][mesh.parts["panel:x0,2"][0]]
    assert mesh.averaging[[near], [near]] == approx(375 / 510) and mesh.averaging[[near], [far]] == approx(135 / 510)


def test_a_long_panel_fails_in_one_way_shear():
    """Muttoni and Fernandez Ruiz (2008): the strain at 0.6 d, in a cracked elastic section d / 2 from the load."""
    long = {"spans": [2000, 12000], "patch": [100, 12000], "target": 10, "cells": 4}
    result = run(PANEL, {f"panel.{key}": value for key, value in long.items()})
    ratio, modular = pi * 10**2 / 100 / D, 200e3 / (4700 * sqrt(FC))
    c = D * ratio * modular * (sqrt(1 + 2 / (ratio * modular)) - 1)

    def excess(shear):
        strain = shear * (950 - D / 2) / (D * ratio * 200e3 * (D - c / 3)) * (0.6 * D - c) / (D - c)
        return shear - D * sqrt(FC) / 3 / (1 + 120 * strain * D / 32)

    # The short edges take some of the load, so the whole may be a little above the strip's.
    assert result.curve["load"].max() / 2 / 12000 == approx(brentq(excess, 1, 1000), rel=0.15)
    assert result.summary["failure"]["mode"] == "shear"


@pytest.mark.parametrize("anchorage", [100, 1000])
def test_bars_that_stop_at_a_support_carry_what_bond_allows(anchorage):
    """A bond stress of sqrt(fc) acts on their length beyond the face (Sezen and Setzler 2008)."""
    layer = {"diameter": 10, "spacing": 200, "material": "bar"}
    result = run(
        PANEL,
        {"slabs.s.bars": [layer | {"depth": 40, "anchorage": anchorage}, layer | {"depth": D}]},
        {"panel.spans": [6000, 6000], "panel.edges": "clamped", "panel.patch": None, "panel.target": 15},
    )
    fibers = result.fibers("panel:x0,3", "start")
    top = np.isclose(fibers.depth, 40)
    force = (fibers.stress[-1] * fibers.area)[top].sum()
    each = min(pi * 10 * anchorage * sqrt(FC), pi * 5**2 * FY)
    assert force == approx(1000 / 200 * each, rel=0.01)  # The strip is a metre wide.


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"drop": {"size": [2000, 2000], "thickness": 100}}, "drop.thickness: it includes the slab's"),
        ({"drop": {"size": [300, 2000], "thickness": 350}}, "drop.size: it is no larger than column"),
        ({"capital": [300, 300]}, "capital: it is smaller than column"),
        ({"capital": [7000, 7000]}, "capital: that of column 'A1-1' reaches"),
        ({"links": LINKS | {"spacing": 400}}, "links.spacing: a crack would pass"),
        ({"links": LINKS | {"material": "steel"}}, "links.material: there is no material 'steel'"),
        ({"integrity": INTEGRITY | {"material": "concrete"}}, "integrity.material: 'concrete' is not a steel"),
        ({"columns": {"Z9": {"links": LINKS}}}, "columns.Z9: no column of that name"),
    ],
)
def test_bad_details_are_refused(keys, message):
    with pytest.raises(fb.ModelError, match=message):
        fb.load(ready("flat_slab"), {f"slabs.floor.{key}": value for key, value in keys.items()})


def test_details_that_nothing_would_use_are_refused():
    with pytest.raises(fb.ModelError, match="links: no column meets this slab without a deep beam"):
        fb.load(ready("flat_slab"), beam(600) | {"slabs.floor.links": LINKS})
    with pytest.raises(fb.ModelError, match="integrity: only a patch"):
        fb.load(PANEL, {"panel.patch": None, "slabs.s.integrity": INTEGRITY})
    with pytest.raises(fb.ModelError, match=r"capital: a \[panel\] has no column"):
        fb.load(PANEL, {"slabs.s.capital": [900, 900]})
