"""The alternate path method of UFC 4-023-03, beside our own verdict."""

from collections.abc import Callable, Iterable, Iterator
from fnmatch import fnmatchcase
from pathlib import Path

from fiberbeam.codes.checks.alternate_path import judge
from fiberbeam.codes.checks.webs import web
from fiberbeam.codes.ufc.columns import columns_to_remove
from fiberbeam.collapse.symmetry import equal_columns
from fiberbeam.errors import ModelError, unknown
from fiberbeam.model.files.loading import Source, load
from fiberbeam.model.forms.detailing import Combination
from fiberbeam.model.forms.grid import Grid
from fiberbeam.model.forms.ufc import Ufc
from fiberbeam.model.model import (
    Model,
    combination_in_words,
    combination_of,
    general_form,
    grid_of,
    intact_form,
)
from fiberbeam.output.report.ufc import write_report
from fiberbeam.output.tables.alternate_path import LOSS_KEY, MEMBER_KEYS, factor_rows, heading, loss_rows, member_rows
from fiberbeam.output.tables.rows import aligned, write_rows
from fiberbeam.results.summaries import AlternatePathSummary, JudgedLoss, Margin, only
from fiberbeam.runner import analyse
from fiberbeam.solver.forecast import cost, forewarn
from fiberbeam.studies.column_loss.scan import chosen_columns, without
from fiberbeam.studies.study import Study, all_hold, headed, part_of, tally
lazy from fiberbeam.output.plots.sketch.grid import structure_figure

_MEMBERS_SHOWN = 6
_PAST_THE_LIMIT = 0.04  # rad. The push goes this much further than the greatest plastic rotation that is allowed.
_WALLS = "Its walls are not checked against the standard's limits, and are removed only if named, so it cannot pass."
_SCOPE = (
    "The factors and tables of UFC 4-023-03 come from a second-hand copy, and some from memory. Check those printed "
    "against the standard before you rely on this. Tie forces, enhanced local resistance, splices, anchorages, joints "
    "and the plastic rotations of columns and slabs are not checked."
)


class AlternatePath(Study):
    """`summary["losses"]` has each loss, member by member, and `summary["factors"]` every factor that was used."""

    summary: AlternatePathSummary
    _STEM, _TABLES, _REPORTS = "ufc", ("members",), True

    def __init__(self, model: Model, losses: dict[str, JudgedLoss], warnings: list[str]) -> None:
        grid, verdicts = grid_of(model), [loss["passes"] for loss in losses.values()]
        assert grid is not None
        self.model, self._units, rules = model, model.units, model.ufc or Ufc()
        loads = {f"{grid.table}.combination.{key}": value for key, value in grid.factors}
        if (name := combination_of(model)) is not None:
            loads = {f"combinations.{name}.{case}": factor for case, factor in model.combinations[name].items()}
        message = f"By the nonlinear {rules.procedure} procedure, the {grid.table} passes {tally(verdicts, 'fails')}."
        if model.building and model.building.walls:
            verdicts.append(None)
            message += f" {_WALLS}"
        self.summary = {
            **headed(model.title),
            "passes": all_hold(verdicts),
            "message": message,
            "factors": loads | {f"ufc.{key}": value for key, value in rules.model_dump(mode="json").items()},
            "losses": losses,
            "warnings": warnings,
            "scope": _SCOPE,
        }

    def __repr__(self) -> str:
        return f"<AlternatePath {self.summary['title']!r}: {self.summary['message']}>"

    def __str__(self) -> str:
        summary = self.summary
        worst = (f"{heading(one)}\n{aligned(member_rows(one, _MEMBERS_SHOWN))}" for one in summary["losses"].values())
        parts = aligned(factor_rows(summary)), *worst, aligned(loss_rows(summary)), LOSS_KEY
        return "\n\n".join((*parts, summary["message"], summary["scope"]))

    def _write_tables(self, folder: Path, units: str) -> None:
        rows = [
            [lost, name, *(one.get(key) for key in MEMBER_KEYS), "; ".join(one["fails"])]
            for lost, loss in self.summary["losses"].items()
            for name, one in loss["members"].items()
        ]
        write_rows(folder / "members.csv", [["without", "member", *MEMBER_KEYS, "fails"], *rows])

    def _write_plot(self, path: Path, units: str) -> None:
        structure_figure(self.model, list(self.summary["losses"]), units).savefig(path, dpi=110)

    def _write_report(self, path: Path, units: str) -> None:
        write_report(path, self.summary, self.model, units)


