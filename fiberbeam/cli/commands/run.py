from functools import partial
from typing import Annotated

import typer

import fiberbeam as fb
from fiberbeam.cli import options, terminal
lazy from fiberbeam.cli.outcome import show_outcome
lazy from fiberbeam.output.plots.measured import check_model_fits, read_measured
lazy from fiberbeam.output.run_files import check_output, write_result


def run(
    model: options.Model,
    out: options.Out = None,
    settings: options.Settings = None,
    units: options.Units = None,
    measured: options.Measured = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out the pictures and report.html.")] = False,
    no_report: Annotated[bool, typer.Option("--no-report", help="Leave out report.html.")] = False,
    no_vtk: Annotated[bool, typer.Option("--no-vtk", help="Leave out the ParaView series.")] = False,
    all_steps: Annotated[bool, typer.Option("--all-steps", help="Make every step a ParaView frame.")] = False,
    save: Annotated[bool, typer.Option("--save", help="Also keep the whole result, as result.fiberbeam.")] = False,
) -> None:
    """Analyse a model, and write its summary, curve, plot, report and ParaView series.

    Exit status: 0 if it completed or collapsed, 2 for bad input, 3 if the solver stalled, 130 after Ctrl-C.
    """
    folder, plot, vtk = options.output_folder(out, model), not no_plot, not no_vtk
    loaded = fb.load(model, options.read_changes(settings))
    shown = terminal.showing(units or loaded.units)
    test_curve = None
    if measured is not None:
        if no_plot:
            terminal.fail("--measured draws on the plot, which --no-plot leaves out; drop one of them")
        test_curve = read_measured(measured)
        check_model_fits(loaded)
    with terminal.reporting_unwritable(folder):
        check_output(folder, loaded, plot=plot, vtk=vtk, save=save, report=not no_report)
    try:
        with terminal.progress_bar("Solving") as report:
            result = fb.run(loaded, progress=report)
        status = terminal.STALLED if result.summary["status"] == "stalled" else 0
    except fb.Interrupted as interruption:
        assert isinstance(interruption.result, fb.Result)
        result, status = interruption.result, terminal.INTERRUPTED
    if status == terminal.INTERRUPTED:
        if not result.summary["steps"]:
            terminal.interrupted("Interrupted before the first step, so nothing was written.")
        folder = terminal.folder_for_interrupted(folder)
    if test_curve:
        try:
            test_curve.check_fits(result.curve, result.summary)
        except fb.ModelError as error:  # Only now is it known, and it is no reason to lose the run.
            terminal.say(f"Warning: {error}", "yellow")
            test_curve = None
    write = partial(write_result, plot=plot, vtk=vtk, report=not no_report, all_steps=all_steps, units=shown)
    try:
        with terminal.writing(folder), terminal.progress_bar("Writing") as report:
            write(result, folder, save=result.save if save else None, measured=test_curve, progress=report)
    finally:  # After the files, so that a closed pipe cannot lose them; and even if they could not be written.
        show_outcome(result.summary, shown, result.curve)
    terminal.finish(folder, status)
