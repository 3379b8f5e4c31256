from typing import Annotated

import typer

import fiberbeam as fb
from fiberbeam.cli import options, terminal
lazy from fiberbeam.model.doubts import plausibility
lazy from fiberbeam.model.files.loading import load_unloaded
lazy from fiberbeam.model.model import combination_in_words
lazy from fiberbeam.output.tables.modes import table


def modes(
    model: options.Model,
    count: Annotated[int, typer.Option("--count", metavar="N", help="How many modes to find.")] = 6,
    settings: options.Settings = None,
    units: options.Units = None,
) -> None:
    """List the periods of the uncracked structure, and the share of its mass in each mode, without running it.

    Exit status: 0, or 2 for bad input.
    """
    loaded = load_unloaded(model, options.read_changes(settings))
    shown = terminal.showing(units or loaded.units)
    found = fb.modes(loaded, count)
    terminal.say_title(loaded.title)
    terminal.say(table(found, shown))
    if loaded.combinations and loaded.analysis.loads_have_mass:
        terminal.say(f"The mass includes the weight of {combination_in_words(loaded)}.")
    terminal.warn(plausibility.warnings(loaded))
