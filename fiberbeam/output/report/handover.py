"""The report of a study, to be handed over: the answer, the structure, the runs, the inputs and the assumptions."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from fiberbeam.materials.concrete import Concrete
from fiberbeam.model.combinations import as_a_sum
from fiberbeam.model.files.loading import load
from fiberbeam.model.model import Model, combination_in_words, general_form, grid_of
from fiberbeam.model.structure import Structure
from fiberbeam.output.plots.axes import new_figure
from fiberbeam.output.plots.removal import legend_below, plot_capacity
from fiberbeam.output.report.document import picture, scrolling, write_page
from fiberbeam.output.report.inputs import input_tables, study_inputs
from fiberbeam.output.report.losses import one_run
from fiberbeam.output.report.markup import Html, joined, table, tag
from fiberbeam.output.tables.model import amount, dimensions
from fiberbeam.output.tables.strengthening import reinforcement
from fiberbeam.output.tables.units import system
from fiberbeam.output.tables.verdict import ANALYSES
from fiberbeam.results.applied import Applied
from fiberbeam.results.case import Case
from fiberbeam.results.summaries import ScanSummary
from fiberbeam.sections.shapes import Shape
from fiberbeam.version import __version__

_MOST_NAMED = 60


def write_handover(
    path: Path, subject: str, model: Model, lost: Sequence[str], answer: Html, runs: Html, units: str,
    applied: Sequence[Applied] = (), lead: Sequence[str] = (),
) -> None:  # fmt: skip
    """`model` has a `[removal]`. `lost` columns are marked, and `applied` has the defaults that only a run knows.

    `lead` goes before the model's own assumptions.
    """
    from fiberbeam.output.plots.sketch.grid import sections_figure, structure_figure

    title = model.title or "Untitled model"
    marked = f" Lost, and dashed in red: {', '.join(lost)}." if lost else ""
    shown = "The grid in plan." if model.building else "The grid, the supports and the factored loads."
    body = (
        tag("header", tag("h1", title), tag("p", f"{subject}. fiberbeam {__version__}.", class_="quiet")),
        tag("section", answer, id="verdict", aria_label="Verdict"),
        tag("h2", "The structure"),
        picture(structure_figure(model, lost, units), f"{shown}{marked}"),
        tag("h2", "Sections"),
        picture(sections_figure(model, units), "Bars are placed by their depth below the top face."),
        scrolling(table(("Section", "Size", "Bars", "Stirrups", "Used in"), _sections(model, units), "wraps")),
        tag("h2", "The analyses"),
        runs,
        tag("h2", "Inputs and defaults"),
        input_tables(study_inputs(model, applied, units), whole=True),
        tag("h2", "Assumptions"),
        tag("ul", *(tag("li", line) for line in (*lead, *_assumptions(model))), id="assumptions"),
        tag(
            "footer",
            f"Computed by fiberbeam {__version__}. Its manual gives the theory, and the comparisons with tests.",
        ),
    )
    write_page(path, f"{title}: {subject.lower()}", joined(*body))


def write_scan(
    path: Path, subject: str, answer: Html, model: Model, summary: ScanSummary, cases: Sequence[Case], units: str
) -> None:
    """The margins on the frame, the curve of the weakest loss, and then every run."""
    from fiberbeam.output.plots.scan import scan_figure

    runs = [picture(scan_figure(model, summary, units), "Each column is coloured by the margin without it.")]
    for case in cases:
        if case.summary is None or case.curve is None or not case.figures:
            continue
        name, method = (case.changes[f"removal.{key}"] for key in ("column", "method"))
        runs.append(one_run(f"Without {name}: {ANALYSES[method].lower()}", case.summary["removal"], units))
        if (name, method) == (summary["weakest"], "pushdown"):
            plot_capacity(case.curve, case.summary, ax := new_figure((9.0, 5.0)).add_subplot(), units)
            legend_below(ax, 3)
            runs.insert(1, picture(ax.figure, f"The pushdown without {name}, which leaves the least margin."))
    model = load(model, {"removal.column": next(iter(summary["columns"]))})
    write_handover(path, subject, model, (), answer, joined(*runs), units)


def _sections(model: Model, units: str) -> Iterator[list[object]]:
    structure, users = general_form(model), dict[str, list[str]]()
    for name, member in structure.members.items():
        users.setdefault(member.section, []).append(name)
        for ends in dict.fromkeys(part.section for part in member.segments):
            users.setdefault(ends, []).append(f"ends of {name}")
    for name, members in users.items():
        if (section := model.sections.get(name)) is None:
            continue
        steel: list[object] = ["", ""]
        if isinstance(section, Shape):
            layers = sorted(section.all_bars(), key=lambda bars: bars.depth)
            parts = layers, [section.stirrups] if section.stirrups else []
            steel = [
                joined(*(tag("div", reinforcement([one.model_dump()], units)) for one in part)) or "none"
                for part in parts
            ]
        yield [name, dimensions(section, system(units)), *steel, _named(members, structure)]
    levels = (model.building.slab or ()) if model.building else ()
    for name in dict.fromkeys(levels):
        slab, floors = model.slabs[name], [str(n) for n, own in enumerate(levels, start=1) if own == name]
        bars = joined(*(tag("div", reinforcement([one.model_dump()], units)) for one in slab.bars))
        where = "Every floor" if len(levels) == 1 else f"Level {', '.join(floors)}"
        yield [name, f"slab, {amount(slab.thickness, system(units)['length'])}", bars, "", where]


def _named(members: list[str], structure: Structure) -> str:
    for role in ("beam", "column"):
        every = [name for name, place in structure.grid.items() if place.role == role]
        for words, names in (("Every", every), ("The ends of every", [f"ends of {name}" for name in every])):
            if set(members) == set(names):
                return f"{words} {role}"
    more = f" and {len(members) - _MOST_NAMED} more" * (len(members) > _MOST_NAMED)
    return ", ".join(members[:_MOST_NAMED]) + more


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
        shear = ", and members can fail in shear" * analysis.shear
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
        flat = " The capacity ends where it would punch round a column." * (not model.building.beam)
        yield f"Each slab is a lattice of strips, which bend, arch and hang but cannot fail in shear.{flat}"
    else:
        yield "Floor slabs add load only: their own strength, and their action as a membrane, are left out."
    yield "Walls, infill, foundations, falling debris, creep and shrinkage are left out."
