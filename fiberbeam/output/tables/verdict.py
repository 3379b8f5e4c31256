"""The answer to a column's loss, in words and as a table."""

import math
from collections.abc import Iterator, Mapping
from itertools import permutations
from textwrap import indent

from fiberbeam.collapse.verdict import PUSHED_ON, is_pushed_on, is_pushed_to_failure
from fiberbeam.output.tables.failure import event_name, mode_and_place, where
from fiberbeam.output.tables.units import Unit, system
from fiberbeam.results.events.kinds import kind_of
from fiberbeam.results.summaries import Damage, LossAnswer, LossMethod, Margin, Removal, Summary
from fiberbeam.rounding import beside, digits_beside

SURVIVES = {True: "survives", False: "does not survive", None: "undecided"}
COLOURS = {True: "green", False: "red", None: "yellow"}
_MOST_BEAMS = 8
ANALYSES: dict[LossMethod, str] = {"pushdown": "Pushdown and energy method", "dynamic": "Dynamic analysis"}
PUSH, PUSHED = "The push that found the margin", "pushed to the limit"


def rounded_down(margin: float) -> str:
    """So that 0.996 does not read as enough."""
    return f"{min(math.floor(margin * 100 + 1e-9) / 100, 0.99 if margin < 1 else math.inf):.2f}"


def margin_text(answer: Margin) -> str:
    """With a plus if a longer push might find more."""
    if answer["margin"] is None:
        return ""
    return rounded_down(answer["margin"]) + ("+" if answer["margin_is_lower_bound"] else "")


def headline(answer: LossAnswer) -> str:
    """Of `summary["removal"]`, or of an assessment's summary."""
    lost = answer.get("lost") or f"column{'s' if len(answer['columns']) > 1 else ''} {', '.join(answer['columns'])}"
    beyond = ", but beyond the limits" if answer["survives"] and answer["within_limits"] is False else ""
    return f"Sudden loss of {lost}: {SURVIVES[answer['survives']]}{beyond}"


def verdict(answer: LossAnswer) -> str:
    return f"{headline(answer)} ({answer['reason']}).\n{answer['scope']}"


def colour(answer: LossAnswer) -> str:
    return "green" if answer["within_limits"] else "red" if answer["survives"] is False else "yellow"


def status_word(summary: Summary) -> str:
    """A frame that survives has not collapsed, however far the push for its margin went."""
    return PUSHED if is_pushed_to_failure(summary["status"], summary.get("removal")) else summary["status"]


def ending(summary: Summary) -> tuple[str, str]:
    """How a run ended: a label, and the rest of the sentence."""
    message = PUSHED_ON if status_word(summary) != summary["status"] else summary["message"]
    return f"Status: {status_word(summary)}", f" after {summary['steps']} steps. {message}".rstrip()


def leading_step(summary: Summary) -> tuple[int, str]:
    """The step to show first, and what it is: the peak at the actual load, else the capacity, else the last."""
    answer = summary.get("removal")
    if answer and answer["peak_step"] is not None:
        return round(answer["peak_step"]), "The step nearest to the peak deflection at the actual load"
    if answer and answer["survives"] is False and answer["capacity_step"] is not None:
        return round(answer["capacity_step"]), "The capacity, which is below the actual load"
    return summary["steps"], ""


def figure(value: float, unit: Unit, against: float | None = None) -> str:
    """About four figures, and never an exponent; more, if it would then equal what it is set `against`."""
    shown = value / unit.size
    decimals = 0 if abs(shown) >= 1000 else 1 if abs(shown) >= 10 else 2
    if against:
        decimals = max(digits_beside(one, other, decimals) for one, other in permutations((shown, against / unit.size)))
    return f"{shown:z.{decimals}f} {unit.symbol}"


def capacity_and_demand(answer: Removal, force: Unit) -> tuple[str, str]:
    capacity, demand = answer["capacity"] or 0.0, answer["demand"]
    return figure(capacity, force, demand), figure(demand, force, capacity)


def findings(answer: Removal, units: str) -> dict[str, list[str]]:
    """The lines under the headline, by their headings. What happens at the actual load comes first."""
    at_load, pushed = list(_at_the_load(answer, units)), list(_of_the_push(answer, units))
    if limit := answer["first_limit"]:
        at = figure(limit["deflection"], system(units)["length"], answer["peak_deflection"])
        what = limit_name(limit["kind"], answer["limits"])
        reached = answer["method"] == "dynamic" or answer["within_limits"] is False
        lines, row = (at_load, int(answer["peak_deflection"] is not None)) if reached else (pushed, len(pushed))
        lines.insert(row, f"First limit: {what}{where(limit['kind'], limit['member'])}, at {at}")
    if failure := answer["failure"]:
        lines, row = (at_load, 0) if answer["method"] == "dynamic" else (pushed, len(pushed))
        at = figure(failure["displacement"], system(units)["length"])
        lines.insert(row, f"Strength is lost by {mode_and_place(failure)}, at {at}")
    if answer["method"] == "pushdown" and not is_pushed_on(answer):
        parts = {"The push": pushed + at_load}
    else:
        parts = {"At the actual load": at_load, PUSH: pushed}
    return {heading: lines for heading, lines in parts.items() if lines}


