"""The table of a slab's connections to its columns and walls."""

from collections.abc import Iterator
from typing import Any

from fiberbeam.collapse.verdict import is_pushed_on
from fiberbeam.output.tables.rows import aligned
from fiberbeam.output.tables.units import Shown, system
from fiberbeam.results.summaries import ConnectionState, Summary
from fiberbeam.rounding import beside

_DIMENSIONS = {
    "shear": "force",
    "moment_x": "moment",
    "moment_z": "moment",
    "perimeter": "length",
    "depth": "length",
    "rotation": "angle",
    "strength": "force",
}
_MOST_PUNCHED, _MOST_WHOLE = 12, 3


def connections_of(summary: Summary) -> dict[str, ConnectionState]:
    """Those that punch come first, in order, and then the most used. A panel's is named "patch"."""
    states = summary["slabs"].get("connections", {}) if "slabs" in summary else {}
    ranked = sorted(states.items(), key=lambda item: (item[1]["order"] or len(states) + 1, -round(item[1]["usage"], 6)))
    return {name or "patch": state for name, state in ranked}


def is_beyond_the_load(state: ConnectionState, summary: Summary) -> bool:
    """Whether it belongs to the push that found the margin of a structure that survives."""
    answer = summary.get("removal")
    return bool(answer and is_pushed_on(answer) and state["step"] > (answer["peak_step"] or 0.0))


def rows_of(summary: Summary, units: str) -> list[list[str]]:
    """Two rows of headings, and one for each connection."""
    shown = _shown(units)
    rows = [
        ["Order", "Connection", *(key.replace("_", " ").capitalize() for key in shown), "Usage"],
        ["", "", *(f"({unit.symbol})" for unit in shown.values()), ""],
    ]
    for name, state in connections_of(summary).items():
        figures = {key: _figure(value, key) for key, value in _values(state, shown).items()}
        if state["round"] != "column":
            figures["perimeter"] += f" ({state['round']})"
        rows.append([str(state["order"] or "-"), name, *figures.values(), usage_text(state)])
    return rows


def usage_text(state: ConnectionState) -> str:
    """One that holds must not be rounded up to 1."""
    return f"{state['usage']:.2f}" if state["order"] else beside(state["usage"], 1.0, 2)


def notes(summary: Summary) -> list[str]:
    states, is_pushed = connections_of(summary).values(), "removal" in summary and summary["removal"]["capacity"]
    found = [
        f"Each is shown as it punches, or else at its greatest usage{' up to the capacity' if is_pushed else ''}.",
        "The strength is that for a concentric shear at this rotation, and the usage counts the moments too.",
    ]
    if any(state["round"] != "column" for state in states):
        found.append("A perimeter that is marked lies outside the links or the drop.")
    if any(is_beyond_the_load(state, summary) for state in states):
        early = sum(1 for state in states if state["order"] and not is_beyond_the_load(state, summary))
        which = f"only the first {early}" if early > 1 else "only the first" if early else "none"
        found.append(f"The push went beyond the actual load, at which {which} would punch.")
    return found


def text(summary: Summary, units: str) -> str:
    """Those that punch, and the worst few of the others. It is empty if there are no connections."""
    if not (states := connections_of(summary)):
        return ""
    punched, (names, symbols, *body) = sum(1 for state in states.values() if state["order"]), rows_of(summary, units)
    body = body[: min(punched, _MOST_PUNCHED)] + body[punched : punched + _MOST_WHOLE]
    more = [f"These are {len(body)} of {len(states)}; connections.csv has them all."] if len(body) < len(states) else []
    heading = f"Punching: {punched or 'none'} of {len(states)} connection{'s' if len(states) > 1 else ''}"
    return "\n".join([heading, aligned([names, symbols, *body]), *notes(summary), *more])


def file_rows(summary: Summary, units: str) -> Iterator[list[Any]]:
    shown, span = _shown(units), system(units)["span"]
    figures = (unit.header for unit in shown.values())
    yield ["connection", "order", "step", *(f"{axis}_{span.symbol}" for axis in "xyz"), "round", *figures, "usage"]
    for name, state in connections_of(summary).items():
        place, values = (along / span.size for along in state["at"]), _values(state, shown).values()
        yield [name, state["order"], state["step"], *place, state["round"], *values, state["usage"]]


def _shown(units: str) -> dict[str, Shown]:
    return {key: Shown(key, *system(units)[dimension]) for key, dimension in _DIMENSIONS.items()}


def _values(state: Any, shown: dict[str, Shown]) -> dict[str, float]:
    return {key: state[key] / unit.size for key, unit in shown.items()}


def _figure(value: float, key: str) -> str:
    return f"{value:z.{4 if key == 'rotation' else 0 if abs(value) >= 100 else 1}f}"
