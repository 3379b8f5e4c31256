"""Random frames: whether pushdown and sudden removal run to their end."""

from collections import Counter

import numpy as np

import fiberbeam as fb
from validation.context import Context
from validation.markdown import blocks, table
from validation.population import MOST_RESIDUAL
from validation.random_frames import METHODS, fault, random_frame

PAGE = "validation/random-frames.md"
_SEEDS, _STATUSES = range(15), ("completed", "collapsed", "stalled")


def page(context: Context) -> str:
    rows, faults, stalls = [], [], 0
    for method in METHODS:
        statuses: Counter[str] = Counter()
        steps = []
        for seed in _SEEDS:
            result = fb.run(random_frame(seed, method))
            statuses[result.summary["status"]] += 1
            steps.append(result.summary["steps"])
            if found := fault(result):
                faults.append((seed, method, found))
        stalls += statuses["stalled"]
        rows.append((method, *(statuses[status] for status in _STATUSES), f"{np.median(steps):.0f}", max(steps)))
    runs = len(METHODS) * len(_SEEDS)
    return blocks(
        "# Random frames",
        """
        This is a check of the solver, with no measurement behind it. `validation/random_frames.py` draws each frame
        from its seed: two to four bays of 4 to 8 m, one to three storeys, and 8 to 30 kN/m on the beams. Some have tee
        beams, curtailed top bars, weak columns, centreline joints or lateral springs. Any column may be lost, and about
        one frame in five loses two. The frames are not designed for their loads, so many fall.
        """,
        f"""
        Of {runs} runs at the default settings, {stalls} stalled, by the solver's own status, and {runs - len(faults)}
        reached their end with the residual of every step within {MOST_RESIDUAL:.0e} of the greatest load.
        `python -m validation.random_frames --seeds {len(_SEEDS)}` repeats this, and takes any number of seeds.
        """,
        table(["Method", *map(str.capitalize, _STATUSES), "Median steps", "Most steps"], rows),
        table(["Seed", "Method", "Fault"], faults) if faults else "",
    )
