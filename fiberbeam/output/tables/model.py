"""A model's size, sections, supports and stages in words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from fiberbeam.inputs.us_notation import bar_name
from fiberbeam.model.directions import IN_SPACE, is_rotation
from fiberbeam.model.forms.detailing import GRAVITY
from fiberbeam.model.load_places import total
from fiberbeam.model.loads import MemberLoad
from fiberbeam.model.model import Model, combination_of
from fiberbeam.model.places import levels_in_words, part_name
from fiberbeam.model.stages import Stage
from fiberbeam.model.structure import Structure
from fiberbeam.model.supports import NodeSpring, RotationalSpring, Spring, Support, Way, is_free
from fiberbeam.output.tables.takedown import takedown_lines
from fiberbeam.output.tables.units import Unit, system
from fiberbeam.results.summaries import CheckSummary
from fiberbeam.rounding import ROUNDING, without_noise
from fiberbeam.sections import outline
from fiberbeam.sections.reinforcement import Stirrups
from fiberbeam.sections.shapes import Circle, Section, Shape
from fiberbeam.sections.slab import Slab
from fiberbeam.sections.steel import Box, ISection, Tube
from fiberbeam.sections.wall import Wall, WallBars

Units = Mapping[str, Unit]
_MOST_LISTED = 12


def figure(value: float, unit: Unit) -> str:
    return f"{float(f'{value / unit.size:.4g}'):z.10g}"


def amount(value: float, unit: Unit) -> str:
    return f"{figure(value, unit)} {unit.symbol}"


def bar_size(diameter: float, unit: Units) -> str:
    return bar_name(diameter) or f"Ø{figure(diameter, unit['length'])}"


def report(model: Model, structure: Structure, summary: CheckSummary, units: str) -> str:
    unit = system(units)
    sizes = np.ptp(np.array(list(structure.nodes.values())), axis=0)
    ways = zip(sizes, ("wide", "high", "deep"), strict=False)
    extent = [f"{amount(size, unit['span'])} {way}" for size, way in ways if size]
    mesh = _counts({key: summary[key] for key in ("elements", "sections", "fibers", "unknowns")})
    parts = _counts({key: summary[key] for key in ("nodes", "members", "joints")})
    alike: dict[str, list[str]] = {}
    for node, support in structure.supports.items():
        alike.setdefault(_support(support, unit), []).append(node)
    stages = [f"{n}: {_stage(stage, structure, unit)}" for n, stage in enumerate(structure.stages)]
    weight = "in the loads below" if structure.carries_own_weight else "goes on first"
    mass = amount(sum(model.masses.values()), unit["mass"])
    sections = dict.fromkeys(given_section(structure, name) for name in used_sections(structure))
    rows = {
        "Structure": [", ".join([*extent, parts])],
        "Parts": [_parts(structure)] if model.building else [],
        "Mesh": [f"{mesh} in half the beam, by the iterative method" if summary["elements"] is None else mesh],
        "Sections": [f"{name}: {_section(model.sections[name], unit)}" for name in sections],
        "Slabs": list(_slabs(model, structure, unit)),
        "Supports": [f"{some(nodes)}: {words}" for words, nodes in alike.items()],
        "Springs": [
            f"{name}, from {' to '.join(one.nodes)}: {_support(one, unit)}" for name, one in structure.springs.items()
        ],
        "Self-weight": [weight if model.self_weight else "left out"],
        "Masses": [f"{mass} at {some(list(model.masses))}"] if model.masses else [],
        "Combination": [f"{name}, of {len(model.combinations)}"] if (name := combination_of(model)) else [],
        "Stages": stages,
        "Take-down": list(takedown_lines(summary["takedown"], unit["force"])) if "takedown" in summary else [],
    }
    return "\n".join(f"{'' if n else name:13}{line}" for name, lines in rows.items() for n, line in enumerate(lines))


def _parts(structure: Structure) -> str:
    """As they are drawn: a beam that others cut is one, and so is a wall's storey."""
    names = {"columns": set[object](), "beams": set[object](), "walls": set[object]()}
    for name, role in structure.roles.items():
        if role.kind != "spandrel":
            names[f"{role.kind}s"].add((part_name(name), role.level))
    counts = {kind: len(own) for kind, own in names.items()} | {"panels": len(structure.panels)}
    return f"{_counts(counts)}, in {_counts({'storeys': len(structure.heights) - 1})}"


def _slabs(model: Model, structure: Structure, unit: Units) -> Iterator[str]:
    for name, slab in model.slabs.items():
        if panels := [panel for panel in structure.panels.values() if panel.slab == name]:
            x, z = (
                100 * sum(bars.area_per_width for bars in slab.layers_at(way, 0.0)) / slab.thickness for way in "xz"
            )
            counts = {"panels": len(panels)}
            where = f" at {levels_in_words(panel.level for panel in panels)}" if model.building else ""
            thickness = amount(slab.thickness, unit["length"])
            yield f"{name}: {thickness}, bars {x:.2f} % along x and {z:.2f} % along z, {_counts(counts)}{where}"
            yield from (f"  {line}" for line in at_columns(slab, unit))


