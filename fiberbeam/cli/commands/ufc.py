from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import fiberbeam as fb
from fiberbeam.cli import options, terminal
lazy from fiberbeam.cli.study import Request, run_study


def ufc(
    model: options.Model,
    columns: Annotated[
        list[str] | None,
        typer.Option("--columns", metavar="A1,C1", help="Which columns to remove. By default the standard chooses."),
    ] = None,
    no_own: Annotated[bool, typer.Option("--no-own", help="Leave out our own verdict, and its pushdowns.")] = False,
    out: Annotated[Path | None, options.out_option("-ufc")] = None,
    settings: options.Settings = None,
    units: options.Units = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out ufc.png and the report.")] = False,
) -> None:
    """Check a building by the alternate path method of UFC 4-023-03, member by member.

    Exit status: 0 if every loss passes, 1 if one fails, 2 for bad input, 3 if undecided, 130 after Ctrl-C.
    """

    def show(study: Any, units: str) -> int:
        terminal.say(str(study))
        terminal.warn(study.summary["warnings"])
        return terminal.EXIT_STATUS[study.summary["passes"]]

    request = Request(model, settings, units, options.output_folder(out, model, "-ufc"), plot=not no_plot)
    start = partial(fb.alternate_path, columns=options.read_names(columns), own=not no_own)
    run_study(fb.AlternatePath, start, show, request)
