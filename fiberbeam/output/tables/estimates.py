"""How sure a verdict is, in words."""

from collections.abc import Mapping

from fiberbeam.output.tables.verdict import margin_text
from fiberbeam.results.summaries import ScannedColumn, Spread

_DOES = {True: "survives", False: "does not survive", None: "is undecided"}


def margins(answer: Spread) -> str:
    """Of an assessment, or of one column of a scan. Empty if only one estimate was run."""
    if not answer["ductility"]:
        return ""
    low, mean, high = (margin_text(one) or "unknown" for one in answer["ductility"].values())
    return f"Margin at low, mean and high deformation capacity: {low}, {mean} and {high}."


def difference(answer: Spread) -> str:
    """As in "the structure does not survive at low, but survives at mean and high"."""
    levels: dict[bool | None, list[str]] = {}
    for level, one in (answer["ductility"] or {}).items():
        levels.setdefault(one["survives"], []).append(level)
    *first, last = (f"{_DOES[survives]} at {' and '.join(names)}" for survives, names in levels.items())
    return f"the structure {', '.join(first)}, but {last}"


def certainty(answer: Spread) -> str:
    if not answer["ductility"]:
        return ""
    if answer["verdict_differs"]:
        return f"The verdict depends on the deformation capacity: by the energy method, {difference(answer)}."
    return "The energy method gives the same verdict at all three."


def certainty_of_scan(columns: Mapping[str, ScannedColumn]) -> list[str]:
    """A sentence for each way in which the estimates disagree, or one to say that they never do."""
    if not any(column["ductility"] for column in columns.values()):
        return []
    alike: dict[str, list[str]] = {}
    for name, column in columns.items():
        if column["verdict_differs"]:
            alike.setdefault(difference(column), []).append(name)
    return [
        f"The verdict depends on the deformation capacity: without {' or '.join(names)}, {words}."
        for words, names in alike.items()
    ] or ["Every verdict is the same at low, mean and high deformation capacity."]
