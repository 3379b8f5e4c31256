"""`fiberbeam envelope`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from fiberbeam.cli.options import (
    ModelArgument,
    SchedulerOption,
    SetOption,
    UnitsOption,
    WorkersOption,
    out_option,
    output_folder,
    read_changes,
)

_NOT_CARRIED = 1


def envelope(
    model: ModelArgument,
    combinations: Annotated[
        list[str] | None,
        typer.Option("--combination", metavar="NAME", help="Run this one. Repeatable. The default is every one."),
    ] = None,
    out: Annotated[Path | None, out_option("-envelope")] = None,
    settings: SetOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    units: UnitsOption = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out envelope.png.")] = False,
) -> None:
    """Run each load combination, and find the least and greatest forces, movements and reactions.

    Exit status: 0 if all are carried, 1 if one is not, 2 for bad input, 3 if any run has no answer, 130 after Ctrl-C.
    """
    import fiberbeam as fb
    from fiberbeam.cli import terminal
    from fiberbeam.cli.batch import run_batch, show_troubles

    folder = output_folder(out, model, "-envelope")
    with terminal.reporting_bad_input():
        loaded = fb.load(model, read_changes(settings))
        shown = terminal.showing(units or loaded.units)
        start = partial(fb.envelope, loaded, combinations=combinations or None, workers=workers, scheduler=scheduler)
        study, status, folder = run_batch(fb.Envelope, start, folder, not no_plot, units=shown)
    summary = study.summary
    terminal.say(study.table(units=shown))
    terminal.say(summary["message"], {True: "green", False: "red", None: "yellow"}[summary["carried"]])
    for name, one in summary["combinations"].items():
        if one["status"] == "collapsed":
            terminal.say(f"{name}: {one['message']}", "red")
    show_troubles(study, lambda case: case.changes["combination"])
    terminal.say(f"Results are in {folder}")
    raise typer.Exit(status or _NOT_CARRIED * (summary["carried"] is False))
