"""The arguments that commands share."""

import tomllib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from fiberbeam.errors import ModelError
lazy from fiberbeam.inputs.typing_slips import mended


def out_option(suffix: str = "") -> Any:
    """Each command has a folder of its own, since its output would replace another's."""
    return typer.Option("--out", metavar="DIR", help=f"Where to write. The default is out/<model's name>{suffix}.")


Model = Annotated[Path, typer.Argument(metavar="MODEL", help="A TOML or JSON model file.")]
Out = Annotated[Path | None, out_option()]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key, as in materials.concrete.fc=35. Repeatable."),
]
Measured = Annotated[
    Path | None,
    typer.Option("--measured", metavar="FILE", help="A CSV file of test points: deflection (mm), load (kN)."),
]
Units = Annotated[
    Literal["si", "us", "kip-ft"] | None,
    typer.Option("--units", case_sensitive=False, help="The units to show. The default is the model's own."),
]
Workers = Annotated[
    int | None, typer.Option("--workers", metavar="N", help="How many processes to use. The default is one a core.")
]
NoBounds = Annotated[
    bool, typer.Option("--no-bounds", help="Leave out the pushdowns at low and high deformation capacity.")
]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
]


def output_folder(out: Path | None, model: Path, suffix: str = "") -> Path:
    return Path("out", model.stem + suffix) if out is None else out


def read_names(options: Iterable[str] | None) -> list[str] | None:
    """From a repeatable option such as `--columns A1,C1`. None if it was not given."""
    return [name for given in options for name in given.replace(",", " ").split()] if options else None


def read_changes(settings: Iterable[str] | None) -> dict[str, Any]:
    """The `changes` that `load` takes, from `--set` options."""
    changes: dict[str, Any] = {}
    for setting in settings or ():
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not (key and equals):
            raise ModelError(f"--set {setting}: write KEY=VALUE, as in --set materials.concrete.fc=35")
        changes.pop(key, None)  # A key given twice takes its later place in the order, as well as its later value.
        changes[key] = read_value(text)
    return changes


def read_value(text: str) -> Any:
    """A TOML value if the text is one. Otherwise the text itself, so that `35 MPa` needs no second pair of quotes."""
    if not text.isascii() and text[0] in "[{\u201c\u201e\u2018":
        with suppress(ValueError):
            text = mended(text)
    try:
        table = tomllib.loads(f"value = {text}")
    except ValueError, RecursionError:
        return text
    return table["value"] if len(table) == 1 else text
