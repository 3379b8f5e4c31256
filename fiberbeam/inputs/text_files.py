"""The text of a file, in whichever encoding an editor or a spreadsheet saved it."""

import codecs
import locale
import re
from contextlib import suppress
from pathlib import Path

# UTF-32's marks come first, since one of them starts as UTF-16's does.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_text(path: Path, most_bytes: int, if_binary: str, *, words_matter: bool = False) -> str:
    """Raises OSError, or ValueError with the cause. Words that would come out garbled are refused if `words_matter`."""
    with path.open("rb") as file:
        size = path.stat().st_size  # A pipe has none, so the reading is bounded too.
        raw = b"" if size > most_bytes else file.read((size or most_bytes) + 1)
    if max(size, len(raw)) > most_bytes:
        raise ValueError(f"the file is larger than the limit of {most_bytes // 10**6} MB; split it, or thin it out")
    wide = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None)
    if not wide and b"\0" in raw[:2]:
        wide = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    try:
        text = raw.decode(wide or "utf-8")
    except UnicodeDecodeError:
        text = "\0" if wide or b"\0" in raw else _from_a_code_page(raw.removeprefix(codecs.BOM_UTF8), words_matter)
    if "\0" in text:
        raise ValueError(f"this is not a text file, or it is cut short; {if_binary}")
    return text.lstrip("\ufeff").removesuffix("\x1a")  # Old Windows tools end a file with Ctrl-Z.


def _from_a_code_page(raw: bytes, words_matter: bool) -> str:
    """A file does not say which it is in. It is taken to be this computer's, or else Windows-1252."""
    if (own := codecs.lookup(locale.getencoding()).name) not in ("utf-8", "ascii", "cp1252"):
        with suppress(UnicodeDecodeError):
            return raw.decode(own)
    for number, line in enumerate(raw.split(b"\n") if words_matter else (), start=1):
        # Western languages never put four accented letters in a row. Japanese pages start their letters with 81 to 83.
        foreign = re.search(rb"[\xa1-\xff]{4}|(?:[\x81-\x83].){2}", words := line.partition(b"#")[0])
        if foreign and "\ufffd" in words.decode(errors="replace"):
            raise ValueError(f"line {number} is in a code page that cannot be told from others; save the file as UTF-8")
    # Byte by byte, since a file that two editors have touched may be UTF-8 in part.
    western = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return raw.decode(errors="surrogateescape").translate(western)
