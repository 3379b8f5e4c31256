"""ParaView series: a `.vtu` file for each frame, and a `.pvd` index of them."""

from collections.abc import Callable
from pathlib import Path
from xml.etree import ElementTree

import meshio

from fiberbeam.output.scene import build_scene
from fiberbeam.output.scene.steps import MOST_FRAMES, choose_steps, frame_times
from fiberbeam.results.response import Response

# A large structure gets fewer frames, so that writing it does not take far longer than solving it.
_CELLS_IN_ALL_FRAMES, _FEWEST_FRAMES = 600_000, 20


def write_series(
    folder: Path, result: Response, all_steps: bool = False, progress: Callable[[float], None] | None = None
) -> None:
    scene = build_scene(result)
    cells = sum(len(grid.cells) for grid in scene.values())
    most = min(max(_CELLS_IN_ALL_FRAMES // cells, _FEWEST_FRAMES), MOST_FRAMES)
    steps = choose_steps(result.summary, None if all_steps else most)
    times, done = frame_times(result.curve, steps), 0
    for name, grid in scene.items():
        (folder / name).mkdir(parents=True)
        index = ElementTree.Element("VTKFile", type="Collection", version="0.1")
        collection = ElementTree.SubElement(index, "Collection")
        for step, time, frame in zip(steps, times, grid.frames(steps), strict=True):
            file = f"{name}/step_{step:06d}.vtu"
            cell_data = {key: [values] for key, values in frame.cell_data.items()}
            mesh = meshio.Mesh(grid.points, [(grid.cell_type, grid.cells)], frame.point_data, cell_data)
            meshio.vtu.write(folder / file, mesh, binary=True)
            ElementTree.SubElement(collection, "DataSet", timestep=repr(time), part="0", file=file)
            done += len(grid.cells)
            if progress:
                progress(done / (cells * len(steps)))
        ElementTree.indent(index)
        ElementTree.ElementTree(index).write(folder / f"{name}.pvd", encoding="utf-8", xml_declaration=True)
