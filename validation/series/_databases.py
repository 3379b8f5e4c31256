"""The tests of the databases, run at the default settings and paired with their measurements."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fiberbeam.compiling.compiled import Floats
from validation import beam_tests, column_tests, wall_tests
from validation.column_tests import Row
from validation.joint_tests import joint_strength

MODES = ("flexure", "flexure-shear", "shear")
WALLS = ("Slender walls", "Squat rectangular walls", "Squat walls with wide ends")
Columns = list[tuple[Row, column_tests.Outcome]]
Beams = list[tuple[Row, beam_tests.Outcome]]


class Pairs(NamedTuple):
    measured: Floats
    computed: Floats

    @classmethod
    def of(cls, pairs: Iterable[tuple[float | None, float]]) -> Pairs:
        """Tests with no measurement are left out. A run with no answer counts as a hundredth of the test."""
        measured, computed = np.array([pair for pair in pairs if pair[0]], float).reshape(-1, 2).T
        return cls(measured, np.fmax(computed, 0.01 * measured))

    @property
    def ratios(self) -> Floats:
        return self.computed / self.measured

    @property
    def median(self) -> float:
        return math.exp(np.median(np.log(self.ratios)))

    @property
    def scatter(self) -> float:
        return float(np.log(self.ratios).std(ddof=1))


@dataclass(frozen=True)
class Databases:
    columns: Columns
    slender: Beams
    short: Beams
    deep: Beams
    bent: Beams
    walls: list[tuple[Row, wall_tests.Outcome]]
    low: Columns
    """With `high`, the columns that lost a fifth of their strength, at the other levels of `analysis.ductility`."""
    high: Columns
    joints: list[Row]

    @classmethod
    def run(cls, folder: Path) -> Databases:
        def beams(file: str, in_shear: bool) -> Beams:
            model = beam_tests.in_shear if in_shear else beam_tests.in_bending
            return [(row, beam_tests.push(model(row))) for row in column_tests.read(folder, file)]

        rows = column_tests.read(folder)
        low, high = (
            [(row, column_tests.replay(row, {"analysis.ductility": level})) for row in rows if row["drift_loss"]]
            for level in ("low", "high")
        )
        return cls(
            [(row, column_tests.replay(row)) for row in rows],
            beams("shear_no_stirrups.csv", True), beams("shear_stirrups.csv", True), beams("deep.csv", True),
            beams("flexure.csv", False),
            [(row, wall_tests.push(row)) for row in column_tests.read(folder, "walls.csv")],
            low, high, column_tests.read(folder, "joints.csv"),
        )  # fmt: skip

    def of_walls(self, key: str, *kinds: str) -> Pairs:
        """`key` is the table's name for the measure, and `kinds` are among `WALLS`."""
        field = {"V": "load", "u_capacity": "displacement"}[key]
        return Pairs.of((row[key], getattr(run, field)) for row, run in self.walls if _kind_of_wall(row) in kinds)

    def of_joints(self, with_hoops: bool) -> Pairs:
        """A test that failed only in its beam or its column is no more than a lower bound, and is left out."""
        rows = (row for row in self.joints if "joint" in row["mode"] and bool(row["rho_fy_hoops"]) == with_hoops)
        return Pairs.of((row["V_joint"], joint_strength(row)) for row in rows)

    def bending_strength(self) -> Pairs:
        return Pairs.of((row["P_max"], run.load) for row, run in self.bent if row["use_strength"] and not run.sheared)


def _kind_of_wall(row: Row) -> str:
    if row["load_height"] >= wall_tests.SLENDER * row["length"]:
        return WALLS[0]
    return WALLS[1] if row["shape"] == "rectangle" else WALLS[2]


def of_columns(columns: Columns, key: str, *modes: str) -> Pairs:
    """`key` is the table's name for the measure."""
    field = {"drift_loss": "drift", "energy_to_loss": "energy"}.get(key, key)
    return Pairs.of((row[key], getattr(run, field)) for row, run in columns if row["failure"] in (modes or MODES))


def shear_strength(beams: Beams) -> Pairs:
    return Pairs.of((row["V_test"], run.load / 2) for row, run in beams)


def coverage(low: Pairs, high: Pairs) -> tuple[float, float, float]:
    """The shares of the tests that lie below the low estimate, between the two, and above the high one."""
    below = low.ratios > 1
    above = (high.ratios < 1) & ~below
    return float(below.mean()), float((~below & ~above).mean()), float(above.mean())
