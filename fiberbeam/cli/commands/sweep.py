from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import fiberbeam as fb
from fiberbeam.cli import options, terminal
from fiberbeam.errors import ModelError
lazy from fiberbeam.cli.study import Request, is_answered, run_batch, show_troubles
lazy from fiberbeam.output.tables.cases import passing, unit_of
lazy from fiberbeam.output.tables.measures import with_unit
lazy from fiberbeam.studies.batch.plan import read_plan

_GRID, _RANDOM = "materials.concrete.fc=25,30,35", '"materials.concrete.fc=lognorm(mean=30, cov=0.15) MPa"'


def sweep(
    model: options.Model,
    grid: Annotated[
        list[str] | None, typer.Option("--grid", metavar="KEY=A,B,C", help=f"Values to try, as in {_GRID}. Repeatable.")
    ] = None,
    table: Annotated[
        Path | None, typer.Option("--table", metavar="FILE", help="CSV or .xlsx: a case a row, under a header of keys.")
    ] = None,
    random: Annotated[
        list[str] | None,
        typer.Option("--random", metavar="KEY=LAW", help=f"A scipy.stats distribution, as in {_RANDOM}. Repeatable."),
    ] = None,
    samples: Annotated[int | None, typer.Option("--samples", metavar="N", help="How many random samples.")] = None,
    seed: Annotated[
        int | None, typer.Option("--seed", metavar="N", help="The samples' seed. The default is 0.")
    ] = None,
    plan: Annotated[Path | None, typer.Option("--plan", metavar="TOML", help="A file of the options above.")] = None,
    capacity: Annotated[
        Literal["margin", "capacity", "max_load", "first_peak"] | None,
        typer.Option("--capacity", help="The fragility's figure. The default is a frame's margin, or else max_load."),
    ] = None,
    out: Annotated[Path | None, options.out_option("-sweep")] = None,
    settings: options.Settings = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    units: options.Units = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Leave out the plots.")] = False,
) -> None:
    """Run a model with many values of its keys, and write a table, plots and a fragility curve.

    Exit status: 0 if every case completed or collapsed, 2 for bad input, 3 if any case has no answer, 130 after Ctrl-C.
    """

    def start(loaded: Any, **keys: Any) -> Any:
        asked = read_plan(plan) if plan else {}
        if capacity in ("margin", "capacity") and not loaded.removal:
            raise ModelError(
                f"--capacity {capacity}: only a model with [removal] has it; choose max_load or first_peak"
            )
        typed = {"table": table, "samples": samples, "seed": seed}
        asked |= {key: value for key, value in typed.items() if value is not None}
        listed = {key: _values(key, text) for key, text in _pairs("--grid", grid, _GRID).items()}
        asked["grid"] = asked.get("grid", {}) | listed
        asked["random"] = asked.get("random", {}) | _pairs("--random", random, _RANDOM)
        return fb.sweep(loaded, **asked, **keys, workers=workers, scheduler=scheduler)

    def show(study: Any, units: str) -> int:
        terminal.say(study.summary["message"], terminal.COLOUR[is_answered(study)])
        show_troubles(study, lambda case: f"Case {case.number}")
        for line in _findings(study, capacity, units):
            terminal.say(line)
        return 0

    request = Request(model, settings, units, options.output_folder(out, model, "-sweep"), plot=not no_plot)
    run_batch(fb.Sweep, start, show, request, capacity=capacity)


def _pairs(option: str, given: list[str] | None, example: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for setting in given or ():
        key, _, text = (part.strip() for part in setting.partition("="))
        if not (key and text):
            raise ModelError(f"{option} {setting}: write it like {option} {example}")
        if key in pairs:
            raise ModelError(f"{key}: it is varied twice; keep one")
        pairs[key] = text
    return pairs


def _values(key: str, text: str) -> list[Any]:
    """Values between commas. TOML's lists and tables may hold commas of their own."""
    if isinstance(values := options.read_value(f"[{text}]"), list):
        return values
    values = [options.read_value(part.strip()) for part in text.split(",")]
    bare = [value for value in values if isinstance(value, int | float) and value]
    with_unit = [value for value in values if isinstance(value, str) and value.lstrip("+-.")[:1].isdigit()]
    if "" in values:
        raise ModelError(f"{key}: there is an empty value in {text!r}; write it like --grid {_GRID}")
    if bare and with_unit:
        raise ModelError(f"{key}: {with_unit[0]!r} has a unit but {bare[0]} has none; give every value its unit")
    return values


def _findings(study: Any, capacity: str | None, units: str) -> Iterator[str]:
    if labels := study.summary["labels"]:
        yield f"These columns of the table are labels, and change nothing: {', '.join(labels)}."
    if counts := study.summary["survival"]:
        yield "The structure survives in {survives} and fails in {fails}; {undecided} undecided.".format(**counts)
        yield "\n  ".join(passing(study.cases))
    if study.summary["capacities"]:
        fragility = study.fragility(capacity=capacity)
        summary = fragility.summary
        unit = unit_of(summary["of"], study.cases, units)
        low, high = (with_unit(value, unit) for value in fragility.capacities[[0, -1]])
        yield f"{summary['of'].replace('_', ' ').capitalize()}: from {low} to {high}."
        if summary["median"] is not None:
            yield f"Lognormal fit: median {with_unit(summary['median'], unit)}, dispersion {summary['dispersion']:.3f}."
        yield from (f"Note on the fragility: {warning}." for warning in summary["warnings"])
