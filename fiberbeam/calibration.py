"""Every constant that moves an answer and is not simply published. docs/calibration.md lists them from this file.

A constant is `Fitted` if its value was chosen with tests or trial runs in view, whatever source it also has. Otherwise
it is `Assumed`. The first sentence below it is its meaning, and the rest is its basis. Read it as `calibration.NAME`
where it is used, so that a fit can vary it. Compiled code freezes what it reads, so it takes a fitted one as data.
"""

from typing import Literal

type Fitted[T = float] = T
type Assumed = float
Ductility = Literal["low", "mean", "high"]

# Concrete
CONCRETE_MODULUS: Fitted = 4700.0
"""The default `E` over `sqrt(fc)`. It is ACI 318's, chosen with Mansour's six restrained beams in view."""
LEAST_PEAK_STRAIN: Assumed = 0.002
"""The least default strain at the peak. It is the customary value."""
PEAK_OVER_ELASTIC: Assumed = 1.2
"""The least default strain at the peak, over `fc / E`. It keeps the curve round when a low modulus is given."""
CRUSHING_ENERGY: Fitted = 48.0
"""The work (N/mm) that crushes a unit area of plain concrete after its peak, under a constant moment. The PEER columns
that failed in flexure, with the beams of Henriksen (1999) and of Matthews, Palermo and Scott in view."""
STRUT_GAIN: Fitted = 9.0
"""A turned strut delays crushing by `hypot(1, this x slope)`. The same columns and beams as `CRUSHING_ENERGY`."""
CORE_GAIN: Fitted = 60.0
"""A core takes `1 + this x pressure / fc` times the strain of plain concrete. It is Legeron and Paultre's (2003), kept
in the fit to the PEER columns that failed in flexure."""
BARE_CORNERS: Fitted = 0.5
"""The share of their pressure that stirrups keep with bars at only one face. It is the share of their corners that hold
a bar, chosen with Henriksen's (1999) four confined beams in view."""
BILINEAR_DROP: Assumed = 0.1
"""The share of `eps_cu` over which `bilinear_concrete` falls to zero. The published fall is vertical."""
STRUT_LEVER: Assumed = 0.8
"""The lever arm over the height, from which the strut's slope follows. It is a usual proportion."""
STEEPEST_STRUT: Assumed = 0.4
"""The greatest slope that counts. It is that of a shear span of two depths, about the least that was fitted to."""

# Steel
PLATEAU_END: Fitted = 0.015
"""The default strain at which hardening starts. Raised from 0.008 with Mansour's six restrained beams in view; it is
also the value of the Caltrans criteria for bars up to 25 mm."""
PLATEAU_SHARE: Assumed = 0.25
"""The default plateau ends by this share of `eps_u`. It leaves a brittle bar room to harden."""
FULL_HARDENING: Fitted = 0.5
"""The `fu / fy - 1` below which the default hardening modulus is lowered. Chosen for the arching specimens."""
GREATEST_HARDENING_POWER: Fitted = 6.0
"""The greatest default power of the hardening curve. Chosen with `FULL_HARDENING`."""
NECK: Fitted = 0.09
"""What the neck adds to the elongation over five diameters. Yi et al. (2008) measured 27.5 % over five diameters and
23 % over ten, and the neck is a fixed length (Barba's law)."""
BRITTLE_NECK: Assumed = 2.0
"""The most that the neck adds, over `eps_u`. Brittle bars neck less."""

# Buckling and fatigue of bars
BUCKLING: Fitted = 0.07
"""The shortening that buckles a bar beside plain concrete, times its slenderness. The PEER columns in flexure."""
LEAST_BUCKLING: Assumed = 3.0
"""The least shortening that buckles a bar, in yield strains. Cover holds even an untied bar until about then."""
FATIGUE: Fitted = 0.44
"""The range of plastic strain that breaks a stocky bar in one cycle, over its elongation. The same columns."""
LEAST_FATIGUE_SHARE: Assumed = 0.3
"""The least share of that range that a slender bar keeps. The published line would fall to zero."""

