"""Each member's shear against its code strength, which is a check beside the run and does not change it.

In a span with a shear spring, the spring is the measure.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from fiberbeam.codes.aci.one_way_shear import Web, both_ways
from fiberbeam.codes.checks.critical_sections import Place, critical_forces, places
from fiberbeam.codes.checks.webs import web
from fiberbeam.compiling.compiled import Floats
from fiberbeam.fibers.web import fails_in_shear
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.model import Model
from fiberbeam.model.spans import shear_spans
from fiberbeam.results.histories import greatest_until
from fiberbeam.results.springs import REACHED, spring_usage
from fiberbeam.results.summaries import ShearCheck
from fiberbeam.rounding import FORCE_NOISE, beside, without_noise
from fiberbeam.solver.solution import Solution

CODE = "ACI 318-19"
_NAMED = 4  # Guard: members in one warning.
_LIMITS = {True: "the model fails only at the mean strength of tests", False: "fibers cannot fail in shear"}


@dataclass(frozen=True)
class Shear:
    """Shear over strength as [step, place], with each place's member and section. A spring has "" for that."""

    usage: Floats
    torn: np.ndarray
    """Whether tension leaves the place no strength at all, by the code."""
    members: list[str]
    sections: list[str]
    webs: Mapping[str, Web]
    can_fail: frozenset[str] = frozenset()
    """The sections that the run itself lets fail in shear."""

    def worst(self, until: float) -> ShearCheck:
        """The greatest ratio up to a step, and its member."""
        most = greatest_until(self.usage, until)
        place = (most >= (1 - FORCE_NOISE) * most.max()).argmax()  # Rounding must not choose among like members.
        code = CODE if self.sections[place] else "shear spring"
        return {"ratio": float(most.max()), "member": self.members[place], "code": code}

    def warnings(self, model: Model, until: float, when: str) -> Iterator[str]:
        """One for the members with stirrups, for those without, for those with no strength, and for failed springs."""
        springs = [place for place, section in enumerate(self.sections) if not section]
        if failed := [repr(self.members[place]) for place in springs if self.usage[:, place].max() >= REACHED]:
            yield f"shear failure: the spring reaches its strength in member {', '.join(failed)}"
        most = greatest_until(self.usage, until)
        over = [
            place for place in np.argsort(-most, kind="stable")[: np.count_nonzero(most > 1)] if self.sections[place]
        ]
        torn = (self.torn & (self.usage > 1))[: int(until) + 1].any(axis=0)
        for can_fail in (False, True):
            places = [place for place in over if (self.sections[place] in self.can_fail) == can_fail]
            ratios = {place: most[place] for place in places if not torn[place]}
            yield from self._beyond_the_code(model, ratios, when, can_fail)
            yield from self._without_strength([place for place in places if torn[place]], when, can_fail)

    def _without_strength(self, places: list[int], when: str, can_fail: bool) -> Iterator[str]:
        if places:
            members, sections = (
                dict.fromkeys(names[place] for place in places) for names in (self.members, self.sections)
            )
            yield (
                f"axial tension leaves the concrete no shear strength by {CODE} in {_listed('member', members)} "
                f"{when}, and {_LIMITS[can_fail]}; give stirrups, no further apart than d / 2 or 600 mm, in "
                f"{_listed('section', sections)}"
            )

    def _beyond_the_code(self, model: Model, ratios: dict[int, float], when: str, can_fail: bool) -> Iterator[str]:
        members, bare, weak = dict[str, float](), dict[str, float](), dict[str, None]()
        for place, ratio in ratios.items():
            if any(shape._shear_steel() for shape in model.sections[self.sections[place]].shapes().values()):
                members.setdefault(self.members[place], ratio)
                weak[self.sections[place]] = None
            else:
                bare.setdefault(self.sections[place], ratio)
        limit = _LIMITS[can_fail]
        if members:
            sparse = ", ".join(f"section {name!r}" for name in weak if not min(self.webs[name].stirrups))
            lead = "shear passes the code's limit" if can_fail else "shear would govern"
            yield (
                f"{lead} {when}, and {limit}: it reaches "
                f"{beside(max(members.values()), 1, 2)} times the {CODE} strength in {_listed('member', members)}"
                + (f"; stirrups further apart than d / 2 or 600 mm count for nothing, as in {sparse}" if sparse else "")
            )
        if bare:
            yield (
                f"shear reaches {beside(max(bare.values()), 1, 2)} times the {CODE} strength of the concrete alone "
                f"{when}, and {limit}; give stirrups in {_listed('section', bare)}"
            )


def _listed(what: str, names: Collection[str]) -> str:
    first, *others = map(repr, names)
    more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
    return f"{what} {first}" + (f" (also too weak: {', '.join(others[: _NAMED - 1])}{more})" if others else "")


def check_shear(model: Model, mesh: Mesh, solution: Solution) -> Shear | None:
    """None if no member is of reinforced concrete. The shear is that across the deformed section."""
    webs = {name: found for name, section in model.sections.items() if (found := web(section, model.materials))}
    names, member_of = list(mesh.members), mesh.layout["member"]
    springs = [(names[member_of[element]], used) for element, used in spring_usage(mesh, solution)]
    spans = shear_spans(mesh.structure) if springs else {}
    sprung = {name for member, _ in springs for name in spans[member]}
    members, sections, usage = [member for member, _ in springs], [""] * len(springs), [used for _, used in springs]
    torn = [np.zeros(used.size, bool) for used in usage]
    if checked := [place for place in places(mesh.structure, webs) if place.member not in sprung]:
        members += [place.member for place in checked]
        sections += [place.section for place in checked]
        forces = critical_forces(mesh, solution, checked)
        usage.append(by_the_code(model, mesh, solution, webs, checked, forces))
        torn.append(_torn(webs, checked, forces))
    can_fail = (name for name in webs if model.analysis.shear and fails_in_shear(model.sections[name], model.materials))
    if not usage:
        return None
    return Shear(np.column_stack(usage), np.column_stack(torn), members, sections, webs, frozenset(can_fail))


def _torn(webs: Mapping[str, Web], checked: list[Place], forces: Mapping[str, Floats]) -> np.ndarray:
    named, torn = np.array([place.section for place in checked]), np.zeros(forces["axial"].shape, bool)
    for name, own in webs.items():
        if not min(own.stirrups):
            like = named == name
            torn[:, like] = own.strength(forces["axial"][:, like], forces["moment"][:, like]) == 0
    return torn


def by_the_code(
    model: Model,
    mesh: Mesh,
    solution: Solution,
    webs: Mapping[str, Web],
    checked: list[Place],
    forces: Mapping[str, Floats],
) -> Floats:
    """Shear over strength, as [step, place]. In space both ways count, unless a slab takes the member's side shear."""
    named, noise = np.array([place.section for place in checked]), FORCE_NOISE * solution.largest_load
    alone = np.array(
        [mesh.formulation.in_space and place.member not in mesh.structure.floor_beams for place in checked]
    )
    usage = np.zeros((2, *forces["shear"].shape))
    for name in set(named):
        for way, (side, like) in enumerate((("", named == name), ("side_", (named == name) & alone))):
            if like.any() and (own := web(model.sections[name], model.materials, True) if side else webs[name]):
                shear = without_noise(forces[f"{side}shear"][:, like], noise)
                usage[way][:, like] = own.usage(forces["axial"][:, like], shear, forces[f"{side}moment"][:, like])
    return both_ways(*usage) if alone.any() else np.asarray(usage[0])
