"""What all elements share.

An element joins two ends, each on a rigid arm from a node. Its deformations are measured on an axis that turns with
it, and it has two sections. The kinds of element differ only in the matrix that takes the one to the other's strains.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fiberbeam.compiling.compiled import Floats, Records
from fiberbeam.fibers.strains import Strains

BEAM, JOINT, SPRING, STRIP = range(4)
"""A strip of slab is a beam element that cannot buckle sideways."""
NEVER = np.iinfo(np.int32).max


def is_flexural(elements: Records) -> np.ndarray:
    """Which have a length, and bend along it: those of beams and columns, and the strips of slabs."""
    return np.asarray((elements["kind"] == BEAM) | (elements["kind"] == STRIP))


@dataclass(frozen=True)
class Kinematics:
    """How an element's displacements make its deformations: functions on eight elements at once.

    The displacements are the second end's translations from the first, each end's rotations, and the internal modes.
    There are as many outer deformations as a node has degrees of freedom. `fixed` and `now` are rows for the functions'
    own use.
    """

    geometry: Callable[[Records, bool], Floats]
    """The rows `fixed`, as [element, row], from the elements and whether they are corotational."""
    fixed_rows: int
    moving_rows: int
    deform: Callable[..., None]
    resist: Callable[..., None]
    linearise: Callable[..., None]
    kept_rows: int = 0
    """So many of the first rows of `now` are history. When a step is accepted, they are copied to the next so many."""


@dataclass(frozen=True)
class Formulation:
    """What the nodes, elements and sections of one structure have. The solver is compiled for these sizes."""

    name: str
    translations: tuple[str, ...]
    rotations: tuple[str, ...]
    inner: tuple[str, ...]
    """The degrees of freedom inside a beam element."""
    strains: Strains
    kinematics: Kinematics

    @property
    def directions(self) -> tuple[str, ...]:
        """A node's degrees of freedom."""
        return self.translations + self.rotations

    @property
    def in_space(self) -> bool:
        return len(self.translations) == 3

    @property
    def deformations(self) -> int:
        return len(self.directions) + len(self.inner)

    @cached_property
    def displacement_of(self) -> tuple[int, ...]:
        """The displacement that each of an element's degrees of freedom makes."""
        shifts, turns, own = range(len(self.translations)), len(self.rotations), len(self.directions)
        second = range(own, own + turns + len(self.inner))
        return (*range(own), *shifts, *second)

    @cached_property
    def sign_of(self) -> tuple[float, ...]:
        """The first node's translations count against the second's."""
        return tuple(-1.0 if dof < len(self.translations) else 1.0 for dof in range(len(self.displacement_of)))

    @property
    def displacements(self) -> int:
        return self.deformations + len(self.rotations)

    @cached_property
    def record(self) -> np.dtype:
        """One element."""
        return np.dtype(
            [
                ("kind", "u4"),
                ("lost_at", "i4"),  # The first step without this element, or NEVER.
                ("dofs", "u4", len(self.displacement_of)),  # The first node's, the second's, then the internal modes.
                ("sections", "u4", 2),
                ("weights", "f8", 2),  # The length that each section stands for.
                ("places", "f8", 2),  # Each section's place, from 0 to 1.
                ("length", "f8"),
                ("axis", "f8", len(self.translations)),  # Unloaded.
                *([("top", "f8", 3)] if self.in_space else []),  # The way that its top face looks.
                ("arms", "f8", 2 * len(self.translations)),
                ("strains", "f8", (2, len(self.strains.names), self.deformations)),  # Of each section.
                *([("crack_length", "f8")] if self.strains.others else []),  # Along the axis, of a crack that slides.
            ],
            align=True,
        )

    def node_dofs(self, elements: Records) -> np.ndarray:
        """The degrees of freedom at the elements' ends, as [element, end, direction]."""
        return elements["dofs"][:, : 2 * len(self.directions)].reshape(-1, 2, len(self.directions))

    def inner_dofs(self, elements: Records) -> np.ndarray:
        return elements["dofs"][:, 2 * len(self.directions) :]

    def rotation_dofs(self, elements: Records) -> np.ndarray:
        return self.node_dofs(elements)[:, :, len(self.translations) :]

    def idle(self, elements: Records) -> np.ndarray:
        """Which internal modes strain nothing, as [element, internal mode]."""
        return np.asarray(~elements["strains"][..., len(self.directions) :].any(axis=(1, 2)))
