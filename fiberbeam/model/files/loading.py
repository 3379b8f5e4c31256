"""Reading a model from TOML, JSON or a mapping."""

import os
from collections.abc import Mapping
from difflib import get_close_matches
from itertools import chain
from pathlib import Path
from typing import Any, ClassVar, Self

from pydantic import ValidationError, model_validator

from fiberbeam.errors import ModelError
from fiberbeam.inputs.bare_numbers import reworded
from fiberbeam.inputs.spec import lines, refusal
from fiberbeam.inputs.table_files import read_table
from fiberbeam.model.files.changes import changed
from fiberbeam.model.history_file import beside
from fiberbeam.model.model import Model
from fiberbeam.model.units_key import named_system
lazy from fiberbeam.model.files.cross_checks import further_mistakes, mistyped_names

Source = str | os.PathLike[str] | Mapping[str, Any] | Model


def load(source: Source, changes: Mapping[str, Any] | None = None) -> Model:
    """Read and check a model: a TOML or JSON path, a mapping of the same shape, or a `Model`.

    `changes` sets keys by their dotted paths first, as in `{"materials.concrete.fc": 35, "stages.0.target": 50}`.
    """
    return _load(Model, source, changes)


class _Sections(Model):
    """A model that need not describe a structure."""

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if mistakes := list(self._wrong_materials()):
            raise ValueError("\n".join(dict.fromkeys(mistakes)))
        return self


def load_sections(source: Source, changes: Mapping[str, Any] | None = None) -> Model:
    """A model, or a file that has only sections and materials."""
    return _load(_Sections, source, changes)


class _Unloaded(Model):
    """A model that need not have any load."""

    _needs_loads: ClassVar[bool] = False


def load_unloaded(source: Source, changes: Mapping[str, Any] | None = None) -> Model:
    return _load(_Unloaded, source, changes)


def _refuse_a_method(path: str | os.PathLike[str], table: Any) -> None:
    """A method's file has a single table, which is not one of a model's."""
    tables = [key for key, value in table.items() if isinstance(value, Mapping)]
    if len(tables) == 1 and not get_close_matches(tables[0].lower(), Model.model_fields, cutoff=0.75):
        raise ModelError(f"{path}: a model has no [{tables[0]}]; if that is a method, use: fiberbeam method {path}")


def _load(kind: type[Model], source: Source, changes: Mapping[str, Any] | None) -> Model:
    if isinstance(source, Model) and not changes:
        return source
    if not isinstance(source, str | os.PathLike | Mapping | Model):
        raise ModelError(f"a model is a TOML or JSON path, a mapping or a Model, not {type(source).__name__}")
    given = source if isinstance(source, Mapping | Model) else read_table(Path(source))
    table = changed(given, changes or {})
    if not isinstance(source, Mapping | Model):
        table = beside(table, Path(source).parent)
    try:
        return kind.model_validate(table)
    except ValidationError as error:
        if not isinstance(source, Mapping | Model):
            _refuse_a_method(source, given)
        found = chain(mistyped_names(given, changes or {}), lines(error), further_mistakes(kind, table, error))
        raise ModelError(reworded(str(refusal(found)), named_system(table))) from None
    except RecursionError:
        raise ModelError("the model's tables are nested too deeply; check its brackets") from None
