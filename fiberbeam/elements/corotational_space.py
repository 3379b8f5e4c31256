"""The kinematics of the corotational element in space, for rotations of any size.

As in the plane, its axes turn by the mean rotation of its ends (Crisfield and Jelenic 1999). Rotations do not add, so
each end keeps its orientation, and the degrees of freedom say only how far it has turned about the fixed axes since the
last step. The forces on them are true moments. The tangent is the symmetric part of their slope: at a node in
equilibrium, the rest cancels unless a moment is applied there (Simo and Vu-Quoc 1986), and `solver/moments.py` adds it
then.
"""

import numpy as np

from fiberbeam.compiling.compiled import Floats, Records, inlined
from fiberbeam.compiling.lanes import Lanes, Rows, if_below, root, scratch, spread
from fiberbeam.elements.corotational import BEND, STRETCH, SWAY
from fiberbeam.elements.element import STRIP, Kinematics, is_flexural
from fiberbeam.elements.rotations import (
    Triple,
    angle_over_sine,
    cross,
    dot,
    get,
    plus,
    put,
    swing,
    times,
    turned_further,
    turning_stiffness,
)
from fiberbeam.fibers.strains import lower

SHIFT, ROTATION_A, ROTATION_B, AXIAL_MODE, SLID, SIDE_SLID = 0, 3, 6, 9, 10, 11
"""Layout: the displacements: the second node's from the first's, each end's rotation, and the internal modes."""
SIDE_SWAY, SIDE_BEND, TWIST, SLIP, SIDE_SLIP = range(3, 8)
"""These follow the plane's stretch, sway and bend. The two slips are internal modes, which take a part of each sway."""

# The terms of second order within a beam, as (deformation, a, b): it gains a b times a coefficient from `geometry`.
_PRODUCTS = (
    (STRETCH, SWAY, SWAY), (STRETCH, SIDE_SWAY, SIDE_SWAY), (STRETCH, BEND, BEND), (STRETCH, SIDE_BEND, SIDE_BEND),
    (TWIST, SIDE_SWAY, BEND), (TWIST, SWAY, SIDE_BEND), (SIDE_BEND, SWAY, TWIST), (BEND, SIDE_SWAY, TWIST),
    (SWAY, SIDE_BEND, TWIST), (SIDE_SWAY, BEND, TWIST), (STRETCH, SLIP, SLIP), (STRETCH, SIDE_SLIP, SIDE_SLIP),
)  # fmt: skip

# Layout: the rows of `fixed`. A name is the first of its rows.
AXES, ARMS, LENGTH, COEFFICIENTS, _FIXED_ROWS = 0, 9, 15, 16, 16 + len(_PRODUCTS)
# The rows of `now` start with each end's w - 1 and v, and the rotations that those belong to: as tried, then committed.
END_ROWS, KEPT = 7, 14  # Layout
AXES_NOW, ARMS_NOW = 2 * KEPT, 2 * KEPT + 9  # Layout
# Then, on those axes: where the second end is, its rotation from the first, and the force and the moment on these.
REACH, ANGLE, FORCE, MOMENT = range(ARMS_NOW + 6, ARMS_NOW + 18, 3)
# Then functions of that angle, the deformations before the terms of second order, and the forces on the deformations.
TANGENT, SPREAD, SPREAD_SLOPE, FIRST_ORDER = range(MOMENT + 3, MOMENT + 7)
BASIC = FIRST_ORDER + 8  # Layout
# Layout: what a unit of one displacement changes: the eight of `FIRST_ORDER`, and then these three vectors.
_CARRIED, _MEAN, _RELATIVE, _CHANGES = 8, 11, 14, 17
_OF_EVERY_MOVEMENT = 12 * _CHANGES  # Layout


