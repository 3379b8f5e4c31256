"""Loads that nothing resists, displacements that nothing follows, and members that nothing holds."""

from collections.abc import Collection, Iterator

import numpy as np

from fiberbeam.model.checks.connected import connected
from fiberbeam.model.directions import IN_SPACE, is_rotation
from fiberbeam.model.loads import NodeLoad
from fiberbeam.model.stages import Stage
from fiberbeam.model.structure import Structure
from fiberbeam.model.vectors import Vector

_CANCELLED = 1e-9  # Of the greatest load that a node has had.
_MOST_NAMED = 5


def unresisted(structure: Structure) -> Iterator[str]:
    """A mistake for each. A mechanism that a removal leaves is not one: that is a collapse."""
    removed: set[str] = set()
    used = {node for spring in structure.springs.values() for node in spring.nodes}
    for index, stage in enumerate(structure.stages):
        removed.update(stage.remove)
        place = "removal.column" if structure.loss else f"stages[{index}]"
        loose = _disconnected(structure, removed) if stage.remove else []
        if loose and not (structure.loss and _has_a_floor(structure, loose)):
            named = ", ".join(map(repr, loose[:_MOST_NAMED])) + (" and others" if loose[_MOST_NAMED:] else "")
            yield f"{place}: nothing joins {named} to a support any more; remove that too, or keep a member"
            return
        yield from _on_pins(structure, stage, removed, place)
        used |= {load.node for load in stage.loads if isinstance(load, NodeLoad)}
        used |= {node for node, _ in _controlled(stage)}
        bare = sorted(node for node in used if removed and _is_bare(structure, node, removed))
        if bare and (mistakes := list(_on_bare_nodes(structure, index, bare, place))):
            yield from mistakes
            return


def _is_bare(structure: Structure, node: str, removed: set[str]) -> bool:
    is_tied = node in structure.floor_nodes or node in structure.links or node in structure.links.values()
    return node in structure.nodes and not is_tied and removed.issuperset(structure.meeting[node])


def _has_a_floor(structure: Structure, members: list[str]) -> bool:
    """A floor that loses all its columns has collapsed, and that is the answer to their loss."""
    return any(name not in structure.roles or structure.roles[name].kind == "beam" for name in members)


def _disconnected(structure: Structure, removed: Collection[str]) -> list[str]:
    """The members and floors with no path to the ground, while others have one. If none has, all has collapsed."""
    number = {node: n for n, node in enumerate(structure.nodes, start=1)}  # The ground is 0.
    left: dict[str, tuple[str, ...]] = {
        name: one.nodes for name, one in structure.members.items() if name not in removed
    }
    left |= {floor.panels[0]: structure.joined_by(floor) for floor in structure.floors}
    pairs = [(0, number[node]) for node, one in structure.supports.items() if one.restraints(structure.directions)]
    joined = [*left.values(), *(spring.nodes for spring in structure.springs.values())]
    joined += [link for link in structure.links.items() if link[0] in number]  # The others are a slab's own nodes.
    pairs += [(number[first], number[other]) for first, *others in joined for other in others]
    piece = connected(1 + len(number), pairs)
    loose = [name for name, nodes in left.items() if piece[number[nodes[0]]] != piece[0]]
    return loose if len(loose) < len(left) else []


def _controlled(stage: Stage) -> list[tuple[str, str]]:
    """The nodes and axes whose displacements a stage controls or watches."""
    ways = [(term.node, term.direction) for term in stage.gauge]
    ways += [(stage.node, stage.direction)] if stage.node and stage.direction else []
    return [(node, direction.lstrip("-")) for node, direction in ways]


def _on_pins(structure: Structure, stage: Stage, removed: Collection[str], place: str) -> Iterator[str]:
    def is_pin(node: str, axis: str) -> bool:
        support = structure.supports.get(node)
        if not is_rotation(axis) or structure.is_restrained(node, axis) or (support and any(support.offset)):
            return False
        if node in structure.floor_nodes or node not in structure.nodes:
            return False
        left = [structure.members[name] for name in structure.meeting[node] if name not in removed]
        return bool(left) and not any(member.turns(node) for member in left)

    why = "because every member is released at node {!r}; leave the one that is to turn without a release"
    for load in stage.loads:
        for axis in structure.directions:
            if isinstance(load, NodeLoad) and getattr(load, axis) and is_pin(load.node, axis):
                yield f"{place}.loads: nothing resists the load in {axis}, {why.format(load.node)}"
    pushed = (stage.moves_a_node and not stage.gauge) or (stage.target is not None and not stage.loads)
    for node, axis in _controlled(stage)[: None if pushed else len(stage.gauge)]:
        if is_pin(node, axis):
            yield f"{place}: nothing follows the movement in {axis}, {why.format(node)}"


