"""A whole model."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from fiberbeam.calibration import Ductility
from fiberbeam.errors import unknown
from fiberbeam.inputs import limits
from fiberbeam.inputs.spec import Count, Spec, refusal
from fiberbeam.inputs.spelling import folded
from fiberbeam.inputs.units import Angle, Mass, Position, Ratio
from fiberbeam.materials.law import Law, Setting, is_built_in
from fiberbeam.materials.registry import AnyMaterial
from fiberbeam.model.checks.adrift import adrift
from fiberbeam.model.checks.mechanism import mechanism
from fiberbeam.model.checks.size import too_fine, too_many_members
from fiberbeam.model.combinations import DEAD, LIVE, as_a_sum, factored, wrong_combinations, wrong_places
from fiberbeam.model.forms.beam import Beam
from fiberbeam.model.forms.building import Building
from fiberbeam.model.forms.detailing import Combination
from fiberbeam.model.forms.frame import Frame
from fiberbeam.model.forms.gravity import on_members, on_supports, own_weights
from fiberbeam.model.forms.intact import Catalogue, Intact, expand, with_pieces
from fiberbeam.model.forms.panel import Panel
from fiberbeam.model.forms.removal import Removal
from fiberbeam.model.forms.ufc import Ufc
from fiberbeam.model.forms.walls import Lost
from fiberbeam.model.joints import BondLaw, Joint
from fiberbeam.model.load_places import misplaced
from fiberbeam.model.loads import AnyLoad
from fiberbeam.model.members import Member
from fiberbeam.model.stages import Stage
from fiberbeam.model.structure import Structure, directions_of
from fiberbeam.model.supports import AnySupport, NodeSpring, spelled_out
from fiberbeam.model.units_key import UnitSystem, bare_system
from fiberbeam.sections.composite import AnySection
from fiberbeam.sections.prestress import overstressed
from fiberbeam.sections.slab import Slab
from fiberbeam.sections.wall import lacking_length

FORMAT = 1
SHORT_FORMS = ("beam", "frame", "building", "panel")
_GENERAL_FORM = ("nodes", "members", "joints", "supports", "springs", "stages")
_MUST_YIELD = ("stirrups", "horizontal", "ends.hoops")
_EXPANDED: ContextVar[list[tuple[Model, Structure]]] = ContextVar("expanded")


def _penetration(value: Any) -> Any:
    if isinstance(value, str) and folded(value) in ("true", "false"):
        return folded(value) == "true"
    if not isinstance(value, bool) and value != "mansour":
        raise ValueError(f"{value!r} is not allowed; write true, false or 'mansour'")
    return value


def _strut_angle(angle: float) -> float:
    if not math.radians(14.99) <= angle <= math.radians(90.01):
        raise ValueError(f"{angle:g} rad is not between 15 and 90 degrees; write the unit, as in '45 deg'")
    return min(angle, math.pi / 2)


def _is_dynamic_without_record(first: Stage) -> bool:
    return first.control == "dynamic" and not first.follows_a_record


def _only_loads(stage: Stage) -> bool:
    return stage.control == "load" and stage.target is None and not (stage.remove or stage.imposes)


class Analysis(Spec):
    """What the analysis takes into account. There are no solver settings."""

    geometry: Literal["corotational", "linear"] = "corotational"
    regularize: bool = True
    strain_penetration: Annotated[bool | Literal["mansour"], BeforeValidator(_penetration)] = True
    bond_law: BondLaw = "stepped"
    shear: bool = True
    ductility: Ductility = "mean"
    refine: Annotated[Count, Field(ge=1, le=limits.REFINE)] = 1
    method: Literal["finite_element", "iterative"] = "finite_element"
    strut_angle: Annotated[Angle, AfterValidator(_strut_angle)] | None = None
    second_order_moment: bool = True
    loads_have_mass: bool = True

    @model_validator(mode="after")
    def _suits_the_method(self) -> Self:
        if not self.second_order_moment and self.method != "iterative":
            raise ValueError("second_order_moment = false needs method = 'iterative'; or use geometry = 'linear'")
        return self


class Model(Spec):
    """Materials, sections and a structure: a `beam`, `frame`, `building` or `panel`, or in the general form."""

    format: Literal[1] = 1
    title: str = ""
    units: UnitSystem = "si"
    self_weight: bool = False
    analysis: Analysis = Field(default_factory=Analysis)
    materials: dict[str, AnyMaterial] = Field(default_factory=dict)
    sections: dict[str, AnySection] = Field(default_factory=dict)
    slabs: dict[str, Slab] = Field(default_factory=dict)
    beam: Beam | None = None
    frame: Frame | None = None
    building: Building | None = None
    panel: Panel | None = None
    removal: Removal | None = None
    ufc: Ufc | None = None
    nodes: dict[str, Annotated[tuple[Position, ...], Field(min_length=2, max_length=3)]] = Field(default_factory=dict)
    members: dict[str, Member] = Field(default_factory=dict)
    joints: dict[str, Joint] = Field(default_factory=dict)
    supports: dict[str, AnySupport] = Field(default_factory=dict)
    springs: dict[str, NodeSpring] = Field(default_factory=dict)
    masses: dict[str, Mass] = Field(default_factory=dict)
    load_cases: dict[str, tuple[AnyLoad, ...]] = Field(default_factory=dict)
    combinations: dict[str, dict[str, Ratio]] = Field(default_factory=dict)
    combination: str | None = None
    stages: tuple[Stage, ...] = ()
    _needs_loads: ClassVar[bool] = True

    @classmethod
    def _system(cls, table: dict[str, Any]) -> str:
        return bare_system(table)

    @classmethod
    def _prepare(cls, table: dict[str, Any], mistakes: list[str]) -> dict[str, Any]:
        """These mistakes are reported alone, since nothing else is worth reading after them."""
        if table.get("format", FORMAT) != FORMAT:
            raise ValueError(
                f"format: this fiberbeam reads format {FORMAT}, not {table['format']!r:.60}; "
                "upgrade fiberbeam if the file came from a newer one"
            )
        for key, most in (("members", limits.MEMBERS), ("nodes", 2 * limits.MEMBERS), ("stages", limits.STAGES)):
            if isinstance(entries := table.get(key), Mapping | list | tuple) and len(entries) > most:
                raise ValueError(f"{key}: " + limits.beyond(key, len(entries), most, "use fewer"))
        return table

    @property
    def _grid(self) -> Frame | Building | None:
        grid, factors = self.frame or self.building, self._factors
        if grid is None or factors is None:
            return grid
        own = Combination.model_construct(dead=factors.get(DEAD, 0.0), live=factors.get(LIVE, 0.0))
        return grid.model_copy(update={"combination": own})

    @property
    def _factors(self) -> dict[str, float] | None:
        return self.combinations.get(name) if (name := combination_of(self)) is not None else None

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        mistakes = list(self._wrong_combinations()) or list(self._wrong_form()) or self._wrong_structure()
        if mistakes := [*self._wrong_materials(), *mistakes]:
            raise ValueError("\n".join(dict.fromkeys(mistakes)))
        return self

    def _wrong_combinations(self) -> Iterator[str]:
        if not (self.combinations or self.load_cases or self.combination is not None):
            return
        if self.beam or self.panel:
            yield "combinations: [beam] and [panel] make their own loads; use the general form, or delete them"
        grid, own = self.frame or self.building, {DEAD: "self-weight"} if self.self_weight else {}
        if grid and grid._has_loads_to_combine():
            own = {case: f"the {grid.table}'s {case} load" for case in (DEAD, LIVE)}
        yield from wrong_combinations(self.load_cases, self.combinations, self.combination, own)

    def _wrong_structure(self) -> list[str]:
        grid = self._grid
        # A removal follows the loads down, so it needs the members to be right.
        if self.removal and not grid and (mistakes := self._general(self.stages).mistakes(self.sections)):
            return mistakes
        intact = self._intact() if grid or self.removal else None
        if grid and intact and (unnamed := grid._wrong_loads(intact.structure)):
            return unnamed
        if self.load_cases:  # A removal weighs their loads, so it needs their places to be right.
            named = intact.structure if intact else self._general(())
            if unnamed := list(wrong_places(self.load_cases, named)):
                return unnamed
        structure = self._structure(intact)
        sections = structure.all_sections(self.sections)
        used = {section: name for name, one in structure.members.items() for section in one._sections}
        if sizeless := [line for own, name in used.items() for line in lacking_length(own, sections, name)]:
            return sizeless
        mistakes = structure.mistakes(sections) or list(too_fine(structure, sections, self.analysis.refine))
        mistakes = mistakes or self._misplaced(structure)
        if grid and self._needs_loads and (not structure.stages or _is_dynamic_without_record(structure.stages[0])):
            mistakes.append(
                f"{grid.table}: it carries no load; give line_load, or dead and live, or self_weight = true"
            )
        is_stable = self.frame or self.panel or (self.building and self.building._is_regular)  # It has rigid joints.
        mistakes = mistakes or list(adrift(structure) if self.building and not is_stable else ())
        return mistakes or list(filter(None, [] if is_stable else [mechanism(structure)]))

    def _misplaced(self, structure: Structure) -> list[str]:
        lists = {f"stages[{index}].loads": stage.loads for index, stage in enumerate(self.stages)}
        lists |= {f"load_cases.{name}": loads for name, loads in self.load_cases.items()}
        if grid := self._grid:
            lists[f"{grid.table}.loads"] = grid.loads
        return list(misplaced(structure, lists))

    def _wrong_materials(self) -> Iterator[str]:
        for name, own in self.materials.items():
            if not is_built_in(own) and not isinstance(own.law(Setting()), Law):
                yield f"materials.{name}: its method law must end with return my_law.law(parameters, modulus)"
                return
        yield from self._wrong_slab_materials()
        shapes = {name + place: shape for name, one in self.sections.items() for place, shape in one.shapes().items()}
        for name, shape in shapes.items():
            yield from (f"sections.{name}{mistake}" for mistake in overstressed(shape, self.materials))
            yield from self._wrong_uses(f"sections.{name}", shape.material, shape._steels())

    def _wrong_slab_materials(self) -> Iterator[str]:
        for name, slab in self.slabs.items():
            steels = {f"bars[{index}]": layer.material for index, layer in enumerate(slab.bars)}
            for place, own in slab._at_columns().items():
                steels |= {place + key: bars.material for key in ("links", "integrity") if (bars := getattr(own, key))}
            yield from self._wrong_uses(f"slabs.{name}", slab.material, steels)
            concrete = self.materials.get(slab.material)
            needs_bars = self.building and concrete and not concrete.law(Setting()).carries_tension
            if needs_bars and not any(slab.layers_at(along, math.inf) for along in "xz"):
                yield f"slabs.{name}.bars: none runs all the way along x or z; add a layer that does"

    def _wrong_uses(self, place: str, own: str, steels: Mapping[str, str]) -> Iterator[str]:
        """The materials of a section or a slab must exist, and those of its reinforcement must be steels."""
        uses = {"material": own} | {f"{key}.material": steel for key, steel in steels.items()}
        for key, material in uses.items():
            if material not in self.materials:
                yield f"{place}.{key}: {unknown('material', material, self.materials)}"
            elif key != "material":
                law = self.materials[material].law(Setting())
                if not law.carries_tension or (key.startswith(_MUST_YIELD) and math.isinf(law.yield_strain)):
                    yield f"{place}.{key}: {material!r} is not a steel; name one, such as a 'rebar'"

    def _wrong_form(self) -> Iterator[str]:
        if not self.sections and not self.panel:
            yield "sections: is required; add it"
        elif grid := self._grid:
            yield from self._wrong_grid(grid)
        elif self.removal and (self.beam or self.panel):
            yield "removal: [beam] and [panel] have no column; use [frame], [building] or the general form"
        elif self.removal and not all(map(_only_loads, self.stages)):
            yield "removal: [removal] makes its own stages; keep only those that bring on the gravity loads"
        elif not (form := "beam" if self.beam else "panel" if self.panel else None):
            unloaded = self._needs_loads and not (self.combinations or self.self_weight)
            needed = ("nodes", "members", "stages") if unloaded else ("nodes", "members")
            missing = [key for key in needed if not getattr(self, key)]
            if missing:
                yield f"the model has no {', '.join(missing)}; add them, or use [beam], [frame], [building] or [panel]"
        elif self.beam and self.panel:
            yield "panel: a model is one structure; delete [panel], or delete [beam]"
        elif given := [key for key in _GENERAL_FORM if getattr(self, key)]:
            yield f"{form}: [{form}] makes its own {', '.join(given)}; delete them, or use the general form alone"
        elif self.panel:
            yield from self.panel.mistakes(self.slabs, self.analysis.refine)
        elif self.beam and self.beam.section not in self.sections:
            yield f"beam.section: {unknown('section', self.beam.section, self.sections)}"
        elif self.beam:
            yield from self.beam.mistakes(self.sections[self.beam.section])

    def _wrong_grid(self, grid: Frame | Building) -> Iterator[str]:
        form = grid.table
        if given := [key for key in (*SHORT_FORMS, *_GENERAL_FORM[:-1]) if key != form and getattr(self, key)]:
            yield f"{form}: [{form}] makes its own structure; delete {', '.join(given)}, or delete [{form}]"
        if self.removal and self.stages:
            yield "removal: [removal] makes its own stages; delete them, or delete [removal]"
        wrong = list(too_many_members(form, grid.most_members()))
        wrong = wrong or list(grid.wrong_floors(self.slabs) if isinstance(grid, Building) else ())
        yield from wrong or grid._wrong_names(self.sections)

    def _structure(self, intact: Intact | None = None) -> Structure:
        """From its `intact` form, if that has been found already."""
        last = _EXPANDED.get([])
        if not last or last[0][0] is not self:
            last[:] = [(self, self._combined(intact))]
        return last[0][1]

    def _combined(self, intact: Intact | None) -> Structure:
        structure = self._expanded(intact)
        if (factors := self._factors) is not None:
            structure = replace(structure, weight_factor=factors.get(DEAD, 1.0))
        if self.masses or not self.analysis.loads_have_mass:
            return replace(structure, masses=self.masses, loads_have_mass=self.analysis.loads_have_mass)
        return structure

    def _lost(self) -> Lost:
        if self.removal:
            return Lost(self.removal.column, self.removal.length, self.removal.at)
        return Lost([name for stage in self.stages for name in stage.remove])

    def _intact(self) -> Intact:
        """With the form's own gravity loads. The general form's are those of its stages."""
        if grid := self._grid:
            switches = self.self_weight, self._has_slip_joints, self.analysis.refine
            return expand(grid, Catalogue(self.materials, self.sections, self.slabs, *switches), self._lost())
        structure, factor = replace(self._general(()), carries_own_weight=True), (self._factors or {}).get(DEAD, 1.0)
        masses = {name: factor * section.mass(self.materials) for name, section in self.sections.items()}
        weights = on_members(own_weights(structure, masses)) if self.self_weight else []
        return Intact(structure, [*weights, *(load for stage in self.stages for load in stage.loads)])

    @property
    def _has_slip_joints(self) -> bool:
        return self.analysis.strain_penetration is True

    def _general(self, stages: tuple[Stage, ...]) -> Structure:
        directions = directions_of(self.nodes)
        supports = {node: spelled_out(support, directions) for node, support in self.supports.items()}
        return Structure(self.nodes, self.members, self.joints, supports, stages, springs=self.springs)

    def _expanded(self, intact: Intact | None) -> Structure:
        loads = case_loads(self)
        if self.removal:
            return on_supports(self.removal._apply((intact or self._intact()).carrying(loads)))
        stages = (Stage(control="load", loads=loads), *self.stages) if loads else self.stages
        if self._grid:
            intact = intact or self._intact()
            stages = tuple(with_pieces(intact.structure, stage) for stage in stages)
            return on_supports(replace(intact.structure, stages=intact.stages + stages))
        if self.panel:
            return self.panel.expand(self.slabs[self.panel.slab], self.analysis.refine)
        if self.beam:
            return self.beam.expand(self.sections[self.beam.section], self._has_slip_joints)
        return self._general(stages)


def grid_of(model: Model) -> Frame | Building | None:
    return model._grid


def combination_of(model: Model) -> str | None:
    """The one that a run applies: that which is chosen, or else the first."""
    return next(iter(model.combinations), None) if model.combination is None else model.combination


def case_loads(model: Model) -> tuple[AnyLoad, ...]:
    """The factored loads of that combination's `load_cases`."""
    return factored(model.load_cases, model._factors or {})


