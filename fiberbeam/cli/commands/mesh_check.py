from pathlib import Path
from typing import Annotated, Any

import typer

import fiberbeam as fb
from fiberbeam.cli import options, terminal
lazy from fiberbeam.cli.study import Request, run_study


def mesh_check(
    model: options.Model,
    out: Annotated[Path | None, options.out_option("-mesh-check")] = None,
    settings: options.Settings = None,
    units: options.Units = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out mesh_check.png.")] = False,
) -> None:
    """Check that a model's answer holds on a mesh four times as fine, and with half steps.

    Exit status: 0 if it holds, 1 if it drifts, 2 for bad input, 3 if a run stalled, 130 after Ctrl-C.
    """

    def show(check: Any, units: str) -> int:
        outcomes = {"holds": (0, "green"), "drifts": (terminal.FAILS, "yellow"), "stalled": (terminal.STALLED, "red")}
        status, colour = outcomes[check.summary["verdict"]]
        terminal.say(check.table(units=units))
        terminal.say(check.summary["message"], colour)
        for warning in check.summary["warnings"]:
            terminal.say(f"Note: {warning}")
        return status

    request = Request(model, settings, units, options.output_folder(out, model, "-mesh-check"), plot=not no_plot)
    run_study(fb.MeshCheck, fb.mesh_check, show, request, "Solving three times")
