"""The text, figure and files of an assessment."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fiberbeam.output.study_files import StudyFiles
from fiberbeam.tables.units import system
from fiberbeam.tables.verdict import details as details_of_run
from fiberbeam.tables.verdict import figure

if TYPE_CHECKING:
    from fiberbeam.studies.assess import Assessment

SIZE = (11.0, 4.8)
_RUNS = {"pushdown": "Pushdown and energy method", "dynamic": "Dynamic analysis"}
FILES = StudyFiles("assessment", _RUNS)


def details(assessment: "Assessment", units: str) -> str:
    parts = []
    for method, name in _RUNS.items():
        answer = assessment.summary[method]
        lines = details_of_run(answer, units)
        parts.append(f"{name}: {answer['reason']}.\n{textwrap.indent(lines, '  ')}")
    return "\n\n".join(parts)


def draw(assessment: "Assessment", canvas: Any, units: str) -> Any:
    from fiberbeam.plots.removal import SUDDEN, plot_capacity, plot_fall, title

    left, right = canvas.subplots(1, 2)
    for ax, plot, (method, name) in zip((left, right), (plot_capacity, plot_fall), _RUNS.items(), strict=True):
        plot(assessment.results[method].curve, assessment.results[method].summary, ax, units)
        ax.set_title(name, fontsize="medium")
    if (peak := assessment.summary["pushdown"]["peak_deflection"]) is not None:
        length = system(units)["length"]
        right.axhline(peak / length.size, color=SUDDEN, linestyle="--", label=f"Energy method: {figure(peak, length)}")
        right.legend(fontsize="small")
    canvas.suptitle(title(assessment.summary["title"], assessment.summary), parse_math=False, usetex=False)
    canvas.supxlabel(assessment.summary["scope"], fontsize="small")
    return canvas


def write(assessment: "Assessment", folder: Path, with_plot: bool, units: str) -> None:
    def save_plot(path: Path) -> None:
        from matplotlib.figure import Figure

        draw(assessment, Figure(figsize=SIZE, layout="constrained"), units).savefig(path, dpi=110)

    FILES.write(folder, assessment.summary, assessment.results, units, save_plot if with_plot else None)
