"""A whole model."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from fiberbeam.calibration import Ductility
from fiberbeam.errors import unknown
from fiberbeam.materials.law import Law, Setting, is_built_in
from fiberbeam.materials.registry import AnyMaterial
from fiberbeam.model.beam import Beam
from fiberbeam.model.frame import Frame
from fiberbeam.model.joints import BondLaw, Joint
from fiberbeam.model.mechanism import mechanism
from fiberbeam.model.members import Member
from fiberbeam.model.removal import Removal
from fiberbeam.model.size import too_fine, too_many_members
from fiberbeam.model.stages import Stage
from fiberbeam.model.structure import Structure, directions_of
from fiberbeam.model.supports import AnySupport, spelled_out
from fiberbeam.model.units_key import UnitSystem, bare_system
from fiberbeam.reading import limits
from fiberbeam.reading.spec import Count, Spec
from fiberbeam.reading.spelling import folded
from fiberbeam.reading.units import Angle, Position
from fiberbeam.sections.composite import AnySection

FORMAT = 1
_GENERAL_FORM = ("nodes", "members", "joints", "supports", "stages")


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


class Analysis(Spec):
    """What the analysis takes into account. There are no solver settings."""

    geometry: Literal["corotational", "linear"] = "corotational"
    regularize: bool = True
    strain_penetration: Annotated[bool | Literal["mansour"], BeforeValidator(_penetration)] = True
    bond_law: BondLaw = "stepped"
    ductility: Ductility = "mean"
    refine: Annotated[Count, Field(ge=1, le=limits.REFINE)] = 1
    method: Literal["finite_element", "iterative"] = "finite_element"
    strut_angle: Annotated[Angle, AfterValidator(_strut_angle)] | None = None
    second_order_moment: bool = True

    @model_validator(mode="after")
    def _suits_the_method(self) -> Self:
        if not self.second_order_moment and self.method != "iterative":
            raise ValueError("second_order_moment = false needs method = 'iterative'; or use geometry = 'linear'")
        return self


class Model(Spec):
    """Materials, sections and a structure, written as `beam`, as `frame` or in the general form."""

    format: Literal[1] = 1
    title: str = ""
    units: UnitSystem = "si"
    self_weight: bool = False
    analysis: Analysis = Field(default_factory=Analysis)
    materials: dict[str, AnyMaterial] = Field(default_factory=dict)
    sections: dict[str, AnySection]
    beam: Beam | None = None
    frame: Frame | None = None
    removal: Removal | None = None
    nodes: dict[str, Annotated[tuple[Position, ...], Field(min_length=2, max_length=3)]] = Field(default_factory=dict)
    members: dict[str, Member] = Field(default_factory=dict)
    joints: dict[str, Joint] = Field(default_factory=dict)
    supports: dict[str, AnySupport] = Field(default_factory=dict)
    stages: tuple[Stage, ...] = ()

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

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        mistakes = list(self._wrong_form()) or self._wrong_structure()
        if mistakes := [*self._wrong_materials(), *mistakes]:
            raise ValueError("\n".join(dict.fromkeys(mistakes)))
        return self

    def _wrong_structure(self) -> list[str]:
        structure = self._structure()
        mistakes = structure.mistakes(self.sections) or list(too_fine(structure, self.sections, self.analysis.refine))
        if self.frame and (not structure.stages or structure.stages[0].control == "dynamic"):
            mistakes.append("frame: it carries no load; give line_load, or dead and live, or self_weight = true")
        if not mistakes and not self.frame:  # Rigid joints on fixed bases make no mechanism.
            mistakes = list(filter(None, [mechanism(structure)]))
        return mistakes

    def _wrong_materials(self) -> Iterator[str]:
        for name, own in self.materials.items():
            if not is_built_in(own) and not isinstance(own.law(Setting()), Law):
                yield f"materials.{name}: its method law must end with return my_law.law(parameters, modulus)"
                return
        shapes = {name + place: shape for name, one in self.sections.items() for place, shape in one.shapes().items()}
        for name, shape in shapes.items():
            uses = {"material": shape.material}
            uses |= {f"bars[{index}].material": bars.material for index, bars in enumerate(shape.all_bars())}
            uses |= {"stirrups.material": shape.stirrups.material} if shape.stirrups else {}
            for key, material in uses.items():
                if material not in self.materials:
                    yield f"sections.{name}.{key}: {unknown('material', material, self.materials)}"
                elif key != "material":
                    law = self.materials[material].law(Setting())
                    if not law.carries_tension or (key == "stirrups.material" and math.isinf(law.yield_strain)):
                        yield f"sections.{name}.{key}: {material!r} is not a steel; name one, such as a 'rebar'"

    def _wrong_form(self) -> Iterator[str]:
        if self.frame:
            yield from self._wrong_frame(self.frame)
        elif self.removal:
            yield "removal: it needs a [frame]; in the general form, give remove in a stage"
        elif self.beam is None:
            missing = [key for key in ("nodes", "members", "stages") if not getattr(self, key)]
            if missing:
                yield f"the model has no {', '.join(missing)}; add them, or use [beam] or [frame]"
        elif given := [key for key in _GENERAL_FORM if getattr(self, key)]:
            yield f"beam: [beam] makes its own {', '.join(given)}; delete them, or use the general form alone"
        elif self.beam.section not in self.sections:
            yield f"beam.section: {unknown('section', self.beam.section, self.sections)}"
        else:
            yield from self.beam.mistakes(self.sections[self.beam.section])

    def _wrong_frame(self, frame: Frame) -> Iterator[str]:
        if given := [key for key in ("beam", "nodes", "members", "joints", "supports") if getattr(self, key)]:
            yield f"frame: [frame] makes its own structure; delete {', '.join(given)}, or delete [frame]"
        if self.removal and self.stages:
            yield "removal: [removal] makes its own stages; delete them, or delete [removal]"
        if too_many := list(too_many_members("frame", frame.most_members())):
            yield from too_many
            return
        yield from frame.mistakes(self.sections)
        yield from self.removal.mistakes(frame) if self.removal else ()

    def _structure(self) -> Structure:
        if self.frame:
            masses = {name: one.mass(self.materials) for name, one in self.sections.items() if self.self_weight}
            intact = self.frame.bare(self.sections, self.analysis.strain_penetration is True, masses)
            if self.removal:
                return self.removal.apply(self.frame, intact)
            return replace(intact.structure, stages=intact.stages + self.stages)
        if self.beam:
            return self.beam.expand(self.sections[self.beam.section], self.analysis.strain_penetration is True)
        supports = {node: spelled_out(support, directions_of(self.nodes)) for node, support in self.supports.items()}
        return Structure(self.nodes, self.members, self.joints, supports, self.stages)


def general_form(model: Model) -> Structure:
    """The nodes, members, supports and stages that a model stands for."""
    return model._structure()
