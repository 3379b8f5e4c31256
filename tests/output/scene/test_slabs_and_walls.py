"""The smooth strains on the faces of slabs and walls, against closed forms, and the shapes that carry them."""

import numpy as np
import pytest
import shapely
from browser import CHROMIUM, Browser
from pytest import approx
from scenes import last_frames, volumes

import fiberbeam as fb
from fiberbeam.output.scene import build_scene
from fiberbeam.output.scene.plates import crack_angles, midlines
from fiberbeam.output.viewer import graphics
from fiberbeam.output.viewer.series import Series

E, THICK, SIDE, STOREY = 30_000, 100, 4000, 3000
ELASTIC = {"analysis": {"geometry": "linear"}, "materials": {"m": {"type": "elastic", "E": E}}}
SLAB = {"thickness": THICK, "material": "m", "poisson": 1 / 3, "density": 0}
WALL = {"type": "wall", "thickness": 200, "material": "m"}
WEB = {"diameter": 12, "spacing": 150, "material": "bar"}
CONCRETE = {"m": {"type": "concrete", "fc": 35}, "bar": {"type": "rebar", "fy": 500, "fu": 600, "eps_u": 0.075}}


def pairs(places):
    return [[place.real, place.imag] for place in np.asarray(places).tolist()]


def last(result, series):
    grid = build_scene(result)[series]
    return grid, next(grid.frames([result.summary["steps"]]))


def triangle(x, z):
    """w D / q, with sides 6000 from the corners (Timoshenko and Woinowsky-Krieger 1959, equation 201)."""
    a = 6000
    return (x**3 - 3 * z**2 * x - a * (x**2 + z**2) + 4 * a**3 / 27) * (4 * a**2 / 9 - x**2 - z**2) / (64 * a)


def square(x, z):
    """Navier's series, from the middle."""
    m, n = np.mgrid[1:40:2, 1:40:2].reshape(2, -1, 1)
    waves = np.sin(m * np.pi * (x / SIDE + 0.5)) * np.sin(n * np.pi * (z / SIDE + 0.5))
    return (16 * SIDE**4 / np.pi**6 * waves / (m * n * (m**2 + n**2) ** 2)).sum(axis=0)


@pytest.mark.parametrize(
    ("shape", "sides", "turn"), [(square, 4, 0.0), (square, 4, 0.5), (triangle, 3, 0.0), (triangle, 3, 0.3)]
)
def test_a_simply_supported_plate_has_the_strains_of_thin_plate_theory(shape, sides, turn):
    first = SIDE * (0.5 + 0.5j) if shape is square else 4000
    outline = first * np.exp(1j * (turn + 2 * np.pi * np.arange(sides) / sides))
    panel = {"outline": pairs(outline), "slab": "s", "edges": "simple", "axial": "free", "target": 1, "steps": 1}
    result = fb.run(ELASTIC | {"slabs": {"s": SLAB}, "panel": panel})
    grid, frame = last(result, "slabs")
    area = (outline.conj() * np.roll(outline, -1)).imag.sum() / 2
    load = result.curve["load"][-1] / area / (E * THICK**3 / 12 / (1 - 1 / 9))
    place, height = grid.points @ (1, 0, 1j), grid.points[:, 1] - grid.points[:, 1].mean()

    def along(way):
        own = [(place + step * way) * np.exp(-1j * turn) for step in (-10, 0, 10)]
        return height * load * np.array([shape(at.real, at.imag) for at in own]).T.dot([1, -2, 1]) / 100

    wanted = {"strain_x": along(1), "strain_z": along(1j), "strain_shear": (along(1 + 1j) - along(1 - 1j)) / 2}
    peak = np.abs(wanted["strain_x"]).max()
    to_edge = shapely.distance(shapely.LinearRing(pairs(outline)), shapely.points(pairs(place)))
    for name, values in wanted.items():
        error = np.abs(frame.point_data[name] - values) / peak
        assert error[to_edge > 500].max() < 0.06, name  # An edge has strips on one side only, as the manual says.
    middle = np.abs(place + 1e4j * (height > -1)).argmin()
    assert frame.point_data["strain_max"][middle] == approx(wanted["strain_x"][middle], rel=0.06)
    assert not frame.point_data["crack"].any()


