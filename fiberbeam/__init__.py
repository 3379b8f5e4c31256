"""Nonlinear analysis of reinforced-concrete beams, frames and buildings with fiber sections.

The names in `__all__` are the public interface. Each is imported when first used, so that importing this is quick.
"""

from importlib import import_module
from typing import Any

from fiberbeam.version import __version__ as __version__

_HOMES = {
    "errors": ("ModelError", "UnknownNameError"),
    "inputs.units": ("Length", "Modulus", "Strain", "Stress"),
    "materials.bilinear_concrete": ("BilinearConcrete",),
    "materials.bilinear_steel": ("BilinearSteel",),
    "materials.concrete": ("Concrete",),
    "materials.cyclic_popovics": ("CyclicPopovics",),
    "materials.elastic": ("Elastic",),
    "materials.henriksen_concrete": ("HenriksenConcrete",),
    "materials.ibrahim_concrete": ("IbrahimConcrete",),
    "materials.kent_park": ("KentPark",),
    "materials.law_check": ("check_law",),
    "materials.menegotto_pinto": ("MenegottoPinto",),
    "materials.popovics": ("Popovics",),
    "materials.rebar": ("Rebar",),
    "materials.registry": ("Material", "fiber_law"),  # So that the built-in laws have their names before a user's.
    "materials.strand": ("Strand",),
    "materials.tabulated": ("Tabulated",),
    "model.forms.beam": ("Beam", "BeamEnd"),
    "model.forms.building": ("Building",),
    "model.forms.parts": ("BuildingBeam", "BuildingColumn", "BuildingFloor", "BuildingWall", "Partition", "Patch"),
    "model.forms.panel": ("Panel",),
    "sections.slab": ("Slab", "SlabBars"),
    "sections.slab_column": ("Drop", "Integrity", "Links", "SlabColumn"),
    "model.files.loading": ("load",),
    "model.forms.detailing": ("Combination", "Detailing"),
    "model.forms.frame": ("Frame",),
    "model.forms.limits": ("Limits",),
    "model.records": ("Ground", "TimeSeries"),
    "model.forms.removal": ("Removal",),
    "model.joints": ("Anchorage", "Interface", "Joint", "ShearSlip"),
    "model.members": ("Member", "Segment"),
    "model.model": ("Analysis", "Model"),
    "model.shear_springs": ("DeepShear", "ShearCurve"),
    "model.loads": ("MemberLoad", "NodeLoad", "Settlement"),
    "model.stages": ("Gauge", "Stage"),
    "model.supports": ("NodeSpring", "RotationalSpring", "Spring", "Support"),
    "result": ("Result",),
    "runner": ("Interrupted", "load_result", "run"),
    "fibers.analysis.moment_curvature": ("SectionEvent",),
    "sections.shapes": ("Circle", "ElasticSection", "Hole", "Polygon", "Rectangle", "Tee"),
    "sections.reinforcement": ("Bars", "Ring", "Stirrups"),
    "sections.steel": ("Box", "ISection", "Tube"),
    "sections.wall": ("EndBars", "Wall", "WallBars", "WallEnds"),
    "sections.composite": ("Composite", "SectionPart"),
    "model.forms.ufc": ("Ufc",),
    "studies.column_loss.alternate_path": ("AlternatePath", "alternate_path"),
    "studies.column_loss.assess": ("Assessment", "assess"),
    "studies.check": ("ModelCheck", "check"),
    "studies.compare": ("Comparison", "compare"),
    "studies.mesh_check": ("MeshCheck", "mesh_check"),
    "results.case": ("Case",),
    "studies.fragility": ("Fragility",),
    "studies.envelope": ("Envelope", "envelope"),
    "studies.modes": ("modes",),
    "studies.column_loss.scan": ("Scan", "scan"),
    "studies.column_loss.strengthen.study": ("Strengthening", "strengthen"),
    "studies.sweep": ("Sweep", "sweep"),
    "studies.section": ("Interaction", "MomentCurvature", "interaction", "moment_curvature"),
}
_HOME_OF = {name: module for module, names in _HOMES.items() for name in names}
__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name == "methods":
        return import_module("fiberbeam.methods")
    if name not in _HOME_OF:
        raise AttributeError(f"module 'fiberbeam' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(f"fiberbeam.{_HOME_OF[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
