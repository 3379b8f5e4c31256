from pathlib import Path
from typing import Annotated

import typer

import fiberbeam as fb
from fiberbeam.cli import options, terminal


def check(
    model: options.Model,
    out: Annotated[Path | None, options.out_option("-check")] = None,
    settings: options.Settings = None,
    units: options.Units = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Draw nothing, and write nothing.")] = False,
) -> None:
    """Validate a model, describe it and draw it, without solving it.

    Exit status: 0 if it is valid, with or without warnings, and 2 if it is not.
    """
    loaded = fb.load(model, options.read_changes(settings))
    shown = terminal.showing(units or loaded.units)
    checked = fb.check(loaded)
    terminal.say_title(checked.model.title)
    terminal.say(checked.report(units=shown))
    terminal.warn(warnings := checked.summary["warnings"])
    terminal.say(f"The model is valid{', but read the warnings' if warnings else ''}.", None if warnings else "green")
    if not no_plot:
        folder = options.output_folder(out, model, "-check")
        with terminal.reporting_unwritable(folder):
            checked.write(folder, units=shown)
        terminal.say(f"Its drawing is {folder / 'model.png'}")
