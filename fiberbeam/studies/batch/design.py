"""Which cases a sweep runs: every combination of its grid's values, its table's rows and its random samples."""

import itertools
import math
import numbers
import os
import re
import tomllib
from collections.abc import Iterable, Mapping, Sized
from contextlib import suppress
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

import numpy as np
from pydantic import BaseModel

from fiberbeam.errors import ModelError, unknown
from fiberbeam.inputs import limits
from fiberbeam.inputs.csv_files import Cell, read_csv
from fiberbeam.inputs.spec import Spec, refusal
from fiberbeam.inputs.spelling import folded, spelled
from fiberbeam.inputs.workbooks import ErrorCell
from fiberbeam.model.files.changes import holds_names, split_path
from fiberbeam.model.model import Model
from fiberbeam.studies.batch.distributions import draw

# A sweep may add a name to these.
_EXTENSIBLE = (["supports"], ["frame", "members"], ["building", "members"], ["building", "supports"])
Changes = dict[str, Any]
Table = str | os.PathLike[str] | Iterable[Mapping[str, Any]]


class _Label(str):
    """The heading of a table's column that names or describes its rows, and sets no key."""


def without_labels(cases: list[Changes]) -> tuple[list[Changes], list[Changes]]:
    """Each case's changes, and its labels."""
    return (
        [{key: value for key, value in case.items() if not isinstance(key, _Label)} for case in cases],
        [{str(key): value for key, value in case.items() if isinstance(key, _Label)} for case in cases],
    )


def design(
    model: Model,
    grid: Mapping[str, Iterable[Any]] | None,
    table: Table | None,
    random: Mapping[str, Any] | None,
    samples: int | None,
    seed: int,
) -> list[Changes]:
    for name, given in (("grid", grid), ("random", random)):
        if given is not None and not (isinstance(given, Mapping) and all(isinstance(key, str) for key in given)):
            raise ModelError(f"{name}: give a mapping whose keys are dotted paths, such as 'materials.concrete.fc'")
    factors = [[{key: _plain(value)} for value in _listed(key, values)] for key, values in (grid or {}).items()]
    if table is not None:
        factors.append(_rows(table))
    keys = [key for factor in factors for key in dict.fromkeys(key for row in factor for key in row)]
    keys = [key for key in (*keys, *(random or ())) if not isinstance(key, _Label)]
    if not keys:
        raise ModelError("the sweep varies nothing; give a grid, random keys, or a table headed by dotted keys")
    usual = _usual_keys(model, keys, {key for row in factors[-1] for key in row} if table is not None else set())
    keys, random = list(usual.values()), {usual[key]: given for key, given in (random or {}).items()}
    factors = [[{usual.get(key, key): value for key, value in row.items()} for row in factor] for factor in factors]
    if bool(random) != (samples is not None):
        raise ModelError("samples: random keys and their number of samples go together; give both or neither")
    samples, seed = whole_number("samples", 1 if samples is None else samples, 1), whole_number("seed", seed, 0)
    if (total := math.prod(map(len, factors)) * samples) > limits.CASES:
        raise ModelError(
            f"the sweep has {total:,} cases, and {limits.CASES:,} is the most; use fewer values, or split it"
        )
    if random:
        drawn = [draw(key, given, samples, seed) for key, given in random.items()]
        factors.append([dict(zip(random, values, strict=True)) for values in zip(*drawn, strict=True)])
    cases = ({key: value for part in parts for key, value in part.items()} for parts in itertools.product(*factors))
    # A whole table is set before a key inside it, which it would otherwise undo.
    paths = {key: split_path(key) for key in keys}
    nested = any(a != b and a == b[: len(a)] for a in paths.values() for b in paths.values())
    return [
        dict(sorted(case.items(), key=lambda item: len(paths.get(item[0], ())))) if nested else case for case in cases
    ]


