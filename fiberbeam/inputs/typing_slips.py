"""TOML and JSON that a word processor or a habit has spoiled: mended where the meaning is plain, else explained."""

import json
import re

from fiberbeam.inputs.spelling import DASHES, INVISIBLE, SPACES, plain
from fiberbeam.inputs.units import COULD_BE_THOUSANDS

_DOUBLE, _SINGLE = "\u201c\u201d\u201e\u00ab\u00bb", "\u2018\u2019\u201a"
_GAP = f"[ \\t{SPACES}]*+"
# Strings and comments are matched whole, so that nothing inside them is touched.
_TOKEN = re.compile(
    rf"""(?P<kept>\#[^\n]*+|"{{3}}(?s:.*?)(?:"{{3,5}}|\Z)|'{{3}}(?s:.*?)(?:'{{3,5}}|\Z)
        |"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')
    |["{_DOUBLE}](?P<double>[^"{_DOUBLE}\n]*+)["{_DOUBLE}]
    |['{_SINGLE}](?P<single>[^'{_SINGLE}\n]*+)['{_SINGLE}]
    |(?<=[=:])(?P<truth>{_GAP}(?i:true|false))(?={_GAP}(?:[,}}\#\n]|\Z))
    |(?<=[=:])(?P<decimal>{_GAP}[-+{DASHES}]?\d++,\d++(?:[eE][-+{DASHES}]?\d++)?)(?={_GAP}(?:[,}}\#\n]|\Z))
    |(?P<pair>(?<=\d),(?=\d))
    |[{SPACES}{DASHES}{INVISIBLE}]""",
    re.VERBOSE,
)
_HINTS = {
    r'\d""': 'An inch mark inside quotes needs a backslash before it; or write it like "2 ft 6 in"',
    r"[=\[,:] *[-+]?[\d.]+ *[^\W\d_eE]": 'A number with a unit goes in quotes, as in span = "6 m"',
    r"[=\[,:] *[-+]?\d+(?:[ ,.'_]\d{3})+[ ,.']\d|= *\d+ \d{3}": "Write numbers without a thousands separator",
    r"[=\[,:] *[-+]?\.\d|\d\.(?![\d\w])": "A decimal point needs a digit on each side, as in 0.5",
    r'"[^"]*\\': "A backslash starts an escape; write a path with / in its place",
    r"^```": "Delete this line, and the one like it at the end",
    r"^[\]}],?$": "Look for a comma too many, or too few, at the end of the line above",
    r";": "Separate the entries with commas, and write decimals with a point",
    r"^ *(?://|%|!)": "A comment starts with #, and JSON has none",
    r"^[^=\"'#]*[^\x00-\x7f]": "A name with letters beyond A to Z goes in quotes",
    r"= *(?!true|false)[^\W\d]": 'A word goes in quotes, as in type = "concrete"',
}


def mended(text: str) -> str:
    """With plain quotes, spaces, minus signs, line ends, `true` and `false`, and decimal points."""
    text = re.sub(r"\r+\n|\r", "\n", text)
    commas: dict[str, int] = {}

    def line(at: int) -> int:
        return text.count("\n", 0, at) + 1

    def mend(token: re.Match[str]) -> str:
        kind, typed = token.lastgroup, plain(token[0])
        if kind in ("decimal", "pair"):
            commas.setdefault(kind, token.start())
        if kind == "decimal" and COULD_BE_THOUSANDS.fullmatch(number := typed.strip()):
            raise ValueError(
                f"line {line(token.start())}: {number!r} could be {number.replace(',', '')} or "
                f"{number.replace(',', '.')}; write the one that you mean"
            )
        if kind == "double":
            return f'"{token[kind]}"'
        if kind == "single":
            return json.dumps(token[kind], ensure_ascii=False)
        if kind == "decimal":
            return typed.replace(",", ".")
        return token[0] if kind == "kept" else typed.lower()

    result = _TOKEN.sub(mend, text)
    if len(commas) == 2:
        raise ValueError(
            f"line {line(commas['decimal'])} has a decimal comma, so the comma between digits on line "
            f"{line(commas['pair'])} could be one too; write decimals with a point"
        )
    return result


def diagnosis(text: str, error: ValueError) -> str:
    """The parser's complaint, the line that it is about, and the likely fix."""
    message = f"the file cannot be parsed: {error}"
    if not (place := re.search(r"line (\d+),? column (\d+)", str(error))):
        return message
    line, start = text.split("\n")[int(place[1]) - 1], max(int(place[2]) - 60, 0)
    shown = line[start : start + 120].strip()
    hint = next((f"\n{hint}" for sign, hint in _HINTS.items() if re.search(sign, shown.partition("#")[0])), "")
    return f"{message}\n  {''.join(c if c.isprintable() else ascii(c)[1:-1] for c in shown)}{hint}"
