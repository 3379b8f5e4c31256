from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import fiberbeam as fb
from fiberbeam.cli import options, terminal
lazy from fiberbeam.cli.study import Request, run_study
lazy from fiberbeam.output.tables.estimates import certainty, margins
lazy from fiberbeam.output.tables.verdict import colour, verdict


def assess(
    model: options.Model,
    no_bounds: options.NoBounds = False,
    out: Annotated[Path | None, options.out_option("-assessment")] = None,
    settings: options.Settings = None,
    units: options.Units = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out assessment.png and the report.")] = False,
) -> None:
    """Judge the sudden loss of a column, a wall or a transfer beam by pushdown, the energy method and dynamics.

    Exit status: 0 if the structure survives, 1 if it does not, 2 for bad input, 3 if undecided, 130 after Ctrl-C.
    """

    def show(assessment: Any, units: str) -> int:
        summary = assessment.summary
        terminal.say(assessment._details(units) + "\n")
        terminal.warn(summary["warnings"])
        terminal.say(verdict(summary), colour(summary))
        if summary["ductility"]:
            terminal.say(f"{margins(summary)}\n{certainty(summary)}", "yellow" if summary["verdict_differs"] else None)
        return terminal.EXIT_STATUS[summary["survives"]]

    request = Request(model, settings, units, options.output_folder(out, model, "-assessment"), plot=not no_plot)
    run_study(fb.Assessment, partial(fb.assess, bounds=not no_bounds), show, request)
