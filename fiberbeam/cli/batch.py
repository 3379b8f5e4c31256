"""What `sweep` and `scan` share on the command line."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import typer

from fiberbeam.cli import terminal
from fiberbeam.cli.terminal import say
from fiberbeam.results.case import ANSWERED

_MOST_LISTED = 5


def run_batch(kind: Any, start: Callable[..., Any], folder: Path, plot: bool, **options: Any) -> tuple[Any, int, Path]:
    """Make a study of this `kind`, whole or interrupted, and write it with the `options`.

    Returns it, the exit status, and where it was written.
    """
    try:
        with terminal.reporting_unwritable(folder):
            kind._check_output(folder, plot)
            with terminal.progress_bar("Solving") as report:
                study = start(folder=folder, progress=report)
        status = 0 if all(case.status in ANSWERED for case in study.cases) else terminal.STALLED
    except KeyboardInterrupt as interruption:
        study = getattr(interruption, "result", None)
        if study is None or not any(case.summary for case in study.cases):
            say("Interrupted before any case finished, so nothing was written.", stderr=True)
            raise typer.Exit(terminal.INTERRUPTED) from None
        say("Interrupted. Finished cases are saved; the same command runs the rest.", stderr=True)
        status, folder = terminal.INTERRUPTED, terminal.folder_for_interrupted(folder)
        plot = False  # The pictures and the report would keep the user waiting for seconds.
    message = "Interrupted while writing. The cases are saved; the same command writes them."
    with terminal.reporting_interruption(message), terminal.reporting_unwritable(folder):
        study.write(folder, plot=plot, **options)
    terminal.say_title(study.summary["title"])
    return study, status, folder


def show_troubles(study: Any, name: Callable[[Any], str]) -> None:
    """The first few cases that have no answer, and the commonest warnings."""
    if study.summary["reused"]:
        say(f"{study.summary['reused']} were saved by an earlier run, and were not run again.")
    troubled = [case for case in study.cases if case.status not in (*ANSWERED, "not_run")]
    for case in troubled[:_MOST_LISTED]:
        say(f"{name(case)}, {case.status}: {case.message}", "red")
    warnings = Counter(warning for case in study.cases if case.summary for warning in case.summary["warnings"])
    for warning, cases in warnings.most_common(_MOST_LISTED):
        say(f"Warning in {cases} of {len(study.cases)}: {warning}", "yellow")
    if max(len(troubled), len(warnings)) > _MOST_LISTED:
        say("The rest are in results.csv.")
