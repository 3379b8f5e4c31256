"""Quantities. They become N, mm, MPa, s, rad and tonne; a string may carry any unit of the right dimension."""

import math
import numbers
import re
from functools import cache, partial
from typing import Annotated, Any

from pydantic import BeforeValidator, Field
lazy import pint

from fiberbeam.inputs import limits, us_notation
from fiberbeam.inputs.bare_numbers import SYSTEM, SYSTEMS, Converted, meaning
from fiberbeam.inputs.spelling import plain

# Pint's own list of a thousand units takes longer to load than a beam takes to solve.
_DEFINITIONS = """
mm = [length] = millimetre = millimeter
N = [force] = newton
s = [time] = sec = second
rad = [] = radian
cm = 10 mm
m = 1000 mm = _ = metre = meter
km = 1000 m
inch = 25.4 mm = in = inches
ft = 12 inch = _ = foot = feet
kN = 1e3 N
MN = 1e6 N
kgf = 9.80665 N
tf = 1000 kgf
lbf = 4.4482216152605 N = lb = pound
kip = 1000 lbf = k
MPa = N / mm ** 2
Pa = 1e-6 MPa
kPa = 1e-3 MPa
GPa = 1e3 MPa
psi = lbf / inch ** 2
ksi = 1000 psi
psf = lbf / ft ** 2
ksf = kip / ft ** 2
pcf = lbf / ft ** 3
kcf = kip / ft ** 3
plf = lbf / ft
klf = kip / ft
Nmm = N * mm
Nm = N * m
kNm = kN * m
kNmm = kN * mm
MNm = MN * m
ms = 1e-3 s
tonne = N * s ** 2 / mm = t
kg = 1e-3 tonne
g = 9806.65 mm / s ** 2
gal = cm / s ** 2
mrad = 1e-3 rad
deg = 0.017453292519943295 rad = _ = degree
percent = 0.01
permille = 0.001
"""
# A unit of each dimension, for messages and for checking the user's.
_EXAMPLES = {dimension: unit.symbol for dimension, unit in SYSTEMS["si"].items()}
_EXAMPLES |= {"acceleration": "m/s^2", "curvature": "rad/m", "time": "s", "angle": "rad", "ratio": "percent"}
# Quantities that share a dimension, but are not typed alike.
_KINDS = {"span": "length", "bar": "length", "stiffness": "force per length", "modulus": "stress", "pressure": "stress"}
_GRAVITY = 9806.65
# Importing Pint takes longer than solving a beam, so the usual units bypass it. A test holds them to its values.
_USUAL = {
    "length": {"mm": 1.0, "m": 1e3},
    "force": {"N": 1.0, "kN": 1e3},
    "moment": {"kN*m": 1e6, "kNm": 1e6},
    "stress": {"MPa": 1.0, "N/mm2": 1.0, "GPa": 1e3, "kPa": 1e-3, "kN/m2": 1e-3},
    "force per length": {"N/mm": 1.0, "kN/m": 1.0, "kN/mm": 1e3},
    "rotational stiffness": {"kN*m/rad": 1e6},
    "time": {"s": 1.0},
    "acceleration": {"g": _GRAVITY},
    "angle": {"rad": 1.0, "deg": math.pi / 180},
    "ratio": {"percent": 0.01},
}
_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
# Units are split here rather than by Pint's expression parser, which would evaluate 9**9**9.
_FACTOR = re.compile(r"\s*([*/·.-]?)\s*([A-Za-z]+)(?:(?:\^|\*\*)?(-?\d))?")
_SYMBOLS = str.maketrans(
    dict(zip("¹²³⁴⁻\u22c5\u2219\u2022\u00d7", "1234-****", strict=True))
    | {"°": "deg", "º": "deg", "%": "percent", "‰": "permille"}
)
# With these capitals, or none, the first letter could be milli as well as mega.
_MILLI_OR_MEGA = {"mPa": "MPa", "mN": "MN", "mn": "MN", "mNm": "MNm", "mnm": "MNm"}
COULD_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_LARGEST = 1e30
_DENSEST = 1e-6  # 400 times concrete: room for a slab's weight on its beam, but not for kg/mm^3.


@cache
def _registry() -> Any:
    return pint.UnitRegistry(_DEFINITIONS.strip().splitlines())


