"""One column's loss, judged member by member by the alternate path method of UFC 4-023-03."""

import math
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

import numpy as np

from fiberbeam.codes.aci import flexure
from fiberbeam.codes.checks.critical_sections import critical_forces, places
from fiberbeam.codes.checks.punching import check_punching
from fiberbeam.codes.checks.shear import by_the_code
from fiberbeam.codes.checks.webs import web
from fiberbeam.codes.ufc.hinges import conforming_shear, shear_unit
from fiberbeam.compiling.compiled import Floats
from fiberbeam.fibers.section import cut
from fiberbeam.materials.law import Setting
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.forms.ufc import Ufc
from fiberbeam.model.load_path import LoadPath
from fiberbeam.model.model import Model, with_sections
from fiberbeam.results.beams import follow_beams
from fiberbeam.results.curve import Curve
from fiberbeam.results.events.kinds import FAILURES
from fiberbeam.results.histories import first_reaching, greatest_until, last_stage
from fiberbeam.results.sections import just_inside
from fiberbeam.results.summaries import HingeLimit, JudgedLoss, JudgedMember, Summary
from fiberbeam.sections import outline
from fiberbeam.sections.shapes import Shape
from fiberbeam.solver.solution import Solution

HINGES = ("sagging", "hogging at the start", "hogging at the end")


class Hinge(NamedTuple):
    """What Table 4-1 asks of a beam's section that bends one way, at the expected strengths."""

    steel_ratio: float
    """(rho - rho') / rho_bal."""
    shear_unit: float
    conforming_shear: float
    yield_curvature: float


def hinge_of(model: Model, rules: Ufc, name: str, hogging: bool) -> Hinge:
    """`model` has the lower-bound strengths."""
    shape, given = model.sections[name], web(model.sections[name], model.materials)
    assert isinstance(shape, Shape) and given is not None
    height, depth, fc = float(shape.outline()[:, 1].max()), given.depth[hogging], rules.concrete_factor * given.fc
    pulled = pushed = 0.0  # The bars' yield forces.
    for bars in shape.all_bars():
        steel = model.materials[bars.material].law(Setting())
        force = rules.steel_factor * steel.strength * bars.total_area()
        towards_tension = height / 2 - bars.depth if hogging else bars.depth - height / 2
        if towards_tension > 0:
            pulled += force
        elif towards_tension < 0:
            pushed += force
    balanced = flexure.balanced_force(given.width, depth, fc, rules.steel_factor * steel.yield_strain)
    moment = flexure.nominal_moment(given.width, depth, fc, pulled)
    gross = cut(shape, model.materials).groups
    inertia = sum(group.area @ group.y**2 for group in gross if group.part != "bars")
    rigidity = model.materials[shape.material].law(Setting()).modulus * inertia
    spacing = stirrups.spacing if (stirrups := shape._shear_steel()) else math.inf
    return Hinge(
        float((pulled - pushed) / balanced),
        shear_unit(given.width, depth, fc),
        conforming_shear(depth, spacing, given.stirrups[hogging]),
        float(moment / (rules.cracked_stiffness * rigidity)),
    )


