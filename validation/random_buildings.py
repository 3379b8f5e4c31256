"""Seeded random buildings that lose a column. `python -m validation.random_buildings --seeds N` runs them."""

import argparse
import random
import sys
import time
from collections.abc import Sequence
from typing import Any

import fiberbeam as fb
from validation.random_frames import Table, fault, rectangle

FINER = {"analysis.refine": 2}
TOLERANCE = 0.03


def _slab(draw: random.Random, flat: bool) -> Table:
    thickness = draw.choice([220, 260] if flat else [130, 160, 200])
    layer = {
        "diameter": draw.choice([12, 16] if flat else [8, 10, 12]),
        "spacing": draw.choice([150, 200]),
        "material": "bar",
    }
    top = layer | {"depth": 30} | ({"reach": 1500} if draw.random() < 0.4 else {})
    return {"thickness": thickness, "material": "concrete", "bars": [top, layer | {"depth": thickness - 30}]}


def random_building(seed: int, method: str = "pushdown") -> fb.Model:
    """Two or three bays by one or two, and one or two storeys. Most have beams and a slab; some have only one."""
    draw = random.Random(seed)
    across, deep, storeys = draw.randint(2, 3), draw.randint(1, 2), draw.choice([1, 1, 2])
    floor, fy = draw.choice(["both"] * 4 + ["beams", "slab"]), round(draw.uniform(400, 550))
    bar = {"fy": fy, "fu": round(fy * draw.uniform(1.1, 1.5)), "eps_u": round(draw.uniform(0.05, 0.14), 3)}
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
        "materials": {
            "concrete": {"type": "concrete", "fc": round(draw.uniform(25, 60))}, "bar": {"type": "rebar", **bar},
        },
        "sections": {
            "beam": rectangle(300, draw.choice([450, 500, 600]), counts, draw.choice([16, 20, 25]), spacing),
            "column": rectangle(side, side, (4, 4), 25, spacing),
        },
        "slabs": {"floor": _slab(draw, floor == "slab")},
        "building": building,
    })  # fmt: skip
    assert model.building is not None
    return fb.load(model, {"removal": {"column": draw.choice(list(model.building.column_places())), "method": method}})


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m validation.random_buildings",
        description="Push random buildings down. Exits with 1 if any is not sound, or drifts on the finer mesh.",
    )
    parser.add_argument("--seeds", type=int, default=10, metavar="N", help="the number of buildings (default: 10)")
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed (default: 0)")
    parser.add_argument("--finer", action="store_true", help="also compare the capacity at twice the elements")
    options = parser.parse_args(arguments)
    if options.seeds < 1:
        parser.error("--seeds: give 1 or more")
    sound = held = 0
    for seed in range(options.first, options.first + options.seeds):
        model, started = random_building(seed), time.process_time()
        results = [fb.run(fb.load(model, changes)) for changes in ({}, FINER)[: 1 + options.finer]]
        faults, summary = list(filter(None, map(fault, results))), results[0].summary
        given, finer = (result.summary["removal"]["capacity"] or 0.0 for result in (results[0], results[-1]))
        change = finer / given - 1 if given else float(finer > 0)
        sound, held = sound + (not faults), held + (not faults and abs(change) <= TOLERANCE)
        told = f"seed {seed}: {summary['status']}, {summary['steps']} steps, capacity {given / 1e3:.0f} kN"
        told += f", {change:+.1%} on the finer mesh" * options.finer + f", {time.process_time() - started:.0f} s"
        print(told, *faults, flush=True)
    print(f"{sound} of {options.seeds} ran to their end in equilibrium")
    if options.finer:
        print(f"{held} of {options.seeds} hold their capacity within {TOLERANCE:.0%}")
    return int(min(sound, held) < options.seeds)


if __name__ == "__main__":
    sys.exit(main())
