"""The deformed shear span with its crack open, as a plot and for ParaView."""

import math
from pathlib import Path
from typing import Any

import numpy as np
lazy import meshio
lazy from matplotlib.collections import PolyCollection

from fiberbeam.methods.answer import Units
from fiberbeam.methods.mihaylov.field import Field
from fiberbeam.output.plots.palette import BLUE, ORANGE

_SHOWN = 0.15  # The deflection is drawn as about this share of the height.


def draw(ax: Any, units: Units, field: Field) -> float:
    """Returns the magnification."""
    span, unit, (fan, block) = field.span, units["length"], field.zones()
    wanted = _SHOWN * span.height / field.deflection if field.deflection else 1.0
    scale = max(round(wanted, -math.floor(math.log10(wanted))), 1.0)
    end, top = block.points.max(axis=0) / unit.size
    ax.plot([0, end, end, 0, 0], [0, 0, top, top, 0], color="0.55", linestyle="--", linewidth=0.9, label="Unloaded")
    for zone, colour, label in ((fan, ORANGE, "Fan of struts"), (block, BLUE, "Rigid block")):
        deformed = (zone.points + scale * zone.displacements) / unit.size
        cells = [*deformed[zone.triangles], *deformed[zone.quads]]
        ax.add_collection(PolyCollection(cells, facecolor=(colour, 0.25), edgecolor=colour, linewidth=0.4, label=label))
    support = np.array([span.shear_span, 0.0])
    support = (support + scale * field.displacements(support[:1], support[1:], True)[:, 0]) / unit.size
    for (x, z), way, text in (((0.0, top), 1, "Load"), (support, -1, "Support")):
        arrow = {"arrowstyle": "-|>", "color": "black"}
        ax.annotate(text, (x, z), (x, z + way * 0.26 * top), arrowprops=arrow, ha="center", va="center")
    ax.update_datalim([(-0.15 * top, 1.32 * top), (end, -0.3 * top)])
    ax.autoscale_view()
    ax.set(aspect="equal", xlabel=f"From the load ({unit.symbol})", ylabel=f"Above the soffit ({unit.symbol})")
    ax.set_title(f"Movements from the load point, drawn {scale:g} times their size", fontsize="medium")
    legend(ax)
    return scale


def legend(ax: Any) -> None:
    ax.legend(fontsize="small", loc="lower left", ncols=2, frameon=False)


def write_vtk(folder: Path, field: Field) -> None:
    """Undeformed points in the x-y plane, as in a run's files. `zone` is 0 in the fan and 1 in the block."""
    fan, block = field.zones()
    points = np.pad(np.vstack([fan.points, block.points]), ((0, 0), (0, 1)))
    displacements = np.pad(np.vstack([fan.displacements, block.displacements]), ((0, 0), (0, 1)))
    cells = [("triangle", fan.triangles), ("quad", np.vstack([fan.quads, block.quads + len(fan.points)]))]
    zone = [np.zeros(len(fan.triangles)), np.repeat([0.0, 1.0], [len(fan.quads), len(block.quads)])]
    (folder / "vtk").mkdir()
    mesh = meshio.Mesh(points, cells, {"displacement": displacements}, {"zone": zone})
    meshio.vtu.write(folder / "vtk" / "deep_beam.vtu", mesh, binary=True)
