"""Does an office frame survive the loss of a column? Assess one, find the weakest, and strengthen the frame."""

from pathlib import Path

import fiberbeam as fb

model = fb.load(Path(__file__).parent.parent / "models" / "frame.toml")

# The middle column, by pushdown, the energy method and dynamics.
assessment = fb.assess(model)
print(assessment)

# Three ground-storey columns in turn. Leave out `columns` for all of them. More workers need a __main__ guard.
scan = fb.scan(model, columns=["A1", "B1", "C1"], bounds=False, workers=1)
margins = {name: column["margin"] for name, column in scan.summary["columns"].items()}
weakest = min(margins, key=margins.get)
print("\nMargins:", ", ".join(f"{name} {margin:.2f}" for name, margin in margins.items()))

# More bars in every beam, without the weakest column.
bars = {"sections.beam.bars.0.count": 7, "sections.beam.bars.1.count": 5}
stronger = fb.run(fb.load(model, {"removal.column": weakest, **bars}))
print(f"With four more bars, the margin without {weakest} is {stronger.summary['removal']['margin']:.2f}")
