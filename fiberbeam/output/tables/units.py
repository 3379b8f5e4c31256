"""The units that tables, plots and the terminal show. Everything else stays in N, mm, MPa, s and rad."""

from typing import NamedTuple

from fiberbeam.errors import unknown
from fiberbeam.inputs.bare_numbers import SYSTEMS, Unit
from fiberbeam.model.directions import is_rotation


class Shown(NamedTuple):
    """What a quantity is called, and the unit that it is shown in."""

    name: str
    symbol: str
    size: float

    @property
    def label(self) -> str:
        name = self.name.replace("_", " ").capitalize()
        return f"{name} ({self.symbol})" if self.symbol else name

    @property
    def header(self) -> str:
        """Of a CSV column, such as `load_kN`."""
        return f"{self.name} {self.symbol}".strip().replace(" ", "_")


def _us(name: str) -> dict[str, Unit]:
    """Results are shown in the units of the bare numbers."""
    units = {
        key: Unit(symbol.replace("*", " ").replace("^", ""), size) for key, (symbol, size) in SYSTEMS[name].items()
    }
    return units | {"energy": units["moment"]}


_COMMON = {"angle": Unit("rad", 1.0), "time": Unit("s", 1.0)}
_SYSTEMS = {
    "si": {
        "force": Unit("kN", 1e3), "length": Unit("mm", 1.0), "span": Unit("mm", 1.0), "moment": Unit("kN m", 1e6),
        "stress": Unit("MPa", 1.0), "area": Unit("mm2", 1.0), "force per length": Unit("kN/m", 1.0),
        "pressure": Unit("kPa", 1e-3), "second moment of area": Unit("mm4", 1.0),
        "stiffness": Unit("kN/mm", 1e3), "energy": Unit("kJ", 1e6), "curvature": Unit("1/m", 1e-3),
        "density": Unit("kg/m3", 1e-12), "mass": Unit("t", 1.0), "acceleration": Unit("m/s2", 1e3),
        "rigidity": Unit("kN m2", 1e9), "rotational stiffness": Unit("kN m/rad", 1e6),
    },
    "us": _us("us"),
    "kip-ft": _us("kip-ft"),
}  # fmt: skip


def system(units: str) -> dict[str, Unit]:
    """The unit of each dimension."""
    if units.lower() not in _SYSTEMS:
        raise ValueError(f"units: {unknown('system', units, _SYSTEMS)}")
    return _SYSTEMS[units.lower()] | _COMMON


def curve_units(direction: str, units: str) -> dict[str, Shown]:
    """How to show each array of a curve. About an axis, its displacement is a rotation and its load a moment."""
    unit, rotates = system(units), is_rotation(direction)
    return {
        "time": Shown("time", *unit["time"]),
        "displacement": Shown("rotation", *unit["angle"]) if rotates else Shown("displacement", *unit["length"]),
        "load": Shown("moment", *unit["moment"]) if rotates else Shown("load", *unit["force"]),
        "dynamic_load": Shown("dynamic load", *unit["force"]),
        "gauge": Shown("gauge", *unit["length"]),
        "thrust": Shown("thrust", *unit["force"]),
    }
