"""Raising to a power with plain arithmetic, which vectorises. `**` calls a library for each number in turn."""

import math

import numpy as np

from fiberbeam.compiling.compiled import inlined

_FRACTION_BITS, _BIAS = 52, 1023  # Of a float.
_ROOT_OF_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_LOG_2 = math.log(2.0)
# The two series, highest term first. Both reach the last digit over the ranges that they are used in.
_ATANH = tuple(1 / n for n in range(19, 0, -2))
_EXP = tuple(1 / math.factorial(n) for n in range(12, -1, -1))


@inlined
def _series(terms: tuple[float, ...], x: float) -> float:
    found = 0.0
    for term in terms:
        found = found * x + term
    return found


@inlined
def power(base: float, exponent: float) -> float:
    """For a `base` above zero, to about 14 digits. The result is kept between 1e-301 and 1e301."""
    bits = np.float64(base).view(np.int64)
    twos = (bits - _ROOT_OF_HALF) >> _FRACTION_BITS
    near_one = np.int64(bits - (twos << _FRACTION_BITS)).view(np.float64)
    ratio = (near_one - 1.0) / (near_one + 1.0)
    doublings: float = exponent * (np.int32(twos) + 2.0 / _LOG_2 * ratio * _series(_ATANH, ratio * ratio))
    doublings = min(max(doublings, -1000.0), 1000.0)
    whole = np.rint(doublings)
    scale = np.int64((np.int64(np.int32(whole)) + _BIAS) << _FRACTION_BITS).view(np.float64)
    return float(scale * _series(_EXP, _LOG_2 * (doublings - whole)))
