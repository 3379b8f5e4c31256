"""What a dynamic stage follows in time: the ground's acceleration, or a factor on its loads."""

import numbers
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from fiberbeam.reading import limits
from fiberbeam.reading.bare_numbers import Converted
from fiberbeam.reading.spec import Spec
from fiberbeam.reading.time_histories import evenly, read_readings
from fiberbeam.reading.units import POSITIVE, Acceleration, Ratio, Time, convert


def _sized(value: Any, size: float) -> Any:
    return Converted(size * float(value)) if isinstance(value, numbers.Real) and not isinstance(value, bool) else value


class _Record(Spec):
    """Readings that are joined by straight lines. A `file` is read at once, and leaves its name in `source`."""

    times: Annotated[tuple[Time, ...], Field(max_length=limits.STEPS)] = ()
    time_step: Annotated[Time, POSITIVE] | None = None
    file: str | None = None
    column: str | None = None
    source: str | None = None
    scale: Ratio = 1.0

    _key: ClassVar[str]
    _dimension: ClassVar[str]

    @classmethod
    def _prepare(cls, table: dict[str, Any], mistakes: list[str]) -> dict[str, Any]:
        unit, file, step = table.get("unit"), table.get("file"), None
        try:
            size = convert(f"1 {unit or ''}", cls._dimension)
        except ValueError as error:
            raise ValueError(f"unit: {error}") from None
        if not isinstance(file, str | Path):
            given = table.get(cls._key)
            if unit and not table.get("source") and (isinstance(given, list | tuple) or getattr(given, "ndim", 0)):
                return table | {cls._key: tuple(_sized(value, size) for value in table[cls._key]), "unit": None}
            return table
        if not table.get("source") and any(key in table for key in ("times", cls._key)):
            raise ValueError(f"give either a file, or times and {cls._key}")
        if table.get("time_step") is not None and (step := convert(table["time_step"], "time")) <= 0:
            raise ValueError("time_step: it must be greater than 0")
        times, read = read_readings(Path(file), cls._dimension, table.get("column"), unit, step)
        found = {"times": tuple(map(Converted, times)), cls._key: tuple(map(Converted, read))}
        return table | found | {"file": None, "source": Path(file).name}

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