def twisted(turn, materials=ELASTIC["materials"], force=1000):
    """A square with limp, deep beams, 20 wide, on three props and a limp one that is pushed down, is in pure twist."""
    corners = pairs(SIDE * np.array([0, 1, 1 + 1j, 1j]) * np.exp(-1j * turn))
    prop = {"type": "elastic", "E": E, "area": 400, "inertia": 13e3, "inertia_side": 13e3, "GJ": 1e8}
    columns = {
        name: {"at": at, "section": "limp" if name == "c" else "prop"} for name, at in zip("abcd", corners, strict=True)
    }
    beams = {f"e{n}": {"between": [corners[n - 1], corners[n]], "section": "limp"} for n in range(4)}
    floors = {"f": {"outline": corners, "slab": "s", "plan_angle": turn}}
    return ELASTIC | {
        "materials": materials,
        "sections": {"prop": prop, "limp": prop | {"E": 1e-3, "GJ": 1, "area": 4400, "inertia": 20 * 220**3 / 12}},
        "slabs": {"s": SLAB | ({"bars": [WEB | {"depth": depth} for depth in (20, 80)]} if "bar" in materials else {})},
        "building": {
            "storeys": [STOREY],
            "columns": columns,
            "floors": floors,
            "joints": "centreline",
            "cells": 8 if "bar" in materials else 12,
            "beams": beams,
        },
        "stages": [{"control": "load", "loads": [{"node": "c-1", "y": -force}]}],
    }


@pytest.mark.parametrize("turn", [0.0, 0.7])
def test_a_twisted_plate_is_in_even_shear_along_its_own_axes(turn, tmp_path):
    slabs = last_frames(twisted(turn), tmp_path)["slabs"]
    # The twisting moment is half the force, and a face's shear stress is 6 / t^2 times that.
    shear = 6 * 500 / THICK**2 / (E / (2 * (1 + 1 / 3))) * (slabs.points[:, 1] - slabs.center[1]) / (THICK / 2)
    inside = np.abs((slabs.points - slabs.center) @ (1, 0, 1j)) < SIDE / 3
    for name, wanted in {"shear": shear, "x": 0, "z": 0, "max": abs(shear) / 2, "min": -abs(shear) / 2}.items():
        assert np.abs(slabs.point_data[f"strain_{name}"] - wanted)[inside].max() < 0.02 * shear.max(), name
    assert np.median(np.abs(slabs.cell_data["strain_diagonal"])) == approx(shear.max() / 2, rel=0.05)
    assert volumes(slabs).min() > 0 and volumes(slabs).sum() == approx((SIDE - 20) ** 2 * THICK, rel=1e-3)


@pytest.fixture(scope="module")
def cracked():
    return fb.run(twisted(0.7, CONCRETE, force=12_000))


def test_a_twisted_slab_cracks_along_one_diagonal_on_top_and_the_other_below(cracked):
    (grid, frame), turn = last(cracked, "slabs"), 0.7
    assert not next(grid.frames([0])).point_data["crack"].any()
    crack, height = frame.point_data["crack"], grid.points[:, 1] - grid.points[:, 1].mean()
    inside = np.abs(grid.points @ (1, 0, 1j) * np.exp(1j * turn) - SIDE * (0.5 + 0.5j)) < SIDE / 3
    for face, diagonal in ((height > 1, 1 - 1j), (height < -1, 1 + 1j)):
        way = crack[face & inside] @ (1, 0, 1j) * np.exp(1j * turn)
        assert np.angle((way / diagonal) ** 2) / 2 == approx(0, abs=0.05)
        assert np.abs(way) == approx(frame.point_data["strain_max"][face & inside])


