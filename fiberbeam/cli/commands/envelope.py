from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import fiberbeam as fb
from fiberbeam.cli import options, terminal
lazy from fiberbeam.cli.study import Request, run_batch, show_troubles


def envelope(
    model: options.Model,
    combinations: Annotated[
        list[str] | None,
        typer.Option("--combination", metavar="NAME", help="Run this one. Repeatable. The default is every one."),
    ] = None,
    out: Annotated[Path | None, options.out_option("-envelope")] = None,
    settings: options.Settings = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    units: options.Units = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out envelope.png.")] = False,
) -> None:
    """Run each load combination, and find the least and greatest forces, movements and reactions.

    Exit status: 0 if all are carried, 1 if one is not, 2 for bad input, 3 if any run has no answer, 130 after Ctrl-C.
    """

    def show(study: Any, units: str) -> int:
        summary = study.summary
        terminal.say(study.table(units=units))
        terminal.say(summary["message"], terminal.COLOUR[summary["carried"]])
        for name, one in summary["combinations"].items():
            if one["status"] == "collapsed":
                terminal.say(f"{name}: {one['message']}", "red")
        show_troubles(study, lambda case: case.changes["combination"])
        return terminal.FAILS if summary["carried"] is False else 0

    request = Request(model, settings, units, options.output_folder(out, model, "-envelope"), plot=not no_plot)
    start = partial(fb.envelope, combinations=combinations or None, workers=workers, scheduler=scheduler)
    run_batch(fb.Envelope, start, show, request)
