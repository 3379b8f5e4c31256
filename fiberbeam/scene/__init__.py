"""The structure as points, cells and fields, in plain arrays that a file writer or a viewer can use."""

from typing import TYPE_CHECKING

from fiberbeam.scene.grid import Grid
from fiberbeam.scene.lines import Bars, CentreLines
from fiberbeam.scene.skeleton import Skeleton
from fiberbeam.scene.solids import Solids

if TYPE_CHECKING:
    from fiberbeam.results.result import Result


def build_scene(result: "Result") -> dict[str, Grid]:
    """`members`, `centrelines` and, if the structure has any, `bars`."""
    skeleton = Skeleton(result._mesh, result._solution, result._corotational)
    scene: dict[str, Grid] = {"members": Solids(skeleton)}
    if any(kind.bars for kind in result._mesh.kinds):
        scene["bars"] = Bars(skeleton)
    return scene | {"centrelines": CentreLines(skeleton)}
