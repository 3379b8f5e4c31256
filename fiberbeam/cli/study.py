"""What `assess`, `compare` and `mesh-check` share on the command line."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

import typer

from fiberbeam.cli import terminal
from fiberbeam.cli.options import read_changes
from fiberbeam.model.files.loading import load
from fiberbeam.studies.study import Study


def run_study(
    kind: type[Study], start: Callable[..., Study], doing: str, show: Callable[[Any, str], int], path: Path,
    folder: Path, settings: list[str] | None, units: str | None, plot: bool,
) -> NoReturn:  # fmt: skip
    """`start` makes a study of this `kind`. `show` tells its answer in some units, and returns the exit status."""
    with terminal.reporting_interruption("Interrupted, so nothing was written."), terminal.reporting_bad_input():
        model = load(path, read_changes(settings))
        units = terminal.showing(units or model.units)
        with terminal.reporting_unwritable(folder):
            kind._check_output(folder, plot)
        with terminal.progress_bar(doing) as report:
            study = start(model, progress=report)
    try:
        message = f"Interrupted while writing. {folder} holds the last whole output, if any."
        with terminal.reporting_interruption(message), terminal.reporting_unwritable(folder):
            study.write(folder, plot=plot, units=units)
    finally:  # Even if the files could not be written.
        terminal.say_title(study.summary["title"])
        status = show(study, units)
    terminal.say(f"Results are in {folder}")
    raise typer.Exit(status)
