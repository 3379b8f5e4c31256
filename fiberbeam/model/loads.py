"""Loads on nodes, on members and on floors, and settlements of supports."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from fiberbeam.errors import closest
from fiberbeam.inputs.bare_numbers import SYSTEM, SYSTEMS, Converted, meaning
from fiberbeam.inputs.spec import Spec, is_list
from fiberbeam.inputs.units import Angle, Coordinate, Curvature, Force, Moment, Ratio, SpanLength, Station, convert
from fiberbeam.model.directions import IN_SPACE
from fiberbeam.model.places import Region
from fiberbeam.model.vectors import Axes, Vector

SIZES = (*IN_SPACE, "strain", "curvature")
"""The keys of a load that a factor scales."""
_GREATEST_FREE_STRAIN = 0.1
_GREATEST_FLOOR_LOAD = 0.5  # MPa: fifty metres of water.


class NodeLoad(Spec):
    """Forces and moments on a node. They keep their global directions as the node turns."""

    node: str
    x: Force = 0.0
    y: Force = 0.0
    z: Force = 0.0
    rx: Moment = 0.0
    ry: Moment = 0.0
    rz: Moment = 0.0


def _one_or_two(value: Any, kind: str) -> Any:
    if not is_list(value):
        return convert(value, kind)
    if len(value) != 2:
        raise ValueError("give one value, or a pair: that at the start of the load, and that at its end")
    return tuple(convert(part, kind) for part in value)


def read_as(table: dict[str, Any], keys: tuple[str, ...], kind: str, mistakes: list[str]) -> dict[str, Any]:
    """Read keys that are usually line loads, or lists of them, as another kind of quantity."""

    def one(value: Any) -> float:
        number = convert(value, kind)
        if kind == "pressure" and abs(number) > _GREATEST_FLOOR_LOAD:
            bare = meaning(SYSTEMS[SYSTEM.get()][kind])
            raise ValueError(
                f"with tributary_width this is a load by area, far beyond any floor's. {bare}; write the unit, as in "
                "'5 kPa' or '100 psf'"
            )
        return Converted(number)

    for key in (key for key in keys if table.get(key) is not None):
        try:
            table = table | {key: list(map(one, table[key])) if is_list(table[key]) else one(table[key])}
        except ValueError as error:
            mistakes.append(f"{key}: {error}")
            table = table | {key: 0.0}
    return table


Spread = Annotated[float | tuple[float, float], BeforeValidator(partial(_one_or_two, kind="force per length"))]


class MemberLoad(Spec):
    """A load per unit of a member's first length, rigid offsets included. It keeps its first direction.

    It covers the stretch from `start` to `end`, over which a pair varies linearly. With `tributary_width` it is a load
    by area; with `at`, a force or a moment. In the `member`'s own `axes`, x is along it and y towards its top face.
    `strain` and `curvature` (sagging positive) are what heat or shrinkage would give the member if it were free.
    """

    member: str
    x: Spread = 0.0
    y: Spread = 0.0
    z: Spread = 0.0
    rx: Moment = 0.0
    ry: Moment = 0.0
    rz: Moment = 0.0
    at: Station | None = None
    start: Station | None = None
    end: Station | None = None
    axes: Literal["global", "member"] = "global"
    tributary_width: SpanLength | None = None
    strain: Ratio = 0.0
    curvature: Curvature = 0.0

    @staticmethod
    def _kind(table: Mapping[str, Any]) -> str:
        """What x, y and z are."""
        if table.get("at") is not None:
            return "force"
        return "force per length" if table.get("tributary_width") is None else "pressure"

    @classmethod
    def _prepare(cls, table: dict[str, Any], mistakes: list[str]) -> dict[str, Any]:
        kind = cls._kind(table)
        if kind != "force per length":
            return read_as(table, ("x", "y", "z"), kind, mistakes)
        for key in (key for key in "xyz" if isinstance(table.get(key), str)):
            for other, needs in (("force", "at"), ("pressure", "tributary_width")):
                if _read_or_none(table[key], other) and _read_or_none(table[key], kind) is None:
                    mistakes.append(f"{key}: {table[key]!r} is not a force per length; give {needs} with it")
                    table = table | {key: 0.0}
        return table

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if abs(self.strain) > _GREATEST_FREE_STRAIN:
            raise ValueError(
                f"strain = {self.strain:g} is far beyond heat or shrinkage; for a change of temperature, multiply it "
                "by the coefficient of expansion, such as 1e-5"
            )
        if self.at is None:
            if self.rx or self.ry or self.rz:
                raise ValueError("a moment on a member acts at one place; give at, its distance from the first node")
            if self.end is not None and self.end <= (self.start or 0.0):
                raise ValueError("end must be greater than start")
        elif spread := [key for key in ("start", "end", "tributary_width") if getattr(self, key) is not None]:
            raise ValueError(f"at makes this a point load, which has no {spread[0]}; delete one of the two")
        elif self.strain or self.curvature:
            raise ValueError("a strain or a curvature needs a length; give start and end in place of at")
        elif self.varies:
            raise ValueError("a pair varies along a stretch; give start and end in place of at, or give one value")
        return self

    @property
    def varies(self) -> bool:
        return tuple in (type(self.x), type(self.y), type(self.z))

    @property
    def is_even(self) -> bool:
        """Whether it is the same all along its member."""
        return self.at is None and self.start is None and self.end is None and not self.varies

    def forces(self, own: Axes) -> tuple[Vector, Vector]:
        """In global axes, at its start and at its end: per length, unless it has `at`. `own` are its member's."""
        pairs = [value if isinstance(value, tuple) else (value, value) for value in (self.x, self.y, self.z)]
        first, last = (self._global(Vector(*end), own) for end in zip(*pairs, strict=True))
        return first * (self.tributary_width or 1.0), last * (self.tributary_width or 1.0)

    def moment(self, own: Axes) -> Vector:
        return self._global(Vector(self.rx, self.ry, self.rz), own)

    def _global(self, given: Vector, own: Axes) -> Vector:
        return given if self.axes == "global" else own.along * given.x + own.top * given.y + own.side * given.z


