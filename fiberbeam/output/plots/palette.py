"""The colours that plots share. Load is blue, and thrust orange."""

from typing import Any

from fiberbeam.results.events.kinds import kind_of

BLUE, ORANGE, GREEN, PURPLE, RED, TEAL = "#1f4e79", "#c8782a", "#2e8b57", "#7b4fa3", "#c1272d", "#1b9aaa"
RING: dict[str, Any] = {
    "marker": "o",
    "linestyle": "none",
    "markersize": 15,
    "markerfacecolor": "none",
    "markeredgecolor": RED,
}
"""Where strength is lost. It is hollow, since it often lies on the event that caused it."""


def mark(kind: str) -> tuple[str, str]:
    """The marker and the colour of a kind of event, or of the peak."""
    return ("^", "black") if kind == "peak" else (kind_of(kind).marker, kind_of(kind).colour)
