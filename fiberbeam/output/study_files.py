"""The files of a study that is a few named runs: its summary, each run's curve and one picture."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fiberbeam.result import Result
from fiberbeam.tables.files import write_curve, write_json
from fiberbeam.writing.folder import check_folder, replacing


@dataclass(frozen=True)
class StudyFiles:
    """`stem` names the summary and the picture, and `runs` name the curves."""

    stem: str
    runs: Collection[str]

    def check(self, folder: Path, with_plot: bool) -> None:
        """Raise OSError if `write` could not use this folder."""
        curves = [f"{name}.csv" for name in self.runs]
        check_folder(folder, [f"{self.stem}.json", *[f"{self.stem}.png"] * with_plot, *curves])

    def write(
        self, folder: Path, summary: Mapping[str, Any], results: Mapping[str, Result], units: str,
        save_plot: Callable[[Path], None] | None,
    ) -> None:  # fmt: skip
        self.check(folder, save_plot is not None)
        with replacing(folder) as new:
            write_json(new / f"{self.stem}.json", summary)
            for name, result in results.items():
                write_curve(new / f"{name}.csv", result.curve, result.summary, units)
            if save_plot:
                save_plot(new / f"{self.stem}.png")
