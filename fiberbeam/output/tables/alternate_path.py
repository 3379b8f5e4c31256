"""The alternate path method's answer, as rows of text."""

from typing import Any

from fiberbeam.results.summaries import AlternatePathSummary, JudgedLoss, JudgedMember
from fiberbeam.rounding import beside

_PASSES = {True: "passes", False: "FAILS", None: "undecided"}
_SURVIVES = {True: "survives", False: "fails", None: "undecided"}
_HINGE_KEYS = ("hinge", "rotation", "limit", "steel_ratio", "shear_ratio", "conforming", "yield_rotation")
MEMBER_KEYS = ("role", "passes", "usage", *_HINGE_KEYS, "shear", "axial")
_MEANINGS = {
    "dead": "Load factor",
    "live": "Load factor",
    "procedure": "Nonlinear static, or dynamic",
    "concrete_factor": "Expected over lower-bound fc",
    "steel_factor": "Expected over lower-bound fy and fu",
    "phi_flexure": "Strength reduction, applied to the steel",
    "phi_shear": "Strength reduction",
    "phi_axial": "Strength reduction",
    "increase": "Dynamic increase factor",
    "increase_terms": "a, b and c in a + b / (ductility + c)",
    "cracked_stiffness": "Share of the gross EI, at yield",
    "primary": "Plastic rotations of Table 4-1, rad",
    "secondary": "The same, for secondary beams",
    "secondary_beams": "The others are primary",
    "nearby": "Share of a bay within which columns go too",
}
LOSS_KEY = (
    "Increase is the dynamic increase factor: the bays over the loss must carry that many times their load. "
    "Load reached is how many times they did carry it, at the expected strengths. Our margin is the capacity for "
    "sudden loss over the load, at the model's own strengths; + marks a lower bound."
)


def _figure(value: float | None, digits: int = 2, limit: float = 1.0) -> str:
    return "-" if value is None else beside(value, limit, digits)


def factor_rows(summary: AlternatePathSummary) -> list[list[str]]:
    def shown(value: Any) -> str:
        if isinstance(value, list):
            return ", ".join(map(str, value)) or "none"
        return "computed" if value is None else str(value)

    rows = ([key, _MEANINGS.get(key.split(".")[-1], ""), shown(value)] for key, value in summary["factors"].items())
    return [["Key", "Meaning", "Value"], *rows]


def loss_rows(summary: AlternatePathSummary) -> list[list[str]]:
    rows = [["Without", "UFC", "Increase", "Load reached", "Members that fail", "Our verdict", "Our margin"]]
    for loss in summary["losses"].values():
        own, increase = loss["own"], loss["increase"]
        row = [", ".join(loss["columns"]), _PASSES[loss["passes"]], _figure(increase)]
        row += [_figure(loss["reached"], 2, increase or 1.0), str(len(loss["failing"]))]
        at_least = "+" if own and own["margin"] and own["margin_is_lower_bound"] else ""
        rows.append(row + ([_SURVIVES[own["survives"]], _figure(own["margin"]) + at_least] if own else ["-", "-"]))
    return rows


def _rank(member: JudgedMember) -> tuple[int, float]:
    return (False, True, None).index(member["passes"]), -(member["usage"] or 0.0)


def member_rows(loss: JudgedLoss, most: int | None = None) -> list[list[str]]:
    """Those that fail come first, then the most used, and last those that were not checked."""
    rows = [["Member", "Result", "Plastic, rad", "Limit, rad", "Hinge", "Shear / strength", "Axial / strength"]]
    ranked = sorted(loss["members"].items(), key=lambda item: _rank(item[1]))
    for name, one in ranked[:most]:
        result = "FAILS: " + ", ".join(one["fails"]) if one["fails"] else "passes" if one["passes"] else "not checked"
        rotation, limit = one.get("rotation"), one.get("limit")
        hinge = [_figure(rotation, 4, limit or 1.0), _figure(limit, 4), one["hinge"] if rotation else "-"]
        rows.append([name, result, *hinge, _figure(one.get("shear")), _figure(one.get("axial"))])
    return rows


def heading(loss: JudgedLoss) -> str:
    short = "" if loss["carries"] else " It does not carry the load, so the members are shown at the most that it did."
    return f"Without {', '.join(loss['columns'])}: {_PASSES[loss['passes']]}.{short}"
