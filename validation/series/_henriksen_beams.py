"""Henriksen's (1999) test beams, as input to the engine and to his own methods."""

import math
from dataclasses import dataclass
from typing import Any

import fiberbeam as fb
from fiberbeam.fibers.section import cut
from validation.measured import read

TESTS = {row["label"]: row for row in read("henriksen_tests.csv")}
END_SHARE = 0.8


@dataclass(frozen=True)
class Outcome:
    work: float
    support: float
    peak_load: float
    mode: str


def steel(test: dict[str, Any]) -> dict[str, float]:
    eps_sh = test["fy_MPa"] / test["Es_MPa"] + test["plateau_length_percent"] / 100
    return {"fy": test["fy_MPa"], "fu": test["fu_MPa"], "eps_u": test["eps_u_percent"] / 100, "eps_sh": eps_sh}


def steel_area(test: dict[str, Any]) -> float:
    return float(test["count"] * math.pi * test["diameter_mm"] ** 2 / 4)


def steel_ratio(test: dict[str, Any]) -> float:
    return float(steel_area(test) / (test["width_mm"] * test["height_mm"]))


def block_moment(test: dict[str, Any], strength: str = "fy_MPa") -> float:
    force = steel_area(test) * test[strength]
    return float(force * (0.9 * test["height_mm"] - force / (2 * test["width_mm"] * test["fc_MPa"])))


def model(label: str) -> dict[str, Any]:
    test = TESTS[label]
    height, span, diameter = test["height_mm"], test["span_mm"], test["diameter_mm"]
    materials = {
        "concrete": {"type": "concrete", "fc": test["fc_MPa"]},
        "bar": {"type": "rebar", "E": test["Es_MPa"], **steel(test)},
    }
    bars = [{"depth": 0.9 * height, "count": int(test["count"]), "diameter": diameter, "material": "bar"}]
    section = {"type": "rectangle", "width": test["width_mm"], "height": height, "material": "concrete", "bars": bars}
    if label.endswith("_S"):
        materials["stirrup"] = {"type": "rebar", **steel(TESTS["In_078_S"])}
        cover = 0.1 * height - diameter / 2 - 12
        section["stirrups"] = {"diameter": 12, "spacing": 70, "material": "stirrup", "cover": cover}
    return {
        "format": 1,
        "title": f"Henriksen (1999) beam {label}",
        # Stirrups outside the middle zone kept the heavy beams from shearing. The thesis's text does not give them.
        "analysis": {"shear": False},
        "materials": materials,
        "sections": {"beam": section},
        "beam": {"span": span, "section": "beam", "axial": "free", "rotation": "free", "target": span / 10},
    }


def run(label: str, changes: dict[str, Any] | None = None) -> fb.Result:
    result = fb.run(fb.load(model(label), changes or {}))
    if result.summary["status"] == "stalled":
        raise RuntimeError(f"the solver stalled on Henriksen's {label}")
    return result


def outcome(label: str, result: fb.Result, end_share: float = END_SHARE) -> Outcome:
    """The first series divides its work by the greatest moment, and the others by the stress block's."""
    test, peak = TESTS[label], result.summary["max_load"]
    first = {event["kind"]: event for event in reversed(result.summary["events"])}
    if "yield" in first and peak["step"] < first["yield"]["step"] and steel_ratio(test) < 0.002:
        # The peak is the cracking load, and the fall from it is no failure.
        end_share *= min(4 * block_moment(test) / test["span_mm"] / peak["load"], 1.0)
    moment = None if test["series"] == "first" else block_moment(test)
    found = fb.methods.curve_rotation(result=result, end_share=end_share, yield_moment=moment)
    steps = result.curve["load"].size - found.record["load"].size + found.curve["load"].size
    mode = "rupture" if "fracture" in first and first["fracture"]["step"] < steps else "crushing"
    if "shear" in first and first["shear"]["step"] < steps:
        mode = "shear"
    if found.ultimate_load > 1.001 * end_share * found.peak_load:
        mode = "no failure"
    return Outcome(found.work_rotation, found.support_rotation, found.peak_load, mode)


def breaking_share(label: str) -> float:
    """The mean strain at which the engine breaks the embedded bars, over the bare bar's."""
    loaded = fb.load(model(label))
    (bars,) = cut(loaded.sections["beam"], loaded.materials, regularize=True).bars
    return float(bars.breaking_strain[0] / bars.law.fracture_strain)


def capacity(label: str) -> Any:
    """His two models at their defaults, with the bond that he gives; or None where they refuse the beam."""
    test = TESTS[label]
    try:
        return fb.methods.rotation_capacity(
            width=test["width_mm"], height=test["height_mm"], depth=0.9 * test["height_mm"], span=test["span_mm"],
            diameter=test["diameter_mm"], count=int(test["count"]), Es=test["Es_MPa"], fc=test["fc_MPa"],
            bond=test["bond_MPa"], **steel(test),
        )  # fmt: skip
    except fb.ModelError:
        return None