def alternate_path(
    model: Source,
    *,
    columns: Iterable[str] | None = None,
    own: bool = True,
    progress: Callable[[float], None] | None = None,
) -> AlternatePath:
    """Check a frame or a building by the alternate path method of UFC 4-023-03, as its `[ufc]` table sets it.

    By default the standard chooses the `columns`. With `own`, each loss also gets our verdict, by one more pushdown.
    """
    model = load(model)
    if (grid := grid_of(model)) is None:
        raise ModelError("building: the alternate path method needs a model with [building] or [frame]")
    rules, like, intact = model.ufc or Ufc(), equal_columns(model), intact_form(model)
    if columns is None and not (columns := [like[name] for name in columns_to_remove(intact)]):
        raise ModelError(
            "columns: only walls hold this building up, and none is removed by default; name those to lose"
        )
    names = chosen_columns(model, columns)
    if mistake := next(_mistakes(model, rules), None):
        raise ModelError(mistake)
    lost = {name: {"removal.column": rules.with_neighbours(grid, name)} for name in names}
    ours = {name: load(model, without(model, name) | lost[name] | {"removal.method": "pushdown"}) for name in names}
    expected = {name: _as_the_standard_runs_it(one, rules) for name, one in ours.items()}
    forewarn(*map(cost, [*expected.values(), *(ours.values() if own else ())]), what="the alternate path method")
    losses, warnings = {}, list(_doubts(model, grid))
    for n, name in enumerate(names):
        start, middle, end = ((n + share) / len(names) for share in (0.0, 0.5 if own else 1.0, 1.0))
        result = analyse(expected[name], part_of(progress, start, middle))
        losses[name] = judge(model, rules, result._mesh, result._solution, result.curve, result.summary)
        warnings += [f"without {name}: {text}" for text in result.summary["warnings"] if not text.startswith("shear")]
        if own:
            answer = analyse(ours[name], part_of(progress, middle, end)).summary["removal"]
            losses[name]["own"] = only(Margin, answer)
    return AlternatePath(model, losses, warnings)


def _as_the_standard_runs_it(model: Model, rules: Ufc) -> Model:
    """At the expected strengths. The factor for flexure lowers that of the steel, which the moments follow."""
    factors = {"fc": rules.concrete_factor, **dict.fromkeys(("fy", "fu"), rules.steel_factor * rules.phi_flexure)}
    stronger = {
        name: material.model_copy(update={key: factors[key] * value for key, value in material if key in factors})
        for name, material in model.materials.items()
    }
    loss = general_form(model).loss
    assert loss is not None and loss.span
    if loss.demand <= 0:
        raise ModelError(f"columns: the bays over {loss.columns[0]} carry no load; give dead and live, or self_weight")
    furthest = max(*rules.primary, *(rules.secondary if rules.secondary_beams else ())) + _PAST_THE_LIMIT
    push = {"removal.target": f"{min(furthest * loss.span, loss.headroom)!r} mm", "removal.pattern": "bays"}
    fall = {"removal.method": "dynamic", "removal.in_turn": False}
    return load(model, {"materials": stronger, **(push if rules.procedure == "static" else fall)})


def _mistakes(model: Model, rules: Ufc) -> Iterator[str]:
    structure = intact_form(model)
    beams = [one for name, role in structure.roles.items() if role.kind == "beam" for one in (*role.part_of, name)]
    for pattern in rules.secondary_beams:
        if not any(fnmatchcase(name, pattern) for name in beams):
            yield f"ufc.secondary_beams: {unknown('beam', pattern, beams)}"
    limited = (member for name, member in structure.members.items() if structure.roles[name].kind != "wall")
    for name in dict.fromkeys(name for member in limited for name in member._sections):
        if web(model.sections[name], model.materials) is None:
            yield f"sections.{name}: the limits are for reinforced concrete; give it concrete and bars"


def _doubts(model: Model, grid: Grid) -> Iterator[str]:
    if not model.building:
        yield "the standard demands a model in three dimensions, so a plane frame is only a study of its method"
    if not grid._has_loads_to_combine() or grid.line_load or grid.loads:
        yield "line_load and loads are not factored; make sure that they already hold 1.2 dead + 0.5 live"
    if model.combinations and dict(grid.factors) != dict(Combination()):
        yield f"the loads are those of {combination_in_words(model)}, but the standard asks for 1.2 dead + 0.5 live"
    if not model.self_weight:
        yield "self_weight is off; make sure that the dead load includes the members' own weight"
    if not (grid.beam or (model.building and model.building.beams)):
        yield "a flat slab has no beams to give the dynamic increase factor, so it takes the formula's greatest"
