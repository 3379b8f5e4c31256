"""Keys and fixed words as people type them. The names that users choose themselves are never respelled."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from fiberbeam.errors import closest, unknown

SPACES = "\u00a0\u2002\u2003\u2007\u2009\u202f\u3000"
DASHES = "\u2010\u2011\u2012\u2013\u2014\u2212\uff0d"
INVISIBLE = "\u00ad\u200b\u200e\u200f\u2060\ufeff"
_WIDE = {0xFEE0 + code: code for code in b"()[].+/0123456789" + bytes([*range(65, 91), *range(97, 123)])}
_PLAIN = str.maketrans(SPACES + DASHES, " " * len(SPACES) + "-" * len(DASHES), INVISIBLE) | _WIDE
_VARIANTS = {
    "stories": "storeys",
    "story": "storey",
    "center_line": "centreline",
    "centre_line": "centreline",
    "center": "centre",
    "gage": "gauge",
    "fibre": "fiber",
    "regularise": "regularize",
    "co_rotational": "corotational",
    "push_down": "pushdown",
    "selfweight": "self_weight",
    "kip_in": "us",
}
_VARIANT = re.compile(f"(?<![a-z])(?:{'|'.join(_VARIANTS)})")


def plain(text: str) -> str:
    """From what a word processor, a PDF or an East Asian keyboard puts in, to ASCII where there is a match."""
    if text.isascii():
        return text
    # A space that does not break, between digits, can only group them.
    return re.sub(r"(?<=\d)[\u00a0\u2009\u202f](?=\d{3}(?!\d))", "", text).translate(_PLAIN)


def folded(word: object) -> str:
    """The same for `arc_length` and `Arc-Length`, or for `storeys` and `STORIES`. A leading minus is kept."""
    joined = re.sub(r"(?<=\w)[ -](?=\w)", "_", plain(str(word)).strip().lower())
    return _VARIANT.sub(lambda variant: _VARIANTS[variant[0]], joined)


def _alike(word: str, known: Collection[str]) -> list[str]:
    typed = folded(word)
    return [one for one in known if folded(one) == typed]


def spelled(word: Any, known: Collection[str]) -> Any:
    """The one of `known` that `word` stands for. If there is none, or more than one, `word` as it is."""
    if not isinstance(word, str) or word in known:
        return word
    alike = _alike(word, known)
    return alike[0] if len(alike) == 1 else word


def respelled(table: Mapping[Any, Any], known: Collection[str]) -> tuple[dict[str, Any], list[str], set[str]]:
    """A table with only `known` keys, the mistakes in its keys, and the keys that were guessed.

    A mistyped key's value goes to the key that is suggested for it, so that one slip makes one message.
    """
    right: dict[str, Any] = {}
    strays, mistakes, guessed = [], [], set()
    for typed, value in table.items():
        if (key := spelled(typed, known)) not in known:
            strays.append(typed)
        elif key in right:
            mistakes.append(f"the key {key!r} is given twice, in different spellings; keep one")
        else:
            right[key] = value
    for typed in strays:
        if alike := _alike(typed, known):
            mistakes.append(f"the key {typed!r} could be {' or '.join(map(repr, alike))}; write it with its capitals")
            continue
        mistakes.append(unknown("key", typed, known))
        if (meant := closest(typed, known)) and meant not in right:
            right[meant] = table[typed]
            guessed.add(meant)
    return right, mistakes, guessed
