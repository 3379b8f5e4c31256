"""`fiberbeam compare`."""

from pathlib import Path
from typing import Annotated

import typer

from fiberbeam.cli.options import (
    MeasuredOption,
    ModelArgument,
    SetOption,
    UnitsOption,
    out_option,
    output_folder,
    read_changes,
)


def compare(
    model: ModelArgument,
    measured: MeasuredOption = None,
    out: Annotated[Path | None, out_option("-compare")] = None,
    settings: SetOption = None,
    units: UnitsOption = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out compare.png.")] = False,
) -> None:
    """Draw a [beam] by Wu's model, Mansour's base and refined models, and finite elements.

    Exit status: 0 if all four ran, 2 for bad input, 3 if a run stalled, 130 after Ctrl-C.
    """
    import fiberbeam as fb
    from fiberbeam.cli import terminal
    from fiberbeam.output.compare import FILES

    folder = output_folder(out, model, "-compare")
    with terminal.reporting_interruption("Interrupted, so nothing was written."), terminal.reporting_bad_input():
        loaded = fb.load(model, read_changes(settings))
        shown = terminal.showing(units or loaded.units)
        with terminal.reporting_unwritable(folder):
            FILES.check(folder, not no_plot)
        with terminal.progress_bar("Solving four times") as report:
            comparison = fb.compare(loaded, measured=measured, progress=report)
    summary = comparison.summary
    stalls = {name: run["message"] for name, run in summary["runs"].items() if run["status"] == "stalled"}
    try:
        with terminal.reporting_unwritable(folder):
            comparison.write(folder, plot=not no_plot, units=shown)
    finally:  # Even if the files could not be written.
        terminal.say_title(summary["title"])
        terminal.say(comparison.table(units=shown))
        for name, message in stalls.items():
            terminal.say(f"The run {name!r} stalled. {message}", "red")
        terminal.warn(summary["warnings"])
    terminal.say(f"Results are in {folder}")
    raise typer.Exit(terminal.STALLED if stalls else 0)
