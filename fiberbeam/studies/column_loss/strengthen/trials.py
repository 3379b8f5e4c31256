"""The runs of a search: each design without some of the columns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fiberbeam.results.case import Case
from fiberbeam.results.summaries import Failure
from fiberbeam.studies.column_loss.strengthen.parts import REMEDIES, Part, edited
from fiberbeam.studies.column_loss.strengthen.search import Design, Found, search

Run = Callable[[list[dict[str, Any]]], list[Case]]
_MOST_CHECKED = 3


class Trial(NamedTuple):
    """One design without one column. It is `doubtful` if it fell short only for want of an answer."""

    margin: float | None
    passes: bool
    doubtful: bool
    failure: Failure | None


@dataclass
class Trials:
    """`measure` is the key of the margin that must reach `required`. With `dynamic`, the fall must be arrested too."""

    table: Mapping[str, Any]
    parts: Sequence[Part]
    required: float
    measure: str
    dynamic: bool
    short_push: bool
    run: Run
    losses: Mapping[str, Mapping[str, Any]]
    """The changes that make each."""
    done: dict[Design, dict[str, Trial]] = field(default_factory=dict)

    def lightest(self, columns: Sequence[str], tries: int) -> Found:
        """Search without the weakest column alone. If the answer fails without another, search again with both."""
        design: Design = (0,) * len(self.parts)
        found, governing = Found(design, True), list[str]()
        masses = [[part.cost(n) for n in range(len(part.options))] for part in self.parts]
        while found.design is not None and self.scores([design := found.design], columns)[0] < 1:
            governing.append(min(columns, key=lambda column: self._score(self.done[design][column])))
            failed = {one for one, own in self.done.items() if not all(trial.passes for trial in own.values())}
            failure = self.done[design][governing[-1]].failure
            remedies = REMEDIES.get(failure["mode"], ()) if failure else ()
            first = [number for number, part in enumerate(self.parts) if part.kind in remedies]
            found = search(masses, lambda designs: self.scores(designs, governing), tries, failed, first)
        return found

    def strongest(self, columns: Sequence[str]) -> Design:
        """The tried design whose least margin is greatest. One that leads on a few columns is tried on them all."""

        def rank(design: Design) -> tuple[float, int]:
            return round(min(map(self._score, self.done[design].values())), 3), -sum(design)

        for _ in range(_MOST_CHECKED):
            self.scores([max(self.done, key=rank)], columns)
        return max((design for design, own in self.done.items() if len(own) == len(columns)), key=rank)

    def scores(self, designs: Sequence[Design], columns: Sequence[str]) -> list[float]:
        """Each design's least margin over the required one. It is 1 or more only if the design passes."""
        wanted = [(one, column) for one in designs for column in columns if column not in self.done.get(one, {})]
        for (design, column), case in zip(wanted, self._cases(wanted, "pushdown"), strict=True):
            self.done.setdefault(design, {})[column] = self._trial(case)
        standing = [(one, column) for one, column in wanted if self.dynamic and self.done[one][column].passes]
        for (design, column), case in zip(standing, self._cases(standing, "dynamic"), strict=True):
            if not (survives := case.figures.get("survives")):
                self.done[design][column] = self.done[design][column]._replace(passes=False, doubtful=survives is None)
        return [min(self._score(self.done[design][column]) for column in columns) for design in designs]

    def _cases(self, wanted: Sequence[tuple[Design, str]], method: str) -> list[Case]:
        changes = [
            {**edited(self.table, self.parts, design), **self.losses[column], "removal.method": method}
            for design, column in wanted
        ]
        return self.run(changes) if changes else []

    def _trial(self, case: Case) -> Trial:
        if (margin := case.figures.get(self.measure)) is None or case.summary is None:
            return Trial(None, False, True, None)
        answer, passes = case.summary["removal"], margin >= self.required
        may_rise = bool(answer["margin_is_lower_bound"]) and margin == answer["margin"]
        # A beam that only creeps up to its plastic load gains nothing from more than the usual, very long, push.
        may_rise &= self.short_push or (answer["static_capacity"] or 0.0) >= self.required * answer["demand"]
        return Trial(margin, passes, may_rise and not passes, answer["failure"])

    def _score(self, trial: Trial) -> float:
        share = (trial.margin or 0.0) / self.required
        return max(share, 1.0) if trial.passes else min(share, 0.999)