def _known(name: str) -> str:
    """A unit's name with its own capitals."""
    if name in _MILLI_OR_MEGA:
        raise ValueError(f"{name!r} could be milli or mega; if you mean mega, write {_MILLI_OR_MEGA[name]!r}")
    if name.lower() not in ("nan", "inf", "infinity") and name in _registry():  # Pint takes those for numbers.
        return name
    names = {word.lower(): word for word in re.findall("[A-Za-z]+", re.sub(r"\[.*?\]|\de", "", _DEFINITIONS))}
    plural = name.lower().removesuffix("s") if len(name) > 2 else ""
    if found := names.get(name.lower()) or names.get(plural):
        return found
    known = ", ".join(line.split()[0] for line in _DEFINITIONS.strip().splitlines())
    raise ValueError(f"unknown unit {name!r}; use one of {known}")


def _parse(unit: str) -> Any:
    registry, position = _registry(), 1 if unit.startswith("1/") else 0
    product = registry.Quantity(1.0)
    while position < len(unit):
        factor = _FACTOR.match(unit, position)
        if factor is None:
            raise ValueError(f"cannot read the unit {unit!r}; write it like 'kN*m/rad' or 'mm^2'")
        operator, name, power = factor[1], _known(factor[2]), int(factor[3] or 1)
        product *= registry.Quantity(1.0, name) ** (-power if operator == "/" else power)
        position = factor.end()
    return product


@cache
def _size(unit: str, dimension: str) -> float:
    return _USUAL.get(dimension, {}).get(unit) or _size_by_pint(unit, dimension)


def _size_by_pint(unit: str, dimension: str) -> float:
    given, wanted = _parse(unit), _parse(_EXAMPLES[dimension])
    if dimension in ("density", "mass"):  # A weight, or a unit weight, may stand for these.
        mass = given / (_GRAVITY * _parse("mm/s^2"))
        given = mass if mass.dimensionality == wanted.dimensionality else given
    if given.dimensionality != wanted.dimensionality:
        raise ValueError(f"{unit!r} is not a unit of {dimension}; use one such as {_EXAMPLES[dimension]!r}")
    try:
        return float(given.to_root_units().magnitude)
    except ArithmeticError:
        raise ValueError(f"the unit {unit!r} is too large or too small; write a simpler one") from None


def number_and_unit(text: str, kind: str) -> tuple[float, str]:
    typed = plain(text).strip() if len(text) <= limits.QUANTITY_CHARACTERS else ""
    if kind == "bar" and (diameter := us_notation.bar_diameter(typed)):
        return diameter, "mm"
    typed = us_notation.in_decimals(us_notation.ungrouped(typed, kind == "modulus"))
    if "," in typed and (comma := re.fullmatch(r"([-+]?\d+,\d+)(?![\d.,])([^,]*)", typed)):
        number, point = comma[1], comma[1].replace(",", ".")
        if COULD_BE_THOUSANDS.fullmatch(number):
            raise ValueError(f"{number!r} could be {number.replace(',', '')} or {point}; write the one that you mean")
        if not comma[2]:
            raise ValueError(f"{number!r} could be one number or two; write {point}, or a list in brackets")
        typed = point + comma[2]
    match = _QUANTITY.fullmatch(typed)
    if match is None or re.match(r"[,']|\.?\d(?!/)", match[2]):
        raise ValueError(
            f"cannot read {text[: limits.QUANTITY_CHARACTERS]!r}; write a finite number with no thousands "
            f"separator, or a number and a unit such as '12.5 {_EXAMPLES[dimension_of(kind)]}'"
        )
    return float(match[1]), match[2].translate(_SYMBOLS)


def dimension_of(kind: str) -> str:
    return _KINDS.get(kind, kind)


def bare_kind(kind: str) -> str:
    """Its entry in a system of bare numbers."""
    return kind if kind in SYSTEMS["si"] else dimension_of(kind)


def convert(value: object, kind: str) -> float:
    """The number, in the program's units, that `value` stands for. `kind` is a dimension, or one of `_KINDS`."""
    dimension, unit = dimension_of(kind), ""
    if isinstance(value, str):
        number, unit = number_and_unit(value, kind)
        value = number * (_size(unit, dimension) if unit else 1.0)
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ValueError(f"expected a number ({dimension}), not {type(value).__name__}")
    if not -_LARGEST <= value <= _LARGEST:  # type: ignore[operator]
        cause = "NaN is not a number" if value != value else "the value is too large"
        raise ValueError(f"{cause}; give a finite {dimension} below {_LARGEST:g}")
    bare = None if unit or type(value) is Converted else SYSTEMS[SYSTEM.get()].get(bare_kind(kind))
    return float(value) * (bare.size if bare else 1.0)


