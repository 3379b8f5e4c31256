"""Results in words and figures: the units shown, milestones, verdicts, and CSV and JSON files."""
