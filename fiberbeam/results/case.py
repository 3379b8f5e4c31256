"""One run of a study."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Final

from fiberbeam.results.curve import Curve
from fiberbeam.results.events.kinds import LOSSES
from fiberbeam.results.summaries import CaseSummary, Removal

ANSWERED = ("completed", "collapsed", "stopped")
STATUSES = (*ANSWERED, "stalled", "invalid", "failed", "killed", "not_run")
_MARGINS: Final = ("survives", "margin", "margin_is_lower_bound", "capacity", "demand")
_OF_REMOVAL: Final = (*_MARGINS, "peak_deflection", "within_limits", "margin_within_limits")


@dataclass(frozen=True, kw_only=True, eq=False)
class Case:
    """The `changes` that made a case, and how it ended. `summary` and `curve` are those of its run, if it had one.

    Besides a run's own statuses there are `invalid` (the model was refused), `failed` (the program raised an error),
    `killed` (its worker died) and `not_run`. `reused` says that it was read from an earlier study's folder.
    """

    number: int
    changes: Mapping[str, Any]
    status: str
    labels: Mapping[str, Any] = field(default_factory=dict)
    message: str = ""
    reused: bool = False
    summary: CaseSummary | None = field(default=None, repr=False)
    curve: Curve | None = field(default=None, repr=False)

    @cached_property
    def figures(self) -> Mapping[str, Any]:
        """The answers in the results table, in N and mm. A stalled case has none: its highest load is no capacity."""
        summary = self.summary
        if self.status not in ANSWERED or summary is None:
            return {}
        removal, failure = summary.get("removal"), summary["failure"]
        found = {key: removal and removal[key] for key in _OF_REMOVAL}
        lost: dict[str, Any] = {f"failure_{key}": failure and failure[key] for key in ("mode", "member", "place")}
        lost["failure_at"] = failure and failure["displacement"]
        if self.curve is not None and "time" in self.curve:  # The load of a dynamic run is its input, and no capacity.
            found["margin_is_lower_bound"] = None
            if not removal and self.status == "completed":
                found["peak_deflection"] = float(abs(self.curve["displacement"]).max())
            return found | lost
        return {
            **found,
            "first_peak": abs(summary["first_peak"]["load"]),
            "first_peak_at": summary["first_peak"]["displacement"],
            "max_load": abs(summary["max_load"]["load"]),
            "max_load_at": summary["max_load"]["displacement"],
            "max_thrust": summary["max_thrust"] and summary["max_thrust"]["thrust"],
            "first_fracture_at": next((e["displacement"] for e in summary["events"] if e["kind"] in LOSSES), None),
            **lost,
            "failure_load": failure and abs(failure["load"]),
        }


def removal_of(case: Case) -> Removal | None:
    """Its answer to a column's loss. A stalled case has none."""
    return case.summary.get("removal") if case.summary and case.status in ANSWERED else None


def count(cases: Iterable[Case]) -> dict[str, int]:
    counted = Counter(case.status for case in cases)
    return {status: counted[status] for status in STATUSES if counted[status]}
