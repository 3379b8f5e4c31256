"""What must be added, in words and tables."""

from collections.abc import Mapping, Sequence
from typing import Any

from fiberbeam.output.tables.estimates import certainty_of_scan
from fiberbeam.output.tables.model import amount, bar_size, integrity_in_words, links_in_words
from fiberbeam.output.tables.rows import aligned
from fiberbeam.output.tables.scan import table
from fiberbeam.output.tables.units import Unit, system
from fiberbeam.output.tables.verdict import COLOURS, rounded_down
from fiberbeam.results.summaries import ChangedPart, StrengtheningSummary

LEFT_TO_DETAIL = (
    "Laps, anchorage, the columns' strength and the ordinary design of the changed members are yours to check."
)


def mass_unit(units: str) -> Unit:
    return Unit("kg", 1e-3) if units.lower() == "si" else Unit("lb", 0.45359237e-3)


def mass(tonnes: float, units: str) -> str:
    unit = mass_unit(units)
    return f"{tonnes / unit.size:,.0f} {unit.symbol}"


def added(change: ChangedPart | StrengtheningSummary, units: str) -> str:
    """As in "120 kg of steel and 7,500 kg of concrete". It is empty if nothing is added."""
    tonnes = {"steel": change["added_mass"], "concrete": change["added_concrete"]}
    return " and ".join(f"{mass(own, units)} of {what}" for what, own in tonnes.items() if own)


def reinforcement(layout: Sequence[Mapping[str, Any]], units: str) -> str:
    """Bars of a section, a wall or a slab, or stirrups, from their keys in mm: "5 Ø22 at 55 mm + 2 Ø22 at 102 mm"."""
    unit, told = system(units), []
    for one in layout:
        size = one.get("diameter") and bar_size(one["diameter"], unit)
        if "thickness" in one:
            told.append(f"{amount(one['thickness'], unit['length'])} thick")
        elif "rings" in one:
            told.append(links_in_words(one, unit))
        elif "count" in one and "depth" not in one:
            told.append(integrity_in_words(one, unit))
        elif "legs" in one:
            told.append(f"{size} every {amount(one['spacing'], unit['length'])}, {one['legs']} legs")
        elif "depth" not in one:
            told.append(f"{size} every {amount(one['spacing'], unit['length'])} on each face")
        elif "spacing" in one:
            way = f" along {one['direction']}" if one.get("direction") else ""
            reach = f" for {amount(one['reach'], unit['span'])}" if one.get("reach") else ""
            band = f" in bands of {amount(one['band'], unit['span'])}" if one.get("band") else ""
            spacing, depth = (amount(one[key], unit["length"]) for key in ("spacing", "depth"))
            told.append(f"{size} every {spacing}{way} at {depth}{reach}{band}")
        else:
            bars = f"{one['count']} {size}" if one.get("count") else amount(one["area"], unit["area"])
            told.append(f"{bars} at {amount(one['depth'], unit['length'])}")
    return " + ".join(told) or "none"


def colour(summary: StrengtheningSummary) -> str:
    return COLOURS[summary["enough"]]


def answer(summary: StrengtheningSummary, units: str) -> tuple[str, str]:
    """A headline, and the sentences that qualify it."""
    columns, tried = summary["columns"], summary["tried"]
    within = "" if summary["measure"] == "margin" else " within the limits"
    goal = f"a margin of at least {summary['required_margin']:g}{within}"
    weakest = min(columns, key=lambda name: columns[name]["after"] or 0.0)
    least = f"{_margin(summary['margin'])}, without {weakest}"
    if summary["enough"] and not added(summary, units):
        return "Nothing need be added.", f"Each loss leaves {goal} already. The least is {least}."
    if summary["enough"]:
        proof = "Every lighter arrangement on offer was tried, and falls short."
        if not summary["complete"]:
            proof = f"It is the lightest that passed of {tried} arrangements tried; one of the others may be lighter."
        return f"Add {added(summary, units)}.", f"Each loss then leaves {goal}; the least is {least}. {proof}"
    which = f"all {tried}" if summary["complete"] else f"{tried} of the {summary['possible']:,}"
    best = f"The search tried {which} arrangements for {goal}. The strongest, below, leaves {least}."
    if summary["enough"] is None:
        return "Undecided: no reinforcement was shown to be enough.", f"{best} Some of its runs have no final answer."
    head = (
        "No reinforcement that fits is enough." if summary["complete"] else "No reinforcement was found to be enough."
    )
    return head, f"{best} Let more parts change, or enlarge the sections."


def at_the_low_estimate(summary: StrengtheningSummary) -> str:
    """Empty unless a proposal that passes would fall short there."""
    columns = summary["scan"]["columns"].items()
    short = [
        name for name, one in columns if one["ductility"] and (one["margin_low"] or 0.0) < summary["required_margin"]
    ]
    if not (short and summary["enough"]):
        return ""
    return (
        f"At the low estimate of deformation capacity, the margin without {' or '.join(short)} is below "
        f"{summary['required_margin']:g}. To reach it there too, set analysis.ductility to low and search again."
    )


def _margin(margin: float | None) -> str:
    return "unknown" if margin is None else rounded_down(margin)


def part_rows(summary: StrengtheningSummary, units: str) -> list[list[str]]:
    """With their headings. Depths are from the top face."""
    rows = [["Part", "Now", "Proposed" if summary["enough"] else "Strongest tried", "Added"]]
    for name, part in summary["parts"].items():
        more = added(part, units) if part["added_concrete"] else mass(part["added_mass"], units)
        after = [reinforcement(part["after"], units), more]
        rows.append([name, reinforcement(part["before"], units), *(after if part["changed"] else ["no change", ""])])
    return rows


def margin_rows(summary: StrengtheningSummary) -> list[list[str]]:
    rows = [[name, _margin(one["before"]), _margin(one["after"])] for name, one in summary["columns"].items()]
    what = summary["measure"].replace("_", " ").capitalize()
    return [["Without", f"{what} now", "With the change"], *rows]


def details(summary: StrengtheningSummary, units: str) -> str:
    columns = summary["scan"]["columns"]
    sure = filter(None, [*certainty_of_scan(columns), at_the_low_estimate(summary)])
    changes = [aligned(part_rows(summary, units)), aligned(margin_rows(summary))] if added(summary, units) else []
    return "\n\n".join([*changes, "\n".join(["The full scan:", table(columns, units), *sure])])


def report(summary: StrengtheningSummary, units: str) -> str:
    return f"{details(summary, units)}\n\n{' '.join(answer(summary, units))}\n{LEFT_TO_DETAIL}\n{summary['scope']}"