def off_the_diagonal(strokes, diagonal):
    """The typical angle between it and some strokes in the plan of the cracked slab."""
    return np.median(np.abs(np.angle((strokes * np.exp(0.7j) / diagonal) ** 2) / 2))


def test_the_viewer_strokes_the_cracks_on_both_faces(cracked, tmp_path):
    if not graphics._window_class():
        pytest.skip("OpenGL is not available")
    from fiberbeam.output.viewer.stage import Stage

    cracked.write(tmp_path, plot=False)
    stage = Stage(series := Series(tmp_path), "strain", 1e-6, "si", off_screen=True)
    stage.show(len(series.steps) - 1)
    start, end = np.reshape(stage.plotter.actors["cracks"].mapper.dataset.points, (-1, 2, 3)).swapaxes(0, 1)
    on_top, strokes = start[:, 1] > start[:, 1].mean(), (end - start) @ (1, 0, 1j)
    assert off_the_diagonal(strokes[on_top], 1 - 1j) < 0.05 and off_the_diagonal(strokes[~on_top], 1 + 1j) < 0.05
    stage.show(0)
    assert "cracks" not in stage.plotter.actors
    stage.plotter.close()


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_the_report_strokes_the_cracks_of_the_face_that_is_seen(cracked, tmp_path):
    cracked.write(tmp_path / "run")
    browser = Browser(tmp_path)
    try:
        browser.open(tmp_path / "run" / "report.html")
        for up, diagonal in ((1, 1 - 1j), (-1, 1 + 1j)):  # Straight down, z runs down the page.
            strokes = browser.ask(f"""(() => {{
                const s = Object.assign(structure, {{ eye: [0, {up} * Math.PI / 2] }});
                const seen = Array.from({{ length: s.points.length / 3 }}, (_, n) => s.onScreen(s.points.slice(3 * n)));
                return s.pieces(seen, s.steps.length - 1).flatMap((piece) => piece.cracks);
            }})()""")
            assert off_the_diagonal(np.diff(strokes, axis=1) @ (1, up * 1j, 0), diagonal) < 0.05
        assert not browser.errors()
    finally:
        browser.close()


def test_slabs_of_two_thicknesses_have_flush_tops_and_fill_a_skew_outline(tmp_path):
    model = twisted(0.0)
    del model["building"]["beams"]
    model["slabs"]["thin"] = SLAB | {"thickness": 60}
    balcony = {"outline": [[SIDE, 0], [SIDE + 2000, 1500], [SIDE, SIDE]], "slab": "thin", "plan_angle": 0.4}
    model["building"]["floors"]["balcony"] = balcony
    slabs = last_frames(model, tmp_path)["slabs"]
    assert volumes(slabs).min() > 0 and volumes(slabs).sum() == approx(SIDE**2 * THICK + SIDE * 1000 * 60)
    tops = slabs.cell_connectivity.reshape(-1, 8)[slabs["upper"] == 1, 4:]
    assert np.ptp(slabs.points[tops, 1]) < 1e-6


def wall(along, load, section=WALL, **keys):
    walls = {"w": {"along": pairs(along), "section": "w"}}
    return ELASTIC | {
        "sections": {"w": section | {"density": 0}},
        "building": {"storeys": [STOREY], "walls": walls},
        "stages": [{"control": "load", "loads": [{"node": "w-1", **load}]}],
        **keys,
    }


@pytest.mark.parametrize("way", [1, -1j, np.exp(2j)])
def test_a_wall_that_is_pushed_along_its_length_bends_and_shears(way):
    force, (x, z) = 1e5, pairs([complex(way)])[0]
    grid, frame = last(fb.run(wall([0j, SIDE * way], {"x": force * x, "z": force * z})), "walls")
    along, up, fields = grid.points @ (x, 0, z), grid.points[:, 1], frame.point_data
    bending = force * (STOREY - up) * (SIDE / 2 - along) / (E * 200 * SIDE**3 / 12)
    shear = force / (5 / 6 * 200 * SIDE * E / 2.4)
    assert fields["strain_shear"] == approx(shear, rel=1e-3)
    levels = np.unique(up)  # The sections beside a point are at most a slice away, and so is their mean.
    assert fields["strain_z"] == approx(bending, abs=bending.max() * np.diff(levels).max() / STOREY / 2)
    assert fields["strain_max"] == approx((fields["strain_z"] + np.hypot(fields["strain_z"], shear)) / 2, rel=1e-3)


