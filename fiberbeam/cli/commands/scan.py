from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import fiberbeam as fb
from fiberbeam.cli import options, terminal
lazy from fiberbeam.cli.study import Request, run_batch, show_troubles
lazy from fiberbeam.output.tables.estimates import certainty_of_scan


def scan(
    model: options.Model,
    columns: Annotated[
        list[str] | None,
        typer.Option("--columns", metavar="A1,C1", help="The columns, walls or beams to remove. By default, all."),
    ] = None,
    dynamic: Annotated[bool, typer.Option("--dynamic", help="Follow each loss in time as well.")] = False,
    no_bounds: options.NoBounds = False,
    out: Annotated[Path | None, options.out_option("-scan")] = None,
    settings: options.Settings = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    units: options.Units = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out scan.png and the report.")] = False,
) -> None:
    """Remove each column, leg of a wall and transfer beam in turn, and draw the structure coloured by margin.

    Exit status: 0 if every run completed or collapsed, 2 for bad input, 3 if any run has no answer, 130 after Ctrl-C.
    """

    def show(study: Any, units: str) -> int:
        summary = study.summary
        terminal.say(study.table(units=units))
        weakest = f" The least margin is without {summary['weakest']}." if summary["weakest"] else ""
        terminal.say(summary["message"] + weakest, terminal.COLOUR[summary["survives"]])
        for line in certainty_of_scan(summary["columns"]):
            terminal.say(line, "yellow" if summary["verdict_differs"] else None)
        show_troubles(study, lambda case: " ".join(filter(None, case.changes.values())))
        terminal.warn(summary["warnings"])
        terminal.say(summary["scope"])
        return 0

    request = Request(model, settings, units, options.output_folder(out, model, "-scan"), plot=not no_plot)
    scan_columns = partial(fb.scan, columns=options.read_names(columns), dynamic=dynamic, bounds=not no_bounds)
    run_batch(fb.Scan, partial(scan_columns, workers=workers, scheduler=scheduler), show, request)