def _of(kind: str) -> BeforeValidator:
    return BeforeValidator(partial(convert, kind=kind))


def _material_stress(value: object, kind: str, least: float, most: float, what: str, slip: str) -> float:
    """A stress that a real material can have. A number that is too small was probably meant in `slip`."""
    stress, bare = convert(value, kind), SYSTEMS[SYSTEM.get()]["stress"]
    typed = stress / bare.size
    if stress < 0:
        raise ValueError(f"{stress:g} MPa is negative; strengths and moduli are positive, in compression too")
    if not least <= stress <= most:
        unit = slip if stress < least else "Pa" if typed > 250 * most else "psi"
        raise ValueError(
            f"{typed:g} {bare.symbol} is outside the range of any {what} ({least / bare.size:g} to "
            f"{most / bare.size:g}). {meaning(bare)}; if this is in another unit, write it, as in '{typed:g} {unit}'"
        )
    return stress


def _within(least: float, most: float, what: str, slip: str = "GPa") -> BeforeValidator:
    kind = "modulus" if what == "modulus" else "stress"
    return BeforeValidator(partial(_material_stress, kind=kind, least=least, most=most, what=what, slip=slip))


def _strain(value: object) -> float:
    if (strain := convert(value, "ratio")) >= 1:
        raise ValueError(f"a strain is a plain ratio below 1; if {strain:g} is a percentage, write '{strain:g} %'")
    return strain


def _density(value: object, kind: str) -> float:
    if (density := convert(value, kind)) > _DENSEST:
        bare = SYSTEMS[SYSTEM.get()][kind]
        raise ValueError(
            f"{density / bare.size:g} {bare.symbol} is beyond any material. {meaning(bare)}; "
            "write the unit, as in '2500 kg/m^3' or '150 pcf'"
        )
    return density


def kind_read_by(validator: object) -> str | None:
    """The kind of quantity, if `validator` is one of those here and its quantity has a unit."""
    kind = getattr(getattr(validator, "func", None), "keywords", {}).get("kind")
    return None if kind == "ratio" else kind


def bare_unit(validator: object) -> str | None:
    """The unit of a bare number in a model without `units`."""
    return (kind := kind_read_by(validator)) and _EXAMPLES[dimension_of(kind)]


POSITIVE = Field(gt=0)
NOT_NEGATIVE = Field(ge=0)

Coordinate = Annotated[float, _of("length")]
Length = Annotated[Coordinate, POSITIVE]
Distance = Annotated[Coordinate, NOT_NEGATIVE]
Position = Annotated[float, _of("span")]
SpanLength = Annotated[Position, POSITIVE]
Station = Annotated[Position, NOT_NEGATIVE]
BarDiameter = Annotated[float, _of("bar"), POSITIVE]
Area = Annotated[float, _of("area"), POSITIVE]
Inertia = Annotated[float, _of("second moment of area"), POSITIVE]
Force = Annotated[float, _of("force")]
Moment = Annotated[float, _of("moment")]
Stress = Annotated[float, _of("stress")]
Modulus = Annotated[float, _of("modulus"), POSITIVE]
Pressure = Annotated[float, _of("pressure")]
LineForce = Annotated[float, _of("force per length")]
Stiffness = Annotated[float, _of("stiffness")]
RotationalStiffness = Annotated[float, _of("rotational stiffness")]
Rigidity = Annotated[float, _of("rigidity"), POSITIVE]
Density = Annotated[float, BeforeValidator(partial(_density, kind="density")), NOT_NEGATIVE]
Time = Annotated[float, _of("time"), NOT_NEGATIVE]
Mass = Annotated[float, _of("mass"), NOT_NEGATIVE]
Acceleration = Annotated[float, _of("acceleration")]
Curvature = Annotated[float, _of("curvature")]
Angle = Annotated[float, _of("angle")]
Ratio = Annotated[float, _of("ratio")]
Strain = Annotated[float, BeforeValidator(_strain), POSITIVE]

ConcreteStress = Annotated[float, _within(0, 400, "concrete")]
ConcreteStrength = Annotated[float, _within(1, 400, "concrete")]
SteelStrength = Annotated[float, _within(100, 5000, "steel", slip="ksi")]
MaterialModulus = Annotated[float, _within(250, 2e6, "modulus")]