# Bond and fracture of bars
YIELD_PENETRATION: Fitted = 6.5
"""The diameters of bar behind a face that are stretched to `eps_u` when it breaks. The first fracture in the tests of
Yu and Tan (2013), Su, Tian and Song (2009) and Yi et al. (2008), and in the light beams of Henriksen (1999)."""
STRAIN_AT_A_FACE: Fitted = 0.76
"""The share of `eps_u` that a bar must have at a face before it breaks there. The same tests."""
HARDENING_WITHOUT_SHIFT: Fitted = 0.5
"""The `fu / fy - 1` from which the tension shift adds no stretch. The same tests."""
NEARLY_YIELDS: Assumed = 0.96
"""The share of its strength that a bar in a joint must reach to count as yielding. Its slip curve is a polygon."""
CONE: Fitted = 1.0
"""The diameters of bar that a broken-out cone frees at a crack. It is Henriksen's (1999), and was chosen for cyclic
bond with five columns under cycles in view."""
PINCHING: Fitted = 0.7
"""How nearly straight a bar in a joint reloads, from 0 to 1. The PEER columns that failed in flexure."""
CRACK_SPACING: Assumed = 0.75
"""The spacing of cracks, over the longest that does not crack again. It is midway between the bounds of 0.5 and 1."""
LEAST_TENSION_BAND: Assumed = 20.0
"""The concrete in tension round a bar is at least the height over this. It is for bars with almost no cover."""
PULL_OUT_FRICTION: Assumed = 0.4
"""The share of its force that a bar keeps as it pulls out. It has been compared with no test."""
TENSION_SHIFT: Assumed = 0.4
"""How far inclined cracks shift the bars' force, over the height. It is half a lever arm, for struts at 45 degrees."""
EFFECTIVE_DEPTH: Assumed = 0.9
"""The effective depth over the height, in the shear that makes those cracks. It is a usual proportion."""
DEVELOPING_BOND: Assumed = 0.25
"""The share of the peak bond that sets a developed bar's length under cyclic bond. It is less than the friction."""
LONGEST_ANCHORAGE: Assumed = 300.0
"""The most diameters in that length. It bounds a bar of very great strength."""
TORN_CRACK: Assumed = 0.002
"""The width, over the depth, at which a crack with no bars left passes no shear. It is a judgement."""
HEIGHT_OVER_DIAMETER: Assumed = 20.0
"""Bars given by area alone have a diameter of the section's height over this. It is a usual proportion."""

