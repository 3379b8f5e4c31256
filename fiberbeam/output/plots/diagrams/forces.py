"""Diagrams of axial force, shear and moment."""

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.output.plots.axes import Axes, new_axes
from fiberbeam.output.plots.diagrams.captions import entitle, figures, row_at, state
from fiberbeam.output.plots.diagrams.elevation import draw_lines, elevation, legend_above
from fiberbeam.output.plots.palette import BLUE, ORANGE
from fiberbeam.output.scene.members import Forces, Members
from fiberbeam.output.tables.units import system
from fiberbeam.results.response import Step, check_name
from fiberbeam.rounding import without_noise

_POSITIVE, _NEGATIVE = BLUE, ORANGE
_FORCES = {  # Each one's name, dimension, and the words for its two signs.
    "axial": ("Axial force", "force", "Tension", "Compression"),
    "shear": ("Shear", "force", "Positive", "Negative"),
    "moment": ("Moment", "moment", "Sagging", "Hogging"),
}
_IN_SPACE = {
    "side_shear": ("Side shear", "force", "Positive", "Negative"),
    "side_moment": ("Side moment", "moment", "Positive", "Negative"),
    "torque": ("Torque", "moment", "Positive", "Negative"),
}
_HEIGHT = 0.22  # Of the greatest ordinate, over a typical member's length.
_THINNEST, _LEAST_LABELLED, _MOST_LABELS = 0.002, 0.1, 24
_NOISE = 1e-7  # Of the greatest of any force.
_BACKING = {"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 0.5}
_CENTRED: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": "small"}


def plot_forces(whole: Members, force: str, member: str | None, step: Step, ax: Axes | None, units: str) -> Axes:
    result, known = whole.result, _FORCES | (_IN_SPACE if whole.result.in_space else {})
    name, dimension, *signs = known[check_name("force", force, known)]
    names = whole.framed() if member is None else [check_name("member", member, whole.names())]
    if not names:
        raise ModelError("a slab alone has no beam or column to draw forces on; name one of its strips as the member")
    row, unit, length = row_at(result.summary, step), system(units)[dimension], system(units)["span"]
    members = [whole.forces(one, row) for one in names]
    values = [ordinates / unit.size for ordinates in _without_noise(members, force, whole.largest_load())]
    if member is not None:
        ax, x = ax or new_axes(), members[0].position / length.size
        ax.plot(x, values[0], color=_POSITIVE, linewidth=1.8)
        ax.fill_between(x, values[0], color=_POSITIVE, alpha=0.15, linewidth=0)
        ax.axhline(0, color="black", linewidth=0.8)
        sense = "" if signs[0] == "Positive" else f", {signs[0].lower()} positive"
        ax.set(xlabel=f"Distance from the first node ({length.symbol})", ylabel=f"{name} ({unit.symbol}){sense}")
        ax.grid(alpha=0.3)
        gone = "" if members[0].there else ", which is gone"
        entitle(ax, f"{name} in member '{member}'{gone}", state(result, row, units))
        return ax

    lines = whole.pieces(row)
    ax = elevation(whole, ax, lines.points, length)
    draw_lines(ax, lines.points[lines.there & lines.framed] / length.size, color="black", linewidth=1.2)
    draw_lines(ax, lines.points[~lines.there] / length.size, color="0.6", linewidth=1, linestyle=":", label="Removed")
    # A moment is drawn on the face that it stretches; the others are positive towards the top face.
    greatest = max(np.abs(ordinates).max() for ordinates in values) or 1.0
    reach = _HEIGHT * np.median([np.ptp(one.position) for one in members]) / greatest * (-1 if "moment" in force else 1)
    across = [(one.side if "side" in force else one.top) * reach / length.size for one in members]
    bases = [one.points / length.size for one in members]
    for sign, colour, label in zip((1, -1), (_POSITIVE, _NEGATIVE), signs, strict=True):
        outlines = [
            _outline(base, sign * ordinates, sign * way)
            for base, ordinates, way in zip(bases, values, across, strict=True)
            if (sign * ordinates > _THINNEST * greatest).any()
        ]
        if outlines:
            look = {"facecolor": (colour, 0.3), "edgecolor": colour, "linewidth": 0.9, "label": label}
            ax.add_collection(PolyCollection(outlines, **look))  # type: ignore[arg-type]
    _label_extremes(ax, bases, values, across, greatest)
    legend_above(ax)
    side = ", on the side in tension" if "moment" in force else ""
    entitle(ax, f"{name} ({unit.symbol}){side}", state(result, row, units))
    return ax


def _without_noise(members: list[Forces], force: str, load: float) -> list[Floats]:
    """Rounding errors would otherwise be magnified to fill a diagram that should be empty."""
    levers = {"axial": 1.0, "shear": 1.0, "moment": max(np.ptp(one.position) for one in members)}
    like = "moment" if force == "torque" else force.removeprefix("side_")
    greatest = max(np.abs(one.values[key]).max() / lever for one in members for key, lever in levers.items())
    return [without_noise(one.values[force], _NOISE * max(greatest, load) * levers[like]) for one in members]


def _outline(base: np.ndarray, values: Floats, across: complex) -> Floats:
    """Round the positive part of a diagram, which meets the member exactly where the values change sign."""
    before = np.flatnonzero(values[:-1] * values[1:] < 0)
    share = values[before] / (values[before] - values[before + 1])
    crossings = base[before] + share * (base[before + 1] - base[before])
    tips = np.insert(base + np.maximum(values, 0) * across, before + 1, crossings)
    whole = np.concatenate([base[:1], tips, base[-1:]])
    return np.column_stack([whole.real, whole.imag])


def _label_extremes(
    ax: Axes, bases: list[np.ndarray], values: list[Floats], across: list[complex], greatest: float
) -> None:
    """Each member's greatest and least value, the largest first, for as long as there is room."""
    found = []
    for base, ordinates, way in zip(bases, values, across, strict=True):
        for signed in (ordinates, -ordinates):
            if signed.max() > _LEAST_LABELLED * greatest:
                level = np.flatnonzero(signed >= signed.max() * 0.98)  # A plateau is labelled in its middle.
                at, value = level[level.size // 2], ordinates[signed.argmax()]
                found.append((value, base[at] + ordinates[at] * way, np.sign(value) * way / (abs(way) or 1)))
    points = np.concatenate(bases)
    room, taken = 0.06 * max(np.ptp(points.real), np.ptp(points.imag)), list[complex]()
    for value, tip, outward in sorted(found, key=lambda one: -abs(one[0])):
        if len(taken) < _MOST_LABELS and all(abs(tip - other) > room for other in taken):
            taken.append(tip)
            at, offset = (tip.real, tip.imag), (14 * outward.real, 7 * outward.imag)
            ink = _POSITIVE if value > 0 else "#8f4f12"
            ax.annotate(figures(value), at, offset, textcoords="offset points", color=ink, bbox=_BACKING, **_CENTRED)
