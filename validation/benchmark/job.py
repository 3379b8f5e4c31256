"""What passes between the two programs. Plain numbers, so that the peer's process never loads fiberbeam."""

from dataclasses import dataclass, field
from typing import NamedTuple

Numbers = tuple[float, ...]
NodalLoads = dict[int, Numbers]


class Law(NamedTuple):
    """One of the peer's materials."""

    name: str
    arguments: Numbers
    breaks_at: float | None = None


class Section(NamedTuple):
    fibers: list[tuple[float, float, float, Law]]
    """Each one's y, z and area."""
    twist: float | None
    """GJ, in space."""


@dataclass(frozen=True)
class Job:
    """A meshed model in kN, m and s, where forces and moments are of like size. Nodes are numbered from 1."""

    nodes: dict[int, Numbers]
    fixed: list[int]
    sections: list[Section]
    elements: list[tuple[int, int, int, Numbers]]
    """Two nodes, an index into `sections`, and in space the direction of the section's z."""
    lost: list[int]
    """The elements that a sudden removal takes out, from the base up."""
    gravity: NodalLoads
    pattern: NodalLoads
    watched: int
    axis: int
    sign: float
    steps: int
    targets: Numbers
    duration: float | None
    removal_time: float | None
    tolerance: float
    """On the largest out-of-balance force."""


@dataclass(frozen=True)
class Run:
    """One program's run. The curve is load (N) on deflection (mm), or deflection on time in a sudden removal."""

    seconds: float
    finished: bool
    steps: int
    fibers: int
    x: list[float] = field(repr=False)
    y: list[float] = field(repr=False)
    memory: tuple[float, float] = 0.0, 0.0
    """The process's peak in MB, before the run and after it."""
