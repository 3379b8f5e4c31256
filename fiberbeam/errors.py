"""The errors that users see."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

_MOST_NAMES_LISTED = 40
_MOST_NAMES_COMPARED = 2000
_LONGEST_NAME_COMPARED = 100

OUT_OF_MEMORY = (
    "the computer ran out of memory; close other programs, or give fewer steps or elements, a shorter duration or "
    "a lower analysis.refine"
)


class ModelError(ValueError):
    """The model cannot be analysed as written. The message gives the place, the cause and the fix."""


class NotFiniteError(ModelError):
    """A user's law gave NaN or infinity."""


class CostWarning(UserWarning):
    """What is about to be run will take very long, or more memory than the computer has to spare."""


class UnknownNameError(KeyError, ValueError):
    """A result was asked for something that the model does not have. The message lists what it has."""

    def __str__(self) -> str:
        return str(self.args[0])


@contextmanager
def blaming(place: object) -> Iterator[None]:
    """A ValueError in the block becomes a ModelError that starts with this key or file."""
    try:
        yield
    except ValueError as error:
        raise ModelError(f"{place}: {error}") from None


def closest(name: object, known: Iterable[str]) -> str | None:
    """The one of `known` that `name` is most likely a slip for."""
    from difflib import get_close_matches

    typed, lowered = str(name).lower(), {one.lower(): one for one in islice(known, _MOST_NAMES_COMPARED)}
    close = get_close_matches(typed, lowered, n=1) if len(typed) <= _LONGEST_NAME_COMPARED else []
    return lowered[close[0]] if close else None


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """Say that there is no `what` called `name`, and list those that there are."""
    names = list(islice(known, _MOST_NAMES_COMPARED))
    hint = f" Did you mean {close!r}?" if (close := closest(name, names)) else ""
    listed = ", ".join(names[:_MOST_NAMES_LISTED]) + (", ..." if len(names) > _MOST_NAMES_LISTED else "")
    return f"there is no {what} {name!r:.120}.{hint} " + (
        f"Choose from: {listed}" if names else "The model defines none"
    )
