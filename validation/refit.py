"""`python -m validation.refit FOLDER`: the scores of the fitted constants, with each series of tests left out in turn.

`FOLDER` holds the tables that `column_tests` and `beam_tests` read. Every test is run at the adopted constants, and
once more with each of them raised. Those slopes give one step of Gauss and Newton towards the best fit to all the other
series. The series that was left out is then run at the constants so found. It takes about ten minutes.
"""

import argparse
import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from scipy.optimize import lsq_linear

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats
from validation import beam_tests, column_tests
from validation.column_tests import Row
from validation.markdown import table

IN_FLEXURE = ("CRUSHING_ENERGY", "STRUT_GAIN", "CORE_GAIN", "BUCKLING", "FATIGUE", "PINCHING")
IN_SHEAR = ("SHORT_SPAN", "HINGE_DECAY", "SLIDING_PLATEAU", "STICKING", "WEB_CRACKING")
_BEAMS = {
    "Slender beams without stirrups": "shear_no_stirrups.csv",
    "Short beams with stirrups": "shear_stirrups.csv",
    "Deep beams": "deep.csv",
}
_RAISED = 1.3  # No fit moves a constant by more than this factor either, since the slopes are not known beyond it.
_STEPS_A_LEG, _STEPS = 20, 40


class Test(NamedTuple):
    series: str
    ratios: Callable[[], dict[str, float]]
    """It runs the test, and gives computed over measured for each measure."""


def _column(row: Row) -> dict[str, float]:
    found = column_tests.replay(row, steps_a_leg=_STEPS_A_LEG)
    pairs = {
        "drift at 20 % loss": (found.drift, row["drift_loss"]),
        "strength": (found.peak, row["peak"]),
        "stiffness": (found.stiffness, row["stiffness"]),
        "energy up to the loss": (found.energy, row["energy_to_loss"]),
    }
    return {f"Columns in {row['failure']}: {name}": ours / test for name, (ours, test) in pairs.items() if test}


def _beam(name: str, row: Row) -> dict[str, float]:
    load = beam_tests.push(beam_tests.in_shear(row), {"stages.0.steps": _STEPS}).load
    return {f"{name}: strength": load / 2 / row["V_test"]}


def _logs(tests: Sequence[Test], constants: Mapping[str, float]) -> tuple[np.ndarray, np.ndarray, Floats]:
    """Each figure's series, its measure, and the logarithm of its ratio."""
    with patch.dict(vars(calibration), constants):
        rows = [(test.series, *figure) for test in tests for figure in test.ratios().items()]
    series, measures, ratios = map(np.array, zip(*rows, strict=True))
    return series, measures, np.log(np.maximum(ratios, 0.01))


def _told(logs: Floats) -> str:
    return f"{math.exp(np.median(logs)):.2f}, {logs.std(ddof=1):.2f}"


def scores(tests: Sequence[Test], names: Sequence[str]) -> str:
    adopted, most = np.array([getattr(calibration, name) for name in names]), math.log(_RAISED)
    series, measures, error = _logs(tests, {})
    raised = [_logs(tests, {name: _RAISED * value})[2] for name, value in zip(names, adopted, strict=True)]
    slope, weight = (np.transpose(raised) - error[:, None]) / most, np.zeros(error.size)
    for measure in np.unique(measures):  # Each counts alike, whatever its scatter and its number of tests.
        own = measures == measure
        weight[own] = 1 / (error[own].std() * own.sum() ** 0.5)
    left_out, fitted = error.copy(), []
    for one in np.unique(series):
        kept = weight * (series != one)
        fitted.append(adopted * np.exp(lsq_linear(slope * kept[:, None], -error * kept, (-most, most)).x))
        constants = dict(zip(names, fitted[-1].tolist(), strict=True))
        left_out[series == one] = _logs([test for test in tests if test.series == one], constants)[2]
    rows = [
        [measure, str(own.sum()), str(len(set(series[own]))), _told(error[own]), _told(left_out[own])]
        for measure in dict.fromkeys(measures.tolist())
        for own in [measures == measure]
    ]
    ranges = [
        [f"`{name}`", f"{values.min():.3g} to {values.max():.3g}"]
        for name, values in zip(names, np.transpose(fitted), strict=True)
    ]
    scored = table(["Score", "Tests", "Series", "As adopted", "Each series left out"], rows)
    return f"{table(['Constant', 'With a series left out'], ranges)}\n\n{scored}\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    columns = [row for row in column_tests.read(folder) if row["drift_loss"]]
    bent, sheared = (
        [Test(row["series"], partial(_column, row)) for row in columns if (row["failure"] == "flexure") == bends]
        for bends in (True, False)
    )
    beams = [
        Test(row["series"], partial(_beam, name, row))
        for name, file in _BEAMS.items()
        for row in column_tests.read(folder, file)
    ]
    print(scores(bent, IN_FLEXURE), flush=True)
    print(scores(beams + sheared, IN_SHEAR))


if __name__ == "__main__":
    main()
