from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import fiberbeam as fb
from fiberbeam.cli import options, terminal
lazy from fiberbeam.cli.study import Request, run_study


def compare(
    model: options.Model,
    measured: options.Measured = None,
    out: Annotated[Path | None, options.out_option("-compare")] = None,
    settings: options.Settings = None,
    units: options.Units = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out compare.png.")] = False,
) -> None:
    """Draw a [beam] by Wu's model, Mansour's base and refined models, and finite elements.

    Exit status: 0 if all four ran, 2 for bad input, 3 if a run stalled, 130 after Ctrl-C.
    """

    def show(comparison: Any, units: str) -> int:
        stalls = {name: run for name, run in comparison.summary["runs"].items() if run["status"] == "stalled"}
        terminal.say(comparison.table(units=units))
        for name, run in stalls.items():
            terminal.say(f"The run {name!r} stalled. {run['message']}", "red")
        terminal.warn(comparison.summary["warnings"])
        return terminal.STALLED if stalls else 0

    request = Request(model, settings, units, options.output_folder(out, model, "-compare"), plot=not no_plot)
    run_study(fb.Comparison, partial(fb.compare, measured=measured), show, request, "Solving four times")
