"""Seeded random buildings that lose a column. `python -m validation.random_buildings --seeds N` runs them."""

import argparse
import random
import sys
import time
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

import fiberbeam as fb
from fiberbeam.model.load_places import total
from fiberbeam.model.model import general_form
from validation.random_frames import fault, rectangle
from validation.random_plans import random_bar, random_plan, random_slab

FINER = {"analysis.refine": 2}
TURN = 0.6
TOLERANCE, TOLERANCE_IF_IRREGULAR, MOST_IMBALANCE = 0.03, 0.05, 1e-4


def random_building(seed: int, method: str = "pushdown") -> fb.Model:
    """Two or three bays by one or two, and one or two storeys. Most have beams and a slab; some have only one."""
    draw = random.Random(seed)
    across, deep, storeys = draw.randint(2, 3), draw.randint(1, 2), draw.choice([1, 1, 2])
    floor, bar = draw.choice(["both"] * 4 + ["beams", "slab"]), random_bar(draw)
    building: dict[str, Any] = {
        "bays_x": [round(draw.uniform(4000, 7500), -2) for _ in range(across)],
        "bays_z": [round(draw.uniform(4000, 7500), -2) for _ in range(deep)],
        "storeys": [round(draw.uniform(3000, 4200), -2) for _ in range(storeys)],
        "column": "column",
        "dead": f"{draw.uniform(1, 3) + 4 * (floor == 'beams'):.1f} kPa",
        "live": f"{draw.uniform(2, 5):.1f} kPa",
        "edge_load": draw.choice([0, 4, 8]),
        "joints": draw.choice(["rigid", "rigid", "rigid", "centreline"]),
        "missing": ["A1-B2"] if deep == 2 and draw.random() < 0.25 else [],
    }
    building |= {"beam": "beam"} if floor != "slab" else {}
    building |= {"slab": "floor"} if floor != "beams" else {}
    side, spacing = draw.choice([400, 500, 600]), draw.choice([100, 150, 250])
    counts = draw.randint(3, 5), draw.randint(2, 4)
    model = fb.load({
        "title": f"Random building {seed}",
        "self_weight": True,
        "materials": {"concrete": {"type": "concrete", "fc": round(draw.uniform(25, 60))}, "bar": bar},
        "sections": {
            "beam": rectangle(300, draw.choice([450, 500, 600]), counts, draw.choice([16, 20, 25]), spacing),
            "column": rectangle(side, side, (4, 4), 25, spacing),
        },
        "slabs": {"floor": random_slab(draw, floor == "slab")},
        "building": building,
    })  # fmt: skip
    assert model.building is not None
    return fb.load(model, {"removal": {"column": draw.choice(list(model.building.column_places())), "method": method}})


def imbalance(result: fb.Result) -> float:
    """The most by which the reactions miss the loads that the model gives, during the push, over the greatest."""
    structure, curve = general_form(result.model), result.curve
    pushed = curve["stage"] == len(structure.stages) - 1
    held = sum(-total(structure, load).y for stage in structure.stages[:-1] for load in stage.loads)
    carried = sum(result.reaction(node, "y") for node in structure.supports)
    return float(np.abs((carried - held - curve["load"])[pushed][1:]).max(initial=0.0) / np.abs(carried).max())


def _unsound(result: fb.Result) -> str | None:
    missed = imbalance(result)
    return fault(result) or (None if missed <= MOST_IMBALANCE else f"The reactions miss the loads by {missed:.1e}.")


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m validation.random_buildings",
        description="Push random buildings down. Exits with 1 if any is not sound, or if its margin drifts.",
    )
    parser.add_argument("--seeds", type=int, default=10, metavar="N", help="the number of buildings (default: 10)")
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed (default: 0)")
    parser.add_argument("--irregular", action="store_true", help="take plans with no grid, and with walls and holes")
    parser.add_argument("--flat", action="store_true", help="take such plans with flat slabs, some with links or drops")
    parser.add_argument("--finer", action="store_true", help="also compare the margin at twice the elements")
    parser.add_argument("--turned", action="store_true", help="also compare it with an irregular plan turned")
    options = parser.parse_args(arguments)
    options.irregular |= options.flat
    if options.seeds < 1:
        parser.error("--seeds: give 1 or more")
    if options.turned and not options.irregular:
        parser.error("--turned: a grid cannot be turned; give --irregular too")
    tolerances = {"finer": TOLERANCE_IF_IRREGULAR if options.irregular else TOLERANCE, "turned": TOLERANCE}
    held, sound = {way: 0 for way in tolerances if getattr(options, way)}, 0
    for seed in range(options.first, options.first + options.seeds):
        plan, started = partial(random_plan, seed, always_flat=options.flat), time.process_time()
        model = plan() if options.irregular else random_building(seed)
        others = {way: fb.load(model, FINER) if way == "finer" else plan(TURN) for way in held}
        given, results = fb.run(model), {way: fb.run(other) for way, other in others.items()}
        faults, summary = list(filter(None, map(_unsound, (given, *results.values())))), given.summary
        margin = summary["removal"]["margin"] or 0.0
        told = f"seed {seed} without {summary['removal']['columns'][0]}: {summary['status']}, {summary['steps']} steps"
        told += f", margin {margin:.2f}"
        for way, result in results.items():
            other = result.summary["removal"]["margin"] or 0.0
            change = other / margin - 1 if margin else float(other > 0)
            held[way] += not faults and abs(change) <= tolerances[way]
            told += f", {change:+.1%} {way}"
        sound += not faults
        print(f"{told}, {time.process_time() - started:.0f} s", *faults, flush=True)
    print(f"{sound} of {options.seeds} ran to their end in equilibrium")
    for way, count in held.items():
        print(f"{count} of {options.seeds} hold their margin within {tolerances[way]:.0%}, {way}")
    return int(min([sound, *held.values()]) < options.seeds)


if __name__ == "__main__":
    sys.exit(main())
