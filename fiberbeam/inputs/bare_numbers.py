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


# The unit in SI, and that in US units. A span is a length along the structure; other lengths are never in feet.
_UNITS = {
    "length": ("mm", Unit("in", INCH)),
    "span": ("mm", Unit("in", INCH)),
    "area": ("mm^2", Unit("in^2", INCH**2)),
    "second moment of area": ("mm^4", Unit("in^4", INCH**4)),
    "force": ("N", Unit("kip", KIP)),
    "moment": ("N*mm", Unit("kip*in", KIP * INCH)),
    "stress": ("MPa", Unit("ksi", KIP / INCH**2)),
    "force per length": ("N/mm", Unit("kip/ft", KIP / FOOT)),
    "stiffness": ("N/mm", Unit("kip/in", KIP / INCH)),
    "rotational stiffness": ("N*mm/rad", Unit("kip*in/rad", KIP * INCH)),
    "density": ("tonne/mm^3", Unit("lb/ft^3", 0.45359237e-3 / FOOT**3)),
    "rigidity": ("N*mm^2", Unit("kip*in^2", KIP * INCH**2)),
    "pressure": ("MPa", Unit("psf", KIP / 1000 / FOOT**2)),
    "mass": ("tonne", Unit("kip*s^2/in", KIP / INCH)),
    "acceleration": ("mm/s^2", Unit("in/s^2", INCH)),
    "curvature": ("1/mm", Unit("1/in", 1 / INCH)),
}
_IN_FEET = {
    "span": Unit("ft", FOOT),
    "moment": Unit("kip*ft", KIP * FOOT),
    "rotational stiffness": Unit("kip*ft/rad", KIP * FOOT),
}
_SI = {dimension: Unit(symbol, 1.0) for dimension, (symbol, _) in _UNITS.items()}
_US = {dimension: unit for dimension, (_, unit) in _UNITS.items()}
SYSTEMS = {"si": _SI, "us": _US, "kip-ft": _US | _IN_FEET}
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


_IN_MESSAGES = {
    "mm": ("length", 1.0),
    "mm^2": ("area", 1.0),
    "mm2": ("area", 1.0),
    "MPa": ("stress", 1.0),
    "N": ("force", 1.0),
    "kN": ("force", 1e3),
    "kN m": ("moment", 1e6),
    "N mm": ("moment", 1.0),
    "kN/m": ("force per length", 1.0),
}
_FIGURE = r"-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?"
_AMOUNTS = re.compile(
    rf"(?<!\w)'[^'\n]*'|(?<![\w.])((?:{_FIGURE}(?:, | and | to | x )){{0,3}}{_FIGURE}) "
    rf"({'|'.join(map(re.escape, sorted(_IN_MESSAGES, key=len, reverse=True)))})(?![\w/^*])"
)


def reworded(message: str, system: str) -> str:
    """A message with its amounts in another system. What it quotes, or says of a bare number, stays as typed."""

    def amounts(match: re.Match[str]) -> str:
        if not match[2]:
            return match[0]
        dimension, size = _IN_MESSAGES[match[2]]
        unit = SYSTEMS[system.lower()][dimension]

        def figure(found: re.Match[str]) -> str:
            value = float(found[0].replace(",", "")) * size / unit.size
            return f"{float(f'{value:.4g}'):g}"

        return f"{re.sub(_FIGURE, figure, match[1])} {unit.symbol.replace('*', ' ')}"

    if system.lower() == "si":
        return message
    return "\n".join(line if "Bare numbers" in line else _AMOUNTS.sub(amounts, line) for line in message.split("\n"))
