"""A model's values in the units shown."""

from collections.abc import Iterator
from typing import Any

from fiberbeam.model.dimensions import Dimension
from fiberbeam.output.tables.units import system

_MOST_LISTED = 40


def in_words(value: Any, dimension: Dimension, units: str, figures: int = 6) -> str:
    """A number, word or list, with its unit."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple | list):
        return ", ".join(_entries(value, dimension, units, figures))
    if not isinstance(value, float):
        return str(value)
    symbol, size = system(units)[dimension] if isinstance(dimension, str) else ("", 1.0)
    return f"{float(f'{value / size:.{figures}g}'):z.7g} {symbol}".strip()


def _entries(values: Any, dimension: Dimension, units: str, figures: int) -> Iterator[str]:
    for index, value in enumerate(values[:_MOST_LISTED]):
        if isinstance(value, tuple | list):
            yield f"({in_words(value, dimension, units, figures)})"
        else:
            yield in_words(value, dimension[index] if isinstance(dimension, tuple) else dimension, units, figures)
    if len(values) > _MOST_LISTED:
        yield f"and {len(values) - _MOST_LISTED} more"