def limit_name(kind: str, rotations: Mapping[str, float]) -> str:
    if kind in rotations:
        return f"{kind.replace('_', ' ')} of {rotations[kind]:g} rad"
    # As a limit, `shear` is the code's check.
    return {"shear": "code shear strength", "shear_failure": kind_of("shear").mode}.get(kind) or kind_of(kind).mode


def _at_the_load(answer: Removal, units: str) -> Iterator[str]:
    length, limit = system(units)["length"], answer["first_limit"]
    if answer["peak_deflection"] is not None:
        yield f"Peak deflection: {figure(answer['peak_deflection'], length, limit['deflection'] if limit else None)}"
    firsts: dict[str, list[Damage]] = {}
    for event in answer["sequence"]:
        firsts.setdefault(event_name(event["kind"]), []).append(event)
    if firsts:
        yield "Damage on the way down, in order:" if answer["peak_deflection"] is None else "Damage, in order:"
    for kind, (first, *others) in firsts.items():
        place = where(first["kind"], first["member"], first["zone"])
        more = f", then {len(others)} more" if others else ""
        yield f"  {kind}{place}{',' if place else ''} at {figure(first['deflection'], length)}{more}"


def _of_the_push(answer: Removal, units: str) -> Iterator[str]:
    force, at_least = system(units)["force"], "at least " if answer["margin_is_lower_bound"] else ""
    capacity, demand = capacity_and_demand(answer, force)
    if answer["margin"] is not None and answer["margin_within_limits"] is not None:
        yield (
            f"Margin: {at_least}{rounded_down(answer['margin'])} (sudden-loss capacity {capacity} over load {demand}); "
            f"{rounded_down(answer['margin_within_limits'])} within the limits"
        )
    elif answer["capacity"] is not None:
        yield f"Capacity for sudden loss: {at_least}{capacity}"
    if answer["static_capacity"]:
        yield f"Greatest static load: {figure(answer['static_capacity'], force)}"


def details(answer: Removal, units: str) -> str:
    """The findings and the beams of one run, as text."""
    parts = [f"{heading}:\n" + indent("\n".join(lines), "  ") for heading, lines in findings(answer, units).items()]
    parts.insert(1, indent(beam_table(answer, units), "  "))
    return "\n".join(filter(None, parts))


def beam_table(answer: Removal, units: str) -> str:
    """The beams that rotate most, as text."""
    beams = answer["beams"]
    if not beams:
        return ""
    worst = sorted(beams, key=lambda name: (beams[name]["plastic_rotation"] or 0, beams[name]["max_tie_force"]))
    names = [name for name in beams if name in worst[-_MOST_BEAMS:]]
    columns = beam_columns(answer, names, units)
    padded = [[(str.rjust if n else str.ljust)(c, max(map(len, one))) for c in one] for n, one in enumerate(columns)]
    lines = ["  ".join(row) for row in zip(*padded, strict=True)]
    lines += beam_notes(answer, columns)
    if len(beams) > len(names):
        lines.append(f"These are the worst {len(names)} of {len(beams)} beams; the summary has them all.")
    return "\n".join(lines)


def beam_columns(answer: Removal, names: list[str], units: str) -> list[list[str]]:
    """Each has its title, its unit and a cell for each beam. A star marks a rotation beyond its limit."""
    force, length, beams = system(units)["force"], system(units)["length"], answer["beams"]
    columns, rows, rad = [["Beam", "", *names]], [beams[name] for name in names], Unit("rad", 1.0)
    for title, values, limit, unit, digits in (
        ("Chord", [row["chord_rotation"] for row in rows], answer["limits"]["chord_rotation"], rad, 4),
        ("Plastic", [row["plastic_rotation"] for row in rows], answer["limits"]["plastic_rotation"], rad, 4),
        ("Tie at peak", [row["tie_force"] for row in rows], None, force, 1),
        ("Greatest tie", [row["max_tie_force"] for row in rows], None, force, 1),
        ("Catenary from", [row["catenary_onset"] for row in rows], None, length, 1),
    ):
        if any(value is not None for value in values):
            stars = ["*" if limit and value and value > limit else "" for value in values]
            cells = ["-" if value is None else beside(value / unit.size, limit or math.nan, digits) for value in values]
            columns.append([title, f"({unit.symbol})", *map(str.__add__, stars, cells, strict=False)])
    return columns


def beam_notes(answer: Removal, columns: list[list[str]]) -> list[str]:
    notes = []
    if any(cell.startswith("*") for column in columns[1:] for cell in column):
        notes.append("* Beyond its limit.")
    if is_pushed_on(answer):
        notes.append("Only the rotations and the tie at the peak belong to the actual load.")
    return notes
