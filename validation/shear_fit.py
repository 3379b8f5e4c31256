"""`python -m validation.shear_fit FOLDER`: the constants that were fitted to failures in shear, and their scores.

`FOLDER` holds the columns that `column_tests` reads, slender beams without stirrups (Sarkhosh 2014, mostly from Reineck
et al. 2013) and short and deep ones (Megahed 2024). As in `column_fit`, each test is run again with each constant
raised, and the resulting line is fitted with each series left out in turn. It takes about ten minutes.
"""

import argparse
import math
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy.optimize import lsq_linear

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats
from validation import beam_tests, column_tests
from validation.markdown import table

FITTED = ("SHORT_SPAN", "HINGE_DECAY", "SLIDING_PLATEAU")
BEAMS = {
    "Slender beams without stirrups": "shear_no_stirrups.csv",
    "Short beams with stirrups": "shear_stirrups.csv",
    "Deep beams": "deep.csv",
}
_RAISED = 1.3  # No fit moves a constant by more than this factor either.
_STEPS_A_LEG, _STEPS = 20, 40

Errors = dict[str, tuple[list[str], Floats]]
"""For each measure, the tests' series, and the logarithms of computed over measured."""


def errors(folder: Path) -> Errors:
    found: Errors = {}
    for name, file in BEAMS.items():
        rows = column_tests.read(folder, file)
        ratios = [
            beam_tests.push(beam_tests.in_shear(row), {"stages.0.steps": _STEPS}).load / 2 / row["V_test"]
            for row in rows
        ]
        found[f"{name}: strength"] = [row["series"] for row in rows], np.log(ratios)
    for mode in ("flexure-shear", "shear"):
        rows = [row for row in column_tests.read(folder) if row["failure"] == mode]
        outcomes = [column_tests.replay(row, steps_a_leg=_STEPS_A_LEG) for row in rows]
        for name, key, field in (("peak", "peak", "peak"), ("drift at 20 % loss", "drift_loss", "drift")):
            known = [(row, one) for row, one in zip(rows, outcomes, strict=True) if row[key]]
            logs = np.log([getattr(one, field) / row[key] for row, one in known])
            found[f"Columns in {mode}: {name}"] = [row["series"] for row, _ in known], logs
    return found


def _told(logs: Floats) -> str:
    return f"{math.exp(np.median(logs)):.2f}, {logs.std(ddof=1):.2f}"


def scores(folder: Path) -> str:
    """`WEB_CRACKING` and `STICKING` are held: they were chosen for stiffness and energy, and hardly move these."""
    adopted, names, raised = errors(folder), FITTED, []
    for name in names:
        with patch.object(calibration, name, _RAISED * getattr(calibration, name)):
            raised.append(np.concatenate([logs for _, logs in errors(folder).values()]))
    series, error = (np.concatenate(part) for part in zip(*adopted.values(), strict=True))
    slope, most = (np.transpose(raised) - error[:, None]) / math.log(_RAISED), math.log(_RAISED)
    # Each measure counts alike, whatever its scatter and its number of tests.
    weight = np.concatenate([np.full(logs.size, 1 / (logs.std() * logs.size**0.5)) for _, logs in adopted.values()])
    blind, changes = error.copy(), []
    for name in np.unique(series):
        kept = weight * (series != name)
        changes.append(lsq_linear(slope * kept[:, None], -error * kept, (-most, most)).x)
        blind[series == name] += slope[series == name] @ changes[-1]
    parts = np.split(blind, np.cumsum([logs.size for _, logs in adopted.values()])[:-1])
    measures = [
        [name, str(logs.size), str(len(set(own))), _told(logs), _told(left_out)]
        for (name, (own, logs)), left_out in zip(adopted.items(), parts, strict=True)
    ]
    values = [
        [name, f"{value:g}", f"{value * factors.min():.3g} to {value * factors.max():.3g}"]
        for name, factors in zip(names, np.exp(changes).T, strict=True)
        for value in [getattr(calibration, name)]
    ]
    return "\n\n".join([
        table(["Median, log-sd", "Tests", "Series", "As adopted", "Each series left out"], measures),
        table(["Constant", "Adopted", "Fitted with a series left out"], values),
    ])  # fmt: skip


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    print(scores(parser.parse_args().folder))


if __name__ == "__main__":
    main()
