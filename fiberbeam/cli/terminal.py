"""Messages, progress bars and exit statuses."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NoReturn

import typer
lazy from rich.console import Console
lazy from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from fiberbeam.inputs.bare_numbers import reworded
lazy from fiberbeam.output.writing.folder import for_interrupted

FAILS, BAD_INPUT, STALLED, INTERRUPTED = 1, 2, 3, 130
# By whether the structure passes. None is undecided.
EXIT_STATUS = {True: 0, False: FAILS, None: STALLED}
COLOUR = {True: "green", False: "red", None: "yellow"}
# In a title, these could move the cursor or rewrite what is on the screen.
_CONTROL_CODES = {code: f"\\x{code:02x}" for code in (0x1B, *range(0x80, 0xA0))}
_UNITS = ContextVar("units", default="si")


def showing(units: str) -> str:
    """Word the rest of this command's messages in these units."""
    _UNITS.set(units)
    return units


def console(*, stderr: bool = False) -> Console:
    """One that prints text as it is given, since much of it is the user's."""
    stream = sys.stderr if stderr else sys.stdout
    if hasattr(stream, "reconfigure"):  # A title that the terminal cannot show is no reason to fail.
        stream.reconfigure(errors="backslashreplace")
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def say(text: str, style: str | None = None, *, stderr: bool = False) -> None:
    if style in ("green", "yellow", "red"):  # A status, a warning or an error. Titles and paths stay as typed.
        text = reworded(text, _UNITS.get())
    console(stderr=stderr).print(text.translate(_CONTROL_CODES), style=style, soft_wrap=True)


def say_title(title: str) -> None:
    if title:
        say(title, "bold")


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}", "yellow")


def fail(message: str) -> NoReturn:
    say(f"Error: {message}", "red", stderr=True)
    raise typer.Exit(BAD_INPUT)


def interrupted(message: str) -> NoReturn:
    say(message, stderr=True)
    raise typer.Exit(INTERRUPTED)


def finish(folder: Path, status: int = 0) -> NoReturn:
    say(f"Results are in {folder}")
    raise typer.Exit(status)


@contextmanager
def reporting_interruption(message: str) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        interrupted(message)


@contextmanager
def reporting_unwritable(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        fail(f"cannot write to {folder}: {error.strerror or error}; put that right, or choose another --out")


@contextmanager
def writing(folder: Path) -> Iterator[None]:
    message = f"Interrupted while writing. {folder} holds the last whole output, if any."
    with reporting_interruption(message), reporting_unwritable(folder):
        yield


def folder_for_interrupted(folder: Path) -> Path:
    with reporting_unwritable(folder):
        place = for_interrupted(folder)
    if place != folder:
        say(f"The earlier output in {folder} is kept, and the interrupted one goes to {place}", stderr=True)
    return place


@contextmanager
def progress_bar(doing: str) -> Iterator[Callable[[float], None]]:
    """Give a function that takes the share done. The bar shows only on a terminal, and goes when the work ends."""
    screen = console(stderr=True)
    columns = TextColumn(doing, markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(*columns, console=screen, transient=True, disable=not screen.is_terminal) as bar:
        task = bar.add_task(doing, total=1.0)
        yield lambda share: bar.update(task, completed=share)
