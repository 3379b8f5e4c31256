"""The table of a structure's periods."""

from collections.abc import Mapping
from typing import Any

from fiberbeam.output.tables.rows import aligned
from fiberbeam.output.tables.units import system


def table(modes: Mapping[str, Any], units: str) -> str:
    shares, unit = modes["mass_share"], system(units)["mass"]
    rows = [["Mode", "Period (s)", "Frequency (Hz)", *(f"Mass along {way} (%)" for way in shares)]]
    for number, period in enumerate(modes["period"]):
        own = (f"{100 * share[number]:.1f}" for share in shares.values())
        rows.append([str(number + 1), f"{period:.4g}", f"{1 / period:.4g}", *own])
    rows.append(["Sum", "", "", *(f"{100 * share.sum():.1f}" for share in shares.values())])
    masses = ", ".join(f"{mass / unit.size:.4g} {unit.symbol} along {way}" for way, mass in modes["mass"].items())
    return f"{aligned(rows)}\nFree to move: {masses}. Sections are uncracked, so cracking will lengthen these periods."
