"""`strengthen`, and what it finds."""

import math
import numbers
import os
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any

from fiberbeam.errors import ModelError
from fiberbeam.model.files.loading import Source, load
from fiberbeam.model.files.rewriting import Original
from fiberbeam.model.model import Model
from fiberbeam.model.units_key import bare_system
from fiberbeam.output.report.scan import strengthening_in_notebook, write_strengthening
from fiberbeam.output.tables import strengthening as words
from fiberbeam.output.tables.cases import TABLE
from fiberbeam.output.tables.rows import write_rows
from fiberbeam.output.writing.staging import staging
from fiberbeam.results.case import Case
from fiberbeam.results.events.kinds import OF_CONNECTIONS
from fiberbeam.results.summaries import ChangedPart, StrengtheningSummary
from fiberbeam.studies.batch.design import whole_number
from fiberbeam.studies.batch.run import run_cases
from fiberbeam.studies.column_loss.scan import Scan, chosen_columns, scan, without
from fiberbeam.studies.column_loss.strengthen.parts import AGAINST_PUNCHING, Part, edited, find_parts, layouts
from fiberbeam.studies.column_loss.strengthen.search import Design, Found
from fiberbeam.studies.column_loss.strengthen.sizes import read_diameters
from fiberbeam.studies.column_loss.strengthen.trials import Trials
from fiberbeam.studies.study import Study, headed, part_of


class Strengthening(Study):
    """What must be added. `model` is the strengthened model and `text` its file, or both are None if nothing is enough.

    `scan` is the full check of that model or, failing one, of the strongest that was tried.
    """

    summary: StrengtheningSummary
    _STEM, _TABLES, _REPORTS = "strengthen", ("results",), True

    def __init__(self, trials: Trials, found: Found, design: Design, check: Scan, text: str, suffix: str) -> None:
        self.scan, self._units, self._trials = check, check.model.units, trials
        before = trials.done[(0,) * len(design)]
        pushes = {case.changes["removal.column"]: case for case in reversed(check.cases)}
        after = {name: pushes[name].figures.get(trials.measure) for name in before}
        stands = all(one["dynamic"]["survives"] for one in check.summary["columns"].values() if "dynamic" in one)
        enough = stands and all(margin is not None and margin >= trials.required for margin in after.values())
        self.model: Model | None = check.model if enough else None
        self.text, self._file = text if enough else None, f"strengthened{suffix}"
        doubtful = sum(any(trial.doubtful for trial in own.values()) for own in trials.done.values())
        # A verdict of "nothing is enough" must not rest on a run that had no answer.
        unsure = any(trial.doubtful for trial in trials.done[design].values()) or found.design is not None
        self.summary = {
            **headed(check.model.title),
            "enough": enough or (None if unsure else False),
            "required_margin": trials.required,
            "measure": trials.measure,
            "margin": min(after.values(), key=lambda margin: margin or 0.0),
            "added_mass": sum(part.added_mass(n) for part, n in zip(trials.parts, design, strict=True)),
            "added_concrete": sum(part.added_concrete(n) for part, n in zip(trials.parts, design, strict=True)),
            "parts": dict(_changed(trials.parts, design)),
            "columns": {name: {"before": before[name].margin, "after": after[name]} for name in before},
            "tried": len(trials.done),
            "possible": math.prod(len(part.options) for part in trials.parts),
            "complete": found.complete,
            "scan": check.summary,
            "warnings": list(_warnings(trials, design, doubtful, check)),
            "scope": check.summary["scope"],
        }

    def __repr__(self) -> str:
        return f"<Strengthening {self.summary['title']!r}: enough={self.summary['enough']}>"

    def __str__(self) -> str:
        return self.report()

    def _repr_html_(self) -> str:
        return strengthening_in_notebook(self.summary, self._units)

    def report(self, *, units: str | None = None) -> str:
        """The answer, the bars, and the scan that checked them, as text."""
        return words.report(self.summary, units or self._units)

    def plot(self, ax: Any = None, *, units: str | None = None) -> Any:
        """Draw the scan of the strengthened frame on Matplotlib axes, and return them."""
        return self.scan.plot(ax, units=units)

    def _write_tables(self, folder: Path, units: str) -> None:
        write_rows(folder / TABLE, self._rows(units))
        if self.text is not None:
            (folder / self._file).write_text(self.text, encoding="utf-8", newline="")

    def _rows(self, units: str) -> Iterator[list[Any]]:
        """One for each run of the search, from light to heavy."""
        parts, (symbol, size) = self._trials.parts, words.mass_unit(units)
        yield [*(part.name for part in parts), f"added_{symbol}", "column", self._trials.measure, "passes", "failure"]
        for design in sorted(self._trials.done, key=lambda one: sum(map(Part.cost, parts, one, strict=True))):
            bars = [words.reinforcement(layout, units) for layout in layouts(parts, design)]
            steel = sum(map(Part.added_mass, parts, design, strict=True))
            for column, trial in self._trials.done[design].items():
                mode = trial.failure["mode"] if trial.failure else None
                yield [*bars, steel / size, column, trial.margin, trial.passes, mode]

    def _write_plot(self, path: Path, units: str) -> None:
        self.scan._write_plot(path, units)

    def _write_report(self, path: Path, units: str) -> None:
        write_strengthening(path, self.summary, self.scan.model, self.scan.cases, units)


