"""The mesh in a saved result.

The solver's order of DOFs, and its layout of fibers, suit its speed and may change. The file holds neither: its
DOFs follow the structure, and the solver arranges them afresh when the file is opened.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from fiberbeam.compiling.compiled import Indices, Records
from fiberbeam.elements.element import BEAM, NEVER, SPRING, STRIP, Formulation, is_flexural
from fiberbeam.elements.formulations import FORMULATIONS, PLANE
from fiberbeam.fibers.layout import Placed, lay_out
from fiberbeam.inputs import limits
from fiberbeam.mesh.breaking import BAR
from fiberbeam.mesh.chains import arrange, between_nodes
from fiberbeam.mesh.floors.floor import strips_as_members
from fiberbeam.mesh.mesh import LAYOUT, Mesh, Support, parts_of
from fiberbeam.model.structure import Structure
from fiberbeam.output.saving.archive import Arrays
from fiberbeam.output.saving.connections import describe_connections, restore_connections
from fiberbeam.output.saving.fields import columns, records, take, tile, within
from fiberbeam.output.saving.sections import describe_section, restore_section
from fiberbeam.output.saving.structure import describe_structure, restore_structure

# A field that a record gains later needs a value for files without it.
LAYOUT_FIELDS = ("member", "start", "origin", "mass", "friction", "averaged", "crushes", "kinds")
BAR_FIELDS = ("section", "layer", "lost_at", "y", "limit", "own_limit", "placed", "fiber", "broken_nearby")


def element_fields(formulation: Formulation) -> tuple[str, ...]:
    return tuple(name for name in formulation.record.names or () if name != "lost_at")


def stored_order(mesh: Mesh) -> Indices:
    """The solver's number for each of the file's DOFs after the ground's: the named nodes', then each member's."""
    parts, formulation = list(mesh.nodes.values()), mesh.formulation
    for span in mesh.parts.values():
        own = mesh.elements[span.start : span.stop]
        parts += [formulation.node_dofs(own)[1:, 0].ravel(), formulation.inner_dofs(own)[is_flexural(own)].ravel()]
    order = np.concatenate(parts).astype(int)
    return order[np.sort(np.unique(order, return_index=True)[1])]  # A node within a beam comes with the named ones.


def describe_mesh(mesh: Mesh) -> tuple[dict[str, Any], Arrays]:
    order, number, elements = stored_order(mesh), np.zeros(mesh.dof_count, int), mesh.elements.copy()
    ground = len(mesh.formulation.directions)
    number[order] = ground + np.arange(order.size)
    elements["dofs"] = number[elements["dofs"]]
    elements["kind"][elements["kind"] == STRIP] = BEAM  # The file tells a strip by its name.
    elements["dofs"][[one.element for one in mesh.supports if one.element is not None], :ground] = np.arange(ground)
    header = {
        "formulation": mesh.formulation.name,
        "structure": describe_structure(mesh),
        "members": {name: (span.start, span.stop) for name, span in mesh.parts.items()},
        "supports": [{"node": node, "axis": axis, "element": element} for node, axis, element in mesh.supports],
        "springs": {name: (span.start, span.stop) for name, span in mesh.springs.items()},
        "kinds": [describe_section(kind) for kind in mesh.kinds],
        "mean_axial": mesh.mean_axial,
        "connections": mesh.connections.names,
    }
    return header, {
        **columns("elements", elements, element_fields(mesh.formulation)),
        **columns("elements/layout", mesh.layout, LAYOUT_FIELDS),
        **describe_connections(mesh.connections),
        "sections/kind": mesh.kind,
        "sections/element": mesh.owner,
        "sections/place": mesh.place,
        "sections/weight": mesh.weight,
        "sections/facing": mesh.facing,
        "averaging/weights": mesh.averaging.data,
        "averaging/sections": mesh.averaging.indices,
        "averaging/starts": mesh.averaging.indptr,
        **({} if mesh.side_facing is None else {"sections/side_facing": mesh.side_facing}),
    }


