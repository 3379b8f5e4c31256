"""The ParaView series, read back and compared with closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scenes import (
    AREA,
    ELASTIC,
    FORCE,
    HEIGHT,
    INERTIA,
    LENGTH,
    WIDTH,
    E,
    cantilever,
    last_frames,
    plane,
    volumes,
)

import fiberbeam as fb
from fiberbeam.output.scene import build_scene, solids
from fiberbeam.output.scene.steps import frame_times

EI = E * INERTIA
RECTANGLE = {"type": "rectangle", "width": WIDTH, "height": HEIGHT, "material": "solid"}


@pytest.mark.parametrize("angle", [0.0, 0.6, np.pi / 2, -2.5])
def test_first_order_cantilever(tmp_path, angle):
    frames, axis = last_frames(cantilever(angle=angle, elements=3), tmp_path), np.exp(1j * angle)
    assert set(frames) == {"members", "centrelines"}
    for grid in frames.values():
        local = plane(grid.points) / axis
        x, y = local.real, local.imag
        deflection, slope = -FORCE * x**2 * (3 * LENGTH - x) / (6 * EI), -FORCE * x * (2 * LENGTH - x) / (2 * EI)
        assert_allclose(plane(grid["displacement"]) / axis, -y * slope + 1j * deflection, atol=1e-6)
        assert grid.points.dtype == grid["displacement"].dtype == np.float64
    line, solid = frames["centrelines"], frames["members"]
    moment = -FORCE * (LENGTH - line["position"])
    assert_allclose(line["moment"], moment, atol=1e-6 * FORCE * LENGTH)
    assert_allclose(line["curvature"], moment / EI, atol=1e-6 * FORCE * LENGTH / EI)
    assert_allclose(line["shear"], FORCE, rtol=1e-6)
    assert_allclose(line["axial"], 0, atol=1e-6 * FORCE)
    centre = plane(solid.cell_centers().points) / axis
    slice_ = np.abs(centre.real[:, None] - (plane(line.cell_centers().points) / axis).real).argmin(axis=1)
    assert_allclose(solid["stress"], -moment[slice_] * centre.imag / INERTIA, atol=1e-5)
    assert_allclose(solid["strain"], solid["stress"] / E, atol=1e-12)
    assert volumes(solid).sum() == pytest.approx(AREA * LENGTH)


def test_a_cantilever_rolls_into_a_ring(tmp_path):
    model = cantilever(geometry="corotational", load={"rz": 1.0}, elements=20)
    model["stages"][0] |= {
        "control": "displacement",
        "node": "tip",
        "direction": "rz",
        "target": 2 * np.pi,
        "steps": 20,
    }
    solid, radius = last_frames(model, tmp_path)["members"], LENGTH / (2 * np.pi)
    x, y, _ = solid.points.T
    ring = 1j * radius - 1j * (radius - y) * np.exp(1j * x / radius)
    assert_allclose(plane(solid.warp_by_vector("displacement").points), ring, atol=0.05)


CHANNEL = [[0, 0], [300, 0], [300, 400], [250, 400], [250, 70], [50, 70], [50, 400], [0, 400]]


@pytest.mark.parametrize(
    ("section", "area", "width", "tolerance"),
    [
        (RECTANGLE, AREA, WIDTH, 1e-6),
        (RECTANGLE | {"type": "tee", "flange_width": 700, "flange_thickness": 95}, 200 * 305 + 700 * 95, 700, 1e-6),
        ({"type": "polygon", "points": CHANNEL}, 300 * 400 - 200 * 330, 300, 1e-6),
        ({"type": "polygon", "points": [[0, 0], [300, 0], [100, 400]]}, 300 * 400 / 2, 300, 1e-6),
        ({"type": "circle", "diameter": 400}, np.pi * 200**2, 400, 0.01),  # 30 trapezoids inside the circle.
    ],
)
def test_solids_have_the_shape_of_the_section(tmp_path, section, area, width, tolerance):
    solid = last_frames(cantilever(section | {"material": "solid"}, load={"x": FORCE}), tmp_path)["members"]
    assert volumes(solid).min() > 0
    assert volumes(solid).sum() == pytest.approx(area * LENGTH, rel=tolerance)
    assert_allclose(np.ptp(solid.points, axis=0), [LENGTH, 400, width], rtol=tolerance)
    assert_allclose(solid["stress"], FORCE / area, rtol=1e-5)


@pytest.mark.parametrize("most_cells", [10**6, 1])
def test_solids_and_bars_share_a_moment(tmp_path, monkeypatch, most_cells):
    monkeypatch.setattr(solids, "_MOST_CELLS", most_cells)
    bars = [{"depth": depth, "area": 1000, "material": "steel"} for depth in (50, 350)]
    frames = last_frames(cantilever(RECTANGLE | {"bars": bars}, load={"rz": 1e7}), tmp_path)
    curvature = 1e7 / (EI * (1 - 1 / 30**2) + 200_000 * 2000 * 150**2)  # The midpoint rule over 30 layers.
    for grid, modulus in ((frames["members"], E), (frames["bars"], 200_000)):
        strain = -curvature * grid.cell_centers().points[:, 1]
        assert_allclose(grid["strain"], strain, rtol=1e-5)
        assert_allclose(grid["stress"], modulus * strain, rtol=1e-5)
    assert np.unique(frames["members"].points[:, 1]).size == (7 if most_cells == 1 else 31)
    assert_allclose(np.abs(frames["bars"].points[:, 1]), 150)


def test_each_segment_has_its_own_shape_and_stretch(tmp_path):
    model = cantilever(load={"x": FORCE}, segments=[{"section": "thin", "start": 1000}])
    model["sections"]["thin"] = RECTANGLE | {"width": WIDTH / 2}
    solid = last_frames(model, tmp_path)["members"]
    assert volumes(solid).sum() == pytest.approx(AREA * 2000)
    assert_allclose(solid["stress"], FORCE / AREA * (1 + (solid.cell_centers().points[:, 0] > 1000)), rtol=1e-6)
    x = solid.points[:, 0]
    assert_allclose(solid["displacement"][:, 0], FORCE / (E * AREA) * (x + np.maximum(x - 1000, 0)), atol=1e-8)


def test_offsets_are_drawn_rigid(tmp_path):
    frames = last_frames(cantilever(offsets=[[400, 100], [-600, 100]]), tmp_path)
    solid, line, free, arm = frames["members"], frames["centrelines"], 2000, 600
    assert volumes(solid)[solid["rigid"] == 1].sum() == pytest.approx(AREA * 1000)
    assert_allclose(solid.bounds[:4], [0, LENGTH, -100, 300], atol=1e-9)
    assert (np.isnan(solid["stress"]) == solid["rigid"]).all()
    slope = FORCE * (free**2 / 2 + arm * free) / EI
    tip = FORCE * (free**3 / 3 + arm * free**2 / 2) / EI + slope * arm
    for grid in (solid, line):
        assert_allclose(grid["displacement"][np.isclose(grid.points[:, 0], LENGTH), 1], -tip, rtol=1e-6)
        assert_allclose(grid["displacement"][grid.points[:, 0] < 401], 0, atol=1e-12)
    assert {(0, 0), (LENGTH, 0)} <= {tuple(point) for point in line.points[:, :2].round(6)}


def test_a_released_end_turns_on_its_own(tmp_path):
    model = cantilever(load={"rz": 1e7}, releases=["start"])
    model["supports"]["tip"] = "roller"
    solid = last_frames(model, tmp_path)["members"]
    root = solid.points[:, 0] == 0
    assert_allclose(solid["displacement"][root, 0], solid.points[root, 1] * 1e7 * LENGTH / (6 * EI), atol=1e-6)


def test_a_removed_column_is_flagged_and_stays_put_while_the_frame_falls_in_real_time():
    frame = {"bays": [4000, 4000], "storeys": [3000], "beam": "one", "column": "one", "line_load": 20}
    removal = {"column": "B1", "method": "dynamic", "duration": 0.03}
    result = fb.run({"sections": {"one": ELASTIC}, "frame": frame, "removal": removal})
    steps = [result.curve["stage"].tolist().index(1) - 1, result.summary["steps"]]
    assert frame_times(result.curve, steps) == pytest.approx([0, 0.03])
    grid = build_scene(result)["centrelines"]
    before, after = grid.frames(steps)
    lost = after.cell_data["lost"] == 1
    assert not before.cell_data["lost"].any()
    assert (lost == (grid.points[grid.cells, 0] == 4000).all(axis=1)).all()
    moved, column = after.point_data["displacement"], grid.cells[lost]
    assert (moved[column] == before.point_data["displacement"][column]).all()
    assert -moved[:, 1].min() == pytest.approx(result.curve["displacement"][-1], rel=1e-3)


def test_lost_elements_are_flagged_and_kept():
    result = fb.run(cantilever(elements=3, offsets=[300, 0]))
    last = result.summary["steps"]
    result._solution.elements_lost_at[1] = last
    for grid in build_scene(result).values():
        before, after = (frame.cell_data for frame in grid.frames([last - 1, last]))
        x = grid.points[grid.cells, 0].mean(axis=1)
        assert not before["lost"].any()
        assert (after["lost"] == ((x > 1200) & (x < 2100))).all()
        assert not after["stress" if "stress" in after else "moment"][after["lost"] == 1].any()
        with pytest.raises(ValueError, match="steps must rise"):
            next(grid.frames([0, last + 1]))
