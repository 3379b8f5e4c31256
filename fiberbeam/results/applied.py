"""The values that a run used where its model gave none. Each is read from the laws, mesh or solution of the run."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fiberbeam.calibration import DUCTILITY
from fiberbeam.capacity.confinement import least_confinement
from fiberbeam.elements.element import is_flexural
from fiberbeam.fibers.section import cut
from fiberbeam.materials.bilinear_concrete import BilinearConcrete
from fiberbeam.materials.concrete import Concrete
from fiberbeam.materials.law import Material, Setting
from fiberbeam.materials.rebar import Rebar
from fiberbeam.model.forms.detailing import Combination
from fiberbeam.model.model import Model, combination_of, grid_of
from fiberbeam.results.response import Response
from fiberbeam.results.sections import count_parts
from fiberbeam.sections.shapes import Shape
from fiberbeam.sections.wall import Wall


@dataclass(frozen=True)
class Applied:
    """The default of the key at `path`; or, if the last part is no key, a value that follows from others."""

    path: tuple[str | int, ...]
    value: Any
    dimension: str | None = None
    note: str = ""


def applied(result: Response) -> Iterator[Applied]:
    """May include keys that were given, whose own values come first."""
    if result._saved_defaults is not None:
        yield from result._saved_defaults
        return
    model = result.model
    yield from of_model(model)
    if model.analysis.method == "finite_element":
        yield from _stages(result)
        yield from _mesh(result)
    yield from (Applied(("mesh", f"{key} in all"), result.summary[key]) for key in ("sections", "fibers"))


def of_model(model: Model) -> Iterator[Applied]:
    """Those that need no run."""
    for name, material in model.materials.items():
        yield from _material(("materials", name), material)
    for name, section in model.sections.items():
        yield from _section(("sections", name), section, model) if isinstance(section, Shape) else ()
    if name := combination_of(model) or "":
        yield Applied(("combination",), name, note="the first")
    yield Applied(("analysis", "strut_angle"), "no struts")
    if (grid := grid_of(model)) and grid.factors == Combination() and not model.combinations:
        yield Applied((grid.table, "combination"), Combination())
    if model.beam:
        yield Applied(("beam", "restraint_height"), "at the centroid")
        yield Applied(("beam", "steps"), "sized by the solver")


def _material(at: tuple[str, str], material: Material) -> Iterator[Applied]:
    law = material.law(Setting())
    found: dict[str, tuple[Any, str]] = {"E": (law.modulus, "from fc")}
    if isinstance(material, Rebar):
        fy, _, fu, eps_sh, eps_u, power, *_ = law.parameters
        found |= {"eps_u": (eps_u, "the uniform strain, from elongation"), "eps_sh": (eps_sh, "")}
        found["E_sh"] = (power * (fu - fy) / (eps_u - eps_sh), "")
    elif law.carries_tension:
        found["eps_u"] = ("never breaks", "")
    elif law.softening and hasattr(material, "fc"):
        peak = law.strength / law.modulus if isinstance(material, BilinearConcrete) else law.softening[0][0]
        found |= {"eps_c": (peak, "from fc"), "eps_cu": (law.crushing_strain, "from fc")}
        found |= {"eps_residual": (law.crushing_strain, "from fc")}
        found["fc_residual"] = (law.softening[-1][1] * law.strength, "from fc")
        if math.isfinite(law.cracking_strain):
            found["ft"] = (law.cracking_strain * law.modulus, "from fc")
    if isinstance(material, Concrete):
        found["wc"] = (material.crushing_displacement(), "from fc")
    for key, (value, note) in found.items():
        if key in type(material).model_fields:
            yield Applied((*at, key), value, note=note)


def _section(at: tuple[str, str], shape: Shape, model: Model) -> Iterator[Applied]:
    fibers = cut(
        shape, model.materials, regularize=model.analysis.regularize, ductility=DUCTILITY[model.analysis.ductility]
    )
    for index, bars in enumerate(shape.bars):
        yield Applied((*at, "bars", index, "diameter"), bars.bar_diameter(fibers.depth), note="for bond")
    yield Applied((*at, "density"), shape.mass_density(model.materials), "density")
    parts = {group.part: group.law for group in fibers.groups}
    if isinstance(shape, Wall):
        yield Applied((*at, "cover"), shape.clear_cover())
    elif not shape.stirrups:
        yield Applied((*at, "stirrups"), "none, so no confinement")
    for cage in shape._cages()[:1]:
        cover = max(min(cage.shape._insets()) - cage.hoops.diameter / 2, 0.0)
        yield Applied((*at, *cage.key, "cover"), cover, note="wrapped round the outer bars")
    held = least_confinement(shape, model.materials)
    if held and (core := parts.get("core")) and core.strength != parts.get("cover", core).strength:
        yield Applied((*at, "confining pressure"), held.pressure, "stress")
        yield Applied((*at, "confined strength"), core.strength, "stress")
    for part in ("core", "cover"):
        if part in parts and math.isfinite(strain := parts[part].crushing_strain):
            yield Applied((*at, f"crushing strain of the {part if held else 'concrete'}"), strain)
    breaking = [float(strain) for group in fibers.bars for strain in group.breaking_strain if math.isfinite(strain)]
    if breaking and model.analysis.method == "finite_element":
        yield Applied((*at, "mean bar strain at fracture"), _range(breaking), note="of the bars in their concrete")


def _range(values: list[Any]) -> Any:
    low, high = (f"{value:.4g}" for value in (min(values), max(values)))
    return low if low == high else f"{low} to {high}"


def _stages(result: Response) -> Iterator[Applied]:
    model, run = result.model, result._solution.applied
    added = len(result._mesh.structure.stages) - len(model.stages)  # A frame's gravity comes before the given ones.
    for number, one in enumerate(run):
        at: tuple[str | int, ...]
        if model.removal and number == len(run) - 1:
            at = ("removal",)
            if one.stage.control != "dynamic":
                yield Applied((*at, "target"), one.stage.target, note="from the span and the storey's height")
        elif model.stages and one.index is not None and one.index >= added:
            at = ("stages", one.index - added)
        else:
            continue
        yield Applied((*at, "steps"), one.stage.steps or "sized by the solver")
        if one.timing:
            yield Applied((*at, "period"), one.timing["period"], "time", "of the mode that is excited")
            if not one.stage.follows_a_record or (one.stage.loads and not one.stage.series) or one.stage.remove:
                yield Applied((*at, "removal_time"), one.timing["removal_time"], note="a tenth of the period")
            yield Applied((*at, "damping"), one.timing["damping"], note="of critical")
            if (times := result.curve["time"][result._solution.stage == number]).size:
                yield Applied((*at, "duration"), "chosen by the solver", note=f"it ran until {times[-1]:.4g} s")
                if (steps := np.diff(times)[np.diff(times) > 0]).size:
                    yield Applied((*at, "time steps"), f"{_range(steps.tolist())} s")


def _mesh(result: Response) -> Iterator[Applied]:
    mesh = result._mesh
    flexural = is_flexural(mesh.elements)
    counts = {name: int(flexural[span.start : span.stop].sum()) for name, span in mesh.parts.items()}
    yield from (Applied(("members", name, "elements"), counts[name]) for name in result.model.members)
    lengths = mesh.elements["length"][flexural]
    yield Applied(("mesh", "elements in a member"), _range(list(counts.values())))
    yield Applied(("mesh", "shortest element"), float(lengths.min()), "length")
    yield Applied(("mesh", "longest element"), float(lengths.max()), "length")
    yield Applied(("mesh", "joints"), len(count_parts(mesh)[1]))
    yield Applied(("mesh", "elements in all"), lengths.size)
