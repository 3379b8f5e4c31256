"""The plots, table and files of a section's moment-curvature curves and interaction diagram."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Final

import numpy as np

from fiberbeam.fibers.analysis.interaction import Envelope
from fiberbeam.fibers.analysis.moment_curvature import BendingCurve, SectionEvent
from fiberbeam.output.plots.axes import VERBATIM, new_axes, new_figure
from fiberbeam.output.tables.files import write_json
from fiberbeam.output.tables.rows import aligned, write_rows
from fiberbeam.output.tables.units import Unit, system
from fiberbeam.output.tables.verdict import figure
from fiberbeam.output.writing.folder import check_folder, replacing
from fiberbeam.results.summaries import InteractionLimits, SectionCurve, SectionPoint, SectionSummary

FORMAT = 1
_SUMMARY, _CURVES, _DIAGRAM, _PLOT = "section.json", "moment_curvature.csv", "interaction.csv", "section.png"
_MARKERS = {
    "cracking": "^",
    "yield": "o",
    "crushing": "s",
    "fracture": "x",
    "core_crushing": "D",
    "strength_loss": "v",
    "axial_failure": "P",
}
_KEY_POINTS: Final = ("cracking", "first_yield", "crushing", "peak", "ultimate")
Pairs = Sequence[tuple[BendingCurve, BendingCurve]]
"""Sagging and hogging, under each axial force."""


def _axes(ax: Any) -> Any:
    if ax is None:
        ax = new_axes()
        ax.grid(alpha=0.3)
    return ax


def plot_moment_curvature(curve: BendingCurve, ax: Any, units: str, **style: Any) -> Any:
    force, moment, bend = (system(units)[key] for key in ("force", "moment", "curvature"))
    ax, label = _axes(ax), f"axial force {curve.axial / force.size:z.6g} {force.symbol}"
    (line,) = ax.plot(curve.curvature / bend.size, curve.moment / moment.size, **{"label": label} | style)
    shown = ax.get_legend_handles_labels()[1]
    for kind, marker in _MARKERS.items():
        if points := [(e.curvature / bend.size, e.moment / moment.size) for e in curve.events if e.kind == kind]:
            ax.plot(*zip(*points, strict=True), marker, color=line.get_color())
            if (label := kind.replace("_", " ")) not in shown:
                ax.plot([], [], marker, color="0.3", label=label)
    ax.set(xlabel=f"Curvature ({bend.symbol})", ylabel=f"Moment ({moment.symbol})")
    ax.legend()
    return ax


def plot_interaction(diagram: Envelope, ax: Any, units: str, **style: Any) -> Any:
    force, moment, ax = system(units)["force"], system(units)["moment"], _axes(ax)
    moments, forces = np.append(diagram.sagging, diagram.hogging[::-1]), np.append(diagram.axial, diagram.axial[::-1])
    ax.plot(moments / moment.size, forces / force.size, **style)
    ax.set_xlabel(f"Moment ({moment.symbol}), sagging positive")
    ax.set_ylabel(f"Axial force ({force.symbol}), tension positive")
    ax.yaxis.set_inverted(True)
    return ax


def summary(name: str, pairs: Pairs, diagram: Envelope | None) -> SectionSummary:
    """In N and mm."""

    def point(event: SectionEvent | None) -> SectionPoint | None:
        return {"kind": event.kind, "curvature": event.curvature, "moment": event.moment} if event else None

    curves: list[SectionCurve] = [
        {
            "axial": curve.axial,
            "bending": bending,
            "end": curve.end,
            "cracking": point(curve.cracking),
            "first_yield": point(curve.first_yield),
            "crushing": point(curve.crushing),
            "peak": point(curve.peak),
            "ultimate": point(curve.ultimate),
        }
        for bending, curve in _each(pairs)
    ]
    limits: InteractionLimits | None = None
    if diagram:
        limits = {
            "compression": diagram.axial[0],
            "tension": diagram.axial[-1],
            "sagging": {"moment": diagram.sagging.max(), "axial": diagram.axial[diagram.sagging.argmax()]},
            "hogging": {"moment": diagram.hogging.min(), "axial": diagram.axial[diagram.hogging.argmin()]},
        }
    return {"format": FORMAT, "section": name, "curves": curves, "interaction": limits}


def table(found: SectionSummary, units: str) -> str:
    force, moment, bend = (system(units)[key] for key in ("force", "moment", "curvature"))

    def cell(point: SectionPoint | None) -> str:
        return f"{_four(point['moment'] / moment.size)} at {point['curvature'] / bend.size:z.3g}" if point else "-"

    lines = [f"Moment ({moment.symbol}) at curvature ({bend.symbol}). Tension and sagging are positive."]
    for sagging, hogging in zip(found["curves"][::2], found["curves"][1::2], strict=True):
        rows = [[f"Axial force {_four(sagging['axial'] / force.size)} {force.symbol}", "Sagging", "Hogging"]]
        rows += [[f"  {key.replace('_', ' ')}", cell(sagging[key]), cell(hogging[key])] for key in _KEY_POINTS]
        rows.append(["  ends by", *(curve["end"].replace("_", " ") for curve in (sagging, hogging))])
        lines += ["", aligned(rows)]
    if limits := found["interaction"]:
        lines += ["", f"Axial strength: {figure(limits['compression'], force)} to {figure(limits['tension'], force)}"]
        lines += [
            f"Greatest {way} moment of the interaction diagram: {figure(limits[way]['moment'], moment)} "
            f"under {figure(limits[way]['axial'], force)}"
            for way in ("sagging", "hogging")
        ]
    return "\n".join(lines)


def _four(value: float) -> str:
    return f"{value:z.0f}" if abs(value) >= 1000 else f"{value:z.4g}"


def _each(pairs: Pairs) -> Iterator[tuple[str, BendingCurve]]:
    return (one for pair in pairs for one in zip(("sagging", "hogging"), pair, strict=True))


def check_output(folder: Path, with_plot: bool) -> None:
    """Raise OSError if `write` could not use this folder."""
    check_folder(folder, [_SUMMARY, _CURVES, _DIAGRAM, *([_PLOT] if with_plot else [])])


def write(folder: Path, name: str, pairs: Pairs, diagram: Envelope | None, with_plot: bool, units: str) -> None:
    force, moment, bend = (system(units)[key] for key in ("force", "moment", "curvature"))

    def header(word: str, unit: Unit) -> str:
        return f"{word} {unit.symbol}".replace("1/", "per ").replace(" ", "_")

    names = [header("axial", force), "bending", header("curvature", bend), header("moment", moment)]
    rows: list[Sequence[Any]] = [[*names, "top_strain", "bottom_strain"]]
    for bending, curve in _each(pairs):
        columns = [curve.curvature / bend.size, curve.moment / moment.size, curve.top_strain, curve.bottom_strain]
        rows += [[curve.axial / force.size, bending, *row] for row in np.column_stack(columns).tolist()]
    with replacing(folder) as new:
        write_json(new / _SUMMARY, summary(name, pairs, diagram))
        write_rows(new / _CURVES, rows)
        if diagram:
            columns = [diagram.axial / force.size, diagram.sagging / moment.size, diagram.hogging / moment.size]
            names = [header("axial", force), header("sagging", moment), header("hogging", moment)]
            write_rows(new / _DIAGRAM, [names, *np.column_stack(columns).tolist()])
        if with_plot:
            _figure(name, pairs, diagram, units).savefig(new / _PLOT, dpi=110)


def _figure(name: str, pairs: Pairs, diagram: Envelope | None, units: str) -> Any:
    whole = new_figure((11.0 if diagram else 7.0, 5.0))
    axes = whole.subplots(1, 2 if diagram else 1, squeeze=False)[0]
    for number, (sagging, hogging) in enumerate(pairs):
        plot_moment_curvature(sagging, axes[0], units, color=f"C{number}")
        plot_moment_curvature(hogging, axes[0], units, color=f"C{number}", label=None)
    entries = sorted(
        zip(*axes[0].get_legend_handles_labels(), strict=True), key=lambda one: not one[0].get_xydata().size
    )
    axes[0].legend(*zip(*entries, strict=True), fontsize="small")
    axes[0].set_title("Moment-curvature, sagging positive", fontsize="medium")
    if diagram:
        plot_interaction(diagram, axes[1], units, color="black", label="Before a face crushes or a bar breaks")
        force, moment = system(units)["force"], system(units)["moment"]
        for number, pair in enumerate(pairs):
            peaks = [(curve.peak.moment / moment.size, curve.axial / force.size) for curve in pair]
            axes[1].plot(*zip(*peaks, strict=True), "*", color=f"C{number}", markersize=10)
        axes[1].plot([], [], "*", color="0.3", markersize=10, label="Peaks of the curves")
        axes[1].legend(fontsize="small", loc="center")
        axes[1].set_title("Interaction", fontsize="medium")
    for ax in axes:
        ax.grid(alpha=0.3)
    whole.suptitle(f"Section '{name}'", **VERBATIM)
    return whole
