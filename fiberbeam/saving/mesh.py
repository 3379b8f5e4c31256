"""The mesh in a saved result.

The solver's order of unknowns, and its layout of fibers, suit its speed and may change. The file holds neither: its
unknowns follow the structure, and the solver arranges them afresh when the file is opened.
"""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from fiberbeam.compiling.compiled import Indices, Records
from fiberbeam.elements.element import BEAM, ELEMENT, NEVER, SPRING
from fiberbeam.mesh.averaging import BAR
from fiberbeam.mesh.chains import arrange
from fiberbeam.mesh.mesh import LAYOUT, Mesh, Support
from fiberbeam.model import supports as given
from fiberbeam.model.joints import Joint
from fiberbeam.model.members import Member
from fiberbeam.model.stages import Gauge, MemberLoad, NodeLoad, Stage
from fiberbeam.model.structure import Loss, Structure
from fiberbeam.reading import limits
from fiberbeam.saving.archive import Arrays
from fiberbeam.saving.fields import columns, records, take, tile, within
from fiberbeam.saving.sections import describe_section, restore_section
from fiberbeam.sections.bank import Placed, lay_out

# Format 1. A field that a record gains later needs a value for files without it.
ELEMENT_FIELDS = ("kind", "dofs", "sections", "weights", "places", "length", "axis", "arms", "strains")
LAYOUT_FIELDS = ("member", "start", "origin", "mass", "friction", "averaged", "crushes", "kinds")
BAR_FIELDS = ("section", "layer", "lost_at", "y", "limit", "own_limit", "placed", "fiber", "broken_nearby")
GROUND = 3
"""The file's first unknowns, which never move."""


def stored_order(mesh: Mesh) -> Indices:
    """The solver's number for each of the file's unknowns after the ground's: the named nodes', then each member's."""
    parts = list(mesh.nodes.values())
    for span in mesh.members.values():
        own = mesh.elements[span.start : span.stop]
        parts += [own["dofs"][1:, :3].ravel(), own["dofs"][own["kind"] == BEAM, 6]]
    return np.concatenate(parts).astype(int)


def describe_mesh(mesh: Mesh) -> tuple[dict[str, Any], Arrays]:
    order, number, elements = stored_order(mesh), np.zeros(mesh.unknowns, int), mesh.elements.copy()
    number[order] = GROUND + np.arange(order.size)
    elements["dofs"] = number[elements["dofs"]]
    elements["dofs"][elements["kind"] == SPRING, :GROUND] = np.arange(GROUND)
    header = {
        "structure": _describe_structure(mesh.structure),
        "members": {name: (span.start, span.stop) for name, span in mesh.members.items()},
        "supports": [{"node": node, "axis": axis, "element": element} for node, axis, element in mesh.supports],
        "kinds": [describe_section(kind) for kind in mesh.kinds],
        "mean_axial": mesh.mean_axial,
    }
    return header, {
        **columns("elements", elements, ELEMENT_FIELDS), **columns("elements/layout", mesh.layout, LAYOUT_FIELDS),
        "sections/kind": mesh.kind, "sections/element": mesh.owner, "sections/place": mesh.place,
        "sections/weight": mesh.weight, "sections/facing": mesh.facing, "averaging/weights": mesh.averaging.data,
        "averaging/sections": mesh.averaging.indices, "averaging/starts": mesh.averaging.indptr,
    }  # fmt: skip