def _read_or_none(value: Any, kind: str) -> float | None:
    with suppress(ValueError):
        return convert(value, kind)
    return None


class Settlement(Spec):
    """A movement of the ground under a `support`, in global directions. It rises as a load does, and stays."""

    support: str
    x: Coordinate = 0.0
    y: Coordinate = 0.0
    z: Coordinate = 0.0
    rx: Angle = 0.0
    ry: Angle = 0.0
    rz: Angle = 0.0

    @property
    def movement(self) -> tuple[float, ...]:
        return self.x, self.y, self.z, self.rx, self.ry, self.rz


class FloorLoad(Spec):
    """An even load on a `region` of a panel, which the short forms make. `y` is upwards: by area, or by length."""

    panel: str
    y: float
    region: Region


Load = NodeLoad | MemberLoad | Settlement | FloorLoad
_BY_KEY: dict[str, type[NodeLoad | MemberLoad | Settlement]] = {
    "member": MemberLoad,
    "support": Settlement,
    "node": NodeLoad,
}


def read_load(table: Any) -> Load:
    if isinstance(table, Load):
        return table
    keys = list(map(str, table)) if isinstance(table, Mapping) else []
    named = [key for key in _BY_KEY if key in keys] or [key for key in _BY_KEY if closest(key, keys)]
    return _BY_KEY[named[0] if named else "node"].model_validate(table)


def acts_on(load: Load) -> tuple[str, str]:
    """The word "node", "member", "support" or "panel", and its name."""
    if isinstance(load, FloorLoad):
        return "panel", load.panel
    return next((key, getattr(load, key)) for key, kind in _BY_KEY.items() if isinstance(load, kind))


AnyLoad = Annotated[Load, BeforeValidator(read_load)]
