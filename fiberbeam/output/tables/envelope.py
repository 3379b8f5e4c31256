"""The tables of an envelope of load combinations."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

from fiberbeam.output.tables.failure import event_name
from fiberbeam.output.tables.model import amount
from fiberbeam.output.tables.rows import aligned
from fiberbeam.output.tables.units import Unit, system
from fiberbeam.results.state import MOVEMENT, is_moment
from fiberbeam.results.summaries import Bounds, EnvelopeSummary

FILES = ("results", "members", "diagrams", "displacements", "reactions")
ENDS: tuple[Literal["min", "max"], ...] = ("min", "max")
Rows = list[list[Any]]


def unit_of(group: str, key: str, units: str) -> Unit:
    pair = ("length", "angle") if group == "displacements" or key.startswith(MOVEMENT) else ("force", "moment")
    return system(units)[pair[is_moment(key)]]


def extreme(bounds: Bounds, end: Literal["min", "max"]) -> tuple[float, str, float]:
    """The value, the combination that gives it, and its place along a member."""
    if end == "min":
        return bounds["min"], bounds["min_by"], bounds.get("min_at", 0.0)
    return bounds["max"], bounds["max_by"], bounds.get("max_at", 0.0)


def _groups(summary: EnvelopeSummary) -> dict[str, dict[str, dict[str, Bounds]]]:
    return {group: summary[group] for group in ("members", "displacements", "reactions")}


def _combinations(summary: EnvelopeSummary) -> Rows:
    rows = [["Combination", "Factors", "Status", "Damage"]]
    for name, one in summary["combinations"].items():
        factors = " + ".join(f"{factor:g} {case}" for case, factor in one["factors"].items()).replace("+ -", "- ")
        damage = ", ".join(map(event_name, one["damage"])) or ("none" if one["status"] == "completed" else "")
        completed = "punched" if "punching" in one["damage"] else "carried"
        rows.append([name, factors, completed if one["status"] == "completed" else one["status"], damage])
    return rows


def _greatest(summary: EnvelopeSummary, units: str) -> Iterator[list[str]]:
    """Over the whole structure."""
    for (group, owners), prefix in zip(_groups(summary).items(), ("", "node ", "reaction "), strict=True):
        for key in next(iter(owners.values()), ()):
            unit = unit_of(group, key, units)
            row = [(prefix + key).replace("_", " ").capitalize()]
            for end, best in zip(ENDS, (min, max), strict=True):
                name = best(owners, key=lambda name: owners[name][key][end])
                value, by, _ = extreme(owners[name][key], end)
                row += [amount(value, unit), f"{name}, {by}" if value else ""]
            if row[2] or row[4]:
                yield row


def text(summary: EnvelopeSummary, units: str) -> str:
    parts = [aligned(_combinations(summary))]
    if rows := list(_greatest(summary, units)):
        parts.append(aligned([["", "Least", "Where, under", "Greatest", "Where, under"], *rows]))
    return "\n\n".join(parts)


def files(summary: EnvelopeSummary, diagrams: Mapping[str, Mapping[str, Any]], units: str) -> dict[str, Rows]:
    """The rows of each of `FILES`. `diagrams` has each force along each member."""
    span, outcomes = system(units)["span"], summary["combinations"].values()
    notes = [["message"], *([one["message"]] for one in outcomes)]
    head, *body = _combinations(summary)
    rows = [[word.lower() for word in head], *body]
    found = {"results": [row + note for row, note in zip(rows, notes, strict=True)]}
    for (group, owners), what in zip(_groups(summary).items(), ("member", "node", "support"), strict=True):
        columns = ("", "_by", f"_at_{span.symbol}")[: 3 if group == "members" else 2]
        found[group] = [[what, "quantity", "unit", *(end + column for end in ENDS for column in columns)]]
        for name, own in owners.items():
            for key, bounds in own.items():
                unit, row = unit_of(group, key, units), []
                for end in ENDS:
                    value, by, at = extreme(bounds, end)
                    row += [value / unit.size, by, at / span.size][: len(columns)]
                found[group].append([name, key, unit.symbol, *row])
    found["diagrams"] = [["member", "quantity", "unit", f"position_{span.symbol}", "min", "min_by", "max", "max_by"]]
    for key, members in diagrams.items():
        unit = unit_of("members", key, units)
        for name, one in members.items():
            along = one["position"] / span.size
            least, most = ((one[end] / unit.size, one[f"{end}_by"]) for end in ENDS)
            found["diagrams"] += [[name, key, unit.symbol, *row] for row in zip(along, *least, *most, strict=True)]
    return found