def _on_bare_nodes(structure: Structure, index: int, bare: list[str], place: str) -> Iterator[str]:
    """`bare` nodes have no member left, so they can move in any way that their supports and springs allow."""
    held = _restraints(structure, bare).T

    def unbalanced(load: np.ndarray) -> np.ndarray:
        """The part of a load that no forces in the restraints can balance."""
        return np.abs(load - np.reshape(held @ np.linalg.lstsq(held, load.ravel())[0], load.shape))

    why = "because every member at node {!r} has been removed"
    for load in _loads_left_on(structure, index, bare):
        if (left := unbalanced(load)).max() > _CANCELLED:
            node, axis = np.unravel_index((left * np.abs(load)).argmax(), load.shape)
            yield (
                f"{place}: nothing resists the load in {IN_SPACE[axis]}, {why.format(bare[node])}; put the load on a "
                "member, with which it then goes, or keep a member"
            )
            return
    for name, way in _controlled(structure.stages[index]):
        if unbalanced(np.outer(np.equal(bare, name), np.equal(IN_SPACE, way)).astype(float)).max() > _CANCELLED:
            fix = "use another node, or keep a member"
            yield f"{place}: nothing follows the movement in {way}, {why.format(name)}; {fix}"


def _restraints(structure: Structure, bare: list[str]) -> np.ndarray:
    """A row for each restraint of a support or a spring: its share of each of the `bare` nodes' six displacements."""
    rows = [np.zeros((len(bare), 6))]

    def restrain(*terms: tuple[str, np.ndarray]) -> None:
        rows.append(np.zeros((len(bare), 6)))
        for node, cosines in terms:
            if node in bare:
                rows[-1][bare.index(node)] = cosines

    for node in structure.supports.keys() & bare:
        support = structure.supports[node]
        for cosines in support.restraints(structure.directions).values():
            moment = Vector(*support.offset).cross(Vector(*cosines[:3]))
            restrain((node, np.add(cosines, (0, 0, 0, *moment))))
    for spring in structure.springs.values():
        for cosines in spring.restraints(structure.places).values() if set(spring.nodes) & set(bare) else ():
            restrain((spring.nodes[0], -np.array(cosines)), (spring.nodes[1], np.array(cosines)))
    return np.reshape(rows, (len(rows), -1))


def _loads_left_on(structure: Structure, index: int, bare: list[str]) -> Iterator[np.ndarray]:
    """The loads on the `bare` nodes in a stage, as [node, direction], each scaled so that its greatest is one.

    Those that go on as given are summed, so that one can take another off. The others' factors are not yet known.
    """
    as_given, scaled, greatest = np.zeros((len(bare), 6)), [], np.zeros((len(bare), 6))
    for number, stage in enumerate(structure.stages[: index + 1]):
        own = np.zeros((len(bare), 6))
        for load in stage.loads:
            if isinstance(load, NodeLoad) and load.node in bare:
                own[bare.index(load.node)] += [getattr(load, axis) for axis in IN_SPACE]
        if not stage.loads and stage.target is not None and stage.node in bare and stage.direction:
            own[bare.index(stage.node), IN_SPACE.index(stage.direction.lstrip("-"))] = 1.0
        greatest = np.maximum(greatest, np.abs(own))
        if stage.target is None and not stage.series:
            as_given += own
        elif number == index or not _ends_unloaded(stage):
            scaled.append(own)
    for loads in (np.where(np.abs(as_given) > _CANCELLED * greatest, as_given, 0.0), *scaled):
        if loads.any():
            yield loads / np.abs(loads).max()


def _ends_unloaded(stage: Stage) -> bool:
    if stage.series:
        return stage.series.readings()[1][-1] == 0
    return not stage.moves_a_node and bool(np.ravel(stage.target or 0.0)[-1] == 0)
