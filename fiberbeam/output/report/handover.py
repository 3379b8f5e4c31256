"""What every report to hand over says of its model: the structure, the sections, the inputs and the assumptions."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fiberbeam.materials.concrete import Concrete
from fiberbeam.model.combinations import as_a_sum
from fiberbeam.model.model import Model, combination_in_words, general_form, grid_of
from fiberbeam.model.structure import Structure
from fiberbeam.output.report.inputs import listing, study_inputs
from fiberbeam.output.tables.model import amount, dimensions, some, wall_steel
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
    return {
        "is_building": model.building is not None,
        "lost": lost,
        "grid_figure": structure_figure(model, lost, units),
        "sections_figure": sections_figure(model, units),
        "sections": list(_sections(model, units)),
        "inputs": listing(study_inputs(model, applied, units)),
        "assumptions": list(_assumptions(model)),
    }


def _sections(model: Model, units: str) -> Iterator[SectionRow]:
    structure, users = general_form(model), dict[str, list[str]]()
    for name, member in structure.members.items():
        users.setdefault(member.section, []).append(name)
        for ends in dict.fromkeys(part.section for part in member.segments):
            users.setdefault(ends, []).append(f"ends of {name}")
    for name, members in users.items():
        if (section := model.sections.get(name)) is None:
            continue
        bars = stirrups = None
        if isinstance(section, Wall):
            bars, stirrups = wall_steel(section, system(units))
        elif isinstance(section, Shape):
            layers = sorted(section.all_bars(), key=lambda layer: layer.depth)
            bars = [reinforcement([layer.model_dump()], units) for layer in layers]
            stirrups = [reinforcement([section.stirrups.model_dump()], units)] if section.stirrups else []
        yield SectionRow(name, dimensions(section, system(units)), bars, stirrups, _named(members, structure))
    levels = (model.building.slab or ()) if model.building else ()
    for name in dict.fromkeys(levels):
        slab, floors = model.slabs[name], [str(n) for n, own in enumerate(levels, start=1) if own == name]
        bars = [reinforcement([layer.model_dump()], units) for layer in slab.bars]
        where = "Every floor" if len(levels) == 1 else f"Level {', '.join(floors)}"
        yield SectionRow(name, f"slab, {amount(slab.thickness, system(units)['length'])}", bars or None, None, where)


def _named(members: list[str], structure: Structure) -> str:
    for role in ("beam", "column"):
        every = [name for name, own in structure.roles.items() if own.kind == role]
        for words, names in (("Every", every), ("The ends of every", [f"ends of {name}" for name in every])):
            if set(members) == set(names):
                return f"{words} {role}"
    return some(members, _MOST_NAMED)


def _assumptions(model: Model) -> Iterator[str]:
    """Those of this model, so that the report needs no manual beside it."""
    grid, removal, analysis = grid_of(model), model.removal, model.analysis
    assert grid is not None and removal is not None
    raised = "the loads on the bays over it" if removal.pattern == "bays" else "a point load over it"
    yield (
        f"A column is lost at once, and takes nothing else with it. A pushdown raises {raised}, and the capacity for "
        "sudden loss follows from the balance of energy (Izzuddin et al. 2008), with no damping."
    )
    loads = "Loads are used as given"
    if named := combination_in_words(model):
        loads = f"Loads are those of {named}"
    elif grid._has_loads_to_combine():
        loads = f"Loads are combined as {as_a_sum(dict(grid.factors))}"
    yield f"{loads}. The members' own weight is {'included' if model.self_weight else 'not included'}."
    yield "Strengths are used as given, with no safety factors and no gain from the rate of strain."
    yield (
        "Movements may be large, so arching and catenary action count."
        if analysis.geometry == "corotational"
        else "The analysis is of first order, so catenary action and the sway of the columns do not count."
    )
    joints = "Joint zones are rigid" if grid.joints == "rigid" else "Members meet at their centre lines"
    yield f"The bases are fixed. {joints}, and the joints themselves never fail."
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
    yield "Bars run through each member as its sections give them. Laps and splices are taken to be at full strength."
    if model.building and model.building.slab:
        flat = "" if model.building.beam else " The capacity ends where it would punch round a column."
        yield f"Each slab is a lattice of strips, which bend, arch and hang but cannot fail in shear.{flat}"
    else:
        yield "Floor slabs add load only: their own strength, and their action as a membrane, are left out."
    yield "Walls, infill, foundations, falling debris, creep and shrinkage are left out."