def geometry(elements: Records, corotational: bool) -> Floats:
    """A beam bows as in the plane, both ways. Its twist turns a part of each bend into the other.

    These terms follow from a rotation that is quadratic along it. With them, few elements find lateral buckling.
    A strip of slab cannot buckle sideways. Its terms make its strains depend only on its chord and on the slab's normal
    at each end, so that a node's spin about that normal strains nothing.
    """
    coefficients, beams = np.zeros((len(elements), len(_PRODUCTS))), is_flexural(elements) & corotational
    length, crack = elements["length"][beams, None], elements["crack_length"][beams, None]
    scales = np.hstack([1 / length, length / 24, 1 / crack])[:, (0, 0, 1, 1, 0, 0, 0, 0, 1, 1, 2, 2)]
    coefficients[beams] = scales * (0.6, 0.6, 1, 1, 1, -1, 1, -1, 1, -1, 0.5, 0.5)
    coefficients[elements["kind"] == STRIP] *= 1, 5 / 6, 1, 0, 1, 1, 1, 1, -3, 1, 1, 1
    axes = elements["axis"], elements["top"], np.cross(elements["axis"], elements["top"])
    return np.column_stack([*axes, elements["arms"], elements["length"], coefficients])


@inlined
def _on_axes(rows: Rows, axes: int, a: Triple) -> Triple:
    return dot(get(rows, axes), a), dot(get(rows, axes + 3), a), dot(get(rows, axes + 6), a)


@inlined
def _in_global_axes(now: Rows, a: Triple) -> Triple:
    return plus(plus(times(a[0], get(now, AXES_NOW)), a[1], get(now, AXES_NOW + 3)), a[2], get(now, AXES_NOW + 6))


@inlined
def _sort(shift: Triple, angle: Triple, deformation: Rows) -> None:
    deformation[STRETCH], deformation[SWAY], deformation[SIDE_SWAY] = shift
    deformation[TWIST], deformation[SIDE_BEND], deformation[BEND] = angle[0], -angle[1], angle[2]


@inlined
def _turn_axes(fixed: Rows, now: Rows, has_arms: bool, moved: Rows) -> None:
    """Set the rows that depend on the rotations. `REACH` is left as the displacement of the second end."""
    shift = get(moved, SHIFT)
    for end in range(2):
        own, turn = END_ROWS * end, get(moved, ROTATION_A + 3 * end)
        last = KEPT + own
        w, v = turned_further(1.0 + now[last], get(now, last + 1), plus(turn, -1.0, get(now, last + 4)))
        now[own] = w - 1.0
        put(now, own + 1, v)
        put(now, own + 4, turn)
        if has_arms:
            arm = get(fixed, ARMS + 3 * end)
            swung = swing(w, v, arm)
            put(now, ARMS_NOW + 3 * end, plus(arm, 1.0, swung))
            shift = plus(shift, 2.0 * end - 1.0, swung)
    w_a, v_a, w_b, v_b = 1.0 + now[0], get(now, 1), 1.0 + now[END_ROWS], get(now, END_ROWS + 1)
    w, v = w_a + w_b, plus(v_a, 1.0, v_b)
    scale = 1.0 / root(w * w + dot(v, v))
    w, v = scale * w, times(scale, v)
    for row in range(0, 9, 3):
        axis = get(fixed, AXES + row)
        put(now, AXES_NOW + row, plus(axis, 1.0, swing(w, v, axis)))
    back = swing(-w, v, plus(shift, fixed[LENGTH], get(fixed, AXES)))
    put(now, REACH, _on_axes(fixed, AXES, plus(shift, 1.0, back)))

    w, v = w_a * w_b + dot(v_a, v_b), plus(plus(cross(v_b, v_a), w_a, v_b), -w_b, v_a)
    ratio = angle_over_sine(w, v)
    angle = times(2.0 * ratio, _on_axes(fixed, AXES, v))
    put(now, ANGLE, angle)
    square = dot(angle, angle)
    now[TANGENT] = 0.5 / (ratio * (1.0 + w))  # tan(angle / 4) / angle
    now[SPREAD] = if_below(square, 1e-4, 1.0 / 24.0 + 7.0 / 5760.0 * square, (ratio - 1.0) / square)
    slope = (0.5 * ratio * (1.0 - ratio * w) / square - now[SPREAD]) / square  # Of `SPREAD`, against the square.
    now[SPREAD_SLOPE] = if_below(square, 1e-4, 7.0 / 5760.0, slope)


