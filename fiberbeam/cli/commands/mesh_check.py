"""`fiberbeam mesh-check`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fiberbeam.cli.options import ModelArgument, SetOption, UnitsOption, out_option, output_folder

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
    from fiberbeam.cli.study import run_study

    def show(check: Any, units: str) -> int:
        outcomes = {"holds": (0, "green"), "drifts": (_DRIFTS, "yellow"), "stalled": (terminal.STALLED, "red")}
        status, colour = outcomes[check.summary["verdict"]]
        terminal.say(check.table(units=units))
        terminal.say(check.summary["message"], colour)
        for warning in check.summary["warnings"]:
            terminal.say(f"Note: {warning}")
        return status

    folder = output_folder(out, model, "-mesh-check")
    run_study(fb.MeshCheck, fb.mesh_check, "Solving three times", show, model, folder, settings, units, not no_plot)
