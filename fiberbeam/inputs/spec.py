"""The base of every object that users describe a model with, and the wording of its errors."""

import numbers
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, PrivateAttr, ValidationError, model_validator
from pydantic_core import ErrorDetails

from fiberbeam.errors import ModelError, closest, unknown
from fiberbeam.inputs.bare_numbers import SYSTEM, Converted, Typed, reading
from fiberbeam.inputs.spelling import folded, respelled, spelled

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)

Place = tuple[int | str, ...]
MOST_MISTAKES_LISTED = 100
_HOLDS_NUMBERS = float, tuple, dict


class _Mistakes(ValueError):
    """Several at once, each with its place below the table that raises them."""

    def __init__(self, found: list[tuple[Place, str]]) -> None:
        super().__init__(found[0][1])
        self.found = found


class _PlainErrors(ModelMetaclass):
    """Makes `Concrete(fc=-1)` fail with the same message as the same mistake in a file."""

    def __call__(cls, *args: Any, **keys: Any) -> Any:
        if args:
            raise TypeError(f"{cls.__name__} takes keywords only; name each value, as the model file does")
        try:
            with reading("si"):  # A table may make others, from its own values, while its model is being read.
                return super().__call__(**keys)
        except ValidationError as error:
            raise explain(error, cls.__name__) from None


class _AsTyped:
    """How a table's numbers were typed, by their places. Tables with equal values are equal however that was."""

    def __init__(self, places: Iterable[tuple[Place, Typed]] = ()) -> None:
        self.places = dict(places)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _AsTyped)

    def __hash__(self) -> int:
        return 0

    def __deepcopy__(self, memo: object) -> Self:
        """It never changes, and Pydantic would copy the default for every table."""
        return self


def _as_typed(place: Place, given: Any, value: Any, system: str) -> Iterator[tuple[Place, Typed]]:
    if isinstance(value, float):
        if isinstance(given, Converted):
            yield from [(place, given.typed)] if given.typed else ()
        elif isinstance(given, str | float | int | numbers.Real):
            yield place, Typed(given if isinstance(given, str) else float(given), system)
    elif type(value) is tuple and value and isinstance(value[0], float | tuple):
        for n, pair in enumerate(zip(given if isinstance(given, list | tuple) else [given], value, strict=False)):
            yield from _as_typed((*place, n), *pair, system)
    elif type(value) is dict and type(next(iter(value.values()), None)) is tuple:
        for name, entry in value.items():
            yield from _as_typed((*place, name), given.get(name), entry, system)


class Spec(BaseModel, metaclass=_PlainErrors):
    """A frozen, keyword-only table of a model file."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, allow_inf_nan=False)
    _typed: _AsTyped = PrivateAttr(_AsTyped())

    @staticmethod
    def _implied(table: dict[str, Any], mistakes: list[str]) -> dict[str, Any]:
        """Defaults that follow from other keys."""
        return {}

    @classmethod
    def _system(cls, table: dict[str, Any]) -> str | None:
        """What bare numbers mean in this table and in those inside it, if it has a say."""
        return None

    @classmethod
    def _prepare(cls, table: dict[str, Any], mistakes: list[str]) -> dict[str, Any]:
        """Expand short forms, once keys and words have their usual spelling. `mistakes` are reported with the rest."""
        return table

    @model_validator(mode="wrap")
    @classmethod
    def _read(cls, table: Any, build: Callable[[Any], Self]) -> Self:
        if type(table) is not dict and not isinstance(table, Mapping):  # The first test is far quicker.
            return build(table)
        keys, words = _vocabulary(cls)
        table, mistakes, guessed = (dict(table), [], ()) if table.keys() <= keys.keys() else respelled(table, keys)
        for key, allowed in words.items():
            if isinstance(value := table.get(key), str):
                table[key] = spelled(value, allowed)
            elif type(value) in (list, tuple):
                table[key] = [spelled(item, allowed) for item in table[key]]
        if (system := cls._system(table)) is None:
            return cls._built(table, build, mistakes, guessed)
        with reading(system):
            return cls._built(table, build, mistakes, guessed)

    @classmethod
    def _built(cls, given: dict[str, Any], build: Callable[[Any], Self], mistakes: list[str], guessed: Any) -> Self:
        implied = {key: value for key, value in cls._implied(given, mistakes).items() if given.get(key) is None}
        table = cls._prepare(given | implied, mistakes)
        if not mistakes:
            spec, system = build(table), SYSTEM.get()
            spec.__pydantic_fields_set__.difference_update(implied)
            values = vars(spec)
            numeric = [key for key in given if isinstance(values.get(key), _HOLDS_NUMBERS)]
            if typed := [one for key in numeric for one in _as_typed((key,), given[key], values[key], system)]:
                spec._typed = _AsTyped(typed)
            return spec
        found: list[tuple[Place, str]] = [((), mistake) for mistake in mistakes]
        try:
            cls.model_validate(table)
        except ValidationError as error:  # A value may be wrong only because its key was guessed wrongly.
            found += [
                (place, cause) for place, cause in mistakes_in(error) if len(place) != 1 or place[0] not in guessed
            ]
        raise _Mistakes(found)


@cache
def _vocabulary(kind: type[Spec]) -> tuple[Mapping[str, Any], dict[str, tuple[str, ...]]]:
    """A table's keys, and the fixed words that each may take."""
    fields = kind.model_fields
    return fields, {key: words for key, field in fields.items() if (words := tuple(_words(field.annotation)))}


