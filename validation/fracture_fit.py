"""`python -m validation.fracture_fit`: the constants of bar fracture, and their scores with each series left out.

Every measurement that it uses is in this repository. It takes a few minutes.
"""

import itertools
from collections.abc import Callable, Iterable
from unittest.mock import patch

import numpy as np

import fiberbeam as fb
from fiberbeam import calibration
from fiberbeam.compiling.compiled import Floats
from validation.markdown import table
from validation.measured import MODELS
from validation.series import _henriksen_beams as beams
from validation.series import henriksen, mansour, yi

GRID = {
    "YIELD_PENETRATION": (4.0, 5.5, 7.0, 8.5),
    "STRAIN_AT_A_FACE": (0.65, 0.76, 0.9),
    "HARDENING_WITHOUT_SHIFT": (0.25, 0.5, 0.8),
}
Constants = tuple[float, ...]


def _at_fracture(label: str, key: str) -> float:
    """Computed; or at the end of the run, if no bar has broken by then."""
    result = fb.run(MODELS / f"{mansour.TESTS[label]['model']}.toml")
    return float(np.fmin(mansour.first(result, "fracture")[key], result.curve[key].max()))


def _yu_and_tan() -> list[float]:
    return [_at_fracture(label, "displacement") / mansour.TESTS[label]["first_fracture_mm"] for label in ("Y1", "Y2")]


def _su() -> list[float]:
    """Only the load at which B2 failed is known."""
    return [_at_fracture("S1", "load") / 1e3 / mansour.TESTS["S1"]["failure_kN"]]


def _yi() -> list[float]:
    result = fb.run(yi.MODEL)
    return [np.fmin(yi.first(result, "fracture"), result.curve["displacement"].max()) / yi.FRACTURE]


def _henriksen() -> list[float]:
    labels = henriksen.LIGHT + [label for label in henriksen.COLD if "157" not in label]  # Those crushed.
    return [beams.outcome(label, beams.run(label)).work / beams.TESTS[label]["work_rad"] for label in labels]


SERIES: dict[str, Callable[[], list[float]]] = {
    "Yu and Tan": _yu_and_tan, "Su et al.": _su, "Yi et al.": _yi, "Henriksen": _henriksen
}  # fmt: skip


def ratios(points: Iterable[Constants]) -> dict[Constants, dict[str, Floats]]:
    """Computed over measured, for each set of constants and each series."""
    found: dict[Constants, dict[str, Floats]] = {}
    for point in points:
        with patch.dict(vars(calibration), zip(GRID, point, strict=True)):
            # Henriksen's beams have no faces, so only the last constant moves them.
            known = next(({"Henriksen": r["Henriksen"]} for p, r in found.items() if p[-1] == point[-1]), {})
            found[point] = {name: np.array(series()) for name, series in SERIES.items() if name not in known} | known
    return found


def best(found: dict[Constants, dict[str, Floats]], names: list[str]) -> Constants:
    """By least squares of the logarithms, with the same weight on each series."""
    return min(found, key=lambda point: sum(np.mean(np.log(found[point][name]) ** 2) for name in names))


def _told(values: Floats) -> str:
    if values.size <= 2:
        return " and ".join(f"{value:.2f}" for value in values)
    return f"median {np.median(values):.2f}, log-sd {np.log(values).std(ddof=1):.2f}"


def main() -> None:
    adopted = tuple(getattr(calibration, name) for name in GRID)
    found, rows = ratios({adopted, *itertools.product(*GRID.values())}), []
    for name in SERIES:
        without = best(found, [other for other in SERIES if other != name])
        rows.append([name, _told(found[adopted][name]), ", ".join(map(str, without)), _told(found[without][name])])
    print(table(["Series", "As adopted", "Best constants without it", "With those"], rows))
    print(f"Adopted: {adopted}. Best for all four: {best(found, list(SERIES))}.")


if __name__ == "__main__":
    main()
