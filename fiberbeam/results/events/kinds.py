"""The one table of the kinds of event and the modes of failure."""

from enum import Enum, auto
from typing import NamedTuple


class Effect(Enum):
    """What an event does to a member's strength."""

    NONE = auto()
    SPALLING = auto()  # The cover is lost, which is no failure of the member.
    GRADUAL = auto()  # The compression zone wears away, or the strength in torsion.
    SUDDEN = auto()  # A way of carrying load ends at once.
    LOSS = auto()  # As suddenly, a layer of bars is lost.


class Kind(NamedTuple):
    name: str
    mode: str
    """Its name as the cause of a loss of strength."""
    effect: Effect = Effect.NONE
    code: int = 0
    """Its number in the field `failure_mode`, if it has one. Users' ParaView states rely on these."""
    marker: str = "*"
    colour: str = "#555555"
    milestone: str = ""
    """What a table of milestones calls the first one, if not by its name."""


# Layout: the gravest comes first.
KINDS = {
    "tearing": Kind("slab tears free", "a slab tearing free", code=8, marker=">", colour="#b35806"),
    "punching": Kind("punching", "punching", Effect.SUDDEN, 7, "v", "#b35806"),
    "shear": Kind("shear failure", "shear failure", Effect.SUDDEN, 6, "d", "#8c2d04"),
    "joint_shear": Kind("joint failure", "shear failure of a joint", Effect.SUDDEN, 9, "h", "#8c2d04"),
    "fracture": Kind("fracture", "bar fracture", Effect.LOSS, 5, "X", "#c1272d"),
    "pull_out": Kind("pull-out", "bar pull-out", Effect.LOSS, 4, "P", "#c1272d"),
    "core_crushing": Kind("core crushing", "core crushing", Effect.GRADUAL, 3, "s", "#3f1f66"),
    "bar_buckling": Kind("bar buckling", "bar buckling", Effect.GRADUAL, 2, "<", "#d6549b"),
    "torsion": Kind("torsion failure", "failure in torsion", Effect.GRADUAL, 10, "p", "#8c2d04"),
    "crushing": Kind("crushing", "concrete crushing", Effect.SPALLING, 1, "s", "#7b4fa3", "first crushing"),
    "yield": Kind("yield", "a plastic mechanism", marker="o", colour="#2e8b57", milestone="first yield"),
    "cracking": Kind("cracking", "cracking"),
    "catenary": Kind("catenary", "catenary", marker="D", colour="#1b9aaa"),
    "snap": Kind("snap", "snap"),
    "bifurcation": Kind("bifurcation", "bifurcation"),
    "instability": Kind("instability", "instability"),
}


def kind_of(key: str) -> Kind:
    """One that has no row, as a saved result might hold, is still named and drawn."""
    words = key.replace("_", " ")
    return KINDS.get(key, Kind(words, words))


def _having(*effects: Effect) -> tuple[str, ...]:
    return tuple(key for key, kind in KINDS.items() if kind.effect in effects)


OF_CONNECTIONS = ("punching", "tearing")
"""Their `member` names a slab's connection, and they have no position."""
LOSSES = _having(Effect.LOSS)
SUDDEN = _having(Effect.SUDDEN, Effect.LOSS)
GRADUAL = _having(Effect.GRADUAL, Effect.SPALLING)
DAMAGE = (*SUDDEN, *GRADUAL)
FAILURES = (*SUDDEN, *_having(Effect.GRADUAL))