# Shear
WEB_CRACKING: Fitted = 0.055
"""The shear stress, over `sqrt(fc)`, at which a web with no thrust loses its uncracked stiffness. The PEER columns'
stiffness, with the frame of Yi et al. (2008) and Mansour's six restrained beams in view."""
SHORT_SPAN: Fitted = 2.7
"""The shear span, in effective depths, below which a direct strut helps. The beams and the columns that failed in
shear, and the columns that did not."""
HINGE_DECAY: Fitted = 0.1
"""The plastic rotation over one height, reached both ways, that halves what stirrups carry. The same tests."""
SLIDING_PLATEAU: Fitted = 0.5
"""The share of its last slip over which a failed web keeps its strength. The drifts of the same columns."""
STICKING: Fitted = 0.7
"""The share of a failed web's strength that is friction, and so spends energy in cycles. The same columns' energy."""
WEB_BAND: Assumed = 0.2
"""A web is as wide as its least at mid-height and this share of the height either side. That leaves out flanges."""
STRUT_COTANGENT: Fitted = 2.5
"""The cotangent of the struts' angle. It is Eurocode 2's flattest, raised from 2 during the fit to the same tests."""
SLIP_OVER_DRIFT: Fitted = 4.5
"""The slip, in heights, for a unit of the drift at which a sheared column drops its load. Raised from 3 on comparing a
column with Elwood and Moehle's (2005) drift; it is 70 % of the length of their columns."""
SHORTEST_SHEAR_SPAN: Assumed = 0.5
"""The shear span, in effective depths, below which the direct strut gains no more. It keeps the gain finite."""
AGGREGATE: Assumed = 16.0
"""The default size of the aggregate (mm). It is a usual size."""
CONCRETE_POISSON: Assumed = 0.2
"""Poisson's ratio of an uncracked web. It is the customary value."""
INTERLOCK: Assumed = 0.05
"""The least share of its shear stiffness that a cracked web keeps. It is a judgement."""
GREATEST_WEB_STRAIN: Assumed = 0.005
"""The greatest elastic strain that counts in stirrups and dowels. It bounds steel that is very strong or elastic."""
STIRRUP_FRACTURE: Assumed = 0.1
"""The strain that breaks stirrups whose law has no end. It is usual for mild steel."""
KINK: Assumed = 0.2
"""The slope at which bars in tension carry shear across a crack by themselves. It is a judgement."""
KINK_LENGTH: Assumed = 0.25
"""The length over which a beam's bars kink across a crack that slides, over its height. It is about five diameters."""
BRITTLE_SLIP: Assumed = 0.01
"""The slip, over the height, that ends the interlock in a web without stirrups. It is a judgement."""
LEAST_CRUSHING_SLIP: Assumed = 0.02
"""The least slip, over the height, at which a crack carries no compression. It is twice `BRITTLE_SLIP`."""
CRUSHING_ONSET: Assumed = 0.5
"""The share of that slip from which the crack's strength in compression falls. It is a judgement."""
FLATTEST_DEEP_CRACK: Assumed = 35.0
"""The least angle (degrees) of the crack in a deep span. It is reconstructed without the paper, and unconfirmed."""
DEEP_TIE: Assumed = 0.75
"""The depth, over the height, below which bars belong to a deep span's tie. It leaves out the bars of the web."""
DEEP_PLATEAU: Assumed = 1.1
"""The slip at which a deep span's spring starts to fall, over that at failure. The theory ends at failure."""
DEEP_SPENT: Assumed = 2.0
"""The slip at which that spring carries nothing, over that at failure. The theory ends at failure."""
JOINT_FADE: Assumed = 0.04
"""The distortion (rad) that ends the strength of a joint without hoops. It takes the same work as the falling branch of
Park and Mosalam (2013)."""
HOOPED_JOINT_FADE: Assumed = 0.06
"""The same with hoops. Such a joint keeps its strength for half of that, as in Kim and LaFave (2009)."""

# Sections
WALL_COVER: Assumed = 25.0
"""The clear cover (mm) of a wall that states none. It is usual indoors."""
THICKNESS_OVER_COVER: Assumed = 10.0
"""A thin wall that states no cover has its thickness over this. It is a usual proportion."""
CONCRETE_DENSITY: Assumed = 2.5e-9
"""The default density of reinforced concrete (t/mm^3). It is the customary value."""
STEEL_DENSITY: Assumed = 7.85e-9
"""The default density of steel (t/mm^3). It is the customary value."""
LEAST_STEEL_MODULUS: Assumed = 150_000.0
"""The modulus (MPa) from which a material has the density of steel. It lies between concrete's and steel's."""
MODULUS_OVER_SHEAR: Assumed = 2.6
"""`E / G` in torsion, for a material that does not crack. It is that of a Poisson's ratio of 0.3."""

# Structures
DEEP_BEAM: Assumed = 2.0
"""The height, in thicknesses of the slab, from which two beams leave a column no cone to punch. Their own shear
then governs. With usual spans, ACI 318 lets a beam of about this height take all the slab's shear."""
PUNCHING_CONE: Assumed = 2.0
"""The distance, in effective depths, from a column to where its cone reaches the bars of the tension face. It is that
of Eurocode 2's control perimeter."""
PEELED_SLIP: Assumed = 1.0
"""The slip after punching, in effective depths, at which those bars have peeled out. They weaken from half of it. It is
a judgement, and no test in the data goes so far."""
WALL_END: Assumed = 2.5
"""The size of the cells at a wall's end, in thicknesses of the slab. The shear along half of that counts towards
punching, which is about the 1.5 d of the Model Code 2010."""
NARROW_PIER: Assumed = 1200.0
"""The greatest length, in mm, of the piers that stand for a lost wall with none above it. Each props one node."""
MOST_IN_DIAGONALS: Assumed = 2 / 3
"""The greatest share of a long cell's stiffness along its length that its diagonals take. The strips keep the rest."""
END_LENGTH: Assumed = 0.25
"""The default length of a member's end sections, over its clear length. It is usual detailing."""
DAMPING: Assumed = 0.02
"""The default ratio of damping. It is less than a linear analysis's 5 %, since the laws dissipate energy too."""
IMPERFECTION: Assumed = 0.002
"""How much the averaged strains differ across a structure. It lets like hinges part whatever the mesh."""
BEARING_GAP: Assumed = 500.0
"""How far (mm) outside a floor with no slab the axis of a beam or a wall may lie, and still carry it. It is half the
width of a very wide beam, so a floor may be drawn to the faces of its supports."""