def _changed(parts: Sequence[Part], design: Design) -> Iterator[tuple[str, ChangedPart]]:
    now, proposed = layouts(parts, (0,) * len(design)), layouts(parts, design)
    for part, option, before, after in zip(parts, design, now, proposed, strict=True):
        changed: ChangedPart = {
            "changed": after != before,
            "options": len(part.options) - 1,
            "added_mass": part.added_mass(option),
            "added_concrete": part.added_concrete(option),
            "before": before,
            "after": after,
        }
        yield part.name, changed


def _warnings(trials: Trials, design: Design, doubtful: int, check: Scan) -> Iterator[str]:
    if full := [part.name for part in trials.parts if len(part.options) == 1]:
        yield f"no more steel fits in {', '.join(full)}"
    kinds = {part.kind: choice for part, choice in sorted(zip(trials.parts, design, strict=True), key=itemgetter(1))}
    if kinds.get("thickness") and not check.model.self_weight:
        yield "self_weight is off, so the thicker slab's extra weight was not counted; add it to the dead load"
    failures = (trial.failure for trial in trials.done[design].values() if not trial.passes and trial.failure)
    if kinds.keys().isdisjoint(AGAINST_PUNCHING) and any(one["mode"] in OF_CONNECTIONS for one in failures):
        yield "punching ends the capacity; let the slab's links, integrity or thickness vary too"
    if doubtful:
        yield (
            f"{doubtful} of the arrangements were counted as too weak because a run had no answer, or because a longer "
            "push might have found more; raise removal.target to be sure of them"
        )
    yield from check.summary["warnings"]


def strengthen(
    model: Source,
    *,
    vary: Iterable[str],
    margin: float = 1.0,
    columns: Iterable[str] | None = None,
    within_limits: bool = False,
    dynamic: bool = False,
    bounds: bool = True,
    diameters: Iterable[float | str] | None = None,
    tries: int = 60,
    changes: Mapping[str, Any] | None = None,
    folder: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float], None] | None = None,
) -> Strengthening:
    """Find the least added steel with which the loss of each of the `columns` leaves the required `margin`.

    `vary` names what may change: "beam.top", "beam.bottom", "beam.stirrups", or "beam" for all three. A slab has
    "top", "bottom", "links", "integrity" and "thickness", and a wall "vertical" and "horizontal". The margin may be
    that `within_limits`.
    `diameters` are the bars on offer, and a search tries at most `tries` arrangements.
    `changes` are made first, as in `load`. The rest is as `scan`. Give a file's path to keep its comments.
    """
    loaded, original = load(model, changes), Original(model, changes)
    names = chosen_columns(loaded, columns)
    if isinstance(margin, bool) or not isinstance(margin, numbers.Real) or not 0 < margin < math.inf:
        raise ModelError(f"margin: give a positive number, such as 1.2, not {margin!r:.60}")
    tries = whole_number("tries", tries, 1)
    table = original.for_changes()
    sizes = read_diameters(_listed(diameters), loaded.units)
    parts = find_parts(loaded, _listed(vary), bare_system(table), sizes)
    own = {} if isinstance(model, str | os.PathLike) else {"materials": loaded.materials}  # A user's law has no text.
    with staging(Path(tempfile.gettempdir())) as scratch:
        store, rounds = folder or scratch, 0

        def run(cases: list[dict[str, Any]]) -> list[Case]:
            nonlocal rounds
            rounds += 1  # Their number is not known beforehand, so the bar slows as it goes.
            share = progress and (lambda done: progress(0.9 * (1 - 0.85 ** (rounds - 1 + done))))
            found, interrupted = run_cases(table | own, cases, store, workers, scheduler, share)
            if interrupted:
                raise KeyboardInterrupt
            return found

        short_push = bool(loaded.removal and loaded.removal.target)
        measure = "margin_within_limits" if within_limits else "margin"
        losses = {name: without(loaded, name) for name in names}
        trials = Trials(table, parts, float(margin), measure, dynamic, short_push, run, losses)
        found = trials.lightest(names, tries)
        design = trials.strongest(names) if found.design is None else found.design
        # The check reads the text that the user will get.
        text = original.rewritten(original.table | edited(table, parts, design))
        file = Path(scratch, "model" + original.suffix)
        file.write_text(text, encoding="utf-8", newline="")
        last = part_of(progress, 0.9, 1.0)
        where: dict[str, Any] = {"folder": store, "workers": workers, "scheduler": scheduler, "progress": last}
        check = scan(load(file, own), columns=names, dynamic=dynamic, bounds=bounds, **where)
    return Strengthening(trials, found, design, check, text, original.suffix)


def _listed(given: Any) -> list[Any]:
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
