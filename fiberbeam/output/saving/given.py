"""Which keys of a model were given. A saved model holds every value, so that later defaults cannot change it."""

from typing import Any

from fiberbeam.inputs.spec import Spec


def given_keys(value: Any) -> Any:
    """The model's tables and lists, with only the keys that were given, and no values."""
    if isinstance(value, Spec):
        return {key: given_keys(entry) for key, entry in value if key in value.model_fields_set}
    if isinstance(value, dict):
        return {name: given_keys(entry) for name, entry in value.items()}
    return list(map(given_keys, value)) if isinstance(value, tuple) and value and isinstance(value[0], Spec) else None


def mark_given(value: Any, given: Any) -> None:
    """Make a model that was read whole remember which keys those were."""
    if isinstance(value, Spec):
        value.model_fields_set.intersection_update(given or ())
    if isinstance(value, Spec | dict):
        for key, entry in dict(value).items():
            mark_given(entry, (given or {}).get(key))
    elif isinstance(value, tuple):
        for entry, own in zip(value, given or (), strict=False):
            mark_given(entry, own)
