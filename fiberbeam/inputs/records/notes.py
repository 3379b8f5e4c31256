"""What the words above a record's numbers say of its unit and its time step. A key may not contradict them."""

import math
import re

from fiberbeam.inputs.spaced_columns import NUMBER, as_float
from fiberbeam.inputs.units import convert

_UNIT = r"g|gal|(?:[cm]?m|in|inch|ft)/s(?:ec)?(?:/s(?:ec)?|(?:\^|\*\*)?[2²])"
_STATED_UNIT = re.compile(
    rf"(?:\bin\s|units?\s*(?:of\b|are\b|is\b|in\b|[:=])?|[(\[])\s*({_UNIT})(?:'?s)?(?![\w/*^]|\s*[/*]\s*\d)",
    re.IGNORECASE,
)
_STATED_STEP = re.compile(
    rf"\b(?:dt|time[ _]?step)\s*[=:]\s*({NUMBER})(?![\d/]|[.,]\d)\s*(ms)?"
    r"|Sampl\w* ?Rate ?\(Hz\)\s*[=:]\s*([1-9][\d.]*)",
    re.IGNORECASE,
)
# A peak is often quoted in another unit than that of the readings.
_PEAK = re.compile(r"(?:\bPG[AVD]\b|\bpeak|\bmax).*", re.IGNORECASE)


def noted_units(notes: str) -> list[str]:
    """The units of acceleration in phrases such as "in units of G", "Units: gal" and "(m/s2)"."""
    return list(dict.fromkeys(unit.lower() for unit in _STATED_UNIT.findall(_PEAK.sub("", notes))))


def check_unit(stated: list[str], unit: str | None, dimension: str) -> None:
    sizes = [convert(f"1 {one}", dimension) for one in stated]
    if unit and sizes and not any(math.isclose(convert(f"1 {unit}", dimension), size) for size in sizes):
        raise ValueError(
            f"its header says {stated[0]}, but unit says {unit}; write unit = {stated[0]!r}, or mend the header"
        )


def check_step(notes: str, time_step: float | None) -> None:
    if time_step is None or not (found := _STATED_STEP.search(notes)):
        return
    number, milliseconds, rate = found.groups()
    stated = 1 / float(rate) if rate else as_float(number)
    if milliseconds:
        stated /= 1000
    if not math.isclose(stated, time_step, rel_tol=1e-3):
        raise ValueError(
            f"its header gives a step of {stated:g} s, but time_step says {time_step:g} s; "
            f"write time_step = {stated:g}, or to stretch the record, change the header"
        )
