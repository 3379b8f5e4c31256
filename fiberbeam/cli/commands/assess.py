"""`fiberbeam assess`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from fiberbeam.cli.options import ModelArgument, NoBoundsOption, SetOption, UnitsOption, out_option, output_folder

_FALLS = 1


def assess(
    model: ModelArgument,
    no_bounds: NoBoundsOption = False,
    out: Annotated[Path | None, out_option("-assessment")] = None,
    settings: SetOption = None,
    units: UnitsOption = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out assessment.png and the report.")] = False,
) -> None:
    """Judge the sudden loss of a frame's column by pushdown, the energy method and dynamics.

    Exit status: 0 if the frame survives, 1 if it does not, 2 for bad input, 3 if undecided, 130 after Ctrl-C.
    """
    import fiberbeam as fb
    from fiberbeam.cli import terminal
    from fiberbeam.cli.study import run_study
    from fiberbeam.output.tables.estimates import certainty, margins
    from fiberbeam.output.tables.verdict import colour, verdict

    def show(assessment: Any, units: str) -> int:
        summary = assessment.summary
        terminal.say(assessment._details(units) + "\n")
        terminal.warn(summary["warnings"])
        terminal.say(verdict(summary), colour(summary))
        if summary["ductility"]:
            terminal.say(f"{margins(summary)}\n{certainty(summary)}", "yellow" if summary["verdict_differs"] else None)
        return {True: 0, False: _FALLS, None: terminal.STALLED}[summary["survives"]]

    folder = output_folder(out, model, "-assessment")
    run_study(
        fb.Assessment,
        partial(fb.assess, bounds=not no_bounds),
        "Solving",
        show,
        model,
        folder,
        settings,
        units,
        not no_plot,
    )
