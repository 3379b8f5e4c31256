"""What a series is given: the folder of outside data, and a place for its figures."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from matplotlib.axes import Axes

from validation.figures import panels, png

IMAGES = "images/validation"


class Skipped(Exception):
    """The series cannot run here, for the reason given. Its page and figures stay as they are."""


@dataclass(frozen=True, kw_only=True)
class Context:
    name: str
    page: str
    data: Path | None = None
    # Held back until the whole series has run, so that a failure never leaves new pictures beside old text.
    pictures: dict[str, bytes] = field(default_factory=dict)

    def outside(self, name: str) -> Path:
        """A file or folder under `--data`. The series is skipped if it is not there."""
        if self.data is None or not (self.data / name).exists():
            raise Skipped(f"needs {name} in the folder given by --data")
        return self.data / name

    @contextmanager
    def figure(self, name: str, *, rows: int = 1, columns: int = 1, height: float = 2.9) -> Iterator[list[Axes]]:
        """Give panels to draw on, row by row, each `height` inches high. They become SERIES_NAME.png."""
        figure, axes = panels(rows, columns, height)
        yield axes
        self.pictures[f"{self.name}_{name}.png"] = png(figure)

    def image(self, name: str, description: str) -> str:
        """Markdown that shows a figure already drawn."""
        file = f"{self.name}_{name}.png"
        if file not in self.pictures:
            raise KeyError(f"series {self.name} has drawn no figure called {name!r}")
        return f"![{description}]({'../' * self.page.count('/')}{IMAGES}/{file})"
