"""What a number without a unit means. A model's `units` decide it, but only while that model is being read."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

INCH, KIP = 25.4, 4448.2216152605
FOOT = 12 * INCH


class Unit(NamedTuple):
    """`size` is one of this unit in N, mm, s and rad."""

    symbol: str
    size: float


# A span is a length along the structure. Others, of sections, details and movements, are never in feet.
_SI = {
    "length": "mm", "span": "mm", "area": "mm^2", "second moment of area": "mm^4", "force": "N", "moment": "N*mm",
    "stress": "MPa", "force per length": "N/mm", "stiffness": "N/mm", "rotational stiffness": "N*mm/rad",
    "density": "tonne/mm^3", "rigidity": "N*mm^2", "pressure": "MPa",
    "mass": "tonne", "acceleration": "mm/s^2", "curvature": "1/mm",
}  # fmt: skip
_US = {
    "length": Unit("in", INCH), "span": Unit("in", INCH), "area": Unit("in^2", INCH**2),
    "second moment of area": Unit("in^4", INCH**4), "force": Unit("kip", KIP), "moment": Unit("kip*in", KIP * INCH),
    "stress": Unit("ksi", KIP / INCH**2), "force per length": Unit("kip/ft", KIP / FOOT),
    "pressure": Unit("psf", KIP / 1000 / FOOT**2),
    "stiffness": Unit("kip/in", KIP / INCH), "rotational stiffness": Unit("kip*in/rad", KIP * INCH),
    "density": Unit("lb/ft^3", 0.45359237e-3 / FOOT**3),
    "mass": Unit("kip*s^2/in", KIP / INCH), "acceleration": Unit("in/s^2", INCH),
    "curvature": Unit("1/in", 1 / INCH), "rigidity": Unit("kip*in^2", KIP * INCH**2),
}  # fmt: skip
SYSTEMS = {
    "si": {dimension: Unit(symbol, 1.0) for dimension, symbol in _SI.items()},
    "us": _US,
    "kip-ft": _US | {
        "span": Unit("ft", FOOT), "moment": Unit("kip*ft", KIP * FOOT),
        "rotational stiffness": Unit("kip*ft/rad", KIP * FOOT),
    },
}  # fmt: skip
SYSTEM = ContextVar("system", default="si")


@contextmanager
def reading(system: str) -> Iterator[None]:
    token = SYSTEM.set(system)
    try:
        yield
    finally:
        SYSTEM.reset(token)


class Typed(NamedTuple):
    """A quantity as the user gave it, and the system that was in force."""

    given: float | str
    system: str


class Converted(float):
    """A number that is already in N and mm, whatever the model's `units`."""

    typed: Typed | None = None


def meaning(unit: Unit) -> str:
    return f"Bare numbers are {'inches' if unit.symbol == 'in' else unit.symbol}"


_IN_PROSE = {
    "mm": ("length", 1.0), "mm^2": ("area", 1.0), "mm2": ("area", 1.0), "MPa": ("stress", 1.0), "N": ("force", 1.0),
    "kN": ("force", 1e3), "kN m": ("moment", 1e6), "N mm": ("moment", 1.0), "kN/m": ("force per length", 1.0),
}  # fmt: skip
_FIGURE = r"-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?"
_AMOUNTS = re.compile(
    rf"(?<!\w)'[^'\n]*'|(?<![\w.])((?:{_FIGURE}(?:, | and | to | x )){{0,3}}{_FIGURE}) "
    rf"({'|'.join(map(re.escape, sorted(_IN_PROSE, key=len, reverse=True)))})(?![\w/^*])"
)


def reworded(message: str, system: str) -> str:
    """A message with its amounts in another system. What it quotes, or says of a bare number, stays as typed."""

    def amounts(match: re.Match[str]) -> str:
        if not match[2]:
            return match[0]
        dimension, size = _IN_PROSE[match[2]]
        unit = SYSTEMS[system.lower()][dimension]

        def figure(found: re.Match[str]) -> str:
            value = float(found[0].replace(",", "")) * size / unit.size
            return f"{float(f'{value:.4g}'):g}"

        return f"{re.sub(_FIGURE, figure, match[1])} {unit.symbol.replace('*', ' ')}"

    if system.lower() == "si":
        return message
    return "\n".join(line if "Bare numbers" in line else _AMOUNTS.sub(amounts, line) for line in message.split("\n"))
