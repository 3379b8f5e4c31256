"""No key is dropped: under every command, a change to it changes the answer, or is warned of, or is refused.

The suite tries a fixed sample of the pairs of a key and a command. `EVERY_KEY=1 pytest tests/keys` tries them all.
"""

import os
import pkgutil
import re
import zlib
from contextlib import suppress
from functools import cache

import pytest
from keys.changes import another, declared_keys, holds_tables, keys_of
from keys.commands import COMMANDS, answer, commands_for
from keys.exemptions import EXEMPTIONS, exemption
from keys.forms import FORMS

import fiberbeam as fb
from fiberbeam.cli import commands

ONE_IN = 1 if os.environ.get("EVERY_KEY") else 167


@cache
def model_of(form):
    return fb.load(FORMS[form].table)


@cache
def keys_in(form):
    keys = keys_of(model_of(form), FORMS[form].whole)
    return {path: (table, key) for path, table, key in keys if path.startswith(FORMS[form].only)}


@cache
def changed(form, path):
    """None if the change is refused."""
    with suppress(fb.ModelError):
        return fb.load(model_of(form), {path: another(*keys_in(form)[path], FORMS[form].names)})


@cache
def usual(form, command, most):
    return answer(command, model_of(form), FORMS[form].names["node"], most)


def is_heeded(form, path, command):
    if (model := changed(form, path)) is None:
        return True
    # Most keys show in the first mesh and its loads, which takes no run. Most others show in the first run.
    for most in (1, 2, None):
        before = usual(form, command, most)
        try:
            after = answer(command, model, FORMS[form].names["node"], most)
        except fb.ModelError:
            return True
        if after.marks != before.marks:
            return True
    words = path.split(".")
    if any(line.startswith(f"{words[0]}: ") for line in after.warnings):  # Of its whole table.
        return True
    return any(re.search(rf"\b({words[0]}|{words[-1]})\b", line) for line in after.warnings - before.warnings)


@pytest.mark.parametrize("form", FORMS)
def test_a_changed_key_changes_the_answer_or_is_warned_of_or_refused(form):
    pairs = [(path, command) for command in commands_for(model_of(form)) for path in keys_in(form)]
    sample = [pair for pair in pairs if zlib.crc32(repr((form, pair)).encode()) % ONE_IN == 0]
    assert [pair for pair in sample if not exemption(form, *pair) and not is_heeded(form, *pair)] == []


# There is only one format, and these forms read no file.
ONLY_REFUSED = {"Model.format", "Ground.file", "Ground.column", "TimeSeries.file", "TimeSeries.column"}


def test_every_key_has_a_change_that_some_form_accepts():
    """A change that is always refused would pass the test above, and prove nothing."""
    places = {}
    for form in FORMS:
        for path, (table, key) in keys_in(form).items():
            another(table, key, FORMS[form].names)
            for kind in type(table).__mro__:
                places.setdefault((kind, key), []).append((form, path))
    holders = {key for key in declared_keys() if holds_tables(*key)}
    assert {f"{kind.__name__}.{key}" for kind, key in declared_keys() - holders - places.keys()} == set()
    refused = (key for key in declared_keys() - holders if not any(changed(*place) for place in places[key]))
    assert {f"{kind.__name__}.{key}" for kind, key in refused} == ONLY_REFUSED


def test_every_command_that_takes_a_whole_model_is_tried():
    others = {"new", "schema", "view", "method", "section"}
    assert {one.name.replace("_", "-") for one in pkgutil.iter_modules(commands.__path__)} - others == set(COMMANDS)
    assert {name for form in FORMS for name in commands_for(model_of(form))} == set(COMMANDS)


def test_every_exemption_applies_to_some_key():
    pairs = ((form, path, name) for form in FORMS for name in commands_for(model_of(form)) for path in keys_in(form))
    assert set(EXEMPTIONS) - {exemption(*pair) for pair in pairs} == set()


def test_a_key_that_is_dropped_is_caught(monkeypatch):
    monkeypatch.setattr("fiberbeam.model.model.case_loads", lambda model: ())
    usual.cache_clear()
    try:
        assert not is_heeded("frame pushed down", "load_cases.plant.0.y", "run")
    finally:
        usual.cache_clear()
