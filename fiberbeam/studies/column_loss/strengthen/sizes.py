"""The bars that can be bought, and how their sizes are written in a model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fiberbeam.errors import ModelError
from fiberbeam.inputs.bare_numbers import INCH, SYSTEMS, reading
from fiberbeam.inputs.units import convert
from fiberbeam.inputs.us_notation import bar_diameter, bar_name

_METRIC = (8, 10, 12, 14, 16, 20, 25, 28, 32)
_NAMED = (tuple(f"#{number}" for number in range(3, 12)), tuple(f"{number}M" for number in range(10, 40, 5)))
_SAME = 0.02  # mm


@dataclass(frozen=True)
class Sizes:
    """The `diameters` on offer. Dimensions are rounded in `inches` or in mm. Bare numbers are in the `system`."""

    diameters: tuple[float, ...]
    inches: bool
    system: str

    @classmethod
    def beside(cls, diameter: float | None, units: str, system: str, asked: Sequence[float] = ()) -> Sizes:
        """The family of a bar that is there already; or, if it has no stated size, that of the model's `units`."""
        name = bar_name(diameter) if diameter else None
        inches = name.startswith("#") if name else units != "si" and diameter != round(diameter or 0.5)
        names = _NAMED[0] if inches else _NAMED[1] if name else ()
        usual = [bar_diameter(one) or 0.0 for one in names] or _METRIC
        others = [size for size in asked or usual if not diameter or abs(size - diameter) >= _SAME]
        return cls(tuple(sorted([*others, *([diameter] if diameter else [])])), inches, system)

    @property
    def module(self) -> float:
        """The step of a spacing, and the least clear gap between bars."""
        return INCH if self.inches else 25.0

    def rounded_up(self, length: float) -> float:
        step = INCH / 8 if self.inches else 1.0
        return math.ceil(length / step - 1e-6) * step

    def length(self, value: float) -> float | str:
        """As it is written: a bare number if the file's own unit suits it."""
        number = float(f"{value / (INCH if self.inches else 1.0):.8g}")
        number = int(number) if number.is_integer() else number
        return number if self.inches == (self.system != "si") else f"{number} {'in' if self.inches else 'mm'}"

    def read(self, written: float | str) -> float:
        with reading(self.system):
            return convert(written, "length")

    def diameter(self, value: float) -> float | str:
        return bar_name(value) or self.length(value)


def read_diameters(given: Sequence[float | str], units: str) -> list[float]:
    try:
        sizes = [
            bar_diameter(one) or convert(one, "length") if isinstance(one, str) else one * SYSTEMS[units]["length"].size
            for one in given
        ]
    except (ValueError, TypeError) as error:
        raise ModelError(f"diameters: {error}") from None
    if wrong := [one for one, size in zip(given, sizes, strict=True) if not 4 <= size <= 65]:
        raise ModelError(f"diameters: {wrong[0]!r} is no size of bar; write it like '25 mm', '#8' or '25M'")
    return sizes
