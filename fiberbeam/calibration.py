"""Every constant that was fitted to tests, with its meaning and its data. Published constants stay beside their use."""

from typing import Literal

Ductility = Literal["low", "mean", "high"]
DUCTILITY: dict[Ductility, float] = {"low": 0.55, "mean": 1.0, "high": 1.6}
"""Factors on the strains that the recommended concrete and its bars can take before they fail.

They stand for the 16th, 50th and 84th percentile of a member's deformation capacity.
"""

YIELD_PENETRATION = 6.5
"""Diameters of a bar, inside a support or a column, that are stretched to `eps_u` when it breaks at the face.

Fitted, with the next two, to the first fracture in two beams of Yu and Tan (2013), one of Su, Tian and Song (2009),
the frame of Yi et al. (2008), and the lightly reinforced beams of Henriksen (1999).
"""

STRAIN_AT_A_FACE = 0.76
"""The share of `eps_u` that a bar has at a face before it can break there, however far its hinge has stretched."""

HARDENING_WITHOUT_SHIFT = 0.5
"""The `fu / fy - 1` from which hardening alone spreads yield so far that the tension shift adds no stretch."""

CRUSHING_ENERGY = 48.0
"""The work (N/mm) that crushes a unit area of plain concrete after its peak, under a constant moment.

It sets the default `wc`. Fitted, like the next five, to the columns of the PEER database that failed in flexure. This
and the next were chosen with the beams that failed in bending, Henriksen's (1999) among them, in view as well.
"""

STRUT_GAIN = 9.0
"""How a load or support that turns the strut delays crushing: it takes hypot(1, this x slope) times the strain."""

CORE_GAIN = 60.0
"""How stirrups delay crushing: a core takes 1 + this x pressure / fc times the strain that plain concrete does."""

BUCKLING = 0.07
"""The shortening that buckles a bar beside unconfined concrete, times the bar's slenderness."""

FATIGUE = 0.44
"""The range of averaged plastic strain that breaks a stocky bar in one cycle, over its elongation after fracture."""

PINCHING = 0.7
"""How far worn bond flattens the reloading of a bar in a joint: 0 keeps the steel's full curve, and 1 is straight."""

WEB_CRACKING = 0.1
"""The shear stress, over sqrt(fc), at which a web loses its uncracked stiffness. Fitted to the columns' stiffness."""

SHORT_SPAN = 2.7
"""The shear span, in effective depths, below which a direct strut adds to what the concrete carries.

Fitted, like the next two, to the beams and the columns that failed in shear, and the columns that did not.
"""

YIELDED_CRACK = 0.075
"""The share of the plastic strain in a hinge that opens the critical shear crack."""

HINGE_DECAY = 0.14
"""The plastic rotation over one height, reached both ways, that halves what the stirrups and the struts carry."""
