"""`fiberbeam compare`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from fiberbeam.cli.options import (
    MeasuredOption,
    ModelArgument,
    SetOption,
    UnitsOption,
    out_option,
    output_folder,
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
    from fiberbeam.cli.study import run_study

    def show(comparison: Any, units: str) -> int:
        stalls = {name: run for name, run in comparison.summary["runs"].items() if run["status"] == "stalled"}
        terminal.say(comparison.table(units=units))
        for name, run in stalls.items():
            terminal.say(f"The run {name!r} stalled. {run['message']}", "red")
        terminal.warn(comparison.summary["warnings"])
        return terminal.STALLED if stalls else 0

    folder, start = output_folder(out, model, "-compare"), partial(fb.compare, measured=measured)
    run_study(fb.Comparison, start, "Solving four times", show, model, folder, settings, units, not no_plot)
