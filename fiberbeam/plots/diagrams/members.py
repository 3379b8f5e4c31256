"""Where each member is and what it carries at one step, for either method. Plane vectors are x + iy."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from fiberbeam.compiling.compiled import Floats
from fiberbeam.elements.element import BEAM
from fiberbeam.model.structure import Structure
from fiberbeam.plots.curve import SIZE
from fiberbeam.plots.diagrams.captions import choose
from fiberbeam.results.half_beam import HalfBeamResult
from fiberbeam.results.result import Result
from fiberbeam.results.sections import forces_at
from fiberbeam.scene.skeleton import Skeleton, Vectors
from fiberbeam.tables.units import Unit

_SHARES = np.linspace(0, 1, 9)  # Of an element: enough for a parabola or a cubic to look smooth.


@dataclass(frozen=True, eq=False)
class Forces:
    """Along the flexible part of a member, unloaded. They are zero where it is not `there` any more."""

    position: Floats
    points: Vectors
    axis: complex
    values: dict[str, Floats]
    there: bool


@dataclass(frozen=True, eq=False)
class Pieces:
    """Short lines, as [piece, point], that make up the members and their rigid offsets."""

    points: Vectors
    moved: Vectors
    member: np.ndarray
    rigid: np.ndarray
    there: np.ndarray


def member_names(result: Result) -> list[str]:
    return ["left", "right"] if isinstance(result, HalfBeamResult) else list(result._mesh.members)


def forces_along(result: Result, member: str, row: int) -> Forces:
    choose("member", member, member_names(result))
    if isinstance(result, HalfBeamResult):
        found = result.section_forces(member)
        position = found.pop("position")
        points = position + result._beam.length * (member == "right") + 0j
        return Forces(position, points, 1, {key: values[row] for key, values in found.items()}, True)
    mesh, solution = result._mesh, result._solution
    span = np.array(mesh.members[member])
    elements = np.repeat(span[mesh.elements["kind"][span] == BEAM], _SHARES.size)
    along = np.resize(_SHARES, elements.size) * mesh.elements["length"][elements]
    position, axis = mesh.layout["start"][elements] + along, complex(*mesh.elements["axis"][elements[0]])
    values = {key: rows[row] for key, rows in forces_at(mesh, solution, elements, position, strains=False).items()}
    there = bool((row < solution.elements_lost_at[elements]).any())
    return Forces(position, mesh.layout["origin"][elements] + along * axis, axis, values, there)


def pieces(result: Result, row: int) -> Pieces:
    if isinstance(result, HalfBeamResult):
        return _mirrored(result, row)
    skeleton = Skeleton(result._mesh, result._solution, result._corotational)
    slices, (moved, turn) = np.concatenate([skeleton.beams, skeleton.arms]), skeleton.motion(row)
    (first, second), s, rigid = slices["stations"].T[..., None], _SHARES, slices["section"] < 0
    chord, drift = skeleton.place[second] - skeleton.place[first], moved[second] - moved[first]
    turned = np.angle(1 + drift / chord) if result._corotational else (drift / chord).imag
    a, b = (turn[end] - turned for end in (first, second))
    if result._corotational:  # A member may have turned through more than half a circle.
        a, b = (np.angle(np.exp(1j * angle)) for angle in (a, b))
    bulge = 1j * (chord + drift * result._corotational) * s * (1 - s) * ((1 - s) * a - s * b) * ~rigid[:, None]
    points = skeleton.place[first] + s * chord
    return Pieces(points, moved[first] + s * drift + bulge, slices["member"], rigid, row < slices["lost_at"])


def _mirrored(result: HalfBeamResult, row: int) -> Pieces:
    """The method finds no movement along the beam between its nodes, so that is drawn as linear."""
    beam = result._beam
    half, sag = np.append(0, beam.x), np.append(0, result._history("shape")[row])
    half, sag = np.append(half, beam.length), np.append(sag, sag[-1])
    x = np.array([half, 2 * beam.length - half])
    at_nodes = [result.displacement(node, "x")[row] for node in ("left", "middle", "right")]
    moved = np.interp(x, beam.length * np.arange(3), at_nodes) - 1j * sag
    return Pieces(x + 0j, moved, np.arange(2), np.zeros(2, bool), np.ones(2, bool))


def supported_points(result: Result) -> Vectors:
    if isinstance(result, HalfBeamResult):
        return np.array([0, 2 * result._beam.length], complex)
    structure: Structure = result._mesh.structure
    return np.array([complex(*structure.nodes[node]) for node in structure.supports], complex)


def elevation(result: Result, ax: Axes | None, points: Vectors, length: Unit) -> Axes:
    """Axes to scale, with the supports marked. New ones take the shape of the `points`."""
    if ax is None:
        from matplotlib import pyplot

        tall = np.ptp(points.imag) / max(np.ptp(points.real), 1e-9)
        ax = pyplot.figure(figsize=(SIZE[0], np.clip(7 * tall + 2, 3.6, 8)), layout="constrained").add_subplot()
    held = supported_points(result) / length.size
    ax.plot(held.real, held.imag, "s", color="0.35", markersize=6, zorder=1.9)
    ax.set(xlabel=f"x ({length.symbol})", ylabel=f"y ({length.symbol})")
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.08)
    return ax


def legend_above(ax: Axes) -> None:
    """In room of its own, so that it hides no member."""
    if count := len(ax.get_legend_handles_labels()[1]):
        box = ax.dataLim
        ax.update_datalim([(box.x0, box.y1 + max(0.12 * box.height, 0.05 * box.width))])
        ax.legend(fontsize="small", ncols=count, loc="upper center", columnspacing=1.0, handletextpad=0.4)
    ax.autoscale_view()


def draw_lines(ax: Axes, lines: Vectors, **style: object) -> None:
    """All the rows of `lines` as one artist."""
    if lines.size:
        joined = np.column_stack([lines, np.full(len(lines), complex(np.nan, np.nan))]).ravel()
        ax.plot(joined.real, joined.imag, solid_capstyle="round", snap=False, **style)  # type: ignore[arg-type]
