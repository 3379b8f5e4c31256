"""A strip of slab cut into fibers. It bends only up and down: the lattice's diagonals do the rest."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fiberbeam.fibers.across import elastic
from fiberbeam.fibers.section import FiberSection, cut
from fiberbeam.materials.law import Material
from fiberbeam.sections.slab import StripSection

# Gauss's points crowd towards the faces, where a slab's thin compression zone is, and give its inertia exactly.
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)  # Numerical
# Numerical: its stiffness sideways and in twist, over that in bending: enough to keep a node from spinning.
_TOKEN = 1e-3


def cut_strip(strip: StripSection, materials: Mapping[str, Material], **options: Any) -> FiberSection:
    whole, half = cut(strip.solid(), materials, **options), strip.slab.thickness / 2
    concrete = replace(whole.groups[0], y=half * _POINTS, area=half * _WEIGHTS * strip.concrete, region=None)
    # Without stirrups there is no truss to shift the bars' force, and no length for them to buckle over.
    bars = (replace(group, shifts=0.0, restraint=(), region=None) for group in whole.bars)
    token = _TOKEN * concrete.law.modulus * float(concrete.area @ concrete.y**2)
    levels = half * (np.append(0, np.cumsum(_WEIGHTS)) - 1)
    others = elastic("twist", token), elastic("side_bending", token)
    return FiberSection((concrete, *bars), whole.polygon, levels, strip.mass(materials), others)
