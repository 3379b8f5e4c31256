"""`fiberbeam scan`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from fiberbeam.cli.options import (
    ModelArgument,
    NoBoundsOption,
    SchedulerOption,
    SetOption,
    UnitsOption,
    WorkersOption,
    out_option,
    output_folder,
    read_changes,
    read_names,
)


def scan(
    model: ModelArgument,
    columns: Annotated[
        list[str] | None,
        typer.Option("--columns", metavar="A1,C1", help="Which columns to remove. The default is every one."),
    ] = None,
    dynamic: Annotated[bool, typer.Option("--dynamic", help="Follow each loss in time as well.")] = False,
    no_bounds: NoBoundsOption = False,
    out: Annotated[Path | None, out_option("-scan")] = None,
    settings: SetOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    units: UnitsOption = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out scan.png and the report.")] = False,
) -> None:
    """Remove each column of a frame in turn, and draw the frame coloured by margin.

    Exit status: 0 if every run completed or collapsed, 2 for bad input, 3 if any run has no answer, 130 after Ctrl-C.
    """
    import fiberbeam as fb
    from fiberbeam.cli import terminal
    from fiberbeam.cli.batch import run_batch, show_troubles
    from fiberbeam.output.tables.estimates import certainty_of_scan

    folder = output_folder(out, model, "-scan")
    names = read_names(columns)
    with terminal.reporting_bad_input():
        loaded = fb.load(model, read_changes(settings))
        shown = terminal.showing(units or loaded.units)
        start = partial(
            fb.scan, loaded, columns=names, dynamic=dynamic, bounds=not no_bounds, workers=workers, scheduler=scheduler
        )
        study, status, folder = run_batch(fb.Scan, start, folder, not no_plot, units=shown)
    summary = study.summary
    terminal.say(study.table(units=shown))
    weakest = f" The least margin is without {summary['weakest']}." if summary["weakest"] else ""
    terminal.say(summary["message"] + weakest, {True: "green", False: "red", None: "yellow"}[summary["survives"]])
    for line in certainty_of_scan(summary["columns"]):
        terminal.say(line, "yellow" if summary["verdict_differs"] else None)
    show_troubles(study, lambda case: " ".join(case.changes.values()))
    terminal.warn(summary["warnings"])
    terminal.say(summary["scope"])
    terminal.say(f"Results are in {folder}")
    raise typer.Exit(status)
