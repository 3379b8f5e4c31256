"""What studies of several runs share."""

import os
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import ClassVar

from fiberbeam.inputs.bare_numbers import reworded
from fiberbeam.model.model import Model
from fiberbeam.output.report.notebook import of_text
from fiberbeam.output.run_files import REPORT
from fiberbeam.output.tables.files import write_curve, write_json
from fiberbeam.output.tables.units import system
from fiberbeam.output.writing.folder import check_folder, replacing
from fiberbeam.result import Progress, Result
from fiberbeam.results.summaries import Findings, Heading
from fiberbeam.runner import analyse
from fiberbeam.version import __version__

FORMAT = 1


class Study(ABC):
    """Its `summary` is in N and mm. Its text, plots and files are in the model's units, unless others are asked for."""

    summary: Findings
    _units: str
    _STEM: ClassVar[str]  # The name of its JSON file and its picture.
    _TABLES: ClassVar[tuple[str, ...]]  # The stems of its CSV files.
    _REPORTS: ClassVar[bool] = False

    def _repr_html_(self) -> str:
        return of_text(
            self.summary["title"], str(self), [reworded(one, self._units) for one in self.summary["warnings"]]
        )

    def write(self, folder: str | os.PathLike[str], *, plot: bool = True, units: str | None = None) -> None:
        """Write the summary as JSON, the tables, the picture and any report, in place of the folder's last output.

        Without the `plot` there is no report either.
        """
        system(units := units or self._units)
        self._check_output(Path(folder), plot)
        with replacing(Path(folder)) as new:
            write_json(new / f"{self._STEM}.json", self.summary)
            self._write_tables(new, units)
            if plot:
                self._write_plot(new / f"{self._STEM}.png", units)
            if plot and self._REPORTS:
                self._write_report(new / REPORT, units)

    @classmethod
    def _check_output(cls, folder: Path, plot: bool) -> None:
        """Raise OSError if `write` could not use this folder."""
        names = [f"{cls._STEM}.json", *map("{}.csv".format, cls._TABLES)]
        if plot:
            names += [f"{cls._STEM}.png", REPORT] if cls._REPORTS else [f"{cls._STEM}.png"]
        check_folder(folder, names)

    @abstractmethod
    def _write_tables(self, folder: Path, units: str) -> None: ...

    @abstractmethod
    def _write_plot(self, path: Path, units: str) -> None: ...

    def _write_report(self, path: Path, units: str) -> None:
        raise NotImplementedError


class NamedRuns(Study):
    """A study that keeps the whole `results` of a few runs of one model."""

    def __init__(self, results: Mapping[str, Result]) -> None:
        self.results, first = dict(results), next(iter(results.values()))
        self._heading, self._units = headed(first.summary["title"]), first.model.units

    def _write_tables(self, folder: Path, units: str) -> None:
        for name, result in self.results.items():
            write_curve(folder / f"{name}.csv", result.curve, result.summary, units)


def headed(title: str) -> Heading:
    """How every summary begins."""
    return {"format": FORMAT, "version": __version__, "title": title}


def all_hold(verdicts: Sequence[bool | None]) -> bool | None:
    """One that fails decides. Otherwise one that is undecided leaves the whole undecided."""
    return False if False in verdicts else None if None in verdicts else True


def tally(verdicts: Sequence[bool | None], fails: str) -> str:
    """As in "3 of 5 losses and fails in 1; 1 undecided"."""
    undecided = f"; {verdicts.count(None)} undecided" if None in verdicts else ""
    return f"{verdicts.count(True)} of {len(verdicts)} losses and {fails} {verdicts.count(False)}{undecided}"


def analyse_each(models: Mapping[str, Model], progress: Progress) -> dict[str, Result]:
    return {
        name: analyse(model, part_of(progress, n / len(models), (n + 1) / len(models)))
        for n, (name, model) in enumerate(models.items())
    }


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """For one run, which takes the whole from the share `start` to `end`."""
    return progress and (lambda done: progress(start + done * (end - start)))
