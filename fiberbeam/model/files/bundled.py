"""The model files that come with fiberbeam, and copying one to edit."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

from fiberbeam.errors import ModelError, unknown

STARTERS = ("beam", "frame", "frame_us", "building", "core_building", "flat_slab", "general")
_PACKAGE = Path(__file__).parents[2]


@dataclass(frozen=True)
class Bundled:
    """`data` are the files that it reads, and `is_method` says that it is for `fiberbeam method`."""

    path: Path
    title: str
    is_method: bool
    data: tuple[str, ...]


def bundled() -> dict[str, Bundled]:
    """By name. A wheel has the files inside the package; a clone has them beside it."""
    folder = _PACKAGE / "_models" if (_PACKAGE / "_models").is_dir() else _PACKAGE.parent / "models"
    return {path.stem: _read(path) for path in sorted(folder.glob("*.toml"))}


def _read(path: Path) -> Bundled:
    table = tomllib.loads(path.read_text(encoding="utf-8"))
    inner = [item for value in table.values() if isinstance(value, dict) for item in value.items()]
    data = dict.fromkeys(value for key, value in inner if key.endswith("file") and isinstance(value, str))
    return Bundled(path, table.get("title", ""), not table.keys() & {"sections", "slabs"}, tuple(data))


def find(name: str) -> Bundled:
    models, wanted = bundled(), Path(name).name.lower().removesuffix(".toml").replace("-", "_")
    if wanted not in models:
        raise ModelError(unknown("bundled model", name, dict.fromkeys([*STARTERS, *models])))
    return models[wanted]


def copy(model: Bundled, file: Path) -> list[Path]:
    """Write the model, and beside it the data that is not there yet. Either all are written, or none."""
    if file.suffix.lower() != ".toml":
        raise ModelError(f"{file}: the model is TOML; give a name that ends in .toml, or a folder that exists")
    text = model.path.read_text(encoding="utf-8")
    if file.name.isprintable():  # Its comments may give the command that runs it.
        text = text.replace(f"models/{model.path.name}", file.name)
    contents = {file: text.encode()}
    for name in model.data:
        data, target = model.path.with_name(name).read_bytes(), file.with_name(name)
        if not (target.is_file() and target.read_bytes() == data):
            contents[target] = data
    file.parent.mkdir(parents=True, exist_ok=True)
    written: list[Path] = []
    try:
        for target, content in contents.items():
            with target.open("xb") as stream:
                written.append(target)
                stream.write(content)
    except BaseException as error:
        for path in written:
            path.unlink(missing_ok=True)
        if isinstance(error, FileExistsError):
            fix = "give another FILE" if target == file else "the model needs that name, so use another folder"
            raise ModelError(f"{target} already exists, and nothing was written; {fix}") from None
        raise
    return written
