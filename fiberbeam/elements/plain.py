"""Elements that are no part of a chain, such as springs. They are assembled one by one, as a textbook does.

Each has one section, whose strain is a sum of terms in the displacements of any nodes: a u + b sin u + c (1 - cos u).
The last two are for a point on an arm that turns in the plane. In space, such a term is given its slope and
curvature afresh for each orientation.
"""

import math

import numpy as np

from fiberbeam.compiling.compiled import Floats, Indices, Record, Records, inlined, kernel

TERM = np.dtype(
    [
        ("section", "u4"),
        ("dof", "u4"),
        ("axis", "u4"),  # Among its node's directions.
        ("linear", "f8"),
        ("sine", "f8"),
        ("versine", "f8"),
        ("direct", "f8"),  # The part of `linear` that no arm makes.
        ("constant", "f8"),
        ("curving", "f8", 6),  # Its slope's own slope against each `axis`.
    ],
    align=True,
)


def pairs_of(terms: Records) -> Indices:
    """The entries of the stiffness matrix's lower triangle, each as two terms of one element."""
    by_section: dict[int, list[int]] = {}
    for term, section in enumerate(terms["section"].tolist()):
        by_section.setdefault(section, []).append(term)
    return np.array([(a, b) for own in by_section.values() for a in own for b in own if b <= a], int).reshape(-1, 2)


@inlined
def _parts(term: Record, u: Floats) -> tuple[float, float, float]:
    """The term, and its first two derivatives."""
    angle = u[term.dof]
    if term.sine == 0.0 and term.versine == 0.0:
        return term.constant + term.linear * angle, term.linear, 0.0
    sin, versine = math.sin(angle), 2.0 * math.sin(angle / 2.0) ** 2
    value = term.linear * angle + term.sine * sin + term.versine * versine
    cos = 1.0 - versine
    return value, term.linear + term.sine * cos + term.versine * sin, term.versine * cos - term.sine * sin


@kernel
def deform(terms: Records, u: Floats, strain: Floats) -> None:
    for term in terms:
        strain[term.section] = 0.0
    for term in terms:
        strain[term.section] += _parts(term, u)[0]


@kernel
def add_forces(terms: Records, u: Floats, force: Floats, internal: Floats) -> None:
    for term in terms:
        internal[term.dof] += force[term.section] * _parts(term, u)[1]


@kernel
def stiffness(terms: Records, pair: Indices, u: Floats, force: float, tangent: float) -> float:
    """One of `pairs_of`, given the force and the tangent of its section."""
    first, second = _parts(terms[pair[0]], u), _parts(terms[pair[1]], u)
    curving = terms[pair[0]].curving[terms[pair[1]].axis] + (first[2] if pair[0] == pair[1] else 0.0)
    return tangent * first[1] * second[1] + force * curving
