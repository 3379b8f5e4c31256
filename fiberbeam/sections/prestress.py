"""Bars that are stretched before they are bonded to their section."""

from collections.abc import Iterator, Mapping

import numpy as np

from fiberbeam.materials.law import Law, Material, Setting, respond
from fiberbeam.sections.shapes import Shape

_FURTHEST = 0.02  # Numerical: how far to sample a law that never yields.


def _reach(law: Law) -> float:
    return min(law.yield_strain, law.fracture_strain, _FURTHEST)


def prestrain(law: Law, stress: float) -> float:
    """The strain at which a bar first carries `stress`."""
    strains = np.linspace(0.0, _reach(law), 2001)
    return float(np.interp(stress, np.maximum.accumulate(respond(law, strains)[0]), strains))


def overstressed(shape: Shape, materials: Mapping[str, Material]) -> Iterator[str]:
    """Each mistake starts with the place below the section's own."""
    for index, bars in enumerate(shape.bars):
        if bars.prestress and bars.material in materials:
            law = materials[bars.material].law(Setting())
            most = law.strength if np.isfinite(law.strength) else law.modulus * _reach(law)
            if bars.prestress >= most:
                yield (
                    f".bars[{index}].prestress: {bars.prestress:g} MPa is not below the {most:.4g} MPa at which "
                    f"{bars.material!r} yields; it is a stress, so divide a force by the bars' area"
                )
