"""The series of members in space, against beam theory."""

import numpy as np
import pytest
from scenes import AREA, ELASTIC, FORCE, HEIGHT, INERTIA, LENGTH, WIDTH, E, cantilever, last_frames, volumes

import fiberbeam as fb

SIDE_INERTIA = HEIGHT * WIDTH**3 / 12


def along_z(load, geometry="linear"):
    model = cantilever(ELASTIC | {"inertia_side": SIDE_INERTIA, "GJ": 1e13}, geometry=geometry, load=load)
    return model | {"nodes": {"root": [0, 0, 0], "tip": [0, 0, LENGTH]}}


def test_a_cantilever_bent_both_ways_has_the_shape_and_the_strains_of_beam_theory(tmp_path):
    frames = last_frames(along_z({"x": FORCE, "y": -FORCE}), tmp_path)
    solids, lines = frames["members"], frames["centrelines"]
    assert volumes(solids).min() > 0 and volumes(solids).sum() == pytest.approx(AREA * LENGTH)
    z = lines.points[:, 2]
    deflection = np.outer(FORCE * z**2 * (3 * LENGTH - z) / (6 * E), [1 / SIDE_INERTIA, -1 / INERTIA, 0])
    assert np.asarray(lines["displacement"]) == pytest.approx(deflection, abs=1e-6)
    x, y, z = solids.cell_centers().points.T
    position = lines["position"][np.abs(z[:, None] - lines.cell_centers().points[:, 2]).argmin(axis=1)]
    strain = FORCE * (LENGTH - position) / E * (y / INERTIA - x / SIDE_INERTIA)
    assert np.asarray(solids["strain"]) == pytest.approx(strain, abs=1e-10)


def test_a_twisted_bar_turns_its_sections_through_large_angles(tmp_path):
    frames = last_frames(along_z({"rz": 1e13 / LENGTH}, "corotational"), tmp_path)  # One radian at its tip.
    solids = frames["members"]
    before, after = (points[:, :2] @ [1, 1j] for points in (solids.points, solids.points + solids["displacement"]))
    assert np.asarray(after) == pytest.approx(np.asarray(before * np.exp(1j * solids.points[:, 2] / LENGTH)), abs=0.5)
    assert np.abs(frames["centrelines"]["torque"]) == pytest.approx(1e13 / LENGTH, rel=1e-4)


def test_diagrams_in_space():
    result = fb.run(along_z({"x": FORCE}))
    assert np.abs(result.plot_forces("side_moment", "arm").lines[0].get_ydata()).max() == pytest.approx(30)
    assert [text.get_text().lstrip("-") for text in result.plot_forces("side_moment").texts][-1] == "30"
    assert "Deformed shape" in result.plot_shape().get_title()
    with pytest.raises(fb.ModelError, match="ask fibers"):
        result.plot_section("arm", 0)
