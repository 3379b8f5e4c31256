from pathlib import Path
from typing import Annotated, Any

import typer

import fiberbeam as fb
from fiberbeam.cli import options, terminal
lazy from fiberbeam.cli.study import Request, run_study
lazy from fiberbeam.output.tables import strengthening as words
lazy from fiberbeam.output.tables.scan import warnings_of_runs

_VARY = (
    "What may change: beam.top, beam.bottom, beam.stirrups, a slab's top, bottom, links, integrity or thickness, a "
    "wall's vertical or horizontal bars, or a name for all its steel. Repeatable."
)


def strengthen(
    model: options.Model,
    vary: Annotated[list[str] | None, typer.Option("--vary", metavar="SECTION.PART", help=_VARY)] = None,
    margin: Annotated[float, typer.Option("--margin", metavar="X", help="The margin that each loss must leave.")] = 1.0,
    columns: Annotated[
        list[str] | None,
        typer.Option("--columns", metavar="A1,C1", help="What may be lost. The default is that of a scan."),
    ] = None,
    within_limits: Annotated[
        bool, typer.Option("--within-limits", help="Count the margin only up to the first limit or failure.")
    ] = False,
    dynamic: Annotated[bool, typer.Option("--dynamic", help="Each loss must also be survived in time.")] = False,
    diameters: Annotated[
        str | None,
        typer.Option("--diameters", metavar="20,25", help="The bars on offer. The default is the usual ones."),
    ] = None,
    tries: Annotated[int, typer.Option("--tries", metavar="N", help="The most arrangements in one search.")] = 60,
    no_bounds: options.NoBounds = False,
    out: Annotated[Path | None, options.out_option("-strengthen")] = None,
    settings: options.Settings = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    units: options.Units = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out strengthen.png and the report.")] = False,
) -> None:
    """Find the least reinforcement with which a structure bears each loss, and write the changed model.

    Exit status: 0 if some is enough, 1 if none is, 2 for bad input, 3 if undecided, 130 after Ctrl-C.
    """
    folder = options.output_folder(out, model, "-strengthen")

    def start(_: object, progress: Any) -> Any:
        stopped = "Interrupted. Finished runs are saved; the same command goes on from them."
        with terminal.reporting_interruption(stopped), terminal.reporting_unwritable(folder):
            return fb.strengthen(
                model,
                vary=_split(vary),
                margin=margin,
                columns=options.read_names(columns),
                within_limits=within_limits,
                dynamic=dynamic,
                bounds=not no_bounds,
                diameters=list(map(options.read_value, _split([diameters or ""]))),
                tries=tries,
                changes=options.read_changes(settings),
                folder=folder,
                workers=workers,
                scheduler=scheduler,
                progress=progress,
            )

    def show(study: Any, units: str) -> int:
        summary = study.summary
        terminal.say(words.details(summary, units) + "\n")
        terminal.warn([*summary["warnings"], *warnings_of_runs(summary["scan"]["columns"])])
        terminal.say(" ".join(words.answer(summary, units)), words.colour(summary))
        terminal.say(f"{words.LEFT_TO_DETAIL}\n{summary['scope']}")
        if summary["enough"]:
            terminal.say(f"The model with these changes is {folder / study._file}")
        return terminal.EXIT_STATUS[summary["enough"]]

    run_study(fb.Strengthening, start, show, Request(model, settings, units, folder, plot=not no_plot), "Searching")


def _split(given: list[str] | None) -> list[str]:
    return [name.strip() for text in given or () for name in text.split(",") if name.strip()]
