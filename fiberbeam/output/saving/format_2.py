"""Results of formats 1 and 2, whose frames and buildings were all grids, and whose cells were all rectangles."""

from collections.abc import Mapping
from itertools import batched
from typing import Any

lazy import shapely


def from_a_grid(stored: Mapping[str, Any]) -> dict[str, Any]:
    """A stored structure, as format 3 has it. A place on the grid was [role, x, z, level, along]."""
    nodes, members, grid, panels = stored["nodes"], stored["members"], stored.get("grid", {}), stored.get("panels", {})
    lines: list[dict[int, float]] = [{}, {0: 0.0}, {}]
    for name, (role, x, z, level, _) in grid.items():
        if role == "column":
            head = nodes[members[name]["nodes"][1]]
            for own, line, at in zip(lines, (x, level, z), head, strict=False):
                own[line] = at
    if panels and not grid:  # A [panel].
        lines[0], lines[2] = ({0: 0.0, 1: max(point[axis] for point in nodes.values())} for axis in (0, 2))
    across, heights, deep = lines
    strips = {name: [*row, panels[row[0]][3]] for name, row in stored.get("strips", {}).items()}
    # A slab's own nodes have a colon in their names.
    own_nodes = [name for name in nodes if not strips or ":" not in name or name in stored["supports"]]
    loss = stored["loss"] and stored["loss"] | dict.fromkeys(("members", "heads"), stored["loss"]["columns"])
    found = {
        "loss": loss,
        "roles": {name: [role, level, [], None] for name, (role, _, _, level, _) in grid.items()},
        "panels": {
            name: [level, slab, shapely.box(across[x], deep[z], across[x + 1], deep[z + 1]).wkb_hex, 0.0]
            for name, ((_, x, z, level, _), slab, *_) in panels.items()
        },
        "heights": [heights[level] for level in sorted(heights)],
        "grid_lines": {key: _numbered(own) for key, own in (("x", across), ("z", deep)) if own and grid},
        "links": {},
        "sections": {},
        "strips": strips,
        "own_nodes": own_nodes,
    }
    levels = sorted({found["panels"][row[0]][0] for row in strips.values()})
    return {**stored, **found, "floors": [_floor({**stored, **found}, level) for level in levels]}


def _numbered(lines: Mapping[int, float]) -> list[float]:
    """A line with no column on it is put with the next."""
    return [lines[min(line for line in lines if line >= number)] for number in range(max(lines) + 1)]


def _floor(stored: Mapping[str, Any], level: int) -> dict[str, Any]:
    own = {name: row for name, row in stored["strips"].items() if stored["panels"][row[0]][0] == level}
    strips = [stored["members"][name] for name in own]
    diagonals = (strip["nodes"] for strip, row in zip(strips, own.values(), strict=True) if row[1] == "diagonal")
    used = {node for strip in strips for node in strip["nodes"]}
    return {
        "level": level,
        "top": stored["heights"][level],  # Only the mesher needs it.
        "nodes": sorted(used.intersection(stored["own_nodes"])),
        "walls": [],
        "rigid_joints": any(arm[0] or arm[-1] for strip in strips for arm in strip["offsets"]),
        "beams": {beam: joined for beam, joined in stored["through"].items() if stored["roles"][beam][1] == level},
        "cells": [(a, d, c, b) for (a, c), (b, d) in batched(diagonals, 2, strict=True)],
    }
