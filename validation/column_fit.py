"""`python -m validation.column_fit FOLDER`: the constants that were fitted to columns, and their scores.

`FOLDER` holds the table that `column_tests` reads. Each column is run at the adopted constants, and once more with each
of them raised. That makes its errors a linear function of the constants' logarithms, which is fitted again with each
series left out in turn. It takes a few minutes.
"""

import argparse
import math
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy.optimize import lsq_linear

from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats
from validation import column_tests
from validation.column_tests import Outcome, Row
from validation.markdown import table

FITTED = ("CRUSHING_ENERGY", "STRUT_GAIN", "CORE_GAIN", "BUCKLING", "FATIGUE", "PINCHING")
MEASURES = {"drift_loss": "Drift at 20 % loss", "energy_to_loss": "Energy up to the loss", "peak": "Peak"}
_WEIGHTS = np.array([1.0, 1.0, 3.0])  # About the inverse of each measure's scatter.
_RAISED = 1.4  # No fit moves a constant by more than this factor either, since the line is not known beyond it.
_STEPS_A_LEG = 20  # Enough for the slopes.


def errors(rows: list[Row], outcomes: list[Outcome]) -> Floats:
    """The logarithms of computed over measured, as [column, measure]. NaN where the test did not fail."""
    computed = np.array([(one.drift, one.energy, one.peak) for one in outcomes])
    measured = np.array([[row[key] or math.nan for key in MEASURES] for row in rows])
    return np.log(np.maximum(computed / measured, 0.01))


def slopes(rows: list[Row]) -> Floats:
    """Of the errors against the constants' logarithms, as [column, measure, constant]."""

    def at(**constants: float) -> Floats:
        with patch.dict(vars(calibration), constants):
            return errors(rows, [column_tests.replay(row, steps_a_leg=_STEPS_A_LEG) for row in rows])

    adopted = at()
    raised = [at(**{name: _RAISED * getattr(calibration, name)}) - adopted for name in FITTED]
    return np.stack(raised, axis=2) / math.log(_RAISED)


def fit(error: Floats, slope: Floats) -> Floats:
    """The change of the constants' logarithms, by least squares."""
    matrix, wanted = (slope * _WEIGHTS[:, None]).reshape(-1, len(FITTED)), -(error * _WEIGHTS).ravel()
    return np.asarray(lsq_linear(matrix, wanted, (-math.log(_RAISED), math.log(_RAISED))).x)


def _told(logs: Floats) -> str:
    return f"{math.exp(np.nanmedian(logs)):.2f}, {np.nanstd(logs, ddof=1):.2f}"


def scores(rows: list[Row]) -> str:
    outcomes = [column_tests.replay(row) for row in rows]
    error, failed = errors(rows, outcomes), np.array([bool(row["drift_loss"]) for row in rows])
    wrongly = sum(one.lost for one, fails in zip(outcomes, failed, strict=True) if not fails)
    tested = [row for row in rows if row["drift_loss"]]
    own, slope, series = error[failed], slopes(tested), np.array([row["series"] for row in tested])
    blind, changes = own.copy(), []
    for name in np.unique(series):
        changes.append(fit(own[series != name], slope[series != name]))
        blind[series == name] += slope[series == name] @ changes[-1]
    measures = [[name, _told(own[:, i]), _told(blind[:, i])] for i, name in enumerate(MEASURES.values())]
    values = [
        [name, f"{getattr(calibration, name):g}", f"{refitted.min():.3g} to {refitted.max():.3g}"]
        for name, factors in zip(FITTED, np.exp(changes).T, strict=True)
        for refitted in [factors * getattr(calibration, name)]
    ]
    return "\n\n".join([
        f"{len(tested)} columns of {len(changes)} series failed. Of {(~failed).sum()} that held, {wrongly} fail here.",
        table(["Median, log-sd", "As adopted", "Each series left out"], measures),
        table(["Constant", "Adopted", "Fitted with a series left out"], values),
    ])  # fmt: skip


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth column")
    options = parser.parse_args()
    if options.every < 1:
        parser.error("--every: give 1 or more")
    print(scores([row for row in column_tests.read(options.folder) if row["failure"] == "flexure"][:: options.every]))


if __name__ == "__main__":
    main()
