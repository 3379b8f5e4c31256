"""What studies of several runs share."""

from collections.abc import Callable, Mapping
from typing import Any

Progress = Callable[[float], None]


class TextStudy:
    """A study that a notebook shows as its title, its text and its warnings."""

    summary: dict[str, Any]

    def _repr_html_(self) -> str:
        from fiberbeam.report.notebook import of_text

        return of_text(self.summary["title"], str(self), self.summary["warnings"])


def units_of(results: Mapping[str, Any]) -> str:
    """Those of the model that they were all run from."""
    return str(next(iter(results.values())).model.units)


def part_of(progress: Progress | None, start: float, end: float) -> Progress | None:
    """For one run, which takes the whole from the share `start` to `end`."""
    return progress and (lambda done: progress(start + done * (end - start)))
