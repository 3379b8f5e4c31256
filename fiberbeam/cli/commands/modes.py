"""`fiberbeam modes`."""

from typing import Annotated

import typer

from fiberbeam.cli.options import ModelArgument, SetOption, UnitsOption, read_changes


def modes(
    model: ModelArgument,
    count: Annotated[int, typer.Option("--count", metavar="N", help="How many modes to find.")] = 6,
    settings: SetOption = None,
    units: UnitsOption = None,
) -> None:
    """List the periods of the uncracked structure, and the share of its mass in each mode, without running it.

    Exit status: 0, or 2 for bad input.
    """
    import fiberbeam as fb
    from fiberbeam.cli import terminal
    from fiberbeam.model.doubts import plausibility
    from fiberbeam.model.files.loading import load_unloaded
    from fiberbeam.model.model import combination_in_words
    from fiberbeam.output.tables.modes import table

    with terminal.reporting_bad_input():
        loaded = load_unloaded(model, read_changes(settings))
        shown = terminal.showing(units or loaded.units)
        found = fb.modes(loaded, count)
    terminal.say_title(loaded.title)
    terminal.say(table(found, shown))
    if loaded.combinations and loaded.analysis.loads_have_mass:
        terminal.say(f"The mass includes the weight of {combination_in_words(loaded)}.")
    terminal.warn(plausibility.warnings(loaded))
