"""The report of the alternate path method."""

from pathlib import Path

from fiberbeam.model.files.loading import load
from fiberbeam.model.model import Model
from fiberbeam.output.report.document import write_page
from fiberbeam.output.report.handover import described
from fiberbeam.output.report.outcome import Verdict
from fiberbeam.output.tables.alternate_path import LOSS_KEY, factor_rows, heading, loss_rows, member_rows
from fiberbeam.output.tables.verdict import COLOURS
from fiberbeam.results.summaries import AlternatePathSummary

_PASSING_SHOWN = 6  # A building has hundreds of members, so those that pass with room to spare are folded away.


def write_report(path: Path, summary: AlternatePathSummary, model: Model, units: str) -> None:
    lost, members = list(summary["losses"]), []
    for loss in summary["losses"].values():
        rows, shown = member_rows(loss), 1 + len(loss["failing"]) + _PASSING_SHOWN  # The first row has the headings.
        members.append((heading(loss), rows[:shown], rows[shown:]))
    write_page(
        path,
        "ufc.html",
        summary["title"],
        verdict=Verdict(summary["message"], "", COLOURS[summary["passes"]]),
        losses=loss_rows(summary),
        key=LOSS_KEY,
        cautions=[summary["scope"], *summary["warnings"]],
        model=described(load(model, {"removal.column": lost[0]}), units, lost),
        members=members,
        factors=factor_rows(summary),
    )
