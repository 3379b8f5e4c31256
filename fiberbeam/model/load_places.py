"""Where loads lie along their members, what they add up to, and whether they fit there."""

from collections.abc import Iterator, Mapping

from fiberbeam.model.directions import IN_SPACE
from fiberbeam.model.loads import FloorLoad, Load, MemberLoad, NodeLoad, Settlement, acts_on
from fiberbeam.model.structure import Structure
from fiberbeam.model.vectors import Vector

_ROUNDED = 1e-3  # Of the length. A sloping member's is typed to a few figures.


def reach(structure: Structure, name: str) -> tuple[float, float]:
    """The distances from a member's first node between which it can be loaded: its faces, and its rigid offsets."""
    member = structure.members[name]
    (start, end), face = structure.extent(member), structure.faces(member)[1]
    return min(start, 0.0), end + max((structure.places[member.nodes[1]] - face).dot(structure.axes(member).along), 0.0)


def stretch(structure: Structure, load: MemberLoad) -> tuple[float, float]:
    """Where a load starts and ends. For a point load, the two are the same."""
    first, last = reach(structure, load.member)
    if load.at is not None:
        return min(load.at, last), min(load.at, last)
    return first if load.start is None else load.start, last if load.end is None else min(load.end, last)


def total(structure: Structure, load: Load) -> Vector:
    """A load's whole force."""
    if isinstance(load, FloorLoad):
        return Vector(y=load.y * (load.region.area or load.region.length))
    if not isinstance(load, MemberLoad):
        return Vector(load.x, load.y, load.z) if isinstance(load, NodeLoad) else Vector()
    first, last = load.forces(structure.axes(structure.members[load.member]))
    start, end = stretch(structure, load)
    return (first + last) * ((end - start) / 2) if load.at is None else first


def centre(structure: Structure, load: Load) -> Vector:
    """Where a load's weight acts: at its node, on the line between its member's two, or in the middle of its area."""
    if isinstance(load, FloorLoad):
        middle = load.region.centroid
        return Vector(middle.x, structure.heights[structure.panels[load.panel].level], middle.y)
    if not isinstance(load, MemberLoad):
        return structure.places[acts_on(load)[1]]
    member, share = structure.members[load.member], 0.5
    first, last = (force.y for force in load.forces(structure.axes(member)))
    if not load.is_even and first + last:
        start, end = stretch(structure, load)
        share = (start + (end - start) * (first + 2 * last) / (3 * (first + last))) / structure.length(load.member)
    return structure.places[member.nodes[0]] * (1 - share) + structure.places[member.nodes[1]] * share


def places_of(structure: Structure, keys: tuple[str, ...] = ("at",)) -> dict[str, tuple[float, ...]]:
    """For each member that has any, the values that the stages' loads give these keys, in order."""
    found: dict[str, set[float]] = {}
    for load in (load for stage in structure.stages for load in stage.loads if isinstance(load, MemberLoad)):
        for place in (place for key in keys if (place := getattr(load, key)) is not None):
            found.setdefault(load.member, set()).add(place)
    return {name: tuple(sorted(places)) for name, places in found.items()}


def point_loads(structure: Structure) -> dict[str, list[float]]:
    """The places of those that are clear of their members' faces, and of each other."""
    found: dict[str, list[float]] = {}
    for name, places in places_of(structure).items():
        if name not in structure.members:
            continue
        start, end = structure.extent(structure.members[name])
        close, own = _ROUNDED * (end - start), found.setdefault(name, [])
        for place in places:
            if (own[-1] if own else start) + close < place < end - close:
                own.append(place)
    return found


def misplaced(structure: Structure, lists: Mapping[str, tuple[Load, ...]]) -> Iterator[str]:
    """A mistake for each load that does not fit. `lists` of loads are named by their places in the file."""
    for key, loads in lists.items():
        for index, load in enumerate(loads):
            if isinstance(load, Settlement):
                yield from _unrestrained(structure, load, f"{key}[{index}]")
            elif isinstance(load, MemberLoad) and not load.is_even and load.member in structure.members:
                yield from _off_its_member(structure, load, f"{key}[{index}]")


def _off_its_member(structure: Structure, load: MemberLoad, place: str) -> Iterator[str]:
    last, faces = reach(structure, load.member)[1], structure.extent(structure.members[load.member])
    for key, most in (("at", last * (1 + _ROUNDED)), ("end", last * (1 + _ROUNDED)), ("start", last * (1 - 1e-9))):
        if (distance := getattr(load, key) or 0.0) > most:
            yield f"{place}.{key}: member {load.member!r} is {last:g} mm long, so {distance:g} mm is off it; lessen it"
            return
    start, end = stretch(structure, load)
    if (load.strain or load.curvature) and (end <= faces[0] or start >= faces[1]):
        yield f"{place}: a rigid offset cannot strain; let the stretch reach the flexible part of the member"


def _unrestrained(structure: Structure, load: Settlement, place: str) -> Iterator[str]:
    support = structure.supports[load.support]
    for key, value in zip(IN_SPACE, load.movement, strict=True):
        if value and not support.holds(key):
            yield (
                f"{place}.{key}: support {load.support!r} is free in {key}, so the node would not follow; "
                "hold it in that direction"
            )
