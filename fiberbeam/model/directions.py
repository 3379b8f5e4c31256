"""The directions of a node's degrees of freedom."""

from typing import Literal

Direction = Literal["x", "-x", "y", "-y", "z", "-z", "rx", "-rx", "ry", "-ry", "rz", "-rz"]
IN_PLANE = ("x", "y", "rz")
IN_SPACE = ("x", "y", "z", "rx", "ry", "rz")


def is_rotation(direction: object) -> bool:
    return isinstance(direction, str) and direction.lstrip("-") in IN_SPACE[3:]


def axis_and_sign(direction: str, directions: tuple[str, ...] = IN_PLANE) -> tuple[int, float]:
    """Its place among a node's `directions`, and -1 if it is reversed."""
    return directions.index(direction.lstrip("-")), -1.0 if direction.startswith("-") else 1.0


def both_ways(directions: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(sign + direction for direction in directions for sign in ("", "-"))
