"""`hinge_moment_rotation`: Shukri's (2015) segmental analysis of a hinge, for any history of rotation."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
lazy from scipy.integrate import cumulative_trapezoid

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.materials.law import Material, Setting
from fiberbeam.methods.inputs import File, Table, Value, checked, own_keys, without_none
from fiberbeam.methods.shukri import cycles, inputs
from fiberbeam.methods.shukri.hinge_answer import HingeMomentRotation
from fiberbeam.methods.shukri.section import HingeSection
from fiberbeam.methods.shukri.segment import Face, Segment
from fiberbeam.methods.shukri.spacing import Prism, spacing_of

_WEDGE_ANGLE = math.radians(26)
_FINEST_STEP = 4e-5  # Of strain, between the top and the bottom
_GREATEST_ROTATION = 0.1
_FRACTURE_OF_ANY_BAR = 0.2


def hinge_moment_rotation(
    *, width: Value, height: Value, bars: Sequence[Table], steel: Material | Table, fc: Value, rotation: Any = None,
    file: File | None = None, column: str | None = None, Ec: Value | None = None, ft: Value | None = None,
    eps_c: Value | None = None, bond: Table | None = None, spacing: Value | None = None, compression: Value = 0.0,
    test_length: Value = 100.0,
) -> HingeMomentRotation:  # fmt: skip
    """Turn a rectangular section through the values of `rotation`, or through a `column` of a CSV `file`.

    The rotation is that of ONE face of a crack, positive when it stretches the bottom; a crack opens by twice as much.
    Each of `bars` has `depth` from the top, `count` and `diameter`. The cracks' `spacing` is by default that of the
    bars that are stretched first. `compression` is a constant axial force at mid-height. `test_length` is half the
    height of the cylinder that gave `fc` and `eps_c`.
    """
    section = checked(HingeSection, without_none(**own_keys(HingeSection, locals())))
    targets, warnings = inputs.history("rotation", rotation, file, column, "angle")
    if (furthest := np.abs(targets).max()) > _GREATEST_ROTATION:
        raise ModelError(
            f"rotation: {furthest:g} rad is beyond the {_GREATEST_ROTATION} rad of any crack's face. "
            "Bare numbers are rad; if it is in degrees, write the unit"
        )
    first = float(np.sign(targets[np.abs(targets) >= furthest / 100][0]))  # A reading's noise does not count.
    segment = Segment(section, (section.spacing or _spacing(section, first, warnings)) / 2)
    record, reached, status = _History(segment, first), list[int](), "completed"
    for face, is_target in _follow(segment, targets):
        if isinstance(face, str):
            status = face
            break
        record.add(face)
        if is_target:
            reached.append(len(record.rows) - 1)
    curve = record.curve()
    ended = f"at a rotation of {record.last.rotation:.4g} rad, so the history ends there"
    if status != "completed":
        warnings.append(f"a bar breaks {ended}" if status == "fracture" else f"the axial force is lost {ended}")
    if record.strain > _FRACTURE_OF_ANY_BAR:
        warnings.append(f"bars stretch by {record.strain:.0%} between cracks and would break; give the steel an eps_u")
    cracks = int(curve["cracks"][-1])
    return HingeMomentRotation(
        status=status,
        spacing=2 * segment.length,
        cracking_moment=record.cracking_moment,
        greatest_moment=float(curve["moment"].max()),
        least_moment=float(curve["moment"].min()),
        crack_width=float(curve["crack_width"].max()),
        wedge_length=float(curve["wedge_length"][-1]),
        cracks=cracks,
        hinge_rotation=float(np.abs(curve["hinge_rotation"]).max()),
        dissipated_energy=max(float(curve["work"][-1] - 2 * cracks * _recovered_work(segment, record.last)), 0.0),
        curve=curve,
        points={name: values[reached] for name, values in curve.items()},
        warnings=tuple(warnings),
    )


def _spacing(section: HingeSection, first: float, warnings: list[str]) -> float:
    layer = max(section.bars, key=lambda layer: first * layer.depth)
    steel = (layer.steel or section.steel).law(Setting())
    area, strength = section.prism_area(layer), section.tensile_strength
    prism = Prism(diameter=layer.diameter, concrete_area=area, Es=steel.modulus, Ec=section.modulus, ft=strength)
    try:
        found = spacing_of(prism, section.bond)
    except ModelError as error:
        cause = str(error).split(";")[0]
        raise ModelError(f"spacing: the bars at a depth of {layer.depth:g} mm set none ({cause}); give it") from None
    if found.stress > steel.strength:
        warnings.append("the bars yield before they can crack the concrete again, so the spacing is only nominal")
    return found.spacing


def _finest(segment: Segment) -> float:
    return _FINEST_STEP * segment.length / segment.section.height


def _follow(segment: Segment, targets: Floats) -> Iterator[tuple[Face | str, bool]]:
    """Each face in equilibrium, and whether it is at a target; then the cause, if the history ends early."""
    breaks = np.array([law.fracture_strain for law in segment.cracked_bars])
    last = segment.unloaded()
    loaded = segment.rotate(last, 0.0, cracked=last.cracked)
    if not last.cracked and (loaded is None or segment.cracking_ratio(loaded) > 1) and segment.section.compression < 0:
        loaded = segment.rotate(last, 0.0, cracked=True)
    if loaded is None or (loaded.slips >= breaks).any() or -loaded.strains[0] > segment.concrete.softening[0][0]:
        raise ModelError(
            f"compression: the section cannot carry {segment.section.compression / 1e3:g} kN even without bending"
        )
    yield (last := loaded), False
    for rotation, is_target in cycles.steps(targets, _finest(segment)):
        face = segment.rotate(last, rotation, cracked=last.cracked)
        if face and not face.cracked and (after := segment.cracking_ratio(face)) > 1:
            # The crack forms within this step, and the moment drops at that rotation.
            before = segment.cracking_ratio(last)
            at = last.rotation + (rotation - last.rotation) * max(1 - before, 0.0) / (after - before)
            for cracked in (False, True):
                if (face := segment.rotate(last, at, cracked=cracked)) is not None:
                    yield (last := face), False
            face = face and segment.rotate(last, rotation, cracked=True)
        if face is None:
            yield "collapsed", False
            return
        if (broken := face.slips > breaks).any():
            share = ((breaks - last.slips)[broken] / (face.slips - last.slips)[broken]).min()
            yield segment.rotate(last, last.rotation + share * (rotation - last.rotation), cracked=True) or last, False
            yield "fracture", False
            return
        yield (last := face), is_target


def _recovered_work(segment: Segment, last: Face) -> float:
    """The work recovered as the face is unloaded to zero moment."""
    start, sign, work = last.rotation, math.copysign(1.0, last.moment), 0.0
    for back, _ in cycles.steps(np.array([_GREATEST_ROTATION]), _finest(segment)):
        face = segment.rotate(last, start - sign * back, cracked=last.cracked)
        if face is None or last.moment == 0:
            break
        share = min(last.moment / (last.moment - face.moment), 1.0) if sign * face.moment <= 0 else 1.0
        mean = last.moment + share * (face.moment - last.moment) / 2
        shortening = last.elongation - face.elongation
        work -= share * (mean * (face.rotation - last.rotation) + segment.section.compression * shortening)
        if sign * face.moment <= 0:
            break
        last = face
    return work


class _History:
    """The figures of each step, and the wedges, which never shrink."""

    def __init__(self, segment: Segment, first: float) -> None:
        self.segment, self.first = segment, first
        self.rows: list[dict[str, Any]] = []
        self.crushed = np.zeros(segment.arms.size, dtype=bool)
        self.cracking_moment: float | None = None
        self.last, self.strain = segment.unloaded(), 0.0
        self.unbreakable = np.isinf([law.fracture_strain for law in segment.cracked_bars])

    def add(self, face: Face) -> None:
        segment, half = self.segment, self.segment.section.height / 2
        if face.cracked and not self.last.cracked and self.rows:
            self.cracking_moment = self.last.moment
        self.last = face
        self.strain = max(self.strain, face.slips[self.unbreakable].max(initial=0.0) / segment.length)
        self.crushed |= -face.strains > segment.concrete.softening[0][0]
        # Each face has its own wedge, as deep as the unbroken run of slices that have passed their peak.
        depth = max(int(np.cumprod(run).sum()) for run in (self.crushed, self.crushed[::-1])) * segment.thickness
        wedge = depth / math.tan(_WEDGE_ANGLE)
        cracks, opening = 1 + int(wedge / (2 * segment.length)), 2.0 if face.cracked else 0.0
        row = {
            "rotation": face.rotation,
            "moment": face.moment,
            "state": self._state(face),
            "hinge_rotation": 2 * cracks * face.rotation,
            "cracks": cracks,
            "wedge_length": wedge,
            "crack_width": opening * max(face.slips.max(), 0.0),
            "top_opening": opening * max(face.elongation - face.rotation * half, 0.0),
            "bottom_opening": opening * max(face.elongation + face.rotation * half, 0.0),
            "stretch": face.elongation,
            "concrete_force": face.slices.sum(),
        }
        for number, (slip, force) in enumerate(zip(face.slips, face.bars, strict=True)):
            row |= {f"slip_{number}": slip, f"force_{number}": force}
        self.rows.append(row)

    def _state(self, face: Face) -> str:
        if not face.cracked:
            return "uncracked"
        if not face.slices.any():
            return "open" if face.slips.any() else "cracked"
        return "cracked" if self.first * (face.slices @ self.segment.arms) >= 0 else "reversed"

    def curve(self) -> dict[str, Any]:
        curve = {name: np.array([row[name] for row in self.rows]) for name in self.rows[0]}
        work = cumulative_trapezoid(curve["moment"], curve["rotation"], initial=0)
        work += self.segment.section.compression * (curve["stretch"][0] - curve["stretch"])
        # Every crack in the wedge has had the same history, and has two faces.
        return curve | {"work": 2 * curve["cracks"] * work}
