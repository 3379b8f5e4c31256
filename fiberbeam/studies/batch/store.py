"""Finished cases on disk. Each file is named after its model and the program's source, so none can go stale."""

import hashlib
import json
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from fiberbeam.model.model import Model
from fiberbeam.output.writing.folder import check_folder
from fiberbeam.output.writing.staging import staging
from fiberbeam.studies.batch.own_laws import code_of
from fiberbeam.version import __version__

FORMAT = 1
FOLDER = "cases"


def digest_of_source(package: Path) -> str:
    """The same on every machine that has the same code, whatever its line endings."""
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("[!.]*.py")):
        digest.update(b"\0".join([name.encode(), (package / name).read_bytes().replace(b"\r\n", b"\n"), b""]))
    return digest.hexdigest()[:16]


# Taken on import, so that it describes the code that is running even if the files are upgraded later.
SOURCE = digest_of_source(Path(__file__).parents[2])


def fingerprint(model: Model) -> str:
    """Equal for two models that differ only in comments, layout or the units that they were written in.

    A model holds the numbers that it has read from data files, so an edit to one of those counts too, as does one
    to the code of a user's law.
    """
    code = [SOURCE, *map(code_of, model.materials.values())]
    text = json.dumps([FORMAT, __version__, code, model], default=lambda spec: [type(spec).__name__, dict(spec)])
    return hashlib.sha256(text.encode()).hexdigest()[:32]


class Store:
    """With no folder, nothing is kept."""

    def __init__(self, out: Path | None) -> None:
        self._folder = None if out is None else out / FOLDER
        if self._folder:
            check_folder(self._folder)

    def read(self, name: str) -> dict[str, Any] | None:
        """None if the case was not saved, or its file is damaged or locked."""
        if self._folder is None:
            return None
        try:
            saved = json.loads((self._folder / f"{name}.json").read_bytes())
            if (saved["format"], saved["fingerprint"]) == (FORMAT, name):
                curve = {key: np.array(values) for key, values in saved["curve"].items()}
                return {key: saved[key] for key in ("status", "message", "summary")} | {"curve": curve}
        except FileNotFoundError, PermissionError, ValueError, KeyError, TypeError:
            pass
        return None

    def save(self, name: str, outcome: Mapping[str, Any]) -> None:
        if self._folder is None:
            return
        self._folder.mkdir(parents=True, exist_ok=True)
        text = json.dumps({"format": FORMAT, "fingerprint": name, **outcome}, default=lambda array: array.tolist())
        with staging(self._folder.parent) as new:
            (new / name).write_text(text, encoding="utf-8")
            with suppress(PermissionError):  # Another program has it open. The study still holds the outcome.
                os.replace(new / name, self._folder / f"{name}.json")