@inlined
def _keep_axes(fixed: Rows, now: Rows, moved: Rows) -> None:
    """The same for small displacements."""
    first, second = get(moved, ROTATION_A), get(moved, ROTATION_B)
    for row in range(LENGTH):
        now[AXES_NOW + row] = fixed[AXES + row]
    half = times(0.5 * fixed[LENGTH], get(fixed, AXES))
    shift = plus(get(moved, SHIFT), 1.0, cross(second, plus(get(fixed, ARMS + 3), -1.0, half)))
    put(now, REACH, _on_axes(fixed, AXES, plus(shift, -1.0, cross(first, plus(get(fixed, ARMS), 1.0, half)))))
    put(now, ANGLE, _on_axes(fixed, AXES, plus(second, -1.0, first)))


@inlined
def deform(fixed: Rows, now: Rows, has_arms: bool, corotational: bool, inner: int, moved: Rows, found: Rows) -> None:
    """From the displacements to the six deformations."""
    if corotational:
        _turn_axes(fixed, now, has_arms, moved)
    else:
        _keep_axes(fixed, now, moved)
    _sort(get(now, REACH), get(now, ANGLE), found)
    put(now, REACH, times(1.0 * corotational, get(now, REACH)))
    now[REACH] += fixed[LENGTH]
    for i in range(6):
        now[FIRST_ORDER + i] = found[i]
    for i in range(inner - 1):
        now[FIRST_ORDER + SLIP + i] = moved[SLID + i]
        now[FIRST_ORDER + (SIDE_SWAY if i else SWAY)] -= moved[SLID + i]
    for n in range(len(_PRODUCTS) - 3 + inner):
        gains, a, b = _PRODUCTS[n]
        found[gains] += fixed[COEFFICIENTS + n] * now[FIRST_ORDER + a] * now[FIRST_ORDER + b]


@inlined
def _through_angle(now: Rows, turn: Triple) -> Triple:
    """What a small rotation of the second end from the first adds to `ANGLE`. Forces go back by the same matrix."""
    angle = get(now, ANGLE)
    return plus(turn, -now[SPREAD], cross(angle, cross(angle, turn)))


@inlined
def _lag(now: Rows) -> Triple:
    """The axes turn by the mean of the ends' small rotations, less this vector cross their difference."""
    return times(0.5 * now[TANGENT], get(now, ANGLE))


@inlined
def resist(fixed: Rows, now: Rows, has_arms: bool, corotational: bool, inner: int, basic: Rows, force: Rows) -> None:
    """From the forces on the deformations to those on the displacements."""
    more = scratch(8)
    for i in range(8):
        more[i] = spread(0.0)
    for n in range(len(_PRODUCTS) - 3 + inner):
        gains, a, b = _PRODUCTS[n]
        more[a] += fixed[COEFFICIENTS + n] * basic[gains] * now[FIRST_ORDER + b]
        more[b] += fixed[COEFFICIENTS + n] * basic[gains] * now[FIRST_ORDER + a]
    for i in range(inner - 1):
        force[SLID + i] += more[SLIP + i] - more[SIDE_SWAY if i else SWAY]
    for i in range(6):
        now[BASIC + i], more[i] = basic[i], more[i] + basic[i]
    pull, moment = (more[STRETCH], more[SWAY], more[SIDE_SWAY]), (more[TWIST], -more[SIDE_BEND], more[BEND])
    put(now, FORCE, pull)
    put(now, MOMENT, moment)
    couple = cross(pull, get(now, REACH))
    relative = plus(_through_angle(now, moment), 1.0, cross(_lag(now), couple))
    put(force, SHIFT, _in_global_axes(now, pull))
    for end in range(2):
        on_end = _in_global_axes(now, plus(times(0.5, couple), 2.0 * end - 1.0, relative))
        if has_arms:
            on_end = plus(on_end, 2.0 * end - 1.0, cross(get(now, ARMS_NOW + 3 * end), get(force, SHIFT)))
        put(force, ROTATION_A + 3 * end, on_end)


