"""The structure in a saved result. The file lists a slab's nodes among the nodes, and its strips among the members."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from itertools import groupby
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from fiberbeam.mesh.floors.floor import FloorMesh, Strip
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.joints import Joint
from fiberbeam.model.loads import read_load
from fiberbeam.model.members import Member
from fiberbeam.model.places import Floor, FloorPanel, GridPlace
from fiberbeam.model.records import Grounds, TimeSeries
from fiberbeam.model.stages import Gauge, Stage
from fiberbeam.model.structure import Loss, Structure
from fiberbeam.model.supports import NodeSpring, Support
from fiberbeam.model.vectors import Point


def describe_structure(mesh: Mesh) -> dict[str, Any]:
    structure = mesh.framework
    stored = {key: getattr(structure, key) for key in ("nodes", "thrust_at", "carries_own_weight", "masses")}
    stored |= {"loads_have_mass": structure.loads_have_mass, "weight_factor": structure.weight_factor}
    for key in ("members", "joints", "supports", "springs"):
        stored[key] = {name: spec.model_dump() for name, spec in getattr(structure, key).items()}
    return stored | {
        "stages": [stage.model_dump() for stage in structure.stages],
        "loss": structure.loss and asdict(structure.loss),
        "grid": {name: list(place) for name, place in structure.grid.items()},
        "panels": {name: list(panel) for name, panel in structure.panels.items()},
        "strips": {
            name: [strip.panel, strip.direction, strip.width, strip.hinge]
            for floor in mesh.floors
            for name, strip in floor.strips.items()
        },
        "through": {beam: list(nodes) for floor in mesh.floors for beam, nodes in floor.on_beams.items()},
    }


def restore_structure(
    stored: Mapping[str, Any], elements: Mapping[str, range]
) -> tuple[Structure, tuple[FloorMesh, ...]]:
    """The structure and the mesh of its floors. `elements` has those of each member and strip."""
    nodes = {name: tuple(map(float, point)) for name, point in stored["nodes"].items()}
    members = {name: Member.model_validate(table) for name, table in stored["members"].items()}
    strips = {name: _strip(members.pop(name), *row) for name, row in stored.get("strips", {}).items()}
    structure = Structure(
        nodes,
        members,
        {name: Joint.model_validate(table) for name, table in stored["joints"].items()},
        {name: Support.model_validate(table) for name, table in stored["supports"].items()},
        tuple(map(restore_stage, stored["stages"])),
        stored["thrust_at"],
        stored["loss"] and Loss(**_with_tuples(stored["loss"])),
        bool(stored["carries_own_weight"]),
        {name: GridPlace(*row) for name, row in stored.get("grid", {}).items()},
        {
            name: FloorPanel(GridPlace(*place), slab, (across, deep), coarse)
            for name, (place, slab, (across, deep), coarse) in stored.get("panels", {}).items()
        },
        springs={name: NodeSpring.model_validate(table) for name, table in stored.get("springs", {}).items()},
        masses={name: float(mass) for name, mass in stored.get("masses", {}).items()},
        weight_factor=float(stored.get("weight_factor", 1.0)),
        loads_have_mass=bool(stored.get("loads_have_mass", True)),
    )
    if not strips:
        return structure, ()
    floors, through = [], _with_tuples(stored["through"])
    for level, names in groupby(strips, lambda name: structure.panels[strips[name].panel].place.level):
        own = {name: strips[name] for name in names}
        used = {node for strip in own.values() for node in strip.nodes}
        on_beams = {beam: joined for beam, joined in through.items() if structure.grid[beam].level == level}
        numbers = np.array([element for name in own for element in elements[name]])
        places = {name: point for name, point in nodes.items() if name in used}
        floors.append(FloorMesh(level, places, own, on_beams, numbers))
    # A slab's own nodes have a colon in their names.
    described = {name: point for name, point in nodes.items() if ":" not in name or name in structure.supports}
    described_floors = tuple(_floor(structure, described, floor) for floor in floors)
    return replace(structure, nodes=described, floors=described_floors), tuple(floors)


def _strip(member: Member, *row: Any) -> Strip:
    first, second = member.offsets
    if isinstance(first, float) or isinstance(second, float):
        raise ValueError("a strip has no arms")
    return Strip(member.nodes, (first, second), *row)


def _floor(structure: Structure, nodes: Mapping[str, Point], meshed: FloorMesh) -> Floor:
    """What its mesh shows it to have been."""
    panels, strips = {}, list(meshed.strips.values())
    diagonal = np.array([strip.direction == "diagonal" for strip in strips])
    for name in dict.fromkeys(strip.panel for strip in strips):
        ends = meshed.ends[diagonal & (meshed.panels == name)].reshape(-1, 3)
        (left, _, front), (right, _, back) = ends.min(axis=0).tolist(), ends.max(axis=0).tolist()
        panels[name] = (left, right), (front, back)
    joined, slab = tuple(sorted(nodes.keys() & meshed.nodes)), str(structure.panels[strips[0].panel].slab)
    rigid_joints = any(arm[0] or arm[-1] for strip in strips for arm in strip.offsets)
    return Floor(meshed.level, slab, nodes[joined[0]][1], panels, joined, tuple(meshed.on_beams), rigid_joints)


def restore_stage(stored: Mapping[str, Any]) -> Stage:
    """Unchecked, because the program adds stages that a user may not write, such as that of self-weight."""
    loads = tuple(map(read_load, stored["loads"]))
    gauge = tuple(map(Gauge.model_validate, stored["gauge"]))
    keys: dict[str, Any] = _with_tuples(stored) | {"loads": loads, "gauge": gauge}
    keys["ground"], series = TypeAdapter(Grounds).validate_python(stored.get("ground")), stored.get("series")
    keys["series"] = series and TimeSeries.model_validate(series)
    return Stage.model_construct(**keys)


def _with_tuples(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key: tuple(value) if isinstance(value, list) else value for key, value in table.items()}
