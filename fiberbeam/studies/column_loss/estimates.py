"""A column's loss at the low, mean and high estimates of deformation capacity."""

from collections.abc import Mapping

from fiberbeam.calibration import DUCTILITY
from fiberbeam.materials.concrete import Concrete
from fiberbeam.materials.law import Setting
from fiberbeam.model.model import Model
from fiberbeam.results.summaries import Estimate, Removal, Spread, only

KEY = "analysis.ductility"


def other_estimates(model: Model) -> list[str]:
    """Those that the model does not ask for itself. None, if its laws give the same answer at all three."""
    for name, material in model.materials.items():
        if any(
            getattr(section, "material", None) == name for section in (*model.sections.values(), *model.slabs.values())
        ):
            low, high = (material.law(Setting(ductility=DUCTILITY[level])) for level in ("low", "high"))
            if isinstance(material, Concrete) or (low.parameters, low.softening) != (high.parameters, high.softening):
                return [level for level in DUCTILITY if level != model.analysis.ductility]
    return []


def at_estimate(model: Model, level: str) -> Model:
    """No check depends on the estimate, so the model is not checked again."""
    return model.model_copy(update={"analysis": model.analysis.model_copy(update={"ductility": level})})


def spread(pushdowns: Mapping[str, Removal | None]) -> Spread:
    """What a verdict says of its own uncertainty, from the answer of the pushdown at each estimate that was run."""
    if len(pushdowns) < len(DUCTILITY):
        return {"margin_low": None, "margin_high": None, "verdict_differs": None, "ductility": None}
    answers: dict[str, Estimate] = {level: only(Estimate, pushdowns[level]) for level in DUCTILITY}
    return {
        "margin_low": answers["low"]["margin"],
        "margin_high": answers["high"]["margin"],
        "verdict_differs": len({answer["survives"] for answer in answers.values()}) > 1,
        "ductility": answers,
    }
