"""The corotational element, for a pack at a time: deformations, end forces and tangent, exact for any rotation.

Its axis turns by the mean rotation of its ends. Unlike the chord, that is still defined when crushing has used up the
whole of a short element's length. Its five movements are the second node's x and y relative to the first, the two
rotations, and the inner unknown. `fixed` and `now` are the rows of `elements.pack`.
"""

import math

from fiberbeam.compiling.compiled import inlined
from fiberbeam.compiling.lanes import Lanes, Rows, scratch, spread
from fiberbeam.elements.element import BEND, INNER, STRETCH, SWAY
from fiberbeam.elements.pack import (
    ARMS,
    ARMS_NOW,
    AXIS,
    BENT,
    BOWING,
    COS,
    LENGTH,
    NO_INNER,
    NORMAL,
    REACH,
    RIGIDITY,
    SHEAR,
    SIN,
    STRAINS,
    SWAYED,
    TURNS,
    WEIGHTS,
)

DX, DY, TURN_A, TURN_B, TRADE = range(5)
_WHOLE = 1.5 * 2.0**52  # Adding this and taking it away again rounds to a whole number.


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
def deform(fixed: Rows, now: Rows, moved: Rows, has_arms: bool, corotational: bool, strain: Rows) -> None:
    """From the five movements to both sections' axial strain and curvature."""
    dx, dy = moved[DX], moved[DY]
    if has_arms:
        for end in range(2):
            x, y, turn = fixed[ARMS + 2 * end], fixed[ARMS + 2 * end + 1], moved[TURN_A + end]
            sine, versine = sine_and_versine(turn) if corotational else (turn, spread(0.0))
            swing_x, swing_y = -versine * x - sine * y, sine * x - versine * y
            now[ARMS_NOW + 2 * end] = x + corotational * 1.0 * swing_x
            now[ARMS_NOW + 2 * end + 1] = y + corotational * 1.0 * swing_y
            dx, dy = dx + (2 * end - 1) * swing_x, dy + (2 * end - 1) * swing_y
    length, turns, turn = fixed[LENGTH], fixed[TURNS], 0.5 * (moved[TURN_A] + moved[TURN_B])
    along, across = fixed[AXIS] * dx + fixed[AXIS + 1] * dy, fixed[AXIS] * dy - fixed[AXIS + 1] * dx
    sine, versine = sine_and_versine(turns * turn)
    cosine, bend = 1.0 - versine, moved[TURN_B] - moved[TURN_A]
    stretch = cosine * along + sine * across - versine * length
    sway = cosine * across - sine * (length + along) - (1.0 - turns) * length * turn
    now[COS], now[SIN] = fixed[AXIS] * cosine - fixed[AXIS + 1] * sine, fixed[AXIS + 1] * cosine + fixed[AXIS] * sine
    now[REACH], now[SWAYED], now[BENT] = length + turns * stretch, turns * sway, bend
    stretch += 0.5 * (fixed[BOWING] * sway * sway + fixed[BOWING + 1] * bend * bend)
    for i in range(4):
        by = STRAINS + 4 * i
        strain[i] = fixed[by + STRETCH] * stretch + fixed[by + SWAY] * sway + fixed[by + BEND] * bend
        strain[i] += fixed[by + INNER] * moved[TRADE]


@inlined
def slopes(now: Rows, has_arms: bool, stretch: Rows, sway: Rows) -> None:
    """How the stretch and the sway change with the first four movements."""
    cos, sin = now[COS], now[SIN]
    stretch[DX], stretch[DY], sway[DX], sway[DY] = cos, sin, -sin, cos
    for end in range(2):
        stretch[TURN_A + end], sway[TURN_A + end] = 0.5 * now[SWAYED], -0.5 * now[REACH]
        if has_arms:
            x, y = now[ARMS_NOW + 2 * end], now[ARMS_NOW + 2 * end + 1]
            stretch[TURN_A + end] += (2 * end - 1) * (sin * x - cos * y)
            sway[TURN_A + end] += (2 * end - 1) * (cos * x + sin * y)


