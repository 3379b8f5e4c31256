"""Every constant that was fitted to tests, with its meaning and its data. Published constants stay beside their use."""

from typing import Literal

Ductility = Literal["low", "mean", "high"]
DUCTILITY: dict[Ductility, float] = {"low": 0.65, "mean": 1.0, "high": 1.5}
"""Factors on the strains that the recommended concrete and its bars can take before they fail.

They stand for the 16th, 50th and 84th percentile of a member's deformation capacity.
"""
