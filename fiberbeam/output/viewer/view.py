"""From a result or an output folder to a window, a PNG or a GIF."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import gettempdir
from typing import Any

lazy from PIL import Image

from fiberbeam.errors import ModelError, unknown
from fiberbeam.output.run_files import write_result
from fiberbeam.output.tables.units import system
from fiberbeam.output.viewer.graphics import check_graphics
from fiberbeam.output.viewer.series import Series
from fiberbeam.output.writing.folder import check_folder
from fiberbeam.output.writing.staging import replacing_file, staging
from fiberbeam.results.response import Response
lazy from fiberbeam.output.viewer.stage import Stage

_FIELDS = ("strain", "stress", "damage")
_MOST_PICTURES, _PICTURE_MS, _LAST_PICTURE_MS = 120, 80, 1500
Progress = Callable[[float], None] | None


@dataclass(frozen=True, kw_only=True)
class View:
    """What to show. Making one checks it and the machine, so that nothing is solved in vain."""

    out: Path | None
    field: str
    step: int | None
    scale: float | None
    units: str | None

    def __post_init__(self) -> None:
        system(self.units or "si")
        if self.field not in _FIELDS:
            raise ModelError(f"field: {unknown('field', self.field, _FIELDS)}")
        if self.scale is not None and not (math.isfinite(self.scale) and 0 < self.scale <= 1e12):
            raise ModelError(
                f"scale: {self.scale:g} cannot magnify movements; give a positive number, or 1 for true scale"
            )
        if self.out is not None:
            if self.out.suffix.lower() not in (".png", ".gif") or self.out.is_dir():
                raise ModelError(f"{self.out}: name a file that ends in .png for a picture, or .gif for an animation")
            check_folder(self.out.parent)
        check_graphics(window=self.out is None)

    def of_result(self, result: Response, progress: Progress = None) -> None:
        check_drawable(result.model.analysis.method)
        units = self.units or result.model.units
        with staging(Path(gettempdir())) as folder:
            write_result(result, folder, plot=False, units=units)
            replace(self, units=units).of_folder(folder, progress)

    def of_folder(self, folder: Path, progress: Progress = None) -> None:
        series = Series(folder)
        frame = series.frame_at(self.step)
        stage = Stage(series, self.field, self.scale, self.units or "si", off_screen=self.out is not None)
        try:
            if self.out is None:
                stage.show(frame)
                stage.add_slider(frame)
                stage.plotter.show()
            else:
                _write(self.out, stage, frame, progress)
        finally:
            stage.plotter.close()


def check_drawable(method: str) -> None:
    if method != "finite_element":
        raise ModelError("analysis.method: the iterative method has no elements to show; use method = 'finite_element'")


def _write(out: Path, stage: Stage, last: int, progress: Progress) -> None:
    """Written under another name first, so that a failure leaves an earlier picture whole."""
    animated = out.suffix.lower() == ".gif"
    frames = [*range(0, last, last // _MOST_PICTURES + 1), last] if animated else [last]
    pictures = []
    for done, frame in enumerate(frames, start=1):
        stage.show(frame)
        stage.plotter.render()
        picture = Image.fromarray(stage.plotter.screenshot(return_img=True))
        pictures.append(picture.quantize(method=Image.Quantize.FASTOCTREE) if animated else picture)
        if progress:
            progress(done / len(frames))
    times = [_PICTURE_MS] * (len(frames) - 1) + [_LAST_PICTURE_MS]
    motion: dict[str, Any] = {"save_all": True, "append_images": pictures[1:], "loop": 0, "duration": times}
    with replacing_file(out) as draft:
        pictures[0].save(draft, **(motion if len(frames) > 1 else {}))
