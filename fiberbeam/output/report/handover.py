"""What every report to hand over says of its model: the structure, the sections, the inputs and the assumptions."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fiberbeam.materials.concrete import Concrete
from fiberbeam.model.combinations import as_a_sum
from fiberbeam.model.forms.column_heads import heads_by_slab
from fiberbeam.model.model import Model, combination_in_words, grid_of, intact_form
from fiberbeam.model.structure import Structure
from fiberbeam.output.report.inputs import listing, study_inputs
from fiberbeam.output.tables.model import amount, at_columns, dimensions, some, wall_steel
from fiberbeam.output.tables.strengthening import reinforcement
from fiberbeam.output.tables.units import system
from fiberbeam.results.applied import Applied
from fiberbeam.sections.shapes import Shape
from fiberbeam.sections.wall import Wall
lazy from fiberbeam.output.plots.sketch.grid import sections_figure, structure_figure

_MOST_NAMED = 60


class SectionRow(NamedTuple):
    """`bars` or `stirrups` is None where it does not apply, which leaves its cell blank."""

    name: str
    size: str
    bars: list[str] | None
    stirrups: list[str] | None
    used_in: str


def described(model: Model, units: str, lost: Sequence[str] = (), applied: Sequence[Applied] = ()) -> dict[str, object]:
    """`model` has a `[removal]`. `lost` columns are marked, and `applied` has the defaults that only a run knows."""
    structure = intact_form(model)
    return {
        "is_building": model.building is not None,
        "lost": lost,
        "grid_figure": structure_figure(model, lost, units),
        "sections_figure": sections_figure(model, units),
        "sections": list(_sections(model, structure, units)),
        "inputs": listing(study_inputs(model, applied, units)),
        "assumptions": list(_assumptions(model, structure)),
    }


def _sections(model: Model, structure: Structure, units: str) -> Iterator[SectionRow]:
    users: dict[str, list[str]] = {}
    for name, member in structure.members.items():
        users.setdefault(structure.as_given(member.section), []).append(name)
        for ends in dict.fromkeys(part.section for part in member.segments):
            users.setdefault(ends, []).append(f"ends of {name}")
    for name, members in users.items():
        section = model.sections[name]
        bars = stirrups = None
        if isinstance(section, Wall):
            bars, stirrups = wall_steel(section, system(units))
        elif isinstance(section, Shape):
            layers = sorted(section.all_bars(), key=lambda layer: layer.depth)
            bars = [reinforcement([layer.model_dump()], units) for layer in layers]
            stirrups = [reinforcement([section.stirrups.model_dump()], units)] if section.stirrups else []
        yield SectionRow(name, dimensions(section, system(units)), bars, stirrups, _named(members, structure))
    for name in dict.fromkeys(panel.slab for panel in structure.panels.values() if panel.slab):
        slab = model.slabs[name]
        bars = [reinforcement([layer.model_dump()], units) for layer in slab.bars]
        size = f"slab, {amount(slab.thickness, system(units)['length'])}"
        bars += at_columns(slab, system(units))
        yield SectionRow(name, size, bars or None, None, _floors_with(name, structure))


def _floors_with(slab: str, structure: Structure) -> str:
    own = {name: panel.level for name, panel in structure.panels.items() if panel.slab == slab}
    if len(own) == len(structure.panels):
        return "Every floor"
    if len(own) == sum(panel.level in own.values() for panel in structure.panels.values()):
        return f"Level {', '.join(map(str, dict.fromkeys(own.values())))}"
    return some(list(own), _MOST_NAMED)


def _named(members: list[str], structure: Structure) -> str:
    for role in ("beam", "column", "wall"):
        every = [name for name, own in structure.roles.items() if own.kind == role]
        for words, names in (("Every", every), ("The ends of every", [f"ends of {name}" for name in every])):
            if set(members) == set(names):
                return f"{words} {role}"
    return some(members, _MOST_NAMED)


def _assumptions(model: Model, structure: Structure) -> Iterator[str]:
    """Those of this model, so that the report needs no manual beside it."""
    grid, removal, analysis = grid_of(model), model.removal, model.analysis
    assert removal is not None
    raised = "all the loads that it carried" if removal.pattern == "bays" else "a point load over it"
    yield (
        f"A member is lost at once, and takes nothing else with it. A pushdown raises {raised}, and the capacity for "
        "sudden loss follows from the balance of energy (Izzuddin et al. 2008), with no damping."
    )
    loads = "Loads are used as given"
    if named := combination_in_words(model):
        loads = f"Loads are those of {named}"
    elif grid and grid._has_loads_to_combine():
        loads = f"Loads are combined as {as_a_sum(dict(grid.factors))}"
    yield f"{loads}. The members' own weight is {'included' if model.self_weight else 'not included'}."
    yield "Strengths are used as given, with no safety factors and no gain from the rate of strain."
    yield (
        "Movements may be large, so arching and catenary action count."
        if analysis.geometry == "corotational"
        else "The analysis is of first order, so catenary action and the sway of the columns do not count."
    )
    supports = "The supports are as the inputs give them"
    if grid and not (model.building and model.building.supports):
        supports = "The bases are fixed"
    joints = "Members meet at their nodes, by way of any rigid offsets"
    if grid:
        joints = "Joint zones are rigid" if grid.joints == "rigid" else "Members meet at their centre lines"
    yield f"{supports}. {joints}, and the joints themselves never fail."
    shapes = [one for one in model.sections.values() if isinstance(one, Shape)]
    recommended = [isinstance(model.materials[shape.material], Concrete) for shape in shapes]
    if any(recommended):
        shear = ", and members can fail in shear" if analysis.shear else ""
        yield (
            f"In sections of the recommended concrete, the concrete crushes, bars buckle, break and pull out{shear}. "
            f"The verdict uses the {analysis.ductility} estimate of their deformation capacity."
        )
    if not all(recommended) or not recommended:
        yield "Sections of other materials fail only as their stress-strain laws do, and never in shear or by buckling."
    yield (
        f"The limits are a chord rotation of {removal.limits.chord_rotation:g} rad, a plastic rotation of "
        f"{removal.limits.plastic_rotation:g} rad, the first failure of any member, and the code's strength in shear."
    )
    is_lapped = any(bars.anchorage is not None for slab in model.slabs.values() for bars in slab.bars)
    but = ", except where a slab's bars have an anchorage" if is_lapped else ""
    laps = f"Laps and splices are taken to be at full strength{but}."
    yield f"Bars run through each member as its sections give them. {laps}"
    yield from _of_floors_and_walls(model, structure)


def _of_floors_and_walls(model: Model, structure: Structure) -> Iterator[str]:
    if structure.floors:
        yield (
            "Each slab is a lattice of strips, which bend, arch and hang. Those of the recommended concrete and bars "
            "can fail in one-way shear."
        )
    has_walls = any(floor.walls for floor in structure.floors)
    if has_walls or any(heads_by_slab(structure, model.slabs, model.sections).values()):
        yield (
            "A concrete slab can punch at a column with no deep beam, and at the bare end or corner of a wall. Its "
            "strength there falls as it rotates, by the critical shear crack theory. It then hangs from its bars until "
            "they break or tear out, and the load goes to the neighbours. The verdict counts all of that."
        )
    if bare := [name for name, panel in structure.panels.items() if not panel.slab] if structure.floors else []:
        yield f"These floors have no slab, and add load only: {some(bare)}."
    elif not structure.floors:
        yield "Floor slabs add load only: their own strength, and their action as a membrane, are left out."
    if any(role.kind == "wall" for role in structure.roles.values()):
        yield (
            "Each leg of a wall is one member in each storey, and legs that touch act together. Wall above a lost "
            "length hangs from the rest as a beam, one storey deep."
        )
    yield "Infill, any wall that is not shown, foundations, falling debris, creep and shrinkage are left out."
