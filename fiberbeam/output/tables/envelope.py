"""The tables of an envelope of load combinations."""

from collections.abc import Iterator, Mapping
from typing import Any

from fiberbeam.output.tables.failure import event_name
from fiberbeam.output.tables.model import amount
from fiberbeam.output.tables.rows import aligned
from fiberbeam.output.tables.units import Unit, system
from fiberbeam.results.state import MOVEMENT, is_moment

FILES = ("results", "members", "diagrams", "displacements", "reactions")
_GROUPS = {"members": "member", "displacements": "node", "reactions": "support"}
_ENDS = ("min", "max")
Summary = Mapping[str, Any]
Rows = list[list[Any]]


def unit_of(group: str, key: str, units: str) -> Unit:
    pair = ("length", "angle") if group == "displacements" or key.startswith(MOVEMENT) else ("force", "moment")
    return system(units)[pair[is_moment(key)]]


def _combinations(summary: Summary) -> Rows:
    rows = [["Combination", "Factors", "Status", "Damage"]]
    for name, one in summary["combinations"].items():
        factors = " + ".join(f"{factor:g} {case}" for case, factor in one["factors"].items()).replace("+ -", "- ")
        damage = ", ".join(map(event_name, one["damage"])) or ("none" if one["status"] == "completed" else "")
        rows.append([name, factors, "carried" if one["status"] == "completed" else one["status"], damage])
    return rows


def _greatest(summary: Summary, units: str) -> Iterator[list[str]]:
    """Over the whole structure."""
    for group, prefix in (("members", ""), ("displacements", "node "), ("reactions", "reaction ")):
        for key in next(iter(summary[group].values()), ()):
            unit = unit_of(group, key, units)
            row = [(prefix + key).replace("_", " ").capitalize()]
            for end, best in zip(_ENDS, (min, max), strict=True):
                name, own = best(summary[group].items(), key=lambda item: item[1][key][end])
                value = own[key][end]
                row += [amount(value, unit), f"{name}, {own[key][f'{end}_by']}" if value else ""]
            if row[2] or row[4]:
                yield row


def text(summary: Summary, units: str) -> str:
    parts = [aligned(_combinations(summary))]
    if rows := list(_greatest(summary, units)):
        parts.append(aligned([["", "Least", "Where, under", "Greatest", "Where, under"], *rows]))
    return "\n\n".join(parts)


def files(summary: Summary, diagrams: Mapping[str, Mapping[str, Any]], units: str) -> dict[str, Rows]:
    """The rows of each of `FILES`. `diagrams` has each force along each member."""
    span, outcomes = system(units)["span"], summary["combinations"].values()
    notes = [["message"], *([one["message"]] for one in outcomes)]
    head, *body = _combinations(summary)
    rows = [[word.lower() for word in head], *body]
    found = {"results": [row + note for row, note in zip(rows, notes, strict=True)]}
    for group, what in _GROUPS.items():
        columns = ("", "_by", f"_at_{span.symbol}")[: 3 if group == "members" else 2]
        found[group] = [[what, "quantity", "unit", *(end + column for end in _ENDS for column in columns)]]
        for name, own in summary[group].items():
            for key, bounds in own.items():
                unit, row = unit_of(group, key, units), []
                for end in _ENDS:
                    row += [bounds[end] / unit.size, bounds[f"{end}_by"]]
                    row += [bounds[f"{end}_at"] / span.size] if group == "members" else []
                found[group].append([name, key, unit.symbol, *row])
    found["diagrams"] = [["member", "quantity", "unit", f"position_{span.symbol}", "min", "min_by", "max", "max_by"]]
    for key, members in diagrams.items():
        unit = unit_of("members", key, units)
        for name, one in members.items():
            along = (
                one["position"] / span.size,
                one["min"] / unit.size,
                one["min_by"],
                one["max"] / unit.size,
                one["max_by"],
            )
            found["diagrams"] += [[name, key, unit.symbol, *row] for row in zip(*along, strict=True)]
    return found
