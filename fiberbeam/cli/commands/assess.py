"""`fiberbeam assess`."""

from pathlib import Path
from typing import Annotated

import typer

from fiberbeam.cli.options import ModelArgument, SetOption, UnitsOption, out_option, output_folder, read_changes

_FALLS = 1


def assess(
    model: ModelArgument,
    out: Annotated[Path | None, out_option("-assessment")] = None,
    settings: SetOption = None,
    units: UnitsOption = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out assessment.png.")] = False,
) -> None:
    """Judge the sudden loss of a frame's column by pushdown, the energy method and dynamics.

    Exit status: 0 if the frame survives, 1 if it does not, 2 for bad input, 3 if undecided, 130 after Ctrl-C.
    """
    import fiberbeam as fb
    from fiberbeam.cli import terminal
    from fiberbeam.output.assessment import FILES, details
    from fiberbeam.tables.verdict import colour, verdict

    folder = output_folder(out, model, "-assessment")
    with (
        terminal.reporting_interruption("Interrupted, so there is no verdict and nothing was written."),
        terminal.reporting_bad_input(),
    ):
        loaded = fb.load(model, read_changes(settings))
        shown = terminal.showing(units or loaded.units)
        with terminal.reporting_unwritable(folder):
            FILES.check(folder, not no_plot)
        with terminal.progress_bar("Solving twice") as report:
            assessment = fb.assess(loaded, progress=report)
    summary = assessment.summary
    try:
        with terminal.reporting_unwritable(folder):
            assessment.write(folder, plot=not no_plot, units=shown)
    finally:  # Even if the files could not be written.
        terminal.say_title(summary["title"])
        terminal.say(details(assessment, shown) + "\n")
        terminal.warn(summary["warnings"])
        terminal.say(verdict(summary), colour(summary))
    terminal.say(f"Results are in {folder}")
    raise typer.Exit({True: 0, False: _FALLS, None: terminal.STALLED}[summary["survives"]])
