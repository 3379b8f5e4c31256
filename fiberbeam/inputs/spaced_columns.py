"""Columns of numbers that are separated by spaces, as Fortran and MATLAB write them."""

import re

NUMBER = r"[-+]?(?:\d+(?:\.\d*|,\d+)?|\.\d+)(?:[EeDd][-+]?\d+)?"
# Fortran's fixed columns may leave no space before a minus sign.
_BETWEEN = re.compile(r"\s+|(?<=\d)(?=-\d*\.)")
_NUMBER = re.compile(NUMBER)
_BRACKETS = r"\([^()]*\)|\[[^\[\]]*\]"


def as_float(number: str) -> float:
    """Text that matches `NUMBER`, which allows a decimal comma and Fortran's exponent D."""
    return float(number.lower().replace(",", ".").replace("d", "e"))


def spaced_numbers(line: str) -> list[str]:
    """The line's numbers, still as text, or none if anything else is on it."""
    words = _BETWEEN.split(line.strip())
    return [word.lower().replace("d", "e") for word in words] if all(map(_NUMBER.fullmatch, words)) else []


def headings(line: str, count: int) -> list[str]:
    """The line as `count` headings, or none if it does not split into so many. A unit stays with its name."""
    line = line.strip().lstrip("#%").strip()
    for found in (
        re.split(r"\s*[\t;,]\s*", line),
        re.findall(rf"[^\s(\[]+(?:\s*(?:{_BRACKETS}))*", re.sub(rf"^(?:\s*(?:{_BRACKETS}))+", "", line)),
        re.split(r"\s{2,}", line),
        re.findall(rf"[^(\[]+(?:{_BRACKETS})", line) if line.endswith((")", "]")) else [],
    ):
        if len(found) == count and all(found):
            return [heading.strip(' "') for heading in found]
    return []
