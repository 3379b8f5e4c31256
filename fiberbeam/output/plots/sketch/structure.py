"""Members at their true depth, with their bars, rigid zones, joints and supports."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from fiberbeam.model.members import ENDS
from fiberbeam.model.supports import NodeSpring, Support, is_free
from fiberbeam.output.plots.palette import GREEN, RED
from fiberbeam.output.plots.sketch.pen import Ink, Pen
from fiberbeam.output.scene.faces import Faces
from fiberbeam.sections.shapes import Shape

BARS = Ink("Bars", "#333333", 0.6, layer=3)
_RIGID = Ink("Rigid", "#8c8c8c", 0.5, "#8c8c8c")
_ARM = Ink("Rigid", "#8c8c8c", 2.5, layer=3)
_LOST = Ink("Removed", RED, 1.2, "white", dashed=True)
_JOINT = Ink("Slip joint", "#e08a00", 2.0, layer=5)
_SHEAR = Ink("Joint that slides", "#b5179e", 2.0, layer=6)
_PIN = Ink("Pin", "black", 1.0, "white", layer=7)
_HELD, _GROUND = Ink("Support", "black", 0.8, "#404040", layer=4), Ink("", "black", 1.0, layer=4)
_SPRING = Ink("Spring", GREEN, 1.4, layer=6)
_TIE = Ink("Tie", GREEN, 1.4, layer=6, dashed=True)
_CIRCLE = np.exp(2j * np.pi * np.arange(16) / 16)


def draw_members(pen: Pen, view: Faces, fills: Mapping[str, str]) -> None:
    structure = view.structure
    lost = {name for stage in structure.stages for name in stage.remove}
    for name, member in structure.members.items():
        start, end = structure.extent(member)
        changes = {bound for segment in member.segments for bound in (segment.start, segment.end or end)}
        for a, b in pairwise([start, *sorted(place for place in changes if start < place < end), end]):
            section, levels = structure.section_at(member, (a + b) / 2), view.levels(member, (a + b) / 2)
            ink = _LOST if name in lost else Ink("", "#606060", 0.6, fills[section], layer=1)
            pen.stroke(ink, view.block(member, a, b, levels))
            if name not in lost and isinstance(shape := view.sections[section], Shape):
                for bars in shape._drawn_bars():
                    pen.stroke(BARS, (view.point(member, place, levels[1] - bars.depth) for place in (a, b)))
        for side, face, outward in zip(range(2), (start, end), (-1, 1), strict=True):
            offset, at = member.offsets[side], view.point(member, face)
            if isinstance(offset, tuple):
                pen.stroke(_ARM, (view.nodes[member.nodes[side]], at))
            elif offset:
                pen.stroke(_RIGID, view.block(member, face, face + outward * offset, view.levels(member, face)))
            if ENDS[side] in member.releases:
                pen.symbol(_PIN, at, -outward * view.axis(member), 0.22 * (1 + _CIRCLE))


def draw_joints(pen: Pen, view: Faces, joints: Sequence[tuple[str, float]]) -> None:
    structure = view.structure
    marks = [(_JOINT, name, distance) for name, distance in joints]
    for joint in structure.joints.values():
        if joint.shear:
            at, faces = structure.station(joint), structure.extent(structure.members[joint.member])
            marks.append((_SHEAR, joint.member, faces[ENDS.index(at)] if isinstance(at, str) else at))
    lost = {name for stage in structure.stages for name in stage.remove}
    for ink, name, distance in marks:
        if name in lost:
            continue
        member = structure.members[name]
        pen.stroke(ink, (view.point(member, distance, level) for level in view.levels(member, distance)))


def draw_supports(pen: Pen, view: Faces) -> None:
    for node, support in view.structure.supports.items():
        if any(support.offset):
            pen.stroke(_ARM, (view.nodes[node], view.nodes[node] + complex(*support.offset)))
        _support(pen, view, node, support)
    for spring in view.structure.springs.values():
        _between(pen, view.nodes[spring.nodes[0]], view.nodes[spring.nodes[1]], spring)


def _between(pen: Pen, first: complex, second: complex, spring: NodeSpring) -> None:
    """A line with coils in its middle, or without if it is a rigid tie. Nodes that are close get a ring."""
    middle, length = (first + second) / 2, abs(second - first) / pen.size
    if length < 1.5:
        pen.symbol(_SPRING, middle, 1, (0.5 + length / 2) * np.append(_CIRCLE, 1))
        return
    rigid = all(isinstance(restraint, str | tuple) for _, restraint in spring)
    coils = () if rigid else (-0.55, *(0.15 * np.arange(-3, 4) + 0.25j * (-1) ** np.arange(7)), 0.55)
    way = (second - first) / abs(second - first)
    pen.symbol(_TIE if rigid else _SPRING, middle, way, (-length / 2, *coils, length / 2))


def _support(pen: Pen, view: Faces, node: str, support: Support) -> None:
    at, inward = view.nodes[node] + complex(*support.offset), view.inward[node]
    if support.x == support.y == support.rz == "fixed":
        away = -inward / abs(inward) if abs(inward) > 0.1 else -1j
        _ground(pen, at, away, 0.0, max(view.reach(node, 1j * away), view.reach(node, -1j * away)) / pen.size + 0.5)
        return
    pinned, turned = support.x == support.y == "fixed", complex(support.axes[0])
    inward /= turned
    sideways, upright = 1 if inward.real < -0.1 else -1, 1j if inward.imag < -0.1 and not inward.real else -1j
    for restraint, away in ((support.x, complex(sideways)), (support.y, upright)):
        if is_free(restraint) or (pinned and away.real):
            continue
        away *= turned
        face = 0.0 if any(support.offset) else view.reach(node, away) / pen.size
        if restraint == "fixed":
            pen.symbol(_HELD, at, away, (face, face + 0.7 + 0.4j, face + 0.7 - 0.4j))
            _ground(pen, at, away, face + (0.7 if pinned else 0.9), 0.6)  # A roller stands clear of its ground.
        else:
            coils = 0.4 + 0.15 * np.arange(7) + 0.25j * (-1) ** np.arange(7)
            pen.symbol(_SPRING, at, away, face + np.array([0, 0.3, *coils, 1.4, 1.7]))
            _ground(pen, at, away, face + 1.7, 0.6)
    if support.rz == "fixed":
        pen.symbol(_HELD, at, 1, 0.35 * _CIRCLE[2::4])
    elif not is_free(support.rz):
        turn = np.linspace(0, 1, 60)
        pen.symbol(_SPRING, at, 1j, 0.6 * turn * np.exp(4j * np.pi * turn))


def _ground(pen: Pen, at: complex, away: complex, distance: float, half: float) -> None:
    pen.symbol(_GROUND, at, away, (distance - 1j * half, distance + 1j * half))
    for across in np.linspace(-half, half - 0.25, max(int(8 * half), 2)):
        pen.symbol(_GROUND, at, away, (distance + 1j * (across + 0.25), distance + 0.25 + 1j * across))