def restore_mesh(header: Mapping[str, Any], arrays: Arrays) -> tuple[Mesh, Records]:
    """The mesh, and its bars as the run left them."""
    structure, kinds = _restore_structure(header["structure"]), list(map(restore_section, header["kinds"]))
    elements = records(arrays, "elements", ELEMENT, ELEMENT_FIELDS)
    layout = records(arrays, "elements/layout", LAYOUT, LAYOUT_FIELDS, len(elements))
    kind = within("sections/kind", take(arrays, "sections/kind", None, dtype=int), len(kinds))
    owner = within("sections/element", take(arrays, "sections/element", kind.size, dtype=int), len(elements))
    place, weight, facing = (take(arrays, f"sections/{key}", kind.size) for key in ("place", "weight", "facing"))
    members = {name: range(*header["members"][name]) for name in structure.members}
    supports = [Support(one["node"], one["axis"], one["element"]) for one in header["supports"]]
    runs = [*members.values(), *(range(at, at + 1) for _, _, at in supports if at is not None)]
    counts = np.bincount(kind, minlength=len(kinds))
    fibers = counts @ [sum(group.y.size for group in one.groups) for one in kinds]
    if not tile(runs, len(elements)) or (np.diff(kind) < 0).any() or fibers > 2 * limits.FIBERS:
        raise ValueError("its members, elements and sections do not match")
    within("elements/kind", elements["kind"], SPRING + 1)
    within("elements/layout/kinds", layout["kinds"], len(kinds), -1)
    within("supports/axis", np.array([axis for _, axis, _ in supports]), 3)
    within("elements/sections", elements["sections"], kind.size)
    within("elements/layout/member", layout["member"], len(members), -1)

    nodes = {name: GROUND + 3 * number + np.arange(3) for number, name in enumerate(structure.nodes)}
    inside = 3 * sum(len(span) - 1 for span in members.values()) + int((elements["kind"] == BEAM).sum())
    fixed = np.arange(GROUND + 3 * len(nodes) + inside) < GROUND
    fixed[[nodes[node][axis] for node, axis, element in supports if element is None]] = True
    within("elements/dofs", elements["dofs"], fixed.size)
    if not _join_up(elements, runs, structure, nodes, supports):
        raise ValueError("its elements do not join up")
    chains, number = arrange(elements, runs, fixed)
    within("elements/dofs", number, chains.unknowns)
    elements["dofs"], elements["lost_at"] = number[elements["dofs"]], NEVER

    parts = (take(arrays, f"averaging/{key}", None, dtype=int) for key in ("sections", "starts"))
    averaging = csr_array((take(arrays, "averaging/weights", None), *parts), shape=(kind.size, kind.size))
    averaging.check_format(full_check=True)
    bank = lay_out(list(zip(kinds, counts.tolist(), strict=True)))
    bars = _restore_bars(arrays, bank.placed)
    whole = bars.copy()
    whole["lost_at"], whole["broken_nearby"] = NEVER, False
    mesh = Mesh(
        structure, elements, layout, members, {name: number[dofs] for name, dofs in nodes.items()}, supports, chains,
        kinds, kind, owner, place, weight, bank, averaging, facing, whole,
        mean_axial=bool(header.get("mean_axial", True)),
    )  # fmt: skip
    if not np.array_equal(stored_order(mesh), number[GROUND:]):
        raise ValueError("its elements do not join up")
    return mesh, bars


def _join_up(
    elements: Records, runs: list[range], structure: Structure, nodes: Mapping[str, Indices], supports: list[Support]
) -> bool:
    """Whether each member's elements lead from its first node to its second, and each spring from the ground."""
    ends = [[nodes[node] for node in member.nodes] for member in structure.members.values()]
    ends += [[np.arange(GROUND), nodes[node]] for node, _, element in supports if element is not None]
    first, second = elements["dofs"][:, :3], elements["dofs"][:, 3:6]
    return all(
        np.array_equal(np.vstack([first[run.start : run.stop], end]), np.vstack([start, second[run.start : run.stop]]))
        for run, (start, end) in zip(runs, ends, strict=True)
    )


def _restore_bars(arrays: Arrays, placed: list[Placed]) -> Records:
    bars = records(arrays, "bars", BAR, BAR_FIELDS)
    for number in np.unique(within("bars/placed", bars["placed"], len(placed))):
        own, (_, span, points) = bars["placed"] == number, placed[number]
        sections = within("bars/section", bars["section"][own], span.stop, span.start)
        bars["point"][own] = points[within("bars/fiber", bars["fiber"][own], len(points)), sections - span.start]
    return bars


def _describe_structure(structure: Structure) -> dict[str, Any]:
    tables = {
        key: {name: spec.model_dump() for name, spec in getattr(structure, key).items()}
        for key in ("members", "joints", "supports")
    }
    return tables | {
        "nodes": structure.nodes, "stages": [stage.model_dump() for stage in structure.stages],
        "thrust_at": structure.thrust_at, "loss": structure.loss and asdict(structure.loss),
        "carries_own_weight": structure.carries_own_weight,
    }  # fmt: skip


def _restore_structure(stored: Mapping[str, Any]) -> Structure:
    return Structure(
        {name: (float(x), float(y)) for name, (x, y) in stored["nodes"].items()},
        {name: Member.model_validate(table) for name, table in stored["members"].items()},
        {name: Joint.model_validate(table) for name, table in stored["joints"].items()},
        {name: given.Support.model_validate(table) for name, table in stored["supports"].items()},
        tuple(map(restore_stage, stored["stages"])), stored["thrust_at"],
        stored["loss"] and Loss(**_with_tuples(stored["loss"])), bool(stored["carries_own_weight"]),
    )  # fmt: skip


def restore_stage(stored: Mapping[str, Any]) -> Stage:
    """Unchecked, because the program adds stages that a user may not write, such as that of self-weight."""
    loads = tuple((MemberLoad if "member" in load else NodeLoad).model_validate(load) for load in stored["loads"])
    gauge = tuple(map(Gauge.model_validate, stored["gauge"]))
    keys: dict[str, Any] = _with_tuples(stored) | {"loads": loads, "gauge": gauge}
    return Stage.model_construct(**keys)


def _with_tuples(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key: tuple(value) if isinstance(value, list) else value for key, value in table.items()}
