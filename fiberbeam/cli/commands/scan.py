"""`fiberbeam scan`."""

from pathlib import Path
from typing import Annotated

import typer

from fiberbeam.cli.batch import SchedulerOption, WorkersOption, run_study, show_troubles, write_study
from fiberbeam.cli.options import ModelArgument, SetOption, UnitsOption, out_option, output_folder, read_changes


def scan(
    model: ModelArgument,
    columns: Annotated[
        list[str] | None,
        typer.Option("--columns", metavar="A1,C1", help="Which columns to remove. The default is every one."),
    ] = None,
    dynamic: Annotated[bool, typer.Option("--dynamic", help="Follow each loss in time as well.")] = False,
    out: Annotated[Path | None, out_option("-scan")] = None,
    settings: SetOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    units: UnitsOption = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out scan.png.")] = False,
) -> None:
    """Remove each column of a frame in turn, and draw the frame coloured by margin.

    Exit status: 0 if every run completed or collapsed, 2 for bad input, 3 if any run has no answer, 130 after Ctrl-C.
    """
    from fiberbeam.cli import terminal
    from fiberbeam.model.files import load
    from fiberbeam.output.scan import check_output
    from fiberbeam.studies.scan import scan as start

    folder = output_folder(out, model, "-scan")
    names = [name for given in columns for name in given.replace(",", " ").split()] if columns else None
    with terminal.reporting_bad_input():
        loaded = load(model, read_changes(settings))
        shown = terminal.showing(units or loaded.units)
        with terminal.reporting_unwritable(folder):
            check_output(folder, not no_plot)
        study, status, folder = run_study(
            lambda report: start(
                loaded, columns=names, dynamic=dynamic, folder=folder, workers=workers, scheduler=scheduler,
                progress=report,
            ),
            folder,
        )  # fmt: skip
    write_study(lambda: study.write(folder, plot=not no_plot, units=shown), folder)
    summary = study.summary
    terminal.say_title(summary["title"])
    terminal.say(study.table(units=shown))
    weakest = f" The least margin is without {summary['weakest']}." if summary["weakest"] else ""
    terminal.say(summary["message"] + weakest, {True: "green", False: "red", None: "yellow"}[summary["survives"]])
    show_troubles(study, lambda case: " ".join(case.changes.values()))
    terminal.warn(summary["warnings"])
    terminal.say(summary["scope"])
    terminal.say(f"Results are in {folder}")
    raise typer.Exit(status)
