"""What a report says of the connections of a run's slabs."""

from fiberbeam.output.report.outcome import with_symbols
from fiberbeam.output.tables.connections import connections_of, notes, rows_of
from fiberbeam.results.response import Response
lazy from fiberbeam.output.plots.punching import punching_figure


def punching_of(result: Response, units: str) -> dict[str, object] | None:
    if not connections_of(result.summary):
        return None
    return {
        "plans": punching_figure(result, units, titled=False),
        "rows": with_symbols(rows_of(result.summary, units)),
        "notes": notes(result.summary),
    }
