"""Values that are allowed, but are more likely a mistake in units than what was meant.

Each range is wide enough for small-scale specimens and for bridge girders. Elastic members may be of any size, since
benchmarks are often written without units, so only their proportions are looked at.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

import numpy as np

from fiberbeam.inputs.bare_numbers import SYSTEM, SYSTEMS, meaning, reading, reworded
from fiberbeam.materials.concrete import aggregate_of
from fiberbeam.materials.law import Material, Setting
from fiberbeam.model.directions import IN_SPACE, is_rotation
from fiberbeam.model.doubts.idle import idle_keys
from fiberbeam.model.doubts.neighbours import doubts
from fiberbeam.model.forms.detailing import GRAVITY
from fiberbeam.model.forms.parts import BuildingFloor, Patch
from fiberbeam.model.loads import NodeLoad
from fiberbeam.model.model import Model, grid_of
from fiberbeam.model.stages import Stage
from fiberbeam.model.structure import directions_of
from fiberbeam.model.supports import RotationalSpring, Spring, Support
from fiberbeam.sections.crowding import crowding
from fiberbeam.sections.reinforcement import SpacedBars
from fiberbeam.sections.shapes import ElasticSection, Section, Shape
from fiberbeam.sections.slab import Slab
from fiberbeam.sections.slab_column import SlabColumn
from fiberbeam.sections.wall import Wall

_CONCRETE_MODULUS = 30000.0  # Near enough for any concrete, when the question is a factor of a thousand.
# For each key: its least and greatest usual value in MPa, and the unit that a value below or above was probably in.
_CONCRETE = {"fc": (9.0, 250.0, "ksi", "kgf/cm^2"), "E": (6000.0, 1e5, "ksi", "kgf/cm^2")}
_STEEL = {"fy": (130.0, 2300.0, "ksi", "kgf/cm^2"), "E": (35000.0, 7e5, "ksi", "kgf/cm^2")}
_SOFTEST = 5e-4  # Of the member's own stiffness. A softer spring holds nothing.
_MOST_SLENDER = 300
_WIDEST_IN_A_WALL = 920.0  # Twice the 18 in that ACI 318 allows between its bars.
_LIGHTEST_FLOOR, _HEAVIEST_FLOOR = 3e-5, 0.2
_SURELY_NEWTONS = 3000.0  # A force of so many newtons or more is taken to be meant.


def warnings(model: Model) -> list[str]:
    """One line for each implausible value: its key, why it is odd, and how to write what was probably meant."""
    with reading(model.units):
        found = [line for name, material in model.materials.items() for line in _material(name, material)]
        for name, section in model.sections.items():
            for place, one in section.shapes().items() or [("", section)]:
                place = f"sections.{name}{place}"
                odd = list(_wall(place, one, model) if isinstance(one, Wall) else _section(place, one))
                crowded = crowding(one) if isinstance(one, Shape) else ()
                found += odd or (place + line for line in crowded)
            found += _light_steel(f"sections.{name}", section, model)
        found += (line for index, stage in enumerate(model.stages) for line in _ground(f"stages[{index}]", stage))
        found += (line for name, slab in model.slabs.items() for line in _slab(f"slabs.{name}", slab))
        found += _beam(model) if model.beam else _frame(model) if grid_of(model) else _general(model)
        found += _panel(model)
    found += idle_keys(model)
    found += _no_side_inertia(model)
    places = {line.partition(":")[0] for line in found}
    found += (line for line in doubts(model) if line.partition(":")[0] not in places)
    return list(dict.fromkeys(found))


def _no_side_inertia(model: Model) -> Iterator[str]:
    if directions_of(model.nodes) == IN_SPACE:
        used = {member.section for member in model.members.values()}
        for name, section in model.sections.items():
            if name in used and isinstance(section, ElasticSection) and not section.inertia_side:
                yield f"sections.{name}: it is taken to be as stiff sideways as up and down; give inertia_side"


def _odd(place: str, value: float, unit: str, why: str, meant: str, kind: str = "") -> str:
    """`unit` is the bare one in SI. `kind` tells apart the quantities that share it."""
    if (system := SYSTEM.get()) != "si":
        kind = kind or next((key for key, own in SYSTEMS["si"].items() if own.symbol == unit), "")
    if system == "si" or not kind:
        return f"{place}: {value:g} {unit} {why}. Bare numbers are {unit}; write any other, as in '{value:g} {meant}'"
    bare, why = SYSTEMS[system][kind], reworded(why, system)
    return f"{place}: {value / bare.size:g} {bare.symbol} {why}. {meaning(bare)}; write any other unit with the number"


def _assumed_by_grade(name: str, material: Material) -> Iterator[str]:
    """A standard gives only least values, and these two decide when a bar breaks."""
    keys = vars(material)
    units = {"fu": " MPa", "eps_u": ""}
    left_out = {key: unit for key, unit in units.items() if keys.get(key) and key not in material.model_fields_set}
    if keys.get("grade") and left_out:
        values = " and ".join(f"{key} = {keys[key]:.5g}{unit}" for key, unit in left_out.items())
        yield f"materials.{name}: {keys['grade']!r} is assumed to have {values}; give tested values if you can"


def _material(name: str, material: Material) -> Iterator[str]:
    yield from _assumed_by_grade(name, material)
    keys = vars(material)
    if 0 < (stones := aggregate_of(material)) < 1.9:
        yield _odd(f"materials.{name}.aggregate", stones, "mm", "is as fine as sand", "m" if stones < 0.1 else "in")
    what, ranges = ("concrete", _CONCRETE) if "fc" in keys else ("reinforcement", _STEEL if "fy" in keys else {})
    for key, (least, most, below, above) in ranges.items():
        if (value := keys.get(key)) and not least <= value <= most:
            size, meant = ("low", below) if value < least else ("high", above)
            yield _odd(f"materials.{name}.{key}", value, "MPa", f"is very {size} for {what}", meant)


def _light_steel(place: str, section: Section, model: Model) -> Iterator[str]:
    as_concrete = isinstance(section, Shape) and section.density and "density" not in section.model_fields_set
    if model.self_weight and as_concrete and "fy" in vars(model.materials[vars(section)["material"]]):
        yield f"{place}.density: the default is that of concrete; for steel, write '7850 kg/m^3'"


def _size(section: Section) -> tuple[float, float]:
    """Width and height; of the box round the section, if it is no rectangle."""
    keys = vars(section)
    if isinstance(section, ElasticSection):
        height = math.sqrt(12 * section.inertia / section.area)
        return section.area / height, height
    if "height" not in keys and "diameter" not in keys:
        across, up = zip(*section.outline().tolist(), strict=True)
        return max(across) - min(across), max(up) - min(up)
    return keys.get("width") or keys["diameter"], keys.get("height") or keys["diameter"]


def _section(place: str, section: Section) -> Iterator[str]:
    if isinstance(section, ElasticSection):
        if section.E < 250 and section.area > 1000:
            yield _odd(f"{place}.E", section.E, "MPa", "is softer than any structural material", "GPa")
        if section.area > 1000 and section.inertia < 10:
            yield _odd(f"{place}.inertia", section.inertia, "mm^4", "is very small for that area", "m^4")
    if not isinstance(section, Shape) or not section.all_bars():
        return
    width, height = _size(section)
    for word, size in (("wide", width), ("deep", height)):
        if not 25 <= size <= 30000:
            yield _odd(place, size, "mm", f"{word} is no size for reinforced concrete", "m" if size < 5 else "in")
            return
    yield from _reinforcement(place, section)


def _reinforcement(place: str, section: Shape) -> Iterator[str]:
    width, height = _size(section)
    for index, bars in enumerate(section.bars):
        if bars.diameter and bars.diameter < 1.9:
            meant = "m" if bars.diameter < 0.1 else "in"
            yield _odd(f"{place}.bars[{index}].diameter", bars.diameter, "mm", "is thinner than any bar", meant)
        elif bars.area and bars.area < 2e-4 * min(width * height, 1e5):
            yield _odd(f"{place}.bars[{index}].area", bars.area, "mm^2", "is almost no steel", "cm^2")
        if 0 < bars.depth < min(3.0, height / 100):
            yield _odd(f"{place}.bars[{index}].depth", bars.depth, "mm", "leaves the bars no cover", "m")
    for cage in section._cages()[:1]:
        if (diameter := cage.hoops.diameter) < 0.9:
            meant = "m" if diameter < 0.1 else "in"
            yield _odd(".".join((place, *cage.key, "diameter")), diameter, "mm", "is thinner than any bar", meant)


def _wall(place: str, wall: Wall, model: Model) -> Iterator[str]:
    if not wall.all_bars() and not model.materials[wall.material].law(Setting()).carries_tension:
        yield f"{place}: it has no upright bars, so it holds no tension once it cracks, and its shear is not checked"
    if not wall._steels():
        return
    if not 20 <= wall.thickness <= 5000:
        meant = "m" if wall.thickness < 2 else "in"
        yield _odd(f"{place}.thickness", wall.thickness, "mm", "is no thickness for a wall", meant)
        return
    for key, length in (("length", wall.length), ("ends.length", wall.ends and wall.ends.length)):
        if length and length < wall.thickness / 4:
            why = f"is very short for a wall {wall.thickness:g} mm thick"
            yield _odd(f"{place}.{key}", length, "mm", why, "m" if length < 20 else "in")
    for key, bars in (("vertical", wall.vertical), ("horizontal", wall.horizontal)):
        if bars and bars.spacing > _WIDEST_IN_A_WALL:
            yield f"{place}.{key}.spacing: {bars.spacing:g} mm is over twice what codes allow; check it"
        yield from _spaced_bars(f"{place}.{key}", bars) if bars else ()
    if wall.ends and (own := wall.ends.bars) and own.diameter < 1.9:
        yield _odd(f"{place}.ends.bars.diameter", own.diameter, "mm", "is thinner than any bar", "in")
    if any(not cage.shape.bars for cage in wall._cages()):
        yield f"{place}.ends.hoops: no bars lie inside them; give ends.bars"
    yield from _reinforcement(place, wall)


def _length(place: str, length: float, section: Section) -> Iterator[str]:
    height = section._span_depth()
    if length < height / 10:
        yield _odd(place, length, "mm", f"is far shorter than the section is deep ({height:g} mm)", "m", "span")
    elif isinstance(section, Shape) and section.bars and length > _MOST_SLENDER * height:
        yield f"{place}: {length:g} mm is over {_MOST_SLENDER} times the section's depth of {height:g} mm; check both"


def _spring(place: str, spring: Any, section: Section, length: float) -> Iterator[str]:
    if not isinstance(spring, Spring | RotationalSpring) or not isinstance(section, Shape):
        return
    (width, height), rotational = _size(section), isinstance(spring, RotationalSpring)
    own = _CONCRETE_MODULUS * width * height / length * (height**2 / 12 if rotational else 1.0)
    unit, meant = ("N*mm/rad", "kN*m/rad") if rotational else ("N/mm", "kN/mm")
    for key, value in (("stiffness", spring.stiffness), ("slip_stiffness", spring.slip_stiffness)):
        if value and value < _SOFTEST * own * (1 if rotational else 4):
            kind = "rotational stiffness" if rotational else "stiffness"
            why = f"holds almost nothing beside the member's {own / SYSTEMS[SYSTEM.get()][kind].size:.3g}"
            yield _odd(f"{place}.{key}", value, unit, why, meant, kind)
    if spring.capacity and spring.capacity < 0.02 * width * height * (height / 10 if rotational else 1.0):
        unit, meant = ("N*mm", "kN*m") if rotational else ("N", "kN")
        yield _odd(f"{place}.capacity", spring.capacity, unit, "holds almost nothing", meant)
    if rotational and spring.gap and spring.gap > 0.2:
        yield _odd(f"{place}.gap", spring.gap, "rad", "is a very large free rotation", "deg")
    for way, side in ((way, getattr(spring, way)) for way in spring.ways):
        yield from _spring(f"{place}.{way}", side, section, length) if side else ()


def _line_load(place: str, load: float, section: Section, length: float) -> Iterator[str]:
    if load and isinstance(section, Shape) and abs(load) * length / 2 > 40 * math.prod(_size(section)):
        yield _odd(place, load, "N/mm", "is far more than the member could carry in shear", "N/m")


def _target(place: str, target: float | tuple[float, ...] | None, length: float) -> Iterator[str]:
    reach = max(target, key=abs) if isinstance(target, tuple) else target
    if reach and abs(reach) < min(1.0, length / 2000):
        yield _odd(place, reach, "mm", f"is hardly a movement for a member of {length:g} mm", "m")
    elif reach and abs(reach) > 2 * length:
        yield f"{place}: {reach:g} mm is over twice the length of {length:g} mm that must bend to it; check its unit"


def _timing(place: str, table: Any) -> Iterator[str]:
    if table.damping and table.damping > 0.4:
        yield f"{place}.damping: {table.damping:g} is {table.damping:.0%} of critical; a percentage is written '1 %'"
    for key, most in (("duration", 200.0), ("removal_time", 4.0)):
        if (value := getattr(table, key)) and value > most and not getattr(table, "follows_a_record", False):
            yield _odd(f"{place}.{key}", value, "s", "is very long for a sudden event", "ms")


def _ground(place: str, stage: Stage) -> Iterator[str]:
    for ground in stage.grounds:
        if not 0.002 < (peak := max(map(abs, ground.readings()[1])) / GRAVITY) < 20:
            yield (
                f"{place}.ground: its greatest acceleration is {peak:.3g} g, which is no earthquake. "
                f"{meaning(SYSTEMS[SYSTEM.get()]['acceleration'])}; for any other, add a key such as unit = 'g'"
            )


def _beam(model: Model) -> Iterator[str]:
    assert model.beam is not None
    beam, section = model.beam, model.sections[model.beam.section]
    if wrong := list(_length("beam.span", beam.span, section)):
        yield from wrong
        return
    for place, end in (("beam", beam), ("beam.left", beam.left), ("beam.right", beam.right)):
        if end is not None:
            yield from _spring(f"{place}.axial", end.axial, section, beam.span)
            yield from _spring(f"{place}.rotation", end.rotation, section, beam.span)
    if isinstance(section, Shape):
        for key in ("middle_stub", "end_stub", "restraint_height"):
            if 0 < (value := getattr(beam, key) or 0) < min(2.0, beam.span / 1000):
                yield _odd(f"beam.{key}", value, "mm", "is next to nothing", "m")
        yield from _line_load("beam.line_load", beam.line_load, section, beam.span)
        yield from _target("beam.target", beam.target, beam.span)


def _area_load(place: str, load: float) -> Iterator[str]:
    if load > _HEAVIEST_FLOOR:
        yield _odd(place, load, "MPa", "is far more than a floor carries", "kN/m^2", "pressure")
    elif 0 < load < _LIGHTEST_FLOOR:
        yield _odd(place, load, "MPa", "is next to no load on a floor", "ksf", "pressure")


def _slab(place: str, slab: Slab) -> Iterator[str]:
    if slab.bars and not 20 <= slab.thickness <= 5000:
        meant = "m" if slab.thickness < 2 else "in"
        yield _odd(f"{place}.thickness", slab.thickness, "mm", "is no thickness for a slab", meant)
        return
    for index, bars in enumerate(slab.bars):
        yield from _spaced_bars(f"{place}.bars[{index}]", bars)
        if bars.anchorage and bars.anchorage < 2 * bars.diameter:
            meant = "m" if bars.anchorage < 2 else "in"
            yield _odd(f"{place}.bars[{index}].anchorage", bars.anchorage, "mm", "holds next to nothing", meant)
    for key, own in slab._at_columns().items():
        yield from _at_a_column(f"{place}.{key}", own, slab.thickness)


def _at_a_column(start: str, own: SlabColumn, thickness: float) -> Iterator[str]:
    yield from _spaced_bars(f"{start}links", own.links) if own.links else ()
    if own.integrity and own.integrity.diameter < 1.9:
        yield _odd(f"{start}integrity.diameter", own.integrity.diameter, "mm", "is thinner than any bar", "in")
    if own.drop and own.drop.thickness > 5 * thickness:
        yield f"{start}drop.thickness: {own.drop.thickness:g} mm is over five times the slab's; check its unit"
    for key, size in (("capital", own.capital), ("drop.size", own.drop and own.drop.size)):
        if size and min(size) < thickness:
            why = f"is less than the slab is thick ({thickness:g} mm)"
            yield _odd(f"{start}{key}", min(size), "mm", why, "m" if min(size) < 10 else "in", "span")
        elif size and max(size) > 50 * thickness:
            yield f"{start}{key}: {max(size):g} mm is over 50 times the slab's thickness; check its unit"


def _spaced_bars(place: str, bars: SpacedBars) -> Iterator[str]:
    if bars.diameter < 1.9:
        yield _odd(f"{place}.diameter", bars.diameter, "mm", "is thinner than any bar", "in")
    elif bars.spacing < 2.5 * bars.diameter:
        yield _odd(f"{place}.spacing", bars.spacing, "mm", "leaves no room for concrete", "in")


def _panel(model: Model) -> Iterator[str]:
    if model.panel and model.slabs[model.panel.slab].bars:
        yield from _target("panel.target", model.panel.target, model.panel._shortest)


def _frame(model: Model) -> Iterator[str]:
    frame = grid_of(model)
    assert frame is not None
    form, drawn = frame.table, frame._drawing()
    lengths = (abs(end - start) for start, end in (one.line for one in drawn.beams))
    bay = min(chain(*frame.spans.values()), default=None) or max(lengths, default=2 * max(frame.storeys))
    uprights = [*(one.detail.section for one in drawn.columns), *(leg.section for leg in drawn.legs)]
    beam, column = (
        model.sections[drawn.beams[0].detail.section if drawn.beams else uprights[0]],
        model.sections[uprights[0]],
    )
    for key, bays in zip(frame.bay_keys, frame.spans.values(), strict=True):
        yield from _length(f"{form}.{key}", min(bays), beam) if bays else ()
    yield from _length(f"{form}.storeys", min(frame.storeys), column)
    for key in ("line_load", "dead", "live") if model.frame else ("line_load", "edge_load"):
        yield from _line_load(f"{form}.{key}", max(getattr(frame, key) or (0.0,)), beam, bay)
    for key in ("dead", "live") if model.building else ():
        yield from _area_load(f"building.{key}", max(getattr(frame, key) or (0.0,)))
        for name, part in model.building._parts().items() if model.building else ():
            if isinstance(part, Patch | BuildingFloor):
                yield from _area_load(f"building.{name}.{key}", float(np.max(getattr(part, key) or 0.0)))
    for key in ("lateral", "lateral_left", "lateral_right"):
        yield from _spring(f"{form}.{key}", getattr(frame, key), beam, sum(frame.spans["x"]) or bay)
    if model.removal:
        yield from _target("removal.target", model.removal.target, bay) if isinstance(beam, Shape) else ()
        yield from _timing("removal", model.removal)
    if isinstance(beam, Shape):
        yield from _small_forces(f"{form}.loads", frame.loads, beam, bay)
        for index, stage in enumerate(model.stages):
            yield from _stage(f"stages[{index}]", stage, beam, bay)


def _general(model: Model) -> Iterator[str]:
    """A model may be cut into many short members, so its overall size stands for their length."""
    if not model.members:
        return
    size = math.hypot(*(max(along) - min(along) for along in zip(*model.nodes.values(), strict=True)))
    used = [model.sections[name] for name in dict.fromkeys(member.section for member in model.members.values())]
    section = min(used, key=lambda section: (not isinstance(section, Shape), math.prod(_size(section))))
    if size < (height := section._span_depth()) / 10:
        yield _odd("nodes", size, "mm", f"across is far less than the section is deep ({height:g} mm)", "m", "span")
    elif isinstance(section, Shape) and section.all_bars():
        for name, member in model.members.items() if size > _MOST_SLENDER * height else ():
            length = math.dist(*(model.nodes[node] for node in member.nodes))
            yield from _length(f"members.{name}", length, section) if length > height else ()
        yield from _supports(model.supports, section, size)
        for index, stage in enumerate(model.stages):
            yield from _stage(f"stages[{index}]", stage, section, size)


def _supports(supports: Mapping[str, Any], section: Section, length: float) -> Iterator[str]:
    for node, support in supports.items():
        for axis in ("x", "z", "rx", "rz") if isinstance(support, Support) else ():
            yield from _spring(f"supports.{node}.{axis}", getattr(support, axis), section, length)


def _stage(place: str, stage: Stage, section: Section, length: float) -> Iterator[str]:
    yield from _timing(place, stage)
    along = not is_rotation(stage.direction)
    if stage.moves_a_node:  # Its loads are only a pattern.
        yield from _target(f"{place}.target", stage.target, length) if along and not stage.gauge else ()
    elif stage.target is None:
        yield from _small_forces(f"{place}.loads", stage.loads, section, length)
    elif along:
        force = max(stage.target, key=abs) if isinstance(stage.target, tuple) else stage.target
        yield from _small_force(f"{place}.target", force, section, length)


def _small_forces(place: str, loads: tuple[Any, ...], section: Section, length: float) -> Iterator[str]:
    points = [load for load in loads if isinstance(load, NodeLoad) or getattr(load, "at", None) is not None]
    forces = [getattr(load, axis) for load in points for axis in "xyz"]
    for index, load in enumerate(loads):
        for key in ("at", "end"):
            if 0 < (distance := getattr(load, key, None) or 0.0) < min(_size(section)[1] / 10, length / 200):
                yield _odd(f"{place}[{index}].{key}", distance, "mm", "is hardly clear of the first node", "m", "span")
    yield from _small_force(place, max(forces, key=abs, default=0.0), section, length)


def _small_force(place: str, force: float, section: Section, length: float) -> Iterator[str]:
    width, height = _size(section)
    if 0 < abs(force) < min(GRAVITY * 2.5e-9 * width * height * min(length, 6 * height), _SURELY_NEWTONS):
        yield _odd(place, force, "N", "is less than a short piece of the member weighs", "kN")
