"""Grades of reinforcing steel, by the least values that their standards allow."""

import re
from contextlib import suppress
from typing import Any

from fiberbeam.errors import unknown
from fiberbeam.inputs.bare_numbers import SYSTEMS, Converted
from fiberbeam.inputs.units import convert

_KSI = SYSTEMS["us"]["stress"].size
# Published: each grade's fy and fu in ksi, and eps_u (ASTM A615 and A706). A615 sets only the elongation after
# fracture, so its eps_u is an estimate below that.
_ASTM = {
    "A615 Grade 40": (40, 60, 0.09), "A615 Grade 60": (60, 80, 0.06), "A615 Grade 75": (75, 100, 0.05),
    "A615 Grade 80": (80, 100, 0.05), "A615 Grade 100": (100, 115, 0.04),
    # The uniform elongations are those of ACI 318-19, Table 20.2.1.3(c), for bars up to No. 10.
    "A706 Grade 60": (60, 80, 0.09), "A706 Grade 80": (80, 100, 0.07), "A706 Grade 100": (100, 117, 0.06),
}  # fmt: skip
# Published: the same in MPa (EN 1992-1-1, CSA G30.18, GB/T 1499, AS/NZS 4671). G30.18's eps_u is likewise an estimate.
GRADES: dict[str, tuple[float, float, float]] = {
    **{name: (fy * _KSI, fu * _KSI, eps_u) for name, (fy, fu, eps_u) in _ASTM.items()},
    # EN 1992-1-1, Annex C
    "B500A": (500, 525, 0.025), "B500B": (500, 540, 0.05), "B500C": (500, 575, 0.075), "B450C": (450, 517.5, 0.075),
    # CSA G30.18
    "400R": (400, 540, 0.06), "400W": (400, 540, 0.09), "500R": (500, 675, 0.05), "500W": (500, 625, 0.07),
    # GB/T 1499
    "HPB300": (300, 420, 0.10), "HRB335": (335, 455, 0.075), "HRB400": (400, 540, 0.075), "HRB400E": (400, 540, 0.09),
    "HRB500": (500, 630, 0.075), "HRB500E": (500, 630, 0.09),
    # AS/NZS 4671
    "300E": (300, 345, 0.15), "500E": (500, 575, 0.10), "500N": (500, 540, 0.05), "500L": (500, 515, 0.015),
}  # fmt: skip


def _code(name: str) -> str:
    """The same for `ASTM A615 Gr. 60`, `Grade 60` and `A615`."""
    code = re.sub(r"astm|csa|grade|gr|[\s.,_-]", "", name.lower())
    return f"a615{code}" if code.isdecimal() else f"{code}60" if code in ("a615", "a706") else code


_NAMES = {_code(name): name for name in GRADES}


def of_grade(table: dict[str, Any], mistakes: list[str]) -> dict[str, Any]:
    """The keys of a `rebar` that its grade stands for. With its own `fy`, a steel keeps the grade's `fu / fy`."""
    if not isinstance(grade := table.get("grade"), str):
        return {}
    if _code(grade) not in _NAMES:
        mistakes.append(f"grade: {unknown('grade', grade, GRADES)}; or give fy, fu and eps_u")
        table["grade"] = grade = "B500B"  # So that one slip makes one message.
    least, fu, eps_u = GRADES[_NAMES[_code(grade)]]
    fy = least
    with suppress(ValueError):  # The key's own check reports it.
        fy = convert(table.get("fy"), "stress")
    strain = {} if table.get("elongation") is not None else {"eps_u": eps_u}
    return {"fy": Converted(least), "fu": Converted(fu * (fy / least)), **strain}