def at_columns(slab: Slab, unit: Units) -> Iterator[str]:
    """A line for what it has at every column, and one for each entry of its `columns`."""
    for pattern, own in (("columns", slab), *slab.columns.items()):
        told = [links_in_words(own.links.model_dump(), unit)] if own.links else []
        if own.integrity:
            told.append(integrity_in_words(own.integrity.model_dump(), unit))
        if own.drop:
            told.append(f"drop {_rectangle(own.drop.size, unit)}, {amount(own.drop.thickness, unit['length'])} thick")
        if own.capital:
            told.append(f"capital {_rectangle(own.capital, unit)}")
        if told:
            yield f"At {pattern}: {'; '.join(told)}"


def links_in_words(links: Mapping[str, Any], unit: Units) -> str:
    size, spacing = bar_size(links["diameter"], unit), amount(links["spacing"], unit["length"])
    return f"{_counts({'rings': links['rings']})} of {links['legs']} {size} {links['form']} every {spacing}"


def integrity_in_words(bars: Mapping[str, Any], unit: Units) -> str:
    return f"{bars['count']} {bar_size(bars['diameter'], unit)} through the column each way"


def _rectangle(size: tuple[float, float], unit: Units) -> str:
    return f"{figure(size[0], unit['span'])} x {amount(size[1], unit['span'])}"


def used_sections(structure: Structure) -> list[str]:
    uses = ([member.section, *(part.section for part in member.segments)] for member in structure.members.values())
    return list(dict.fromkeys(name for names in uses for name in names))


def given_section(structure: Structure, name: str) -> str:
    """The model's own name for a section. The structure adds its length to that of a wall's leg."""
    return name.rpartition(":")[0] if name in structure.sections else name


def _counts(counts: Mapping[str, int | None]) -> str:
    return ", ".join(f"{count:,} {key[:-1] if count == 1 else key}" for key, count in counts.items() if count)


def some(names: Sequence[str], most: int = _MOST_LISTED) -> str:
    more = len(names) - most
    return ", ".join(names[:most]) + (f" and {more} more" if more > 0 else "")


def dimensions(section: Section, unit: Units) -> str:
    if not section.shapes():
        return f"elastic, {amount(outline.area(section.outline()), unit['area'])}"
    if isinstance(section, Circle | Tube):
        return f"{amount(section.diameter, unit['length'])} across"
    if isinstance(section, Wall):
        long = f", {amount(section.length, unit['length'])} long" if section.length else ""
        return f"wall, {amount(section.thickness, unit['length'])} thick{long}"
    width, height = np.ptp(section.outline(), axis=0)
    return f"{figure(width, unit['length'])} x {amount(height, unit['length'])}"


def wall_steel(wall: Wall, unit: Units) -> tuple[list[str], list[str]]:
    """Its upright bars, and then its horizontal bars and hoops."""
    upright, level, length = [], [], unit["length"]

    def spaced(bars: WallBars | Stirrups) -> str:
        return f"{bar_size(bars.diameter, unit)} at {amount(bars.spacing, length)}"

    if wall.vertical:
        upright.append(f"vertical {spaced(wall.vertical)}")
    if wall.horizontal:
        level.append(f"horizontal {spaced(wall.horizontal)}")
    if wall.bars:
        upright.append(f"bars {amount(sum(bars.total_area() for bars in wall.bars), unit['area'])}")
    if ends := wall.ends:
        size = f"{figure(ends.width or wall.thickness, length)} x {amount(ends.length, length)}"
        bars = f" with {ends.bars.count} {bar_size(ends.bars.diameter, unit)}" if ends.bars else ""
        upright.append(f"{'ends' if ends.at == 'both' else f'{ends.at} end'} {size}{bars}")
        if ends.hoops:
            level.append(f"hoops {spaced(ends.hoops)}")
    return upright, level


def _section(section: Section, unit: Units) -> str:
    if not section.shapes():
        return dimensions(section, unit)
    if isinstance(section, Wall):
        upright, level = wall_steel(section, unit)
        return ", ".join([dimensions(section, unit), *(upright + level or ["no bars"])])
    if not isinstance(section, Shape) or (isinstance(section, ISection | Box | Tube) and not section.bars):
        materials = " and ".join(dict.fromkeys(shape.material for shape in section.shapes().values()))
        area = amount(outline.area(section.outline()), unit["area"])
        return f"{vars(section)['type']}, {dimensions(section, unit)}, {area} of {materials}"
    steel = sum(bars.total_area() for bars in section.all_bars())
    share = 100 * steel / outline.area(section.outline())
    bars = f"bars {amount(steel, unit['area'])} ({share:.2f} %)" if steel else "no bars"
    if force := sum(layer.prestress * layer.total_area() for layer in section.bars):
        bars += f", prestressed to {amount(force, unit['force'])}"
    stirrups = f"stirrups at {amount(section.stirrups.spacing, unit['length'])}" if section.stirrups else "no stirrups"
    return f"{dimensions(section, unit)}, {bars}, {stirrups}"


