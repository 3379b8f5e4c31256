"""The section of an interface-slip joint: bearing concrete, and a force-slip law for each layer of bars."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fiberbeam import calibration
from fiberbeam.capacity.bond import PULL_OUT, anchored
from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.fibers.section import FiberGroup, FiberSection, Loss, cut, single_fiber
from fiberbeam.materials import bar_equilibrium, peak_oriented, spring, tabulated
from fiberbeam.materials.bond_slip import Bond
from fiberbeam.materials.law import Law, Material, Setting
from fiberbeam.materials.registry import respond
from fiberbeam.materials.slipping_bar import slipping_bar
from fiberbeam.model.joints import Anchorage, Interface, ShearSlip
from fiberbeam.model.model import Analysis
from fiberbeam.sections import outline
from fiberbeam.sections.shapes import Shape

# Published: a rigid face rotates on a half-plane as a prism of so many depths would (Muskhelishvili 1953).
BEARING_LENGTH = 4 / (3 * math.pi)
_HOOK = 5  # Published: a hook stretches like this many more diameters of straight bar (Sezen and Setzler 2008).
_HOOK_HOLDS = 15  # Published: a hook holds as so many diameters of straight bar would (Model Code 2010, 6.1.3).
# Published: the fc of the bond law's tests, which serves a material with none (Eligehausen et al. 1983).
_USUAL_FC = 30.0
_NOMINAL_END = 0.1  # Numerical: a law that never breaks is read at this strain.
_STRAIN_AT_FACE = 1 + bar_equilibrium.STRAIN * bar_equilibrium.PIECES  # Layout: a row of the slipping bar's state.
_NEAR_THE_PEAK = 0.99  # Numerical: load control stops just short of a pull-out's peak, and must find the event too.


class SlipCurve(NamedTuple):
    """A bar at a joint. `points` are rows of [slip, stress], and it yields or starts to pull out at row `corner`."""

    points: Floats
    corner: int
    last_slip: float
    """Where it breaks by its strength, or has slid its whole length."""
    slides_at: float
    """The slip at which its bond is used up, if it ever is."""
    strain: Floats
    slip: Floats
    """At each `strain` of the steel at the face."""


def slip_curve(steel: Law, diameter: float, fc: float, anchorage: Anchorage, sides: int, hook_fails: bool) -> SlipCurve:
    """The stress of a bar at the joint against its slip.

    With two `sides`, the joint is a crack within a member, and the bar on its near side slips too.
    """
    bar = anchored(steel, diameter, fc, anchorage.bond, anchorage.bond_yielded)
    length = anchorage.length or math.inf
    held_within = {"hooked": length + _HOOK * diameter, "continuous": length / 2}.get(anchorage.type)
    slip = bar.slip if held_within is None else bar.within(held_within)
    if sides == 2 or anchorage.type == "lap":
        slip = slip + bar.slip
    # The plateau of a bar adds neither force nor slip. Rows that add nothing would make no slope.
    keep = np.append(True, np.diff(slip) > 1e-9 * slip[bar.yields_at])
    curve, corner = np.column_stack([slip, bar.stress])[keep], int(keep[: bar.yields_at + 1].sum()) - 1
    hooked = length + _HOOK_HOLDS * diameter if hook_fails else math.inf
    bonded = {"straight": length, "lap": length, "hooked": hooked}.get(anchorage.type, math.inf)
    if bonded < bar.length[-1]:
        end = np.array([np.interp(bonded, bar.length, column) for column in (slip, bar.stress)])
        held = curve[curve[:, 0] < end[0] * (1 - 1e-9)]
        curve = np.vstack([held, end, *([end[0] + more, share * end[1]] for more, share in PULL_OUT)])
        return SlipCurve(
            curve, min(corner, len(held)), curve[-1, 0] + length, _NEAR_THE_PEAK * end[0], bar.strain, slip
        )
    # Even a bar that does not harden stretches fully over the length that the broken-out cone sets free.
    in_cone = calibration.CONE * diameter * steel.fracture_strain
    return SlipCurve(curve, corner, max(slip[-1], in_cone), math.inf, bar.strain, slip)


def joint_section(
    shape: Shape, materials: Mapping[str, Material], interface: Interface, sides: int, analysis: Analysis
) -> tuple[FiberSection, float]:
    """The section, and the length by which its displacements are divided to give strains.

    The analysis's `bond_law` is that of the anchorages that choose none, by name or by giving a stress.
    """
    regularize, bond_law, ductility = analysis.regularize, analysis.bond_law, calibration.DUCTILITY[analysis.ductility]
    height = float(shape.outline()[:, 1].max())
    section = cut(
        shape, materials, regularize=regularize, bearing=interface.bearing or (0.0, height), ductility=ductility
    )
    length, common = BEARING_LENGTH * height, interface.anchorage or Anchorage()
    if common.type == "continuous":  # The faces share the column between them.
        length = min(length, (common.length or 0) / 2)
    elif common.type == "prism":  # Each face takes the concrete as far as halfway to the next crack.
        length = sides * (common.length or 0) / 2
    concrete = materials[shape.material].law(Setting())
    fc = concrete.strength if math.isfinite(concrete.strength) else _USUAL_FC
    groups = [group for group in section.groups if group.part != "bars"]
    for group in section.bars:
        for index, diameter in enumerate(group.diameter):
            anchorage = (interface.top if group.y[index] > 0 else interface.bottom) or common
            if anchorage.type == "none":
                continue
            chosen = anchorage.bond_law or ("stepped" if anchorage.bond or anchorage.bond_yielded else bond_law)
            layer = replace(group.layers(np.array([index])), neck=0.0, shifts=0.0)
            if anchorage.type == "prism" or chosen == "cyclic":
                prism = concrete.modulus * _prism_area(section, group, index) if anchorage.type == "prism" else math.inf
                law, breaks, pulls_out = _cyclic(group.law, diameter, fc, anchorage, sides, length, prism)
                layer = replace(layer, steel_limit=None if pulls_out else (_STRAIN_AT_FACE, group.law.fracture_strain))
            else:
                curve = slip_curve(group.law, diameter, fc, anchorage, sides, group.neck > 0)
                law, breaks = _stepped(curve, group.law, length, group.neck > 0), curve.last_slip / length
                if pulls_out := math.isfinite(curve.slides_at):
                    layer = replace(layer, slides_at=curve.slides_at / length)
                elif group.neck:
                    slip = _yield_penetration(group.law, diameter, anchorage, sides) or curve.last_slip
                    at_face = min(ductility * calibration.STRAIN_AT_A_FACE, 1.0) * group.law.fracture_strain
                    least = peak_oriented.FURTHEST_PULL, float(np.interp(at_face, curve.strain, curve.slip)) / length
                    layer = replace(layer, neck=group.neck, shifts=group.shifts, steel_limit=least)
                    breaks = ductility * slip / length
            loss: Loss = "pull_out" if pulls_out else "fracture"
            groups.append(replace(layer, law=law, breaking_strain=(breaks,), loss=loss))
    return replace(section, groups=tuple(groups)), length


def _yield_penetration(steel: Law, diameter: float, anchorage: Anchorage, sides: int) -> float | None:
    """What the anchorage adds to the stretch of a hinge before its bar breaks; None where given bond says that."""
    if anchorage.bond or anchorage.bond_yielded:
        return None
    free = calibration.YIELD_PENETRATION * diameter
    held = min(free, (anchorage.length or 0) / 2) if anchorage.type == "continuous" else free
    both_sides = sides == 2 or anchorage.type == "lap"
    return (held + free if both_sides else held) * steel.fracture_strain


def _stepped(curve: SlipCurve, steel: Law, length: float, recommended: bool) -> Law:
    """A layer's law in the joint's strain."""
    points = tuple((slip / length, stress) for slip, stress in curve.points[1:].tolist())
    eps_y, fy = points[curve.corner - 1]
    yields = (
        math.isfinite(steel.yield_strain) and curve.points[:, 1].max() >= calibration.NEARLY_YIELDS * steel.strength
    )
    update, pinching = (tabulated.pinched, (calibration.PINCHING,)) if recommended else (tabulated.update, ())
    parameters = (*pinching, *tabulated.parameters(points, points, (eps_y, fy)))
    return update.law(parameters, fy / eps_y, yield_strain=eps_y if yields else math.inf, strength=fy)


def _cyclic(
    steel: Law, diameter: float, fc: float, anchorage: Anchorage, sides: int, length: float, prism_rigidity: float
) -> tuple[Law, float, bool]:
    """A bar whose every piece remembers its own steel and bond (Shukri 2015), where it is lost, and if it pulls out."""
    kind, given = anchorage.type, anchorage.length or 0.0
    if sides == 2 and kind in ("straight", "hooked", "continuous"):
        raise ModelError(
            f"a joint within a member has cyclic bond only if its two sides are alike, and {kind!r} bars are not; "
            "give that anchorage bond_law = 'stepped', or the type developed, lap or prism"
        )
    bond = Bond(tau_max=anchorage.bond or Bond().tau_max * math.sqrt(fc / _USUAL_FC))  # Eligehausen et al. (1983)
    strength = float(respond(steel, min(steel.fracture_strain, _NOMINAL_END))[0][0])
    diameters = strength / (4 * calibration.DEVELOPING_BOND * bond.tau_max)
    developed = diameter * min(diameters, calibration.LONGEST_ANCHORAGE)
    lengths = {"developed": developed, "hooked": given + _HOOK * diameter, "continuous": given / 2, "prism": given / 2}
    free, gauge = kind in ("straight", "lap"), length / (2 if kind == "lap" else sides)
    inside = lengths.get(kind, given)
    # This bond is that of confined concrete. At a face, a cone breaks out and frees the bar.
    cone = 0.0 if kind == "prism" else min(calibration.CONE * diameter, inside / 2)
    law = slipping_bar(
        steel,
        bond,
        diameter=diameter,
        length=inside,
        gauge=gauge,
        end="free" if free else "held",
        unbonded=cone,
        prism_rigidity=prism_rigidity,
        crack="closes" if kind == "prism" else "open",
    )
    if free and math.isinf(law.fracture_strain):
        return law, given / length, True
    return law, law.fracture_strain, False


def _prism_area(section: FiberSection, bars: FiberGroup, index: int) -> float:
    """The concrete around one bar: its share of the band that is centred on the layer and reaches the nearer face."""
    y, bar = float(bars.y[index]), math.pi * bars.diameter[index] ** 2 / 4
    cover = min(section.top - y, y - section.bottom)
    band = float(outline.slices(section.polygon, np.array([y - cover, y + cover]))[0][0])
    steel = sum(float(group.area[np.abs(group.y - y) < cover].sum()) for group in section.bars)
    return max(band / steel - 1, 1.0) * bar


def shear_key(slip: ShearSlip | None, rigid: float, typical: float) -> FiberSection:
    """The key carries the cohesion. The solver scales it up by the friction that the joint's compression adds."""
    side = spring.Side(slip.cohesion / slip.elastic_slip, capacity=slip.cohesion) if slip else spring.Side(rigid)
    return single_fiber(spring.law(side, side, typical))
