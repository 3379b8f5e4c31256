"""Bending and axial force, by the rectangular stress block of ACI 318-19, 22.2."""

from collections.abc import Iterable

BLOCK = 0.85  # Published: the stress of the rectangular block over fc (ACI 318-19, 22.2.2.4.1).
_CRUSHING = 0.003  # Published: the strain of the compressed face at a section's strength (ACI 318-19, 22.2.2.1).


def balanced_force(width: float, depth: float, fc: float, yield_strain: float) -> float:
    """The tension of bars that yield just as the concrete crushes."""
    beta_1 = min(max(0.85 - 0.05 * (fc - 28) / 7, 0.65), 0.85)  # Table 22.2.2.4.3
    return BLOCK * beta_1 * fc * width * depth / (1 + yield_strain / _CRUSHING)


def nominal_moment(width: float, depth: float, fc: float, tension: float) -> float:
    """Of bars that yield under this `tension`, with none in compression."""
    return tension * (depth - min(tension / (BLOCK * fc * width), depth) / 2)


def axial_strength(gross_area: float, fc: float, bars: Iterable[tuple[float, float]]) -> float:
    """Of a tied column (22.4.2). `bars` has each layer's area and yield stress."""
    return 0.8 * (BLOCK * fc * gross_area + sum(area * (fy - BLOCK * fc) for area, fy in bars))