def combination_in_words(model: Model) -> str:
    """Its name and its factors, or nothing if the model has no combinations."""
    name = combination_of(model)
    return "" if name is None else f"combination {name!r} ({as_a_sum(model.combinations[name])})"


def general_form(model: Model) -> Structure:
    """The nodes, members, supports and stages that a model stands for."""
    return model._structure()


def intact_form(model: Model) -> Structure:
    """A frame, a building or the general form with every member in place, no wall cut for a loss, and no stage."""
    coarse = model.building and model.building.model_copy(update={"cells": 1})  # It is never meshed.
    return model.model_copy(update={"building": coarse, "removal": None, "stages": ()})._intact().structure


def located_on(model: Model, framework: Structure) -> Structure:
    """The general form, checked and weighed again on a `framework` that has its slabs' nodes and strips too."""
    structure = general_form(model)
    sections = {name: slab.sample("x") for name, slab in model.slabs.items()} | model.sections
    mistakes = list(wrong_places(model.load_cases, framework)) or framework.mistakes(sections)
    if mistakes := mistakes or model._misplaced(framework):
        raise refusal(mistakes)
    if not model.removal:
        return structure
    whole = replace(structure, nodes=framework.nodes, members=framework.members)
    weighed = model.removal._apply(Intact(whole, model._intact().gravity).carrying(case_loads(model)))
    return on_supports(replace(structure, stages=weighed.stages, loss=weighed.loss))


def with_sections(model: Model, structure: Structure) -> Model:
    """With those that its structure adds, so that every member's section can be looked up in it."""
    return (
        model.model_copy(update={"sections": structure.all_sections(model.sections)}) if structure.sections else model
    )


@contextmanager
def expanded_once() -> Iterator[None]:
    """Within this, the structure that a model was checked with is also the one that is meshed.

    A model does not keep it: a sweep holds thousands of models, and a model's tables of names can be edited.
    """
    token = _EXPANDED.set([])
    try:
        yield
    finally:
        _EXPANDED.reset(token)
