"""The probability that a capacity is below a demand."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
lazy from scipy import stats
lazy from scipy.special import ndtr

from fiberbeam.errors import blaming
from fiberbeam.inputs.units import convert
from fiberbeam.output.plots.axes import new_axes
from fiberbeam.output.plots.sweep import plot_fragility
from fiberbeam.output.tables.cases import in_words, unit_of
from fiberbeam.results.case import Case, count, removal_of
from fiberbeam.results.summaries import FragilitySummary, Survival

CAPACITIES = ("margin", "capacity", "max_load", "first_peak")
CONFIDENCE = 0.90
_FEWEST = 3
_TAILS = ((1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2)
_SCORES = np.linspace(-6, 6, 121)


class Fragility:
    """The distribution of one capacity over a sweep's cases, each taken as equally likely.

    `capacities` are those that are known, in rising order. `summary` holds the lognormal's `median` and `dispersion`
    (None if there is no fit), the cases that are `left_out`, and `warnings`.
    """

    def __init__(self, cases: Sequence[Case], of: str, random: bool, units: str = "si") -> None:
        self._units = units
        values = [case.figures.get(of) for case in cases]
        self.capacities = np.sort([value for value in values if value is not None])
        self._cases, self._of, self._band = list(cases), of, np.empty((2, 0))
        known = self.capacities
        fits = known.size >= _FEWEST and known[0] > 0 and known[-1] > known[0] * (1 + 1e-9)
        self.summary: FragilitySummary = {
            "of": of,
            "cases": len(cases),
            "used": known.size,
            "left_out": count(case for case, value in zip(cases, values, strict=True) if value is None),
            "median": float(np.exp(np.log(known).mean())) if fits else None,
            "dispersion": float(np.log(known).std(ddof=1)) if fits else None,
            "confidence": CONFIDENCE,
            "warnings": [],
        }
        if fits:
            # The exact confidence limits of each quantile of a normal sample follow the non-central t distribution.
            root = math.sqrt(known.size)
            self._band = np.array([stats.nct.ppf(tail, known.size - 1, _SCORES * root) / root for tail in _TAILS])
        self.summary["warnings"] = list(self._warnings(random))

    def __repr__(self) -> str:
        return f"<Fragility of {self._of}: {self.summary['used']} of {self.summary['cases']} cases>"

    def at(self, demand: float | str) -> dict[str, float | None]:
        """The probability that the capacity is below `demand`.

        `fitted` is the lognormal's, and `lower` and `upper` are its confidence limits. `least` and `most` are the
        share of all cases, if none or all of those that were left out are below the demand.
        """
        with blaming("demand"):
            value = convert(demand, self._dimension())
        below, cases = int(np.searchsorted(self.capacities, value)), self.summary["cases"]
        found: dict[str, float | None] = {"demand": value, "fitted": None, "lower": None, "upper": None}
        if (median := self.summary["median"]) and (dispersion := self.summary["dispersion"]):
            score = math.log(value / median) / dispersion if value > 0 else -math.inf
            upper, lower = (
                np.interp(score, limit[np.isfinite(limit)], _SCORES[np.isfinite(limit)], -np.inf, np.inf)
                for limit in self._band
            )
            # Beyond the tabulated scores, each limit errs on the wide side.
            upper, lower = max(upper, _SCORES[0]), min(lower, _SCORES[-1])
            found |= {"fitted": float(ndtr(score)), "lower": float(ndtr(lower)), "upper": float(ndtr(upper))}
        return found | {"least": below / cases, "most": (below + cases - self.capacities.size) / cases}

    def plot(self, ax: Any = None, *, units: str | None = None) -> Any:
        """Draw the curve on Matplotlib axes, and return them."""
        unit, points = unit_of(self._of, self._cases, units or self._units), [self.at(one) for one in self._demands()]
        return plot_fragility(self.summary, self.capacities, points, ax or new_axes(), unit)

    def _rows(self, units: str) -> Iterator[list[Any]]:
        unit, keys = unit_of(self._of, self._cases, units), ("fitted", "lower", "upper", "least", "most")
        yield [f"demand {unit.symbol or 'factor'}".replace(" ", "_"), *keys]
        for demand in self._demands():
            point = self.at(demand)
            yield [demand / unit.size, *(point[key] for key in keys)]

    def _demands(self) -> list[float]:
        """A range that takes in every capacity, and the fit's tails."""
        low, high = self.capacities[[0, -1]]
        median, dispersion = self.summary["median"], self.summary["dispersion"]
        if median is None or dispersion is None:
            return np.linspace(0.9 * low, 1.1 * high, 201).tolist()
        reach = np.exp(3.2 * dispersion)
        return np.linspace(min(0.995 * low, median / reach), max(1.005 * high, median * reach), 201).tolist()

    def _dimension(self) -> str:
        load = next((case.summary["stages"][-1]["load"] for case in self._cases if case.summary), "force")
        return "ratio" if self._of == "margin" or load == "factor" else load

    def _warnings(self, random: bool) -> Iterator[str]:
        summary = self.summary
        if not random:
            yield "the cases are not random samples, so the curve is a probability only if they are equally likely"
        if summary["left_out"]:
            yield (
                f"{summary['cases'] - summary['used']} of {summary['cases']} cases have no {self._of} "
                f"({in_words(summary['left_out'])}); the fit leaves them out, which biases it if they are not typical"
            )
        if rising := sum(_still_rising(case, self._of) for case in self._cases):
            yield f"in {rising} of the cases a longer push might find a higher {self._of}; raise the target"
        if summary["median"] is None:
            yield f"no lognormal was fitted: it needs {_FEWEST} or more capacities, all positive and not all equal"
        elif summary["used"] >= 8:
            spread = np.log(self.capacities)[:: math.ceil(summary["used"] / 5000)]  # The test's own limit.
            if (chance := stats.shapiro(spread).pvalue) < 0.01:
                yield f"a lognormal fits poorly (Shapiro-Wilk p = {chance:.1g}); rely on the counted share"


def _still_rising(case: Case, of: str) -> bool:
    if case.status != "completed" or case.summary is None or case.curve is None or case.figures.get(of) is None:
        return False
    if of == "first_peak":
        return not case.summary["first_peak"]["limit_point"]
    if of == "max_load":
        return abs(case.curve["load"][-1]) >= case.figures[of]
    return case.figures["margin_is_lower_bound"]


def survival(cases: Sequence[Case]) -> Survival | None:
    """How many frames fall, with the Clopper-Pearson limits of that share. Undecided cases widen the limits."""
    verdicts = [case.figures.get("survives") for case in cases]
    if not any(map(removal_of, cases)):
        return None
    falls, undecided = verdicts.count(False), verdicts.count(None)
    lower = stats.binomtest(falls, len(cases)).proportion_ci(CONFIDENCE).low
    upper = stats.binomtest(falls + undecided, len(cases)).proportion_ci(CONFIDENCE).high
    return {
        "survives": verdicts.count(True),
        "fails": falls,
        "undecided": undecided,
        "lower": float(lower),
        "upper": float(upper),
        "confidence": CONFIDENCE,
    }
