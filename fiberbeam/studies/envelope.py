"""Every load combination of a model, each as a nonlinear run, and the envelope of their forces and movements."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np

from fiberbeam.errors import ModelError, unknown
from fiberbeam.model.files.loading import Source, load
from fiberbeam.model.model import Model, general_form
from fiberbeam.output.plots.axes import new_axes, new_figure
from fiberbeam.output.tables import envelope as tables
from fiberbeam.output.tables.failure import connection_name
from fiberbeam.output.tables.rows import write_rows
from fiberbeam.results.case import ANSWERED, Case, count
from fiberbeam.results.response import Named, check_name
from fiberbeam.results.summaries import Bounds, CombinationOutcome, EnvelopeSummary
from fiberbeam.runner import Interrupted
from fiberbeam.studies.batch.run import run_cases
from fiberbeam.studies.study import Study, all_hold, headed
lazy from fiberbeam.output.plots.envelope import plot_envelope

_LEFT_OUT = "an envelope leaves this out, and loads the intact structure with the combinations alone"


class Envelope(Study):
    """The `cases` of a model's combinations, and in `summary` the least and greatest of all that they do.

    Only the combinations that the structure carries are enveloped, and `summary["carried"]` says whether that is all.
    """

    summary: EnvelopeSummary
    _STEM, _TABLES = "envelope", tuple(tables.FILES)

    def __init__(self, model: Model, cases: Sequence[Case]) -> None:
        self.model, self.cases, self._units = model, cases, model.units
        named = {case.changes["combination"]: case for case in cases}
        self._states = {n: case.summary["state"] for n, case in named.items() if case.summary and _carries(case)}
        message = f"The structure carries {len(self._states)} of {len(cases)} combinations."
        for name, case in named.items():
            if punched := _punched(case):
                message += f" Under {name!r}, a slab punches round {connection_name(punched[0])}."
        if left_out := [repr(name) for name in named if name not in self._states]:
            message += f" The envelope leaves out {', '.join(left_out)}."
        self.summary = {
            **headed(model.title),
            "carried": all_hold([_carries(case) for case in cases]),
            "message": message,
            "statuses": count(cases),
            "reused": sum(case.reused for case in cases),
            "combinations": {name: _outcome(model.combinations[name], case) for name, case in named.items()},
            "members": self._extremes("members"),
            "displacements": self._extremes("displacements"),
            "reactions": self._extremes("reactions"),
            "warnings": list(dict.fromkeys(w for case in cases if case.summary for w in case.summary["warnings"])),
        }

    def _extremes(self, group: Literal["members", "displacements", "reactions"]) -> dict[str, dict[str, Bounds]]:
        first = next((state[group] for state in self._states.values()), None) or {}
        return {
            name: {key: _bounds({by: one[group][name][key] for by, one in self._states.items()}) for key in keys}
            for name, entry in first.items()
            for keys in [[key for key in entry if key != "position"]]
        }

    def __repr__(self) -> str:
        return f"<Envelope {self.summary['title']!r}: {self.summary['message']}>"

    def __str__(self) -> str:
        return f"{self.table()}\n\n{self.summary['message']}"

    def table(self, *, units: str | None = None) -> str:
        """How each combination ended, and the greatest of each force and movement, as text."""
        return tables.text(self.summary, units or self._units)

    def forces(self, member: str, force: str = "moment") -> Named:
        """Along a member: each `position`, the `min` and `max` there, and the combinations `min_by` and `max_by`."""
        if not self._states:
            raise ModelError(
                "the structure carries no combination, so there is no envelope; see summary['combinations']"
            )
        check_name("force", force, self.summary["members"][check_name("member", member, self.summary["members"])])
        own = [state["members"][member] for state in self._states.values()]
        values, names = np.array([one[force]["values"] for one in own]), np.array(list(self._states))
        along = Named(position=np.array(own[0]["position"]), min=values.min(axis=0), max=values.max(axis=0))
        along.update(min_by=names[values.argmin(axis=0)], max_by=names[values.argmax(axis=0)])
        return along

    def _diagrams(self, force: str) -> dict[str, Named]:
        return {member: self.forces(member, force) for member in self.summary["members"]}

    def plot(self, ax: Any = None, *, force: str = "moment", units: str | None = None) -> Any:
        """Draw the envelope of one `force` on the structure, on Matplotlib axes, and return them."""
        structure, diagrams = general_form(self.model), self._diagrams(force)
        return plot_envelope(structure, self.summary, force, diagrams, ax or new_axes(), units or self._units)

    def _write_tables(self, folder: Path, units: str) -> None:
        forces = next(iter(self.summary["members"].values()), ())
        for name, rows in tables.files(self.summary, {force: self._diagrams(force) for force in forces}, units).items():
            write_rows(folder / f"{name}.csv", rows)

    def _write_plot(self, path: Path, units: str) -> None:
        figure = new_figure((9.0, 6.0))
        self.plot(figure.add_subplot(), units=units)
        figure.savefig(path, dpi=120)


def envelope(
    model: Source,
    *,
    combinations: Iterable[str] | None = None,
    folder: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float], None] | None = None,
) -> Envelope:
    """Run each of a model's `combinations` (by default, all) on the intact structure, without its own later stages.

    The rest is as `sweep`.
    """
    model = load(model)
    if not model.combinations:
        raise ModelError(
            "combinations: the model has none; add some, as in combinations.uls = { dead = 1.2, live = 1.6 }"
        )
    wanted = model.combinations if combinations is None else combinations
    if not (names := list(dict.fromkeys([wanted] if isinstance(wanted, str) else wanted))):
        raise ModelError("combinations: the list is empty; name one, or leave it out to run them all")
    if wrong := [unknown("combination", name, model.combinations) for name in names if name not in model.combinations]:
        raise ModelError(f"combinations: {wrong[0]}")
    left_out = [key for key in ("removal", "stages") if getattr(model, key)]
    model = load(model, {"removal": None, "stages": ()})
    cases, interrupted = run_cases(model, [{"combination": n} for n in names], folder, workers, scheduler, progress)
    study = Envelope(model, cases)
    study.summary["warnings"] += [f"{key}: {_LEFT_OUT}" for key in left_out]
    if interrupted:
        raise Interrupted(study)
    return study


def _carries(case: Case) -> bool | None:
    """A slab that has punched may hang from its bars, but it has failed."""
    if _punched(case):
        return False
    return case.status == "completed" if case.status in ANSWERED else None


def _punched(case: Case) -> list[str | None]:
    return [event["member"] for event in case.summary["events"] if event["kind"] == "punching"] if case.summary else []


def _outcome(factors: Mapping[str, float], case: Case) -> CombinationOutcome:
    events = case.summary["events"] if case.summary else []
    return {
        "factors": dict(factors),
        "status": case.status,
        "message": case.message,
        "damage": list(dict.fromkeys(event["kind"] for event in events)),
        "failure": case.summary["failure"] if case.summary else None,
    }


def _bounds(values: Mapping[str, Any]) -> Bounds:
    """The least and the greatest, each with its combination and, along a member, its place."""
    if not any(isinstance(value, Mapping) for value in values.values()):
        least, most = min(values, key=values.__getitem__), max(values, key=values.__getitem__)
        return {"min": values[least], "min_by": least, "max": values[most], "max_by": most}
    least, most = min(values, key=lambda by: values[by]["min"][0]), max(values, key=lambda by: values[by]["max"][0])
    (low, low_at), (high, high_at) = values[least]["min"], values[most]["max"]
    return {"min": low, "min_by": least, "min_at": low_at, "max": high, "max_by": most, "max_at": high_at}
