"""`fiberbeam mesh-check`."""

from pathlib import Path
from typing import Annotated

import typer

from fiberbeam.cli.options import ModelArgument, SetOption, UnitsOption, out_option, output_folder, read_changes

_DRIFTS = 1


def mesh_check(
    model: ModelArgument,
    out: Annotated[Path | None, out_option("-mesh-check")] = None,
    settings: SetOption = None,
    units: UnitsOption = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out mesh_check.png.")] = False,
) -> None:
    """Check that a model's answer holds on a mesh four times as fine, and with half steps.

    Exit status: 0 if it holds, 1 if it drifts, 2 for bad input, 3 if a run stalled, 130 after Ctrl-C.
    """
    import fiberbeam as fb
    from fiberbeam.cli import terminal
    from fiberbeam.output.mesh_check import FILES

    folder = output_folder(out, model, "-mesh-check")
    with (
        terminal.reporting_interruption("Interrupted, so there is no verdict and nothing was written."),
        terminal.reporting_bad_input(),
    ):
        loaded = fb.load(model, read_changes(settings))
        shown = terminal.showing(units or loaded.units)
        with terminal.reporting_unwritable(folder):
            FILES.check(folder, not no_plot)
        with terminal.progress_bar("Solving three times") as report:
            check = fb.mesh_check(loaded, progress=report)
    summary = check.summary
    outcomes = {"holds": (0, "green"), "drifts": (_DRIFTS, "yellow"), "stalled": (terminal.STALLED, "red")}
    status, colour = outcomes[summary["verdict"]]
    try:
        with terminal.reporting_unwritable(folder):
            check.write(folder, plot=not no_plot, units=shown)
    finally:  # Even if the files could not be written.
        terminal.say_title(summary["title"])
        terminal.say(check.table(units=shown))
        terminal.say(summary["message"], colour)
        for warning in summary["warnings"]:
            terminal.say(f"Note: {warning}")
    terminal.say(f"Results are in {folder}")
    raise typer.Exit(status)
