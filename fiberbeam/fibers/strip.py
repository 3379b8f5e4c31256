"""A strip of slab cut into fibers. It bends only up and down: the lattice's diagonals do the rest.

A lattice of strips that only bend has a Poisson's ratio of a third. Torsion in the strips lowers that to the slab's own
(Yettram and Husain 1965). A strip's twist is alike in all directions when its curvature is, so with GJ = r EI in every
strip, the plate's rigidity is (1 + r / 3) times that of their bending alone, and its ratio is (1 - r) / (3 + r).
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fiberbeam.compiling.compiled import Floats
from fiberbeam.fibers.across import elastic
from fiberbeam.fibers.section import FiberGroup, FiberSection, cut
from fiberbeam.materials import twisting
from fiberbeam.materials.law import Law, Material, respond
from fiberbeam.sections.slab import StripSection

# Gauss's points crowd towards the faces, where a slab's thin compression zone is, and give its inertia exactly.
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)  # Numerical
# Numerical: its stiffness sideways and in twist, over that in bending: enough to keep a node from spinning.
_TOKEN = 1e-3


def cut_strip(strip: StripSection, materials: Mapping[str, Material], **options: Any) -> FiberSection:
    whole, half = cut(strip.solid(), materials, **options), strip.slab.thickness / 2
    poisson = strip.slab.poisson
    torsion = max((1 - 3 * poisson) / (1 + poisson), 0.0)
    area, y = half * _WEIGHTS * strip.concrete / (1 - poisson**2), half * _drawn_in(1 / (1 + torsion / 3))
    concrete = replace(whole.groups[0], y=y, area=area, region=None)
    # Without stirrups there is no truss to shift the bars' force, and no length for them to buckle over.
    bars = (replace(group, shifts=0.0, restraint=(), region=None) for group in whole.bars)
    bending = concrete.law.modulus * float(concrete.area @ concrete.y**2)
    levels = half * (np.append(0, np.cumsum(_WEIGHTS)) - 1)
    others = (
        _twisting(concrete.law, half, torsion * bending, _TOKEN * bending),
        elastic("side_bending", _TOKEN * bending),
    )
    return FiberSection((concrete, *bars), whole.polygon, levels, strip.mass(materials), others)


def _drawn_in(share: float) -> Floats:
    """Gauss's points with a `share` of their inertia. Only the inner ones move, which spares the compression zone."""
    inner, inertia = np.abs(_POINTS) < 2 / 3, _WEIGHTS * _POINTS**2
    return np.where(inner, _POINTS * math.sqrt(1 - (1 - share) * inertia.sum() / inertia[inner].sum()), _POINTS)


def _twisting(law: Law, half: float, rigidity: float, token: float) -> FiberGroup:
    """A twist stretches the faces by `half` the thickness times itself, so it cracks and fades as the `law` does."""
    limit, fading = min(law.cracking_strain, law.yield_strain), 0.0
    if not law.carries_tension:
        limit = limit if math.isfinite(limit) else 0.0
        fading = max(-respond(law, 1.01 * limit)[1].item() / law.modulus, 0.0)
    own = twisting.update.law(twisting.Parameters(rigidity, limit / half, fading, token), rigidity + token)
    return FiberGroup("web", "", own, np.zeros(1), np.ones(1), follows="twist")
