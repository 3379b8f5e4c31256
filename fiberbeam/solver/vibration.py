"""Small vibrations of the uncracked structure."""

import math
from collections.abc import Callable

import numpy as np
lazy from scipy.sparse.linalg import LinearOperator, eigsh

from fiberbeam.compiling.compiled import Floats, Indices, entry
from fiberbeam.elements.element import SPRING
from fiberbeam.materials import spring
from fiberbeam.mesh import springs
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.solver.damage.update import lose
from fiberbeam.solver.equations.factor import backward, factorise, forward
from fiberbeam.solver.forces import move
from fiberbeam.solver.mass import Mass
from fiberbeam.solver.newton import FLOOR
from fiberbeam.solver.setup import build_system
from fiberbeam.solver.system import System

Deflect = Callable[[Floats], Floats]
_RITZ_VECTORS = 12


@entry
def _solve(system: System, anew: bool) -> None:
    if anew:
        move(system, 0.0)
        factorise(system.equations, FLOOR / 1e3)
    forward(system.equations, 1)
    backward(system.equations, True)  # Rounding may make the pivot of an open gap negative.


def first_flexibility(mesh: Mesh, lost: Indices, axial: Floats | None = None) -> Deflect:
    """The displacement of the free DOFs under a small load on the unloaded structure, without the `lost` elements.

    A spring that bears, by the sections' `axial` forces, has its gap closed on that side.
    """
    system = build_system(mesh, False)
    for element in np.flatnonzero(mesh.elements["kind"] == SPRING):
        if axial is not None and axial[section := mesh.elements["sections"][element, 0]]:
            sections = system.equations.sections
            # Only rigid links share their springs, and they have no gap.
            for block in sections.blocks[(sections.blocks["section"] == section) & (sections.blocks["sections"] == 1)]:
                law = mesh.placed[block["group"]].group.law
                if law.update is spring.update:  # A slab's connection has no gap either.
                    sections.state[:, block["state"]] = springs.bearing(law, axial[section])
    lose(system.damage, lost, 0)
    return flexibility(system, mesh.free)


def flexibility(system: System, free: int) -> Deflect:
    """The same about the state that `system` is in."""
    _solve(system, True)

    def deflect(load: Floats) -> Floats:
        system.vectors.step[:free] = load
        _solve(system, False)
        return system.vectors.step[:free].copy()

    return deflect


def excited_mode(deflect: Deflect, mass: Mass, load: Floats) -> tuple[float, float]:
    """The period of the mode on which `load` does most work, and the static displacement under it, weighted by mass.

    Ritz vectors grown from the load (Wilson, Yuan and Dickens 1982) pass over the sway modes that it does not excite.
    """
    root, transposed = mass.root, mass.root.T
    vector = static = root @ deflect(load)
    basis, images = np.zeros((2, 0, static.size))
    for _ in range(_RITZ_VECTORS):
        before = vector @ vector
        for _ in range(2):  # Once leaves too much rounding.
            vector = vector - (basis @ vector) @ basis
        if (size := vector @ vector) <= 1e-14 * before:
            break
        basis = np.vstack([basis, vector / math.sqrt(size)])
        images = np.vstack([images, vector := root @ deflect(transposed @ basis[-1])])
    if not basis.size:
        return 0.0, 0.0
    inverse_squares, shapes = np.linalg.eigh(basis @ images.T)
    work = (shapes.T @ (basis @ static)) ** 2 / np.maximum(inverse_squares, 1e-12 * inverse_squares[-1])
    return 2 * math.pi * math.sqrt(inverse_squares[work.argmax()]), math.sqrt(static @ static)


def lowest_modes(deflect: Deflect, mass: Mass, count: int) -> tuple[Floats, Floats]:
    """The longest periods, and their shapes as [mode, DOF]. DOFs without mass are condensed out."""
    root, size = mass.root, mass.moving.size

    def shape(weights: Floats) -> Floats:
        return deflect(weights.ravel() @ root)

    flexibility = LinearOperator((size, size), lambda weights: root @ shape(weights), dtype=float)
    if count < size - 1:
        values, vectors = eigsh(flexibility, count, v0=np.cos(np.arange(size)))
    else:
        values, vectors = np.linalg.eigh(flexibility @ np.eye(size))
    order = np.argsort(-values)[:count]
    order = order[values[order] > 1e-14 * values.max()]  # Points on one node's arms cannot all move independently.
    return 2 * np.pi * np.sqrt(values[order]), np.array([shape(vectors[:, mode]) for mode in order])
