"""A method's file: `format`, an optional `title`, and one table that has the function's name and its keywords."""

import inspect
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fiberbeam import methods
from fiberbeam.errors import ModelError, unknown
from fiberbeam.inputs.spec import refusal
from fiberbeam.inputs.spelling import respelled, spelled
from fiberbeam.inputs.table_files import read_table
from fiberbeam.methods.answer import Answer
from fiberbeam.model.files.changes import changed

FORMAT = 1
_COMMON = ("format", "title")


def solve_file(path: Path, changes: Mapping[str, Any]) -> tuple[Answer, str]:
    """The answer and the title. A key whose name ends in `file` is a path from the file's own folder."""
    typed, known = changed(read_table(path), changes), [*_COMMON, *dir(methods)]
    if any(key.lower() == "sections" for key in typed):
        raise ModelError(f"{path}: it has sections, so it is a model, not a method; use: fiberbeam run {path}")
    table, wrong, _ = respelled(typed, known)
    if table.get("format", FORMAT) != FORMAT:
        raise ModelError(f"format: this fiberbeam reads format {FORMAT}, not {table['format']!r}; upgrade fiberbeam")
    strays = [key for key in typed if spelled(key, known) not in known]
    mistakes = [f"{path}: {unknown('method', key, known)}" for key in strays if isinstance(typed[key], Mapping)]
    mistakes = mistakes or [f"{path}: {mistake}" for mistake in wrong]
    names = [key for key in table if key not in _COMMON]
    if len(names) != 1 or not isinstance(table[names[0]], Mapping):
        raise refusal(mistakes or [f"{path}: a method's file has one table; choose from: {', '.join(dir(methods))}"])
    (name,), function = names, getattr(methods, names[0])
    parameters = inspect.signature(function).parameters
    keys, wrong, _ = respelled(table[name], parameters)
    mistakes += [f"{name}: {mistake}" for mistake in wrong]
    missing = [key for key, parameter in parameters.items() if parameter.default is parameter.empty and key not in keys]
    mistakes += [f"{name}.{key}: is required; add it" for key in missing]
    keys = {k: path.parent / v if k.endswith("file") and isinstance(v, str) else v for k, v in keys.items()}
    try:  # Even after a mistake, since the method checks its own values. None stands for each that is missing.
        answer = function(**keys, **dict.fromkeys(missing))
    except ModelError as error:
        found = str(error).splitlines()
        mistakes += [line for line in found if line.partition(":")[0].rpartition(".")[2] not in missing]
    if mistakes:
        raise refusal(mistakes)
    return answer, str(table.get("title", "")).encode(errors="replace").decode()
