"""Writing a changed model in the user's own words: the layout, comments and units of the file stay."""

import json
import os
import tomllib
from collections.abc import Mapping, MutableMapping, MutableSequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import Array, InlineTable, Table

from fiberbeam.inputs import limits
from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.spelling import spelled
from fiberbeam.inputs.table_files import read_table
from fiberbeam.inputs.text_files import read_text
from fiberbeam.inputs.typing_slips import mended
from fiberbeam.model.files.changes import changed
from fiberbeam.model.files.loading import Source, load
from fiberbeam.model.units_key import bare_system, named_system


class Original:
    """A model's `table` as it was given, with any `changes`. One from Python has no file, so it becomes new TOML."""

    def __init__(self, source: Source, changes: Mapping[str, Any] | None = None) -> None:
        self._text, self.suffix, given = "", ".toml", source
        if isinstance(source, str | os.PathLike):
            given = read_table(path := Path(source))
            self._text = read_text(path, limits.MODEL_FILE_BYTES, "save it as plain text")
            self.suffix = ".json" if self._text.lstrip().startswith("{") else ".toml"
        with suppress(TypeError):
            plain = json.loads(json.dumps(given))
            if bare_system(plain) == named_system(plain):
                self.table: dict[str, Any] = json.loads(json.dumps(changed(plain, changes or {})))
                return
        # Its numbers are no longer as they were typed, so they are all written in N and mm.
        model = load(source, changes)
        self.table = _given(model, model.model_dump(mode="json"))

    def for_changes(self) -> dict[str, Any]:
        """The table in a form in which new numbers mean the same as those that it has."""
        return self.table | {spelled("units", self.table): bare_system(self.table)}

    def rewritten(self, table: Mapping[str, Any]) -> str:
        """The text of the file, with only what differs from `table` touched."""
        parse, text = json.loads if self.suffix == ".json" else tomllib.loads, self._text
        try:
            parse(text)
        except ValueError:
            text = mended(text)
        if self.suffix == ".json":
            _update(document := json.loads(text), table)
            return json.dumps(document, indent=2, ensure_ascii=False) + "\n"
        _update(document := tomlkit.parse(text.replace("\r\n", "\n")), _without_nulls(table))
        return tomlkit.dumps(document).replace("\n", "\r\n" if "\r\n" in self._text else "\n")


def _given(value: Any, dumped: Any) -> Any:
    """A dump without the defaults, which the next release may work out differently."""
    if isinstance(value, Spec) and isinstance(dumped, dict):
        given = {*value.model_fields_set, "type"}
        return {key: _given(getattr(value, key), entry) for key, entry in dumped.items() if key in given}
    if isinstance(value, Mapping):
        return {key: _given(value[key], entry) for key, entry in dumped.items()}
    if isinstance(value, tuple) and isinstance(dumped, list):
        return list(map(_given, value, dumped, strict=False))
    return dumped


def _without_nulls(value: Any) -> Any:
    """TOML has none, and a key that is left out means the same."""
    if isinstance(value, Mapping):
        return {key: _without_nulls(entry) for key, entry in value.items() if entry is not None}
    return list(map(_without_nulls, value)) if isinstance(value, list | tuple) else value


def _is_flat(value: Any) -> bool:
    return isinstance(value, Mapping) and bool(value) and all(isinstance(v, str | int | float) for v in value.values())


def _styled(value: Any, parent: Any) -> Any:
    """A small table goes on one line, spaced as in the bundled models."""
    if not (_is_flat(value) and isinstance(parent, Array | InlineTable | Table)):
        return value
    pairs = (f"{tomlkit.key(key).as_string()} = {tomlkit.item(entry).as_string()}" for key, entry in value.items())
    return tomlkit.value(f"{{ {', '.join(pairs)} }}")


def _update(old: Any, new: Any) -> bool:
    """Make a table or a list equal to another, in place. False if it has to be replaced whole."""
    if isinstance(old, InlineTable) and _is_flat(new) and old.keys() != new.keys():
        return False
    if isinstance(old, MutableMapping) and isinstance(new, Mapping):
        for key in [key for key in old if key not in new and key != "$schema"]:
            del old[key]
        for key, value in new.items():
            if key not in old or not _update(old[key], value):
                old[key] = _styled(value, old)
        return True
    if isinstance(old, MutableSequence) and isinstance(new, list | tuple) and len(old) <= len(new):
        for index, value in enumerate(new):
            if index == len(old):
                old.append(_styled(value, old))
            elif not _update(old[index], value):
                old[index] = _styled(value, old)
        return True
    return bool(old == new)
