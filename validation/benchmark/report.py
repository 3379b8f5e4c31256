"""The rows, their places in docs/speed.md, and the README's line on speed."""

import os
import platform
import re
from collections.abc import Sequence
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import NamedTuple

from validation.benchmark.isolate import ROOT
from validation.markdown import table
from validation.page import replace_file

PAGE, README = ROOT / "docs" / "speed.md", ROOT / "README.md"
_HEADERS = {
    "times": ("Model", "Fibers", "Steps", "Time", "Peak memory"),
    "comparison": (
        "Model", "OpenSeesPy's laws", "OpenSeesPy takes", "Our default laws are faster by",
        "Our plain laws are faster by", "Gap",
    ),
    "scaling": ("With the default laws", "Measured"),
}  # fmt: skip


class Row(NamedTuple):
    table: str
    cells: tuple[object, ...]

    def __str__(self) -> str:
        return table(_HEADERS[self.table], [self.cells]).splitlines()[-1]


class Target(NamedTuple):
    measure: str
    measured: float
    limit: float
    at_most: bool = False

    @property
    def met(self) -> bool:
        return self.measured <= self.limit if self.at_most else self.measured >= self.limit


def _rounded(value: float) -> str:
    return f"{value:.0f}" if value >= 9.95 else f"{value:.1f}" if value >= 0.995 else f"{value:#.2g}"


def duration(seconds: float) -> str:
    return f"{_rounded(seconds)} s"


def times(ratio: float) -> str:
    return f"{_rounded(ratio)} times"


def of_targets(targets: Sequence[Target]) -> str:
    rows = [
        (one.measure, f"at {'most' if one.at_most else 'least'} {one.limit:g}", f"{one.measured:.2f}", one.met or "NO")
        for one in targets
    ]
    return table(("Measure", "Target", "Measured", "Met"), rows).replace("| True |", "| yes |")


def _machine() -> str:
    info, libraries = Path("/proc/cpuinfo"), []
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    for name in ("NumPy", "Numba", "OpenSeesPy"):
        with suppress(PackageNotFoundError):
            libraries.append(f"{name} {version(name.lower())}")
    return (
        f"Measured on {os.cpu_count()} cores of {named[1] if named else platform.machine()}, with "
        f"{platform.system()},\nPython {platform.python_version()}, {', '.join(libraries)}."
    )


def _around(text: str, name: str) -> tuple[str, str, str]:
    if not (found := re.fullmatch(f"(.*<!-- begin {name} -->)(.*)(<!-- end {name} -->.*)", text, re.DOTALL)):
        raise ValueError(f"it lacks <!-- begin {name} --> or <!-- end {name} -->; restore them")
    return found[1], found[2].strip(), found[3]


def _model_of(line: str) -> str:
    return line.split(" | ")[0].partition(", to its collapse")[0]


def _headline(comparison: str) -> str | None:
    """None until the table has the plane frames and the softening cases."""
    rows = [line.strip("| ").split(" | ") for line in comparison.splitlines()[2:]]
    frames = [row for row in rows if row[0].startswith("Pushdown, ")]
    softening = [row for row in rows if row[1] == "Nearest" and "stops" not in row[2]]
    if not (frames and softening):
        return None

    def span(rows: list[list[str]], column: int) -> str:
        found = sorted((row[column].removesuffix(" times") for row in rows), key=float)
        return " to ".join(dict.fromkeys((found[0], found[-1])))

    return (
        f"| Speed | With the default laws, a plane frame's pushdown is {span(frames, 3)} times as fast as OpenSeesPy's "
        f"with plain laws, and one member is {span(softening, 3)} times as fast as with its nearest softening laws. "
        f"With plain laws in both, the frames are {span(frames, 4)} times as fast; see [speed](docs/speed.md) |"
    )


def write(rows: Sequence[Row], page: Path = PAGE, readme: Path = README) -> None:
    """Replace or add these rows, and keep the others. If a marker is missing, change nothing."""
    text = page.read_text(encoding="utf-8")
    for name in (*_HEADERS, "machine"):
        before, body, after = _around(text, name)
        lines = [*body.splitlines()[2:], *(str(row) for row in rows if row.table == name)]
        latest = {_model_of(line): line for line in lines}.values()
        body = "\n".join([table(_HEADERS[name], []), *latest]) if name in _HEADERS else _machine()
        text = f"{before}\n\n{body}\n\n{after}"
    replace_file(page, text.encode())
    if line := _headline(_around(text, "comparison")[1]):
        replace_file(readme, re.sub(r"(?m)^\| Speed \|.*$", line, readme.read_text(encoding="utf-8")).encode())
