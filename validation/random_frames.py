"""Seeded random frames that lose a column. `python -m validation.random_frames --seeds N` runs them."""

import argparse
import random
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

import fiberbeam as fb
from validation.population import MOST_RESIDUAL

Table = dict[str, Any]
METHODS = ("pushdown", "dynamic")


def rectangle(width: float, height: float, counts: tuple[int, int], diameter: int, spacing: int) -> Table:
    layers = zip((50, height - 50), counts, strict=True)
    return {
        "type": "rectangle",
        "width": width,
        "height": height,
        "material": "concrete",
        "bars": [{"depth": depth, "count": n, "diameter": diameter, "material": "bar"} for depth, n in layers],
        "stirrups": {"diameter": 10, "spacing": spacing, "material": "bar"},
    }


def _sections(draw: random.Random) -> Table:
    height, diameter = draw.choice([400, 500, 600]), draw.choice([16, 20, 25])
    top, bottom, spacing = draw.randint(3, 5), draw.randint(2, 4), draw.choice([100, 150, 250])
    flange = {"type": "tee", "flange_width": draw.choice([800, 1200]), "flange_thickness": 120}
    shape = flange if draw.random() < 0.3 else {}
    weak = draw.random() < 0.25
    side = 300 if weak else draw.choice([400, 500, 600])
    return {
        "beam": rectangle(300, height, (top, bottom), diameter, spacing) | shape,
        "midspan": rectangle(300, height, (2, bottom), diameter, 250) | shape,
        "column": rectangle(side, side, *(((2, 2), 20) if weak else ((4, 4), 25)), spacing),
    }


def random_frame(seed: int, method: str = "pushdown") -> fb.Model:
    """The same seed gives the same frame and the same lost columns for either method."""
    draw = random.Random(seed)
    bays, storeys, fy = draw.randint(2, 4), draw.randint(1, 3), round(draw.uniform(400, 550))
    bar = {"fy": fy, "fu": round(fy * draw.uniform(1.1, 1.5)), "eps_u": round(draw.uniform(0.05, 0.14), 3)}
    frame = {
        "bays": [round(draw.uniform(4000, 8000), -2) for _ in range(bays)],
        "storeys": [round(draw.uniform(3000, 4200), -2) for _ in range(storeys)],
        "beam": {"section": "midspan", "ends": "beam"} if draw.random() < 0.3 else "beam",
        "column": "column",
        "line_load": round(draw.uniform(8, 30)),
        "joints": draw.choice(["rigid", "rigid", "centreline"]),
        "lateral": {"stiffness": round(10 ** draw.uniform(3.5, 5.5))} if draw.random() < 0.3 else "free",
    }
    columns = [f"{line}{level}" for line in "ABCDE"[: bays + 1] for level in range(1, storeys + 1)]
    return fb.load(
        {
            "title": f"Random frame {seed}",
            "self_weight": draw.random() < 0.5,
            "materials": {
                "concrete": {"type": "concrete", "fc": round(draw.uniform(25, 60))},
                "bar": {"type": "rebar", **bar},
            },
            "sections": _sections(draw),
            "frame": frame,
            "removal": {"column": draw.sample(columns, 2 if draw.random() < 0.2 else 1), "method": method},
        }
    )


def fault(result: fb.Result) -> str | None:
    """Why a run is not sound, if it is not."""
    summary = result.summary
    if summary["status"] == "stalled":
        return str(summary["message"])
    if not summary["max_residual"] <= MOST_RESIDUAL:
        return f"The residual is {summary['max_residual']:.1e} of the load."
    if not np.isfinite([result.curve["load"], result.curve["displacement"]]).all():
        return "The curve is not finite."
    return None


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m validation.random_frames", description="Run random frames. Exits with 1 if any is not sound."
    )
    parser.add_argument("--seeds", type=int, default=10, metavar="N", help="the number of frames (default: 10)")
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed (default: 0)")
    options = parser.parse_args(arguments)
    if options.seeds < 1:
        parser.error("--seeds: give 1 or more")
    faults = 0
    for seed in range(options.first, options.first + options.seeds):
        for method in METHODS:
            result = fb.run(random_frame(seed, method))
            summary, found = result.summary, fault(result)
            faults += found is not None
            print(f"seed {seed}, {method}: {summary['status']}, {summary['steps']} steps", found or "", flush=True)
    runs = len(METHODS) * options.seeds
    print(f"{runs - faults} of {runs} ran to their end in equilibrium")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
