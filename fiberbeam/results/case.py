"""One run of a study."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from fiberbeam.results.events.kinds import LOSSES

ANSWERED = ("completed", "collapsed", "stopped")
STATUSES = (*ANSWERED, "stalled", "invalid", "failed", "killed", "not_run")
_OF_REMOVAL = (
    "survives", "margin", "margin_is_lower_bound", "capacity", "demand", "peak_deflection",
    "within_limits", "margin_within_limits",
)  # fmt: skip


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
    summary: Mapping[str, Any] | None = field(default=None, repr=False)
    curve: Mapping[str, Any] | None = field(default=None, repr=False)

    @cached_property
    def figures(self) -> Mapping[str, Any]:
        """The answers in the results table, in N and mm. A stalled case has none: its highest load is no capacity."""
        return _figures(self)


def _figures(case: Case) -> dict[str, Any]:
    if case.status not in ANSWERED or case.summary is None:
        return {}
    summary = case.summary
    peak, greatest = summary["first_peak"] or {}, summary["max_load"] or {}
    loss: Mapping[str, Any] = next((one for one in summary["events"] if one["kind"] in LOSSES), {})
    removal = summary.get("removal") or {}
    found = {key: removal.get(key) for key in _OF_REMOVAL}
    failure = summary.get("failure") or {}
    lost = {f"failure_{key}": failure.get(key) for key in ("mode", "member", "place")}
    lost["failure_at"] = failure.get("displacement")
    if case.curve is not None and "time" in case.curve:  # The load of a dynamic run is its input, and no capacity.
        moved = None if removal or case.status != "completed" else float(abs(case.curve["displacement"]).max())
        return found | {"margin_is_lower_bound": None} | ({} if removal else {"peak_deflection": moved}) | lost
    return found | {
        "first_peak": _size(peak.get("load")),
        "first_peak_at": peak.get("displacement"),
        "max_load": _size(greatest.get("load")),
        "max_load_at": greatest.get("displacement"),
        "max_thrust": (summary["max_thrust"] or {}).get("thrust"),
        "first_fracture_at": loss.get("displacement"),
        **lost,
        "failure_load": _size(failure.get("load")),
    }


def _size(load: float | None) -> float | None:
    return None if load is None else abs(load)


def count(cases: Iterable[Case]) -> dict[str, int]:
    counted = Counter(case.status for case in cases)
    return {status: counted[status] for status in STATUSES if counted[status]}
