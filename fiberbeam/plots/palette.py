"""The colours that plots share. Load is blue, and thrust orange."""

BLUE, ORANGE, GREEN, PURPLE, RED, TEAL = "#1f4e79", "#c8782a", "#2e8b57", "#7b4fa3", "#c1272d", "#1b9aaa"