@inlined
def _changes(now: Rows, has_arms: bool, movement: int, change: Rows) -> None:
    """Under a unit of one displacement: how far the second face is carried, the axes turn, and the ends turn apart."""
    kind, axis = movement // 3, movement % 3
    unit = now[AXES_NOW + axis], now[AXES_NOW + 3 + axis], now[AXES_NOW + 6 + axis]
    turns = kind in (1, 2)
    carried, relative = times(1.0 * (kind == 0), unit), times((2.0 * kind - 3.0) * turns, unit)
    if has_arms and turns:
        carried = cross(relative, _on_axes(now, AXES_NOW, get(now, ARMS_NOW + 3 * kind - 3)))
    mean = plus(times(0.5 * turns, unit), -1.0, cross(_lag(now), relative))
    _sort(plus(carried, 1.0, cross(get(now, REACH), mean)), _through_angle(now, relative), change)
    change[SLIP], change[SIDE_SLIP] = spread(1.0 * (movement == SLID)), spread(1.0 * (movement == SIDE_SLID))
    put(change, _CARRIED, carried)
    put(change, _MEAN, mean)
    put(change, _RELATIVE, relative)


@inlined
def _second_order_work(now: Rows, change: Rows, resisted: Rows) -> None:
    """The second derivative of the work of `FORCE` and `MOMENT`, times one displacement's three vectors."""
    pull, moment, reach, angle = get(now, FORCE), get(now, MOMENT), get(now, REACH), get(now, ANGLE)
    carried, mean, relative = get(change, _CARRIED), get(change, _MEAN), get(change, _RELATIVE)
    couple, lag, passed = cross(pull, reach), _lag(now), _through_angle(now, moment)
    put(resisted, _CARRIED, cross(mean, pull))
    on_mean = plus(plus(cross(pull, carried), 1.0, turning_stiffness(pull, reach, mean)), 0.5, cross(passed, relative))
    put(resisted, _MEAN, plus(on_mean, -0.5, cross(lag, cross(relative, couple))))
    square, beta, slope, work = dot(angle, angle), now[SPREAD], now[SPREAD_SLOPE], dot(moment, angle)
    mixed: Lanes = slope * square + 0.5 * beta * (1.0 - beta * square)
    along = dot(angle, relative)
    own = plus(times(mixed * along, moment), -work * beta * (1.0 + beta * square), relative)
    own = plus(own, mixed * dot(moment, relative) + 2.0 * (beta * beta - slope) * work * along, angle)
    put(resisted, _RELATIVE, plus(plus(own, 0.5, cross(mean, passed)), -0.5, cross(couple, cross(mean, lag))))


@inlined
def linearise(fixed: Rows, now: Rows, has_arms: bool, corotational: bool, inner: int, slope: Rows, k: Rows) -> None:
    """The deformations' slopes, as [displacement, deformation], and the lower triangle of the geometric stiffness."""
    change, resisted, earlier = scratch(_CHANGES), scratch(_CHANGES), scratch(_OF_EVERY_MOVEMENT)
    for j in range(AXIAL_MODE + inner):
        _changes(now, has_arms, j, change)
        for i in range(6):
            slope[6 * j + i] = change[i]
        change[SWAY] -= change[SLIP]
        change[SIDE_SWAY] -= change[SIDE_SLIP]
        for i in range(_CHANGES):
            earlier[_CHANGES * j + i], resisted[i] = change[i], spread(0.0)
        for n in range(len(_PRODUCTS) - 3 + inner):
            (gains, a, b), coefficient = _PRODUCTS[n], fixed[COEFFICIENTS + n]
            slope[6 * j + gains] += coefficient * (now[FIRST_ORDER + a] * change[b] + now[FIRST_ORDER + b] * change[a])
            resisted[a] += coefficient * now[BASIC + gains] * change[b]
            resisted[b] += coefficient * now[BASIC + gains] * change[a]
        if corotational:
            _second_order_work(now, change, resisted)
        for m in range(j + 1):
            total = spread(0.0)
            for i in range(_CHANGES):
                total += resisted[i] * earlier[_CHANGES * m + i]
            k[lower(j, m)] = total
    for end in range(2 if has_arms and corotational else 0):  # A force on an arm resists, or drives, its turning.
        pull, first = _in_global_axes(now, times(2.0 * end - 1.0, get(now, FORCE))), ROTATION_A + 3 * end
        arm = get(now, ARMS_NOW + 3 * end)
        for j in range(3):
            k[lower(first + j, first + j)] -= dot(pull, arm)
            for m in range(j + 1):
                k[lower(first + j, first + m)] += 0.5 * (pull[j] * arm[m] + pull[m] * arm[j])


KINEMATICS = Kinematics(geometry, _FIXED_ROWS, BASIC + 6, deform, resist, linearise, KEPT)  # Layout
