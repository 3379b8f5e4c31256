"""What a dynamic stage follows in time: the ground's acceleration, or a factor on its loads."""

import numbers
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, PlainSerializer, StrictInt, TypeAdapter, WrapValidator, model_validator

from fiberbeam.inputs import limits
from fiberbeam.inputs.bare_numbers import Converted
from fiberbeam.inputs.records.columns import evenly
from fiberbeam.inputs.records.time_histories import read_readings
from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import POSITIVE, Acceleration, Ratio, Time, convert, number_and_unit


class _Source(str):
    """A file's name, which remembers how the file was read, so that a later change to those keys is not lost."""

    path: Path | None = None
    read_with: tuple[object, ...] = ()

    @classmethod
    def of(cls, name: object, path: Path | None, read_with: tuple[object, ...]) -> Self:
        source = cls(name)
        source.path, source.read_with = path, read_with
        return source


def _keeping_source(value: Any, check: Callable[[Any], Any]) -> Any:
    return value if isinstance(value, _Source) else check(value)


def _sized(value: Any, size: float) -> Any:
    """A number without a unit of its own, in that of `size`."""
    if isinstance(value, Converted):  # The unit of a loaded model is being changed.
        if value.typed is None:
            raise ValueError("unit: the readings have been converted already; set them again along with their unit")
        value = value.typed.given
    if isinstance(value, str):
        with suppress(ValueError):  # The field's own check names the entry.
            number, unit = number_and_unit(value, "acceleration")
            value = value if unit else number
    return Converted(size * float(value)) if isinstance(value, numbers.Real) and not isinstance(value, bool) else value


class _Record(Spec):
    """Readings that are joined by straight lines. A `file` is read at once, and leaves its name in `source`."""

    times: Annotated[tuple[Time, ...], Field(max_length=limits.STEPS)] = ()
    time_step: Annotated[Time, POSITIVE] | None = None
    file: str | None = None
    column: str | StrictInt | None = None
    source: Annotated[str, WrapValidator(_keeping_source), PlainSerializer(str)] | None = None
    scale: Ratio = 1.0

    _key: ClassVar[str]
    _dimension: ClassVar[str]

    @classmethod
    def _prepare(cls, table: dict[str, Any], mistakes: list[str]) -> dict[str, Any]:
        column, unit, step, file, source = map(table.get, ("column", "unit", "time_step", "file", "source"))
        try:
            size = convert(f"1 {unit or ''}", cls._dimension)
        except ValueError as error:
            raise ValueError(f"unit: {error}") from None
        if source and file is None and table.get("times") is not None:  # Its file has been read.
            keys = column, unit, cls._step(step)
            if not isinstance(source, _Source):
                return table | {"source": _Source.of(source, None, keys)}
            if source.read_with == keys:
                return table
            if (file := source.path) is None:
                raise ValueError(f"its readings were saved from {source}; to read them in another way, set file too")
        if isinstance(file, str | Path):
            if not source and any(key in table for key in ("times", cls._key)):
                raise ValueError(f"give either a file, or times and {cls._key}")
            keys = column, unit, cls._step(step)
            times, read = read_readings(Path(file), cls._dimension, *keys)
            found = {"times": tuple(map(Converted, times)), cls._key: tuple(map(Converted, read))}
            return table | found | {"file": None, "source": _Source.of(Path(file).name, Path(file).absolute(), keys)}
        if file is None and column is not None:
            raise ValueError("column says what to read from a file; add a file, or delete column")
        given = table.get(cls._key)
        if unit and isinstance(given, Iterable) and not isinstance(given, str | Mapping) and getattr(given, "ndim", 1):
            return table | {cls._key: tuple(_sized(value, size) for value in given), "unit": None}
        return table

    @staticmethod
    def _step(typed: object) -> float | None:
        try:
            step = None if typed is None else convert(typed, "time")
        except ValueError as error:
            raise ValueError(f"time_step: {error}") from None
        if step is not None and step <= 0:
            raise ValueError("time_step: it must be greater than 0")
        return step

    def readings(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """The times, and the scaled values."""
        values = tuple(self.scale * value for value in getattr(self, self._key))
        return self.times or tuple(evenly(len(values), self.time_step or 0.0)), values

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        times, values = self.readings()
        if len(values) < 2:
            raise ValueError(f"give a file, or at least two times and {self._key}")
        if not self.source and bool(self.times) == bool(self.time_step):
            raise ValueError("give either times or a time_step")
        if len(times) != len(values):
            raise ValueError(f"there are {len(times)} times and {len(values)} {self._key}; give one for each")
        for index, (before, after) in enumerate(pairwise(times), start=1):
            if after < before:
                raise ValueError(f"times[{index}] = {after:g} s comes before {before:g} s; put them in order")
        if times[-1] == times[0]:
            raise ValueError("the times are all the same; give a later one for the end")
        return self


class Ground(_Record):
    """The acceleration of all the supports along a `direction`, times `scale`. It is zero outside its `times`.

    `unit`, such as "g", is that of the numbers that have none of their own.
    """

    direction: Literal["x", "-x", "y", "-y", "z", "-z"]
    accelerations: Annotated[tuple[Acceleration, ...], Field(max_length=limits.STEPS)] = ()
    unit: str | None = None

    _key: ClassVar[str] = "accelerations"
    _dimension: ClassVar[str] = "acceleration"


class TimeSeries(_Record):
    """The `factors` on a stage's loads, times `scale`. They are zero before its `times`, and keep the last after."""

    factors: Annotated[tuple[Ratio, ...], Field(max_length=limits.STEPS)] = ()

    _key: ClassVar[str] = "factors"
    _dimension: ClassVar[str] = "ratio"


def _grounds(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return TypeAdapter(tuple[Ground, ...]).validate_python(value) or None
    if isinstance(value, Mapping | Ground):
        return Ground.model_validate(value)
    if value is not None:
        raise ValueError('write a table, as in { direction = "x", file = "record.AT2" }, or a list of them')
    return None


Grounds = Annotated[Ground | tuple[Ground, ...] | None, BeforeValidator(_grounds)]
