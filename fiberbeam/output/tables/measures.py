"""Which unit each step of a curve is shown in: stages may watch a displacement or a rotation, or have no force."""

import math
from collections.abc import Iterable

from fiberbeam.output.tables.units import Shown, curve_units, system
from fiberbeam.results.curve import Curve
from fiberbeam.results.summaries import Point, StageEntry, Summary
from fiberbeam.results.watch import in_words
from fiberbeam.rounding import beside

FACTOR = Shown("load factor", "", 1.0)
Measure = dict[str, Shown]


def measure(stage: StageEntry, units: str) -> Measure:
    """How to show each array of the curve during one of `summary["stages"]`."""
    shown = curve_units(stage["direction"], units)
    if stage["load"] == "base shear":
        return shown | {"load": Shown("base shear", *system(units)["force"])}
    return shown | {"load": FACTOR} if stage["load"] == "factor" else shown


def stages_by_step(curve: Curve, summary: Summary) -> list[StageEntry]:
    """For each row of the curve, its entry in `summary["stages"]`."""
    listed = {stage["stage"]: stage for stage in summary["stages"]}
    return [listed[number] for number in curve["stage"].tolist()]


def measures_by_step(curve: Curve, summary: Summary, units: str) -> list[Measure]:
    measures = {stage["stage"]: measure(stage, units) for stage in summary["stages"]}
    return [measures[number] for number in curve["stage"].tolist()]


def watched(stages: Iterable[StageEntry], units: str) -> list[str]:
    """What some of `summary["stages"]` watch, in words and without repeats."""
    return list(dict.fromkeys(in_words(stage, *system(units)["length"]) for stage in stages))


def watching(summary: Summary, units: str) -> str:
    """A sentence for a table's displacements."""
    stages = summary["stages"]
    names = watched(stages, units)
    if len(names) > 1:
        names = list(
            dict.fromkeys(
                f"{watched([one], units)[0]} in stages[{one['stage']}]" for one in stages if one["stage"] >= 0
            )
        )
    found = ", where the movement is greatest" if "member" in stages[-1] else ""
    return f"Watched: {'; '.join(names)}{found}."


def row_of(point: Point) -> int:
    """The row whose stage a point belongs to. One between two rows is on the way to the later."""
    return math.ceil(point["step"])


def with_unit(value: float, shown: Shown) -> str:
    """A figure without a unit is a margin or a load factor, which must not be rounded to 1."""
    return f"{value / shown.size:z.4g} {shown.symbol}" if shown.symbol else beside(float(f"{value:.12g}"), 1, 4, "g")
