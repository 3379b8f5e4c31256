"""Reading TOML and JSON files."""

import json
import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fiberbeam.errors import ModelError
from fiberbeam.inputs import limits
from fiberbeam.inputs.text_files import read_text
lazy from fiberbeam.inputs.typing_slips import diagnosis, mended

_TOO_DEEP = f"its tables are nested deeper than the limit of {limits.NESTING}; check its brackets and dots"
# The TOML parser's time grows with the square of a dotted key's length.
_LONG_KEY = rf"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){{{limits.NESTING}}}"""


def read_table(path: Path, what: str = "model") -> dict[str, Any]:
    """The file's tables, with their keys as typed."""
    try:
        text = read_text(path, limits.MODEL_FILE_BYTES, "save it as plain text", words_matter=True)
        if not text.strip():
            raise ValueError("the file is empty")
        is_json = path.suffix.lower() == ".json" or text.lstrip().startswith("{")
        if not is_json and text.count(".") > 1000 and re.search(_LONG_KEY, text):
            raise ValueError(_TOO_DEEP)
        table = _parse(text, _json if is_json else tomllib.loads)
        _check_depth_and_size([table], limits.NESTING + 1)
    except OSError as error:
        raise ModelError(f"{path}: cannot read the {what} file: {error.strerror}") from None
    except RecursionError:
        raise ModelError(f"{path}: {_TOO_DEEP}") from None
    except ValueError as error:
        raise ModelError(f"{path}: {error}") from None
    if not isinstance(table, dict):
        raise ModelError(f"{path}: a {what} is a table of keys, each with its value")
    for key in table:
        if key.lower() == "format" and isinstance(table[key], str) and re.fullmatch("[0-9]{1,9}", table[key]):
            table[key] = int(table[key])
    table.pop("$schema", None)  # It tells an editor where the JSON Schema is.
    return table


def _parse(text: str, loads: Callable[[str], Any]) -> Any:
    """Only a file that is not valid as it stands is mended, so no valid file can change its meaning."""
    try:
        return loads(text)
    except ValueError:
        text = mended(text)
    try:
        return loads(text)
    except ValueError as error:
        raise ValueError(diagnosis(text, error)) from None


def _json(text: str) -> Any:
    return json.loads(text, object_pairs_hook=_without_repeats)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON would silently keep the last of two equal keys."""
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key {key!r} is given twice")
        table[key] = value
    return table


def _check_depth_and_size(value: Any, levels: int) -> None:
    if not levels:
        raise ValueError(_TOO_DEEP)
    for item in value.values() if type(value) is dict else value:
        if type(item) in (dict, list):
            _check_depth_and_size(item, levels - 1)
        elif type(item) is int and item.bit_length() > 1000:
            raise ValueError("it holds a whole number of hundreds of digits; shorten that")
