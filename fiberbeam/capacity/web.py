"""What a concrete web's strength and stiffness in shear follow from. See docs/shear.md."""

import math
from typing import NamedTuple

import numpy as np

from fiberbeam import calibration
from fiberbeam.capacity.shear import LEVER, RESISTANCE, Resistance
from fiberbeam.compiling.compiled import Floats
from fiberbeam.sections.shapes import SHEAR_AREA

_CIRCLE_DEPTH = 0.8  # Published: a circle's effective depth over its diameter (ACI 318-19).
_CONTROL_FIBER = 0.6  # Published: the depth of the strain that opens a crack, in d (Muttoni and Fernandez Ruiz 2008).
# Published: stirrups of the first times sqrt(fc) keep cracks the second apart, in mm (CSA A23.3).
_LEAST_STIRRUPS, _CRACK_SPACING = 0.06, 300.0


class Web(NamedTuple):
    """The concrete. `top` and `bottom` are the heights of its faces, from the member's axis."""

    width: float
    top: float
    bottom: float
    gross_area: float
    is_round: bool
    fc: float
    modulus: float
    aggregate: float


class Layers(NamedTuple):
    """The longitudinal bars, with an entry for each layer. `y` is its height from the member's axis."""

    y: Floats
    area: Floats
    diameter: Floats
    fy: Floats
    modulus: Floats
    yield_strain: Floats


class Hoops(NamedTuple):
    """The stirrups. `legs` counts those that cross the crack."""

    legs: float
    bar_area: float
    spacing: float
    fy: float
    modulus: float
    fracture_strain: float


def resistance(web: Web, bars: Layers, hoops: Hoops | None, ductility: float) -> Resistance:
    """The numbers from which `shear.strength` finds the strength as the section deforms."""
    found: Resistance = np.zeros((), RESISTANCE)
    fc, width, height = web.fc, web.width, web.top - web.bottom
    for side, face in enumerate((web.top, -web.bottom)):
        depth, outer, steel = _tie(web, bars, side)
        zone = depth * _elastic_zone(steel / (web.modulus * width * depth))
        found["strut"][side] = fc * zone * min(web.gross_area / height, width)
        found["depth"][side], found["lever"][side] = depth, LEVER * (outer if web.is_round else depth)
        found["to_bars"][side], found["to_control"][side] = outer - face, _CONTROL_FIBER * depth - face
    if hoops:
        # The worst crack starts and ends just past a stirrup, and so meets one fewer than its length holds.
        found["crossed"] = max(1 - hoops.spacing / (calibration.STRUT_COTANGENT * found["lever"].mean()), 0.0)
        stress, breaks = min(hoops.fy, calibration.GREATEST_WEB_STRAIN * hoops.modulus), hoops.fracture_strain
        found["stirrups"] = _area_per_length(web, hoops) * stress
        found["stirrup_strain"] = breaks if math.isfinite(breaks) else calibration.STIRRUP_FRACTURE

    # The critical shear crack (Muttoni and Fernandez Ruiz 2008): b d sqrt(fc) / 3 / (1 + 120 e d / (16 + aggregate)).
    held = min(found["crossed"] * found["stirrups"] / (_LEAST_STIRRUPS * math.sqrt(fc) * width), 1.0)
    spacing = found["depth"] - held * np.maximum(found["depth"] - _CRACK_SPACING, 0)
    found["size"], found["concrete"] = 120 * spacing / (16 + web.aggregate), width * math.sqrt(fc) / 3
    # Struts at 45 degrees carry half their stress as shear. Model Code 2010 gives cracked concrete this share of fc.
    found["crushing"] = 0.5 * 0.55 * min((30 / fc) ** (1 / 3), 1.0) * fc * width
    # When a brittle member fails is a matter of its strength.
    for part in ("concrete", "strut", "stirrups", "crushing"):
        found[part] *= ductility**calibration.STRENGTH_SCATTER

    # Each bar is a dowel with two plastic hinges of fy D^3 / 6, a height apart.
    fy = np.minimum(bars.fy, calibration.GREATEST_WEB_STRAIN * bars.modulus)
    found["dowels"] = (4 / (3 * math.pi) * bars.area * fy * bars.diameter).sum() / height
    found["tie"], found["yield_strain"] = bars.area @ fy, bars.yield_strain.min()
    found["height"], found["ductility"] = height, ductility
    found["short_span"], found["cotangent"] = calibration.SHORT_SPAN, calibration.STRUT_COTANGENT
    found["hinge_decay"], found["slip_over_drift"] = calibration.HINGE_DECAY, calibration.SLIP_OVER_DRIFT
    return found


def shear_modulus(modulus: float) -> float:
    """Of uncracked concrete."""
    return modulus / (2 + 2 * calibration.CONCRETE_POISSON)


def stiffness(web: Web, hoops: Hoops | None, depth: float, lever: float) -> tuple[float, float, float]:
    """The uncracked rigidity, the shear that cracks the web, and the rigidity after that."""
    area = min(web.gross_area, web.width * (web.top - web.bottom))
    rigidity, truss = shear_modulus(web.modulus) * SHEAR_AREA * area, 0.0
    if hoops:  # Struts at 45 degrees (Park and Paulay 1975).
        steel = _area_per_length(web, hoops)
        truss = steel * hoops.modulus * lever / (1 + 4 * steel / web.width * hoops.modulus / web.modulus)
    cracking = calibration.WEB_CRACKING * math.sqrt(web.fc) * web.width * depth
    return rigidity, cracking, min(max(truss, calibration.INTERLOCK * rigidity), rigidity)


def _elastic_zone(ratio: float) -> float:
    """The depth of a cracked section's compression zone over the effective depth. `ratio` is n times rho."""
    return math.sqrt(ratio**2 + 2 * ratio) - ratio


def _tie(web: Web, bars: Layers, side: int) -> tuple[float, float, float]:
    """The effective depth, that of the outer bars, and the tie's EA. Side 0 has the bottom in tension."""
    height, below = web.top - web.bottom, np.array([web.top - bars.y, bars.y - web.bottom])
    pulled = below > 0.501 * height  # Bars at mid-height belong to neither face.
    # A face with no bars takes no moment to speak of, so the other's serve.
    own = side if pulled[side].any() else 1 - side
    tie = pulled[own] if pulled[own].any() else np.ones(bars.y.size, bool)
    depth = _CIRCLE_DEPTH * height if web.is_round else np.average(below[own, tie], weights=bars.area[tie])
    return depth, below[own].max(), (bars.area * bars.modulus)[tie].sum()


def _area_per_length(web: Web, hoops: Hoops) -> float:
    slant = math.pi / 4 if web.is_round else 1.0  # A crack meets a hoop at an angle (Ang, Priestley and Paulay 1989).
    return slant * hoops.legs * hoops.bar_area / hoops.spacing
