from pathlib import Path
from typing import Annotated

import typer

from fiberbeam.cli import options, terminal
lazy from fiberbeam.methods.files import solve_file


def method(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A TOML or JSON file with one method's table.")],
    out: options.Out = None,
    settings: options.Settings = None,
    units: options.Units = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out plot.png.")] = False,
) -> None:
    """Run a published method, such as the three-hinge arch, and write its figures, tables and plot.

    Exit status: 0, or 2 for bad input and for input outside the method's range.
    """
    folder = options.output_folder(out, file)
    answer, title = solve_file(file, options.read_changes(settings))
    try:
        with terminal.reporting_unwritable(folder):
            answer.write(folder, plot=not no_plot, units=units or "si", title=title)
    finally:  # Even if the files could not be written.
        terminal.say_title(title)
        terminal.say(answer.report(units or "si"))
        terminal.warn(answer.warnings)
    terminal.finish(folder)
