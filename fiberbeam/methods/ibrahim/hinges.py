"""Two struts between three plastic hinges: the equations under all of Ibrahim's arches (1994, Chapter 5)."""

import math
from dataclasses import dataclass

lazy from scipy.optimize import brentq

from fiberbeam.errors import ModelError

BLOCK = 0.85  # The stress in a hinge, over the strength.


def strain_per_stress(y: float) -> float:
    """Eq. 5-6 over `y`, the stress as a share of the strength. Dividing keeps a vanishing arch finite."""
    return 0.00003 + y * (0.0071 + y * (-0.01434 + y * 0.00939))


@dataclass(frozen=True)
class Hinges:
    """One arch. At its greatest load, the rise equals the depth of the stress block (Eq. 5-4)."""

    span: float
    height: float
    hinge_width: float
    strut_width: float
    strength: float
    stiffness: float

    @property
    def force_per_depth(self) -> float:
        return BLOCK * self.strength * self.hinge_width

    def rise(self, deflection: float) -> float:
        return (self.height - deflection) / 2

    def thrust(self, deflection: float) -> float:
        return self.force_per_depth * self.rise(deflection)

    def load(self, deflection: float) -> float:
        return 4 * self.thrust(deflection) * self.rise(deflection) / self.span

    def strut_deflection(self, deflection: float) -> float:
        """Eq. 5-7 to 5-9: the stress is taken over the whole depth of the strut."""
        rise = self.rise(deflection)
        secant = math.hypot(1, 2 * rise / self.span)
        stress_per_rise = BLOCK * self.hinge_width * secant / (self.strut_width * self.height)
        return (self.span * secant) ** 2 / 4 * stress_per_rise * strain_per_stress(stress_per_rise * rise)

    @property
    def spring_deflection(self) -> float:
        """Eq. 5-10. The thrust and the rise cancel."""
        return self.force_per_depth * self.span / (2 * self.stiffness) if self.stiffness else math.inf

    def deflection(self) -> float:
        """The deflection from the struts falls as the arch flattens, so there is one root or none.

        Ibrahim's own fixed-point iteration can diverge.
        """
        room = self.height - self.strut_deflection(self.height)
        if room <= 0:
            raise ModelError(
                f"span: no arch can form. At {self.span / self.height:.0f} times the height, the struts shorten enough "
                "to snap through even between rigid supports; check the span, the height and their units"
            )
        if self.spring_deflection >= room:
            least = self.force_per_depth * self.span / (2 * room)
            raise ModelError(
                f"stiffness: no arch can form. Supports of {self.stiffness / 1e3:.4g} kN/mm spread until the hinges "
                f"are in line; an arch needs more than {least / 1e3:.4g} kN/mm at each end. Bare numbers are N/mm. "
                "If the supports are this soft, rely on bending, or run a [beam] model"
            )
        return float(brentq(lambda w: self.strut_deflection(w) + self.spring_deflection - w, 0, self.height))

    def warnings(self, load: float) -> list[str]:
        """Where a strip that carries `load` lies outside the cases that Ibrahim tested or analysed."""
        slenderness, found = self.span / self.height, []
        if slenderness < 12:
            found.append(
                f"the span is only {slenderness:.3g} times the height. Below about 12, Ibrahim found that shear "
                "governs; the arch ignores it, so the load may be too high"
            )
        if slenderness > 40:
            found.append(f"the span is {slenderness:.3g} times the height; Ibrahim's analyses stop at 40")
        # Over the whole depth of the section, with his modulus of rupture (Appendix C).
        cracking = 4 * 0.6 * math.sqrt(self.strength) * self.hinge_width * self.height**2 / (6 * self.span)
        if load < cracking:
            found.append(f"the arch is weaker than the uncracked strip, which cracks at {cracking / 1e3:.3g} kN")
        return found + self.soft_supports()

    def soft_supports(self) -> list[str]:
        if (share := self.spring_deflection / self.height) <= 0.15:
            return []
        return [
            f"the supports are soft: their spread alone lowers the crown by {share:.0%} of the height, against 12% at "
            "most in Ibrahim's tests. At 34%, the method gives half the load of his finite-element analysis; "
            "check with a [beam] model"
        ]
