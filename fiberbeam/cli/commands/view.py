from pathlib import Path
from typing import Annotated
lazy import zipfile

import typer

import fiberbeam as fb
from fiberbeam.cli import options, terminal
from fiberbeam.errors import ModelError
lazy from fiberbeam.output.run_files import SAVED
lazy from fiberbeam.output.viewer.graphics import NoGraphicsError
lazy from fiberbeam.output.viewer.series import has_series
lazy from fiberbeam.output.viewer.view import View, check_drawable
lazy from fiberbeam.result import Result


def view(
    source: Annotated[
        Path, typer.Argument(metavar="SOURCE", help="An output folder of run, a saved result, or a model to solve.")
    ],
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="Write a .png or an animated .gif, with no window.")
    ] = None,
    field: Annotated[str, typer.Option("--field", help="Colour by strain, stress or damage.")] = "strain",
    step: Annotated[int | None, typer.Option("--step", help="The step to show. The default is the last.")] = None,
    scale: Annotated[
        float | None, typer.Option("--scale", help="Magnify movements. By default, only those too small to see.")
    ] = None,
    settings: options.Settings = None,
    units: options.Units = None,
) -> None:
    """Show the deformed structure in PyVista, or write a picture or an animation of it.

    Exit status: 0 if it was shown, 2 for bad input or if there is no display or no OpenGL.
    """
    with terminal.reporting_unwritable(out or source):
        try:
            asked = View(out=out, field=field.lower(), step=step, scale=scale, units=units)
        except NoGraphicsError as error:
            terminal.fail(str(error))
        shown = _open(source, settings)
        draw = asked.of_folder if isinstance(shown, Path) else asked.of_result
        if out is None:
            terminal.say("Drag the slider, or press the left and right arrows. Press q to close the window.")
            draw(shown)  # type: ignore[arg-type]
            return
        with terminal.progress_bar("Drawing") as progress:
            draw(shown, progress)  # type: ignore[arg-type]
    terminal.say(f"Wrote {out}")


def _open(source: Path, settings: list[str] | None) -> Path | Result:
    """A folder that holds a series, or else a result."""
    is_saved = source.suffix == Path(SAVED).suffix or (source.is_file() and zipfile.is_zipfile(source))
    if settings and (source.is_dir() or is_saved):
        raise ModelError(f"--set changes a model, and {source} is already solved; give the model file")
    if has_series(source):
        return source
    if source.is_dir() and not (source / SAVED).is_file():
        raise ModelError(
            f"{source} holds no ParaView series and no saved result; give the model file, or the folder of a "
            "finite-element run made without --no-vtk"
        )
    if source.is_dir() or is_saved:
        return fb.load_result(source / SAVED if source.is_dir() else source)
    model = fb.load(source, options.read_changes(settings))
    terminal.showing(model.units)
    check_drawable(model.analysis.method)
    with terminal.progress_bar("Solving") as progress:
        result = fb.run(model, progress=progress)
    summary = result.summary
    terminal.say(f"Status: {summary['status']} after {summary['steps']} steps. {summary['message']}".strip())
    terminal.warn(summary["warnings"])
    return result