def _support(support: Support | NodeSpring, unit: Units) -> str:
    given: dict[str, Any] = {axis: getattr(support, axis, "free") for axis in (*IN_SPACE, "along")}
    restraints = {axis: restraint for axis, restraint in given.items() if not is_free(restraint)}
    fixed = [axis for axis, restraint in restraints.items() if restraint == "fixed"]
    parts = [f"fixed in {', '.join(fixed)}"] if fixed else []
    for axis, spring in restraints.items():
        if axis not in fixed:
            (one, first), (other, second) = ((way, _spring(spring, way, unit)) for way in spring.ways)
            parts.append(f"{axis} {first}" if first == second else f"{axis} {one} {first}, {other} {second}")
    angles = {about: getattr(support, key, 0.0) for about, key in (("z", "angle"), ("y", "plan_angle"))}
    parts += [f"turned {np.degrees(angle):.4g} deg about {about}" for about, angle in angles.items() if angle]
    return "; ".join(parts) or "free"


def _spring(spring: Spring | RotationalSpring, way: Way, unit: Units) -> str:
    """Its stiffness is that of its parts in series."""
    side, rotates = spring.side(way), isinstance(spring, RotationalSpring)
    if not (side.stiffness and side.capacity):
        return "free"
    stiffness = unit["rotational stiffness" if rotates else "stiffness"]
    words = amount(side.stiffness, stiffness) if np.isfinite(side.stiffness) else "rigid"
    words += f" after {amount(side.gap, unit['angle' if rotates else 'length'])}" if side.gap else ""
    limited = np.isfinite(side.capacity)
    return words + (f" up to {amount(side.capacity, unit['moment' if rotates else 'force'])}" if limited else "")


def goal(stage: Stage, unit: Units) -> str:
    """Where a stage that has a target ends."""
    assert stage.target is not None
    rotates = is_rotation(stage.direction) and not stage.gauge
    own = unit[("angle" if rotates else "length") if stage.moves_a_node else ("moment" if rotates else "force")]
    targets, gauge = np.atleast_1d(stage.target), "a gauge " if stage.gauge else ""
    if targets.size == 1:
        return f"{gauge}to {amount(targets[0], own)}"
    return f"{gauge}through {targets.size} targets, {figure(targets.min(), own)} to {amount(targets.max(), own)}"


def _stage(stage: Stage, structure: Structure, unit: Units) -> str:
    return f"{stage.control.replace('_', '-')} control; {'; '.join(_doings(stage, structure, unit))}"


def _doings(stage: Stage, structure: Structure, unit: Units) -> Iterator[str]:
    if stage.remove:
        yield f"removes {some(stage.remove)}"
    for ground in stage.grounds:
        times, values = ground.readings()
        source, peak = f" from {ground.source}" if ground.source else "", max(map(abs, values)) / GRAVITY
        yield f"ground along {ground.direction}{source}, up to {peak:.3g} g for {times[-1]:.4g} s"
    if stage.strains:
        yield f"imposes strain on {some(list(dict.fromkeys(load.member for load in stage.strains)))}"
    for load in stage.settlements[:_MOST_LISTED]:
        moves = [(way, size) for way, size in zip(IN_SPACE, load.movement, strict=True) if size]
        words = (f"{amount(size, unit['angle' if is_rotation(way) else 'length'])} in {way}" for way, size in moves)
        yield f"moves support {load.support} by {' and '.join(words) or 'nothing'}"
    if stage.series:
        times, values = stage.series.readings()
        yield f"factors from {min(values):.4g} to {max(values):.4g} for {times[-1]:.4g} s"
    count = len(stage.loads) - len(stage.settlements)
    loads = f"{count} load{'s' if count > 1 else ''}"
    if stage.target is not None:
        yield f"node {stage.node} along {stage.direction}, {goal(stage, unit)}"
        if stage.loads:
            yield f"scales {loads}"
        return
    if any(isinstance(load, MemberLoad) and load.member not in structure.members for load in stage.loads):
        yield loads  # Only the mesh knows how long a slab's strip is.
    elif count:
        forces = np.array([total(structure, load) for load in stage.loads])
        totals = without_noise(forces.sum(axis=0), ROUNDING * np.abs(forces).max())
        sums = [f"{amount(size, unit['force'])} along {ax}" for ax, size in zip("xyz", totals, strict=True) if size]
        yield f"{loads}, in all {' and '.join(sums)}" if sums else loads
    if stage.node:
        yield f"watches node {stage.node} along {stage.direction}"
