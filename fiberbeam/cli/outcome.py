"""What the terminal says about a finished run."""

import math

from rich import box
from rich.table import Table

from fiberbeam.cli.terminal import console, say, say_title, warn
from fiberbeam.output.tables import connections
from fiberbeam.output.tables.failure import failure_sentence
from fiberbeam.output.tables.measures import measures_by_step, row_of, watching
from fiberbeam.output.tables.milestones import Milestone, milestones, place
from fiberbeam.output.tables.units import system
from fiberbeam.output.tables.verdict import colour, details, ending, headline, status_word
from fiberbeam.results.curve import Curve
from fiberbeam.results.events.kinds import LOSSES
from fiberbeam.results.summaries import Summary
from fiberbeam.rounding import digits_beside

_COLOURS = {"completed": "green", "collapsed": "yellow", "stalled": "red"}


def show_outcome(summary: Summary, units: str, curve: Curve) -> None:
    """`curve` tells which stage each milestone is in, which matters if the stages are measured in different units."""
    say_title(summary["title"])
    if answer := summary.get("removal"):  # In place of the milestones, of which a frame has too many.
        say(f"{headline(answer)} ({answer['reason']}).", colour(answer))
        say(details(answer, units))
    else:
        console().print(_table(summary, units, curve))
        say(watching(summary, units))
        if lost := failure_sentence(curve, summary, units):
            say(lost)
    if punching := connections.text(summary, units):
        say(punching)
    say("".join(ending(summary)), _COLOURS.get(status_word(summary)))
    warn(summary["warnings"])
    if answer:
        say(answer["scope"])


def _table(summary: Summary, units: str, curve: Curve) -> Table:
    rows, length = [*milestones(summary), Milestone("end", "last step", summary["final"])], system(units)["length"]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    table.add_column("Milestone", overflow="fold")
    columns = [["strength lost" if row.kind == "failure" else row.name for row in rows]]  # Its mode is told below.
    by_step = measures_by_step(curve, summary, units)
    measures = [by_step[row_of(row.point)] for row in rows]
    for key in ("time", "displacement", "load", "thrust"):
        if summary["final"].get(key) is None:
            continue
        for shown in dict.fromkeys(one[key] for one in measures):
            table.add_column(shown.label.replace(" (", "\n("), justify="right", overflow="fold")
            own = [n for n, one in enumerate(measures) if one[key] == shown]
            values = [(rows[n].point[key] or 0.0) / shown.size for n in own]
            figures = dict(zip(own, _figures(values, is_factor=not shown.symbol), strict=True))
            columns.append([figures.get(n, "") for n in range(len(rows))])
    if any(places := [place(row.point, length, depth=row.kind in LOSSES) for row in rows]):
        table.add_column("Member, place", overflow="fold")
        columns.append(places)
    for cells in zip(*columns, strict=True):
        table.add_row(*cells)
    return table


def _figures(values: list[float], is_factor: bool) -> list[str]:
    """The same decimals for all: enough for four figures in the largest, and to tell a load factor from 1."""
    largest = max(map(abs, values))
    decimals = min(max(3 - math.floor(math.log10(largest)), 0), 9) if largest else 1
    if is_factor:
        decimals = max(digits_beside(round(value, 9), 1, decimals) for value in values)
    return [f"{value:z.{decimals}f}" for value in values]
