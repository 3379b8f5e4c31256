"""The beam of both models: rectangular, simply supported, loaded at midspan, with one layer of tension bars."""

from collections.abc import Iterator

from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import ConcreteStrength, Length, MaterialModulus, SteelStrength

_LEAST_SLENDERNESS = 6  # Span over depth. The shortest beams tested were six heights long.


class SimpleBeam(Spec):
    """`depth` is the effective depth."""

    width: Length
    depth: Length
    span: Length
    fy: SteelStrength
    Es: MaterialModulus
    fc: ConcreteStrength
    Ec: MaterialModulus | None

    @property
    def modulus(self) -> float:
        return self.Ec or 51000 * self.fc / (13 + self.fc)  # DS 411, as in Henriksen's parameter study

    def block_moment(self, tension: float) -> float:
        """The moment of a bar force and a stress block at fc (Eq. 2.19). The block ends at the bars."""
        block = min(tension / (self.width * self.fc), self.depth)
        return block * self.width * self.fc * (self.depth - block / 2)

    def warnings(self) -> Iterator[str]:
        if self.span < _LEAST_SLENDERNESS * self.depth:
            yield (
                f"span is only {self.span / self.depth:.2g} times depth: shear, which the method leaves out, "
                f"matters below {_LEAST_SLENDERNESS}"
            )