@inlined
def resist(fixed: Rows, now: Rows, has_arms: bool, section_force: Rows, force: Rows) -> None:
    """From both sections' axial force and moment to the forces on the five movements, by virtual work."""
    basic, stretch, sway = scratch(4), scratch(4), scratch(4)
    for j in range(4):
        basic[j] = spread(0.0)
        for i in range(4):
            basic[j] += fixed[WEIGHTS + i // 2] * section_force[i] * fixed[STRAINS + 4 * i + j]
    normal = now[NORMAL] = basic[STRETCH]
    shear = now[SHEAR] = basic[SWAY] + normal * fixed[BOWING] * now[SWAYED]
    moment = basic[BEND] + normal * fixed[BOWING + 1] * now[BENT]
    slopes(now, has_arms, stretch, sway)
    for j in range(4):
        force[j] = normal * stretch[j] + shear * sway[j]
    force[TURN_A] -= moment
    force[TURN_B] += moment
    force[TRADE] = basic[INNER]


@inlined
def stiffness(fixed: Rows, now: Rows, has_arms: bool, corotational: bool, tangent: Rows, shift: float, k: Rows) -> None:
    """The lower triangle of the 5 x 5 tangent, from the sections' tangents plus `shift` times their uncracked ones."""
    stretch, sway, bend, gradient = scratch(4), scratch(4), scratch(4), scratch(10)
    slopes(now, has_arms, stretch, sway)
    bend[DX], bend[DY], bend[TURN_A], bend[TURN_B] = spread(0.0), spread(0.0), spread(-1.0), spread(1.0)

    # The second-order work of the forces, as the element bows and as its axis turns.
    normal, shear, turns = now[NORMAL], now[SHEAR], fixed[TURNS]
    swaying, bending = normal * fixed[BOWING], normal * fixed[BOWING + 1]
    for j in range(4):
        for m in range(j + 1):
            k[5 * j + m] = swaying * sway[j] * sway[m] + bending * bend[j] * bend[m]
        k[5 * TRADE + j] = spread(0.0)
    k[6 * TRADE] = fixed[NO_INNER]
    for j in range(4):
        turning = 0.5 * turns * (normal * sway[j] - shear * stretch[j])
        if j >= TURN_A:
            turning += 0.125 * turns * (normal * now[REACH] + shear * now[SWAYED])
        for end in range(TURN_A, TURN_B + 1):
            k[5 * max(end, j) + min(end, j)] += turning * (2.0 if j == end else 1.0)
    if has_arms and corotational:  # A force on the tip of an arm resists, or drives, the arm's turning.
        x, y = now[COS] * normal - now[SIN] * shear, now[SIN] * normal + now[COS] * shear
        k[6 * TURN_A] += x * now[ARMS_NOW] + y * now[ARMS_NOW + 1]
        k[6 * TURN_B] -= x * now[ARMS_NOW + 2] + y * now[ARMS_NOW + 3]

    for j in range(4):
        stretch[j] += fixed[BOWING] * now[SWAYED] * sway[j] + fixed[BOWING + 1] * now[BENT] * bend[j]
    for section in range(2):
        for part in range(2):
            by = STRAINS + 8 * section + 4 * part
            for j in range(4):
                gradient[5 * part + j] = fixed[by + STRETCH] * stretch[j] + fixed[by + SWAY] * sway[j]
                gradient[5 * part + j] += fixed[by + BEND] * bend[j]
            gradient[5 * part + TRADE] = fixed[by + INNER]
        first, weight = 3 * section, fixed[WEIGHTS + section]
        ea = weight * (tangent[first] + shift * fixed[RIGIDITY + first])
        coupling = weight * (tangent[first + 1] + shift * fixed[RIGIDITY + first + 1])
        ei = weight * (tangent[first + 2] + shift * fixed[RIGIDITY + first + 2])
        for j in range(5):
            axial, moment = ea * gradient[j] + coupling * gradient[5 + j], coupling * gradient[j] + ei * gradient[5 + j]
            for m in range(j + 1):
                k[5 * j + m] += axial * gradient[m] + moment * gradient[5 + m]
