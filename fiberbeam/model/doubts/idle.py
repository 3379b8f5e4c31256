"""Keys that are allowed, but that the rest of the model leaves with nothing to do."""

import math
from collections.abc import Iterator

import numpy as np

from fiberbeam import calibration
from fiberbeam.materials.concrete import aggregate_of
from fiberbeam.materials.law import Setting
from fiberbeam.model.beam_column_joints import beam_column_joints
from fiberbeam.model.combinations import LIVE
from fiberbeam.model.forms.building import Building
from fiberbeam.model.model import Analysis, Model, combination_of, general_form


def idle_keys(model: Model) -> Iterator[str]:
    """A warning for each. They are not refused, since a file may keep them for its next variant."""
    yield from _combinations(model)
    yield from _slabs(model)
    yield from _aggregate(model)
    yield from _anchorage(model)
    yield from _joint_hoops(model)
    yield from _beside_a_panel(model) if model.panel else ()
    for index, stage in enumerate(model.stages):
        if stage.removal_time is not None and not (stage.remove or stage.loads or stage.target is not None):
            yield f"stages[{index}].removal_time: the stage removes nothing and brings on no load; delete it"


def _combinations(model: Model) -> Iterator[str]:
    name, grid = combination_of(model), model.frame or model.building
    if model.combination is None and (others := ", ".join(map(repr, list(model.combinations)[1:]))):
        if model.removal:
            yield (
                f"combination: none is chosen, so the verdict is for {name!r} alone, and another may be worse "
                f"({others}); choose one, or sweep over combination"
            )
        else:
            yield f"combination: none is chosen, so a run applies {name!r} alone; fiberbeam envelope runs them all"
    if grid and grid.combination and name is not None:
        yield f"{grid.table}.combination: the factors of combinations.{name} take its place; delete it"
    for case in model.load_cases:
        if not any(factors.get(case) for factors in model.combinations.values()):
            yield f"load_cases.{case}: no combination uses it; give it a factor, or delete it"
    if grid and model.combinations and not any(LIVE in factors for factors in model.combinations.values()):
        parts = model.building._parts().values() if model.building else ()
        if any(grid.live or ()) or any(np.any(vars(part).get("live")) for part in parts):
            yield f"{grid.table}.live: no combination uses it; give it a factor, as in live = 0.5, or delete it"


def _slabs(model: Model) -> Iterator[str]:
    building = model.building
    if model.panel or (building and building._slabs_named()):
        return
    if model.slabs:
        fix = "name one in building.slab" if building else "only a [building] or a [panel] can have one"
        yield f"slabs: the structure has no slab, so they add no strength and no weight; {fix}"
    for key in ("cells", "fine") if building else ():
        if getattr(building, key) != Building.model_fields[key].default:
            yield f"building.{key}: it sets the mesh of slabs, and there are none; give slab, or delete it"


def _aggregate(model: Model) -> Iterator[str]:
    """It roughens the cracks of punching and of shear, and does nothing else."""
    used = {slab.material for slab in model.slabs.values()}
    if model.analysis.shear and model.analysis.method == "finite_element":
        used |= {shape.material for section in model.sections.values() for shape in section.shapes().values()}
    for name, material in model.materials.items():
        if aggregate_of(material) != calibration.AGGREGATE and name not in used:
            cause = "it acts only in shear and punching, and nothing of this concrete can fail so"
            yield f"materials.{name}.aggregate: {cause}; delete it"


def _anchorage(model: Model) -> Iterator[str]:
    for name, slab in model.slabs.items():
        for index, bars in enumerate(slab.bars):
            laws = (model.materials[one.material].law(Setting()) for one in (slab, bars))
            if bars.anchorage is not None and not all(math.isfinite(law.strength) for law in laws):
                place = f"slabs.{name}.bars[{index}].anchorage"
                yield f"{place}: bond needs the strengths of the concrete and the bars, and one has none; delete it"


def _joint_hoops(model: Model) -> Iterator[str]:
    left_out = {
        (name, place, cage.key)
        for name, section in model.sections.items()
        for place, shape in section.shapes().items()
        for cage in shape._cages()
        if not cage.hoops.in_joints
    }
    if left_out and model.analysis.shear and model.analysis.method == "finite_element":
        structure = general_form(model)
        used = {one.columns[0].section for one in beam_column_joints(structure, structure.all_sections(model.sections))}
        left_out = {one for one in left_out if one[0] not in used}
    for name, place, key in sorted(left_out):
        cause = "no beam-column joint that can fail has the hoops of this section"
        yield f"sections.{name}{place}.{'.'.join(key)}.in_joints: {cause}; delete it"


def _beside_a_panel(model: Model) -> Iterator[str]:
    assert model.panel is not None
    for index, bars in enumerate(model.slabs[model.panel.slab].bars):
        if bars.band:
            place = f"slabs.{model.panel.slab}.bars[{index}].band"
            yield f"{place}: a [panel] has no column to lie over, so the layer is left out; delete band"
    if model.sections:
        yield "sections: a [panel] has no beams, so none is used; for a slab on beams, use [building]"
    for key in ("strain_penetration", "bond_law", "strut_angle"):
        if getattr(model.analysis, key) != Analysis.model_fields[key].default:
            yield f"analysis.{key}: it acts on beams and columns, and a [panel] has none; delete it"