def restore_mesh(header: Mapping[str, Any], arrays: Arrays) -> tuple[Mesh, Records]:
    """The mesh, and its bars as the run left them."""
    parts = {name: range(*header["members"][name]) for name in header["structure"]["members"]}
    structure, floors = restore_structure(header["structure"], parts)
    kinds = list(map(restore_section, header["kinds"]))
    if (name := header.get("formulation", PLANE.name)) not in FORMULATIONS:  # Format 1 knew only one.
        raise NotImplementedError(f"the formulation {name!r:.40}")
    formulation = FORMULATIONS[name]
    if formulation.directions != structure.directions:
        raise ValueError("its nodes do not suit its elements")
    ground = len(formulation.directions)
    elements = records(arrays, "elements", formulation.record, element_fields(formulation))
    layout = records(arrays, "elements/layout", LAYOUT, LAYOUT_FIELDS, len(elements))
    kind = within("sections/kind", take(arrays, "sections/kind", None, dtype=int), len(kinds))
    owner = within("sections/element", take(arrays, "sections/element", kind.size, dtype=int), len(elements))
    place, weight, facing = (take(arrays, f"sections/{key}", kind.size) for key in ("place", "weight", "facing"))
    members = {name: parts[name] for name in structure.members}
    supports = [Support(one["node"], one["axis"], one["element"]) for one in header["supports"]]
    runs = [*parts.values(), *(range(at, at + 1) for _, _, at in supports if at is not None)]
    springs = {name: range(*header["springs"][name]) for name in structure.springs}
    if any(len(springs[name]) != len(one.restraints(structure.places)) for name, one in structure.springs.items()):
        raise ValueError("its springs and elements do not match")
    runs += [range(at, at + 1) for span in springs.values() for at in span]
    runs += [range(at, at + 1) for at in range(len(elements) - 6 * len(structure.links), len(elements))]
    counts = np.bincount(kind, minlength=len(kinds))
    fibers = counts @ [sum(group.y.size for group in one.groups + one.others) for one in kinds]
    if not tile(runs, len(elements)) or (np.diff(kind) < 0).any() or fibers > 2 * limits.FIBERS:
        raise ValueError("its members, elements and sections do not match")
    within("elements/kind", elements["kind"], SPRING + 1)
    within("elements/layout/kinds", layout["kinds"], len(kinds), -1)
    within("supports/axis", np.array([axis for _, axis, _ in supports]), ground)
    within("elements/sections", elements["sections"], kind.size)
    within("elements/layout/member", layout["member"], len(parts), -1)
    if list(parts.items()) != list(parts_of(members, floors).items()):
        raise ValueError("its floors and elements do not match")
    for floor in floors:
        elements["kind"][floor.elements] = STRIP

    nodes = {
        name: ground * number + np.arange(ground) for number, name in enumerate(header["structure"]["nodes"], start=1)
    }
    on_beams = sum(len(joined) for floor in floors for joined in floor.on_beams.values())
    inside = ground * (sum(len(span) - 1 for span in members.values()) - on_beams)
    inside += len(formulation.inner) * int(is_flexural(elements).sum())
    fixed = np.arange(ground * (1 + len(nodes)) + inside) < ground
    fixed[[nodes[node][axis] for node, axis, element in supports if element is None]] = True
    within("elements/dofs", elements["dofs"], fixed.size)
    if not _join_up(formulation.node_dofs(elements), runs, strips_as_members(structure, floors), nodes, supports):
        raise ValueError("its elements do not join up")
    chains, number = arrange(formulation, elements, between_nodes(formulation, elements, parts, len(nodes)), fixed)
    within("elements/dofs", number, chains.dof_count)
    elements["dofs"], elements["lost_at"] = number[elements["dofs"]], NEVER

    pattern = (take(arrays, f"averaging/{key}", None, dtype=int) for key in ("sections", "starts"))
    averaging = csr_array((take(arrays, "averaging/weights", None), *pattern), shape=(kind.size, kind.size))
    averaging.check_format(full_check=True)
    laid_out = lay_out(list(zip(kinds, counts.tolist(), strict=True)), formulation.strains)
    bars = _restore_bars(arrays, laid_out.placed)
    whole = bars.copy()
    whole["lost_at"], whole["broken_nearby"] = NEVER, False
    mesh = Mesh(
        structure,
        formulation,
        elements,
        layout,
        members,
        {name: number[dofs] for name, dofs in nodes.items()},
        supports,
        chains,
        kinds,
        kind,
        owner,
        place,
        weight,
        laid_out,
        averaging,
        facing,
        whole,
        mean_axial=bool(header.get("mean_axial", True)),
        side_facing=take(arrays, "sections/side_facing", kind.size) if formulation.in_space else None,
        springs=springs,
        floors=floors,
        connections=restore_connections(
            header.get("connections", ()), arrays, len(nodes), len(elements), len(structure.links)
        ),
    )
    if not np.array_equal(stored_order(mesh), number[ground:]):
        raise ValueError("its elements do not join up")
    return mesh, bars


def _join_up(
    dofs: Indices, runs: list[range], structure: Structure, nodes: Mapping[str, Indices], supports: list[Support]
) -> bool:
    """Whether each member's elements lead from its first node to its second, and each spring from the ground."""
    ends = [[nodes[node] for node in member.nodes] for member in structure.members.values()]
    ends += [[np.arange(dofs.shape[2]), nodes[node]] for node, _, element in supports if element is not None]
    for one in structure.springs.values():
        ends += [[nodes[node] for node in one.nodes]] * len(one.restraints(structure.places))
    for node, other in structure.links.items():
        ends += [[nodes[node], nodes[other]]] * 6
    first, second = dofs[:, 0], dofs[:, 1]
    return all(
        np.array_equal(np.vstack([first[run.start : run.stop], end]), np.vstack([start, second[run.start : run.stop]]))
        for run, (start, end) in zip(runs, ends, strict=True)
    )


def _restore_bars(arrays: Arrays, placed: list[Placed]) -> Records:
    bars = records(arrays, "bars", BAR, BAR_FIELDS)
    for number in np.unique(within("bars/placed", bars["placed"], len(placed))):
        own, (group, span, points) = bars["placed"] == number, placed[number]
        sections = within("bars/section", bars["section"][own], span.stop, span.start)
        bars["point"][own] = points[within("bars/fiber", bars["fiber"][own], len(points)), sections - span.start]
        bars["z"][own] = group.sideways[bars["fiber"][own]]
    return bars
