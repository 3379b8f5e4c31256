"""Each stage's loads as arrows, in a colour of its own. Arrows show direction, not size."""

from collections import Counter
from collections.abc import Iterator
from itertools import cycle

import numpy as np

from fiberbeam.model.load_places import stretch
from fiberbeam.model.loads import MemberLoad, NodeLoad, Settlement
from fiberbeam.model.stages import Stage
from fiberbeam.model.structure import Structure
from fiberbeam.output.plots.palette import BLUE, PURPLE, TEAL
from fiberbeam.output.plots.sketch.pen import Ink, Pen
from fiberbeam.output.scene.faces import Faces
from fiberbeam.output.tables.model import Units, amount, figure, goal

_COLOURS = (BLUE, PURPLE, "#a04a00", TEAL)
_FORCE, _SPREAD = 2.2, 0.8  # The arrows' lengths, in symbols.
_MOST_STAGES = 10
_FEW_MEMBERS = 6  # With more, figures for the columns' own weight would hide the rest.


class Loads:
    """Draws loads, each clear of those that came before it in the same place."""

    def __init__(self, pen: Pen, view: Faces, unit: Units, labelled: bool) -> None:
        self._pen, self._view, self._unit, self._labelled = pen, view, unit, labelled
        self._taken: Counter[tuple[str, object]] = Counter()

    def draw(self) -> None:
        for stage, ink in stage_inks(self._view.structure, self._unit):
            sized = self._labelled and stage.target is None
            for load in stage.loads or unit_load(stage):
                if isinstance(load, NodeLoad):
                    self._on_node(ink, load, sized)
                elif isinstance(load, Settlement):
                    self._settlement(ink, load)
                elif isinstance(load, MemberLoad):
                    draw = self._on_member if load.at is None else self._at_a_point
                    draw(ink, load, sized)
            for load in stage.strains:
                self._free_strain(ink, load)
            for ground in stage.grounds:
                self._shaking(ink, ground.direction)
        for node, mass in self._view.structure.masses.items():
            at, ring = self._view.nodes[node], 0.45 * np.exp(2j * np.pi * np.linspace(0, 1, 25))
            self._pen.symbol(Ink("Mass", "#404040", 2.0, layer=8), at, 1, ring)
            if self._labelled:
                self._pen.write(
                    amount(mass, self._unit["mass"]), at + (-0.4 + 0.4j) * self._pen.size, -1 + 1j, "#404040"
                )

    def _shaking(self, ink: Ink, direction: str) -> None:
        """A double arrow under the lowest support."""
        pen, view = self._pen, self._view
        if along := {"x": 1, "y": 1j}.get(direction[-1]):
            lowest = min((view.nodes[node] for node in view.structure.supports), key=lambda at: (at.imag, at.real))
            for way in (along, -along):
                pen.arrow(ink, lowest + pen.size * (1.2 * way - 3j), way, 1.2)

    def _free_strain(self, ink: Ink, load: MemberLoad) -> None:
        """Arrows along the axis: apart for expansion, and together for shrinkage."""
        pen, view, member = self._pen, self._view, self._view.structure.members[load.member]
        axis, middle = view.axis(member), view.point(member, sum(stretch(view.structure, load)) / 2, 0.0)
        for way in (axis, -axis):
            grows = load.strain >= 0
            pen.arrow(ink, middle + way * pen.size * (1.4 if grows else 0.2), way if grows else -way, 1.2)

    def _next(self, name: str, place: object) -> int:
        self._taken[name, place] += 1
        return self._taken[name, place] - 1

    def _on_node(self, ink: Ink, load: NodeLoad, sized: bool) -> None:
        pen, view, at = self._pen, self._view, self._view.nodes[load.node]
        if force := complex(load.x, load.y):
            along = force / abs(force)
            clear = self._next(load.node, along) * (_FORCE + 0.8) * pen.size
            inward = view.inward[load.node]
            if abs(inward) > 0.5 and (inward / along).real < -0.9 * abs(inward):  # It would lie on the member: pull.
                end = at + along * (view.reach(load.node, along) + clear + _FORCE * pen.size)
                pen.arrow(ink, end, along, _FORCE)
                away = along
            else:
                tip = at - along * (view.reach(load.node, -along) + clear)
                end, away = pen.arrow(ink, tip, along, _FORCE), -along
            if sized:
                pen.write(amount(abs(force), self._unit["force"]), end, away, ink.colour)
        if load.rz:
            reach = max(view.reach(load.node, way) for way in (1, 1j, -1, -1j))
            radius = reach / pen.size + 0.8 + 0.4 * self._next(load.node, "rz")
            self._turn(ink, at, radius, load.rz, amount(abs(load.rz), self._unit["moment"]) * sized)

    def _turn(self, ink: Ink, at: complex, radius: float, sense: float, words: str, beside: bool = True) -> None:
        pen, arc = self._pen, radius * np.exp(1j * np.sign(sense) * np.linspace(-2.2, 2.2, 30))
        pen.symbol(ink, at, 1, arc)
        pen.arrow(ink, at + pen.size * arc[-1], (arc[-1] - arc[-3]) / abs(arc[-1] - arc[-3]), 0.6)
        if words:
            pen.write(words, at + radius * pen.size * (1 if beside else -1j), 1 + 1j if beside else -1j, ink.colour)

    def _settlement(self, ink: Ink, load: Settlement) -> None:
        """An arrow that leads away from under the support."""
        pen, view = self._pen, self._view
        at = view.nodes[load.support] - 1j * (view.reach(load.support, -1j) + 1.4 * pen.size)
        if moved := complex(load.x, load.y):
            along = moved / abs(moved)
            middle = at - 0.6j * pen.size * abs(along.imag)
            pen.arrow(ink, middle + 0.6 * pen.size * along, along, 1.2)
            if self._labelled:
                pen.write(amount(abs(moved), self._unit["length"]), middle + 0.7 * pen.size, 1, ink.colour)
        if load.rz:
            words = amount(abs(load.rz), self._unit["angle"]) * self._labelled
            self._turn(ink, view.nodes[load.support], 1.6, load.rz, words)

    def _at_a_point(self, ink: Ink, load: MemberLoad, sized: bool) -> None:
        pen, view, member = self._pen, self._view, self._view.structure.members[load.member]
        axes, at = view.structure.axes(member), stretch(view.structure, load)[0]
        levels = view.levels(member, at)
        if force := complex(load.forces(axes)[0]):
            along = force / abs(force)
            tip = view.point(member, at, levels[(along / view.axis(member)).imag < 0.3])
            tail = pen.arrow(ink, tip - along * self._next(load.member, at) * (_FORCE + 0.8) * pen.size, along, _FORCE)
            if sized:
                pen.write(amount(abs(force), self._unit["force"]), tail, -along, ink.colour)
        if load.rz:
            words = amount(abs(load.rz), self._unit["moment"]) * sized
            self._turn(ink, view.point(member, at, 0.0), levels[1] / pen.size + 0.5, load.rz, words, beside=False)

    def _on_member(self, ink: Ink, load: MemberLoad, sized: bool) -> None:
        """A load that varies has arrows whose lengths do."""
        pen, view, member = self._pen, self._view, self._view.structure.members[load.member]
        first, last = map(complex, load.forces(view.structure.axes(member)))
        if not (greatest := max(first, last, key=abs)):
            return
        along, axis = greatest / abs(greatest), view.axis(member)
        start, end = view.structure.extent(member) if load.is_even else stretch(view.structure, load)
        lengthwise, side = abs((along / axis).imag) < 0.3, 1 if (along / axis).imag < 0.3 else -1
        level = view.levels(member, (start + end) / 2)[side > 0]
        level += side * pen.size * (0.3 * lengthwise + (_SPREAD + 1.0) * self._next(load.member, side))
        count = int(np.clip((end - start) / pen.size / (5.0 if lengthwise else 1.0), 1 if lengthwise else 3, 30))
        tails = []
        for share in np.linspace(0, 1, count + 2)[1:-1] if lengthwise else np.linspace(0, 1, count):
            tip, here = view.point(member, start + share * (end - start), level), first + share * (last - first)
            length = _SPREAD * (1.5 if load.varies else 1.0) * abs(here / greatest)
            tails.append(tip - length * pen.size * here / (abs(here) or 1.0))
            if length > 0.35:
                pen.arrow(ink, tip, here / abs(here), length)
        if not lengthwise:
            pen.stroke(ink, (tails[0], tails[-1]))
        if sized and not (lengthwise and len(view.structure.members) > _FEW_MEMBERS):
            unit = self._unit["force per length"]
            words = (f"{figure(abs(first), unit)} to " if first != last else "") + amount(abs(last), unit)
            middle = (tails[0] + tails[-1]) / 2 + (side * 0.3j * axis * pen.size if load.varies else 0)
            pen.write(words, middle, side * 1j * axis, ink.colour, axis)


def stage_inks(structure: Structure, unit: Units) -> Iterator[tuple[Stage, Ink]]:
    for (number, stage), colour in zip(enumerate(structure.stages[:_MOST_STAGES]), cycle(_COLOURS)):
        label = f"Stage {number}" + (f": {goal(stage, unit)}" if stage.target is not None else "")
        if number == _MOST_STAGES - 1 < len(structure.stages) - 1:
            label += " (later stages are not drawn)"
        yield stage, Ink(label, colour, 1.2, layer=8)


def unit_load(stage: Stage) -> list[NodeLoad]:
    """What pushes in a stage that has a target and no loads, pointing the way that it first goes."""
    if stage.target is None or stage.node is None or stage.direction is None:
        return []
    sense = (-1 if stage.direction.startswith("-") else 1) * (np.sign(np.atleast_1d(stage.target)[0]) or 1)
    return [NodeLoad.model_validate({"node": stage.node, stage.direction.lstrip("+-"): float(sense)})]
