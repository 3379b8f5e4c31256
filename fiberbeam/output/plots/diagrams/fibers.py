"""Strain and stress through a section, and the history of one fiber."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.inputs.units import convert
from fiberbeam.output.plots.axes import Axes, new_axes, verbatim
from fiberbeam.output.plots.curve import Drawing
from fiberbeam.output.plots.diagrams.captions import entitle, figures, row_at, state
from fiberbeam.output.plots.palette import BLUE, RED, TEAL
from fiberbeam.output.scene.members import Members
from fiberbeam.output.tables.units import Unit, system
from fiberbeam.results.fibers import Fibers
from fiberbeam.results.response import Place, Step, check_name
from fiberbeam.rounding import ROUNDING, without_noise

_COLOURS = {"cover": BLUE, "core": TEAL, "bars": RED}
_NEAR_A_BAR = 0.02  # Of the section's depth.
_LEAST_STRAIN, _LEAST_STRESS = 1e-11, 1e-6  # Less is rounding, which the axes would magnify.
_OF_A_FIBER, _OF_THE_CURVE = ("strain", "stress", "damage"), ("displacement", "load", "thrust", "time")


class Cut(NamedTuple):
    """The section nearest to a place along a member, or the slip `joint` there."""

    member: str
    at: Place
    joint: bool


def plot_section(members: Members, cut: Cut, quantity: str, step: Step, ax: Axes | None, units: str) -> Axes:
    check_name("quantity", quantity, ("strain", "stress"))
    row, length = row_at(members.result.summary, step), system(units)["length"]
    (fibers, height), ax = _find(members, cut), ax or new_axes()
    history, label = _history(fibers, quantity, cut.joint, units)
    values, depth, bars = history[row], fibers.depth / length.size, fibers.part == "bars"
    faces, lines, steel = np.array([0, height / length.size]), [], ax
    if quantity == "strain" or _is_elastic(fibers):  # Both are straight, so they are drawn from face to face.
        line = np.polyval(np.polyfit(depth, values, 1), faces) if np.ptp(depth) else np.full(2, values[0])
        line = without_noise(line, ROUNDING * np.abs(line).max())
        lines += _shade(ax, line, faces, _COLOURS["cover"], f"Top {figures(line[0])}, bottom {figures(line[1])}")
        if line[0] * line[1] < 0:
            neutral = faces[1] * line[0] / (line[0] - line[1])
            words = f"Neutral axis at {figures(neutral)} {length.symbol}"
            lines.append(ax.axhline(neutral, color="0.3", linewidth=0.9, linestyle="--", label=words))
    else:
        layer = np.diff(np.sort(depth[~bars])).max(initial=0.0)
        materials = list(dict.fromkeys(fibers.material[~bars].tolist()))
        for (number, material), part in product(enumerate(materials), ("cover", "core")):
            if (own := (fibers.part == part) & (fibers.material == material)).any():
                words = part.capitalize() if "core" in fibers.part else "Concrete" if bars.any() else "Fibers"
                if len(materials) > 1:
                    words = f"{material} core" if part == "core" else material
                gaps = np.flatnonzero(np.abs(np.diff(depth[own])) > 1.5 * layer) + 1  # Where the core lies between.
                stress, at_depth = (np.insert(one[own], gaps, np.nan) for one in (values, depth))
                lines += _shade(ax, stress, at_depth, f"C{number + 3}" if number else _COLOURS[part], words, ".")
        if bars.any():  # Their stress is many times the concrete's, so they have a scale of their own.
            steel, label = ax.twiny(), label.replace("Stress", "Concrete stress") if len(materials) == 1 else label
            steel.set_xlabel(f"Bar stress ({system(units)['stress'].symbol})", color=_COLOURS["bars"])
            steel.hlines(depth[bars], 0, values[bars], color=_COLOURS["bars"])
            for axes, own in ((ax, ~bars), (steel, bars)):
                reach = 1.15 * np.abs(values[own]).max() or 1.0
                axes.set_xlim(-reach, reach)
    broken = fibers.damage[row] >= 1
    for own, marker, words in ((bars & ~broken, "o", "Bars"), (bars & broken, "x", "Lost bars")):
        if own.any():
            lines += steel.plot(values[own], depth[own], marker, color=_COLOURS["bars"], label=words)
    ax.axvline(0, color="black", linewidth=0.8)
    ax.set(xlabel=label, ylabel=f"Depth from the top face ({length.symbol})", ylim=faces[::-1])
    ax.locator_params("x", nbins=6)
    ax.grid(alpha=0.3)
    empty: Any = (
        "lower left" if fibers.strain[row, depth.argmax()] > fibers.strain[row, depth.argmin()] else "upper left"
    )
    steel.legend(handles=lines, fontsize="small", loc="best" if steel is ax else empty)
    entitle(ax, _place(cut, fibers, length), state(members.result, row, units))
    return ax


def plot_fiber(
    members: Members, cut: Cut, depth: float | str, part: str | None, x: str, y: str, ax: Axes | None, units: str
) -> Axes:
    result = members.result
    for key in (x, y):
        check_name("quantity", key, (*_OF_A_FIBER, "step", *filter(result.curve.__contains__, _OF_THE_CURVE)))
    (fibers, height), length = _find(members, cut), system(units)["length"]
    fiber, drawing = _nearest(fibers, height, depth, part), Drawing(result.curve, result.summary, units)

    def axis(key: str) -> tuple[Floats, str]:
        if key in _OF_THE_CURVE:
            shown = drawing.shown[key]
            return np.where(drawing.drawn, result.curve[key] / shown.size, np.nan), shown.label
        if key == "step":
            return np.arange(len(fibers.strain), dtype=float), "Step"
        history, label = _history(fibers, key, cut.joint, units)
        return history[:, fiber], label

    (across, x_label), (up, y_label), ax = axis(x), axis(y), ax or new_axes()
    what = "Bars" if fibers.part[fiber] == "bars" else f"{fibers.part[fiber].capitalize()} fiber"
    label = f"{what} of '{fibers.material[fiber]}', {figures(fibers.depth[fiber] / length.size)} {length.symbol} deep"
    ax.plot(across, up, linewidth=1.6, label=label)
    ax.set(xlabel=x_label, ylabel=y_label, ymargin=0.15)  # Room for the legend.
    ax.locator_params("x", nbins=6)
    ax.grid(alpha=0.3)
    verbatim(ax.legend(fontsize="small"))
    entitle(ax, _place(cut, fibers, length))
    return ax


def _find(members: Members, cut: Cut) -> tuple[Fibers, float]:
    """The fibers, and the depth of their section."""
    member, at, joint = cut
    fibers = members.result.joint(member, at)["fibers"] if joint else members.result.fibers(member, at)
    if (fibers.part == "spring").all():
        raise ValueError(f"the joint at {fibers.position:g} mm only slides, and has no fibers; see result.joint")
    return fibers, members.depth(member, fibers.position)


def _is_elastic(fibers: Fibers) -> bool:
    """An elastic section is two fibers, a radius of gyration from its axis."""
    return fibers.material.tolist() == ["elastic"] * 2


def _nearest(fibers: Fibers, height: float, depth: float | str, part: str | None) -> int:
    if isinstance(depth, str) and depth.isalpha():
        wanted = height if check_name("depth", depth, ("top", "bottom")) == "bottom" else 0.0
    elif not 0 <= (wanted := convert(depth, "length")) <= height * (1 + 1e-9):
        raise ValueError(f"depth = {wanted:g} mm is outside the section; choose from 0 to {height:g} mm")
    away = np.abs(fibers.depth - wanted)
    if part is None and (away[fibers.part == "bars"] <= _NEAR_A_BAR * height).any():
        part = "bars"
    if part is not None:
        away[fibers.part != check_name("part", part, dict.fromkeys(fibers.part.tolist()))] = np.inf
    return int(away.argmin())


def _history(fibers: Fibers, key: str, joint: bool, units: str) -> tuple[Floats, str]:
    if key == "stress":
        stress = system(units)["stress"]
        return without_noise(fibers.stress, _LEAST_STRESS) / stress.size, f"Stress ({stress.symbol}), tension positive"
    if key == "strain":
        name = "Nominal strain" if joint else "Strain"
        return without_noise(fibers.strain, _LEAST_STRAIN), f"{name}, tension positive"
    return fibers.damage, "Share of the strength lost"


def _shade(ax: Axes, values: Floats, depth: Floats, colour: str, label: str, marker: str = "") -> list[Any]:
    ax.fill_betweenx(depth, values, color=colour, alpha=0.15, linewidth=0)
    return list(ax.plot(values, depth, color=colour, linewidth=1.6, marker=marker, markersize=4, label=label))


def _place(cut: Cut, fibers: Fibers, length: Unit) -> str:
    where = f"{figures(fibers.position / length.size)} {length.symbol}"
    return f"Member '{cut.member}', {'joint' if cut.joint else 'section'} at {where}"
