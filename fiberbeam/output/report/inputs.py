"""Every key of a model with the value that the run used, and where that came from."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice
from typing import Any, Literal, get_args

from fiberbeam.inputs.spec import Spec
from fiberbeam.model.dimensions import Dimension, dimension
from fiberbeam.model.model import Model
from fiberbeam.output.report.quantities import in_words
from fiberbeam.results.applied import Applied, applied, of_model
from fiberbeam.results.response import Response

Path = tuple[str | int, ...]
Origin = Literal["given", "default", "derived"]
_OWN_TABLES = ("materials", "sections", "stages")
_UNUSED = {  # The keys that a method has no use for.
    "pushdown": ("removal_time", "duration", "damping"),
    "dynamic": ("target", "pattern"),
    "finite_element": ("second_order_moment",),
}
_MOST_ROWS, _MOST_TABLES = 400, 60


@dataclass(frozen=True)
class Input:
    path: Path
    text: str
    origin: Origin
    note: str = ""


class _Reader:
    def __init__(self, known: Iterable[Applied], units: str, unused: Mapping[str, Sequence[str]]) -> None:
        self._units, self._unused = units, unused
        self._applied: dict[Path, dict[str | int, Applied]] = {}
        for one in known:
            self._applied.setdefault(one.path[:-1], {})[one.path[-1]] = one

    def table(self, path: Path, spec: Spec) -> Iterator[Input]:
        known, keys = self._applied.get(path, {}), type(spec).model_fields
        for key in sorted(keys, key=lambda key: key != "type"):
            value, at, given = getattr(spec, key), (*path, key), key in spec.model_fields_set
            if at in (("format",), ("title",)) or key in self._unused.get(getattr(spec, "method", ""), ()):
                continue
            if value is not None:
                # In Python, choosing the class gives the type.
                origin: Origin = "given" if given or get_args(keys[key].annotation) == (value,) else "default"
                rows = self._value(at, value, dimension(spec, key), origin)
                assumed = not given and keys[key].default != value and getattr(spec, "grade", None)
                yield from (replace(row, note="assumed from the grade") for row in rows) if assumed else rows
            elif (one := known.get(key)) and isinstance(one.value, Spec):
                yield from self.table(at, one.value)
            elif one:
                yield Input(at, in_words(one.value, dimension(spec, key), self._units, 4), "default", one.note)
        yield from (row for row in self.derived(path) if row.path[-1] not in keys)

    def derived(self, path: Path) -> Iterator[Input]:
        for one in self._applied.get(path, {}).values():
            yield Input(one.path, in_words(one.value, one.dimension, self._units, 4), "derived", one.note)

    def _value(self, path: Path, value: Any, dimension: Dimension, origin: Origin) -> Iterator[Input]:
        if isinstance(value, Spec):
            yield from self.table(path, value)
        elif isinstance(value, dict) or (isinstance(value, tuple) and all(isinstance(v, Spec) for v in value)):
            for name, entry in value.items() if isinstance(value, dict) else enumerate(value):
                yield from self._value((*path, name), entry, dimension, origin)
        else:
            yield Input(path, in_words(value, dimension, self._units), origin)


def inputs(result: Response, units: str) -> Iterator[Input]:
    reader = _Reader(applied(result), units, _UNUSED)
    yield from reader.table((), result.model)
    yield from reader.derived(("mesh",))


def study_inputs(model: Model, of_runs: Iterable[Applied], units: str) -> Iterator[Input]:
    """A study chooses the column and the method for itself."""
    unused = _UNUSED | dict.fromkeys(("pushdown", "dynamic"), ("column", "method"))
    return _Reader([*of_model(model), *of_runs], units, unused).table((), model)


def dotted(path: Path) -> str:
    """As `--set` takes it."""
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path).removeprefix(".")


def _heading(row: Input) -> Path:
    return ("analysis",) if len(row.path) == 1 else row.path[: 2 if row.path[0] in _OWN_TABLES else 1]


def listing(every: Iterable[Input]) -> dict[str, object]:
    """The inputs as the tables of the model group them, cut short if they are very many."""
    tables, groups = [], groupby(every, _heading)
    for heading, group in islice(groups, _MOST_TABLES):
        rows = [(dotted(row.path[len(heading) :] or row.path), row) for row in islice(group, _MOST_ROWS)]
        tables.append({"heading": dotted(heading), "rows": rows, "left_out": sum(1 for _ in group)})
    return {"tables": tables, "left_out": sum(1 for _ in groups)}
