"""Writing a series' page and its pictures."""

import os
from collections.abc import Mapping
from pathlib import Path

from validation.context import IMAGES

_NOTICE = "<!-- Written by `python -m validation {name}`. Edit validation/series/{name}.py, not this page. -->"


def write(docs: Path, page: str, name: str, text: str, pictures: Mapping[str, bytes]) -> None:
    for file, content in pictures.items():
        replace_file(docs / IMAGES / file, content)
    replace_file(docs / page, f"{_NOTICE.format(name=name)}\n\n{text.strip()}\n".encode())


def replace_file(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