# Failure and verdicts
STRENGTH_LEFT: Assumed = 0.8
"""Strength is lost below this share of the greatest load or moment. Reports of tests usually have it so."""
AT_ONCE: Assumed = 0.02
"""A fall within this share of the displacement belongs to the event that began it. It is a judgement."""
AFTER_CRACKING: Assumed = 2.0
"""A peak within this many times the cracking load is put down to cracking. Plain concrete carries up to that."""
PUSH_TARGET: Assumed = 0.25
"""The default deflection of a pushdown, over the span. Few bars survive that chord rotation."""
CATENARY_SEEN: Assumed = 0.2
"""The deflection, over the span, that a pushdown must reach to be whole. A shorter one may yet rise as a catenary."""
CATENARY_SHARE: Assumed = 0.05
"""A beam hangs once its tie force carries this much of its share of the greatest load. It is a judgement."""
CLEAR_MARGIN: Assumed = 1.02
"""The capacity over the demand from which a building's pushdown may end early. It is a judgement."""
STAYS_DOWN: Assumed = 0.05
"""The last share of a push's travel over which its load must stay low, if it is to end early. The load dips for less
than that when a bar breaks."""
PAST_THE_CAPACITY: Assumed = 0.85
"""It then ends once its load falls to this share of the capacity. It is a judgement."""
TORN_SHARE: Assumed = 0.5
"""A torn structure has collapsed if it carries less than this share of its greatest load. It is a judgement."""
LEAST_SHARE: Assumed = 0.01
"""So has any that has lost a column and carries less than this share, beyond a dip. It is next to nothing."""
LONGEST_DIP: Assumed = 0.25
"""The length of that dip, over the displacement at which it began. Beams that snap through hang within it."""
PARTED_SHARE: Assumed = 0.02
"""A structure with a crack that no bar crosses is down if its load falls to this share. It is next to nothing."""
RECOVERED_SHARE: Assumed = 0.25
"""That holds unless its load ends above this share. It is a judgement."""
REACH: Assumed = 0.2
"""The displacement in one step, over the structure's size, beyond which no equilibrium is sought. It is a judgement."""
REACH_WITH_SLABS: Assumed = 0.25
"""The most that this may be in a building with slabs, over its longest member. Their further fall is slow to follow."""
REACH_IN_A_PUSH: Assumed = 0.5
"""The most that it may be in a pushdown, over the next distance. The pushed beams hold no part that jumps so far."""
LENGTH_OVER_HANGING: Assumed = 5.0
"""A torn structure that gathers speed is down after falling the longest member over this. A catenary holds by then."""
HEADROOM: Assumed = 0.5
"""Any part is down after falling this share of the longest member. It is a judgement."""
BEARING_SHARE: Assumed = 0.5
"""In the code's check of shear, an end is compressed if this share of its shear arrives by bearing. The code gives no
number."""
BEARING_SINE: Assumed = 0.7
"""The least sine of the angle at which one member bears on another, in that check. It is about 45 degrees."""

# The low and the high estimate
DUCTILITY: Fitted[dict[Ductility, float]] = {"low": 0.55, "mean": 1.0, "high": 1.6}
"""The factors that `analysis.ductility` puts on what concrete, bars and hinges can take. They stand for the 16th, 50th
and 84th percentile of the deformation capacity of the columns in flexure."""
STRENGTH_SCATTER: Fitted = 0.25
"""The power of that factor which acts on the strength in shear. The logarithms of the tests' strengths scatter by 0.13,
and those of their drifts by about 0.5."""