def whole_number(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise ModelError(f"{name}: give a whole number, {least} or more, not {value!r:.60}")
    return int(value)


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


def _listed(name: str, values: Any) -> list[Any]:
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise ModelError(f"{name}: give a list, such as [30, 40] or ['4 ksi', '6 ksi'], not {values!r:.60}")
    too_long = isinstance(values, Sized) and len(values) > limits.CASES
    listed = [] if too_long else list(itertools.islice(values, limits.CASES + 1))
    if too_long or not 0 < len(listed) <= limits.CASES:
        raise ModelError(f"{name}: give from 1 to {limits.CASES:,} values")
    return listed


def _rows(table: Table) -> list[Changes]:
    if not isinstance(table, str | os.PathLike):
        rows = _listed("table", table)
        if not all(isinstance(row, Mapping) and all(isinstance(key, str) for key in row) for row in rows):
            raise ModelError("table: give a CSV file's path, or a list of mappings from dotted paths to values")
        return [{_heading(key): _plain(value) for key, value in row.items()} for row in rows]
    read = read_csv(table, is_name=lambda name: " " not in name and folded(split_path(name)[0]) in Model.model_fields)
    if errors := [cell for row in read.rows for cell in row if isinstance(cell, ErrorCell)]:
        raise ModelError(f"{table}: {errors[0].fault}")
    headings = list(map(_heading, read.names))
    for key, cell in zip(headings, read.rows[-1], strict=True):
        if isinstance(key, _Label) and str(cell).lower().rstrip(":") in ("total", "totals", "sum"):
            fix = "delete it, or give it another label if it is a case"
            raise ModelError(f"{table}: line {read.lines[-1]} looks like a row of totals; {fix}")
    return [
        {
            key: cell if isinstance(key, _Label) and not unit else _value(cell, unit)
            for key, unit, cell in zip(headings, read.units, row, strict=True)
            if cell is not None
        }
        for row in _listed(str(table), read.rows)
    ]


@lru_cache(1000)
def _heading(name: str) -> str:
    """A heading that could be a key, even mistyped or without its path, is never a label, which changes nothing."""
    word, kinds = folded(name), [Spec]
    for kind in kinds:
        kinds += kind.__subclasses__()
    is_key = any(word in map(folded, kind.model_fields) for kind in kinds if "methods" not in kind.__module__)
    is_path = re.search(r"^[^ ]*\w(\.\w|\[\d)", name) or get_close_matches(word, Model.model_fields, cutoff=0.85)
    return name if is_key or is_path else _Label(name)


def _value(cell: Cell, unit: str) -> Any:
    if not isinstance(cell, str):
        return f"{cell} {unit}" if unit else cell
    if cell.lower() in ("true", "false"):
        return cell.lower() == "true"
    if cell.startswith(("[", "{")):
        with suppress(ValueError, RecursionError):
            return tomllib.loads(f"value = {cell}")["value"]
    return cell


def _usual_keys(model: Model, keys: list[str], headings: set[str]) -> dict[str, str]:
    """Each key in its usual spelling. In a table's `headings`, even the user's own names may be in any case."""
    paths = [list(map(folded, split_path(key))) for key in keys]
    usual, mistakes = dict[str, str](), []
    for key in keys:
        try:
            path = _usual_path(model, split_path(key), paths, key in headings)
        except ValueError as error:
            mistakes.append(f"{key}: {error}")
            if key in headings and len(split_path(key)) == 1:
                mistakes[-1] += ". Give the key's whole path; or, for a label, another heading"
            continue
        if path in map(split_path, usual.values()):
            mistakes.append(f"{key}: it is varied twice; keep one")
        usual[key] = key if path == split_path(key) else ".".join(path)
    if mistakes:
        raise refusal(mistakes)
    return usual


def _usual_path(model: Model, path: list[str], varied: list[list[str]], any_case: bool) -> list[str]:
    """A mistake below a table that the model lacks cannot be seen here, but it makes every case invalid."""
    table: Any = model
    for depth, name in enumerate(path):
        above = list(map(folded, path[:depth]))
        if above in varied:
            break  # The sweep itself decides what is there.
        if isinstance(table, BaseModel | Mapping):
            table = dict(table)
            names = model.nodes if above == ["supports"] else table
            path[depth] = name = spelled(name, names) if any_case or not holds_names(above) else name
            if name not in table and [*above, "type"] not in varied and above not in _EXTENSIBLE:
                raise ValueError(unknown("key", name, table))
            table = table.get(name)
        elif isinstance(table, tuple) and name.isdecimal() and int(name) < len(table):
            table = table[int(name)]
        elif isinstance(table, tuple):
            raise ValueError(f"{name!r} is not an entry of this list of {len(table)}; they count from 0")
        else:
            break
    return path
