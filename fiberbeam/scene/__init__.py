"""The structure as points, cells and fields, in plain arrays that a file writer or a viewer can use."""

from fiberbeam.results.response import Response
from fiberbeam.scene.grid import Grid
from fiberbeam.scene.lines import Bars, CentreLines
from fiberbeam.scene.skeleton import Skeleton
from fiberbeam.scene.solids import Solids


def build_scene(result: Response) -> dict[str, Grid]:
    """`members`, `centrelines` and, if the structure has any, `bars`."""
    skeleton = Skeleton(result)
    scene: dict[str, Grid] = {"members": Solids(skeleton)}
    if any(kind.bars for kind in result._mesh.kinds):
        scene["bars"] = Bars(skeleton)
    return scene | {"centrelines": CentreLines(skeleton)}
