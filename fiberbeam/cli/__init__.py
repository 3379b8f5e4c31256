"""The command line."""

import atexit
import gc
import pkgutil
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from importlib import import_module
from typing import Annotated, Any

import typer

from fiberbeam.cli import commands, terminal
from fiberbeam.errors import OUT_OF_MEMORY, CostWarning, ModelError
from fiberbeam.version import __version__


def _with_plain_messages(command: Callable[..., None]) -> Callable[..., None]:
    """In every command, a forecast is a line of text, and bad input or a lack of memory is an error message."""

    @wraps(command)
    def guarded(**arguments: Any) -> None:
        usual = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
            if category is CostWarning:
                terminal.say(f"Warning: {message}. Ctrl-C stops it.", "yellow", stderr=True)
            else:
                usual(message, category, *place, **more)

        terminal.showing("si")  # Until the model has been read
        with warnings.catch_warnings(action="always", category=CostWarning), suppress(MemoryError):
            warnings.showwarning = show
            try:
                return command(**arguments)
            except ModelError as error:
                terminal.fail(str(error))
        terminal.fail(OUT_OF_MEMORY)  # Only here has the traceback let go of the run's memory.

    return guarded


# Without markup, brackets in help and in users' arguments stay as they are.
app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
for _module in pkgutil.iter_modules(commands.__path__):
    app.command()(_with_plain_messages(getattr(import_module(f"{commands.__name__}.{_module.name}"), _module.name)))


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"fiberbeam {__version__}")
        raise typer.Exit


def _show_help(context: typer.Context, asked: bool) -> None:
    if asked:
        typer.echo(context.get_help())
        raise typer.Exit


# Typer's own --help, when absent from this level, loads pydantic; so `fiberbeam run --help` would.
@app.callback(add_help_option=False)
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
    help_: Annotated[
        bool, typer.Option("--help", callback=_show_help, is_eager=True, help="Show this message and exit.")
    ] = False,
) -> None:
    """Nonlinear analysis of reinforced-concrete beams and frames with fiber sections."""


def main() -> None:
    # Imports create many objects and no garbage, so collecting during them, or at exit, only costs time.
    gc.set_threshold(200_000, 20, 100)
    atexit.register(gc.freeze)
    app(prog_name="fiberbeam")
