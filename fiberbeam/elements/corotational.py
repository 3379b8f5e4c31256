"""The kinematics of the plane corotational element, exact for any rotation.

Its axis turns by the mean rotation of its ends. Unlike the chord, that is still defined when crushing has used up the
whole of a short element's length.
"""

import math

import numpy as np

from fiberbeam.compiling.compiled import Floats, Records, inlined
from fiberbeam.compiling.lanes import Lanes, Rows, scratch, spread
from fiberbeam.elements.element import Kinematics, is_flexural
from fiberbeam.fibers.strains import lower

DX, DY, ROTATION_A, ROTATION_B, AXIAL_MODE, SLID = range(6)
"""The displacements: the second node's x and y from the first's, the two rotations, and the internal modes."""
STRETCH, SWAY, BEND, TRADE, SLIP = range(5)
"""The deformations: the second end's displacements along and across the axis, its relative rotation, and the modes."""

# Layout: the rows of `fixed`. A name is the first of its rows.
AXIS, ARMS, LENGTH, BOW_SWAY, BOW_BEND, BOW_SLIP, _FIXED_ROWS = 0, 2, 6, 7, 8, 9, 10
# The rows of `now`: the axis, where the second end is on it, what bows the element, and the forces along and across it.
COS, SIN, REACH, ACROSS, SWAYED, BENT, SLIPPED, NORMAL, SHEAR, ARMS_NOW = range(10)
_WHOLE = 1.5 * 2.0**52  # Numerical: adding this and taking it away again rounds to a whole number.


def geometry(elements: Records, corotational: bool) -> Floats:
    """A bent and slipped element is longer than its projection by (a sway^2 + b bend^2 + c slip^2) / 2.

    The first two follow from the cubic through both ends. The last is the stretch of bars that kink across a crack.
    """
    bowing, beams = np.zeros((len(elements), 3)), is_flexural(elements) & corotational
    length = elements["length"][beams]
    crack = elements["crack_length"][beams] if "crack_length" in (elements.dtype.names or ()) else length
    bowing[beams] = np.column_stack([1.2 / length, length / 12, 1 / crack])
    return np.column_stack([elements["axis"], elements["arms"], elements["length"], bowing])


@inlined
def sine_and_versine(angle: Lanes) -> tuple[Lanes, Lanes]:
    """sin and 1 - cos, the second without loss at small angles: Taylor's series on a quarter of it, doubled twice."""
    x = (angle - 2.0 * math.pi * ((angle * (0.5 / math.pi) + _WHOLE) - _WHOLE)) * 0.25
    square, sine, versine = x * x, spread(1.0), spread(1.0)
    for n in range(14, 0, -2):
        sine = 1.0 - square * (1.0 / (n * (n + 1))) * sine
        versine = 1.0 - square * (1.0 / ((n + 1) * (n + 2))) * versine
    sine, versine = x * sine, 0.5 * square * versine
    for _ in range(2):
        sine, versine = 2.0 * sine * (1.0 - versine), 2.0 * sine * sine
    return sine, versine


@inlined
def deform(fixed: Rows, now: Rows, has_arms: bool, corotational: bool, inner: int, moved: Rows, found: Rows) -> None:
    """From the displacements to the stretch, the sway and the bend."""
    dx, dy, turns = moved[DX], moved[DY], 1.0 * corotational
    if has_arms:
        for end in range(2):
            x, y, turn = fixed[ARMS + 2 * end], fixed[ARMS + 2 * end + 1], moved[ROTATION_A + end]
            sine, versine = sine_and_versine(turn) if corotational else (turn, spread(0.0))
            swing_x, swing_y = -versine * x - sine * y, sine * x - versine * y
            now[ARMS_NOW + 2 * end], now[ARMS_NOW + 2 * end + 1] = x + turns * swing_x, y + turns * swing_y
            dx, dy = dx + (2 * end - 1) * swing_x, dy + (2 * end - 1) * swing_y
    length, turn = fixed[LENGTH], 0.5 * (moved[ROTATION_A] + moved[ROTATION_B])
    along, across = fixed[AXIS] * dx + fixed[AXIS + 1] * dy, fixed[AXIS] * dy - fixed[AXIS + 1] * dx
    sine, versine = sine_and_versine(turns * turn)
    cosine, bend = 1.0 - versine, moved[ROTATION_B] - moved[ROTATION_A]
    stretch = cosine * along + sine * across - versine * length
    sway = cosine * across - sine * (length + along) - (1.0 - turns) * length * turn
    now[COS], now[SIN] = fixed[AXIS] * cosine - fixed[AXIS + 1] * sine, fixed[AXIS + 1] * cosine + fixed[AXIS] * sine
    now[REACH], now[ACROSS], now[SWAYED], now[BENT] = length + turns * stretch, turns * sway, sway, bend
    if inner > 1:
        now[SWAYED], now[SLIPPED] = sway - moved[SLID], moved[SLID]
        stretch += 0.5 * fixed[BOW_SLIP] * moved[SLID] * moved[SLID]
    stretch += 0.5 * (fixed[BOW_SWAY] * now[SWAYED] * now[SWAYED] + fixed[BOW_BEND] * bend * bend)
    found[STRETCH], found[SWAY], found[BEND] = stretch, sway, bend


