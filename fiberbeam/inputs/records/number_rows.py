"""Lines that hold nothing but numbers: what their commas mean, and whether they are columns or one wrapped list."""

import re
from itertools import pairwise
from statistics import fmean

from fiberbeam.inputs.spaced_columns import spaced_numbers
from fiberbeam.inputs.units import COULD_BE_THOUSANDS

Rows = dict[int, list[str]]
"""The numbers on each line, as text with decimal points."""
_ONLY_A_FRACTION = re.compile(r"-0,\d|,0\d")
_ENOUGH_LINES = 8


def is_numbers(line: str) -> bool:
    return bool(spaced_numbers(re.sub('[,;"]', " ", line)))


def number_rows(lines: dict[int, str], *, in_columns: bool) -> Rows:
    """A line such as `1,5` is two numbers if the keys call for columns, and if nothing shows it to be a fraction."""
    lines = {at: line.replace('"', "").strip().strip(";").rstrip(",") for at, line in lines.items()}
    for at, line in lines.items():
        if not is_numbers(line):
            raise ValueError(f"line {at}, {line[:40]!r}, is not a row of numbers; mend it, or start it with #")
    commas = _are_decimal_commas(lines, in_columns)
    rows, has_margin = {}, all(line.startswith(",") for line in lines.values())
    for at, line in lines.items():
        if re.search(r"^,|;\s*;|,\s*,", line.lstrip(",") if has_margin else line):
            raise ValueError(f"line {at} has an empty cell; fill it")
        rows[at] = spaced_numbers(line.replace(";", " ").replace(",", "." if commas else " "))
        if not rows[at] or (not commas and re.search(r"\d,\d", line) and re.search(r"\d[\s;]+[-+.\d]", line)):
            raise ValueError(
                f"line {at}: the commas in {line[:40]!r} could part numbers, decimals or thousands; "
                "write decimal points throughout, and no thousands separator"
            )
    return rows


def _are_decimal_commas(lines: dict[int, str], in_columns: bool) -> bool:
    with_commas = {at: line for at, line in lines.items() if "," in line}
    if not with_commas or any("." in line for line in lines.values()):
        return False
    words = [spaced_numbers(line.replace(";", " ")) for line in lines.values()]
    if not all(words):
        for at, line in with_commas.items():
            if _ONLY_A_FRACTION.search(line):
                raise ValueError(f"line {at}: commas part both the numbers and their decimals; write decimal points")
        return False
    if any(map(_ONLY_A_FRACTION.search, with_commas.values())):
        return True
    if in_columns and all(len(row) == 1 for row in words):
        return False
    at, line = next(iter(with_commas.items()))
    if all(COULD_BE_THOUSANDS.fullmatch(word) for row in words for word in row if "," in word):
        raise ValueError(f"line {at}: the comma in {line[:40]!r} could mark decimals or thousands; write points")
    if len(words) > 2 and all(len(row) == 1 for row in words) and len(with_commas) == len(lines):
        wholes = [int(row[0].partition(",")[0]) for row in words]
        return not all(before < after for before, after in pairwise(wholes))  # If they rise, they may be times.
    return True


def check_no_count(rows: Rows) -> None:
    """Many programs write the number of readings, and perhaps the time step, ahead of the readings."""
    words = [(at, word) for at, row in rows.items() for word in row]
    for place, (at, word) in enumerate(words[:2]):
        if not (rest := [text for _, text in words[place + 1 :]]) or (count := float(word)) < 2:
            continue
        sizes = len(rest), len(words) - len(rows[at]), sum(line > at for line in rows)
        if any(abs(count - size) <= min(size // 10, 2) for size in sizes) and (
            count > 2 * max(abs(float(text)) for text in rest)
            or (word.isdigit() and not any(text.lstrip("-").isdigit() for text in rest if float(text)))
        ):
            raise ValueError(
                f"line {at}: {word} looks like a count of the readings, and not one of them; start that line with #"
            )


def is_wrapped(rows: list[list[float]]) -> bool:
    """Whether the numbers are plainly one list, to be read along each line, and not components side by side.

    A list shows itself by a short last line, or by changing far less from each number to the next than from each line
    to the next. Components change least down their own columns, even if the file is cut short.
    """
    *full, last = rows
    widths = {len(row) for row in full}
    if not full:
        return True
    ends_short = len(widths) == 1 and len(last) < len(full[0])
    if len(rows) < _ENOUGH_LINES or 2 * min(widths) < max(widths):
        return ends_short
    down = min(fmean((below[n] - above[n]) ** 2 for above, below in pairwise(full)) for n in range(min(widths)))
    along = [fmean((row[n + 1] - row[n]) ** 2 for row in full) for n in range(min(widths) - 1)]
    along.append(fmean((below[0] - above[-1]) ** 2 for above, below in pairwise(full)))
    # Noise changes as much in every direction, so then only its last line tells.
    is_noise = max(along) <= 3 * down and max(along) <= 10 * min(along)
    return max(along) < down / 2 or (ends_short and is_noise)
