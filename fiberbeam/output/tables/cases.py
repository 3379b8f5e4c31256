"""What the output of sweeps and scans shares: the units of their figures, their table, and each case's curve."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from fiberbeam.inputs.bare_numbers import reworded
from fiberbeam.output.tables.files import write_curve
from fiberbeam.output.tables.measures import measure, watched
from fiberbeam.output.tables.rows import as_text
from fiberbeam.output.tables.units import Shown
from fiberbeam.output.tables.verdict import margin_text, status_word
from fiberbeam.results.case import Case, removal_of

TABLE, CURVES = "results.csv", "curves"
_LONGEST_STEM = 60  # Guard: most systems allow 255 bytes, and a letter may take four.
_QUANTITY = re.compile(
    r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*((?![eE][-+]?\d)(?!M\s*$)[^\d\s.,/'\x22-](?:(?!\s\d).)*?)\s*"
)
_MEASURED_AS = {
    "capacity": "load",
    "demand": "load",
    "peak_deflection": "displacement",
    "first_peak": "load",
    "first_peak_at": "displacement",
    "max_load": "load",
    "max_load_at": "displacement",
    "max_thrust": "thrust",
    "first_fracture_at": "displacement",
    "failure_at": "displacement",
    "failure_load": "load",
}


def shown(figure: str, case: Case, units: str) -> Shown:
    """The unit of one of a case's figures."""
    if figure not in _MEASURED_AS or case.summary is None:
        return Shown(figure, "", 1.0)
    _, symbol, size = measure(case.summary["stages"][-1], units)[_MEASURED_AS[figure]]
    return Shown(figure, symbol, size)


def unit_of(figure: str, cases: Sequence[Case], units: str) -> Shown:
    return shown(figure, next((case for case in cases if case.figures.get(figure) is not None), cases[0]), units)


def varied_columns(cases: Sequence[Case]) -> dict[str, list[Any]]:
    """The values of each key that any case changes."""
    keys = dict.fromkeys(key for case in cases for key in case.changes)
    return {key: [case.changes.get(key) for case in cases] for key in keys}


def in_words(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{number} {status.replace('_', ' ')}" for status, number in counts.items())


def split_unit(key: str, values: Sequence[Any]) -> tuple[str, list[Any]]:
    """A varied key's heading and values. A unit that all of them have moves to the heading."""
    matches = [_QUANTITY.fullmatch(value) if isinstance(value, str) else None for value in values]
    units = {match[2] if match else None for match, value in zip(matches, values, strict=True) if value is not None}
    if len(units) != 1 or None in units:
        return key, list(values)
    return f"{key} ({units.pop()})", [float(match[1]) if match else None for match in matches]


def label_columns(cases: Sequence[Case]) -> dict[str, list[Any]]:
    """The columns of the user's table that set no key. One that is named as a result's gets `label` before it."""
    taken = {"case", "status", "reason", "message", "warnings", *(name for one in cases for name in one.figures)}
    clashes = re.compile(f"(?:{'|'.join(taken)})(?:_kN|_kip|_mm|_in|_rad)?", re.IGNORECASE).fullmatch
    return {
        f"label {name}" if clashes(name) else name: [case.labels.get(name) for case in cases]
        for name in dict.fromkeys(name for case in cases for name in case.labels)
    }


def outcome_columns(cases: Sequence[Case], units: str) -> dict[str, list[Any]]:
    """Status, the figures under headers such as `max_load_kN`, and the messages."""
    columns: dict[str, list[Any]] = {"status": [case.status for case in cases]}
    for figure in dict.fromkeys(name for case in cases for name in case.figures):
        for row, case in enumerate(cases):
            if (value := case.figures.get(figure)) is not None:
                unit = shown(figure, case, units)
                if (header := unit.header) not in columns:
                    columns[header] = [None] * len(cases)
                columns[header][row] = value if isinstance(value, bool | str) else value / unit.size
    if any(reasons := [reason(case) for case in cases]):
        columns["reason"] = reasons
    columns["message"] = [reworded(case.message, units) for case in cases]
    warnings: list[list[str]] = [case.summary["warnings"] if case.summary else [] for case in cases]
    columns["warnings"] = [" | ".join(reworded(line, units) for line in own) for own in warnings]
    return columns | {"watched": [watched_in(case, units) for case in cases]}


def watched_in(case: Case, units: str) -> str:
    """The place that a case's displacements belong to."""
    return watched(case.summary["stages"][-1:], units)[0] if case.summary else ""


def ended(case: Case) -> str:
    """A case's status, as it is told."""
    return status_word(case.summary) if case.summary else case.status


def reason(case: Case) -> str:
    """Why a frame survives, fails or is undecided."""
    return answer["reason"] if (answer := removal_of(case)) else ""


def passing(cases: Sequence[Case], most: int = 20) -> list[str]:
    """Which cases of a sweep of verdicts survive: a sentence, and a line for each."""
    passed = [(case, answer) for case in cases if (answer := removal_of(case)) and answer["survives"]]
    lines = ["These cases pass:" if passed else "No case passes."]
    for case, answer in passed[:most]:
        given = ", ".join(f"{key} = {as_text(value)}" for key, value in {**case.labels, **case.changes}.items())
        margin = f"; margin {margin_text(answer)}" if answer["margin"] is not None else ""
        lines.append(f"Case {case.number}: {given}{margin}{'' if answer['within_limits'] else '; beyond the limits'}")
    if len(passed) > most:
        lines.append(f"And {len(passed) - most} more, which results.csv lists.")
    return lines


def as_rows(columns: dict[str, list[Any]]) -> Iterator[Sequence[Any]]:
    yield list(columns)
    yield from zip(*columns.values(), strict=True)


def file_stems(names: Iterable[str]) -> Iterator[str]:
    """Such as any system allows. Some know no letter case, so names that would then be one are numbered."""
    taken = set[str]()
    for name in names:
        plain = re.sub(r"[^\w-]", "_", name)[-_LONGEST_STEM:]
        numbered = (f"{plain}_{number}" if number > 1 else plain for number in count(1))
        taken.add((stem := next(one for one in numbered if one.casefold() not in taken)).casefold())
        yield stem


def write_curves(folder: Path, cases: Sequence[Case], names: Sequence[str], units: str) -> None:
    (folder / CURVES).mkdir()
    for case, stem in zip(cases, file_stems(names), strict=True):
        if case.summary is not None and case.curve is not None:
            write_curve(folder / CURVES / f"{stem}.csv", case.curve, case.summary, units)