def _words(annotation: Any) -> Iterator[str]:
    for part in get_args(annotation):
        if get_origin(annotation) is Literal and isinstance(part, str):
            yield part
        else:
            yield from _words(part)


def by_type(*kinds: type[Spec]) -> BeforeValidator:
    """Read a table as the one of `kinds` that its `type` key names."""
    named = {kind.model_fields["type"].default: kind for kind in kinds}

    def read(table: Any) -> Any:
        if isinstance(table, kinds):
            return table
        keys = table if isinstance(table, Mapping) else ()
        if (key := "type" if "type" in keys else next((key for key in keys if folded(key) == "type"), None)) is None:
            slip = closest("type", map(str, keys))
            hint = f". Is {slip!r} meant to be 'type'?" if slip else ""
            raise ValueError(f"expected a table with a 'type', one of: {', '.join(named)}{hint}")
        if not isinstance(name := spelled(table[key], named), str) or name not in named:
            raise ValueError(unknown("type", name, named))
        return named[name].model_validate(table)

    return BeforeValidator(read)


def word_or(kind: type[Spec], *words: str) -> BeforeValidator:
    """Read a value that is either one of `words` or a table of `kind`."""

    def read(value: Any) -> Any:
        if isinstance(value, Mapping | kind):
            return kind.model_validate(value)
        if isinstance(value, str) and (word := spelled(value, words)) in words:
            return word
        raise ValueError(
            f"{value!r:.60} is not allowed; write {', '.join(map(repr, words))} "
            f"or a table of {', '.join(kind.model_fields)}{_suggestion(value, words)}"
        )

    return BeforeValidator(read)


def is_list(value: Any) -> bool:
    """A NumPy array counts as one."""
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def _whole(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("expected a whole number, not true or false")
    return value


Count = Annotated[int, BeforeValidator(_whole)]


def explain(error: ValidationError, root: str = "") -> ModelError:
    """One line for each mistake: its place in the file, then its cause."""
    return refusal(lines(error, root))


def refusal(mistakes: Iterable[str]) -> ModelError:
    """Each mistake once. A long list is cut short, and the rest of it is never worked out."""
    found: dict[str, None] = {}
    for line in (line for mistake in mistakes for line in mistake.split("\n")):
        found[line] = None
        if len(found) > MOST_MISTAKES_LISTED:
            return ModelError("\n".join([*islice(found, MOST_MISTAKES_LISTED), "... and more"]))
    return ModelError("\n".join(found))


def lines(error: ValidationError, root: str = "") -> Iterator[str]:
    for parts, cause in mistakes_in(error):
        place = root + "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in parts)
        yield f"{place.lstrip('.')}: {cause}" if place else cause


def _suggestion(value: object, words: Iterable[str]) -> str:
    return f". Did you mean {close!r}?" if isinstance(value, str) and (close := closest(value, words)) else ""


def mistakes_in(invalid: ValidationError) -> Iterator[tuple[Place, str]]:
    errors: list[ErrorDetails] = invalid.errors(include_url=False)
    with_wrong_entries = {error["loc"][:n] for error in errors for n in range(len(error["loc"]))}
    for error in errors:
        if isinstance(several := error.get("ctx", {}).get("error"), _Mistakes):
            yield from ((error["loc"] + place, cause) for place, cause in several.found)
            continue
        if error["type"] == "too_short" and error["loc"] in with_wrong_entries:
            continue  # A list whose entries were all refused is reported as too short as well.
        if error["type"] == "missing":
            cause = "is required; add it"
        elif error["type"] == "value_error":
            cause = str(error["ctx"]["error"])
        else:
            wanted = error["msg"].replace("Input should", "must").replace("Tuple should", "must")
            wanted = wanted.replace("a valid tuple", "a list").replace("a valid dictionary", "a table")
            wanted = re.sub(r" after validation.*| or instance of .*|(?<=integer), .*", "", wanted)
            wanted = wanted.replace("a valid integer", "a whole number").replace("a valid string", "text in quotes")
            cause = f"{wanted}, not {error['input']!r:.60}"
            if error["type"] == "literal_error":
                cause += _suggestion(error["input"], re.findall("'(.*?)'", wanted))
        yield error["loc"], cause
