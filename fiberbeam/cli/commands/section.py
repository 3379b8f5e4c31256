import re
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import fiberbeam as fb
from fiberbeam.cli import options, terminal
lazy from fiberbeam.model.files.loading import load_sections
lazy from fiberbeam.output.plots import section as output
lazy from fiberbeam.studies.section import chosen_name

_NameArgument = Annotated[str | None, typer.Argument(metavar="[NAME]", help="The section, if the file has several.")]
_AxialOption = Annotated[
    list[str] | None,
    typer.Option("--axial", metavar="FORCE", help="A constant force, tension positive, as in '-500 kN'. Repeatable."),
]


def section(
    model: options.Model,
    name: _NameArgument = None,
    axial: _AxialOption = None,
    angle: Annotated[
        str | None, typer.Option("--angle", metavar="ANGLE", help="Of the neutral axis, as in '45 deg'.")
    ] = None,
    out: Annotated[Path | None, options.out_option("-section-<NAME>")] = None,
    settings: options.Settings = None,
    units: options.Units = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out section.png.")] = False,
) -> None:
    """Plot a section's moment-curvature curves and its interaction diagram.

    The file needs only materials and sections. Exit status: 0 if it ran, 2 for bad input, 130 after Ctrl-C.
    """
    forces = [options.read_value(text) for text in axial or ["0"]]
    warnings = [
        f"--axial {force:g} has no unit, so it is in N; for kN, write --axial '{force:g} kN'"
        for force in forces
        if isinstance(force, int | float) and 0 < abs(force) < 1e4
    ]
    with terminal.reporting_interruption("Interrupted, so nothing was written."):
        loaded = load_sections(model, options.read_changes(settings))
        sections, materials, shown = loaded.sections, loaded.materials, terminal.showing(units or loaded.units)
        if loaded.units != "si":
            forces, warnings = [f"{f} kip" if isinstance(f, int | float) else f for f in forces], []
        name = chosen_name(sections, name)
        folder = out or Path("out", f"{model.stem}-section-" + re.sub(r"[^\w-]", "_", name)[:40])
        with terminal.reporting_unwritable(folder):
            output.check_output(folder, not no_plot)
        bend = partial(fb.moment_curvature, sections[name], materials=materials, angle=angle)
        pairs = [(bend(axial=force, hogging=False), bend(axial=force, hogging=True)) for force in forces]
        try:
            diagram = fb.interaction(sections[name], materials=materials, angle=angle)
        except fb.ModelError as error:
            diagram = None
            warnings.append(f"there is no interaction diagram: {error}")
        try:
            with terminal.reporting_unwritable(folder):
                output.write(folder, name, pairs, diagram, not no_plot, shown)
        finally:  # Even if the files could not be written.
            terminal.say(f"Section {name!r}", "bold")
            terminal.say(output.table(output.summary(name, pairs, diagram), shown))
            terminal.warn(warnings)
    terminal.finish(folder)
