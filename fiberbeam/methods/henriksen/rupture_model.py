"""The lightly reinforced beam (Henriksen 1999, chapter 2): discrete cracks, held by bars that slide on friction."""

import math
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator
lazy from scipy.optimize import brentq

from fiberbeam.compiling.compiled import Floats
from fiberbeam.inputs.spec import Count
from fiberbeam.inputs.units import (
    NOT_NEGATIVE,
    POSITIVE,
    BarDiameter,
    ConcreteStress,
    Length,
    LineForce,
    SteelStrength,
    Strain,
)
from fiberbeam.methods.henriksen.beam import SimpleBeam

_BLOCK = 0.8  # The stress block's share of the compression depth
_STEPS = 200
_MOST_CRACKS = 2000
_TOUGHEST = 20.0  # N/mm: ten times a concrete with steel fibers, but below any plain one's value in J/m2


class LightBeam(SimpleBeam):
    height: Length
    diameter: BarDiameter
    count: Annotated[Count, Field(ge=1)]
    fu: SteelStrength
    eps_u: Strain
    eps_sh: Strain | None
    f_sh: SteelStrength | None
    ft: Annotated[ConcreteStress, POSITIVE] | None
    bond: Annotated[ConcreteStress, POSITIVE]
    fracture_energy: Annotated[LineForce, NOT_NEGATIVE]

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if not self.height / 2 < self.depth < self.height:
            raise ValueError(f"depth: it runs from the top to the bars, in the lower half of height = {self.height:g}")
        if self.count * self.diameter > self.width:
            raise ValueError(f"count: {self.count} bars of {self.diameter:g} mm do not fit in one layer of this width")
        if not self.fy <= (self.f_sh or self.fy) <= self.fu:
            raise ValueError("fu: the steel cannot soften; give fy, f_sh and fu in rising order")
        if self.f_sh and not self.eps_sh:
            raise ValueError("f_sh: it is the stress at eps_sh; add eps_sh")
        if self.eps_u <= self.fu / self.Es:
            raise ValueError(f"eps_u: must exceed fu / Es = {self.fu / self.Es:.4g}; raise it")
        if self.eps_sh and not self.fy / self.Es <= self.eps_sh < self.eps_u:
            raise ValueError(f"eps_sh: must lie between fy / Es = {self.fy / self.Es:.4g} and eps_u")
        if self.tensile_strength >= self.fc:
            raise ValueError(f"ft: {self.ft:g} MPa is not below fc; lower it, or check its unit")
        if self.fracture_energy > _TOUGHEST:
            raise ValueError(f"fracture_energy: bare numbers are N/mm; for J/m2, write '{self.fracture_energy:g} N/m'")
        return self

    @property
    def steel_area(self) -> float:
        return self.count * math.pi * self.diameter**2 / 4

    @property
    def tensile_strength(self) -> float:
        return self.ft or math.sqrt(0.1 * self.fc)  # DS 411

    @property
    def ultimate_moment(self) -> float:
        return self.block_moment(self.steel_area * self.fu)

    def uncracked(self) -> tuple[float, float]:
        """The cracking moment, and the deflection under it (Eq. 2.6)."""
        concrete, steel = self.width * self.height, self.Es / self.modulus * self.steel_area
        below_middle = self.depth - self.height / 2
        shift = steel * below_middle / (concrete + steel)
        inertia = concrete * (self.height**2 / 12 + shift**2) + steel * (below_middle - shift) ** 2
        moment = self.tensile_strength * inertia / (self.height / 2 - shift)
        return moment, moment * self.span**2 / (12 * self.modulus * inertia)

    def cracked(self, moment: Floats) -> tuple[Floats, Floats, Floats]:
        """Compression depth, bar stress and debonded length at a crack (Eq. 2.8 and 2.9)."""
        block = self.depth * (1 - np.sqrt(1 - 2 * moment / (self.width * self.fc * self.depth**2)))
        stress = block * self.width * self.fc / self.steel_area
        bonded = self.Es / self.modulus * self.tensile_strength
        return block / _BLOCK, stress, (stress - bonded) * self.diameter / (4 * self.bond)

    def is_too_heavy(self) -> bool:
        """Whether the bars cannot break, or are too strong for cracks to stand apart."""
        if self.steel_area * self.fu >= _BLOCK * self.width * self.depth * self.fc:
            return True
        moment = self.uncracked()[0]
        return moment < self.ultimate_moment and self.cracked(np.array(moment))[2].item() < self.span / _MOST_CRACKS

    def _strain_integral(self, stress: Floats) -> Floats:
        """Strain integrated over stress. A plateau of the law takes up no length of bar, so it adds nothing."""
        yielding = (self.fy / self.Es, self.fy)
        plateau = (self.eps_sh, self.f_sh or self.fy) if self.eps_sh else yielding
        total = np.zeros_like(stress)
        for (e1, f1), (e2, f2) in pairwise([(0.0, 0.0), yielding, plateau, (self.eps_u, self.fu)]):
            if f2 > f1:
                rise = np.clip(stress - f1, 0, f2 - f1)
                total += rise * (e1 + rise * (e2 - e1) / (f2 - f1) / 2)
        return total

    def openings(self, moment: float, places: Floats) -> tuple[Floats, Floats]:
        """Width and angle of the cracks at `places` from midspan, under a midspan moment (Eq. 2.10, 2.11 and 2.16)."""
        zone, stress, debonded = self.cracked(moment * (1 - 2 * places / self.span))
        outward = np.append(np.diff(places) / 2, np.inf)
        gradient, width = 4 * self.bond / self.diameter, np.zeros_like(places)
        for room in (outward, np.append(outward[0], outward[:-1])):
            length = np.minimum(debonded, room)
            width += (self._strain_integral(stress) - self._strain_integral(stress - gradient * length)) / gradient
            # The concrete's strain grows from nothing at the crack to ft / Ec where the bar is bonded again.
            width -= self.tensile_strength / self.modulus * length**2 / (2 * debonded)
        return width, width / (self.depth - zone)

    def cracks(self) -> tuple[Floats, Floats]:
        """Each crack's distance from midspan, and the midspan moment that opens it."""
        cracking, places = self.uncracked()[0], [0.0]
        moments = [cracking]

        def tip(moment: Floats) -> Floats:
            return places[-1] + self.cracked(moment * (1 - 2 * places[-1] / self.span))[2]

        def excess(moment: Floats) -> Floats:
            return moment * (1 - 2 * tip(moment) / self.span) - cracking

        while True:
            # The moment at the tip can rise and fall again, as the tip runs towards the support.
            trials = np.linspace(moments[-1], self.ultimate_moment, _STEPS)
            if not (first := int((excess(trials) > 0).argmax())):
                return np.array(places), np.array(moments)
            moments.append(brentq(excess, trials[first - 1], trials[first]))
            places.append(float(tip(np.array(moments[-1]))))

    def curve(self, places: Floats, opened_at: Floats) -> dict[str, Floats]:
        """Load and deflection, with a level step at each new crack."""
        cracking, at_cracking = self.uncracked()
        # A crack of angle phi, at a from its support, lowers midspan by phi a / 2. All but the first come in pairs.
        arms = np.append(self.span / 4, self.span / 2 - places[1:])
        # Most of the deflection comes after yield, within a small rise of the moment.
        hardening = np.linspace(self.block_moment(self.steel_area * self.fy), self.ultimate_moment, _STEPS)
        grid = np.union1d(np.linspace(cracking, self.ultimate_moment, _STEPS), hardening)
        rows = [(0.0, 0.0, 0), (at_cracking, cracking, 0)]
        for count, (start, end) in enumerate(pairwise([*opened_at, self.ultimate_moment]), 1):
            for moment in (start, *grid[(grid > start) & (grid < end)], end):
                angles = self.openings(moment, places[:count])[1]
                rows.append((at_cracking + float(angles @ arms[:count]), moment, 2 * count - 1))
        deflection, moments, counts = np.array(rows).T
        return {"displacement": deflection, "load": 4 * moments / self.span, "cracks": counts.astype(int)}
