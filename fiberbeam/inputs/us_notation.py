"""Quantities as North American drawings give them: feet and inches, fractions, grouped thousands and bar sizes."""

import re

from fiberbeam.inputs.bare_numbers import INCH

# Nominal diameters: ASTM A615 in inches, and CSA G30.18 in mm.
_US_BARS = {n: n / 8 for n in range(2, 9)} | {9: 1.128, 10: 1.27, 11: 1.41, 14: 1.693, 18: 2.257, 20: 2.5}
_CANADIAN_BARS = {10: 11.3, 15: 16.0, 20: 19.5, 25: 25.2, 30: 29.9, 35: 35.7, 45: 43.7, 55: 56.4}
_BAR = re.compile(r"(?:#|no\.?) ?(\d{1,3})|(\d{2}) ?(?-i:M)|(\d{2})m", re.IGNORECASE)
_MARKS = str.maketrans(
    dict.fromkeys("\u2032\u2018\u2019", "'")
    | dict.fromkeys("\u2033\u201c\u201d", '"')
    | {"\u2044": "/"}
    | {"½": " 1/2", "¼": " 1/4", "¾": " 3/4", "⅛": " 1/8", "⅜": " 3/8", "⅝": " 5/8", "⅞": " 7/8"}
)
_DECIMAL = r"(?:\d+\.?\d*|\.\d+)"
_FRACTION = re.compile(r"(?<![\w.,/^*])(?:(\d+)(?: +|-))?(\d+)/([1-9]\d*)(?![\d.,/])")
_FEET_AND_INCHES = re.compile(
    rf"([-+]?)(\d+) *(?:'|ft\.?|feet|foot) *-? *({_DECIMAL}) *(?:\"|in\.?|inch|inches)?", re.IGNORECASE
)
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?) *([A-Za-z].*)")
_IN_POUNDS = re.compile(r"psi|psf|plf|lb|pound|(?:ft|in)\W+lb", re.IGNORECASE)
_US_UNIT = re.compile(
    r"""['"#]|(?<![a-z])(?:in|inch|inches|ft|feet|foot|k|kips?|lbf?s?|pounds?|[kp](?:si|sf|lf|cf)|no)(?![a-z])""",
    re.IGNORECASE,
)


def is_us(text: str) -> bool:
    return bool(_US_UNIT.search(text.translate(_MARKS)))


def bar_diameter(text: str) -> float | None:
    """In mm, if the text is a bar's size, such as `#8`, `No. 8` or `20M`."""
    if not (size := _BAR.fullmatch(text.strip())):
        return None
    if size[1] and int(size[1]) in _US_BARS:
        return _US_BARS[int(size[1])] * INCH
    if not size[1] and (number := int(size[2] or size[3])) in _CANADIAN_BARS:
        return _CANADIAN_BARS[number]
    known = ", ".join([*(f"#{n}" for n in _US_BARS), *(f"{n}M" for n in _CANADIAN_BARS)])
    raise ValueError(f"there is no bar size {text!r}; give the diameter, as in '22 mm', or one of {known}")


def bar_name(diameter: float) -> str | None:
    """`#8` or `25M`, if it is such a bar. A whole number of millimetres is taken as metric."""
    sizes = {f"#{n}": inches * INCH for n, inches in _US_BARS.items()}
    sizes |= {f"{n}M": mm for n, mm in _CANADIAN_BARS.items()}
    named = (name for name, size in sizes.items() if abs(size - diameter) < 0.02)
    return None if diameter == round(diameter) else next(named, None)


def ungrouped(text: str, modulus: bool = False) -> str:
    """Without thousands separators, where the comma cannot be a decimal one.

    That is so beside a second comma or a point. Nor does anyone give pounds, or a modulus in ksi, to three decimals.
    """
    if not (match := _GROUPED.fullmatch(text)):
        return text
    number, unit = match.groups()
    certain = number.count(",") > 1 or "." in number or _IN_POUNDS.match(unit) or (modulus and unit.lower() == "ksi")
    return f"{number.replace(',', '')} {unit}" if certain else text


def in_decimals(text: str) -> str:
    """One decimal number and its unit, from forms such as `2'-6 1/2"`, `3/8 in.` and `24'`."""

    def decimal(fraction: re.Match[str]) -> str:
        whole, numerator, denominator = (int(part or 0) for part in fraction.groups())
        if numerator >= denominator:  # 11/2 is how 1 1/2 comes out of a PDF.
            raise ValueError(f"{fraction[0]!r} is not a proper fraction; write it like '1 1/2 in', or as a decimal")
        return f"{whole + numerator / denominator:.17f}"

    text = _FRACTION.sub(decimal, re.sub(r"^([-+]) (?=\d/)", r"\1", text.translate(_MARKS).replace("''", '"').strip()))
    if both := _FEET_AND_INCHES.fullmatch(text):
        if float(both[3]) >= 12:
            raise ValueError(f"{both[2]} ft is followed by 12 inches or more; write it like 2'-6\", or in one unit")
        return f"{both[1]}{12 * int(both[2]) + float(both[3])} in"
    text = re.sub(r"(?<=[\d. ])['\"]$", lambda mark: " ft" if mark[0] == "'" else " in", text)
    return re.sub(r"(?i)(?<![a-z])(in|ft|lbs?|kips?)\.(?![a-z])", r"\1", text)
