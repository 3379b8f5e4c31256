"""Everything that a run writes."""

from collections.abc import Callable
from pathlib import Path

from fiberbeam.model.model import Model
from fiberbeam.output.plots.curve import write_plot
from fiberbeam.output.plots.measured import Measured
from fiberbeam.output.tables.connections import connections_of, file_rows
from fiberbeam.output.tables.files import write_curve, write_json
from fiberbeam.output.tables.rows import write_rows
from fiberbeam.output.writing.folder import check_folder, replacing
from fiberbeam.results.response import Response
lazy from fiberbeam.output.paraview import write_series
lazy from fiberbeam.output.plots.punching import punching_figure
lazy from fiberbeam.output.report.run import write_report

SUMMARY, CURVE, PLOT, VTK = "summary.json", "curve.csv", "curve.png", "vtk"
SAVED, REPORT = "result.fiberbeam", "report.html"
CONNECTIONS, PUNCHING = "connections.csv", "punching.png"
SERIES = ("members", "slabs", "bars", "centrelines")


def check_output(folder: Path, model: Model, *, plot: bool, vtk: bool, save: bool = False, report: bool = True) -> None:
    """Raise OSError if `write_result` could not use this folder."""
    series = [f"{VTK}/{name}.pvd" for name in SERIES if vtk]
    asked = [name for name, wanted in ((PLOT, plot), (REPORT, plot and report), (SAVED, save)) if wanted]
    if model.slabs:
        asked += [CONNECTIONS, PUNCHING] if plot else [CONNECTIONS]
    check_folder(folder, [SUMMARY, CURVE, *asked, *series])


def write_result(
    result: Response,
    folder: Path,
    *,
    plot: bool = True,
    vtk: bool = True,
    units: str = "si",
    all_steps: bool = False,
    save: Callable[[Path], None] | None = None,
    report: bool = True,
    measured: Measured | None = None,
    progress: Callable[[float], None] | None = None,
) -> None:
    vtk = vtk and result.model.analysis.method == "finite_element"  # Nothing else has elements to show.
    check_output(folder, result.model, plot=plot, vtk=vtk, save=bool(save), report=report)
    with replacing(folder) as new:
        write_curve(new / CURVE, result.curve, result.summary, units)
        write_json(new / SUMMARY, result.summary)
        if save:
            save(new / SAVED)
        if plot:
            write_plot(new / PLOT, result.curve, result.summary, units, measured)
        if connections_of(result.summary):
            write_rows(new / CONNECTIONS, file_rows(result.summary, units))
            if plot and (plans := punching_figure(result, units)):
                plans.savefig(new / PUNCHING, dpi=120)
        if plot and report:
            write_report(new / REPORT, result, units, measured)
        if vtk:
            write_series(new / VTK, result, all_steps, progress)
