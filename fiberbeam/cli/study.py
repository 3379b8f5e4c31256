"""What the commands that make several runs share: loading the model, solving, writing, and the exit status."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from fiberbeam.cli import terminal
from fiberbeam.cli.options import read_changes
from fiberbeam.cli.terminal import say
from fiberbeam.model.files.loading import load
from fiberbeam.model.model import Model
from fiberbeam.results.case import ANSWERED
from fiberbeam.studies.study import Study

Start = Callable[..., Any]
"""Makes a study from the model."""
Show = Callable[[Any, str], int]
"""Prints a study's answer in some units, and returns the exit status."""
_MOST_LISTED = 5


class Request(NamedTuple):
    """The options that every study takes."""

    model: Path
    settings: list[str] | None
    units: str | None
    folder: Path
    plot: bool

    def prepare(self, kind: type[Study]) -> tuple[Model, str]:
        """The model and the units to show. Nothing is solved for a folder that could not be written."""
        model = load(self.model, read_changes(self.settings))
        units = terminal.showing(self.units or model.units)
        with terminal.reporting_unwritable(self.folder):
            kind._check_output(self.folder, self.plot)
        return model, units


def run_study(kind: type[Study], start: Start, show: Show, request: Request, doing: str = "Solving") -> NoReturn:
    """For a study that is written whole or not at all."""
    folder = request.folder
    with terminal.reporting_interruption("Interrupted, so nothing was written."):
        model, units = request.prepare(kind)
        with terminal.progress_bar(doing) as report:
            study = start(model, progress=report)
    try:
        with terminal.writing(folder):
            study.write(folder, plot=request.plot, units=units)
    finally:  # Even if the files could not be written.
        terminal.say_title(study.summary["title"])
        status = show(study, units)
    terminal.finish(folder, status)


def run_batch(kind: type[Study], start: Start, show: Show, request: Request, **options: Any) -> NoReturn:
    """For a study of separate cases, whose finished ones are kept after Ctrl-C. It is written with the `options`."""
    folder, plot = request.folder, request.plot
    try:
        model, units = request.prepare(kind)
        with terminal.reporting_unwritable(folder), terminal.progress_bar("Solving") as report:
            study = start(model, folder=folder, progress=report)
        status = 0 if is_answered(study) else terminal.STALLED
    except KeyboardInterrupt as interruption:
        study = getattr(interruption, "result", None)
        if study is None or not any(case.summary for case in study.cases):
            terminal.interrupted("Interrupted before any case finished, so nothing was written.")
        say("Interrupted. Finished cases are saved; the same command runs the rest.", stderr=True)
        status, folder = terminal.INTERRUPTED, terminal.folder_for_interrupted(folder)
        plot = False  # The pictures and the report would keep the user waiting for seconds.
    message = "Interrupted while writing. The cases are saved; the same command writes them."
    with terminal.reporting_interruption(message), terminal.reporting_unwritable(folder):
        study.write(folder, plot=plot, units=units, **options)
    terminal.say_title(study.summary["title"])
    verdict = show(study, units)
    terminal.finish(folder, status or verdict)


def is_answered(study: Any) -> bool:
    return all(case.status in ANSWERED for case in study.cases)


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
