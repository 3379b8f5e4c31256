"""Seeded samples of `scipy.stats` distributions."""

import hashlib
import math
import re
from typing import Any

import numpy as np
lazy from scipy import stats

from fiberbeam.errors import blaming, unknown

_CALL = re.compile(r"\s*(\w+)\s*\(([^()]*)\)\s*(.*?)\s*", re.DOTALL)
_EXAMPLE = "'lognorm(mean=30, cov=0.15) MPa' or 'uniform(loc=20, scale=10)'"


def draw(key: str, given: Any, samples: int, seed: int) -> list[Any]:
    """Each key has its own stream, so more samples or another key leave the values already drawn as they were."""
    with blaming(key):
        if isinstance(given, str):
            given = _by_name(given)
        distribution, unit = given if isinstance(given, tuple) and len(given) == 2 else (given, "")
        if not isinstance(getattr(distribution, "dist", None), stats.rv_continuous | stats.rv_discrete):
            raise ValueError(f"give a frozen scipy.stats distribution such as norm(30, 4), or text such as {_EXAMPLE}")
        stream = np.random.Generator(np.random.PCG64([seed, *hashlib.sha256(key.encode()).digest()[:8]]))
        with np.errstate(all="ignore"):
            values = distribution.ppf(stream.random(samples))
        if np.shape(values) != (samples,) or not np.isfinite(values).all():
            raise ValueError(
                "the distribution's parameters are out of range; scales and shapes are single and positive"
            )
    # Rounded, so that the table holds exactly what was run, and the last bit of a library cannot spoil a restart.
    whole = isinstance(distribution.dist, stats.rv_discrete)
    numbers = [int(value) if whole and value == int(value) else float(f"{value:.8g}") for value in values]
    return [f"{number} {unit}" for number in numbers] if unit else numbers


def _by_name(text: str) -> tuple[Any, str]:
    if not (call := _CALL.fullmatch(text)):
        raise ValueError(f"cannot read the distribution {text!r}; write it like {_EXAMPLE}")
    name, unit = call[1], call[3]
    known = {key: one for key, one in vars(stats).items() if isinstance(one, stats.rv_continuous | stats.rv_discrete)}
    if name not in known:
        hint = unknown("distribution", name, known).partition(" Choose")[0]
        raise ValueError(f"{hint} Use a name from scipy.stats, such as norm, lognorm, gumbel_r or uniform")
    positions: list[float] = []
    named: dict[str, float] = {}
    for part in filter(str.strip, call[2].split(",")):
        word, _, number = (piece.strip() for piece in part.rpartition("="))
        try:
            value = float(number)
        except ValueError:
            raise ValueError(f"{number!r} is not a number; a unit goes after the brackets, as in {_EXAMPLE}") from None
        if word in named or (named and not word):
            raise ValueError(f"{part.strip()!r} repeats a parameter or lacks its name; write decimals with a point")
        if word:
            named[word] = value
        else:
            positions.append(value)
    if not positions and named.keys() == {"mean", "cov"}:
        named = _from_moments(name, named["mean"], named["cov"])
    try:
        return known[name](*positions, **named), unit
    except TypeError:
        wanted = [known[name].shapes, "loc", "scale" if isinstance(known[name], stats.rv_continuous) else None]
        raise ValueError(f"{name} takes {', '.join(filter(None, wanted))}; write it like {_EXAMPLE}") from None


def _from_moments(name: str, mean: float, cov: float) -> dict[str, float]:
    """SciPy's parameters, from the mean and the coefficient of variation that reliability studies quote."""
    if not 0 < cov <= 5:
        raise ValueError(f"cov is the standard deviation over the mean, such as 0.15, not {cov:g}")
    deviation = abs(mean) * cov
    if name == "norm":
        return {"loc": mean, "scale": deviation}
    if name == "lognorm":
        return {"s": math.sqrt(math.log1p(cov**2)), "scale": mean / math.sqrt(1 + cov**2)}
    if name == "gumbel_r":
        scale = deviation * math.sqrt(6) / math.pi
        return {"loc": mean - np.euler_gamma * scale, "scale": scale}
    raise ValueError(f"mean and cov describe norm, lognorm and gumbel_r; give {name} its own parameters")
