"""Small models, and their ParaView series as PyVista reads them."""

from pathlib import Path

import numpy as np
import pyvista

import fiberbeam as fb

B2 = Path(__file__).parents[1] / "models" / "su_b2.toml"
E, WIDTH, HEIGHT, LENGTH, FORCE = 30_000.0, 200.0, 400.0, 3000.0, 10_000.0
AREA, INERTIA = WIDTH * HEIGHT, WIDTH * HEIGHT**3 / 12
ELASTIC = {"type": "elastic", "E": E, "area": AREA, "inertia": INERTIA}


def cantilever(section=ELASTIC, angle=0.0, geometry="linear", load=None, **member):
    """Fixed at the origin, pointing along `angle`, and by default pushed at its tip towards its soffit."""
    axis = np.exp(1j * angle)
    load = load or {"x": FORCE * axis.imag, "y": -FORCE * axis.real}
    return {
        "analysis": {"geometry": geometry, "strain_penetration": False},
        "materials": {"solid": {"type": "elastic", "E": E}, "steel": {"type": "elastic", "E": 200_000}},
        "sections": {"one": section},
        "nodes": {"root": [0, 0], "tip": [LENGTH * axis.real, LENGTH * axis.imag]},
        "members": {"arm": {"nodes": ["root", "tip"], "section": "one", **member}},
        "supports": {"root": "fixed"},
        "stages": [{"control": "load", "loads": [{"node": "tip", **load}]}],
    }


def frame(folder, series, time=None):
    """The frame at a time; by default, the last."""
    reader = pyvista.get_reader(folder / "vtk" / f"{series}.pvd")
    reader.set_active_time_value(reader.time_values[-1] if time is None else time)
    return reader.read()[0]


def last_frames(model, folder):
    result = fb.run(model)
    assert result.summary["status"] == "completed"
    result.write(folder, plot=False)
    return {index.stem: frame(folder, index.stem) for index in (folder / "vtk").glob("*.pvd")}


def plane(vectors):
    return np.asarray(vectors)[:, :2] @ [1, 1j]


def volumes(grid):
    return np.asarray(grid.compute_cell_sizes()["Volume"])
