"""Low-cycle fatigue: a bar spends some of its life whenever it is pulled back through strain that it was pushed by.

Each such cycle counts by Coffin and Manson's law, and they add up by Miner's rule. So a steady pull spends nothing, nor
does a vibration that stays elastic, and a tired bar breaks while it is being pulled.
"""

import numpy as np

from fiberbeam.capacity.buckling import FATIGUE_POWER
from fiberbeam.compiling.compiled import Floats, Record, Records, inlined, kernel
from fiberbeam.elements.element import NEVER
from fiberbeam.fibers.integration import Sections
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.solver.damage.fracture import stretch, used

_LIFE = np.dtype(
    [
        ("bar", "u4"),  # Among the bars that can break.
        ("section", "u4"),
        ("y", "f8"),
        ("z", "f8"),
        ("range", "f8"),  # The range of plastic strain that breaks it in one cycle.
        ("yield_strain", "f8"),
        ("plastic", "f8"),  # Of its averaged strain: now, the furthest before its last push, and where that ended.
        ("top", "f8"),
        ("bottom", "f8"),
        ("spent", "f8"),  # The share of its life that the cycles before that push took.
    ],
    align=True,
)


def build(mesh: Mesh) -> Records:
    lives, bars = np.zeros(mesh.bars.size, _LIFE), mesh.bars
    lives["bar"], lives["section"], lives["y"], lives["z"] = np.arange(bars.size), bars["section"], bars["y"], bars["z"]
    for number, (group, *_) in enumerate(mesh.placed):
        if group.restraint and group.loss == "fracture":
            own = bars["placed"] == number
            *_, lives["range"][own], lives["yield_strain"][own] = np.array(group.restraint)[bars["fiber"][own]].T
    return lives[lives["range"] > 0]


@inlined
def _plastic(life: Record, averaged: Floats) -> float:
    strain = stretch(life, averaged)
    return min(max(life.plastic, strain - life.yield_strain), strain + life.yield_strain)


@inlined
def _spent(life: Record, plastic: float) -> float:
    cycled = min(plastic, life.top) - life.bottom
    return life.spent + ((cycled / life.range) ** FATIGUE_POWER if cycled > 0.0 else 0.0)


@kernel
def most_spent(lives: Records, bars: Records, sections: Sections, averaged: Floats) -> tuple[float, int]:
    """The greatest share of its life that cycles and its present stretch take from any of `bars`, and which it is."""
    greatest, critical = 0.0, 0
    for life in lives:
        if life.top > life.bottom and bars[life.bar].lost_at == NEVER and not bars[life.bar].broken_nearby:
            spent = _spent(life, max(_plastic(life, averaged), life.plastic))
            spent += max(used(bars[life.bar], sections, averaged), 0.0) ** FATIGUE_POWER
            if spent > greatest:
                greatest, critical = spent, life.bar
    return greatest, critical


@kernel
def commit(lives: Records, averaged: Floats) -> None:
    for life in lives:
        plastic = _plastic(life, averaged)
        if plastic < life.plastic:
            if life.plastic > life.bottom:  # A new push begins, so the last cycle is over.
                life.spent, life.top = _spent(life, life.plastic), max(life.top, life.plastic)
            life.bottom = plastic
        life.plastic = plastic
