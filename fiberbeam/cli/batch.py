"""What `sweep` and `scan` share on the command line."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

WorkersOption = Annotated[
    int | None, typer.Option("--workers", metavar="N", help="How many processes to use. The default is one a core.")
]
SchedulerOption = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
]
_MOST_LISTED = 5


def run_study(start: Callable[[Callable[[float], None]], Any], folder: Path) -> tuple[Any, int, Path]:
    """The study that `start` makes, whole or interrupted, the exit status, and where to write the study."""
    from fiberbeam.cli import terminal
    from fiberbeam.results.case import ANSWERED

    try:
        with terminal.reporting_unwritable(folder), terminal.progress_bar("Solving") as report:
            study = start(report)
    except KeyboardInterrupt as interruption:
        study = getattr(interruption, "result", None)
        if study is None or not any(case.summary for case in study.cases):
            terminal.say("Interrupted before any case finished, so nothing was written.", stderr=True)
            raise typer.Exit(terminal.INTERRUPTED) from None
        terminal.say("Interrupted. Finished cases are saved; the same command runs the rest.", stderr=True)
        return study, terminal.INTERRUPTED, terminal.folder_for_interrupted(folder)
    return study, 0 if all(case.status in ANSWERED for case in study.cases) else terminal.STALLED, folder


def write_study(write: Callable[[], None], folder: Path) -> None:
    from fiberbeam.cli import terminal

    message = "Interrupted while writing. The cases are saved; the same command writes them."
    with (
        terminal.reporting_interruption(message),
        terminal.reporting_bad_input(),
        terminal.reporting_unwritable(folder),
    ):
        write()


def show_troubles(study: Any, name: Callable[[Any], str]) -> None:
    """The first few cases that have no answer, and the commonest warnings."""
    from fiberbeam.cli.terminal import say
    from fiberbeam.results.case import ANSWERED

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