def test_twist_shears_the_faces_of_a_wall_opposite_ways():
    result = fb.run(wall([0j, SIDE], {"ry": 1e7}))
    grid, frame = last(result, "walls")
    rate = result.displacement("w-1", "ry")[-1] / STOREY  # It takes the face at +z towards +x.
    assert frame.point_data["strain_shear"] == approx(2 * rate * grid.points[:, 2], abs=1e-3 * rate)


def test_a_wall_s_cracks_are_level_at_its_heel_and_slope_down_towards_its_toe():
    section = WALL | {"vertical": WEB, "horizontal": WEB}
    grid, frame = last(fb.run(wall([0j, SIDE], {"x": 1.0e6}, section, materials=CONCRETE)), "walls")
    (x, y, _), crack = grid.points.T, frame.point_data["crack"]
    slope = np.angle((crack @ (1, 1j, 0)) ** 2) / 2
    heel = (x < 1) & (y < 1)
    assert crack[heel].any(axis=1).all() and np.abs(slope[heel]).max() < 0.3
    assert slope[crack.any(axis=1)].max() < 0 and slope[(x > SIDE - 1) & (y < 1)].max() < -np.pi / 4


@pytest.mark.parametrize("sides", [3, 4, -4])
def test_the_legs_of_a_core_meet_at_its_corners(sides, tmp_path):
    ring = 2000 * np.exp(2j * np.pi * (np.arange(abs(sides) + 1) % sides) / sides)
    frames = last_frames(wall(ring, {"x": 1e3}), tmp_path)
    walls, reach = frames["walls"], 100 / np.cos(np.pi / sides)
    assert "members" not in frames and volumes(walls).min() > 0
    assert volumes(walls).sum() == approx(np.abs(np.diff(ring)).sum() * 200 * STOREY)
    for leg in range(abs(sides)):
        own = walls.extract_cells(walls["member"] == leg).points @ (1, 0, 1j)
        for corner in np.outer(ring[leg : leg + 2], [1 - reach / 2000, 1 + reach / 2000]).flat:
            assert np.abs(own - corner).min() < 0.01


def test_a_wall_over_a_lost_length_is_drawn_once(tmp_path):
    model = wall([0j, SIDE], {}, removal={"column": "w:1-1", "length": 1500, "target": 1, "steps": 1})
    model["building"] |= {"storeys": [STOREY] * 2, "loads": [{"node": "w-2", "y": -1e5}]}
    model["sections"]["w"] = WALL
    del model["stages"]
    result = fb.run(model)
    assert "spandrel" in {role.kind for role in result._mesh.structure.roles.values()}
    frames = last_frames(model, tmp_path)
    size, lost = volumes(frames["walls"]), frames["walls"]["lost"] == 1
    assert "members" not in frames
    assert (size.sum(), size[lost].sum()) == approx((SIDE * 200 * 2 * STOREY, 1500 * 200 * STOREY))


def test_a_stroke_follows_the_cracks_on_a_skew_face_whatever_their_sense():
    corners, way = np.array([[[0, 0, 0], [3, 0, 0], [4, 0, 1], [1, 0, 1.0]]]), np.array([1, 0, 2.0])
    (angle,) = crack_angles(corners, np.array([[way, -way, way, 0 * way]]))
    assert np.cross([np.cos(angle), np.sin(angle)] @ midlines(corners)[0], way) == approx(0, abs=1e-12)
    assert np.isnan(crack_angles(corners, np.array([[way, 0 * way, 0 * way, 0 * way]])))
