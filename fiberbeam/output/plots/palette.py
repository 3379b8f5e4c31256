"""The colours that plots share. Load is blue, and thrust orange."""

from typing import Any

BLUE, ORANGE, GREEN, PURPLE, RED, TEAL = "#1f4e79", "#c8782a", "#2e8b57", "#7b4fa3", "#c1272d", "#1b9aaa"
MARKS = {
    "yield": ("o", GREEN),
    "crushing": ("s", PURPLE),
    "peak": ("^", "black"),
    "catenary": ("D", TEAL),
    "fracture": ("X", RED),
    "pull_out": ("P", RED),
    "shear": ("d", "#8c2d04"),
    "bar_buckling": ("<", "#d6549b"),
    "core_crushing": ("s", "#3f1f66"),
}
OTHER_MARK = ("*", "#555555")
RING: dict[str, Any] = {
    "marker": "o",
    "linestyle": "none",
    "markersize": 15,
    "markerfacecolor": "none",
    "markeredgecolor": RED,
}
"""Where strength is lost. It is hollow, since it often lies on the event that caused it."""