class _Members:
    """The histories of the members that are left, as [step]."""

    def __init__(self, model: Model, rules: Ufc, mesh: Mesh, solution: Solution) -> None:
        self.model, self.rules, self.structure, loss = model, rules, mesh.structure, mesh.structure.loss
        assert loss is not None
        self.roles = {name: role.kind for name, role in self.structure.roles.items() if name not in loss.members}
        webs = {name: found for name, one in model.sections.items() if (found := web(one, model.materials))}
        self.walls = {name for name, role in self.roles.items() if role in ("wall", "spandrel")}
        limited = self.roles.keys() - self.walls
        checked = [place for place in places(self.structure, webs) if place.member in limited]
        forces = critical_forces(mesh, solution, checked)
        self.shear, self.shear_usage, self.axial_usage = (dict[str, Floats]() for _ in range(3))
        usage = by_the_code(model, mesh, solution, webs, checked, forces) / rules.phi_shear
        for n, place in enumerate(checked):
            own, axial, shear = webs[place.section], forces["axial"][:, n], np.abs(forces["shear"][:, n])
            axial_usage = -axial / (rules.phi_axial * self._axial_strength(place.section, own.fc))
            for kept, values in ((self.shear, shear), (self.shear_usage, usage[:, n]), (self.axial_usage, axial_usage)):
                kept[place.member] = np.maximum(kept.get(place.member, 0.0), values)
        beams = tuple(name for name, role in self.roles.items() if role == "beam")
        self.rotations = dict(zip(beams, follow_beams(mesh, solution, beams).hinges.T, strict=True))
        used = {place.section for place in checked}
        self._hinges = {(name, way): hinge_of(model, rules, name, way) for name in used for way in (False, True)}
        self._spans = {name: span.members for span in LoadPath(self.structure).spans for name in span.members}

    def _axial_strength(self, name: str, fc: float) -> float:
        shape = self.model.sections[name]
        assert isinstance(shape, Shape)
        materials = self.model.materials
        steel = ((bars.total_area(), materials[bars.material].law(Setting()).strength) for bars in shape.all_bars())
        return flexure.axial_strength(outline.area(shape.outline()), fc, steel)

    def is_secondary(self, beam: str) -> bool:
        names = beam, *self.structure.roles[beam].part_of
        return any(fnmatchcase(name, pattern) for name in names for pattern in self.rules.secondary_beams)

    def limits(self, beam: str, step: float) -> Iterator[HingeLimit]:
        """Each hinge's limit, by the greatest shear up to `step`. The sagging one has its beam's least."""
        member, shear = self.structure.members[beam], float(greatest_until(self.shear[beam], step))
        start, end = just_inside(*self.structure.extent(member))
        sections = [self.structure.section_at(member, at) for at in (start, (start + end) / 2, end)]
        span = sum(np.ptp(self.structure.extent(self.structure.members[name])) for name in self._spans[beam])
        for label, names in zip(HINGES, (sections, sections[:1], sections[2:]), strict=True):
            rows: list[HingeLimit] = []
            for hinge in (self._hinges[name, label != "sagging"] for name in names):
                steel, ratio = hinge.steel_ratio, shear / hinge.shear_unit
                conforming = bool(0 < hinge.conforming_shear >= shear)
                row: HingeLimit = {"hinge": label, "steel_ratio": steel, "shear_ratio": ratio, "conforming": conforming}
                row["limit"] = self.rules.allowed_rotation(steel, ratio, conforming, self.is_secondary(beam))
                rows.append(row | {"yield_rotation": hinge.yield_curvature * float(span) / 6})
            yield min(rows, key=lambda row: row["limit"])

    def ductility(self, beams: Sequence[str], step: float) -> float:
        """The least allowed plastic rotation over the rotation at yield, among the primary ones. With none, zero."""
        rows = (row for beam in beams if not self.is_secondary(beam) for row in self.limits(beam, step))
        return min((row["limit"] / row["yield_rotation"] for row in rows if row["yield_rotation"]), default=0.0)

    def judged(self, name: str, step: float, failure: str | None) -> JudgedMember:
        if name in self.walls:
            fails = [failure] if failure else []
            return {"role": "wall", "usage": None, "fails": fails, "passes": False if fails else None}
        shear = float(greatest_until(self.shear_usage[name], step))
        found: JudgedMember = {"role": self.roles[name], "shear": shear, "usage": None, "fails": [], "passes": True}
        if name in self.rotations:
            hinges = zip(self.limits(name, step), greatest_until(self.rotations[name], step).tolist(), strict=True)
            hinge, rotation = max(hinges, key=lambda one: (one[1] / one[0]["limit"], -one[0]["limit"]))
            found = {**found, **hinge, "rotation": rotation}
            usage = {"rotation": rotation / hinge["limit"], "shear": shear}
        else:
            found["axial"] = float(greatest_until(self.axial_usage[name], step))
            usage = {"axial": found["axial"], "shear": shear}
        fails = [check for check, used in usage.items() if used > 1] + ([failure] if failure else [])
        return found | {"usage": max(usage.values()), "fails": fails, "passes": not fails}


def judge(model: Model, rules: Ufc, mesh: Mesh, solution: Solution, curve: Curve, summary: Summary) -> JudgedLoss:
    """The run is at the expected strengths, and `model` has the lower-bound ones."""
    model = with_sections(model, mesh.structure)
    members, loss, answer = _Members(model, rules, mesh, solution), mesh.structure.loss, summary["removal"]
    assert loss is not None
    step, carries = len(curve["load"]) - 1.0, answer["survives"]
    increase = ductility = reached = None
    if rules.procedure == "static":
        rows = last_stage(solution)
        load = np.where(np.isin(np.arange(len(curve["load"])), rows[1:]), curve["load"], 0.0) / loss.demand
        increase, top, reached = 1.0, float(load.argmax() or step), float(load.max())
        for _ in range(20):  # More load means more shear, lower limits, and so a greater factor.
            step = first_reaching(load, increase) or top
            ductility = members.ductility(loss.beams, step)
            increase = max(increase, rules.increase_for(ductility))
        carries = True if reached >= increase else None if summary["status"] == "stalled" else False
    failed: dict[str, str] = {}
    for event in summary["events"]:
        if event["kind"] in FAILURES and event["step"] <= step:
            name = f"slab {event['panel']}" if "panel" in event else event["member"] or ""
            failed.setdefault(name, f"{event['kind']} in the analysis".replace("_", " "))
    if punching := check_punching(model, mesh, solution):
        usage = zip(punching.columns, greatest_until(punching.usage, step), strict=True)
        failed |= {column: "punching" for column, most in usage if most > 1}
    judged = {name: members.judged(name, step, failed.pop(name, None)) for name in members.roles}
    judged |= {name: {"role": "slab", "usage": None, "fails": [why], "passes": False} for name, why in failed.items()}
    failing = [name for name, one in judged.items() if one["passes"] is False]
    return {
        "columns": list(loss.columns),
        "passes": False if failing else None if carries and members.walls else carries,
        "carries": carries,
        "failing": failing,
        "increase": increase,
        "ductility": ductility,
        "reached": reached,
        "step": step,
        "status": summary["status"],
        "members": judged,
        "own": None,
    }