@inlined
def _slopes(now: Rows, has_arms: bool, stretch: Rows, sway: Rows) -> None:
    """How the second end's place on the axis changes with the first four displacements."""
    cos, sin = now[COS], now[SIN]
    stretch[DX], stretch[DY], sway[DX], sway[DY] = cos, sin, -sin, cos
    for end in range(2):
        stretch[ROTATION_A + end], sway[ROTATION_A + end] = 0.5 * now[ACROSS], -0.5 * now[REACH]
        if has_arms:
            x, y = now[ARMS_NOW + 2 * end], now[ARMS_NOW + 2 * end + 1]
            stretch[ROTATION_A + end] += (2 * end - 1) * (sin * x - cos * y)
            sway[ROTATION_A + end] += (2 * end - 1) * (cos * x + sin * y)


@inlined
def resist(fixed: Rows, now: Rows, has_arms: bool, corotational: bool, inner: int, basic: Rows, force: Rows) -> None:
    """From the forces on the deformations to those on the displacements."""
    stretch, sway = scratch(4), scratch(4)
    normal = now[NORMAL] = basic[STRETCH]
    shear = now[SHEAR] = basic[SWAY] + normal * fixed[BOW_SWAY] * now[SWAYED]
    moment = basic[BEND] + normal * fixed[BOW_BEND] * now[BENT]
    _slopes(now, has_arms, stretch, sway)
    for j in range(4):
        force[j] = normal * stretch[j] + shear * sway[j]
    force[ROTATION_A] -= moment
    force[ROTATION_B] += moment
    if inner > 1:
        force[SLID] += normal * (fixed[BOW_SLIP] * now[SLIPPED] - fixed[BOW_SWAY] * now[SWAYED])


@inlined
def linearise(fixed: Rows, now: Rows, has_arms: bool, corotational: bool, inner: int, slope: Rows, k: Rows) -> None:
    """The deformations' slopes, as [displacement, deformation], and the lower triangle of the geometric stiffness."""
    stretch, sway, bend, turns = scratch(4), scratch(4), scratch(4), 1.0 * corotational
    _slopes(now, has_arms, stretch, sway)
    bend[DX], bend[DY], bend[ROTATION_A], bend[ROTATION_B] = spread(0.0), spread(0.0), spread(-1.0), spread(1.0)
    for j in range(4):
        bowing = fixed[BOW_SWAY] * now[SWAYED] * sway[j] + fixed[BOW_BEND] * now[BENT] * bend[j]
        slope[3 * j + STRETCH], slope[3 * j + SWAY], slope[3 * j + BEND] = stretch[j] + bowing, sway[j], bend[j]
    for j in range(3 * AXIAL_MODE, 3 * (AXIAL_MODE + inner)):
        slope[j] = spread(0.0)
    for j in range(lower(AXIAL_MODE, 0), lower(AXIAL_MODE + inner, 0)):
        k[j] = spread(0.0)

    # The second-order work of the forces, as the element bows and as its axis turns.
    normal, shear = now[NORMAL], now[SHEAR]
    swaying, bending = normal * fixed[BOW_SWAY], normal * fixed[BOW_BEND]
    for j in range(4):
        for m in range(j + 1):
            k[lower(j, m)] = swaying * sway[j] * sway[m] + bending * bend[j] * bend[m]
    for j in range(4):
        turning = 0.5 * turns * (normal * sway[j] - shear * stretch[j])
        if j >= ROTATION_A:
            turning += 0.125 * turns * (normal * now[REACH] + shear * now[ACROSS])
        for end in range(ROTATION_A, ROTATION_B + 1):
            k[lower(end, j)] += turning * (2.0 if j == end else 1.0)
    if has_arms and corotational:  # A force on the tip of an arm resists, or drives, the arm's turning.
        x, y = now[COS] * normal - now[SIN] * shear, now[SIN] * normal + now[COS] * shear
        k[lower(ROTATION_A, ROTATION_A)] += x * now[ARMS_NOW] + y * now[ARMS_NOW + 1]
        k[lower(ROTATION_B, ROTATION_B)] -= x * now[ARMS_NOW + 2] + y * now[ARMS_NOW + 3]
    if inner > 1:
        slope[3 * SLID + STRETCH] = fixed[BOW_SLIP] * now[SLIPPED] - fixed[BOW_SWAY] * now[SWAYED]
        for j in range(4):
            k[lower(SLID, j)] = -swaying * sway[j]
        k[lower(SLID, SLID)] = swaying + normal * fixed[BOW_SLIP]


KINEMATICS = Kinematics(geometry, _FIXED_ROWS, ARMS_NOW + 4, deform, resist, linearise)  # Layout
