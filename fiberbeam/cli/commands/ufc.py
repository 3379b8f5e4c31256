"""`fiberbeam ufc`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from fiberbeam.cli.options import ModelArgument, SetOption, UnitsOption, out_option, output_folder, read_names


def ufc(
    model: ModelArgument,
    columns: Annotated[
        list[str] | None,
        typer.Option("--columns", metavar="A1,C1", help="Which columns to remove. By default the standard chooses."),
    ] = None,
    no_own: Annotated[bool, typer.Option("--no-own", help="Leave out our own verdict, and its pushdowns.")] = False,
    out: Annotated[Path | None, out_option("-ufc")] = None,
    settings: SetOption = None,
    units: UnitsOption = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out ufc.png and the report.")] = False,
) -> None:
    """Check a building by the alternate path method of UFC 4-023-03, member by member.

    Exit status: 0 if every loss passes, 1 if one fails, 2 for bad input, 3 if undecided, 130 after Ctrl-C.
    """
    import fiberbeam as fb
    from fiberbeam.cli import terminal
    from fiberbeam.cli.study import run_study

    def show(study: Any, units: str) -> int:
        terminal.say(str(study))
        terminal.warn(study.summary["warnings"])
        return {True: 0, False: 1, None: terminal.STALLED}[study.summary["passes"]]

    names = read_names(columns)
    start, folder = partial(fb.alternate_path, columns=names, own=not no_own), output_folder(out, model, "-ufc")
    run_study(fb.AlternatePath, start, "Solving", show, model, folder, settings, units, not no_plot)
