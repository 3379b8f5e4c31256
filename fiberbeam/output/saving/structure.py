"""The structure in a saved result. The file lists a slab's nodes among the nodes, and its strips among the members."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from pydantic import TypeAdapter
lazy import shapely

from fiberbeam.mesh.floors.floor import FloorMesh, Strip
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.joints import Joint
from fiberbeam.model.loads import read_load
from fiberbeam.model.members import Member
from fiberbeam.model.places import Floor, FloorPanel, Region, Role, coordinates
from fiberbeam.model.records import Grounds, TimeSeries
from fiberbeam.model.stages import Gauge, Stage
from fiberbeam.model.structure import Loss, Structure
from fiberbeam.model.supports import NodeSpring, Support
from fiberbeam.output.saving.format_2 import from_a_grid
from fiberbeam.sections.wall import Wall


def describe_structure(mesh: Mesh) -> dict[str, Any]:
    structure = mesh.framework
    stored = {key: getattr(structure, key) for key in ("nodes", "thrust_at", "carries_own_weight", "masses")}
    stored |= {"loads_have_mass": structure.loads_have_mass, "weight_factor": structure.weight_factor}
    stored |= {"heights": structure.heights, "grid_lines": structure.grid_lines, "links": structure.links}
    for key in ("members", "joints", "supports", "springs", "sections"):
        stored[key] = {name: spec.model_dump() for name, spec in getattr(structure, key).items()}
    return stored | {
        "stages": [stage.model_dump() for stage in structure.stages],
        "loss": structure.loss and asdict(structure.loss),
        "roles": {
            name: [*role[:3], role.line and coordinates(role.line).tolist()] for name, role in structure.roles.items()
        },
        "panels": {
            name: [level, slab, region.wkb_hex, angle]
            for name, (level, slab, region, angle) in structure.panels.items()
        },
        "strips": {name: strip[2:] for floor in mesh.floors for name, strip in floor.strips.items()},
        "floors": [
            {
                "level": own.level,
                "top": own.top,
                "nodes": own.nodes,
                "walls": own.walls,
                "rigid_joints": own.rigid_joints,
            }
            | {"beams": meshed.on_beams, "cells": meshed.cells}
            for own, meshed in zip(mesh.structure.floors, mesh.floors, strict=True)
        ],
        "own_nodes": list(mesh.structure.nodes),
    }


def restore_structure(
    stored: Mapping[str, Any], elements: Mapping[str, range]
) -> tuple[Structure, tuple[FloorMesh, ...]]:
    """The structure and the mesh of its floors. `elements` has those of each member and strip."""
    stored = stored if "roles" in stored else from_a_grid(stored)
    nodes = {name: tuple(map(float, point)) for name, point in stored["nodes"].items()}
    members = {name: Member.model_validate(table) for name, table in stored["members"].items()}
    strips = {name: _strip(members.pop(name), *row) for name, row in stored["strips"].items()}
    structure = Structure(
        nodes,
        members,
        {name: Joint.model_validate(table) for name, table in stored["joints"].items()},
        {name: Support.model_validate(table) for name, table in stored["supports"].items()},
        tuple(map(restore_stage, stored["stages"])),
        stored["thrust_at"],
        stored["loss"] and Loss(**_with_tuples(stored["loss"])),
        bool(stored["carries_own_weight"]),
        {
            name: Role(kind, level, tuple(part_of), line and (complex(*line[0]), complex(*line[1])))
            for name, (kind, level, part_of, line) in stored["roles"].items()
        },
        {
            name: FloorPanel(level, slab, _region(text), angle)
            for name, (level, slab, text, angle) in stored["panels"].items()
        },
        heights=tuple(map(float, stored["heights"])),
        grid_lines=_with_tuples(stored["grid_lines"]),
        links=dict(stored["links"]),
        sections={name: Wall.model_validate(table) for name, table in stored["sections"].items()},
        springs={name: NodeSpring.model_validate(table) for name, table in stored.get("springs", {}).items()},
        masses={name: float(mass) for name, mass in stored.get("masses", {}).items()},
        weight_factor=float(stored.get("weight_factor", 1.0)),
        loads_have_mass=bool(stored.get("loads_have_mass", True)),
    )
    floors, meshes = [], []
    for floor in map(_with_tuples, stored["floors"]):
        level, on_beams = floor["level"], _with_tuples(floor["beams"])
        own = {name: strip for name, strip in strips.items() if structure.panels[strip.panel].level == level}
        used, panels = {node for strip in own.values() for node in strip.nodes}, (strip.panel for strip in own.values())
        places, numbers = {name: at for name, at in nodes.items() if name in used}, [elements[name][0] for name in own]
        meshes.append(FloorMesh(level, places, own, on_beams, np.array(numbers), list(map(tuple, floor["cells"]))))
        joins = floor["nodes"], tuple(on_beams), floor["walls"], floor["rigid_joints"]
        floors.append(Floor(level, structure.heights[level], floor["top"], tuple(dict.fromkeys(panels)), {}, *joins))
    return replace(structure, nodes={name: nodes[name] for name in stored["own_nodes"]}, floors=tuple(floors)), tuple(
        meshes
    )


def _region(text: str) -> Region:
    if (region := shapely.from_wkb(text, on_invalid="ignore")) is None:
        raise ValueError("a floor has no outline")
    return region


def _strip(member: Member, *row: Any) -> Strip:
    first, second = member.offsets
    if isinstance(first, float) or isinstance(second, float):
        raise ValueError("a strip has no arms")
    return Strip(member.nodes, (first, second), *row)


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
