"""Random beams: whether they run to their end, and whether their answers hold still."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

import fiberbeam as fb
from validation.context import Context
from validation.markdown import blocks, table
from validation.population import MOST_IMBALANCE, MOST_RESIDUAL, survey
from validation.random_beams import VARIANTS, random_beam

PAGE = "validation/random-beams.md"
_SURVEYED, _CHECKED, _CHECKED_LOCAL = range(20), range(15), range(4)
_FIGURES = ("first_peak", "first_fracture", "work")
_CHANGES = {"refined": "Refined x4", "half_steps": "Half steps"}
_ABOUT = {
    "ordinary": "As above",
    "plain": "No bars or stirrups",
    "one layer": "Top or bottom bars only, and no stirrups",
    "strong concrete": "80, 90 or 100 MPa",
    "brittle steel": "`eps_u` of 1 to 3 %, and `fu / fy` of 1 to 1.08",
    "zero springs": "No axial stiffness, no rotational stiffness, or neither",
    "huge springs": "1e15 N/mm, 1e21 N mm/rad, or both",
    "wide gaps": "5 to 50 mm, and up to 0.05 rad",
    "unequal ends": "At one end: a tenth of the axial stiffness, another gap, no stub, and free or fixed rotation",
    "uniform load": "In place of the point load",
}
Checks = Mapping[str, Mapping[str, Any]]
"""The summaries of mesh checks, by the name of the beam."""


def page(context: Context) -> str:
    hard = [variant for variant in VARIANTS if variant != "ordinary"]
    ordinary = {f"ordinary, {seed}": fb.mesh_check(random_beam(seed)).summary for seed in _CHECKED}
    varied = {f"{variant}, 0": fb.mesh_check(random_beam(0, variant)).summary for variant in hard}
    local = {
        f"ordinary, {seed}": fb.mesh_check(fb.load(random_beam(seed), {"analysis.regularize": False})).summary
        for seed in _CHECKED_LOCAL
    }
    groups = {"Ordinary": ordinary, "Hard variants": varied, "`regularize = false`": local}
    misses = [
        (name, check["message"].removeprefix("The answer drifts: "))
        for name, check in (ordinary | varied).items()
        if check["verdict"] != "holds"
    ]
    return blocks(
        "# Random beams: stalls, mesh and step size",
        """
        These are checks of the solver on random beams, with no measurement behind them. `validation/random_beams.py`
        draws each from its seed: 200 to 600 mm deep, a span of 8 to 28 depths, concrete of 20 to 80 MPa, `eps_u` of 5
        to 15 %, springs and gaps at both ends, with or without stubs. Each is pushed to 12 % of its span at default
        settings.
        """,
        *_stalls(),
        "## Mesh and step size",
        f"""
        The [mesh check](../mesh-check.md) was run on seeds 0 to {_CHECKED[-1]} of the ordinary beam, on the first
        seed of each hard variant, and on seeds 0 to {_CHECKED_LOCAL[-1]} of the ordinary beam without
        regularisation. Each cell is the median size of the change, then the greatest. Fracture counts only where both
        runs break a bar.
        """,
        table(
            ["Beams", "Check holds", "Run", "First peak (limit 2 %)", "First fracture (5 %)", "Work (10 %)"],
            [row for name, checks in groups.items() for row in _rows(name, checks)],
        ),
        f"{len(misses)} of the {len(ordinary | varied)} regularised beams miss, so run the check on your own model."
        if misses
        else "No regularised beam misses.",
        table(["Variant, seed", "Miss"], misses) if misses else "",
    )


def _stalls() -> Iterator[str]:
    tallies = {variant: survey(variant, _SURVEYED) for variant in VARIANTS}
    total = sum((tally.statuses for tally in tallies.values()), Counter())
    faults = [(f"{name}, {seed}", why) for name, tally in tallies.items() for seed, why in tally.faults.items()]
    statuses = ("completed", "collapsed", "stalled")
    yield "## Stalls"
    yield f"""
        Of {total.total()} beams, {total["stalled"]} stalled, by the solver's own status, and
        {total.total() - len(faults)} ran to their end in
        equilibrium: in every step, the residual is within {MOST_RESIDUAL:.0e} of the greatest load and the reactions
        within {MOST_IMBALANCE:.0e}. `python -m validation.population --seeds {len(_SURVEYED)}` repeats this, and takes
        any number of seeds.
        """
    yield table(
        ["Variant", "What differs", *map(str.capitalize, statuses)],
        [(name, _ABOUT[name], *(tally.statuses[status] for status in statuses)) for name, tally in tallies.items()],
    )
    yield table(["Variant, seed", "Fault"], faults) if faults else ""


def _rows(name: str, checks: Checks) -> Iterator[list[str]]:
    heading = [name, f"{sum(check['verdict'] == 'holds' for check in checks.values())} of {len(checks)}"]
    for run, title in _CHANGES.items():
        yield [*heading, title, *(_spread(checks, figure, run) for figure in _FIGURES)]
        heading = ["", ""]


def _spread(checks: Checks, figure: str, run: str) -> str:
    changes = (check["comparisons"].get(figure, {}).get(run) for check in checks.values())
    sizes = [100 * abs(change) for change in changes if change is not None]
    return f"{np.median(sizes):.1f}, {max(sizes):.1f} %" if sizes else "-"
