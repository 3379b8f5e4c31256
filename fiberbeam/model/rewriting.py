"""Writing a changed model in the user's own words: the layout, comments and units of the file stay."""

import json
import os
import tomllib
from collections.abc import Mapping, MutableMapping, MutableSequence
from pathlib import Path
from typing import Any

import tomlkit

from fiberbeam.model.files import Source, load
from fiberbeam.reading import limits
from fiberbeam.reading.spec import Spec
from fiberbeam.reading.table_files import read_table
from fiberbeam.reading.text_files import read_text
from fiberbeam.reading.typing_slips import mended


class Original:
    """A model's `table` as it was given. One from Python has no file, so it is written as new TOML."""

    def __init__(self, source: Source) -> None:
        self._text, self.suffix = "", ".toml"
        if isinstance(source, str | os.PathLike):
            self.table = read_table(path := Path(source))
            self._text = read_text(path, limits.MODEL_FILE_BYTES, "save it as plain text")
            self.suffix = ".json" if self._text.lstrip().startswith("{") else ".toml"
            return
        try:
            self.table = json.loads(json.dumps(source))
        except TypeError:  # It is a `Model`, or holds objects whose numbers are no longer as they were typed.
            model = load(source)
            self.table = _given(model, model.model_dump(mode="json"))

    def rewritten(self, table: Mapping[str, Any]) -> str:
        """The text of the file, with only what differs from `table` touched."""
        parse, text = json.loads if self.suffix == ".json" else tomllib.loads, self._text
        try:
            parse(text)
        except ValueError:
            text = mended(text)
        if self.suffix == ".json":
            _match(document := json.loads(text), table)
            return json.dumps(document, indent=2, ensure_ascii=False) + "\n"
        _match(document := tomlkit.parse(text.replace("\r\n", "\n")), _without_nulls(table))
        return tomlkit.dumps(document).replace("\n", "\r\n" if "\r\n" in text else "\n")


def _given(value: Any, dumped: Any) -> Any:
    """A dump without the defaults, which the next release may work out differently."""
    if isinstance(value, Spec) and isinstance(dumped, dict):
        given = {*value.model_fields_set, "type"}
        return {key: _given(getattr(value, key), entry) for key, entry in dumped.items() if key in given}
    if isinstance(value, Mapping):
        return {key: _given(value[key], entry) for key, entry in dumped.items()}
    return list(map(_given, value, dumped)) if isinstance(value, tuple) and isinstance(dumped, list) else dumped


def _without_nulls(value: Any) -> Any:
    """TOML has none, and a key that is left out means the same."""
    if isinstance(value, Mapping):
        return {key: _without_nulls(entry) for key, entry in value.items() if entry is not None}
    return list(map(_without_nulls, value)) if isinstance(value, list | tuple) else value


def _match(old: Any, new: Any) -> bool:
    """Make a table or a list equal to another, in place. False if it has to be replaced whole."""
    if isinstance(old, MutableMapping) and isinstance(new, Mapping):
        for key in [key for key in old if key not in new and key != "$schema"]:
            del old[key]
        for key, value in new.items():
            if key not in old or not _match(old[key], value):
                old[key] = value
        return True
    if isinstance(old, MutableSequence) and isinstance(new, list | tuple) and len(old) <= len(new):
        for index, value in enumerate(new):
            if index == len(old):
                old.append(value)
            elif not _match(old[index], value):
                old[index] = value
        return True
    return bool(old == new)
