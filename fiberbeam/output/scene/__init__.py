"""The structure as points, cells and fields, in plain arrays that a file writer or a viewer can use."""

from fiberbeam.output.scene.grid import Grid
from fiberbeam.output.scene.lines import Bars, CentreLines
from fiberbeam.output.scene.skeleton import Skeleton
from fiberbeam.output.scene.slabs import Slabs
from fiberbeam.output.scene.solids import Solids
from fiberbeam.output.scene.walls import Walls
from fiberbeam.results.response import Response


def build_scene(result: Response) -> dict[str, Grid]:
    """`centrelines` and, as far as the structure has any, `members`, `slabs`, `walls` and `bars`."""
    skeleton = Skeleton(result)
    solid = skeleton.solid(skeleton.beams, skeleton.stubs)
    scene: dict[str, Grid] = {"members": Solids(skeleton, solid)} if solid.size else {}
    if skeleton.mesh.floors:
        scene["slabs"] = Slabs(skeleton)
    if skeleton.walls.size:
        scene["walls"] = Walls(skeleton)
    if any(kind.bars for kind in result._mesh.kinds):
        scene["bars"] = Bars(skeleton)
    return scene | {"centrelines": CentreLines(skeleton)}
