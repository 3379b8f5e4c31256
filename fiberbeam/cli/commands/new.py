from pathlib import Path
from typing import Annotated

import typer

from fiberbeam.cli import terminal
lazy from fiberbeam.model.files import bundled

_Name = Annotated[str | None, typer.Argument(metavar="[NAME]", help="A bundled model. Without it, they are listed.")]
_File = Annotated[Path | None, typer.Argument(metavar="[FILE]", help="Where to write. The default is NAME.toml.")]


def new(name: _Name = None, file: _File = None) -> None:
    """List the bundled models, or write one to edit.

    No file is ever overwritten. Exit status: 0, or 2 for an unknown name or a file that cannot be written.
    """
    if name is None:
        terminal.say(_listing())
        return
    model, file = bundled.find(name), file or Path()
    try:
        file = file / model.path.name if file.is_dir() else file
        written = bundled.copy(model, file)
    except OSError as error:
        terminal.fail(f"cannot write {file}: {error.strerror or error}; put that right, or give another FILE")
    terminal.say(f"Wrote {' and '.join(map(str, written))}: {model.title}\nEdit it, then:")
    typed = f'"{file}"' if " " in str(file) else file  # Every shell takes double quotes.
    for command in ("method",) if model.is_method else ("check", "run"):
        terminal.say(f"  fiberbeam {command} {typed}")


def _listing() -> str:
    models = bundled.bundled()
    rest = [name for name in models if name not in bundled.STARTERS]
    groups = {
        "Starters, with their keys explained": bundled.STARTERS,
        "Tested specimens and other models, for `fiberbeam run`": [n for n in rest if not models[n].is_method],
        "Published methods, for `fiberbeam method`": [n for n in rest if models[n].is_method],
    }
    width, lines = max(map(len, models)), []
    for heading, names in groups.items():
        lines += [heading, *(f"  {name:{width}}  {models[name].title}" for name in names), ""]
    return "\n".join([*lines, "Write one to edit with: fiberbeam new NAME [FILE]"])
